//! The jobs that check and run uploaded imports.

use graphile_worker::WorkerOptions;

pub fn define(worker: WorkerOptions) -> WorkerOptions {
    worker
}
