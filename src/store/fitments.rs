//! The stored copy of the fitments, on which the constraints sit and from which pages read.

use std::collections::HashMap;

use sqlx::FromRow;

use super::columns::{from_row, totals, unit};
use super::copy::copy;
use super::{Connection, Result};
use crate::domain::fitment::Fitment;
use crate::domain::{AircraftId, ComponentId};

from_row!(Fitment, |row| {
    aircraft_id, component_id, position, installation_id, fitted_by, on_date, removal_id, off_date,
    is_lost, is_guessed,
    unit = unit(row, "serial", "part")?,
    on_totals = totals(row, "on_seconds", "on_cycles")?,
    off_totals = totals(row, "off_seconds", "off_cycles")?,
});

/// A unit that came off an aircraft and has not been scrapped or fitted again.
#[derive(Debug, FromRow)]
pub struct ShelfUnit {
    pub component_id: ComponentId,
    pub serial: String,
    pub part: Option<String>,
}

/// Makes `wanted` the fitments of a component type on these aircraft, writing only what
/// differs.
pub async fn replace(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
    wanted: &[Fitment],
) -> Result<()> {
    #[derive(FromRow)]
    struct StoredFitment {
        id: i64,
        #[sqlx(flatten)]
        fitment: Fitment,
    }
    let query =
        sqlx::query_as("select * from fitments where component_id = $1 and aircraft_id = any($2)");
    let stored: Vec<StoredFitment> = query
        .bind(component)
        .bind(aircraft)
        .fetch_all(&mut *db)
        .await?;
    let mut outdated: HashMap<_, _> = stored.iter().map(|it| (&it.fitment, it.id)).collect();
    let new: Vec<_> = wanted
        .iter()
        .filter(|it| outdated.remove(it).is_none())
        .collect();
    if !outdated.is_empty() {
        let ids: Vec<_> = outdated.into_values().collect();
        sqlx::query("delete from fitments where id = any($1)")
            .bind(ids)
            .execute(&mut *db)
            .await?;
    }
    let statement = "copy fitments (aircraft_id, component_id, position, part, serial,
        installation_id, fitted_by, on_date, on_seconds, on_cycles, removal_id, off_date,
        off_seconds, off_cycles, is_lost, is_guessed) from stdin";
    copy(db, statement, &new, |row, it| {
        row.cell(it.aircraft_id)
            .cell(it.component_id)
            .maybe(&it.position);
        row.maybe(&it.unit.part).maybe(&it.unit.serial);
        row.maybe(&it.installation_id)
            .maybe(&it.fitted_by)
            .maybe(&it.on_date)
            .totals(it.on_totals);
        row.maybe(&it.removal_id)
            .maybe(&it.off_date)
            .totals(it.off_totals);
        row.cell(it.is_lost).cell(it.is_guessed);
    })
    .await
}

/// Every fitment of these units, oldest first.
pub async fn of_units(
    db: &mut Connection,
    component: ComponentId,
    serials: &[&str],
) -> Result<Vec<Fitment>> {
    sqlx::query_as(
        "select * from fitments where component_id = $1 and serial = any($2)
         order by coalesce(on_date, off_date), off_date",
    )
    .bind(component)
    .bind(serials)
    .fetch_all(db)
    .await
}

/// What is on an aircraft now.
pub async fn fitted_to(db: &mut Connection, aircraft: AircraftId) -> Result<Vec<Fitment>> {
    sqlx::query_as(
        "select * from fitments where aircraft_id = $1 and removal_id is null and not is_lost
         order by on_date, id",
    )
    .bind(aircraft)
    .fetch_all(db)
    .await
}

/// What is in one position now.
pub async fn fitted_in(
    db: &mut Connection,
    aircraft: AircraftId,
    component: ComponentId,
    position: Option<&str>,
) -> Result<Option<Fitment>> {
    sqlx::query_as(
        "select * from fitments where (aircraft_id, component_id, position) = ($1, $2, $3)
             and removal_id is null and not is_lost",
    )
    .bind(aircraft)
    .bind(component)
    .bind(position)
    .fetch_optional(db)
    .await
}

/// Each component type and position that an aircraft has a record of.
pub async fn places_on(
    db: &mut Connection,
    aircraft: AircraftId,
) -> Result<Vec<(ComponentId, Option<String>)>> {
    let query = sqlx::query_as(
        "select distinct component_id, position from fitments where aircraft_id = $1",
    );
    query.bind(aircraft).fetch_all(db).await
}

/// Serviceable units of the component types on an aircraft: those that the shop has passed, and
/// those that were only moved. At most the 20 latest of each type.
pub async fn on_the_shelf(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<ShelfUnit>> {
    sqlx::query_as(
        "select shelf.* from unnest($1::integer[]) as wanted(id), lateral (
             select f.component_id, f.serial, f.part
             from removals r join fitments f on f.removal_id = r.id
             where r.component_id = wanted.id and f.serial is not null
                 and (r.outcome is not null or r.finding = 'no fault found' or r.kind = 'other')
                 and r.outcome is distinct from 'scrapped'
                 and not exists (
                     select from fitments later
                     where (later.component_id, later.serial) = (f.component_id, f.serial)
                         and later.id <> f.id
                         and coalesce(later.on_date, later.off_date) >= f.off_date)
             order by f.off_date desc limit 20) as shelf",
    )
    .bind(components)
    .fetch_all(db)
    .await
}
