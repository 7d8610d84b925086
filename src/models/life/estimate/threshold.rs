//! The Weibull's third parameter, the failure-free age t0.
//!
//! The likelihood often grows without limit as t0 nears the first failure, so the estimate is the
//! best peak short of there. The search runs over the closeness −ln(1 − t0/first failure).

use crate::models::life::line::{Family, LineFit};
use crate::models::life::numeric::{evenly, falling_root, normal, peak_between};
use crate::models::life::{Bounds, Lives};

const SLICES: usize = 13;

/// Why t0 is best left at zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoThreshold {
    BestAtZero,
    /// The fit only improves all the way to the first failure.
    NoPeak,
}

/// A three-parameter Weibull at an interior peak of its likelihood.
#[derive(Clone, Debug)]
pub struct ThresholdFit {
    pub best: ThresholdSlice,
    first_failure: f64,
    closeness: f64,
}

/// The likeliest Weibull for one value of t0, fitted to the ages beyond it.
#[derive(Clone, Debug)]
pub struct ThresholdSlice {
    pub t0: f64,
    pub fit: LineFit,
}

impl ThresholdFit {
    pub fn new(lives: &Lives) -> Result<Self, NoThreshold> {
        let first_failure = lives.first_failure().ok_or(NoThreshold::NoPeak)?;
        let closeness = best_closeness(|closeness| height(lives, t0_at(closeness, first_failure)))?;
        let best = slice(lives, t0_at(closeness, first_failure)).ok_or(NoThreshold::NoPeak)?;
        Ok(Self {
            best,
            first_failure,
            closeness,
        })
    }

    /// The values of t0 that a likelihood-ratio test accepts, and fits spread across them.
    pub fn region(&self, lives: &Lives, confidence: f64) -> (Bounds, Vec<ThresholdSlice>) {
        let floor = self.best.fit.peak.value - normal::two_sided(confidence).powi(2) / 2.0;
        let margin = |closeness| height(lives, t0_at(closeness, self.first_failure)) - floor;
        let edge = |outward: Vec<f64>| {
            let outside = outward
                .into_iter()
                .find(|&closeness| margin(closeness) < 0.0)?;
            let towards = |share: f64| self.closeness + share * (outside - self.closeness);
            falling_root(|share| (margin(towards(share)), f64::NAN), 0.5, 0.0..=1.0)
                .ok()
                .map(towards)
        };
        let (mut nearer_zero, beyond): (Vec<_>, Vec<_>) =
            grid().partition(|&at| at < self.closeness);
        nearer_zero.reverse();
        let (from, to) = (
            edge(nearer_zero).unwrap_or(0.0),
            edge(beyond).unwrap_or(f64::INFINITY),
        );
        let t0 = Bounds {
            lower: from,
            upper: to,
        }
        .map(|at| t0_at(at, self.first_failure));
        // An open region is followed only a little way towards the spike at the first failure.
        let slices = evenly(from, to.min(self.closeness + 3.0), SLICES);
        (
            t0,
            slices
                .filter_map(|at| slice(lives, t0_at(at, self.first_failure)))
                .collect(),
        )
    }
}

pub(super) fn t0_at(closeness: f64, first_failure: f64) -> f64 {
    -first_failure * (-closeness).exp_m1()
}

/// The highest interior peak of a measure of fit, provided that it beats t0 = 0.
pub(super) fn best_closeness(height: impl Fn(f64) -> f64) -> Result<f64, NoThreshold> {
    const ROUNDING: f64 = 1e-9;
    let scan: Vec<(f64, f64)> = grid().map(|at| (at, height(at))).collect();
    let at_zero = scan[0].1;
    let peaks = scan
        .windows(3)
        .filter(|three| three[1].1 > three[0].1 && three[1].1 >= three[2].1 + ROUNDING);
    let best = peaks
        .map(|three| peak_between(&height, three[0].0, three[2].0))
        .map(|at| (at, height(at)))
        .max_by(|left, right| left.1.total_cmp(&right.1));
    match best {
        Some((at, peak)) if peak > at_zero + ROUNDING || at_zero.is_nan() => Ok(at),
        None if scan[1].1 > at_zero + ROUNDING => Err(NoThreshold::NoPeak),
        _ => Err(NoThreshold::BestAtZero),
    }
}

/// From zero to within 2e-9 of the first failure, most finely near zero.
fn grid() -> impl Iterator<Item = f64> {
    evenly(0.0, 1.0, 100).map(|share| 20.0 * share * share)
}

fn slice(lives: &Lives, t0: f64) -> Option<ThresholdSlice> {
    let fit = LineFit::new(Family::Weibull, &lives.measured_from(t0)).ok()?;
    Some(ThresholdSlice { t0, fit })
}

fn height(lives: &Lives, t0: f64) -> f64 {
    slice(lives, t0).map_or(f64::NAN, |slice| slice.fit.peak.value)
}
