//! Life fits, as they are stored and shown.

use serde::{Deserialize, Serialize};

use super::fleet::AgeFrom;
use super::life::{LeftOut, Population};
use super::quantity::{Clock, grouped};

/// A value with its 95% bounds. `high` is missing where the data set no upper limit.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Bounded {
    pub value: f64,
    pub low: f64,
    pub high: Option<f64>,
}

impl Bounded {
    /// "640 to 800".
    pub fn range(self, decimals: usize) -> String {
        let low = grouped(self.low, decimals);
        match self.high {
            Some(high) => format!("{low} to {}", grouped(high, decimals)),
            None => format!("{low} or more"),
        }
    }
}

/// One Weibull fit, or its refusal, with the counts that it rests on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub population: Population,
    pub clock: Clock,
    pub age_from: AgeFrom,
    pub failures: u64,
    pub suspensions: u64,
    pub dead_on_fit: u64,
    /// How many of the failures and suspensions came from a lives file.
    pub undated: u64,
    /// How many of them were worked out from dates and a daily rate, for want of readings.
    pub estimated: u64,
    pub left_out: Vec<(LeftOut, u64)>,
    pub weibull: Option<WeibullEstimate>,
    /// Why there is no `weibull`.
    pub refusal: Option<String>,
    /// Why `weibull` should be doubted, each as a clause.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The groups that really differ and how plans treat them, in sentences. Only a plan's first
    /// fit has them.
    #[serde(default)]
    pub differences: Vec<String>,
    /// Which life model plans use and why, in sentences. Only a plan's first fit has them.
    #[serde(default)]
    pub planned_with: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct WeibullEstimate {
    pub beta: Bounded,
    pub eta: Bounded,
    pub b10: Bounded,
    pub median: Bounded,
    pub mean: f64,
}

/// What a probability plot of a fit needs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plot {
    pub population: Population,
    pub clock: Clock,
    /// Age and probability of failure, for at most a few hundred of the failures.
    pub points: Vec<(f64, f64)>,
    /// Probability of failure, and the age at which the fit reaches it.
    pub line: Vec<(f64, Bounded)>,
}
