//! The jobs that check, run and undo uploaded imports, and that examine the records' quality.

use graphile_worker::{IntoTaskHandlerResult, TaskHandler, WorkerContext, WorkerOptions};
use serde::{Deserialize, Serialize};

use super::history::recorded;
use super::single_flight::{Work, single_flight};
use super::today;
use crate::actions::import::upload;
use crate::actions::quality;
use crate::domain::ImportId;
use crate::store::imports::ADVANCE_IMPORT;
use crate::store::quality::EXAMINE_RECORDS;

pub fn define(worker: WorkerOptions) -> WorkerOptions {
    worker
        .define_job::<AdvanceImport>()
        .define_job::<ExamineRecords>()
}

#[derive(Serialize, Deserialize)]
struct AdvanceImport {
    id: ImportId,
}

impl TaskHandler for AdvanceImport {
    const IDENTIFIER: &'static str = ADVANCE_IMPORT;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        recorded(
            pool,
            Self::IDENTIFIER,
            None,
            upload::work(pool, self.id, today(&context)),
        )
        .await
    }
}

#[derive(Serialize, Deserialize)]
struct ExamineRecords {}

impl TaskHandler for ExamineRecords {
    const IDENTIFIER: &'static str = EXAMINE_RECORDS;

    async fn run(self, context: WorkerContext) -> impl IntoTaskHandlerResult {
        let pool = context.pg_pool();
        let examine = quality::examine(pool, today(&context));
        single_flight::<Self>(pool, Work::FleetWide, examine).await
    }
}
