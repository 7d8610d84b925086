//! The stored copy of the fitments, on which the constraints sit and from which pages read.

use std::collections::HashMap;

use sqlx::postgres::PgRow;
use sqlx::{FromRow, Row};

use super::columns::{from_row, totals, unit};
use super::events::write_prior_use;
use super::rows::{RowWriter, copy};
use super::{Connection, Result, query};
use crate::domain::assembly::Inside;
use crate::domain::event::Place;
use crate::domain::fitment::Fitment;
use crate::domain::{AircraftId, ComponentId, EventId};

from_row!(Fitment, |row| {
    aircraft_id, component_id, position, installation_id, fitted_by, on_date, removal_id, off_date,
    is_lost, is_guessed, spans_meters,
    unit = unit(row, "serial", "part")?,
    on_totals = totals(row, "on_seconds", "on_cycles")?,
    off_totals = totals(row, "off_seconds", "off_cycles")?,
    inside = inside(row)?,
});

fn inside(row: &PgRow) -> Result<Option<Box<Inside>>> {
    let Some(put_in_by) = row.try_get("put_in_by")? else {
        return Ok(None);
    };
    Ok(Some(Box::new(Inside {
        parent: FromRow::from_row(row)?,
        put_in_by,
        stated: FromRow::from_row(row)?,
    })))
}

/// Makes `wanted` the fitments of a component type on these aircraft, writing only what
/// differs. Returns those that were there before.
pub async fn replace(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
    wanted: &[Fitment],
) -> Result<Vec<Fitment>> {
    #[derive(FromRow)]
    struct StoredFitment {
        id: i64,
        #[sqlx(flatten)]
        fitment: Fitment,
    }
    let sql = "select * from fitments where component_id = $1 and aircraft_id = any($2)";
    let stored: Vec<StoredFitment> = query::all(db, sql, (component, aircraft)).await?;
    let mut outdated: HashMap<_, _> = stored.iter().map(|it| (&it.fitment, it.id)).collect();
    let new: Vec<_> = wanted
        .iter()
        .filter(|it| outdated.remove(it).is_none())
        .collect();
    if !outdated.is_empty() {
        let ids: Vec<_> = outdated.into_values().collect();
        query::run(db, "delete from fitments where id = any($1)", (ids,)).await?;
    }
    copy(db, "fitments", &new, |row, it| {
        row.set("aircraft_id", &it.aircraft_id);
        row.set("component_id", &it.component_id);
        row.set("position", &it.position);
        row.set("part", &it.unit.part);
        row.set("serial", &it.unit.serial);
        row.set("installation_id", &it.installation_id);
        row.set("fitted_by", &it.fitted_by);
        row.set("on_date", &it.on_date);
        row.set_totals("on_seconds", "on_cycles", it.on_totals);
        row.set("removal_id", &it.removal_id);
        row.set("off_date", &it.off_date);
        row.set_totals("off_seconds", "off_cycles", it.off_totals);
        row.set("is_lost", &it.is_lost);
        row.set("is_guessed", &it.is_guessed);
        row.set("spans_meters", &it.spans_meters);
        let inside = it.inside.as_ref();
        row.set("parent_component_id", &inside.map(|it| it.parent.component));
        row.set("parent_serial", &inside.map(|it| it.parent.serial.clone()));
        row.set("put_in_by", &inside.map(|it| it.put_in_by));
        write_prior_use(row, inside.map(|it| it.stated).unwrap_or_default());
    })
    .await?;
    Ok(stored.into_iter().map(|it| it.fitment).collect())
}

/// The next fitment of the unit that a removal took off.
pub async fn next_of_unit(db: &mut Connection, removal: EventId) -> Result<Option<Fitment>> {
    let sql = "select later.* from fitments f
         join fitments later on (later.component_id, later.serial) = (f.component_id, f.serial)
         where f.removal_id = $1 and later.id <> f.id and coalesce(later.on_date, later.off_date) >= f.off_date
         order by coalesce(later.on_date, later.off_date) limit 1";
    query::optional(db, sql, (removal,)).await
}

/// Every fitment of these units, oldest first.
pub async fn of_units(
    db: &mut Connection,
    component: ComponentId,
    serials: &[&str],
) -> Result<Vec<Fitment>> {
    let sql = "select * from fitments where component_id = $1 and serial = any($2)
         order by coalesce(on_date, off_date), off_date";
    query::all(db, sql, (component, serials)).await
}

/// The unit that this event fitted, if it is still there.
pub async fn begun_by(db: &mut Connection, event: EventId) -> Result<Option<Fitment>> {
    let sql = "select * from fitments where $1 in (installation_id, fitted_by) and off_date is null and not is_lost";
    query::optional(db, sql, (event,)).await
}

/// What is on an aircraft now.
pub async fn fitted_to(db: &mut Connection, aircraft: AircraftId) -> Result<Vec<Fitment>> {
    let sql = "select * from fitments where aircraft_id = $1 and off_date is null and not is_lost
         order by on_date, id";
    query::all(db, sql, (aircraft,)).await
}

/// Every fitment of one component type on one aircraft.
pub async fn in_place(db: &mut Connection, place: Place) -> Result<Vec<Fitment>> {
    let sql = "select * from fitments where (aircraft_id, component_id) = ($1, $2)";
    query::all(db, sql, (place.aircraft, place.component)).await
}

/// What is in one position now.
pub async fn fitted_in(
    db: &mut Connection,
    aircraft: AircraftId,
    component: ComponentId,
    position: Option<&str>,
) -> Result<Option<Fitment>> {
    let sql = "select * from fitments where (aircraft_id, component_id, position) = ($1, $2, $3)
             and off_date is null and not is_lost";
    query::optional(db, sql, (aircraft, component, position)).await
}

/// Each component type and position that an aircraft's events name.
pub async fn places_on(
    db: &mut Connection,
    aircraft: AircraftId,
) -> Result<Vec<(ComponentId, Option<String>)>> {
    let sql =
        "select component_id, position from installations where aircraft_id = $1 and not voided
         union select component_id, position from removals where aircraft_id = $1 and not voided";
    query::all(db, sql, (aircraft,)).await
}

/// Each that has held a unit, whether or not the events name it.
pub async fn places_filled_on(
    db: &mut Connection,
    aircraft: AircraftId,
) -> Result<Vec<(ComponentId, Option<String>)>> {
    let sql = "select distinct component_id, position from fitments where aircraft_id = $1";
    query::all(db, sql, (aircraft,)).await
}
