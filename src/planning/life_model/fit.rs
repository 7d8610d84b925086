//! Life fits, as they are stored.

use serde::{Deserialize, Serialize};

use super::ModelNote;
use super::split::SplitNote;
use crate::domain::fleet::AgeFrom;
use crate::domain::life::{LeftOut, Population};
use crate::domain::quantity::Clock;
use crate::models::life::{Curve, Verdict, Warning, Weibull, rejects_fit};
use crate::planning::lives::Objection;
use crate::planning::{OrSentence, THIN_DATA};

/// A value with its 95% bounds. `high` is missing where the data set no upper limit.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Bounded {
    pub value: f64,
    pub low: f64,
    pub high: Option<f64>,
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
    pub refusal: Option<OrSentence<Objection>>,
    /// Why `weibull` should be doubted.
    #[serde(default)]
    pub warnings: Vec<OrSentence<Warning>>,
    /// The groups that really differ and how plans treat them. Only a plan's first fit has this.
    #[serde(default)]
    pub differences: Vec<OrSentence<SplitNote>>,
    /// Which life model plans use and why. Only a plan's first fit has this.
    #[serde(default)]
    pub planned_with: Vec<OrSentence<ModelNote>>,
}

impl Fit {
    pub fn is_thin(&self) -> bool {
        self.failures < THIN_DATA
    }

    /// Whether it wears out. None without a fit. `first` is its plan's first fit, which alone is tested
    /// and knows whether groups differ. A β of 1 from a poor fit, or from unlike groups, is not "random".
    pub fn verdict(&self, first: &Self) -> Option<Verdict> {
        let beta = self.weibull?.beta;
        let verdict = Verdict::from_bounds((beta.low, beta.high).into());
        let is_rejected = first.warnings.iter().any(|it| match it {
            OrSentence::Note(warning) => matches!(warning, Warning::PoorFit(_)),
            OrSentence::Sentence(warning) => rejects_fit(warning),
        });
        let is_mixed =
            (is_rejected && self.population == first.population) || !first.differences.is_empty();
        Some(if is_mixed {
            verdict.despite_poor_fit()
        } else {
            verdict
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct WeibullEstimate {
    pub beta: Bounded,
    pub eta: Bounded,
    pub b10: Bounded,
    pub median: Bounded,
    pub mean: f64,
}

impl WeibullEstimate {
    pub fn share_failed_by(&self, age: f64) -> f64 {
        Weibull::new(self.beta.value, self.eta.value).probability_of_failure(age)
    }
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
