//! The queue's cron is fixed when a worker starts, so it only ticks, and the tick asks the schedule.

use graphile_worker::{Cron, IntoTaskHandlerResult, TaskHandler, WorkerContext, WorkerOptions};
use serde::{Deserialize, Serialize};

use crate::actions::operations;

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
        operations::tick(context.pg_pool())
            .await
            .map_err(|error| format!("{error:#}"))
    }
}
