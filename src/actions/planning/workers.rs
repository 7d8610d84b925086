//! Heavy work on every core, with no more loaded at once than the cores can work on.

use std::collections::VecDeque;

use tokio::task::{JoinHandle, spawn_blocking};

use crate::actions::{Error, Result};

/// Results come out in the order in which the work went in.
pub struct Workers<T>(VecDeque<JoinHandle<T>>);

impl<T: Send + 'static> Workers<T> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    /// Starts `work`. If that is more than the cores can take, waits for the earliest result.
    pub async fn add(&mut self, work: impl FnOnce() -> T + Send + 'static) -> Result<Option<T>> {
        self.0.push_back(spawn_blocking(work));
        if self.0.len() > std::thread::available_parallelism().map_or(1, usize::from) {
            self.next().await
        } else {
            Ok(None)
        }
    }

    pub async fn next(&mut self) -> Result<Option<T>> {
        let Some(earliest) = self.0.pop_front() else {
            return Ok(None);
        };
        let outcome = earliest.await;
        outcome
            .map(Some)
            .map_err(|panic| Error::Failed(panic.into()))
    }
}
