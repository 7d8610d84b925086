//! Failures in order with their ranks: what the papers' networks learn from.

use statrs::statistics::Statistics;

use crate::models::life::{Lives, PlottingPosition, Ranks, plotting_positions};
use crate::models::neural::NoModel;

/// Beyond this many failures, ranks are taken from all and then thinned evenly.
const MOST_POINTS: usize = 100;

/// Plotting positions at three different ages or more, youngest first.
pub struct Ranked(Vec<PlottingPosition>);

impl Ranked {
    pub fn new(lives: &Lives, ranks: Ranks) -> Result<Self, NoModel> {
        let all = plotting_positions(lives, ranks);
        let kept = all.len().min(MOST_POINTS);
        let evenly = |place: usize| all[place * (all.len() - 1) / (kept - 1).max(1)];
        let points: Vec<_> = (0..kept).map(evenly).collect();
        let ages = points.chunk_by(|one, next| one.age == next.age).count();
        (ages >= 3)
            .then_some(Self(points))
            .ok_or(NoModel::TooFewAges)
    }

    pub fn points(&self) -> &[PlottingPosition] {
        &self.0
    }

    /// The error of a prediction for each point.
    pub fn mape(&self, predictions: impl Iterator<Item = f64>) -> f64 {
        mape(
            self.0
                .iter()
                .map(|point| point.probability)
                .zip(predictions),
        )
    }

    /// The inputs for each point: its age and those before it.
    pub(super) fn rows(&self, width: usize) -> impl Iterator<Item = Vec<f64>> {
        (0..self.0.len()).map(move |place| self.lagged(self.0[place].age, place, width))
    }

    /// The inputs at any age, whose lags are the failures just below it.
    pub(super) fn row_at(&self, age: f64, width: usize) -> Vec<f64> {
        self.lagged(age, self.0.partition_point(|point| point.age < age), width)
    }

    /// Lags that reach back before the first failure repeat it.
    fn lagged(&self, age: f64, earlier: usize, width: usize) -> Vec<f64> {
        let lags = (1..width).map(|lag| self.0[earlier.saturating_sub(lag)].age);
        [age].into_iter().chain(lags).collect()
    }
}

/// The mean absolute percentage error of pairs of an actual and a predicted value.
pub(super) fn mape(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    100.0
        * pairs
            .map(|(actual, predicted)| (predicted / actual - 1.0).abs())
            .mean()
}
