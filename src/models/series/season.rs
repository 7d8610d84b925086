//! Finding a cycle in a series.

use super::history::{differences, mean, scatter, wanders};

/// The longest cycle that is looked for.
const MAX_PERIOD: usize = 24;

/// A cycle must have been seen this many times to be found.
const MIN_CYCLES: usize = 3;

/// The mean of each place in a cycle, counted from the start of the series.
#[derive(Debug, Clone)]
pub struct SeasonalMeans(Vec<f64>);

impl SeasonalMeans {
    /// The values must cover at least one whole cycle.
    pub fn new(values: &[f64], period: usize) -> Self {
        let at_place = |place: usize| {
            values[place..]
                .iter()
                .copied()
                .step_by(period)
                .collect::<Vec<_>>()
        };
        Self((0..period).map(|place| mean(&at_place(place))).collect())
    }

    pub fn period(&self) -> usize {
        self.0.len()
    }

    pub fn at(&self, index: usize) -> f64 {
        self.0[index % self.period()]
    }

    /// Each value less the mean of its place.
    pub fn remove(&self, values: &[f64]) -> Vec<f64> {
        values
            .iter()
            .enumerate()
            .map(|(index, value)| value - self.at(index))
            .collect()
    }
}

/// The period whose means explain the series best by the Bayesian information criterion, if any
/// does clearly better than a single mean.
pub fn find_period(values: &[f64]) -> Option<usize> {
    // A trend hides a cycle, so it is taken out. If the series wanders as well, its steps vary
    // much less than what is left, and show the cycle better.
    let (level, steps) = (detrend(values), differences(values, 1));
    let steady = if wanders(&level) { &steps } else { &level };
    let count = steady.len() as f64;
    // All exact fits tie, so that a multiple of the period cannot win on rounding error.
    let exact = 1e-18 * scatter(values);
    let criterion = |period: usize| {
        let unexplained = scatter(&SeasonalMeans::new(steady, period).remove(steady));
        // Some period among so many fits by luck, so each pays for one more parameter.
        let parameters = if period == 1 { 1 } else { period + 1 };
        count * unexplained.max(exact).ln() + parameters as f64 * count.ln()
    };
    (1..=MAX_PERIOD.min(values.len() / MIN_CYCLES))
        .min_by(|&a, &b| criterion(a).total_cmp(&criterion(b)))
        .filter(|&period| period > 1)
}

/// The values less their least-squares slope.
fn detrend(values: &[f64]) -> Vec<f64> {
    let middle = (values.len() - 1) as f64 / 2.0;
    let times: Vec<f64> = (0..values.len())
        .map(|index| index as f64 - middle)
        .collect();
    let points = || times.iter().zip(values);
    let slope = points().map(|(time, value)| time * value).sum::<f64>() / scatter(&times);
    points().map(|(time, value)| value - slope * time).collect()
}
