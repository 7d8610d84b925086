//! Aircraft, their types, component types and positions.

use crate::domain::catalogue::ListedKind;
use std::collections::HashMap;

use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::rows::{BoundRow, RowWriter};
use super::{Connection, Result, names, query};
use crate::domain::fleet::{
    Aircraft, AircraftDetails, Component, ComponentDetails, UNSPECIFIED_TYPE,
};
use crate::domain::measurement::WearTerms;
use crate::domain::position::{Position, natural_order};
use crate::domain::{AircraftId, AircraftTypeId, ComponentId, EventId};

#[derive(Debug, Clone, FromRow)]
pub struct AircraftType {
    pub id: AircraftTypeId,
    pub name: String,
}

from_row!(Aircraft, |row| { id, type_id, details = FromRow::from_row(row)? });
from_row!(AircraftDetails, |row| {
    registration, letter, hours_per_day, cycles_per_day, base, arrives_on, retired_on,
    type_name = Some(row.try_get("type_name")?).filter(|name| name != UNSPECIFIED_TYPE),
});
from_row!(Component, |row| { id, details = FromRow::from_row(row)? });
from_row!(ComponentDetails, |row| {
    name, ata, symbol, clock, age_from, hard_limit, maker_interval, maker_mtbur, unit_cost,
    planned_cost, failure_cost, criticality, shortage_cost, currency, lead_days, repair_days, scrap_rate, service_level, cause_group, part_of, note,
    wear = WearTerms { new: row.try_get("wear_new")?, limit: row.try_get("wear_limit")?, unit: row.try_get("wear_unit")? },
});
from_row!(Position, |row| { type_id, component_id, code, name, side });

macro_rules! select_aircraft {
    ($rest:literal) => {
        concat!(
            "select a.*, t.name as type_name from aircraft a
             join aircraft_types t on t.id = a.type_id ",
            $rest
        )
    };
}

pub async fn all_aircraft(db: &mut Connection) -> Result<Vec<Aircraft>> {
    let sql = select_aircraft!("order by registration collate \"C\"");
    query::all(db, sql, ()).await
}

pub async fn aircraft(db: &mut Connection, id: AircraftId) -> Result<Aircraft> {
    query::one(db, select_aircraft!("where a.id = $1"), (id,)).await
}

/// As with the other lookups by name, a former name finds it too.
pub async fn aircraft_named(db: &mut Connection, registration: &str) -> Result<Option<Aircraft>> {
    let sql = select_aircraft!("where registration = $1");
    if let Some(known) = query::optional(db, sql, (registration.trim().to_uppercase(),)).await? {
        return Ok(Some(known));
    }
    let id = names::find(db, ListedKind::Aircraft, registration.trim()).await?;
    query::optional(db, select_aircraft!("where a.id = $1"), (id,)).await
}

/// Updates the aircraft `id`, or with none, adds one.
pub async fn save_aircraft(
    db: &mut Connection,
    id: Option<AircraftId>,
    type_id: AircraftTypeId,
    details: &AircraftDetails,
) -> Result<AircraftId> {
    let mut row = BoundRow::new();
    row.set("registration", &details.registration);
    row.set("type_id", &type_id);
    row.set("letter", &details.letter);
    row.set("hours_per_day", &details.hours_per_day);
    row.set("cycles_per_day", &details.cycles_per_day);
    row.set("base", &details.base);
    row.set("retired_on", &details.retired_on);
    row.set("arrives_on", &details.arrives_on);
    row.save(db, "aircraft", id).await
}

/// The deliveries and the aircraft with a flying plan that no forecast can allow for: they have no unit
/// on record, and no type that tells what they carry.
pub async fn unequipped(db: &mut Connection) -> Result<Vec<(AircraftId, String)>> {
    let sql = "select a.id, registration from aircraft a join aircraft_types t on t.id = a.type_id
         where retired_on is null and (arrives_on is not null or a.id in (select aircraft_id from flying_plan))
             and not exists (select from fitments where aircraft_id = a.id)
             and ((arrives_on is null and t.name = $1 and not exists (select from readings where aircraft_id = a.id))
                 or not (exists (select from positions where type_id = a.type_id)
                     or exists (select from aircraft other where other.type_id = a.type_id
                         and exists (select from fitments where aircraft_id = other.id))))
         order by registration";
    query::all(db, sql, (UNSPECIFIED_TYPE,)).await
}

pub async fn types(db: &mut Connection) -> Result<Vec<AircraftType>> {
    let sql = "select id, name from aircraft_types order by name";
    query::all(db, sql, ()).await
}

pub async fn type_named(db: &mut Connection, name: &str) -> Result<Option<AircraftType>> {
    let id = names::find(db, ListedKind::AircraftType, name).await?;
    query::optional(
        db,
        "select id, name from aircraft_types where id = $1",
        (id,),
    )
    .await
}

pub async fn save_type(
    db: &mut Connection,
    id: Option<AircraftTypeId>,
    name: &str,
) -> Result<AircraftTypeId> {
    let sql = match id {
        Some(_) => "update aircraft_types set name = $2 where id = $1 returning id",
        None => "insert into aircraft_types (name) values ($2) returning id",
    };
    query::value(db, sql, (id, name)).await
}

/// Differs whenever a position, a component type or a category has been added, edited or deleted.
pub async fn version(db: &mut Connection) -> Result<String> {
    let sql = "select concat(count(*), ' ', sum(xmin::text::bigint)) from (
         select xmin from positions union all select xmin from components union all select xmin from categories) as listed";
    query::value(db, sql, ()).await
}

pub async fn registrations(db: &mut Connection) -> Result<HashMap<AircraftId, String>> {
    let sql = "select id, registration from aircraft";
    Ok(query::all(db, sql, ()).await?.into_iter().collect())
}

pub async fn components(db: &mut Connection) -> Result<Vec<Component>> {
    let sql = "select * from components order by lower(name) collate \"C\"";
    query::all(db, sql, ()).await
}

pub async fn component(db: &mut Connection, id: ComponentId) -> Result<Component> {
    query::one(db, "select * from components where id = $1", (id,)).await
}

pub async fn component_named(db: &mut Connection, name: &str) -> Result<Option<Component>> {
    let sql = "select * from components where lower(name) = lower($1)";
    if let Some(known) = query::optional(db, sql, (name.trim(),)).await? {
        return Ok(Some(known));
    }
    let id = names::find(db, ListedKind::Component, name.trim()).await?;
    query::optional(db, "select * from components where id = $1", (id,)).await
}

/// Updates the component type `id`, or with none, adds one.
pub async fn save_component(
    db: &mut Connection,
    id: Option<ComponentId>,
    details: &ComponentDetails,
) -> Result<ComponentId> {
    let mut row = BoundRow::new();
    row.set("name", &details.name);
    row.set("ata", &details.ata);
    row.set("symbol", &details.symbol);
    row.set("clock", &details.clock);
    row.set("age_from", &details.age_from);
    row.set("hard_limit", &details.hard_limit);
    row.set("maker_interval", &details.maker_interval);
    row.set("maker_mtbur", &details.maker_mtbur);
    row.set("unit_cost", &details.unit_cost);
    row.set("planned_cost", &details.planned_cost);
    row.set("failure_cost", &details.failure_cost);
    row.set("criticality", &details.criticality);
    row.set("shortage_cost", &details.shortage_cost);
    row.set("currency", &details.currency);
    row.set("lead_days", &details.lead_days);
    row.set("repair_days", &details.repair_days);
    row.set("scrap_rate", &details.scrap_rate);
    row.set("service_level", &details.service_level);
    row.set("cause_group", &details.cause_group);
    row.set("wear_new", &details.wear.new);
    row.set("wear_limit", &details.wear.limit);
    row.set("wear_unit", &details.wear.unit);
    row.set("part_of", &details.part_of);
    row.set("note", &details.note);
    row.save(db, "components", id).await
}

/// The positions of one aircraft type or all, and of one component type or all.
pub async fn positions(
    db: &mut Connection,
    type_id: Option<AircraftTypeId>,
    component: Option<ComponentId>,
) -> Result<Vec<Position>> {
    // Ranges, so that even a plan made before the ids are known can use the index.
    let [types, components] = [type_id.map(|id| id.0), component.map(|id| id.0)]
        .map(|id| id.map_or([0, i32::MAX], |id| [id; 2]));
    let sql = "select * from positions where type_id between $1 and $2 and component_id between $3 and $4";
    let mut positions: Vec<Position> =
        query::all(db, sql, (types[0], types[1], components[0], components[1])).await?;
    positions.sort_by(|a, b| natural_order(&a.code).cmp(&natural_order(&b.code)));
    Ok(positions)
}

/// The stored position with the same aircraft type, component type and code.
pub async fn position_like(db: &mut Connection, it: &Position) -> Result<Option<Position>> {
    let sql = "select * from positions where (type_id, component_id, code) = ($1, $2, $3)";
    query::optional(db, sql, (it.type_id, it.component_id, &it.code)).await
}

/// The id of each position of an aircraft type, by its component type and code.
pub async fn position_ids(
    db: &mut Connection,
    type_id: AircraftTypeId,
) -> Result<HashMap<(ComponentId, String), i32>> {
    let sql = "select component_id, code, id from positions where type_id = $1";
    let rows: Vec<(_, _, _)> = query::all(db, sql, (type_id,)).await?;
    Ok(rows
        .into_iter()
        .map(|(component, code, id)| ((component, code), id))
        .collect())
}

pub async fn save_position(db: &mut Connection, position: &Position) -> Result<()> {
    let sql = "insert into positions (type_id, component_id, code, name, side) values ($1, $2, $3, $4, $5)
         on conflict (type_id, component_id, code)
         do update set name = excluded.name, side = excluded.side";
    let values = (
        position.type_id,
        position.component_id,
        &position.code,
        &position.name,
        position.side,
    );
    query::run(db, sql, values).await
}

/// Deletes any position that was added for an entry, or for a correction of it, and is now unused.
pub async fn delete_positions_added_for(db: &mut Connection, event: EventId) -> Result<()> {
    let sql = "delete from positions p using changes c
         where c.id = p.change_id and c.channel in ('form', 'api') and c.id in (
                 select change_id from removals where id = $1
                 union select change_id from installations where id = $1
                 union select change_id from revisions
                     where table_name in ('removals', 'installations') and row_id = $1)
             and not exists (
                 select from fitments f join aircraft a on a.id = f.aircraft_id
                 where (a.type_id, f.component_id, f.position) = (p.type_id, p.component_id, p.code))";
    query::run(db, sql, (event,)).await
}

/// Adds those of these part numbers and serials that are new.
pub async fn register(
    db: &mut Connection,
    component: ComponentId,
    parts: &[&str],
    serials: &[&str],
) -> Result<()> {
    let sql = "with new_parts as (
             insert into parts (component_id, number)
             select distinct $1, number from unnest($2::text[]) as number
             where not exists (select from parts p where (p.component_id, p.number) = ($1, number.number))
             on conflict do nothing)
         insert into units select $1, unnest($3::text[]) on conflict do nothing";
    query::run(db, sql, (component, parts, serials)).await
}

pub async fn has_unit(db: &mut Connection, component: ComponentId, serial: &str) -> Result<bool> {
    let sql = "select exists (select from units where (component_id, serial) = ($1, $2))";
    query::value(db, sql, (component, serial)).await
}
