//! Heavy work on every core, with no more loaded at once than the cores can work on.

use std::collections::VecDeque;

use anyhow::{Context, anyhow};
use rayon::ThreadPoolBuilder;
use tokio::sync::oneshot::{self, Receiver};

use super::Result;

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
        self.0.push_back(start(work)?);
        if self.0.len() > std::thread::available_parallelism().map_or(1, usize::from) {
            self.next().await
        } else {
            Ok(None)
        }
    }

    pub async fn next(&mut self) -> Result<Option<T>> {
        match self.0.pop_front() {
            Some(earliest) => finish(earliest).await.map(Some),
            None => Ok(None),
        }
    }
}

/// Runs heavy work that nobody is waiting for.
pub async fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    finish(start(work)?).await
}

/// Each piece of work has a pool of one thread, so that its parallel loops stay on that thread, and
/// so that one that hangs holds up no other.
fn start<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<Receiver<T>> {
    let (sender, receiver) = oneshot::channel();
    // Without a handler, a panic would end the process.
    let thread = ThreadPoolBuilder::new().num_threads(1).panic_handler(drop);
    thread
        .build()
        .context("cannot start a thread")?
        .spawn(move || {
            // Pages and entries come first. On Linux alone, this lowers one thread's priority.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(NICENESS);
            let _ = sender.send(work());
        });
    Ok(receiver)
}

async fn finish<T>(started: Receiver<T>) -> Result<T> {
    let crashed = |_| anyhow!("the computation crashed; the log says where");
    Ok(started.await.map_err(crashed)?)
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[tokio::test]
    async fn a_crash_is_an_error_and_parallel_loops_keep_to_one_thread() {
        let crashed = in_background(|| panic!("on purpose")).await;
        assert!(crashed.unwrap_err().to_string().contains("crashed"));
        let on_one_thread = || {
            let own = std::thread::current().id();
            (0..1000)
                .into_par_iter()
                .all(|_| std::thread::current().id() == own)
        };
        assert!(in_background(on_one_thread).await.unwrap());
    }
}
