//! Airframe readings, from the usage file and from the totals that events state; and the
//! flying plan.

use std::collections::HashMap;

use sqlx::FromRow;

use super::columns::{from_row, totals};
use super::copy::copy;
use super::{Connection, Result};
use crate::domain::event::Reading;
use crate::domain::flying::{ImpliedRates, ReadingSource};
use crate::domain::flying_plan::PlannedMonth;
use crate::domain::quantity::{Hours, Totals};
use crate::domain::{AircraftId, Date, ReadingId};

from_row!(Reading, |row| { date, totals = totals(row, "seconds", "cycles")? });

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
    let query = sqlx::query_as(
        "select aircraft_id, count(*), max(noted_at) from flying_changes where aircraft_id = any($1) group by 1",
    );
    let rows: Vec<(_, _, _)> = query.bind(aircraft).fetch_all(db).await?;
    Ok(rows
        .into_iter()
        .map(|(id, count, latest)| (id, (count, latest)))
        .collect())
}

/// The date of the earliest record to have changed since `version`, where the notes still tell.
pub async fn changed_from(
    db: &mut Connection,
    aircraft: AircraftId,
    (count, latest): LogVersion,
) -> Result<Option<Date>> {
    // The count differs if notes were merged, or if an earlier one was committed late.
    sqlx::query_scalar(
        "select min(first_date) filter (where noted_at > $3) from flying_changes where aircraft_id = $1
         having count(*) filter (where noted_at <= $3) = $2 and bool_or(noted_at = $3)
             and bool_and(first_date is not null or noted_at <= $3)",
    )
    .bind(aircraft)
    .bind(count)
    .bind(latest)
    .fetch_optional(db)
    .await
    .map(Option::flatten)
}

/// Puts one new note in place of each aircraft's many, so that no earlier version can come back.
pub async fn merge_changes(db: &mut Connection) -> Result<()> {
    let merge = "with gone as (delete from flying_changes returning aircraft_id)
        insert into flying_changes (aircraft_id) select distinct aircraft_id from gone";
    sqlx::query(merge).execute(db).await.map(drop)
}

/// The readings of one aircraft that lie nearest to `date`, enough to judge a new one by.
pub async fn near(db: &mut Connection, aircraft: AircraftId, date: Date) -> Result<Vec<Reading>> {
    macro_rules! nearest_in {
        ($table:literal) => {
            concat!(
                "(select date, seconds, cycles from ", $table, " where aircraft_id = $1 and date < $2
                     and not voided and coalesce(seconds, cycles) is not null order by date desc limit 12)
                 union all (select date, seconds, cycles from ", $table, " where aircraft_id = $1 and date > $2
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
    sqlx::query_as(sql)
        .bind(aircraft)
        .bind(date)
        .fetch_all(db)
        .await
}

/// Each of an aircraft's records up to `as_of`: all, or those `from` a day on.
pub async fn records(
    db: &mut Connection,
    aircraft: AircraftId,
    from: Option<Date>,
    as_of: Date,
) -> Result<Vec<(ReadingSource, Reading)>> {
    // Arrays, because a busy aircraft has thousands of records, and rows are slow to send. Pairs,
    // because with a plain range of dates PostgreSQL may read every aircraft's records of those days.
    let query = sqlx::query_as(
        "select source, array_agg(date), array_agg(seconds), array_agg(cycles) from (
             select 0 as source, aircraft_id, date, seconds, cycles, voided from readings
             union all select 1, aircraft_id, date, seconds, cycles, voided from installations
             union all select 2, aircraft_id, date, seconds, cycles, voided from removals) as records
         where not voided and aircraft_id = $1
             and (aircraft_id, date) between ($1, coalesce($2, '-infinity'::date)) and ($1, $3)
         group by 1",
    );
    let rows: Vec<(i32, Vec<_>, Vec<Option<i64>>, Vec<_>)> = query
        .bind(aircraft)
        .bind(from)
        .bind(as_of)
        .fetch_all(db)
        .await?;
    let mut records = Vec::new();
    for (source, dates, seconds, cycles) in rows {
        let source = [
            ReadingSource::Usage,
            ReadingSource::Installation,
            ReadingSource::Removal,
        ][source as usize];
        let hours = seconds
            .into_iter()
            .map(|it| it.map(|seconds| Hours { seconds }));
        let totals = hours
            .zip(cycles)
            .map(|(hours, cycles)| Totals { hours, cycles });
        records.extend(
            dates
                .into_iter()
                .zip(totals)
                .map(|(date, totals)| (source, Reading { date, totals })),
        );
    }
    Ok(records)
}

/// The daily flying that times on wing stated up to `as_of` imply.
pub async fn implied_rates(
    db: &mut Connection,
    aircraft: &[AircraftId],
    as_of: Date,
) -> Result<HashMap<AircraftId, ImpliedRates>> {
    let rates = sqlx::query_as(
        "select aircraft_id,
             sum(seconds_on_wing)::float8 / 3600 / sum(days) filter (where seconds_on_wing is not null),
             sum(cycles_on_wing)::float8 / sum(days) filter (where cycles_on_wing is not null)
         from (
             select i.*, coalesce(i.on_wing_date, r.date) - i.date as days
             from installations i
             left join removals r on r.ends_installation_id = i.id and not r.voided
             where not i.voided and i.aircraft_id = any($1)
                 and coalesce(i.seconds_on_wing, i.cycles_on_wing) is not null
                 and coalesce(i.on_wing_date, r.date) <= $2) as stays
         where days > 0 group by aircraft_id",
    );
    let rates: Vec<(AircraftId, _, _)> = rates.bind(aircraft).bind(as_of).fetch_all(db).await?;
    Ok(rates
        .into_iter()
        .map(|(id, hours, cycles)| (id, [hours, cycles]))
        .collect())
}

/// The rows of the usage file, voided ones too.
pub async fn stored(db: &mut Connection, aircraft: &[AircraftId]) -> Result<Vec<StoredReading>> {
    sqlx::query_as(
        "select * from readings where aircraft_id = any($1) order by date, seconds, cycles",
    )
    .bind(aircraft)
    .fetch_all(db)
    .await
}

pub async fn insert(db: &mut Connection, readings: &[(AircraftId, Reading)]) -> Result<()> {
    let statement = "copy readings (aircraft_id, date, seconds, cycles) from stdin";
    copy(db, statement, readings, |row, (aircraft, reading)| {
        row.cell(aircraft).cell(reading.date).totals(reading.totals);
    })
    .await
}

pub async fn void(db: &mut Connection, id: ReadingId) -> Result<StoredReading> {
    let query = sqlx::query_as("update readings set voided = true where id = $1 returning *");
    query.bind(id).fetch_one(db).await
}

/// The flying plan from the month `from` on, by aircraft and month.
pub async fn planned(db: &mut Connection, from: Date) -> Result<Vec<(AircraftId, PlannedMonth)>> {
    let query = sqlx::query_as(
        "select aircraft_id, month, hours, cycles from flying_plan
         where month >= $1 and coalesce(hours, cycles) is not null order by 1, 2",
    );
    let rows: Vec<(_, _, _, _)> = query.bind(from).fetch_all(db).await?;
    let row = |(aircraft, month, hours, cycles)| {
        (
            aircraft,
            PlannedMonth {
                month,
                hours,
                cycles,
            },
        )
    };
    Ok(rows.into_iter().map(row).collect())
}

/// Sets one month of an aircraft's plan, and says whether that changed it.
pub async fn plan(
    db: &mut Connection,
    aircraft: AircraftId,
    planned: PlannedMonth,
) -> Result<bool> {
    let saved = sqlx::query(
        "insert into flying_plan as known (aircraft_id, month, hours, cycles) values ($1, $2, $3, $4)
         on conflict (aircraft_id, month) do update set (hours, cycles) = ($3, $4)
         where (known.hours, known.cycles) is distinct from ($3, $4)",
    )
    .bind(aircraft)
    .bind(planned.month)
    .bind(planned.hours)
    .bind(planned.cycles);
    Ok(saved.execute(db).await?.rows_affected() > 0)
}
