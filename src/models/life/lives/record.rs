//! One life as observed.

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

    #[inline]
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

    pub(in crate::models::life) fn weight(&self) -> f64 {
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
    #[inline]
    pub(super) fn canonical(self) -> Self {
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
}
