//! Aircraft, their types, component types, positions and part numbers.

use std::collections::HashMap;

use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::{Connection, Result};
use crate::domain::fleet::{
    Aircraft, AircraftDetails, Component, ComponentDetails, Part, UNSPECIFIED_TYPE,
};
use crate::domain::position::{Position, natural_order};
use crate::domain::{AircraftId, AircraftTypeId, ComponentId};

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
    planned_cost, failure_cost, lead_days, repair_days, scrap_rate, service_level, cause_group, note,
});
from_row!(Position, |row| { type_id, component_id, code, name, side });
from_row!(Part, |row| { component, number, maker });

macro_rules! select_aircraft {
    ($rest:literal) => {
        sqlx::query_as(concat!(
            "select a.*, t.name as type_name from aircraft a
             join aircraft_types t on t.id = a.type_id ",
            $rest
        ))
    };
}

pub async fn all_aircraft(db: &mut Connection) -> Result<Vec<Aircraft>> {
    select_aircraft!("order by registration collate \"C\"")
        .fetch_all(db)
        .await
}

pub async fn aircraft(db: &mut Connection, id: AircraftId) -> Result<Aircraft> {
    select_aircraft!("where a.id = $1")
        .bind(id)
        .fetch_one(db)
        .await
}

pub async fn aircraft_named(db: &mut Connection, registration: &str) -> Result<Option<Aircraft>> {
    let query = select_aircraft!("where registration = $1");
    query
        .bind(registration.trim().to_uppercase())
        .fetch_optional(db)
        .await
}

/// Updates the aircraft `id`, or with none, adds one.
pub async fn save_aircraft(
    db: &mut Connection,
    id: Option<AircraftId>,
    type_id: AircraftTypeId,
    details: &AircraftDetails,
) -> Result<AircraftId> {
    let sql = match id {
        Some(_) => {
            "update aircraft
             set (registration, type_id, letter, hours_per_day, cycles_per_day, base, retired_on,
                  arrives_on) = ($2, $3, $4, $5, $6, $7, $8, $9)
             where id = $1 returning id"
        }
        None => {
            "insert into aircraft
                 (registration, type_id, letter, hours_per_day, cycles_per_day, base, retired_on,
                  arrives_on)
             values ($2, $3, $4, $5, $6, $7, $8, $9) returning id"
        }
    };
    sqlx::query_scalar(sql)
        .bind(id)
        .bind(&details.registration)
        .bind(type_id)
        .bind(&details.letter)
        .bind(details.hours_per_day)
        .bind(details.cycles_per_day)
        .bind(&details.base)
        .bind(details.retired_on)
        .bind(details.arrives_on)
        .fetch_one(db)
        .await
}

pub async fn types(db: &mut Connection) -> Result<Vec<AircraftType>> {
    sqlx::query_as("select id, name from aircraft_types order by name")
        .fetch_all(db)
        .await
}

pub async fn type_named(db: &mut Connection, name: &str) -> Result<Option<AircraftType>> {
    let query = sqlx::query_as("select id, name from aircraft_types where lower(name) = lower($1)");
    query.bind(name).fetch_optional(db).await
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
    sqlx::query_scalar(sql)
        .bind(id)
        .bind(name)
        .fetch_one(db)
        .await
}

pub async fn registrations(db: &mut Connection) -> Result<HashMap<AircraftId, String>> {
    let query = sqlx::query_as("select id, registration from aircraft");
    Ok(query.fetch_all(db).await?.into_iter().collect())
}

pub async fn components(db: &mut Connection) -> Result<Vec<Component>> {
    sqlx::query_as("select * from components order by lower(name) collate \"C\"")
        .fetch_all(db)
        .await
}

pub async fn component(db: &mut Connection, id: ComponentId) -> Result<Component> {
    sqlx::query_as("select * from components where id = $1")
        .bind(id)
        .fetch_one(db)
        .await
}

pub async fn component_named(db: &mut Connection, name: &str) -> Result<Option<Component>> {
    let query = sqlx::query_as("select * from components where lower(name) = lower($1)");
    query.bind(name.trim()).fetch_optional(db).await
}

/// Updates the component type `id`, or with none, adds one.
pub async fn save_component(
    db: &mut Connection,
    id: Option<ComponentId>,
    details: &ComponentDetails,
) -> Result<ComponentId> {
    macro_rules! with_columns {
        ($before:literal, $between:literal, $after:literal) => {
            concat!(
                $before,
                "(name, ata, symbol, clock, age_from, hard_limit, maker_interval, unit_cost,
                  planned_cost, failure_cost, lead_days, repair_days, scrap_rate, service_level,
                  cause_group, note, maker_mtbur)",
                $between,
                "($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18)",
                $after
            )
        };
    }
    let sql = match id {
        Some(_) => with_columns!(
            "update components set ",
            " = ",
            " where id = $1 returning id"
        ),
        None => with_columns!("insert into components ", " values ", " returning id"),
    };
    sqlx::query_scalar(sql)
        .bind(id)
        .bind(&details.name)
        .bind(&details.ata)
        .bind(&details.symbol)
        .bind(details.clock)
        .bind(details.age_from)
        .bind(details.hard_limit)
        .bind(details.maker_interval)
        .bind(details.unit_cost)
        .bind(details.planned_cost)
        .bind(details.failure_cost)
        .bind(details.lead_days)
        .bind(details.repair_days)
        .bind(details.scrap_rate)
        .bind(details.service_level)
        .bind(&details.cause_group)
        .bind(&details.note)
        .bind(details.maker_mtbur)
        .fetch_one(db)
        .await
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
    let mut positions: Vec<Position> = sqlx::query_as(
        "select * from positions where type_id between $1 and $2 and component_id between $3 and $4",
    )
    .bind(types[0])
    .bind(types[1])
    .bind(components[0])
    .bind(components[1])
    .fetch_all(db)
    .await?;
    positions.sort_by(|a, b| natural_order(&a.code).cmp(&natural_order(&b.code)));
    Ok(positions)
}

pub async fn save_position(db: &mut Connection, position: &Position) -> Result<()> {
    sqlx::query(
        "insert into positions (type_id, component_id, code, name, side) values ($1, $2, $3, $4, $5)
         on conflict (type_id, component_id, code)
         do update set name = excluded.name, side = excluded.side",
    )
    .bind(position.type_id)
    .bind(position.component_id)
    .bind(&position.code)
    .bind(&position.name)
    .bind(position.side)
    .execute(db)
    .await
    .map(drop)
}

/// Deletes a position unless a unit was ever fitted there, and says whether it did.
pub async fn delete_unused_position(db: &mut Connection, position: &Position) -> Result<bool> {
    let deleted = sqlx::query(
        "delete from positions where type_id = $1 and component_id = $2 and code = $3
         and not exists (
             select from fitments f join aircraft a on a.id = f.aircraft_id
             where a.type_id = $1 and f.component_id = $2 and f.position = $3)",
    )
    .bind(position.type_id)
    .bind(position.component_id)
    .bind(&position.code);
    Ok(deleted.execute(db).await?.rows_affected() > 0)
}

pub async fn parts(db: &mut Connection, component: Option<ComponentId>) -> Result<Vec<Part>> {
    sqlx::query_as(
        "select c.name as component, number, maker from parts
         join components c on c.id = component_id
         where component_id = coalesce($1, component_id) order by c.name, number",
    )
    .bind(component)
    .fetch_all(db)
    .await
}

pub async fn save_part(db: &mut Connection, component: ComponentId, part: &Part) -> Result<()> {
    sqlx::query(
        "insert into parts (component_id, number, maker) values ($1, $2, $3)
         on conflict (component_id, number) do update set maker = excluded.maker",
    )
    .bind(component)
    .bind(&part.number)
    .bind(&part.maker)
    .execute(db)
    .await
    .map(drop)
}

/// Adds those of these part numbers and serials that are new.
pub async fn register(
    db: &mut Connection,
    component: ComponentId,
    parts: &[&str],
    serials: &[&str],
) -> Result<()> {
    sqlx::query(
        "with new_parts as (
             insert into parts (component_id, number)
             select distinct $1, number from unnest($2::text[]) as number
             where not exists (select from parts p where (p.component_id, p.number) = ($1, number.number))
             on conflict do nothing)
         insert into units select $1, unnest($3::text[]) on conflict do nothing",
    )
    .bind(component)
    .bind(parts)
    .bind(serials)
    .execute(db)
    .await
    .map(drop)
}
