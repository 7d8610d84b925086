//! Linear forecasts from the latest values.

use nalgebra::DMatrix;

use super::error::SeriesError;
use super::history::{Forecaster, History};
use super::score::bic;
use super::season::SeasonalMeans;
use crate::models::perceptron::Scale;
use crate::models::radial_basis::ridge_regression;

/// The highest order tried when none is given.
const MAX_ORDER: usize = 8;

/// A place's own slope is drawn toward the common one with the weight of this many cycles.
const SHRINKAGE_CYCLES: f64 = 4.0;

/// `x̂ₜ = c + Σ φᵢ xₜ₋ᵢ` by least squares, with or without the last explanatory value.
pub struct Autoregression {
    inputs: Regressors,
    intercept: f64,
    weights: Vec<f64>,
}

/// `x̂ₜ = mₛ + φₛ (xₜ₋₁ − mₛ₋₁)`, with a mean and a slope for each place `s` in a cycle. It suits
/// series in which some places follow closely from the one before and others start afresh.
pub struct PeriodicAutoregression {
    means: SeasonalMeans,
    slopes: Vec<f64>,
}

impl Autoregression {
    /// With no order given, takes the best by BIC.
    pub fn fit(
        history: History,
        order: Option<usize>,
        explained: bool,
    ) -> Result<Self, SeriesError> {
        let inputs = |order| Regressors {
            order,
            scale: Scale::standard(history.values),
            explanatory: history
                .explanatory
                .filter(|_| explained)
                .map(Scale::standard),
        };
        let order = match order {
            Some(order) => order,
            None => {
                // Criteria compare only on the same rows, so every order starts where the highest does.
                let highest = MAX_ORDER.min(history.len() / 4).max(1);
                let mut best = (f64::INFINITY, 1);
                for order in 1..=highest {
                    let criterion =
                        Self::regress(history, inputs(order), highest)?.bic(history, highest);
                    if criterion < best.0 {
                        best = (criterion, order);
                    }
                }
                best.1
            }
        };
        Self::regress(history, inputs(order), order)
    }

    fn regress(history: History, inputs: Regressors, start: usize) -> Result<Self, SeriesError> {
        let samples =
            history.samples(start, |past| inputs.of(past), |index| history.values[index])?;
        let rows = samples.inputs();
        let columns = DMatrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j]);
        let (intercept, weights) = ridge_regression(columns, samples.targets(), 0.0);
        Ok(Self {
            inputs,
            intercept,
            weights,
        })
    }

    fn bic(&self, history: History, start: usize) -> f64 {
        let scale = self.inputs.scale;
        let residuals: Vec<f64> = (start..history.len())
            .map(|at| scale.apply(history.values[at]) - scale.apply(self.next(history.until(at))))
            .collect();
        bic(&residuals, self.weights.len() + 1)
    }
}

impl Forecaster for Autoregression {
    fn next(&self, history: History) -> f64 {
        let inputs = self.inputs.of(history);
        self.intercept
            + inputs
                .iter()
                .zip(&self.weights)
                .map(|(x, w)| x * w)
                .sum::<f64>()
    }

    fn describe(&self) -> String {
        let order = self.inputs.order;
        match self.inputs.explanatory {
            Some(_) => format!("AR({order}) with the last explanatory value"),
            None => format!("AR({order})"),
        }
    }
}

impl PeriodicAutoregression {
    pub fn fit(values: &[f64], period: usize) -> Self {
        let means = SeasonalMeans::new(values, period);
        let departures = means.remove(values);
        let mut products = vec![0.0; period];
        let mut squares = vec![0.0; period];
        for index in 1..departures.len() {
            products[index % period] += departures[index - 1] * departures[index];
            squares[index % period] += departures[index - 1].powi(2);
        }
        let all_squares = squares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let common = products.iter().sum::<f64>() / all_squares;
        let prior = SHRINKAGE_CYCLES * all_squares / values.len() as f64;
        let slopes = (0..period)
            .map(|place| (products[place] + prior * common) / (squares[place] + prior))
            .collect();
        Self { means, slopes }
    }
}

impl Forecaster for PeriodicAutoregression {
    fn next(&self, history: History) -> f64 {
        let index = history.len();
        let departure = history.last() - self.means.at(index - 1);
        self.means.at(index) + self.slopes[index % self.slopes.len()] * departure
    }

    fn describe(&self) -> String {
        format!("AR(1) for each place in a cycle of {}", self.means.period())
    }
}

/// The standardised regressors.
struct Regressors {
    order: usize,
    scale: Scale,
    explanatory: Option<Scale>,
}

impl Regressors {
    fn of(&self, history: History) -> Vec<f64> {
        let latest = history.values.iter().rev().take(self.order);
        let explanatory = self
            .explanatory
            .zip(history.explanatory.and_then(<[f64]>::last));
        latest
            .map(|&value| self.scale.apply(value))
            .chain(explanatory.map(|(scale, &value)| scale.apply(value)))
            .collect()
    }
}
