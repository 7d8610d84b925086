//! The record of each job's runs.

use chrono::Utc;
use graphile_worker::TaskHandler;

use crate::actions::Result;
use crate::domain::ComponentId;
use crate::store::{Pool, queue};

/// Runs a job, and keeps a record of how it went.
pub async fn recorded<T: TaskHandler>(
    pool: &Pool,
    component_id: Option<ComponentId>,
    job: impl Future<Output = Result<()>>,
) -> std::result::Result<(), String> {
    let started_at = Utc::now();
    let outcome = job.await.map_err(|error| format!("{error:#}"));
    let seconds = (Utc::now() - started_at).as_seconds_f64();
    let (task, component) = (T::IDENTIFIER, component_id.map(|id| id.0));
    match &outcome {
        Ok(()) => tracing::debug!(task, component, seconds, "job done"),
        Err(error) => tracing::warn!(task, component, seconds, error, "job failed"),
    }
    let record = async {
        let db = &mut *pool.acquire().await?;
        queue::record_run(db, task, component_id, started_at, outcome.clone().err()).await
    };
    record.await.map_err(|error| error.to_string())?;
    outcome
}
