//! Airframe readings, from the usage file and from the totals that events state; and the
//! flying plan.

use std::collections::HashMap;
use std::iter::zip;

use sqlx::postgres::PgRow;
use sqlx::{FromRow, Row};

use super::columns::{from_row, totals};
use super::rows::{RowWriter, copy};
use super::{Connection, Result, query};
use crate::domain::flying::{ImpliedRates, MeterChanges, ReadingSource, stated};
use crate::domain::flying_plan::PlannedMonth;
use crate::domain::quantity::{Hours, Totals};
use crate::domain::reading::Reading;
use crate::domain::{AircraftId, Date, ReadingId};

from_row!(Reading, |row| { date, meter_changed, totals = totals(row, "seconds", "cycles")? });
from_row!(PlannedMonth, |row| { month, hours, cycles });

/// As arrays, because a busy aircraft has thousands of records, and rows are slow to send.
macro_rules! select_records {
    ($condition:literal) => {
        concat!(
            "select aircraft_id, source, array_agg(date), array_agg(seconds), array_agg(cycles) from (
                 select case when meter_changed then 3 else 0 end as source, aircraft_id, date, seconds, cycles, voided from readings
                 union all select 1, aircraft_id, date, seconds, cycles, voided from installations
                 union all select 2, aircraft_id, date, seconds, cycles, voided from removals
                 union all select 4, aircraft_id, date, seconds, cycles, voided from flights) as records
             where not voided and ", $condition, " group by 1, 2"
        )
    };
}

#[derive(Debug, FromRow)]
pub struct StoredReading {
    pub id: ReadingId,
    pub aircraft_id: AircraftId,
    #[sqlx(flatten)]
    pub reading: Reading,
    pub voided: bool,
}

/// Differs whenever an aircraft's log does: how many changes are noted, and the latest's time.
pub type LogVersion = (i64, chrono::DateTime<chrono::Utc>);

/// An aircraft with no record has no version.
pub async fn versions(
    db: &mut Connection,
    aircraft: &[AircraftId],
) -> Result<Vec<(AircraftId, LogVersion)>> {
    let sql = "select aircraft_id, count(*), max(noted_at) from flying_changes where aircraft_id = any($1) group by 1";
    let rows: Vec<(_, _, _)> = query::all(db, sql, (aircraft,)).await?;
    let version = |(id, count, latest)| (id, (count, latest));
    Ok(rows.into_iter().map(version).collect())
}

/// The date of the earliest record to have changed since `version`, where the notes still tell.
pub async fn changed_from(
    db: &mut Connection,
    aircraft: AircraftId,
    (count, latest): LogVersion,
) -> Result<Option<Date>> {
    // The count differs if notes were merged, or if an earlier one was committed late.
    let sql = "select min(first_date) filter (where noted_at > $3) from flying_changes where aircraft_id = $1
         having count(*) filter (where noted_at <= $3) = $2 and bool_or(noted_at = $3)
             and bool_and(first_date is not null or noted_at <= $3)";
    let date = query::optional_value(db, sql, (aircraft, count, latest)).await?;
    Ok(date.flatten())
}

/// Puts one new note in place of each aircraft's many, so that no earlier version can come back.
pub async fn merge_changes(db: &mut Connection) -> Result<()> {
    let merge = "with gone as (delete from flying_changes returning aircraft_id)
        insert into flying_changes (aircraft_id) select distinct aircraft_id from gone";
    query::run(db, merge, ()).await
}

/// The readings of one aircraft that lie nearest to `date`, enough to judge a new one by. None
/// is marked as a changed meter.
pub async fn near(db: &mut Connection, aircraft: AircraftId, date: Date) -> Result<Vec<Reading>> {
    macro_rules! nearest_in {
        ($table:literal) => {
            concat!(
                "(select date, seconds, cycles, false as meter_changed from ", $table, " where aircraft_id = $1 and date < $2
                     and not voided and coalesce(seconds, cycles) is not null order by date desc limit 12)
                 union all (select date, seconds, cycles, false from ", $table, " where aircraft_id = $1 and date > $2
                     and not voided and coalesce(seconds, cycles) is not null order by date limit 12)"
            )
        };
    }
    let sql = concat!(
        nearest_in!("readings"),
        " union all ",
        nearest_in!("removals"),
        " union all ",
        nearest_in!("installations")
    );
    query::all(db, sql, (aircraft, date)).await
}

/// Each of an aircraft's records up to `as_of`: all, or those `from` a day on.
pub async fn records(
    db: &mut Connection,
    aircraft: AircraftId,
    from: Option<Date>,
    as_of: Date,
) -> Result<Vec<(ReadingSource, Reading)>> {
    // Pairs, because with a plain range of dates PostgreSQL may read every aircraft's records of those days.
    let sql = select_records!(
        "aircraft_id = $1 and (aircraft_id, date) between ($1, coalesce($2, '-infinity'::date)) and ($1, $3)"
    );
    let mut each = by_aircraft(query::all(db, sql, (aircraft, from, as_of)).await?);
    Ok(each.remove(&aircraft).unwrap_or_default())
}

/// The same from the start, for every aircraft. One pass over the log is quicker than a search for each.
pub async fn all_records(
    db: &mut Connection,
    as_of: Date,
) -> Result<HashMap<AircraftId, Vec<(ReadingSource, Reading)>>> {
    Ok(by_aircraft(
        query::all(db, select_records!("date <= $1"), (as_of,)).await?,
    ))
}

/// An aircraft and a source, with the date, the hours and the cycles of each record.
type RecordArrays = (
    AircraftId,
    i32,
    Vec<Date>,
    Vec<Option<Hours>>,
    Vec<Option<i32>>,
);

fn by_aircraft(mut rows: Vec<RecordArrays>) -> HashMap<AircraftId, Vec<(ReadingSource, Reading)>> {
    rows.sort_by_key(|it| it.1);
    let mut each = HashMap::<_, Vec<_>>::new();
    for (aircraft, source, dates, hours, cycles) in rows {
        let (source, meter_changed) = [
            (ReadingSource::Usage, false),
            (ReadingSource::Installation, false),
            (ReadingSource::Removal, false),
            (ReadingSource::Usage, true),
            (ReadingSource::Flight, false),
        ][source as usize];
        let totals = zip(hours, cycles).map(|(hours, cycles)| Totals { hours, cycles });
        let readings = zip(dates, totals).map(|(date, totals)| Reading {
            date,
            totals,
            meter_changed,
        });
        each.entry(aircraft)
            .or_default()
            .extend(readings.map(|it| (source, it)));
    }
    each
}

/// The totals of every day, wherever they were stated.
pub async fn all_of(db: &mut Connection, aircraft: AircraftId) -> Result<Vec<Reading>> {
    let records = records(db, aircraft, None, Date::MAX).await?;
    Ok(stated(&records).collect())
}

/// What an aircraft's records said before each correction or voiding.
pub async fn former(db: &mut Connection, aircraft: AircraftId) -> Result<Vec<Reading>> {
    let sql = "select old.date, old.seconds, old.cycles, coalesce(old.meter_changed, false) as meter_changed
         from revisions v, jsonb_to_record(old_row) as old (date date, seconds bigint, cycles integer, meter_changed boolean)
         where table_name in ('readings', 'installations', 'removals') and new_row is not null
             and old_row ->> 'aircraft_id' = $1::text
             and not exists (select from imports where undone_by = v.change_id)";
    query::all(db, sql, (aircraft,)).await
}

/// Of those of these aircraft that have any.
pub async fn meter_changes(
    db: &mut Connection,
    only: Option<&[AircraftId]>,
) -> Result<HashMap<AircraftId, MeterChanges>> {
    let sql = "select * from readings where meter_changed and not voided and coalesce(aircraft_id = any($1), true) order by aircraft_id";
    let all: Vec<StoredReading> = query::all(db, sql, (only,)).await?;
    let changes = |own: &[StoredReading]| {
        (
            own[0].aircraft_id,
            MeterChanges::among(own.iter().map(|it| it.reading)),
        )
    };
    Ok(all
        .chunk_by(|a, b| a.aircraft_id == b.aircraft_id)
        .map(changes)
        .collect())
}

/// The daily flying that times on wing stated up to `as_of` imply.
pub async fn implied_rates(
    db: &mut Connection,
    aircraft: &[AircraftId],
    as_of: Date,
) -> Result<HashMap<AircraftId, ImpliedRates>> {
    let sql = "select aircraft_id,
             sum(seconds_on_wing)::float8 / 3600 / sum(days) filter (where seconds_on_wing is not null),
             sum(cycles_on_wing)::float8 / sum(days) filter (where cycles_on_wing is not null)
         from (
             select i.*, coalesce(i.on_wing_date, r.date) - i.date as days
             from installations i
             left join removals r on r.ends_installation_id = i.id and not r.voided
             where not i.voided and i.aircraft_id = any($1)
                 and coalesce(i.seconds_on_wing, i.cycles_on_wing) is not null
                 and coalesce(i.on_wing_date, r.date) <= $2) as on_wing
         where days > 0 group by aircraft_id";
    let rates: Vec<(AircraftId, _, _)> = query::all(db, sql, (aircraft, as_of)).await?;
    let by_aircraft = |(id, hours, cycles)| (id, [hours, cycles]);
    Ok(rates.into_iter().map(by_aircraft).collect())
}

/// The rows of the usage file, voided ones too.
pub async fn stored(db: &mut Connection, aircraft: &[AircraftId]) -> Result<Vec<StoredReading>> {
    let sql = "select * from readings where aircraft_id = any($1) order by date, meter_changed, seconds, cycles";
    query::all(db, sql, (aircraft,)).await
}

pub async fn insert(db: &mut Connection, readings: &[(AircraftId, Reading)]) -> Result<()> {
    copy(db, "readings", readings, |row, (aircraft, reading)| {
        row.set("aircraft_id", aircraft);
        row.set("date", &reading.date);
        row.set_totals("seconds", "cycles", reading.totals);
        row.set("meter_changed", &reading.meter_changed);
    })
    .await
}

/// None unless it was standing.
pub async fn void(db: &mut Connection, id: ReadingId) -> Result<Option<StoredReading>> {
    let sql = "update readings set voided = true where id = $1 and not voided returning *";
    query::optional(db, sql, (id,)).await
}

/// The flying plan from the month `from` on, by aircraft and month.
pub async fn planned(db: &mut Connection, from: Date) -> Result<Vec<(AircraftId, PlannedMonth)>> {
    let sql = "select aircraft_id, month, hours, cycles from flying_plan
         where month >= $1 and coalesce(hours, cycles) is not null order by 1, 2";
    let read = |row: PgRow| Ok((row.try_get("aircraft_id")?, PlannedMonth::from_row(&row)?));
    let query = sqlx::query(sql).bind(from).try_map(read);
    query.fetch_all(db).await
}

/// Sets one month of an aircraft's plan, and says whether that changed it.
pub async fn plan(
    db: &mut Connection,
    aircraft: AircraftId,
    planned: PlannedMonth,
) -> Result<bool> {
    let sql = "insert into flying_plan as known (aircraft_id, month, hours, cycles) values ($1, $2, $3, $4)
         on conflict (aircraft_id, month) do update set (hours, cycles) = ($3, $4)
         where (known.hours, known.cycles) is distinct from ($3, $4)";
    let values = (aircraft, planned.month, planned.hours, planned.cycles);
    Ok(query::count_changed(db, sql, values).await? > 0)
}
