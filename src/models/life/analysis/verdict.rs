//! What the shape says about ageing.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::choice::supports_mixture;
use super::fitted::{Fitted, FittedCause};
use crate::models::life::estimate::mixture::shape_bounds;
use crate::models::life::{Bounds, Confidence, Lives, Mixture, WeibullFit};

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
    /// Some units fail young, and the rest wear out.
    Bathtub,
    /// Age matters, but in none of the ways above.
    Irregular,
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

    /// The verdict once the fit is rejected. Early failures and wear-out can average to a β of 1,
    /// which then does not mean that age is of no account.
    pub fn despite_poor_fit(self) -> Self {
        match self {
            Self::Random => Self::Irregular,
            other => other,
        }
    }

    /// Judges a model of several parts by those parts, where they say anything.
    pub(super) fn of_fitted(fitted: &Fitted, lives: &Lives, confidence: f64) -> Self {
        let by_parts = match fitted {
            Fitted::Mixture(mixture) if supports_mixture(mixture, lives) => {
                Some(Self::of_populations(mixture, lives, confidence))
            }
            Fitted::Competing(causes) => Self::of_causes(causes, confidence),
            _ => None,
        };
        by_parts.unwrap_or_else(|| Self::of(lives, confidence))
    }

    fn of_populations(mixture: &Mixture, lives: &Lives, confidence: f64) -> Self {
        use Verdict::{InfantMortality, Random, WearOut};
        match shape_bounds(lives, mixture, confidence).map(|both| both.map(Self::from_bounds)) {
            Some([WearOut, WearOut]) => WearOut,
            Some([_, WearOut]) => Self::Bathtub,
            // The weak die out first, so the hazard falls even if each population's is level.
            Some([InfantMortality | Random, InfantMortality | Random]) => InfantMortality,
            _ => Self::Irregular,
        }
    }

    fn of_causes(causes: &[FittedCause], confidence: f64) -> Option<Self> {
        let own = |cause: &FittedCause| Self::of(&cause.lives, confidence);
        let verdicts: Vec<_> = causes.iter().map(own).collect();
        match [Self::InfantMortality, Self::WearOut].map(|it| verdicts.contains(&it)) {
            [true, true] => Some(Self::Bathtub),
            [true, false] => Some(Self::InfantMortality),
            [false, true] => Some(Self::WearOut),
            [false, false] => None,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::InfantMortality => "infant mortality",
            Self::Random => "random",
            Self::WearOut => "wear-out",
            Self::Bathtub => "early failures and wear-out",
            Self::Irregular => "no single pattern",
            Self::CannotTellYet => "cannot tell yet",
        })
    }
}
