//! What the shape says about ageing.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::models::life::{Bounds, Confidence, Lives, WeibullFit};

/// Bounds on β that hold 1 and lie within this factor of it show that age hardly matters.
const NEARLY_CONSTANT: f64 = 1.5;
/// With fewer failures the bounds themselves cannot be trusted.
const FEWEST_FAILURES: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    InfantMortality,
    Random,
    WearOut,
    CannotTellYet,
}

impl Verdict {
    /// Judged by the likelihood-ratio bounds on the two-parameter Weibull's β, so that it depends
    /// on the lives alone, and never on a shape or a t0 that was assumed.
    pub fn of(lives: &Lives, confidence: f64) -> Self {
        match WeibullFit::maximum_likelihood(lives) {
            Ok(fit) if lives.failures() >= FEWEST_FAILURES => {
                Self::from_bounds(fit.beta_bounds(Confidence::Likelihood(confidence)))
            }
            _ => Self::CannotTellYet,
        }
    }

    pub fn from_bounds(beta: Bounds) -> Self {
        if beta.lower > 1.0 {
            Self::WearOut
        } else if beta.upper < 1.0 {
            Self::InfantMortality
        } else if beta.lower > NEARLY_CONSTANT.recip() && beta.upper < NEARLY_CONSTANT {
            Self::Random
        } else {
            Self::CannotTellYet
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::InfantMortality => "infant mortality",
            Self::Random => "random",
            Self::WearOut => "wear-out",
            Self::CannotTellYet => "cannot tell yet",
        })
    }
}
