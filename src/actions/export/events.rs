//! Readings, installations and removals, as rows in an order that owes nothing to their ids.

use std::collections::HashMap;

use super::{SheetRows, cells};
use crate::actions::Result;
use crate::domain::event::{Events, Installation, Named, Removal};
use crate::domain::reading::ReadingRow;
use crate::domain::{AircraftId, Date};
use crate::files::{Cell, FileRecord};
use crate::store::fleet::{self, registrations};
use crate::store::{self, Connection};

type Registrations = HashMap<AircraftId, String>;

pub async fn usage(db: &mut Connection) -> Result<SheetRows> {
    let names = registrations(db).await?;
    let mut readings = store::readings::stored(db, &Vec::from_iter(names.keys().copied())).await?;
    readings.retain(|it| !it.voided);
    readings.sort_by_key(|it| &names[&it.aircraft_id]);
    Ok(cells(readings, |it| ReadingRow {
        aircraft: names[&it.aircraft_id].clone(),
        reading: it.reading,
    }))
}

/// The rows that `rows_of` makes of each component type's events.
pub async fn log(
    db: &mut Connection,
    rows_of: fn(Events, &str, &Registrations) -> SheetRows,
) -> Result<SheetRows> {
    let (names, mut rows) = (registrations(db).await?, Vec::new());
    let aircraft: Vec<_> = names.keys().copied().collect();
    for component in fleet::components(db).await? {
        let events = store::events::of_component(db, component.id, &aircraft).await?;
        rows.extend(rows_of(events, &component.details.name, &names));
    }
    Ok(rows)
}

pub fn installations(events: Events, component: &str, names: &Registrations) -> SheetRows {
    let removals = events.removals.iter();
    let ends: HashMap<_, _> = removals
        .filter_map(|it| Some((it.ends?, it.date)))
        .collect();
    let rows = events.installations.into_iter();
    let mut rows =
        Vec::from_iter(rows.map(|it| (it.facts, &names[&it.aircraft_id], ends.get(&it.id))));
    rows.sort();
    cells(rows, |(it, aircraft, end)| {
        Named::new(aircraft, component, it.row(end.copied()))
    })
}

pub fn removals(mut events: Events, component: &str, names: &Registrations) -> SheetRows {
    events
        .removals
        .iter_mut()
        .for_each(|it| it.facts.ends = None);
    let rows = events.removals.into_iter();
    let mut rows = Vec::from_iter(rows.map(|it| (it.facts, &names[&it.aircraft_id])));
    rows.sort();
    cells(rows, |(it, aircraft)| Named::new(aircraft, component, it))
}

pub fn installation_cells(
    aircraft: &str,
    component: &str,
    it: &Installation,
    removed_on: Option<Date>,
) -> Vec<Cell> {
    Named::new(aircraft, component, it.row(removed_on)).cells()
}

pub fn removal_cells(aircraft: &str, component: &str, it: &Removal) -> Vec<Cell> {
    Named::new(aircraft, component, it.clone()).cells()
}
