//! Keeps slow work from filling a worker: each kind may take up only one of its places.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use graphile_worker::TaskHandler;

use super::history::recorded;
use crate::actions::Result;
use crate::domain::ComponentId;
use crate::store::Pool;
use crate::store::queue::{self, JobRequest};

const WAIT_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Work {
    Refit(ComponentId),
    /// Reads the whole fleet's records.
    FleetWide,
}

/// Runs and records a job, unless this process is already at such work. Then it is put off.
pub async fn single_flight<T: TaskHandler>(
    pool: &Pool,
    work: Work,
    job: impl Future<Output = Result<()>>,
) -> std::result::Result<(), String> {
    let (component, priority) = match work {
        Work::Refit(component) => (Some(component), 0),
        Work::FleetWide => (None, 5),
    };
    if let Some(_flight) = InFlight::take(work) {
        return recorded::<T>(pool, component, job).await;
    }
    let again = JobRequest::new(T::IDENTIFIER, component.map_or(0, |id| id.0));
    let again = [again.after(WAIT_SECONDS).with_priority(priority)];
    let put_off = async { queue::ask(&mut *pool.acquire().await?, &again).await };
    put_off.await.map_err(|error| error.to_string())
}

struct InFlight(Work);

impl InFlight {
    fn take(work: Work) -> Option<Self> {
        let is_free = under_way().insert(work);
        is_free.then(|| Self(work))
    }
}

impl Drop for InFlight {
    fn drop(&mut self) {
        under_way().remove(&self.0);
    }
}

fn under_way() -> MutexGuard<'static, BTreeSet<Work>> {
    static UNDER_WAY: Mutex<BTreeSet<Work>> = Mutex::new(BTreeSet::new());
    UNDER_WAY.lock().unwrap_or_else(PoisonError::into_inner)
}
