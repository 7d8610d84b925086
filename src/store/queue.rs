//! Asking for jobs, in the transaction of the change that needs them, and the record of their runs.

use chrono::{DateTime, Utc};
use serde::Serialize;
use sqlx::types::Json;

use super::{Connection, Pool, Result, query, server};
use crate::domain::{AircraftId, ComponentId};

pub const REFIT_COMPONENT: &str = "refit_component";
pub const REFIT_AIRCRAFT: &str = "refit_aircraft";
pub const REFIT_FLEET: &str = "refit_fleet";
pub const REVIEW_FLEET: &str = "review_fleet";
pub const CATEGORISE_CAUSES: &str = "categorise_causes";
pub const READ_CAUSES: &str = "read_causes";
pub const CHECK_ALERTS: &str = "check_alerts";
/// These two need a folder of one machine, so they are not queued. Their runs are recorded all the same.
pub const BACK_UP: &str = "back_up";
pub const WATCH_FOLDER: &str = "watch_folder";

/// Each holds a lock while it is queued, and PostgreSQL has room for only some thousands.
const MOST_RELAYED: i64 = 500;

/// A job to be run. Those alike that are still waiting merge into one.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct JobRequest {
    pub task: &'static str,
    /// The id of what it works on, or zero.
    pub subject: i32,
    pub delay_seconds: f64,
    /// Lower numbers run first.
    pub priority: i16,
}

impl JobRequest {
    pub const CATEGORISE_CAUSES: Self = Self::new(CATEGORISE_CAUSES, 0).after(1.0);
    /// Has the sentence model read what is new.
    pub const READ_CAUSES: Self = Self::new(READ_CAUSES, 0).after(1.0).with_priority(15);
    /// Checks the fleet's priors, once a run of changes has had time to end.
    pub const REVIEW_FLEET: Self = Self::new(REVIEW_FLEET, 0).after(10.0).with_priority(8);
    /// Behind every refit, so that one import brings one mail.
    pub const CHECK_ALERTS: Self = Self::new(CHECK_ALERTS, 0).after(1.0).with_priority(20);

    pub const fn new(task: &'static str, subject: i32) -> Self {
        Self {
            task,
            subject,
            delay_seconds: 0.0,
            priority: 5,
        }
    }

    pub const fn refit(component: ComponentId, is_urgent: bool) -> Self {
        Self::new(REFIT_COMPONENT, component.0).with_priority(if is_urgent { 0 } else { 10 })
    }

    /// A refit of all that an aircraft carries.
    pub const fn refit_aircraft(aircraft: AircraftId) -> Self {
        Self::new(REFIT_AIRCRAFT, aircraft.0)
    }

    pub const fn after(self, delay_seconds: f64) -> Self {
        Self {
            delay_seconds,
            ..self
        }
    }

    pub const fn with_priority(self, priority: i16) -> Self {
        Self { priority, ..self }
    }
}

/// The requests are `$1`, as JSON.
macro_rules! ask_for_jobs {
    () => {
        "insert into job_requests (task, subject, delay_seconds, priority)
         select task, subject, delay_seconds, priority from jsonb_populate_recordset(null::job_requests, $1)"
    };
}
pub(super) use ask_for_jobs;

pub async fn ask(db: &mut Connection, requests: &[JobRequest]) -> Result<()> {
    if requests.is_empty() {
        return Ok(());
    }
    query::run(db, ask_for_jobs!(), (Json(requests),)).await
}

/// Asks for a refit of each component type, behind any that are urgent.
pub async fn refit_components(
    db: &mut Connection,
    components: impl Iterator<Item = ComponentId>,
) -> Result<()> {
    let requests = Vec::from_iter(components.map(|id| JobRequest::refit(id, false)));
    ask(db, &requests).await
}

/// Moves the most urgent requests to the workers' queue, and says whether more may be waiting.
pub async fn relay(pool: &Pool) -> Result<bool> {
    let any = sqlx::query("select from job_requests limit 1");
    if any.fetch_optional(pool).await?.is_none() {
        return Ok(false);
    }
    let mut transaction = pool.begin().await?;
    server::lock(&mut transaction, "onwing relay").await?;
    // The delay is part of the key, so that a patient request never holds back an urgent one.
    let sql = "with taken as (
             delete from job_requests where (priority, task, subject, delay_seconds) in (
                 select distinct priority, task, subject, delay_seconds from job_requests order by 1 limit $1)
             returning *)
         select count(*) from graphile_worker.add_jobs(array(
             select (task, json_build_object('id', subject), null,
                 min(asked_at) + make_interval(secs => delay_seconds), 5,
                 concat_ws(':', task, subject, delay_seconds, priority), priority, null)::graphile_worker.job_spec
             from taken group by priority, task, subject, delay_seconds order by min(asked_at), subject),
             job_key_preserve_run_at => true)";
    let relayed: i64 = query::value(&mut transaction, sql, (MOST_RELAYED,)).await?;
    transaction.commit().await?;
    Ok(relayed == MOST_RELAYED)
}

/// Marks these component types' records as changed, and holds them until the transaction ends. So it
/// does with all that they hold or sit inside, since those plans rest on each other. Returns each, with
/// whether its units sit inside others.
pub async fn lock_records(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, bool)>> {
    let sql = "with recursive family (member) as (
             select unnest($1::integer[])
             union select other from family, lateral (
                 select parent_component_id from placements where component_id = member
                 union select component_id from placements where parent_component_id = member) as linked (other))
         insert into record_versions as v select member, 1 from family order by 1
         on conflict (component_id) do update set version = v.version + 1
         returning component_id, exists (select from placements p where p.component_id = v.component_id)";
    query::all(db, sql, (components,)).await
}

/// Finished jobs leave the queue, so their history is kept here.
pub async fn record_run(
    db: &mut Connection,
    task: &str,
    component: Option<ComponentId>,
    started_at: DateTime<Utc>,
    error: Option<String>,
) -> Result<()> {
    let sql = "insert into job_runs (task, component_id, started_at, error)
         values ($1, (select id from components where id = $2), $3, $4)";
    query::run(db, sql, (task, component, started_at, error)).await
}
