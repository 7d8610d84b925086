//! The queue's cron is fixed when a worker starts, so it only ticks, and the tick asks the schedule.

use chrono::{Timelike, Utc};
use graphile_worker::{Cron, IntoTaskHandlerResult, TaskHandler, WorkerContext, WorkerOptions};
use serde::{Deserialize, Serialize};

use super::mailer;
use crate::actions::{Result, delivery, mail, operations};
use crate::store::Pool;
use crate::store::queue::{self, JobRequest};

const CHECK_EVERY_MINUTES: u32 = 5;

pub fn define(worker: WorkerOptions) -> WorkerOptions {
    let each_minute = Cron::every_minute::<Tick>().payload_value(serde_json::json!({}));
    worker
        .define_job::<Tick>()
        .with_cron(each_minute.max_attempts(1).job_key(Tick::IDENTIFIER))
}

#[derive(Serialize, Deserialize)]
struct Tick {}

impl TaskHandler for Tick {
    const IDENTIFIER: &'static str = "tick";

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let is_time_to_check = Utc::now().minute().is_multiple_of(CHECK_EVERY_MINUTES);
        // Ahead of any refits, or a busy hangar would put it off for ever.
        let check = is_time_to_check.then_some(JobRequest::CHECK_ALERTS.with_priority(-1));
        tick(context.pg_pool(), mailer(&context).is_some(), check)
            .await
            .map_err(|error| format!("{error:#}"))
    }
}

pub async fn tick(pool: &Pool, has_mailer: bool, check: Option<JobRequest>) -> Result<()> {
    if has_mailer {
        mail::note_mailer(pool).await?;
    }
    operations::tick(pool).await?;
    delivery::catch_up(pool).await?;
    Ok(queue::ask(&mut *pool.acquire().await?, check.as_slice()).await?)
}
