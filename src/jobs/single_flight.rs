//! Keeps slow work from filling a worker: each kind may take up only one of its places.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use graphile_worker::TaskHandler;

use super::giving_way::giving_way;
use super::history::{JobOutcome, recorded};
use crate::actions::Result;
use crate::domain::ComponentId;
use crate::store::Pool;
use crate::store::messages::Destination;
use crate::store::queue::{self, JobRequest};

const WAIT_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Work {
    Refit(ComponentId),
    /// Reads the whole fleet's records.
    FleetWide,
    /// Runs the sentence model.
    Meanings,
    Alerts,
    Delivery(Destination),
}

/// Runs and records a job, unless this process is already at such work. Then it is put off.
pub async fn single_flight<T: TaskHandler>(
    pool: &Pool,
    work: Work,
    job: impl Future<Output = Result<()>>,
) -> JobOutcome {
    let component = match work {
        Work::Refit(component) => Some(component),
        _ => None,
    };
    match InFlight::take(work) {
        Some(_flight) => giving_way(pool, recorded(pool, T::IDENTIFIER, component, job)).await,
        None => {
            let again = JobRequest::new(T::IDENTIFIER, component.map_or(0, |id| id.0));
            put_off(
                pool,
                again.with_priority(if component.is_some() { 0 } else { 5 }),
            )
            .await
        }
    }
}

pub async fn put_off(pool: &Pool, job: JobRequest) -> JobOutcome {
    let asked = async { queue::ask(&mut *pool.acquire().await?, &[job.after(WAIT_SECONDS)]).await };
    asked.await.map_err(|error| error.to_string())
}

pub struct InFlight(Work);

impl InFlight {
    pub fn take(work: Work) -> Option<Self> {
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
