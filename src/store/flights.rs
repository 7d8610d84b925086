//! Flight logs.

use sqlx::{FromRow, QueryBuilder};

use super::columns::{from_row, totals};
use super::listing::{Listing, Window};
use super::rows::{RowWriter, copy};
use super::{Connection, Result, query};
use crate::domain::flight::{Flight, FlightRow};
use crate::domain::{AircraftId, Date, FlightId};

from_row!(Flight, |row| {
    date, number = sqlx::Row::try_get(row, "flight")?, flown = totals(row, "seconds", "cycles")?,
});
from_row!(FlightRow, |row| { aircraft, flight = FromRow::from_row(row)? });

#[derive(Debug, FromRow)]
pub struct StoredFlight {
    pub id: FlightId,
    #[sqlx(flatten)]
    pub flight: Flight,
    pub voided: bool,
}

/// One aircraft's on these days and between them, voided ones too, by date and then as entered.
pub async fn between(
    db: &mut Connection,
    aircraft: AircraftId,
    from: Date,
    to: Date,
) -> Result<Vec<StoredFlight>> {
    let sql =
        "select * from flights where aircraft_id = $1 and date between $2 and $3 order by date, id";
    query::all(db, sql, (aircraft, from, to)).await
}

/// The latest first, up to the day `until` if there is one.
pub async fn list(
    db: &mut Connection,
    aircraft: AircraftId,
    until: Option<Date>,
    window: &Window,
) -> Result<Listing<StoredFlight>> {
    let until = until.unwrap_or(Date::MAX);
    let sql = "select count(*) from flights where aircraft_id = $1 and date <= $2";
    let total = query::value(db, sql, (aircraft, until)).await?;
    let mut query = QueryBuilder::new("select * from flights where aircraft_id = ");
    query
        .push_bind(aircraft)
        .push(" and date <= ")
        .push_bind(until);
    let rows = window
        .fetch(db, query, &[("date", "date")], "date desc, id desc")
        .await?;
    Ok(Listing { rows, total })
}

pub async fn rows(db: &mut Connection) -> Result<Vec<FlightRow>> {
    let sql = "select a.registration as aircraft, f.* from flights f join aircraft a on a.id = aircraft_id
         where not voided order by a.registration collate \"C\", date, f.id";
    query::all(db, sql, ()).await
}

/// The aircraft that have any.
pub async fn logged_aircraft(db: &mut Connection) -> Result<Vec<AircraftId>> {
    let sql = "select id from aircraft a where exists (select from flights where aircraft_id = a.id and not voided)";
    query::values(db, sql, ()).await
}

pub async fn insert(db: &mut Connection, aircraft: AircraftId, flights: &[&Flight]) -> Result<()> {
    copy(db, "flights", flights, |row, flight| {
        row.set("aircraft_id", &aircraft);
        row.set("date", &flight.date);
        row.set("flight", &flight.number);
        row.set_totals("seconds", "cycles", flight.flown);
    })
    .await
}

/// Returns those that were standing.
pub async fn void(
    db: &mut Connection,
    aircraft: AircraftId,
    ids: &[FlightId],
) -> Result<Vec<Flight>> {
    let sql = "update flights set voided = true where aircraft_id = $1 and id = any($2) and not voided returning *";
    query::all(db, sql, (aircraft, ids)).await
}

/// Voids those of an aircraft's flights that `heir` has too, and says how many.
pub async fn void_twins(db: &mut Connection, id: AircraftId, heir: AircraftId) -> Result<u64> {
    let sql = "with numbered as (
             select *, row_number() over (partition by aircraft_id, date, seconds, cycles order by id) as nth
             from flights where aircraft_id in ($1, $2) and not voided),
         twins as (
             select own.id, other.change_id as source from numbered own join numbered other using (date, nth)
             where (own.aircraft_id, other.aircraft_id) = ($1, $2)
                 and (own.seconds, own.cycles) is not distinct from (other.seconds, other.cycles)),
         noted as (insert into merge_sources (source) select distinct source from twins on conflict do nothing)
         update flights set voided = true where id in (select id from twins)";
    query::count_changed(db, sql, (id, heir)).await
}
