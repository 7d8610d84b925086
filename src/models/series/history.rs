//! What a model may see. A forecast is made from a [`History`] that ends before the value to
//! forecast, so no model can read its own answer.

use crate::models::perceptron::{Samples, SamplesError};

/// The values of a series so far, oldest first.
#[derive(Debug, Clone, Copy)]
pub struct History<'a> {
    pub values: &'a [f64],
    /// One for each value.
    pub explanatory: Option<&'a [f64]>,
}

/// A fitted model.
pub trait Forecaster {
    /// The value that follows a history which begins with the one that the model was fitted on.
    fn next(&self, history: History) -> f64;

    /// The model and its settings, in words.
    fn describe(&self) -> String;

    /// Forecasts each value from index `start` on, from the true values before it.
    fn step_through(&self, series: History, start: usize) -> Vec<f64> {
        let first_negative = series.values.iter().position(|&value| value < 0.0);
        (start..series.len())
            .map(|end| {
                floor(
                    self.next(series.until(end)),
                    first_negative.is_some_and(|at| at < end),
                )
            })
            .collect()
    }
}

impl History<'_> {
    pub fn len(self) -> usize {
        self.values.len()
    }

    /// The history as it stood before the value at index `end`.
    pub fn until(self, end: usize) -> Self {
        Self {
            values: &self.values[..end],
            explanatory: self.explanatory.map(|values| &values[..end]),
        }
    }

    pub fn since(self, start: usize) -> Self {
        Self {
            values: &self.values[start..],
            explanatory: self.explanatory.map(|values| &values[start..]),
        }
    }

    pub fn last(self) -> f64 {
        self.values[self.len() - 1]
    }

    /// For each value from index `start` on, its target and the inputs known before it.
    pub fn samples(
        self,
        start: usize,
        inputs: impl Fn(Self) -> Vec<f64>,
        target: impl Fn(usize) -> f64,
    ) -> Result<Samples, SamplesError> {
        Samples::new((start..self.len()).map(|index| (inputs(self.until(index)), target(index))))
    }
}

/// Times and counts cannot be negative, so a series is forecast below zero only once it has been.
pub fn floor(forecast: f64, has_been_negative: bool) -> f64 {
    if forecast < 0.0 && !has_been_negative {
        0.0
    } else {
        forecast
    }
}

/// Each value less the one `gap` before it.
pub fn differences(values: &[f64], gap: usize) -> Vec<f64> {
    values
        .iter()
        .zip(values.iter().skip(gap))
        .map(|(earlier, later)| later - earlier)
        .collect()
}

/// Whether the steps are small beside the ground covered, as in a trend or a random walk. The limit
/// is that of a series whose neighbouring values have a correlation of 0.8.
pub fn wanders(values: &[f64]) -> bool {
    scatter(&differences(values, 1)) < 0.4 * scatter(values)
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The sum of squared distances from the mean.
pub fn scatter(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean).powi(2)).sum()
}
