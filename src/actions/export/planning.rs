//! Stock, and what planners enter, as rows.

use std::collections::BTreeMap;

use crate::actions::Result;
use crate::actions::planning::{flying_plan, load_records, load_usage};
use crate::domain::Date;
use crate::domain::fleet::Component;
use crate::domain::horizon::AsOf;
use crate::domain::stock::{Booked, Movement, MovementKind, StockCount};
use crate::files::{Cell, cells};
use crate::store::{self, Connection};

type SheetRows = Vec<Vec<Cell>>;

pub async fn balances(
    db: &mut Connection,
    components: &[Component],
    as_of: AsOf,
) -> Result<SheetRows> {
    let (fleet, mut rows) = (load_usage(db, as_of).await?, Vec::new());
    for component in components {
        let lines = load_records(db, &fleet, component.id).await?.stock(&fleet);
        rows.extend(lines.iter().map(|line| stock_cells(component, line)));
    }
    Ok(rows)
}

/// Each day's last count rather than today's balance alone, so that a copy knows earlier days too.
pub async fn counts(
    db: &mut Connection,
    components: &[Component],
    as_of: AsOf,
) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in components {
        let counts = store::stock::books(db, component.id, as_of.last_day())
            .await?
            .counts;
        let standing = counts
            .iter()
            .filter(|it| !it.is_reversed)
            .map(|it| &it.facts);
        let last: BTreeMap<_, _> = standing.map(|it| ((it.date, &it.part), it)).collect();
        rows.extend(last.values().map(|it| stock_cells(component, it)));
    }
    Ok(rows)
}

/// An import takes a day's counts before its movements, so one that a count of the same day has
/// already taken in is left out.
pub async fn movements(
    db: &mut Connection,
    components: &[Component],
    as_of: AsOf,
) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in components {
        let books = store::stock::books(db, component.id, as_of.last_day()).await?;
        let is_counted = |it: &Booked<Movement>| {
            let mut later = books
                .counts
                .iter()
                .filter(|count| !count.is_reversed && count.change_id > it.change_id);
            later.any(|count| {
                let is_same_line = count.facts.part == it.facts.part || it.facts.part.is_none();
                let is_taken_in = it.facts.kind != MovementKind::Order || count.facts.on_order > 0;
                count.facts.date == it.facts.date && is_same_line && is_taken_in
            })
        };
        let standing = books
            .movements
            .iter()
            .filter(|it| !it.is_reversed && !is_counted(it));
        let mut standing: Vec<_> = standing.map(|it| &it.facts).collect();
        standing.sort_by_key(|it| it.date);
        let name = &component.details.name;
        rows.extend(standing.iter().map(|it| {
            cells![
                name,
                it.kind.as_str(),
                it.quantity,
                &it.part,
                it.date,
                it.due_on,
                &it.reference
            ]
        }));
    }
    Ok(rows)
}

pub async fn flying(db: &mut Connection) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for (aircraft, months) in flying_plan::list(db, Date::default()).await? {
        let name = &aircraft.details.registration;
        rows.extend(
            months
                .iter()
                .map(|it| cells![name, it.month, it.hours, it.cycles, None::<Date>]),
        );
    }
    Ok(rows)
}

pub async fn policies(
    db: &mut Connection,
    components: &[Component],
    as_of: AsOf,
) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in components {
        let policies = store::plans::policies(db, component.id, as_of.last_day()).await?;
        rows.extend(
            policies
                .iter()
                .map(|it| cells![&component.details.name, it.age, it.clock.as_str(), it.date]),
        );
    }
    Ok(rows)
}

#[rustfmt::skip]
fn stock_cells(component: &Component, it: &StockCount) -> Vec<Cell> {
    cells![
        &component.details.name, it.on_hand.max(0), &it.part, it.date, it.in_repair,
        it.stated_on_order(), it.due_on, (it.on_hand < 0).then_some(-it.on_hand), it.issued_that_day,
    ]
}
