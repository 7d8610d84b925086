//! How far the lives lie from a fitted curve.
//!
//! Both measures compare the curve with the Kaplan-Meier estimate, from the first entry to the
//! oldest age. For a complete sample they are the textbook statistics.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::coarse::{Rounding, with_exact_ages};
use super::kaplan_meier::risk_sets;
use super::resample::Resampler;
use super::{Curve, Distribution, Lives};

/// How many times failures between inspections are given exact ages.
const COMPLETIONS: usize = 9;
/// The test stops once a round's worth of resamples lie as far as the lives do (Besag and Clifford).
/// The p-value is then over 1/8 whatever the rest show, so no verdict changes.
const ROUNDS: usize = 8;
/// From this many failures on, chance alone gives the same distances whatever their number. So far
/// more are tested against resamples of this size, with any ties broken. Late entries are the exception.
const FAILURES_RESAMPLED: u64 = 1000;
const REDRAWS: usize = 3;

/// The Kolmogorov-Smirnov distance: the widest gap between the two probabilities of failure.
pub fn ks_distance(lives: &Lives, curve: &impl Curve) -> f64 {
    let gap = |stretch: Stretch| {
        let [at_start, at_end] = stretch
            .hazards
            .map(|h| (stretch.observed - probability(h)).abs());
        // Between inspections nothing is known, so only the start of a stretch counts.
        if lives.has_intervals() {
            at_start
        } else {
            at_start.max(at_end)
        }
    };
    stretches(lives, curve)
        .into_iter()
        .map(gap)
        .fold(0.0, f64::max)
}

/// The chance that lives truly from `fitted`, and refitted the same way, would lie as far from
/// their curve by the Anderson-Darling measure. None if most refits fail.
pub fn p_value(
    lives: &Lives,
    fitted: &Distribution,
    refit: impl Fn(&Lives) -> Option<Distribution> + Sync,
    resamples: usize,
    seed: u64,
) -> Option<f64> {
    let distance = |lives: &Lives| Some(anderson_darling(lives, &refit(lives)?));
    let (lives, observed) = if lives.has_intervals() {
        typical_completion(lives, fitted, distance, seed)?
    } else {
        (lives.clone(), anderson_darling(lives, fitted))
    };
    // Ties add to the distance, so the resamples must tie as the records do.
    let grid = Rounding::of(&lives);
    let is_many = lives.failures() > 2 * FAILURES_RESAMPLED && !lives.is_truncated();
    let (lives, observed, grid) = match grid {
        None if is_many => (lives.thinned_to(FAILURES_RESAMPLED), observed, None),
        Some(grid) if is_many && !grid.allows_zero => {
            let exact = unrounded(&grid.widen(&lives), fitted, &refit, seed)?;
            (
                exact.thinned_to(FAILURES_RESAMPLED),
                distance(&exact)?,
                None,
            )
        }
        grid => (lives, observed, grid),
    };
    let simulate = |lives: Lives| match &grid {
        Some(grid) => distance(&grid.round(&lives)),
        None => distance(&lives),
    };
    let mut stream = Resampler::new(&lives, fitted, seed);
    let round = resamples.div_ceil(ROUNDS);
    let (mut drawn, mut refitted, mut as_far) = (0, 0, 0);
    while drawn < resamples && as_far < round {
        let count = round.min(resamples - drawn);
        let next = stream.by_ref().take(count).par_bridge();
        let distances: Vec<f64> = next.filter_map(simulate).collect();
        let is_as_far = |&&distance: &&f64| distance >= observed * (1.0 - 1e-9);
        as_far += distances.iter().filter(is_as_far).count();
        refitted += distances.len();
        drawn += count;
    }
    (refitted * 2 > drawn).then(|| (as_far + 1) as f64 / (refitted + 1) as f64)
}

/// A² = N·∫ (observed − F)² / (F·(1 − F)) dF, which has a closed form over each stretch.
pub fn anderson_darling(lives: &Lives, curve: &impl Curve) -> f64 {
    let integral = |Stretch {
                        observed,
                        hazards: [from, to],
                    }| {
        let (lower, upper) = (probability(from), probability(to));
        let early = if observed > 0.0 {
            (upper.max(1e-300) / lower.max(1e-300)).ln()
        } else {
            0.0
        };
        let late = if observed < 1.0 { to - from } else { 0.0 };
        observed.powi(2) * early + (1.0 - observed).powi(2) * late - (upper - lower)
    };
    lives.units() as f64
        * stretches(lives, curve)
            .into_iter()
            .map(integral)
            .sum::<f64>()
}

/// Lives with exact ages in place of their intervals, and their distance. If the curve is true,
/// such lives follow it too. Of several tries this is the median, so that luck rejects no fit.
fn typical_completion(
    lives: &Lives,
    fitted: &Distribution,
    distance: impl Fn(&Lives) -> Option<f64>,
    seed: u64,
) -> Option<(Lives, f64)> {
    let mut rng = own_random(seed);
    let mut tries: Vec<_> = (0..COMPLETIONS)
        .map(|_| with_exact_ages(lives, fitted, &mut rng))
        .filter_map(|exact| distance(&exact).map(|distance| (exact, distance)))
        .collect();
    tries.sort_by(|left, right| left.1.total_cmp(&right.1));
    let middle = tries.len() / 2;
    tries.into_iter().nth(middle)
}

/// Coarse rounding biases a fit, and ages drawn from that fit would keep some of the bias. So where
/// most ages tie, they are drawn again from each refit.
fn unrounded(
    widened: &Lives,
    fitted: &Distribution,
    refit: impl Fn(&Lives) -> Option<Distribution>,
    seed: u64,
) -> Option<Lives> {
    let (mut rng, is_coarse) = (
        own_random(seed),
        10 * widened.iter().filter(|it| it.failed_by().is_some()).count()
            < widened.failures() as usize,
    );
    let mut exact = with_exact_ages(widened, fitted, &mut rng);
    for _ in (0..REDRAWS).filter(|_| is_coarse) {
        exact = with_exact_ages(widened, &refit(&exact)?, &mut rng);
    }
    Some(exact)
}

/// The resamples use the same seed, and must not share these numbers.
fn own_random(seed: u64) -> Xoshiro256PlusPlus {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    rng.jump();
    rng
}

/// A range of ages over which the observed probability of failure stays level.
struct Stretch {
    observed: f64,
    /// The curve's cumulative hazard since the first entry, at both ends.
    hazards: [f64; 2],
}

fn stretches(lives: &Lives, curve: &impl Curve) -> Vec<Stretch> {
    let unwatched = curve.cumulative_hazard(lives.first_entry());
    let sets = risk_sets(lives);
    let mut hazards = Vec::from_iter(sets.iter().map(|it| it.age));
    curve.to_cumulative_hazards(&mut hazards);
    let (mut from, mut reliability) = (0.0, 1.0);
    let mut stretches = Vec::with_capacity(sets.len() + 1);
    for (set, reached) in sets.into_iter().zip(hazards) {
        let to = reached - unwatched;
        stretches.push(Stretch {
            observed: 1.0 - reliability,
            hazards: [from, to],
        });
        reliability *= (1.0 - set.failures / set.at_risk).max(0.0);
        from = to;
    }
    let to = if reliability > 0.0 {
        curve.cumulative_hazard(lives.oldest()) - unwatched
    } else {
        f64::INFINITY
    };
    stretches.push(Stretch {
        observed: 1.0 - reliability,
        hazards: [from, to],
    });
    stretches
}

fn probability(cumulative_hazard: f64) -> f64 {
    -(-cumulative_hazard).exp_m1()
}
