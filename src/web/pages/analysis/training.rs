//! Networks take a second or so to train. On a long log, a page does not wait for them: they are
//! trained in the background, and the page loads itself again until they are done.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use sha2::{Digest, Sha256};
use tokio::runtime::Handle;
use tokio::sync::{OnceCell, Semaphore};

use super::tabs::Subject;
use crate::actions::workers::in_background;
use crate::actions::{Error, Result};

const MOST_KEPT: usize = 32;
/// Long enough for a refusal, which comes before any training.
const PATIENCE: Duration = Duration::from_millis(10);

/// None where the training crashed.
type TrainingResult<T> = Arc<OnceCell<Option<Arc<T>>>>;

/// The latest results of one kind of training, each under a digest of all that it was given.
pub struct TrainingCache<T>(Mutex<VecDeque<(Vec<u8>, TrainingResult<T>)>>);

impl<T: Send + Sync> TrainingCache<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(VecDeque::new()))
    }

    /// What `train` makes of `inputs`, or None while that is under way. It blocks, so it is not for an async thread.
    pub fn result<I: Debug + Send + 'static>(
        &'static self,
        subject: &Subject,
        inputs: I,
        train: fn(I) -> T,
    ) -> Result<Option<Arc<T>>> {
        if subject.may_wait {
            return Ok(Some(Arc::new(train(inputs))));
        }
        let (result, is_new) = self.entry(Sha256::digest(format!("{inputs:?}")).to_vec());
        if is_new {
            let training = tokio::spawn(self.in_turn(Arc::clone(&result), move || train(inputs)));
            let _ = Handle::current().block_on(tokio::time::timeout(PATIENCE, training));
        }
        let crashed = || Error::Failed(anyhow::anyhow!("the training crashed; the log says where"));
        result
            .get()
            .map(|it| it.clone().ok_or_else(crashed))
            .transpose()
    }

    /// One at a time, and not at all if later questions have pushed this one out.
    async fn in_turn(&self, result: TrainingResult<T>, train: impl FnOnce() -> T + Send + 'static)
    where
        T: 'static,
    {
        static TURN: Semaphore = Semaphore::const_new(1);
        let _turn = TURN.acquire().await;
        let is_wanted = self.kept().iter().any(|it| Arc::ptr_eq(&it.1, &result));
        if is_wanted {
            let _ = result.set(in_background(train).await.ok().map(Arc::new));
        }
    }

    fn entry(&self, digest: Vec<u8>) -> (TrainingResult<T>, bool) {
        let mut kept = self.kept();
        if let Some((_, result)) = kept.iter().find(|it| it.0 == digest) {
            return (Arc::clone(result), false);
        }
        let result = TrainingResult::default();
        kept.truncate(MOST_KEPT - 1);
        kept.push_front((digest, Arc::clone(&result)));
        (result, true)
    }

    fn kept(&self) -> MutexGuard<'_, VecDeque<(Vec<u8>, TrainingResult<T>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
