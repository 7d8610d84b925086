//! The record of each job's runs.

use chrono::{DateTime, Utc};

use crate::actions::Result;
use crate::domain::ComponentId;
use crate::store::queue::{self, JobRequest};
use crate::store::{Pool, operations};

pub type JobOutcome = std::result::Result<(), String>;

/// Runs a job, and keeps a record of how it went.
pub async fn recorded(
    pool: &Pool,
    task: &str,
    component: Option<ComponentId>,
    job: impl Future<Output = Result<()>>,
) -> JobOutcome {
    let started_at = Utc::now();
    record(pool, task, component, started_at, job.await).await
}

/// For a job that runs too often to list each time. Only its failures are kept, and the run that ends them.
pub async fn recorded_if_odd(
    pool: &Pool,
    task: &str,
    job: impl Future<Output = Result<()>>,
) -> JobOutcome {
    let (started_at, outcome) = (Utc::now(), job.await);
    let last = async { operations::last_run(&mut *pool.acquire().await?, task).await };
    if outcome.is_ok()
        && last
            .await
            .is_ok_and(|it| it.is_none_or(|it| it.error.is_none()))
    {
        return Ok(());
    }
    record(pool, task, None, started_at, outcome).await
}

async fn record(
    pool: &Pool,
    task: &str,
    component_id: Option<ComponentId>,
    started_at: DateTime<Utc>,
    outcome: Result<()>,
) -> JobOutcome {
    let outcome = outcome.map_err(|error| format!("{error:#}"));
    let (seconds, component) = (
        (Utc::now() - started_at).as_seconds_f64(),
        component_id.map(|id| id.0),
    );
    match &outcome {
        Ok(()) => tracing::debug!(task, component, seconds, "job done"),
        Err(error) => tracing::warn!(task, component, seconds, error, "job failed"),
    }
    // A failing check must not ask for itself without end.
    let is_news = (outcome.is_err() || task == queue::BACK_UP) && task != queue::CHECK_ALERTS;
    let record = async {
        let db = &mut *pool.acquire().await?;
        queue::record_run(db, task, component_id, started_at, outcome.clone().err()).await?;
        queue::ask(db, is_news.then_some(JobRequest::CHECK_ALERTS).as_slice()).await
    };
    record.await.map_err(|error| error.to_string())?;
    outcome
}
