//! The stored records of each kind, in the columns that `import` reads.

mod planning;

use std::collections::HashMap;

use super::Result;
use crate::domain::event::{Installation, Removal};
use crate::domain::fleet::{AircraftDetails, Component, ComponentDetails};
use crate::domain::horizon::AsOf;
use crate::domain::life::UndatedLife;
use crate::domain::{AircraftId, Date};
use crate::files::{Cell, Kind, Sheet, cells};
use crate::store::{self, Connection, Pool, fleet};

/// Each of these kinds under its name, all from one moment.
pub async fn sheets(pool: &Pool, kinds: &[Kind], today: Date) -> Result<Vec<(String, Sheet)>> {
    let (mut snapshot, mut sheets) = (store::snapshot(pool).await?, Vec::new());
    let is_full = kinds == Kind::STORED;
    for &kind in kinds {
        let db = &mut snapshot;
        let sheet = match kind {
            Kind::Aircraft if is_full => aircraft_as_entered(db).await?,
            Kind::Stock if is_full => {
                let components = fleet::components(db).await?;
                Sheet::new(
                    kind.columns(),
                    planning::counts(db, &components, AsOf::Today(today)).await?,
                )
            }
            _ => export(db, kind, today).await?,
        };
        sheets.push((kind.to_string(), sheet));
    }
    Ok(sheets)
}

/// Simulations draw for aircraft in their order of entry, so a copy must keep it.
async fn aircraft_as_entered(db: &mut Connection) -> Result<Sheet> {
    let mut aircraft = fleet::all_aircraft(db).await?;
    aircraft.sort_by_key(|it| it.id);
    Ok(Sheet::new(
        Kind::Aircraft.columns(),
        aircraft.iter().map(|it| aircraft_cells(&it.details)),
    ))
}

pub async fn export(db: &mut Connection, kind: Kind, today: Date) -> Result<Sheet> {
    let aircraft = fleet::all_aircraft(db).await?;
    let components = fleet::components(db).await?;
    let names: HashMap<_, _> = aircraft
        .iter()
        .map(|it| (it.id, it.details.registration.as_str()))
        .collect();
    let rows = match kind {
        Kind::Aircraft => aircraft
            .iter()
            .map(|it| aircraft_cells(&it.details))
            .collect(),
        Kind::Components => components
            .iter()
            .map(|it| component_cells(&it.details))
            .collect(),
        Kind::Positions => positions(db, &components).await?,
        Kind::Parts => {
            let parts = fleet::parts(db, None).await?.into_iter();
            parts
                .map(|it| cells![it.component, it.number, it.maker])
                .collect()
        }
        Kind::Categories => {
            let categories = store::causes::categories(db).await?.into_iter();
            categories
                .map(|it| cells![it.group, it.name, it.terms.join(", ")])
                .collect()
        }
        Kind::Usage => {
            let mut readings =
                store::readings::stored(db, &Vec::from_iter(names.keys().copied())).await?;
            readings.retain(|it| !it.voided);
            readings.sort_by_key(|it| names[&it.aircraft_id]);
            let rows = readings
                .iter()
                .map(|it| (names[&it.aircraft_id], it.reading));
            rows.map(|(name, it)| cells![name, it.date, it.totals.hours, it.totals.cycles])
                .collect()
        }
        Kind::Installations | Kind::Removals => events(db, kind, &components, &names).await?,
        Kind::Stock => planning::balances(db, &components, AsOf::Today(today)).await?,
        Kind::Movements => planning::movements(db, &components, AsOf::Today(today)).await?,
        Kind::Flying => planning::flying(db).await?,
        Kind::Policies => planning::policies(db, &components, AsOf::Today(today)).await?,
        Kind::Lives => {
            let mut rows = Vec::new();
            for component in &components {
                let lives = store::lives::of_component(db, component.id).await?;
                rows.extend(
                    lives
                        .iter()
                        .map(|life| life_cells(&component.details.name, life)),
                );
            }
            rows
        }
        Kind::Series | Kind::Texts | Kind::CauseCounts => Vec::new(),
    };
    Ok(Sheet::new(kind.columns(), rows))
}

async fn positions(db: &mut Connection, components: &[Component]) -> Result<Vec<Vec<Cell>>> {
    let mut rows = Vec::new();
    for aircraft_type in fleet::types(db).await? {
        let positions = fleet::positions(db, Some(aircraft_type.id), None).await?;
        for component in components {
            let own = positions
                .iter()
                .filter(|it| it.component_id == component.id);
            rows.extend(own.map(|it| {
                let side = it.side.map(|side| side.as_str());
                cells![
                    &aircraft_type.name,
                    &component.details.name,
                    &it.code,
                    &it.name,
                    side
                ]
            }));
        }
    }
    Ok(rows)
}

async fn events(
    db: &mut Connection,
    kind: Kind,
    components: &[Component],
    names: &HashMap<AircraftId, &str>,
) -> Result<Vec<Vec<Cell>>> {
    let aircraft: Vec<_> = names.keys().copied().collect();
    let mut rows = Vec::new();
    for component in components {
        let mut events = store::events::of_component(db, component.id, &aircraft).await?;
        let name = &component.details.name;
        if kind == Kind::Removals {
            events.removals.sort_by_cached_key(|it| {
                (
                    Removal {
                        ends: None,
                        ..it.facts.clone()
                    },
                    names[&it.aircraft_id],
                )
            });
            rows.extend(
                events
                    .removals
                    .iter()
                    .map(|it| removal_cells(names[&it.aircraft_id], name, it)),
            );
        } else {
            let ends: HashMap<_, _> = events
                .removals
                .iter()
                .filter_map(|it| Some((it.ends?, it.date)))
                .collect();
            let mut installations: Vec<_> = events
                .installations
                .iter()
                .map(|it| (&it.facts, names[&it.aircraft_id], ends.get(&it.id).copied()))
                .collect();
            installations.sort();
            rows.extend(
                installations
                    .iter()
                    .map(|&(it, aircraft, end)| installation_cells(aircraft, name, it, end)),
            );
        }
    }
    Ok(rows)
}

#[rustfmt::skip]
pub fn aircraft_cells(it: &AircraftDetails) -> Vec<Cell> {
    cells![
        &it.registration, &it.type_name, &it.letter, it.hours_per_day, it.cycles_per_day, &it.base,
        it.retired_on, it.arrives_on,
    ]
}

#[rustfmt::skip]
pub fn component_cells(it: &ComponentDetails) -> Vec<Cell> {
    cells![
        &it.name, &it.ata, &it.symbol, it.clock.map(|clock| clock.as_str()),
        it.age_from.map(|origin| origin.as_str()), it.hard_limit, it.unit_cost, it.planned_cost,
        it.failure_cost, it.lead_days, it.repair_days, it.scrap_rate, it.service_level,
        it.maker_interval, &it.cause_group, &it.note, it.maker_mtbur,
    ]
}

#[rustfmt::skip]
pub fn installation_cells(aircraft: &str, component: &str, it: &Installation, removed_on: Option<Date>) -> Vec<Cell> {
    let (new, overhaul) = (it.prior_use.since_new, it.prior_use.since_overhaul);
    cells![
        aircraft, component, it.date, &it.position, &it.unit.part, &it.unit.serial, it.totals.hours,
        it.totals.cycles, removed_on, removed_on.map(|_| true), it.on_wing.hours, it.on_wing.cycles,
        new.hours, overhaul.hours, new.cycles, overhaul.cycles, it.on_wing_date,
    ]
}

#[rustfmt::skip]
pub fn removal_cells(aircraft: &str, component: &str, it: &Removal) -> Vec<Cell> {
    let (new, overhaul) = (it.prior_use.since_new, it.prior_use.since_overhaul);
    cells![
        aircraft, component, it.date, &it.position, it.totals.hours, it.totals.cycles,
        it.kind.as_str(), &it.cause, &it.category, it.shop.finding.map(|finding| finding.as_str()),
        &it.off.part, &it.off.serial, &it.on.part, &it.on.serial, it.left_empty,
        it.shop.outcome.map(|outcome| outcome.as_str()), it.shop.date, new.hours, overhaul.hours,
        new.cycles, overhaul.cycles,
    ]
}

#[rustfmt::skip]
fn life_cells(component: &str, it: &UndatedLife) -> Vec<Cell> {
    cells![
        component, it.time, it.hours, it.cycles, it.days, it.lower, it.upper, i32::from(it.failed),
        it.count, it.entry, &it.mode, &it.unit, &it.aircraft, &it.position, &it.part, &it.base,
    ]
}
