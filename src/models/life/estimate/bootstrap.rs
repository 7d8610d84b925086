//! The bootstrap for any estimator of a line.

use crate::models::life::Lives;
use crate::models::life::line::{Likelihood, PaperLine};
use crate::models::life::resample::Resampler;

/// Equally plausible true lines, or none if over a tenth of the resamples could not be fitted.
///
/// Each resample shows one way in which an estimate strays from the line that produced it.
/// Undoing that error on the real estimate gives a line that could have produced the real data.
/// For complete samples the errors have the same law whatever the true line, so bounds from
/// these lines are exact. With suspensions, each error is first scaled to the real number of
/// failures, as in the bootstrap-t.
pub fn bootstrap_lines(
    lives: &Lives,
    fitted: PaperLine,
    refit: impl Fn(&Lives) -> Option<PaperLine>,
    resamples: usize,
    seed: u64,
) -> Option<Vec<PaperLine>> {
    // The score at which errors in height and in slope are uncorrelated.
    let likelihood = Likelihood::new(fitted.family, lives);
    let line = likelihood.line_of(fitted);
    let pivot = line.score(likelihood.at(line).ridge());

    let undo_error = |resample: Lives| {
        let strayed = refit(&resample)?;
        let scaling = (resample.failures() as f64 / lives.failures() as f64).sqrt();
        let tilt = fitted.slope / strayed.slope;
        let lift = fitted.slope * (strayed.scale / fitted.scale).ln() + pivot * (tilt - 1.0);
        let slope = fitted.slope * tilt.powf(scaling);
        let shift = pivot / fitted.slope - (pivot + lift * scaling) / slope;
        let scale = (fitted.scale * shift.exp()).clamp(1e-300, 1e300);
        (slope.is_normal() && scale.is_normal()).then_some(PaperLine {
            slope,
            scale,
            ..fitted
        })
    };
    let truth = fitted.distribution(0.0);
    let resampler = Resampler::new(lives, &truth, seed);
    let lines: Vec<_> = resampler.take(resamples).filter_map(undo_error).collect();
    (!lines.is_empty() && lines.len() * 10 >= resamples * 9).then_some(lines)
}
