//! The jobs. Each may run twice without harm.

use std::time::Duration;

use anyhow::Context;
use chrono::{Local, Utc};
use graphile_worker::{IntoTaskHandlerResult, TaskHandler, WorkerContext, WorkerOptions};
use serde::{Deserialize, Serialize};

use super::turns::{Work, in_turn};
use crate::actions::{self, Result, causes, planning};
use crate::domain::{AircraftId, ComponentId};
use crate::store::{self, Connection, Pool, queue};

const REFIT_LIMIT: Duration = Duration::from_secs(600);

pub fn define(worker: WorkerOptions) -> WorkerOptions {
    worker
        .define_job::<RefitComponent>()
        .define_job::<RefitAircraft>()
        .define_job::<RefitFleet>()
        .define_job::<ReviewFleet>()
        .define_job::<CategoriseCauses>()
}

#[derive(Serialize, Deserialize)]
pub struct RefitComponent {
    id: ComponentId,
}

impl TaskHandler for RefitComponent {
    const IDENTIFIER: &'static str = queue::REFIT_COMPONENT;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        let refit = async {
            let in_time =
                tokio::time::timeout(REFIT_LIMIT, planning::refit(pool, &[self.id])).await;
            match in_time.context("the refit ran past its time limit")? {
                // The import that created it has been undone.
                Err(actions::Error::NotFound) => return Ok(()),
                outcome => outcome?,
            }
            Ok(queue::review_fleet(&mut *pool.acquire().await?).await?)
        };
        in_turn::<Self>(pool, Work::Refit(self.id), refit).await
    }
}

/// Asks for a refit of each component type on an aircraft whose flying has changed.
#[derive(Serialize, Deserialize)]
pub struct RefitAircraft {
    id: AircraftId,
}

impl TaskHandler for RefitAircraft {
    const IDENTIFIER: &'static str = queue::REFIT_AIRCRAFT;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        let fan_out = async {
            let mut db = pool.acquire().await?;
            let places = store::fitments::places_on(&mut db, self.id).await?;
            if places.is_empty() {
                // An arriving aircraft has no units on record, and may carry any component type.
                return refit_each_component(&mut db).await;
            }
            let components: Vec<_> = places.into_iter().map(|(component, _)| component).collect();
            Ok(queue::refit_components(&mut db, &components, false).await?)
        };
        recorded::<Self>(pool, None, fan_out).await
    }
}

/// The nightly run. One job for each component type, so that a failure holds up no other.
#[derive(Serialize, Deserialize)]
pub struct RefitFleet {}

impl TaskHandler for RefitFleet {
    const IDENTIFIER: &'static str = queue::REFIT_FLEET;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        let fan_out = async {
            // Plans go on with the lessons that they have, even if no new ones can be learnt.
            let reviewed = planning::review(pool).await;
            let mut db = pool.acquire().await?;
            refit_each_component(&mut db).await?;
            queue::categorise_causes(&mut db).await?;
            store::accounts::forget_expired(&mut db).await?;
            reviewed
        };
        recorded::<Self>(pool, None, fan_out).await
    }
}

/// Learns the fleet's lessons again without waiting for the night, if its records have changed
/// much, as they do with an import.
#[derive(Serialize, Deserialize)]
pub struct ReviewFleet {}

impl TaskHandler for ReviewFleet {
    const IDENTIFIER: &'static str = queue::REVIEW_FLEET;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        let review = async {
            if planning::needs_review(pool).await? {
                planning::review(pool).await?;
                refit_each_component(&mut *pool.acquire().await?).await?;
            }
            Ok(())
        };
        in_turn::<Self>(pool, Work::FleetWide, review).await
    }
}

async fn refit_each_component(db: &mut Connection) -> Result<()> {
    let components = store::fleet::components(db).await?;
    let components: Vec<_> = components.iter().map(|it| it.id).collect();
    Ok(queue::refit_components(db, &components, false).await?)
}

#[derive(Serialize, Deserialize)]
pub struct CategoriseCauses {}

impl TaskHandler for CategoriseCauses {
    const IDENTIFIER: &'static str = queue::CATEGORISE_CAUSES;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        in_turn::<Self>(pool, Work::FleetWide, causes::categorise(pool)).await
    }
}

/// Asks for the refits that were missed while no worker ran.
pub async fn catch_up(pool: &Pool) -> Result<()> {
    let mut db = pool.acquire().await?;
    let plans = store::plans::latest_fits(&mut db).await?;
    let made_today = plans
        .iter()
        .filter(|it| !it.freshness.is_outdated)
        .filter(|it| it.freshness.read_at.with_timezone(&Local).date_naive() == actions::today());
    let made_today: Vec<_> = made_today.map(|it| it.component_id).collect();
    let components = store::fleet::components(&mut db).await?;
    let missed: Vec<_> = components
        .iter()
        .map(|it| it.id)
        .filter(|id| !made_today.contains(id))
        .collect();
    Ok(queue::refit_components(&mut db, &missed, false).await?)
}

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
        Ok(()) => tracing::debug!(task = T::IDENTIFIER, component, seconds, "job done"),
        Err(error) => tracing::warn!(
            task = T::IDENTIFIER,
            component,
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
