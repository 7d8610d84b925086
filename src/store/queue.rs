//! Asking for jobs, in the transaction of the change that needs them, and the record of their runs.

use chrono::{DateTime, Utc};

use super::{Connection, Result};
use crate::domain::{AircraftId, ComponentId};

pub const REFIT_COMPONENT: &str = "refit_component";
pub const REFIT_AIRCRAFT: &str = "refit_aircraft";
pub const REFIT_FLEET: &str = "refit_fleet";
pub const REVIEW_FLEET: &str = "review_fleet";
pub const CATEGORISE_CAUSES: &str = "categorise_causes";

/// Asks for a refit of each component type. Requests that are still waiting merge into one.
pub async fn refit_components(
    db: &mut Connection,
    components: &[ComponentId],
    is_urgent: bool,
) -> Result<()> {
    let priority = if is_urgent { 0 } else { 10 };
    enqueue(db, REFIT_COMPONENT, components, 0.0, priority).await
}

/// Asks for a refit of all that each aircraft carries, after `delay_seconds`.
pub async fn refit_aircraft(
    db: &mut Connection,
    aircraft: &[AircraftId],
    delay_seconds: f64,
) -> Result<()> {
    enqueue(db, REFIT_AIRCRAFT, aircraft, delay_seconds, 5).await
}

/// Asks for the fleet's lessons to be checked, once a run of changes has had time to end.
pub async fn review_fleet(db: &mut Connection) -> Result<()> {
    enqueue(db, REVIEW_FLEET, &[0], 10.0, 8).await
}

pub async fn categorise_causes(db: &mut Connection) -> Result<()> {
    enqueue(db, CATEGORISE_CAUSES, &[0], 1.0, 5).await
}

pub async fn enqueue(
    db: &mut Connection,
    task: &str,
    ids: &[i32],
    delay_seconds: f64,
    priority: i32,
) -> Result<()> {
    if ids.is_empty() {
        return Ok(());
    }
    // The delay is part of the key, so that a patient request never holds back an urgent one.
    sqlx::query(
        "select graphile_worker.add_job($1, json_build_object('id', id),
             run_at => now() + make_interval(secs => $3), max_attempts => 5, priority => $4,
             job_key => concat_ws(':', $1, id, $3, $4), job_key_mode => 'preserve_run_at')
         from (select distinct unnest($2::integer[]) as id order by 1) as wanted",
    )
    .bind(task)
    .bind(ids)
    .bind(delay_seconds)
    .bind(priority)
    .execute(db)
    .await
    .map(drop)
}

/// Marks these component types' records as changed, and holds them until the transaction ends.
pub async fn lock_records(db: &mut Connection, components: &[ComponentId]) -> Result<()> {
    sqlx::query(
        "insert into record_versions select distinct unnest($1::integer[]), 1 order by 1
         on conflict (component_id) do update set version = record_versions.version + 1",
    )
    .bind(components)
    .execute(db)
    .await
    .map(drop)
}

/// Finished jobs leave the queue, so their history is kept here.
pub async fn record_run(
    db: &mut Connection,
    task: &str,
    component: Option<ComponentId>,
    started_at: DateTime<Utc>,
    error: Option<String>,
) -> Result<()> {
    sqlx::query(
        "insert into job_runs (task, component_id, started_at, error)
         values ($1, (select id from components where id = $2), $3, $4)",
    )
    .bind(task)
    .bind(component)
    .bind(started_at)
    .bind(error)
    .execute(db)
    .await
    .map(drop)
}
