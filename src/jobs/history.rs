//! The record of each job's runs.

use chrono::Utc;
use graphile_worker::TaskHandler;

use crate::actions::Result;
use crate::domain::ComponentId;
use crate::store::{Pool, queue};

/// Runs a job, and keeps a record of how it went.
pub async fn recorded<T: TaskHandler>(
    pool: &Pool,
    component: Option<ComponentId>,
    job: impl Future<Output = Result<()>>,
) -> std::result::Result<(), String> {
    let started_at = Utc::now();
    let outcome = job.await.map_err(|error| format!("{error:#}"));
    let seconds = (Utc::now() - started_at).as_seconds_f64();
    match &outcome {
        Ok(()) => tracing::debug!(
            task = T::IDENTIFIER,
            component = component.map(|id| id.0),
            seconds,
            "job done"
        ),
        Err(error) => tracing::warn!(
            task = T::IDENTIFIER,
            component = component.map(|id| id.0),
            seconds,
            error,
            "job failed"
        ),
    }
    let record = async {
        let error = outcome.clone().err();
        queue::record_run(
            &mut *pool.acquire().await?,
            T::IDENTIFIER,
            component,
            started_at,
            error,
        )
        .await
    };
    record.await.map_err(|error| error.to_string())?;
    outcome
}
