//! How far an import has come, for another task to watch.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Counted in steps. Each row takes one to be parsed and the rest to be stored.
#[derive(Debug, Clone, Default)]
pub struct Progress {
    done: Arc<AtomicUsize>,
    total: Arc<AtomicUsize>,
}

impl Progress {
    const STEPS_TO_STORE: usize = 9;

    pub fn percent(&self) -> u8 {
        (100 * self.done.load(Relaxed) / self.total.load(Relaxed).max(1)).min(100) as u8
    }

    pub(super) fn expect(&self, rows: usize) {
        self.total.store(rows * (1 + Self::STEPS_TO_STORE), Relaxed);
    }

    pub(super) fn row_parsed(&self) {
        self.done.fetch_add(1, Relaxed);
    }

    pub(super) fn row_settled(&self) {
        self.done.fetch_add(Self::STEPS_TO_STORE, Relaxed);
    }
}
