//! Stock, and what planners enter, as rows.

use std::collections::BTreeMap;

use super::{SheetRows, cells};
use crate::actions::planning::{flying_plan, load_records, load_usage};
use crate::actions::{Result, stock};
use crate::domain::Date;
use crate::domain::fleet::Component;
use crate::domain::flying_plan::PlanRow;
use crate::domain::horizon::AsOf;
use crate::domain::movement::{Movement, MovementRow};
use crate::domain::policy::PolicyRow;
use crate::domain::station::Stations;
use crate::domain::stock::{Booked, StockCount, StockRow};
use crate::store::fleet::components;
use crate::store::{self, Connection};

pub async fn balances(db: &mut Connection, as_of: AsOf) -> Result<SheetRows> {
    let (fleet, mut rows) = (load_usage(db, as_of).await?, Vec::new());
    for component in components(db).await? {
        let records = load_records(db, &fleet, component.id).await?;
        let balances = records.ledger(&fleet).balances().into_iter();
        rows.extend(stock_rows(
            &component,
            balances.map(|it| it.at_every_station(&records.stations)),
        ));
    }
    Ok(rows)
}

/// Each day's last count rather than today's balance alone, so that a copy knows earlier days too.
pub async fn counts(db: &mut Connection, as_of: AsOf) -> Result<SheetRows> {
    let (stations, mut rows) = (store::stations::all(db).await?, Vec::new());
    for component in components(db).await? {
        let books = store::stock::books(db, component.id, as_of.last_day()).await?;
        rows.extend(stock_rows(&component, books.daily_counts(&stations)));
    }
    Ok(rows)
}

pub async fn movements(db: &mut Connection, as_of: AsOf) -> Result<SheetRows> {
    let (fleet, mut rows) = (load_usage(db, as_of).await?, Vec::new());
    for component in components(db).await? {
        let books = store::stock::books(db, component.id, as_of.last_day()).await?;
        let mut counts = BTreeMap::<_, Vec<_>>::new();
        for count in books.counts.iter().filter(|it| !it.is_reversed) {
            counts.entry(count.facts.date).or_default().push(count);
        }
        let stations = store::stations::all(db).await?;
        let mut movements = Vec::from_iter(books.movements.iter().filter(|it| !it.is_reversed));
        if movements.is_empty() {
            continue;
        }
        movements.sort_by_key(|it| it.facts.date);
        // An import takes a day's counts before its movements, unless these say otherwise.
        let mut own = Vec::from_iter(movements.into_iter().map(|it| {
            let mut that_day = counts.get(&it.facts.date).into_iter().flatten();
            MovementRow {
                overdraws: true,
                precedes_count: that_day.any(|count| takes_in(count, it, &stations)),
                ..MovementRow::new(&component.details.name, it.facts.clone())
            }
        }));
        // A late entry can leave too few for a movement that was booked before it.
        let mut records = load_records(db, &fleet, component.id).await?;
        records.books.movements.clear();
        for (answer, row) in stock::judge(records, &fleet, &own)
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

fn takes_in(count: &Booked<StockCount>, movement: &Booked<Movement>, stations: &Stations) -> bool {
    let is_later = count.change_id > movement.change_id;
    let (count, movement) = (count.facts.placed(stations), &movement.facts);
    let is_same_line = count.part == movement.part || movement.part.is_none();
    is_later && is_same_line && count.covers(&stations.outstation(movement.station.as_deref()))
}

fn stock_rows(component: &Component, counts: impl IntoIterator<Item = StockCount>) -> SheetRows {
    let lines = |count| StockRow::lines(&component.details.name, &count);
    cells(counts.into_iter().flat_map(lines), |it| it)
}
