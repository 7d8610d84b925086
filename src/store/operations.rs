//! The queue and its history as an operator sees them, and keeping old results in bounds.

use chrono::{DateTime, Utc};
use sqlx::{FromRow, Postgres, QueryBuilder};

use super::listing::{Listing, Window};
use super::{Connection, Result, query};
use crate::domain::ComponentId;

#[derive(Debug, FromRow)]
pub struct JobRun {
    pub task: String,
    pub component_id: Option<ComponentId>,
    pub component: Option<String>,
    pub started_at: DateTime<Utc>,
    pub seconds: f64,
    pub error: Option<String>,
}

#[derive(Debug, FromRow)]
pub struct QueueState {
    pub waiting: i64,
    pub running: i64,
    /// Those that have failed and will be tried again.
    pub retrying: i64,
    /// How long the oldest has been waiting.
    pub oldest_seconds: f64,
    pub failed_in_a_day: i64,
    pub outdated_plans: i64,
    /// When a worker last looked at the schedule, which it does each minute.
    pub last_tick: Option<DateTime<Utc>>,
}

pub async fn runs(
    db: &mut Connection,
    only_failed: bool,
    window: &Window,
) -> Result<Listing<JobRun>> {
    let select = |columns: &'static str| {
        let mut query = QueryBuilder::<Postgres>::new(columns);
        if only_failed {
            query.push(" where error is not null");
        }
        query
    };
    let mut count = select("select count(*) from job_runs");
    let total = count.build_query_scalar().fetch_one(&mut *db).await?;
    let query = select(
        "select j.*, c.name as component, extract(epoch from finished_at - started_at)::float8 as seconds
         from job_runs j left join components c on c.id = component_id",
    );
    let columns = [
        ("task", "task"),
        ("started", "j.id"),
        ("took", "finished_at - started_at"),
    ];
    let rows = window.fetch(db, query, &columns, "j.id desc").await?;
    Ok(Listing { rows, total })
}

pub async fn queue_state(db: &mut Connection) -> Result<QueueState> {
    let sql = "select count(*) filter (where locked_at is null and attempts = 0) as waiting,
             count(*) filter (where locked_at is not null) as running,
             count(*) filter (where locked_at is null and attempts between 1 and max_attempts - 1) as retrying,
             greatest(0, extract(epoch from now() - min(run_at) filter (where attempts = 0)))::float8 as oldest_seconds,
             (select count(*) from job_runs where error is not null and started_at > now() - interval '1 day') as failed_in_a_day,
             (select count(*) from record_versions v left join plans p using (component_id)
              where coalesce(records_version, -1) < version) as outdated_plans,
             (select (value #>> '{}')::timestamptz from settings where name = 'last tick') as last_tick
         from (
             select locked_at, attempts, max_attempts, run_at from graphile_worker.jobs
             union all select null, 0, 1, min(asked_at) + make_interval(secs => delay_seconds)
             from job_requests group by priority, task, subject, delay_seconds) as jobs";
    query::one(db, sql, ()).await
}

/// The jobs whose last run failed within a week, each with whether the one before failed too.
pub async fn failing(
    db: &mut Connection,
) -> Result<Vec<(String, Option<ComponentId>, Option<String>, bool)>> {
    let sql = "select task, component_id, c.name, failed[2] is true
         from (select distinct task, component_id from job_runs
               where error is not null and started_at > now() - interval '7 days') as job
         left join components c on c.id = component_id, lateral (select array(
             select error is not null from job_runs j
             where j.task = job.task and j.component_id is not distinct from job.component_id
             order by id desc limit 2)) as last_two (failed)
         where failed[1]";
    query::all(db, sql, ()).await
}

pub async fn last_run(db: &mut Connection, task: &str) -> Result<Option<JobRun>> {
    let sql = "select *, null as component, extract(epoch from finished_at - started_at)::float8 as seconds
         from job_runs where task = $1 and component_id is null order by id desc limit 1";
    query::optional(db, sql, (task,)).await
}

/// Keeps every fit of the last two days, then the last of each day for 90 days, then the last of
/// each month; 30 days of job runs; and no job that has used up its attempts.
pub async fn thin(db: &mut Connection) -> Result<()> {
    super::readings::merge_changes(db).await?;
    super::removal_log::merge_counts(db).await?;
    super::sent_forms::forget_old(db).await?;
    super::messages::forget_old(db).await?;
    super::alerts::forget_old(db).await?;
    let sql = "with old_runs as (delete from job_runs where started_at < now() - interval '30 days'),
             dead_jobs as (
                 select graphile_worker.complete_jobs(array_agg(id)) from graphile_worker.jobs
                 where attempts >= max_attempts and locked_at is null),
             ranked as (
                 select id, row_number() over (
                     partition by component_id, population, clock, date_trunc(
                         case when fitted_at > now() - interval '90 days' then 'day' else 'month' end,
                         fitted_at)
                     order by id desc) as place
                 from fits where fitted_at < now() - interval '2 days'),
             old_fits as (delete from fits where id in (select id from ranked where place > 1))
         select count(*) from dead_jobs";
    query::run(db, sql, ()).await
}
