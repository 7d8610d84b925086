//! Equally likely curves of any model, for forecasts that carry the fit's uncertainty.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Options;
use super::choice::settle;
use super::fitted::{Fitted, FittedCause, family_of};
use crate::models::life::estimate::{ThresholdFit, ThresholdSlice, mixture};
use crate::models::life::line::line_draws;
use crate::models::life::{Competing, Distribution, Lives, NoFit, Sample, posterior_draws};

/// `count` curves of the model that [`analyse`](super::analyse) fits under these options, in
/// random order.
///
/// They come from the posterior, whatever the method of fitting.
pub fn uncertainty_draws(
    sample: &Sample,
    options: &Options,
    count: usize,
) -> Result<Vec<Distribution>, NoFit> {
    let (options, _) = settle(sample, options)?;
    let (lives, seed) = (sample.lives(), options.seed);
    let beyond = |t0| draws_beyond(t0, lives, &options, count, seed);
    let fitted = Fitted::new(sample, &options, &mut Vec::new())?;
    let draws = match &fitted {
        Fitted::Line { t0, .. } | Fitted::Regression { t0, .. } => beyond(*t0),
        Fitted::Weibayes(_) => beyond(0.0),
        Fitted::Threshold(threshold) => across_t0(threshold, lives, &options, count),
        Fitted::Competing(causes) => of_causes(causes, count, seed),
        Fitted::Mixture(peak) => {
            let mut walk = mixture::draws(lives, peak, count, seed).unwrap_or_default();
            walk.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
            walk
        }
    };
    (draws.len() == count)
        .then_some(draws)
        .ok_or(NoFit::OutOfRange)
}

fn draws_beyond(
    t0: f64,
    lives: &Lives,
    options: &Options,
    count: usize,
    seed: u64,
) -> Vec<Distribution> {
    let family = family_of(options.model);
    let lines = line_draws(
        family,
        &lives.measured_from(t0),
        options.fixed_shape(),
        count,
        seed,
    );
    lines
        .into_iter()
        .map(|line| line.distribution(t0))
        .collect()
}

/// Shares the draws among values of t0 by their profile likelihood, under a flat prior.
fn across_t0(
    threshold: &ThresholdFit,
    lives: &Lives,
    options: &Options,
    count: usize,
) -> Vec<Distribution> {
    let (_, slices) = threshold.region(lives, 0.999);
    let mass = |[from, to]: &[ThresholdSlice; 2]| {
        let height =
            from.fit.peak.value.midpoint(to.fit.peak.value) - threshold.best.fit.peak.value;
        (
            from.t0.midpoint(to.t0),
            (to.t0 - from.t0) * height.min(0.0).exp(),
        )
    };
    let cells: Vec<(f64, f64)> = slices.array_windows().map(mass).collect();
    let total: f64 = cells.iter().map(|(_, mass)| mass).sum();
    let (mut draws, mut passed) = (Vec::new(), 0.0);
    for ((t0, mass), stream) in cells.into_iter().zip(0..) {
        passed += mass;
        let due = (count as f64 * passed / total).round() as usize;
        draws.extend(draws_beyond(
            t0,
            lives,
            options,
            due - draws.len(),
            options.seed.wrapping_add(stream),
        ));
    }
    draws.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(options.seed));
    draws
}

fn of_causes(causes: &[FittedCause], count: usize, seed: u64) -> Vec<Distribution> {
    let mut draws = vec![Competing { causes: Vec::new() }; count];
    for (cause, stream) in causes.iter().zip(0..) {
        let own = posterior_draws(&cause.lives, count, seed.wrapping_add(stream));
        for (draw, curve) in draws.iter_mut().zip(own) {
            draw.causes.push(curve);
        }
    }
    draws.into_iter().map(Distribution::Competing).collect()
}
