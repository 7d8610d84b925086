//! Lives as observed, and the checked set of them that every estimator takes.

use serde::{Deserialize, Serialize};
use thiserror::Error;

/// What was seen of `count` like units, from the age `entry` until `end`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Life {
    /// The age at which watching began. Above zero it is a left truncation: units that failed
    /// younger never reached the records.
    pub entry: f64,
    pub end: End,
    pub count: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    Failed(f64),
    /// Still working at this age.
    Suspended(f64),
    /// Working at the first age and found failed at the second.
    Between(f64, f64),
}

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

#[derive(Clone, Copy, Debug, Error, PartialEq)]
pub enum InvalidLife {
    #[error("the age {0} is negative; check the readings it was worked out from")]
    Negative(f64),
    #[error("an age is not a finite number; enter a surviving unit as a suspension at its age")]
    NotFinite,
    #[error("the life ends at {end}, before its entry at {entry}; give both on the same clock")]
    EndsBeforeEntry { entry: f64, end: f64 },
    #[error("the interval runs backwards from {lower} to {upper}; put the lower age first")]
    Backwards { lower: f64, upper: f64 },
}

impl Life {
    pub fn failed(age: f64) -> Self {
        Self::ending(End::Failed(age))
    }

    pub fn suspended(age: f64) -> Self {
        Self::ending(End::Suspended(age))
    }

    /// A failure between two inspections. An infinite `upper` makes it a suspension.
    pub fn between(lower: f64, upper: f64) -> Self {
        Self::ending(End::Between(lower, upper))
    }

    pub fn entered_at(self, entry: f64) -> Self {
        Self { entry, ..self }
    }

    pub fn times(self, count: u32) -> Self {
        Self { count, ..self }
    }

    /// The last age at which the unit is known to have worked.
    pub fn age(&self) -> f64 {
        let (End::Failed(age) | End::Suspended(age) | End::Between(age, _)) = self.end;
        age
    }

    /// The age by which the unit is known to have failed, if it did.
    pub fn failed_by(&self) -> Option<f64> {
        match self.end {
            End::Failed(age) | End::Between(_, age) => age.is_finite().then_some(age),
            End::Suspended(_) => None,
        }
    }

    pub fn check(&self) -> Result<(), InvalidLife> {
        let (entry, end) = (self.entry, self.age());
        match self.end {
            _ if !(entry.is_finite() && end.is_finite()) => Err(InvalidLife::NotFinite),
            _ if end < 0.0 => Err(InvalidLife::Negative(end)),
            _ if entry < 0.0 => Err(InvalidLife::Negative(entry)),
            _ if end < entry => Err(InvalidLife::EndsBeforeEntry { entry, end }),
            End::Between(_, upper) if upper.is_nan() => Err(InvalidLife::NotFinite),
            End::Between(lower, upper) if upper < lower => {
                Err(InvalidLife::Backwards { lower, upper })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn weight(&self) -> f64 {
        f64::from(self.count)
    }

    fn ending(end: End) -> Self {
        Self {
            entry: 0.0,
            end,
            count: 1,
        }
    }

    /// The one way of writing this life. `abs` removes the sign of a negative zero.
    fn canonical(self) -> Self {
        let end = match self.end {
            End::Between(lower, f64::INFINITY) => End::Suspended(lower),
            End::Between(lower, upper) if lower == upper => End::Failed(lower),
            End::Between(lower, upper) => End::Between(lower.abs(), upper),
            end => end,
        };
        Self {
            entry: self.entry.abs(),
            end,
            count: self.count,
        }
    }

    /// By age, failures first at a tie. Floats that are not negative sort as their bits do.
    fn sort_key(&self) -> [u64; 3] {
        let failed_by = self.failed_by().unwrap_or(f64::INFINITY);
        [self.age(), failed_by, self.entry].map(f64::to_bits)
    }
}

impl Lives {
    pub fn new(lives: impl IntoIterator<Item = Life>) -> Result<Self, InvalidLife> {
        let lives: Vec<Life> = lives.into_iter().collect();
        lives.iter().try_for_each(Life::check)?;
        Ok(Self::from_valid(lives))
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
        let ends = self
            .iter()
            .map(|life| life.failed_by().unwrap_or(life.age()));
        ends.fold(0.0, f64::max)
    }

    pub fn is_empty(&self) -> bool {
        self.sorted.is_empty()
    }

    /// Youngest first, with equal lives merged into one count.
    pub fn iter(&self) -> std::slice::Iter<'_, Life> {
        self.sorted.iter()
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
        self.iter()
            .map(|life| life.entry)
            .reduce(f64::min)
            .unwrap_or(0.0)
    }

    pub(super) fn from_valid(lives: impl IntoIterator<Item = Life>) -> Self {
        let mut set = Self::default();
        let informative = |life: &Life| set.admit(life);
        let mut sorted: Vec<Life> = lives
            .into_iter()
            .map(Life::canonical)
            .filter(informative)
            .collect();
        sorted.sort_unstable_by_key(Life::sort_key);
        sorted.dedup_by(|next, kept| {
            let equal = (next.end, next.entry) == (kept.end, kept.entry);
            let total = kept.count.checked_add(next.count).filter(|_| equal);
            total.map(|total| kept.count = total).is_some()
        });
        Self { sorted, ..set }
    }

    /// Counts the life, and says whether it belongs in a fit.
    fn admit(&mut self, life: &Life) -> bool {
        let count = u64::from(life.count);
        match life.end {
            _ if count == 0 => return false,
            End::Suspended(age) if age == life.entry => return false,
            End::Failed(age) if age == life.entry => {
                self.dead_on_fit += count;
                return false;
            }
            End::Suspended(_) => self.suspensions += count,
            End::Failed(_) => self.failures += count,
            End::Between(..) => {
                self.failures += count;
                self.intervals = true;
            }
        }
        self.truncated |= life.entry > 0.0;
        true
    }
}
