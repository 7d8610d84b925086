//! The stored results of refits. A plan is JSON, of which this knows only the keys that it selects.

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::FromRow;
use sqlx::types::Json;

use super::columns::from_row;
use super::copy::copy;
use super::{Connection, Result};
use crate::domain::due::DueUnit;
use crate::domain::life::Population;
use crate::domain::policy::Policy;
use crate::domain::quantity::Clock;
use crate::domain::reliability::PastMonth;
use crate::domain::{ComponentId, Date};

/// Anything that can be read from a part of a plan.
pub trait FromPlan: DeserializeOwned + Send + Unpin + 'static {}
impl<T: DeserializeOwned + Send + Unpin + 'static> FromPlan for T {}

from_row!(Policy, |row| { date, age, clock });

/// Which records a plan was made from.
#[derive(Debug, Clone, Copy, FromRow)]
pub struct Stamp {
    pub records_version: i64,
    pub read_at: DateTime<Utc>,
}

/// How far a stored result can be relied on.
#[derive(Debug, Clone, FromRow)]
pub struct Freshness {
    pub as_of: Date,
    pub read_at: DateTime<Utc>,
    /// The records have changed since.
    pub is_outdated: bool,
    /// Why the latest refit failed, if it did.
    pub error: Option<String>,
}

#[derive(Debug, FromRow)]
pub struct StoredResult<T: FromPlan> {
    pub component_id: ComponentId,
    #[sqlx(json)]
    pub result: T,
    #[sqlx(flatten)]
    pub freshness: Freshness,
}

#[derive(Debug, FromRow)]
pub struct PastFit<T: FromPlan> {
    pub fitted_at: DateTime<Utc>,
    pub as_of: Date,
    #[sqlx(json, rename = "detail")]
    pub fit: T,
}

macro_rules! select_plans {
    ($result:literal, $rest:literal) => {
        sqlx::query_as(concat!(
            "select p.component_id, ",
            $result,
            " as result, read_at, as_of,
                 records_version < coalesce(v.version, 0) as is_outdated,
                 (select case when j.started_at > read_at then error end from job_runs j
                  where j.component_id = p.component_id order by id desc limit 1) as error
             from plans p left join record_versions v using (component_id) ",
            $rest
        ))
    };
}

pub async fn of_component<T: FromPlan>(
    db: &mut Connection,
    component: ComponentId,
) -> Result<Option<StoredResult<T>>> {
    select_plans!("detail", "where p.component_id = $1")
        .bind(component)
        .fetch_optional(db)
        .await
}

/// When each plan was made, and whether it is still good.
pub async fn stamps(db: &mut Connection) -> Result<Vec<StoredResult<()>>> {
    select_plans!("'null'::jsonb", "").fetch_all(db).await
}

pub async fn forecasts<T: FromPlan>(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, DateTime<Utc>, Json<T>)>> {
    let query = "select component_id, read_at, forecast from plans where component_id = any($1)";
    sqlx::query_as(query).bind(components).fetch_all(db).await
}

/// Of every plan; and how many component types have none yet.
pub async fn freshness(db: &mut Connection) -> Result<(Vec<Freshness>, i64)> {
    let missing = "select (select count(*) from components) - (select count(*) from plans)";
    let missing = sqlx::query_scalar(missing).fetch_one(&mut *db).await?;
    Ok((select_plans!("null", "").fetch_all(db).await?, missing))
}

/// The stock of those of these component types that have been counted.
pub async fn stock<T: FromPlan>(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, Json<T>)>> {
    sqlx::query_as(
        "select component_id, forecast -> 'stock' from plans
         where component_id = any($1) and forecast ->> 'stock' is not null",
    )
    .bind(components)
    .fetch_all(db)
    .await
}

/// The fits of each component type's latest plan.
pub async fn latest_fits<T: FromPlan>(db: &mut Connection) -> Result<Vec<StoredResult<T>>> {
    select_plans!("fits", "").fetch_all(db).await
}

/// A component type's latest `count` fits of one population on one clock, newest first.
pub async fn past_fits<T: FromPlan>(
    db: &mut Connection,
    component: ComponentId,
    population: Population,
    clock: Clock,
    count: i64,
) -> Result<Vec<PastFit<T>>> {
    sqlx::query_as(
        "select * from fits where component_id = $1 and population = $2 and clock = $3
         order by id desc limit $4",
    )
    .bind(component)
    .bind(population)
    .bind(clock)
    .bind(count)
    .fetch_all(db)
    .await
}

/// The stamp for a plan made from this snapshot.
pub async fn stamp(db: &mut Connection, component: ComponentId) -> Result<Stamp> {
    sqlx::query_as(
        "select now() as read_at,
             coalesce((select version from record_versions where component_id = $1), 0) as records_version",
    )
    .bind(component)
    .fetch_one(db)
    .await
}

/// Stores a plan, unless one made from newer records is there already.
pub async fn save(
    db: &mut Connection,
    component: ComponentId,
    stamp: Stamp,
    as_of: Date,
    plan: &(impl Serialize + Sync),
    units: &[DueUnit],
    past: &[PastMonth],
) -> Result<()> {
    let saved = sqlx::query(
        "insert into plans values ($1, $2, $3, $4, $5)
         on conflict (component_id) do update
         set (records_version, read_at, as_of, detail) = ($2, $3, $4, excluded.detail)
         where (plans.records_version, plans.read_at) <= ($2, $3)",
    )
    .bind(component)
    .bind(stamp.records_version)
    .bind(stamp.read_at)
    .bind(as_of)
    .bind(Json(plan));
    if saved.execute(&mut *db).await?.rows_affected() == 0 {
        return Ok(());
    }
    sqlx::query(
        "with cleared as (delete from due_units where component_id = $1)
         insert into fits (component_id, as_of, population, clock, detail)
         select $1, as_of, fit ->> 'population', fit ->> 'clock', fit
         from plans, jsonb_array_elements(detail -> 'fits') as fit where component_id = $1",
    )
    .bind(component)
    .execute(&mut *db)
    .await?;
    super::reliability::replace_months(db, component, past).await?;
    let statement =
        "copy due_units (component_id, aircraft_id, status, due_on, chance, detail) from stdin";
    copy(db, statement, units, |row, unit| {
        row.cell(component)
            .cell(unit.aircraft_id)
            .cell(unit.status)
            .maybe(&unit.due_on);
        row.cell(unit.chance_in_30_days)
            .cell(serde_json::to_string(unit).expect("a unit has only plain fields"));
    })
    .await
}

/// The removals that took a spare, by component type and month, up to `as_of`.
pub async fn demand_by_month(
    db: &mut Connection,
    as_of: Date,
) -> Result<Vec<(ComponentId, Date, i64)>> {
    sqlx::query_as(
        "select component_id, date_trunc('month', date::timestamp)::date, count(*) from removals
         where not voided and kind <> 'other' and date <= $1 group by 1, 2",
    )
    .bind(as_of)
    .fetch_all(db)
    .await
}

/// A component type's replacement policies up to `as_of`. The last is in force.
pub async fn policies(
    db: &mut Connection,
    component: ComponentId,
    as_of: Date,
) -> Result<Vec<Policy>> {
    sqlx::query_as(
        "select * from policies where component_id = $1 and date <= $2 order by date, id",
    )
    .bind(component)
    .bind(as_of)
    .fetch_all(db)
    .await
}

pub async fn insert_policy(
    db: &mut Connection,
    component: ComponentId,
    policy: &Policy,
) -> Result<()> {
    sqlx::query("insert into policies (component_id, date, age, clock) values ($1, $2, $3, $4)")
        .bind(component)
        .bind(policy.date)
        .bind(policy.age)
        .bind(policy.clock)
        .execute(db)
        .await
        .map(drop)
}
