//! The life distributions.

mod competing;
mod curve;
mod lognormal;
mod mixture;
mod weibull;

pub use competing::Competing;
pub use curve::Curve;
pub use lognormal::Lognormal;
pub use mixture::Mixture;
use serde::{Deserialize, Serialize};
pub use weibull::Weibull;

use super::numeric::falling_root;
use super::{End, Life, Lives};

/// Any fitted distribution. The exponential is the Weibull with β = 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "family", rename_all = "snake_case")]
pub enum Distribution {
    Weibull(Weibull),
    Lognormal(Lognormal),
    Mixture(Mixture),
    Competing(Competing),
}

impl Distribution {
    pub fn as_weibull(&self) -> Option<Weibull> {
        match self {
            Self::Weibull(weibull) => Some(*weibull),
            _ => None,
        }
    }

    pub fn as_lognormal(&self) -> Option<Lognormal> {
        match self {
            Self::Lognormal(lognormal) => Some(*lognormal),
            _ => None,
        }
    }

    /// The log-likelihood of any lives, whether or not they were fitted.
    pub fn log_likelihood(&self, lives: &Lives) -> f64 {
        let term = |life: &Life| {
            let reached = self.cumulative_hazard(life.age());
            let ending = match life.end {
                End::Failed(age) => self.hazard(age).ln(),
                End::Suspended(_) => 0.0,
                End::Between(_, upper) => {
                    (-(reached - self.cumulative_hazard(upper)).exp_m1()).ln()
                }
            };
            life.weight() * (self.cumulative_hazard(life.entry) - reached + ending)
        };
        lives.iter().map(term).sum()
    }

    fn curve(&self) -> &dyn Curve {
        match self {
            Self::Weibull(curve) => curve,
            Self::Lognormal(curve) => curve,
            Self::Mixture(curve) => curve,
            Self::Competing(curve) => curve,
        }
    }
}

impl Curve for Distribution {
    fn cumulative_hazard(&self, age: f64) -> f64 {
        self.curve().cumulative_hazard(age)
    }

    fn age_at_cumulative_hazard(&self, cumulative_hazard: f64) -> f64 {
        self.curve().age_at_cumulative_hazard(cumulative_hazard)
    }

    fn to_cumulative_hazards(&self, ages: &mut [f64]) {
        self.curve().to_cumulative_hazards(ages);
    }

    fn to_ages(&self, cumulative_hazards: &mut [f64]) {
        self.curve().to_ages(cumulative_hazards);
    }

    fn hazard(&self, age: f64) -> f64 {
        self.curve().hazard(age)
    }

    fn constant_hazard(&self) -> Option<f64> {
        self.curve().constant_hazard()
    }

    fn mean(&self) -> f64 {
        self.curve().mean()
    }
}

/// Inverts a cumulative hazard that has no closed inverse, given an age at or above the answer.
fn invert(curve: &impl Curve, target: f64, at_most: f64) -> f64 {
    if target == 0.0 || target == f64::INFINITY {
        return target;
    }
    // ln H is nearly linear in ln age.
    let shortfall = |ln_age: f64| {
        let age = ln_age.exp();
        let reached = curve.cumulative_hazard(age);
        ((target / reached).ln(), -age * curve.hazard(age) / reached)
    };
    falling_root(shortfall, at_most.ln(), -708.0..=709.0).map_or(at_most, f64::exp)
}
