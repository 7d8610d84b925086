//! Charts of a life distribution.

use super::{Axis, Chart, STYLES};
use crate::planning::life_model::Plot;

/// The failures and the fitted line on Weibull paper, with the line's 95% bounds.
pub fn probability_plot(plot: &Plot, hard_limit: Option<f64>) -> Chart {
    let b_life = |share: f64| Some(plot.line.iter().find(|it| it.0 == share)?.1.value);
    let oldest = plot.points.iter().map(|point| point.0).fold(0.0, f64::max);
    // The line is shown a little past the data, but a far extrapolation would squeeze them.
    let reach = b_life(0.9).map(|age| age.min(5.0 * oldest));
    let hard_limit = hard_limit.filter(|&limit| limit < 10.0 * oldest);
    let ages = plot.points.iter().map(|point| point.0);
    let ages = ages.chain(b_life(0.1)).chain(reach).chain(hard_limit);
    let lowest = plot.points.iter().map(|point| point.1).fold(1.0, f64::min);

    let line = plot.line.iter();
    let lows = line.clone().map(|(share, age)| (age.low, *share));
    let fit = line.clone().map(|(share, age)| (age.value, *share));
    let highs = line.map(|(share, age)| (age.high.unwrap_or(f64::INFINITY), *share));
    Chart::new(
        "Weibull probability plot of the failures and the fitted line",
        Axis::logarithmic(format!("Age, in {}", plot.clock), ages),
        Axis::weibull("Probability of failure", lowest),
    )
    .area("95% bounds", STYLES[0], lows.chain(highs.rev()))
    .line("Weibull fit", STYLES[0], fit)
    .dots("Failures", STYLES[0], plot.points.iter().copied())
    .upright("Hard limit", hard_limit)
}
