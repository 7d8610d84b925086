//! The stored results of refits.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use chrono::{DateTime, Utc};
use sqlx::FromRow;
use sqlx::types::Json;
use tokio::sync::Mutex;

use super::columns::from_row;
use super::copy::copy;
use super::{Connection, Result};
use crate::domain::fit::Fit;
use crate::domain::plan::{Forecast, Plan, StockOutlook};
use crate::domain::policy::Policy;
use crate::domain::{ComponentId, Date};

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
pub struct StoredResult<T: serde::de::DeserializeOwned> {
    pub component_id: ComponentId,
    #[sqlx(json)]
    pub result: T,
    #[sqlx(flatten)]
    pub freshness: Freshness,
}

#[derive(Debug, FromRow)]
pub struct PastFit {
    pub fitted_at: DateTime<Utc>,
    pub as_of: Date,
    #[sqlx(json, rename = "detail")]
    pub fit: Fit,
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

pub async fn of_component(
    db: &mut Connection,
    component: ComponentId,
) -> Result<Option<StoredResult<Plan>>> {
    select_plans!("detail", "where p.component_id = $1")
        .bind(component)
        .fetch_optional(db)
        .await
}

/// Every plan's forecast. A thousand are slow to unpack, so each is kept until its plan is replaced.
pub async fn forecasts(
    db: &mut Connection,
) -> Result<HashMap<ComponentId, (Arc<Forecast>, Freshness)>> {
    type Unpacked = HashMap<ComponentId, (DateTime<Utc>, Arc<Forecast>)>;
    static KEPT: LazyLock<Mutex<Unpacked>> = LazyLock::new(Mutex::default);
    let plans: Vec<StoredResult<()>> = select_plans!("'null'::jsonb", "")
        .fetch_all(&mut *db)
        .await?;
    let mut kept = KEPT.lock().await;
    let is_kept = |it: &&StoredResult<()>| {
        kept.get(&it.component_id)
            .is_some_and(|kept| kept.0 == it.freshness.read_at)
    };
    let missing = Vec::from_iter(
        plans
            .iter()
            .filter(|it| !is_kept(it))
            .map(|it| it.component_id),
    );
    let query = sqlx::query_as(
        "select component_id, read_at, forecast from plans where component_id = any($1)",
    );
    let read: Vec<(_, _, Json<Forecast>)> = query.bind(missing).fetch_all(db).await?;
    kept.extend(
        read.into_iter()
            .map(|(id, read_at, it)| (id, (read_at, Arc::new(it.0)))),
    );
    let forecast = |it: StoredResult<()>| {
        Some((
            it.component_id,
            (Arc::clone(&kept.get(&it.component_id)?.1), it.freshness),
        ))
    };
    Ok(plans.into_iter().filter_map(forecast).collect())
}

/// Of every plan; and how many component types have none yet.
pub async fn freshness(db: &mut Connection) -> Result<(Vec<Freshness>, i64)> {
    let missing = "select (select count(*) from components) - (select count(*) from plans)";
    let missing = sqlx::query_scalar(missing).fetch_one(&mut *db).await?;
    Ok((select_plans!("null", "").fetch_all(db).await?, missing))
}

/// The stock of those of these component types that have been counted.
pub async fn stock(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, Json<StockOutlook>)>> {
    sqlx::query_as(
        "select component_id, forecast -> 'stock' from plans
         where component_id = any($1) and forecast ->> 'stock' is not null",
    )
    .bind(components)
    .fetch_all(db)
    .await
}

/// The fits of each component type's latest plan.
pub async fn latest_fits(db: &mut Connection) -> Result<Vec<StoredResult<Vec<Fit>>>> {
    select_plans!("fits", "").fetch_all(db).await
}

/// A component type's latest `count` fits to the same question as `like`, newest first.
pub async fn past_fits(
    db: &mut Connection,
    component: ComponentId,
    like: &Fit,
    count: i64,
) -> Result<Vec<PastFit>> {
    sqlx::query_as(
        "select * from fits where component_id = $1 and population = $2 and clock = $3
         order by id desc limit $4",
    )
    .bind(component)
    .bind(like.population)
    .bind(like.clock)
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
    plan: &Plan,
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
    .bind(plan.forecast.as_of)
    .bind(Json(plan));
    if saved.execute(&mut *db).await?.rows_affected() == 0 {
        return Ok(());
    }
    sqlx::query(
        "with cleared as (delete from due_units where component_id = $1)
         insert into fits (component_id, as_of, population, clock, detail)
         select $1, $2, fit ->> 'population', fit ->> 'clock', fit from jsonb_array_elements($3) as fit",
    )
    .bind(component)
    .bind(plan.forecast.as_of)
    .bind(Json(&plan.fits))
    .execute(&mut *db)
    .await?;
    super::reliability::replace_months(db, component, &plan.past).await?;
    let statement =
        "copy due_units (component_id, aircraft_id, status, due_on, chance, detail) from stdin";
    copy(db, statement, &plan.units, |row, unit| {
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
