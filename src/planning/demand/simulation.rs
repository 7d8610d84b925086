//! Removals over a horizon, future by future.

use serde::{Deserialize, Serialize};

use crate::domain::horizon::Period;
use crate::domain::{Date, horizon};
use crate::models::demand::{Counts, Futures};

/// A count's mean, and the range that holds it nine times in ten.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    pub mean: f64,
    pub low: i64,
    pub high: i64,
}

impl From<&Counts> for Spread {
    fn from(counts: &Counts) -> Self {
        Self {
            mean: counts.mean(),
            low: counts.quantile(0.05),
            high: counts.quantile(0.95),
        }
    }
}

pub struct DemandSimulation {
    pub as_of: Date,
    /// The length of the horizon.
    pub days: f64,
    /// How far the futures run. Planning stock takes more than the horizon.
    pub reach: f64,
    pub futures: Futures,
}

impl DemandSimulation {
    pub fn months(&self) -> Vec<Period> {
        horizon::months(self.as_of, self.days)
    }

    /// The removals of each future, in each of the months.
    pub fn by_month(&self) -> Vec<Vec<i64>> {
        self.futures
            .each_in_periods(&Vec::from_iter(self.months().iter().map(|it| it.end)))
    }

    #[cfg(test)]
    pub fn removals(&self, after: f64, until: f64) -> Spread {
        Spread::from(&self.futures.between(after, until))
    }
}
