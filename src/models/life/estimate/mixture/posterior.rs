//! Equally plausible mixtures, by a Metropolis walk from the peak.
//!
//! A bootstrap from the fit repeats its error in the smaller population's shape, and its bounds on
//! the earliest failures miss the truth one time in four.

use nalgebra::Vector5;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{MixtureParameters, Surface, lines, logistic, within_limits};
use crate::models::life::line::Line;
use crate::models::life::{Distribution, Lives, Mixture};

const STEPS_TO_A_DRAW: usize = 20;
/// Each β is lognormal, with 95% of its weight between 0.14 and 16.
const MEDIAN_SHAPE: f64 = 1.5;
const SHAPE_LOG_SD: f64 = 1.2;
/// Each η is lognormal about the oldest age.
const SCALE_LOG_SD: f64 = 4.0;

/// `count` draws, or none unless `peak` is a true peak.
pub fn draws(lives: &Lives, peak: &Mixture, count: usize, seed: u64) -> Option<Vec<Distribution>> {
    let surface = Surface::new(lives);
    let visit = |point: MixtureParameters| {
        let curve = Distribution::Mixture(surface.mixture(point)?);
        let height = curve.log_likelihood(lives) + ln_prior(point);
        Some((point, height, curve))
    };
    let mut here = visit(surface.point(peak))?;
    let spread = surface.covariance(here.0)?.cholesky()?.unpack();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let draw = || {
        for _ in 0..STEPS_TO_A_DRAW {
            // Strides of several lengths, since the posterior narrows and widens away from the peak.
            let stride = rng.gen_range(-1.5..0.7_f64).exp();
            let step =
                spread * Vector5::from_fn(|_, _| stride * rng.sample::<f64, _>(StandardNormal));
            let lowest = here.1 - rng.sample::<f64, _>(Exp1);
            let there = Some(here.0 + step).filter(within_limits).and_then(visit);
            if let Some(there) = there.filter(|it| it.1 > lowest) {
                here = there;
            }
        }
        here.2.clone()
    };
    Some(std::iter::repeat_with(draw).take(count).collect())
}

/// The share is uniform. The term 2·ln b carries the priors on ln β and ln η over to a and b.
fn ln_prior(point: MixtureParameters) -> f64 {
    let of_line = |line: Line| {
        let shape = (line.b / MEDIAN_SHAPE).ln() / SHAPE_LOG_SD;
        let scale = line.x_at(0.0) / SCALE_LOG_SD;
        -(shape * shape + scale * scale) / 2.0 - 2.0 * line.b.ln()
    };
    let [one, other] = lines(point).map(of_line);
    (logistic(point[0]) * logistic(-point[0])).ln() + one + other
}
