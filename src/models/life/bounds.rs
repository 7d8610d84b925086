//! The range that an estimate is known to.

use serde::{Deserialize, Deserializer, Serialize};

/// Two-sided bounds. Where the data set no limit, `lower` is zero or `upper` is infinite.
///
/// They are serialised as a pair, with null for no upper limit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "(f64, Option<f64>)", into = "(f64, Option<f64>)")]
pub struct Bounds {
    pub lower: f64,
    pub upper: f64,
}

impl Bounds {
    pub fn contains(&self, value: f64) -> bool {
        (self.lower..=self.upper).contains(&value)
    }

    pub(super) fn exactly(value: f64) -> Self {
        Self {
            lower: value,
            upper: value,
        }
    }

    /// The central share `confidence` of equally likely values, of which there must be some.
    pub(super) fn central(values: impl Iterator<Item = f64>, confidence: f64) -> Self {
        let mut values: Vec<f64> = values.collect();
        let in_tail = ((values.len() + 1) as f64 * (1.0 - confidence) / 2.0).round() as usize;
        let outside = in_tail.saturating_sub(1);
        let ranks = [outside, values.len() - 1 - outside];
        let [lower, upper] =
            ranks.map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
        Self { lower, upper }
    }

    /// The bounds on a function that only rises or only falls.
    pub(super) fn map(self, f: impl Fn(f64) -> f64) -> Self {
        Self::exactly(f(self.lower)).union(Self::exactly(f(self.upper)))
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self {
            lower: self.lower.min(other.lower),
            upper: self.upper.max(other.upper),
        }
    }
}

impl From<(f64, Option<f64>)> for Bounds {
    fn from((lower, upper): (f64, Option<f64>)) -> Self {
        Self {
            lower,
            upper: upper.unwrap_or(f64::INFINITY),
        }
    }
}

impl From<Bounds> for (f64, Option<f64>) {
    fn from(Bounds { lower, upper }: Bounds) -> Self {
        (lower.min(f64::MAX), upper.is_finite().then_some(upper))
    }
}

/// Reads back a number that may be infinite, which JSON writes as null.
pub(super) fn null_as_infinity<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(from)?.unwrap_or(f64::INFINITY))
}
