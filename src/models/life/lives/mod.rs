//! Lives as observed, and the checked set of them that every estimator takes.

mod record;
mod sorter;

pub use record::{End, InvalidLife, Life};
use sorter::Sorter;

/// Valid lives in one canonical order, so that no result depends on the order of the rows.
///
/// Lives that lasted no time say nothing of ageing: such failures are counted apart as
/// [`dead_on_fit`](Self::dead_on_fit), and such suspensions are dropped.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lives {
    sorted: Vec<Life>,
    failures: u64,
    suspensions: u64,
    dead_on_fit: u64,
    truncated: bool,
    intervals: bool,
}

impl Lives {
    pub fn new(lives: impl IntoIterator<Item = Life>) -> Result<Self, InvalidLife> {
        let mut verdict = Ok(());
        let set = Self::from_valid(lives.into_iter().take_while(|life| {
            verdict = life.check();
            verdict.is_ok()
        }));
        verdict.map(|()| set)
    }

    /// Failures at a known age or within an interval, without those dead on fit.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    pub fn suspensions(&self) -> u64 {
        self.suspensions
    }

    /// Units that failed at the very age they entered. No fit includes them.
    pub fn dead_on_fit(&self) -> u64 {
        self.dead_on_fit
    }

    /// The time watched, summed over units. A failure within an interval counts to its middle.
    pub fn exposure(&self) -> f64 {
        let watched = |life: &Life| {
            let end = life.age().midpoint(life.failed_by().unwrap_or(life.age()));
            life.weight() * (end - life.entry)
        };
        self.iter().map(watched).fold(0.0, |sum, time| sum + time)
    }

    /// The greatest age on record, beyond which any curve is an extrapolation.
    pub fn oldest(&self) -> f64 {
        let last_seen = self.sorted.last().map_or(0.0, Life::age);
        if !self.intervals {
            return last_seen;
        }
        self.iter()
            .filter_map(Life::failed_by)
            .fold(last_seen, f64::max)
    }

    pub fn is_empty(&self) -> bool {
        self.sorted.is_empty()
    }

    /// Youngest first, with equal lives merged into one count.
    pub fn iter(&self) -> std::slice::Iter<'_, Life> {
        self.sorted.iter()
    }

    /// The age by which the first failure had happened.
    pub(super) fn first_failure(&self) -> Option<f64> {
        self.iter().filter_map(Life::failed_by).reduce(f64::min)
    }

    /// The same lives on a clock that starts at `t0`, which must precede the first failure.
    pub(super) fn measured_from(&self, t0: f64) -> Self {
        let since = |age: f64| (age - t0).max(0.0);
        Self::from_valid(self.iter().map(|life| {
            let end = match life.end {
                End::Failed(age) => End::Failed(since(age)),
                End::Suspended(age) => End::Suspended(since(age)),
                End::Between(lower, upper) => End::Between(since(lower), since(upper)),
            };
            Life {
                entry: since(life.entry),
                end,
                count: life.count,
            }
        }))
    }

    /// An even share of the failures and of the suspensions, over all ages, that has about so many `failures`.
    pub(super) fn thinned_to(&self, failures: u64) -> Self {
        let (share, mut owed) = (failures as f64 / self.failures as f64, [0.5; 2]);
        Self::from_valid(self.iter().map(|life| {
            let owed = &mut owed[usize::from(life.failed_by().is_some())];
            *owed += share * life.weight();
            let kept = *owed as u32;
            *owed -= f64::from(kept);
            life.times(kept)
        }))
    }

    pub(super) fn units(&self) -> u64 {
        self.failures + self.suspensions
    }

    pub(super) fn is_truncated(&self) -> bool {
        self.truncated
    }

    pub(super) fn has_intervals(&self) -> bool {
        self.intervals
    }

    /// The age before which no unit was watched.
    pub(super) fn first_entry(&self) -> f64 {
        if !self.truncated {
            return 0.0;
        }
        self.iter()
            .map(|life| life.entry)
            .reduce(f64::min)
            .unwrap_or(0.0)
    }

    pub(super) fn from_valid(lives: impl IntoIterator<Item = Life>) -> Self {
        let mut set = Self::default();
        let mut sorter = Sorter::default();
        for life in lives.into_iter().map(Life::canonical) {
            if set.admit(&life) {
                sorter.push(life);
            }
        }
        Self {
            sorted: sorter.finish(),
            ..set
        }
    }

    /// Counts the life, and says whether it belongs in a fit.
    #[inline]
    fn admit(&mut self, life: &Life) -> bool {
        let count = u64::from(life.count);
        let (suspended, interval) = (
            matches!(life.end, End::Suspended(_)),
            matches!(life.end, End::Between(..)),
        );
        let failures = if suspended { 0 } else { count };
        if count == 0 || (life.age() == life.entry && !interval) {
            self.dead_on_fit += failures;
            return false;
        }
        self.failures += failures;
        self.suspensions += count - failures;
        self.intervals |= interval;
        self.truncated |= life.entry > 0.0;
        true
    }
}
