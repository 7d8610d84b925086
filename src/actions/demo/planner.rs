//! What the demo's planner has entered.

use crate::actions::Acceptance;
use chrono::Months;

use crate::actions::planning::flying_plan;
use crate::actions::{Error, Result, fleet};
use crate::domain::account::Actor;
use crate::domain::flying_plan::{PlanRow, PlannedMonth};
use crate::domain::horizon::month_of;
use crate::store::{self, Pool};

/// Aircraft, the months from now, and the hours in each: a heavy check, and a busy season.
const FLYING: [(&str, &[u32], f64); 2] = [("SIM-703", &[2], 0.0), ("SIM-801", &[4, 5, 6], 180.0)];
const MAKER_MTBUR: (&str, f64) = ("Weather radar", 25_000.0);

pub async fn enter(pool: &Pool, actor: &Actor) -> Result<()> {
    for (aircraft, months, hours) in FLYING {
        let planned = |&later| PlannedMonth {
            month: month_of(actor.today) + Months::new(later),
            hours: Some(hours),
            cycles: None,
        };
        let row = PlanRow {
            aircraft: aircraft.into(),
            months: months.iter().map(planned).collect(),
        };
        flying_plan::save(pool, actor, &row).await?;
    }
    let component =
        store::fleet::component_named(&mut *pool.acquire().await?, MAKER_MTBUR.0).await?;
    let mut component = component.ok_or(Error::NotFound)?;
    component.details.maker_mtbur = Some(MAKER_MTBUR.1);
    fleet::save_component(
        pool,
        actor,
        Some(component.id),
        component.details.into(),
        &Acceptance::All,
    )
    .await
    .map(drop)
}
