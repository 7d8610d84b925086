//! Stock, and what planners enter, as rows.

use crate::domain::ledger::admit_movements;
use std::collections::BTreeMap;

use super::{SheetRows, cells};
use crate::actions::Result;
use crate::actions::planning::{flying_plan, load_records, load_usage};
use crate::domain::Date;
use crate::domain::fleet::Component;
use crate::domain::flying_plan::PlanRow;
use crate::domain::horizon::AsOf;
use crate::domain::policy::PolicyRow;
use crate::domain::stock::{Booked, Movement, MovementKind, MovementRow, StockCount, StockRow};
use crate::store::fleet::components;
use crate::store::{self, Connection};

pub async fn balances(db: &mut Connection, as_of: AsOf) -> Result<SheetRows> {
    let (fleet, mut rows) = (load_usage(db, as_of).await?, Vec::new());
    for component in components(db).await? {
        let records = load_records(db, &fleet, component.id).await?;
        rows.extend(stock_rows(&component, records.stock(&fleet)));
    }
    Ok(rows)
}

/// Each day's last count rather than today's balance alone, so that a copy knows earlier days too.
pub async fn counts(db: &mut Connection, as_of: AsOf) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in components(db).await? {
        let books = store::stock::books(db, component.id, as_of.last_day()).await?;
        let standing = books.counts.into_iter().filter(|it| !it.is_reversed);
        let by_day = standing.map(|it| ((it.facts.date, it.facts.part.clone()), it.facts));
        let last: BTreeMap<_, _> = by_day.collect();
        rows.extend(stock_rows(&component, last.into_values()));
    }
    Ok(rows)
}

/// An import takes a day's counts before its movements, so one that a count of the same day has
/// already taken in is left out.
pub async fn movements(db: &mut Connection, as_of: AsOf) -> Result<SheetRows> {
    let (fleet, mut rows) = (load_usage(db, as_of).await?, Vec::new());
    for component in components(db).await? {
        let mut books = store::stock::books(db, component.id, as_of.last_day()).await?;
        let mut movements = std::mem::take(&mut books.movements);
        if movements.is_empty() {
            continue;
        }
        let mut counts = BTreeMap::<_, Vec<_>>::new();
        for count in &books.counts {
            counts.entry(count.facts.date).or_default().push(count);
        }
        movements.retain(|it| {
            let mut that_day = counts.get(&it.facts.date).into_iter().flatten();
            !it.is_reversed && !that_day.any(|count| takes_in(count, it))
        });
        movements.sort_by_key(|it| it.facts.date);
        let mut own = Vec::from_iter(movements.into_iter().map(|it| MovementRow {
            component: component.details.name.clone(),
            movement: it.facts,
            overdraws: true,
        }));
        // A late entry can leave too few for a movement that was booked before it.
        let logged = load_records(db, &fleet, component.id)
            .await?
            .logged_movements(&fleet);
        for (answer, row) in admit_movements(&books, logged, &own)
            .into_iter()
            .zip(&mut own)
        {
            row.overdraws = answer.is_err();
        }
        rows.extend(cells(own, |it| it));
    }
    Ok(rows)
}

pub async fn flying(db: &mut Connection) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for (aircraft, months) in flying_plan::list(db, Date::default()).await? {
        rows.extend(cells(months, |month| PlanRow {
            aircraft: aircraft.details.registration.clone(),
            months: vec![month],
        }));
    }
    Ok(rows)
}

pub async fn policies(db: &mut Connection, as_of: AsOf) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in components(db).await? {
        let policies = store::plans::policies(db, component.id, as_of.last_day()).await?;
        rows.extend(cells(policies, |policy| PolicyRow {
            component: component.details.name.clone(),
            policy,
            names_clock: true,
        }));
    }
    Ok(rows)
}

fn takes_in(count: &Booked<StockCount>, movement: &Booked<Movement>) -> bool {
    let is_later = !count.is_reversed && count.change_id > movement.change_id;
    let (count, movement) = (&count.facts, &movement.facts);
    let is_same_line = count.part == movement.part || movement.part.is_none();
    let is_counted = movement.kind != MovementKind::Order || count.on_order > 0;
    is_later && is_same_line && is_counted
}

fn stock_rows(component: &Component, counts: impl IntoIterator<Item = StockCount>) -> SheetRows {
    let lines = |count| StockRow::lines(&component.details.name, count);
    cells(counts.into_iter().flat_map(lines), |it| it)
}
