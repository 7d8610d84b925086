//! Heavy work, on threads that give way to pages and entries.

use std::sync::Arc;

use anyhow::{Context, anyhow};
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::oneshot::{self, Receiver};

use super::Result;

#[cfg(target_os = "linux")]
const NICENESS: i32 = 10;

/// Threads for one task alone, so that work that hangs holds up no other task. Parallel loops in
/// the work stay on them.
pub struct Workers(ThreadPool);

/// Work that has been started.
pub struct Started<T>(Vec<Receiver<T>>);

impl Workers {
    /// One for each core, but no more than there are `pieces` of work.
    pub fn new(pieces: usize) -> Result<Self> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = ThreadPoolBuilder::new()
            .num_threads(pieces.clamp(1, cores))
            // Without a handler, a panic would end the process.
            .panic_handler(drop)
            .start_handler(|_| {
                // On Linux alone, this lowers one thread's priority.
                #[cfg(target_os = "linux")]
                let _ = rustix::process::nice(NICENESS);
            });
        Ok(Self(threads.build().context("cannot start a thread")?))
    }

    pub fn start_each<I: Send + 'static, T: Send + 'static>(
        &self,
        inputs: Vec<I>,
        work: &Arc<impl Fn(I) -> T + Send + Sync + 'static>,
    ) -> Started<T> {
        let start = |input| {
            let work = Arc::clone(work);
            self.start(move || work(input))
        };
        Started(inputs.into_iter().map(start).collect())
    }

    fn start<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
        let (sender, receiver) = oneshot::channel();
        self.0.spawn(move || {
            if !sender.is_closed() {
                let _ = sender.send(work());
            }
        });
        receiver
    }
}

impl<T> Started<T> {
    /// The results, in the order of the inputs.
    pub async fn finish(self) -> Result<Vec<T>> {
        let mut results = Vec::with_capacity(self.0.len());
        // The last first, so that this is woken once and not for each.
        for started in self.0.into_iter().rev() {
            results.push(finish(started).await?);
        }
        results.reverse();
        Ok(results)
    }
}

/// Runs heavy work that nobody is waiting for, on one thread.
pub async fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    finish(Workers::new(1)?.start(work)).await
}

async fn finish<T>(started: Receiver<T>) -> Result<T> {
    let crashed = |_| anyhow!("the computation crashed; the server's log shows where");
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
