//! The stored records of each kind, in the columns that `import` reads.

mod categories;
mod events;
mod planning;
mod unseen;

pub use events::{installation_cells, removal_cells};

use super::{Result, component_limits};
use crate::domain::AircraftTypeId;
use crate::domain::Date;
use crate::domain::fleet::UNSPECIFIED_TYPE;
use crate::domain::horizon::AsOf;
use crate::domain::limit::ComponentRow;
use crate::domain::position::{Position, PositionEntry};
use crate::domain::repair::RepairRow;
use crate::domain::unit_dates::UnitRow;
use crate::files::{CategoryEntry, Cell, FileRecord, Kind, LifeRow, Sheet};
use crate::store::{self, Connection, Pool, fleet};
use std::collections::{BTreeMap, HashSet};

type SheetRows = Vec<Vec<Cell>>;

/// Each of these kinds under its name, all from one moment.
pub async fn sheets(pool: &Pool, kinds: &[Kind], today: Date) -> Result<Vec<(String, Sheet)>> {
    let (db, mut sheets) = (&mut store::snapshot(pool).await?, Vec::new());
    let is_full = kinds == Kind::STORED;
    for &kind in kinds {
        let rows = match kind {
            // Simulations draw for aircraft in their order of entry, so a copy must keep it.
            Kind::Aircraft if is_full => {
                let mut aircraft = fleet::all_aircraft(db).await?;
                aircraft.sort_by_key(|it| it.id);
                cells(aircraft, |it| it.details)
            }
            // The limits sheet has the rest, and what has replaced a hard limit.
            Kind::Components if is_full => cells(fleet::components(db).await?, |it| {
                ComponentRow::from(it.details)
            }),
            Kind::Positions if is_full => [positions(db).await?, bare_types(db).await?].concat(),
            Kind::Categories if is_full => categories::with_changes(db).await?,
            Kind::Stock if is_full => planning::counts(db, AsOf::Today(today)).await?,
            _ => rows(db, kind, today).await?,
        };
        sheets.push((kind.to_string(), Sheet::new(kind.columns(), rows)));
    }
    if is_full {
        unseen::tell_apart(db, kinds, &mut sheets).await?;
    }
    Ok(sheets)
}

pub async fn rows(db: &mut Connection, kind: Kind, today: Date) -> Result<SheetRows> {
    let as_of = AsOf::Today(today);
    Ok(match kind {
        Kind::Components => components(db, today).await?,
        Kind::Limits => cells(store::limits::rows(db).await?, |it| it),
        Kind::Flights => cells(store::flights::rows(db).await?, |it| it),
        Kind::Aircraft => cells(fleet::all_aircraft(db).await?, |it| it.details),
        Kind::Positions => positions(db).await?,
        Kind::Categories => cells(store::causes::categories(db).await?, CategoryEntry::from),
        Kind::Usage => events::usage(db).await?,
        Kind::Installations => {
            let inner = cells(store::placements::all(db).await?, |it| it.row());
            [events::log(db, events::installations).await?, inner].concat()
        }
        Kind::Removals => events::log(db, events::removals).await?,
        Kind::Measurements => cells(store::measurements::rows(db).await?, |it| it),
        Kind::Stock => planning::balances(db, as_of).await?,
        Kind::Movements => planning::movements(db, as_of).await?,
        Kind::Flying => planning::flying(db).await?,
        Kind::Policies => planning::policies(db, as_of).await?,
        Kind::Lives => lives(db).await?,
        Kind::Parts => cells(store::parts::all(db).await?, |it| it),
        Kind::Stations => cells(store::stations::all(db).await?.all(), Clone::clone),
        Kind::Currencies => cells(store::money::stated(db).await?, |it| it),
        Kind::Repairs => repairs(db).await?,
        Kind::Units => units(db).await?,
        Kind::Demand => cells(store::issues::stated(db, None).await?, |it| it),
        Kind::Decisions => cells(store::decisions::all(db).await?, |it| it),
        Kind::Levels => cells(store::programme::levels(db).await?, |it| it),
        Kind::Investigations => cells(store::programme::investigations(db).await?, |it| it.facts),
        Kind::Series
        | Kind::Texts
        | Kind::CauseCounts
        | Kind::Provisioning
        | Kind::StationShares => Vec::new(),
    })
}

fn cells<T, R: FileRecord>(
    stored: impl IntoIterator<Item = T>,
    record: impl Fn(T) -> R,
) -> SheetRows {
    stored.into_iter().map(|it| record(it).cells()).collect()
}

async fn components(db: &mut Connection, today: Date) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in fleet::components(db).await? {
        rows.push(
            component_limits::as_row(db, &component, today)
                .await?
                .cells(),
        );
    }
    Ok(rows)
}

async fn positions(db: &mut Connection) -> Result<SheetRows> {
    let (components, mut rows) = (fleet::components(db).await?, Vec::new());
    // The log brings these back. Listed here, each would come back declared as the only one.
    let undeclared = crate::store::airframes::undeclared(db).await?;
    for aircraft_type in fleet::types(db).await? {
        let mut positions = fleet::positions(db, Some(aircraft_type.id), None).await?;
        positions.retain(|it| !undeclared.contains(&(it.type_id, it.component_id)));
        for component in &components {
            let is_own = |it: &&Position| it.component_id == component.id;
            rows.extend(cells(positions.iter().filter(is_own), |it| PositionEntry {
                type_name: aircraft_type.name.clone(),
                component: component.details.name.clone(),
                code: it.code.clone(),
                name: it.name.clone(),
                side: it.side,
            }));
        }
    }
    Ok(rows)
}

/// Rows of the positions file for the types that no aircraft or position would bring along.
async fn bare_types(db: &mut Connection) -> Result<SheetRows> {
    let mut used = HashSet::<AircraftTypeId>::new();
    used.extend(fleet::all_aircraft(db).await?.iter().map(|it| it.type_id));
    used.extend(
        fleet::positions(db, None, None)
            .await?
            .iter()
            .map(|it| it.type_id),
    );
    let mut types = fleet::types(db).await?;
    types.retain(|it| !used.contains(&it.id) && it.name != UNSPECIFIED_TYPE);
    let row = |name: String| {
        let mut row = vec![Cell::Text(name)];
        row.resize(Kind::Positions.columns().len(), Cell::Empty);
        row
    };
    Ok(types.into_iter().map(|it| row(it.name)).collect())
}

async fn lives(db: &mut Connection) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in fleet::components(db).await? {
        let lives = store::lives::of_component(db, component.id).await?;
        rows.extend(cells(lives, |life| LifeRow {
            component: Some(component.details.name.clone()),
            life,
        }));
    }
    Ok(rows)
}

async fn repairs(db: &mut Connection) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in fleet::components(db).await? {
        rows.extend(cells(store::repairs::all(db, component.id).await?, |it| {
            RepairRow {
                component: component.details.name.clone(),
                repair: it.repair,
            }
        }));
    }
    Ok(rows)
}

async fn units(db: &mut Connection) -> Result<SheetRows> {
    let mut rows = Vec::new();
    for component in fleet::components(db).await? {
        let units = BTreeMap::from_iter(store::unit_dates::of_component(db, component.id).await?);
        rows.extend(cells(units, |(serial, dates)| UnitRow {
            component: component.details.name.clone(),
            serial,
            dates,
        }));
    }
    Ok(rows)
}
