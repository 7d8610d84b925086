//! The jobs. Each may run twice without harm.

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::Context;
use graphile_worker::{IntoTaskHandlerResult, TaskHandler, WorkerContext, WorkerOptions};
use serde::{Deserialize, Serialize};

use super::history::recorded;
use super::single_flight::{Work, single_flight};
use super::{cause_model, today};
use crate::actions::calendar::days_since;
use crate::actions::{Result, causes, planning};
use crate::domain::{AircraftId, ComponentId};
use crate::store::queue::{self, JobRequest};
use crate::store::{self, Connection, Pool};

const REFIT_LIMIT: Duration = Duration::from_secs(600);

pub fn define(worker: WorkerOptions) -> WorkerOptions {
    worker
        .define_job::<RefitComponent>()
        .define_job::<RefitAircraft>()
        .define_job::<RefitFleet>()
        .define_job::<ReviewFleet>()
        .define_job::<CategoriseCauses>()
        .define_job::<ReadCauses>()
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
            let components = [self.id];
            let refit = planning::refit(pool, &components, today(&context));
            let in_time = tokio::time::timeout(REFIT_LIMIT, refit).await;
            in_time.context("the forecast update ran past its time limit")??;
            Ok(queue::ask(
                &mut *pool.acquire().await?,
                &[JobRequest::REVIEW_FLEET, JobRequest::CHECK_ALERTS],
            )
            .await?)
        };
        single_flight::<Self>(pool, Work::Refit(self.id), refit).await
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
            let places = store::fitments::places_filled_on(&mut db, self.id).await?;
            if places.is_empty() {
                // An arriving aircraft has no units on record, and may carry any component type.
                return refit_each_component(&mut db).await;
            }
            let components =
                BTreeSet::from_iter(places.into_iter().map(|(component, _)| component));
            Ok(queue::refit_components(&mut db, components.into_iter()).await?)
        };
        recorded(pool, Self::IDENTIFIER, None, fan_out).await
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
            // Plans go on with the priors that they have, even if no new ones can be learnt.
            let reviewed = planning::review(pool, today(&context)).await;
            let mut db = pool.acquire().await?;
            refit_each_component(&mut db).await?;
            queue::ask(&mut db, &[JobRequest::CATEGORISE_CAUSES]).await?;
            store::accounts::forget_expired(&mut db).await?;
            reviewed
        };
        recorded(pool, Self::IDENTIFIER, None, fan_out).await
    }
}

/// Learns the fleet's priors again without waiting for the night, if its records have changed
/// much, as they do with an import.
#[derive(Serialize, Deserialize)]
pub struct ReviewFleet {}

impl TaskHandler for ReviewFleet {
    const IDENTIFIER: &'static str = queue::REVIEW_FLEET;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        let review = async {
            if planning::needs_review(pool).await? {
                planning::review(pool, today(&context)).await?;
                refit_each_component(&mut *pool.acquire().await?).await?;
            }
            Ok(())
        };
        single_flight::<Self>(pool, Work::FleetWide, review).await
    }
}

async fn refit_each_component(db: &mut Connection) -> Result<()> {
    let components = store::fleet::components(db).await?;
    Ok(queue::refit_components(db, components.into_iter().map(|it| it.id)).await?)
}

#[derive(Serialize, Deserialize)]
pub struct CategoriseCauses {}

impl TaskHandler for CategoriseCauses {
    const IDENTIFIER: &'static str = queue::CATEGORISE_CAUSES;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        let sort = async {
            causes::categorise(pool).await?;
            let read = cause_model(&context).and(Some(JobRequest::READ_CAUSES));
            Ok(queue::ask(&mut *pool.acquire().await?, read.as_slice()).await?)
        };
        single_flight::<Self>(pool, Work::FleetWide, sort).await
    }
}

#[derive(Serialize, Deserialize)]
pub struct ReadCauses {}

impl TaskHandler for ReadCauses {
    const IDENTIFIER: &'static str = queue::READ_CAUSES;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        match cause_model(&context) {
            Some(model) => single_flight::<Self>(pool, Work::Meanings, model.read(pool)).await,
            None => Ok(()),
        }
    }
}

/// Asks for the refits that were missed while no worker ran.
pub async fn catch_up(pool: &Pool) -> Result<()> {
    let mut db = pool.acquire().await?;
    let mut plans = store::plans::stamps(&mut db).await?;
    plans.retain(|it| !it.freshness.is_outdated && days_since(it.freshness.read_at) == 0);
    let mut made_today = BTreeSet::from_iter(plans.iter().map(|it| it.component_id));
    let unreported = store::reliability::without_history(&mut db).await?;
    for id in [store::plans::without_advice(&mut db).await?, unreported].concat() {
        made_today.remove(&id);
    }
    let components = store::fleet::components(&mut db).await?;
    let ids = components.into_iter().map(|it| it.id);
    let missed = ids.filter(|id| !made_today.contains(id));
    Ok(queue::refit_components(&mut db, missed).await?)
}
