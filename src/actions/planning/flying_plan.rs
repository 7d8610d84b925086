//! Entering and listing the flying plan.

use std::collections::HashMap;

use crate::actions::change::Change;
use crate::actions::{Fate, Result};
use crate::domain::Date;
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fleet::Aircraft;
use crate::domain::flying_plan::{PlanRow, PlannedMonth};
use crate::domain::words::counted;
use crate::store::{self, Connection, Pool};

pub async fn save(pool: &Pool, actor: &Actor, row: &PlanRow) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, None).await?;
    if !write(&mut change, row).await? {
        return Ok(Fate::AlreadyThere);
    }
    let months = counted(row.months.len(), "month");
    let summary = format!("Planned {months} of flying for {}", row.aircraft);
    change.commit(&summary).await?;
    Ok(Fate::Added)
}

/// Sets the row's months, and returns whether that changed any.
pub(in crate::actions) async fn write(change: &mut Change, row: &PlanRow) -> Result<bool> {
    let aircraft = store::fleet::aircraft_named(change.db(), &row.aircraft).await?;
    let unknown = || Problem::invalid("aircraft", format!("{} is not in the fleet", row.aircraft));
    let id = aircraft.ok_or_else(unknown)?.id;
    let mut is_new = false;
    for &month in &row.months {
        is_new |= store::readings::plan(change.db(), id, month).await?;
    }
    if is_new {
        change.alter_flying(id);
    }
    Ok(is_new)
}

/// Every aircraft by registration, with its planned months from `from` on.
pub async fn list(db: &mut Connection, from: Date) -> Result<Vec<(Aircraft, Vec<PlannedMonth>)>> {
    let mut plans = HashMap::<_, Vec<_>>::new();
    for (id, month) in store::readings::planned(db, from).await? {
        plans.entry(id).or_default().push(month);
    }
    let with_plan = |it: Aircraft| {
        let plan = plans.remove(&it.id).unwrap_or_default();
        (it, plan)
    };
    let aircraft = store::fleet::all_aircraft(db).await?;
    Ok(aircraft.into_iter().map(with_plan).collect())
}
