//! Counts over the whole of a long log, which take seconds to make afresh.
//!
//! A page gets the last count at once and says how old it is, while a newer one is made for the
//! next visit. A short log is always counted afresh.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chrono::{DateTime, TimeDelta, Utc};

use super::format::ago;
use crate::actions::Result;
use crate::store::{Connection, Pool, removal_log};

const LONG_LOG: i64 = 50_000;
const RECOUNT_AFTER: TimeDelta = TimeDelta::minutes(1);
const FORGET_AFTER: TimeDelta = TimeDelta::days(1);
const MOST_KEPT: usize = 32;

pub async fn is_log_long(db: &mut Connection) -> Result<bool> {
    Ok(removal_log::length(db).await? > LONG_LOG)
}

/// The last answer to each of one kind of question.
pub struct CountCache<T>(Mutex<BTreeMap<String, CacheEntry<T>>>);

pub struct CachedCount<T> {
    pub value: Arc<T>,
    /// "Counted 3 minutes ago.", unless it was just now.
    pub age: Option<String>,
}

struct CacheEntry<T> {
    value: Arc<T>,
    counted_at: DateTime<Utc>,
    recount_at: DateTime<Utc>,
}

impl<T: Send + Sync> CountCache<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    /// `question` names what `count` would answer. With none, nothing is kept.
    pub async fn answer(
        &'static self,
        pool: &Pool,
        question: Option<String>,
        count: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<CachedCount<T>> {
        let is_long = is_log_long(&mut *pool.acquire().await?).await?;
        let (question, now) = (question.filter(|_| is_long), Utc::now());
        let last = question.as_ref().and_then(|it| self.last(it, now));
        let recount = async move {
            let value = Arc::new(count.await?);
            if let Some(question) = question {
                self.keep(question, Arc::clone(&value), now);
            }
            Ok(CachedCount { value, age: None })
        };
        let Some((last, is_due)) = last else {
            return recount.await;
        };
        if is_due {
            tokio::spawn(async {
                if let Err(error) = recount.await {
                    tracing::warn!("a recount failed: {error:#}");
                }
            });
        }
        Ok(last)
    }

    /// With whether the caller is the one to count again.
    fn last(&self, question: &str, now: DateTime<Utc>) -> Option<(CachedCount<T>, bool)> {
        let mut all = self.kept();
        let kept = all
            .get_mut(question)
            .filter(|it| now - it.counted_at < FORGET_AFTER)?;
        let is_due = now >= kept.recount_at;
        if is_due {
            kept.recount_at = now + RECOUNT_AFTER;
        }
        let (value, age) = (
            Arc::clone(&kept.value),
            Some(format!("Counted {}.", ago(kept.counted_at))),
        );
        Some((CachedCount { value, age }, is_due))
    }

    fn keep(&self, question: String, value: Arc<T>, counted_at: DateTime<Utc>) {
        let mut all = self.kept();
        if all.len() >= MOST_KEPT {
            let oldest = all.values().map(|it| it.counted_at).min();
            all.retain(|_, it| Some(it.counted_at) != oldest);
        }
        let recount_at = counted_at + RECOUNT_AFTER;
        all.insert(
            question,
            CacheEntry {
                value,
                counted_at,
                recount_at,
            },
        );
    }

    fn kept(&self) -> MutexGuard<'_, BTreeMap<String, CacheEntry<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_visit_in_a_minute_recounts_and_a_day_old_count_is_not_shown() {
        let (cache, start) = (CountCache::new(), Utc::now());
        cache.keep("all".into(), Arc::new(7), start);
        let after = |seconds| {
            let last = cache.last("all", start + TimeDelta::seconds(seconds));
            last.map(|(last, is_due)| (*last.value, is_due))
        };
        let (kept, recounted) = (Some((7, false)), Some((7, true)));
        assert_eq!(
            [30, 61, 62, 130, 90_000].map(after),
            [kept, recounted, kept, recounted, None]
        );
    }
}
