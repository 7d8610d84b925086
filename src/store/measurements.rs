//! Readings of wear.

use std::collections::HashMap;

use sqlx::{FromRow, QueryBuilder};

use super::columns::from_row;
use super::listing::{Listing, Window};
use super::rows::{RowWriter, copy};
use super::{Connection, Result, query};
use crate::domain::event::{Named, Place};
use crate::domain::fitment::Fitment;
use crate::domain::measurement::{Measurement, MeasurementRow, StoredMeasurement};
use crate::domain::{AircraftId, ComponentId, Date, MeasurementId};

from_row!(Measurement, |row| { date, value, position, serial });
from_row!(StoredMeasurement, |row| { id, aircraft_id, component_id, voided, facts = FromRow::from_row(row)? });
from_row!(MeasurementRow, |row| { reading = FromRow::from_row(row)?, unit = None });
from_row!(Named<MeasurementRow>, |row| { aircraft, component, facts = FromRow::from_row(row)? });

/// Those that stand on these aircraft, in an order that owes nothing to their ids.
pub async fn standing(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
    up_to: Date,
) -> Result<Vec<StoredMeasurement>> {
    let sql = "select * from measurements where component_id = $1 and aircraft_id = any($2) and date <= $3 and not voided
         order by date, value, position, serial";
    query::all(db, sql, (component, aircraft, up_to)).await
}

/// A window on those of one aircraft, voided or not, the latest first.
pub async fn list(
    db: &mut Connection,
    aircraft: AircraftId,
    component: Option<ComponentId>,
    window: &Window,
) -> Result<Listing<StoredMeasurement>> {
    let select = |columns| {
        let mut query = QueryBuilder::new("select ");
        query
            .push(columns)
            .push(" from measurements where aircraft_id = ")
            .push_bind(aircraft);
        if let Some(component) = component {
            query.push(" and component_id = ").push_bind(component);
        }
        query
    };
    let total = select("count(*)")
        .build_query_scalar()
        .fetch_one(&mut *db)
        .await?;
    let columns = [
        ("date", "date"),
        ("position", "position"),
        ("value", "value"),
    ];
    let rows = window
        .fetch(
            db,
            select("*"),
            &columns,
            "date desc, component_id, position, id desc",
        )
        .await?;
    Ok(Listing { rows, total })
}

/// Voided or not.
pub async fn on_days(
    db: &mut Connection,
    place: Place,
    days: &[Date],
) -> Result<Vec<StoredMeasurement>> {
    let sql = "select * from measurements where (component_id, aircraft_id) = ($1, $2) and date = any($3)";
    query::all(db, sql, (place.component, place.aircraft, days)).await
}

pub async fn get(db: &mut Connection, id: MeasurementId) -> Result<StoredMeasurement> {
    query::one(db, "select * from measurements where id = $1", (id,)).await
}

/// All that stand.
pub async fn rows(db: &mut Connection) -> Result<Vec<Named<MeasurementRow>>> {
    let sql = "select m.*, registration as aircraft, name as component from measurements m
         join aircraft a on a.id = aircraft_id join components c on c.id = component_id where not voided
         order by lower(name) collate \"C\", registration collate \"C\", date, position, serial, value";
    query::all(db, sql, ()).await
}

pub async fn count(db: &mut Connection) -> Result<usize> {
    let sql = "select count(*) from measurements where not voided";
    Ok(query::value::<i64>(db, sql, ()).await? as usize)
}

/// The component types that have readings, or a wear limit.
pub async fn measured_types(db: &mut Connection) -> Result<Vec<ComponentId>> {
    let sql = "select id from components c
         where wear_limit is not null or exists (select from measurements where component_id = c.id and not voided)";
    query::values(db, sql, ()).await
}

/// For each aircraft that has readings, something that differs whenever they do.
pub async fn versions(db: &mut Connection) -> Result<Vec<(AircraftId, String)>> {
    let sql = "select aircraft_id, concat(count(*), ' ', max(id)) from measurements where not voided group by 1";
    query::all(db, sql, ()).await
}

/// For each type with a wear limit, the fitments of one day that had ended by a later one, each with
/// whether its removal took a spare.
pub async fn ended(
    db: &mut Connection,
    fitted_on: Date,
    until: Date,
) -> Result<HashMap<ComponentId, Vec<(Fitment, bool)>>> {
    #[derive(FromRow)]
    struct WithDemand {
        #[sqlx(flatten)]
        fitment: Fitment,
        took_spare: bool,
    }
    let sql = "select f.*, coalesce(r.kind <> 'other', false) as took_spare
         from components c join fitments f on f.component_id = c.id left join removals r on r.id = f.removal_id
         where c.wear_limit is not null and on_date <= $1 and (is_lost or (off_date > $1 and off_date <= $2))";
    let mut ended = HashMap::<_, Vec<_>>::new();
    for WithDemand {
        fitment,
        took_spare,
    } in query::all(db, sql, (fitted_on, until)).await?
    {
        ended
            .entry(fitment.component_id)
            .or_default()
            .push((fitment, took_spare));
    }
    Ok(ended)
}

pub async fn add(db: &mut Connection, place: Place, readings: &[&Measurement]) -> Result<()> {
    copy(db, "measurements", readings, |row, it| {
        row.set("aircraft_id", &place.aircraft);
        row.set("component_id", &place.component);
        row.set("date", &it.date);
        row.set("value", &it.value);
        row.set("position", &it.position);
        row.set("serial", &it.serial);
    })
    .await
}

pub async fn void(db: &mut Connection, ids: &[MeasurementId]) -> Result<()> {
    query::run(
        db,
        "update measurements set voided = true where id = any($1)",
        (ids,),
    )
    .await
}

/// Voids each reading that repeats an earlier one, as some may after a merge.
pub async fn void_repeats(db: &mut Connection) -> Result<()> {
    let sql = "update measurements set voided = true where id in (
             select id from (select id, row_number() over (
                 partition by component_id, aircraft_id, date, position, serial, value order by id) as nth
             from measurements where not voided) as numbered where nth > 1)";
    query::run(db, sql, ()).await
}
