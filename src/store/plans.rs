//! The stored results of refits. A plan is JSON, of which this knows only the keys that it selects.

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::FromRow;
use sqlx::types::Json;
use std::collections::{BTreeSet, HashMap};

use super::columns::from_row;
use super::reliability::HistoryRows;
use super::rows::{BoundRow, CopyRows, RowWriter, send};
use super::{Connection, Result, query};
use crate::domain::due::DueUnit;
use crate::domain::life::Population;
use crate::domain::policy::Policy;
use crate::domain::quantity::Clock;
use crate::domain::reliability::ComponentHistory;
use crate::domain::{AircraftId, ComponentId, Date};

/// Anything that can be read from a part of a plan.
pub trait FromPlan: DeserializeOwned + Send + Unpin + 'static {}
impl<T: DeserializeOwned + Send + Unpin + 'static> FromPlan for T {}

from_row!(Policy, |row| { date, age, clock });

/// Which records a plan was made from.
#[derive(Debug, Clone, Copy)]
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
        concat!(
            "select p.component_id, ",
            $result,
            " as result, read_at, as_of,
                 records_version < coalesce(v.version, 0) as is_outdated,
                 (select case when j.started_at > read_at then error end from job_runs j
                  where j.component_id = p.component_id order by id desc limit 1) as error
             from plans p left join record_versions v using (component_id) ",
            $rest
        )
    };
}

pub async fn of_component<T: FromPlan>(
    db: &mut Connection,
    component: ComponentId,
) -> Result<Option<StoredResult<T>>> {
    let sql = select_plans!("detail", "where p.component_id = $1");
    query::optional(db, sql, (component,)).await
}

/// When each plan was made, and whether it is still good.
pub async fn stamps(db: &mut Connection) -> Result<Vec<StoredResult<()>>> {
    query::all(db, select_plans!("'null'::jsonb", ""), ()).await
}

pub async fn forecasts<T: FromPlan>(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, DateTime<Utc>, Json<T>)>> {
    let sql = "select component_id, read_at, forecast from plans where component_id = any($1)";
    query::all(db, sql, (components,)).await
}

/// Of every plan; and how many component types have none yet.
pub async fn freshness(db: &mut Connection) -> Result<(Vec<Freshness>, i64)> {
    let missing = "select (select count(*) from components) - (select count(*) from plans)";
    let missing = query::value(db, missing, ()).await?;
    let plans = query::all(db, select_plans!("null", ""), ()).await?;
    Ok((plans, missing))
}

/// The stock of those of these component types that have been counted.
pub async fn stock<T: FromPlan>(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, Json<T>)>> {
    let sql = "select component_id, forecast -> 'stock' from plans
         where component_id = any($1) and forecast ->> 'stock' is not null";
    query::all(db, sql, (components,)).await
}

pub async fn vendor_lives<T: FromPlan>(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, Json<T>)>> {
    let sql = "select component_id, coalesce(detail -> 'vendor_lives', '[]') from plans where component_id = any($1)";
    query::all(db, sql, (components,)).await
}

/// Of those of these component types that have readings and a wear limit.
pub async fn wear<T: FromPlan>(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, Json<T>)>> {
    let sql = "select component_id, detail -> 'wear' from plans where component_id = any($1) and detail ? 'wear'";
    query::all(db, sql, (components,)).await
}

/// The fits of each component type's latest plan.
pub async fn latest_fits<T: FromPlan>(db: &mut Connection) -> Result<Vec<StoredResult<T>>> {
    query::all(db, select_plans!("fits", ""), ()).await
}

/// A component type's latest `count` fits of one population on one clock, newest first.
pub async fn past_fits<T: FromPlan>(
    db: &mut Connection,
    component: ComponentId,
    population: Population,
    clock: Clock,
    count: i64,
) -> Result<Vec<PastFit<T>>> {
    let sql = "select * from fits where component_id = $1 and population = $2 and clock = $3
         order by id desc limit $4";
    query::all(db, sql, (component, population, clock, count)).await
}

/// Those whose plans an earlier release made, before plans held advice.
pub async fn without_advice(db: &mut Connection) -> Result<Vec<ComponentId>> {
    query::values(
        db,
        "select component_id from plans where not forecast ? 'outlay'",
        (),
    )
    .await
}

/// Those of `components` whose plans have missed no more than so many changes.
pub async fn behind_by(
    db: &mut Connection,
    components: &[ComponentId],
    changes: i64,
) -> Result<Vec<ComponentId>> {
    let sql = "select component_id from plans left join record_versions using (component_id)
         where component_id = any($1) and coalesce(version, 0) <= records_version + $2";
    query::values(db, sql, (components, changes)).await
}

/// Of those that have ever been changed.
pub async fn records_versions(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<HashMap<ComponentId, i64>> {
    let sql = "select component_id, version from record_versions where component_id = any($1)";
    Ok(HashMap::from_iter(
        query::all(db, sql, (components,)).await?,
    ))
}

/// The whole forecast of each plan that was made from this edition of the records.
pub async fn forecasts_of_edition<T: FromPlan>(
    db: &mut Connection,
    edition: &str,
) -> Result<Vec<(ComponentId, Json<T>)>> {
    let sql =
        "select component_id, detail -> 'forecast' from plans where detail ->> 'edition' = $1";
    query::all(db, sql, (edition,)).await
}

/// A plan as it is stored. Making these takes a while, and needs no database.
pub struct PlanRows {
    pub component: ComponentId,
    stamp: Stamp,
    as_of: Date,
    detail: String,
    aircraft: BTreeSet<AircraftId>,
    units: CopyRows,
    past: HistoryRows,
}

impl PlanRows {
    pub fn new(
        component: ComponentId,
        stamp: Stamp,
        as_of: Date,
        plan: &impl Serialize,
        units: &[DueUnit],
        past: &ComponentHistory,
    ) -> Self {
        Self {
            component,
            stamp,
            as_of,
            detail: serde_json::to_string(plan).expect("a plan's maps have plain keys"),
            aircraft: units.iter().map(|it| it.aircraft_id).collect(),
            past: HistoryRows::new(component, past),
            units: CopyRows::of(units, |row, unit| {
                let detail = serde_json::to_string(unit).expect("a unit has only plain fields");
                row.set("component_id", &component);
                row.set("aircraft_id", &unit.aircraft_id);
                row.set("status", &unit.status);
                row.set("due_on", &unit.due_on);
                row.set("median_on", &unit.estimate().due_on);
                row.set("limit_on", &unit.limit_on);
                row.set("is_unchecked", &unit.is_unchecked());
                row.set("chance", &unit.chance_in_30_days);
                row.set("detail", &detail);
            }),
        }
    }
}

/// Keeps the plans' component types and aircraft from being deleted, and says which have all of theirs.
pub async fn hold_subjects(
    db: &mut Connection,
    plans: &[&PlanRows],
) -> Result<BTreeSet<ComponentId>> {
    let components = Vec::from_iter(plans.iter().map(|it| it.component));
    let aircraft = Vec::from_iter(BTreeSet::from_iter(
        plans.iter().flat_map(|it| it.aircraft.iter().copied()),
    ));
    let sql =
        "select array(select id from components where id = any($1) order by id for key share),
         array(select id from aircraft where id = any($2) order by id for key share)";
    let (components, aircraft): (Vec<ComponentId>, Vec<AircraftId>) =
        query::one(db, sql, (components, aircraft)).await?;
    let aircraft = BTreeSet::from_iter(aircraft);
    let whole = plans
        .iter()
        .filter(|it| components.contains(&it.component) && it.aircraft.is_subset(&aircraft));
    Ok(whole.map(|it| it.component).collect())
}

/// Stores each plan, unless one made from newer records is there already.
pub async fn save(db: &mut Connection, mut plans: Vec<&PlanRows>) -> Result<()> {
    fn column<'a, T>(plans: &[&'a PlanRows], of: impl Fn(&'a PlanRows) -> T) -> Vec<T> {
        plans.iter().map(|it| of(it)).collect()
    }
    // In one order, so that two refits never wait for each other.
    let sql = "insert into plans select component, version, read_at, as_of, detail::jsonb
         from unnest($1, $2, $3, $4, $5) as new (component, version, read_at, as_of, detail) order by component
         on conflict (component_id) do update
         set (records_version, read_at, as_of, detail) = (excluded.records_version, excluded.read_at, excluded.as_of, excluded.detail)
         where (plans.records_version, plans.read_at) <= (excluded.records_version, excluded.read_at)
         returning component_id";
    let values = (
        column(&plans, |it| it.component),
        column(&plans, |it| it.stamp.records_version),
        column(&plans, |it| it.stamp.read_at),
        column(&plans, |it| it.as_of),
        column(&plans, |it| it.detail.as_str()),
    );
    let saved: Vec<ComponentId> = query::values(db, sql, values).await?;
    plans.retain(|it| saved.contains(&it.component));
    let sql = "with cleared as (delete from due_units where component_id = any($1))
         insert into fits (component_id, as_of, population, clock, detail)
         select component_id, as_of, fit ->> 'population', fit ->> 'clock', fit
         from plans, jsonb_array_elements(fits) as fit where component_id = any($1)";
    query::run(db, sql, (saved,)).await?;
    super::reliability::replace_histories(db, &column(&plans, |it| &it.past)).await?;
    send(db, "due_units", column(&plans, |it| &it.units)).await
}

/// The removals that took a spare, by component type and month, up to `as_of`.
pub async fn demand_by_month(
    db: &mut Connection,
    as_of: Date,
) -> Result<Vec<(ComponentId, Date, i64)>> {
    let sql =
        "select component_id, date_trunc('month', date::timestamp)::date, count(*) from removals
         where not voided and kind <> 'other' and date <= $1 group by 1, 2";
    query::all(db, sql, (as_of,)).await
}

/// A component type's replacement policies up to `as_of`. The last is in force.
pub async fn policies(
    db: &mut Connection,
    component: ComponentId,
    as_of: Date,
) -> Result<Vec<Policy>> {
    let sql = "select * from policies where component_id = $1 and date <= $2 order by date, id";
    query::all(db, sql, (component, as_of)).await
}

/// The last that was adopted on this very day.
pub async fn policy_of_day(
    db: &mut Connection,
    component: ComponentId,
    date: Date,
) -> Result<Option<Policy>> {
    let sql =
        "select * from policies where (component_id, date) = ($1, $2) order by id desc limit 1";
    query::optional(db, sql, (component, date)).await
}

pub async fn insert_policy(
    db: &mut Connection,
    component: ComponentId,
    policy: &Policy,
) -> Result<()> {
    let mut row = BoundRow::new();
    row.set("component_id", &component);
    row.set("date", &policy.date);
    row.set("age", &policy.age);
    row.set("clock", &policy.clock);
    row.insert(db, "policies").await
}

/// The clock that the stored plan runs on.
pub async fn clock(db: &mut Connection, component: ComponentId) -> Result<Option<Clock>> {
    let sql = "select forecast ->> 'clock' from plans where component_id = $1";
    query::optional_value(db, sql, (component,)).await
}
