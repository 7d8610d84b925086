//! From records to fits, forecasts and schedules.

pub mod fits;
mod forecast;
pub mod law;
mod schedule;
mod study;

use std::sync::Arc;

pub use study::{Fleet, Measured, Study};

use super::{Result, compute};
use crate::domain::fields::Problem;
use crate::domain::horizon::Horizon;
use crate::domain::plan::Plan;
use crate::domain::{ComponentId, Date};
use crate::store::{self, Pool};
use law::Law;

/// How far ahead stored plans look.
pub const STORED_HORIZON: Horizon = Horizon::Months(12);
/// Fixed, so that the same records always give the same plan.
const SEED: u64 = 1;

/// Refits and replans these component types from one snapshot of the records, and stores each.
pub async fn refit(pool: &Pool, components: &[ComponentId]) -> Result<()> {
    let mut snapshot = store::snapshot(pool).await?;
    let fleet = Arc::new(Fleet::load(&mut snapshot, None).await?);
    let days = horizon_days(&fleet, STORED_HORIZON)?;
    for &component in components {
        let stamp = store::plans::stamp(&mut snapshot, component).await?;
        let study = Study::load(&mut snapshot, &fleet, component).await?;
        let fleet = Arc::clone(&fleet);
        let plan = compute(move || plan(&study, &fleet, days)).await?;
        let mut transaction = pool.begin().await?;
        store::plans::save(&mut transaction, component, stamp, &plan).await?;
        transaction.commit().await?;
    }
    Ok(())
}

/// Every component type's plan, by name, as it would have been made on `as_of`. Stores nothing.
pub async fn preview(
    pool: &Pool,
    as_of: Option<Date>,
    horizon: Horizon,
) -> Result<(Arc<Fleet>, Vec<(String, Plan)>)> {
    let mut snapshot = store::snapshot(pool).await?;
    let fleet = Arc::new(Fleet::load(&mut snapshot, as_of).await?);
    let days = horizon_days(&fleet, horizon)?;
    let mut plans = Vec::new();
    for component in store::fleet::components(&mut snapshot).await? {
        let study = Study::load(&mut snapshot, &fleet, component.id).await?;
        let fleet = Arc::clone(&fleet);
        plans.push((
            component.details.name,
            compute(move || plan(&study, &fleet, days)).await?,
        ));
    }
    Ok((fleet, plans))
}

fn horizon_days(fleet: &Fleet, horizon: Horizon) -> Result<f64> {
    let days = horizon.days(fleet.as_of(), |clock| fleet.daily_flying(clock));
    Ok(days.map_err(|why| Problem::invalid("horizon", why))?)
}

fn plan(study: &Study, fleet: &Fleet, days: f64) -> Plan {
    let measured = study.measure(fleet);
    let law = Law::learn(&measured);
    let slots = schedule::slots(&measured, &law);
    let (fits, plots) = fits::fit_all(&measured);
    Plan {
        forecast: forecast::forecast(&measured, &law, &slots, days),
        units: schedule::due_units(&measured, &law, &slots),
        fits,
        plots,
    }
}
