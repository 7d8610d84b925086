//! Competing causes: each one's fit, and bounds on all of them together.

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::fitted::FittedCause;
use crate::models::life::line::LineFit;
use crate::models::life::numeric::{Beyond, falling_root};
use crate::models::life::{Bounds, Competing, Confidence, Curve};

/// The Weibull that a unit would follow if this were its only cause of failure.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CauseFit {
    pub failures: u64,
    pub beta: f64,
    pub eta: f64,
    /// Likelihood-ratio bounds; none if β had to be assumed.
    pub beta_bounds: Option<Bounds>,
    pub eta_bounds: Bounds,
    pub verdict: Verdict,
}

impl CauseFit {
    pub(super) fn new(FittedCause { lives, fit, .. }: &FittedCause, confidence: f64) -> Self {
        let ratio = Confidence::Likelihood(confidence);
        Self {
            failures: lives.failures(),
            beta: fit.line.b,
            eta: fit.scale(),
            beta_bounds: (!fit.fixed_slope).then(|| fit.slope_bounds(ratio)),
            eta_bounds: fit.age_bounds(0.0, ratio),
            verdict: Verdict::of(lives, confidence),
        }
    }
}

/// Bounds on the sum of the causes' cumulative hazards. The distances from each estimate to its
/// own bounds add in quadrature (Zou and Donner's recovery of variance estimates).
pub(super) fn hazard_bounds(fits: &[LineFit], age: f64, confidence: f64) -> Bounds {
    let (mut total, mut below, mut above) = (0.0, 0.0_f64, 0.0_f64);
    for fit in fits {
        let hazard = fit.paper_line().weibull().cumulative_hazard(age).min(1e100);
        let own = fit
            .score_bounds(age, fit.for_a_band(Confidence::Likelihood(confidence)))
            .map(f64::exp);
        total += hazard;
        below = below.hypot(hazard - own.lower.min(hazard));
        above = above.hypot(own.upper - hazard);
    }
    Bounds {
        lower: (total - below).max(0.0),
        upper: total + above,
    }
}

/// The ages at which the bounds on the cumulative hazard reach this fraction failed.
pub(super) fn life_bounds(fits: &[LineFit], fraction: f64, confidence: f64) -> Bounds {
    let causes = fits.iter().map(|fit| fit.paper_line().weibull()).collect();
    let estimate = Competing { causes }.quantile(fraction);
    let target = -(-fraction).ln_1p();
    let crossing = |side: fn(Bounds) -> f64, limits| {
        let shortfall = |shift: f64| {
            (
                target - side(hazard_bounds(fits, estimate * shift.exp(), confidence)),
                f64::NAN,
            )
        };
        match falling_root(shortfall, 0.0, limits) {
            Ok(shift) => estimate * shift.exp(),
            Err(Beyond::Lower) => 0.0,
            Err(Beyond::Upper) => f64::INFINITY,
        }
    };
    Bounds {
        lower: crossing(|hazard| hazard.upper, -60.0..=0.0),
        upper: crossing(|hazard| hazard.lower, 0.0..=60.0),
    }
}
