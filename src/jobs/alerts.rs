//! The jobs that check the alerts, and send the messages.

use graphile_worker::{IntoTaskHandlerResult, TaskHandler, WorkerContext, WorkerOptions};
use serde::{Deserialize, Serialize};

use super::history::recorded_if_odd;
use super::single_flight::{InFlight, Work, put_off};
use super::{mailer, today};
use crate::actions::{alerts, delivery};
use crate::store::messages::{DELIVER, Destination};
use crate::store::queue::{CHECK_ALERTS, JobRequest};

pub fn define(worker: WorkerOptions) -> WorkerOptions {
    worker.define_job::<CheckAlerts>().define_job::<Deliver>()
}

#[derive(Serialize, Deserialize)]
struct CheckAlerts {}

impl TaskHandler for CheckAlerts {
    const IDENTIFIER: &'static str = CHECK_ALERTS;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        match InFlight::take(Work::Alerts) {
            Some(_flight) => {
                recorded_if_odd(pool, CHECK_ALERTS, alerts::check(pool, today(&context))).await
            }
            None => put_off(pool, JobRequest::CHECK_ALERTS).await,
        }
    }
}

/// It only starts the sending, so that a slow receiver takes up none of the worker's places. A
/// message waits in its own table until it is sent, whatever becomes of this process.
#[derive(Serialize, Deserialize)]
struct Deliver {
    id: i32,
}

impl TaskHandler for Deliver {
    const IDENTIFIER: &'static str = DELIVER;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let (pool, to, mailer) = (
            context.pg_pool().clone(),
            Destination::of_number(self.id),
            mailer(&context).cloned(),
        );
        let Some(flight) = InFlight::take(Work::Delivery(to)) else {
            return put_off(&pool, to.job()).await;
        };
        tokio::spawn(async move {
            let _flight = flight;
            if let Err(error) = delivery::deliver(&pool, to, mailer.as_ref()).await {
                tracing::warn!("cannot send the waiting messages: {error:#}");
            }
        });
        Ok(())
    }
}
