//! Heavy work on every core, with no more loaded at once than the cores can work on.

use std::collections::VecDeque;

use anyhow::anyhow;
use tokio::sync::oneshot::{self, Receiver};

use crate::actions::Result;

#[cfg(target_os = "linux")]
const NICENESS: i32 = 10;

/// Results come out in the order in which the work went in.
pub struct Workers<T>(VecDeque<Receiver<T>>);

impl<T: Send + 'static> Workers<T> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    /// Starts `work`. If that is more than the cores can take, waits for the earliest result.
    pub async fn add(&mut self, work: impl FnOnce() -> T + Send + 'static) -> Result<Option<T>> {
        let (sender, receiver) = oneshot::channel();
        std::thread::spawn(move || {
            // Pages and entries come first. On Linux alone, this lowers one thread's priority.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(NICENESS);
            let _ = sender.send(work());
        });
        self.0.push_back(receiver);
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
        let outcome = earliest
            .await
            .map_err(|_| anyhow!("the computation crashed; the log says where"))?;
        Ok(Some(outcome))
    }
}
