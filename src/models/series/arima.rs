//! Box-Jenkins ARIMA, fitted by conditional least squares.
//!
//! A series with a cycle is differenced across it, and then up to twice more, until the KPSS test
//! finds it level. What remains follows `φ(B) (wₜ − μ) = θ(B) (1 − Θ Bˢ) eₜ`, with the orders of
//! `φ` and `θ` chosen by BIC. So is whether a differenced series drifts, or has `μ = 0`.

use nalgebra::DVector;

use super::history::{Forecaster, History, differences, mean};
use super::score::bic;
use crate::models::perceptron::Scale;
use crate::models::perceptron::levenberg_marquardt::LeastSquares;

const MAX_AR_ORDER: usize = 3;
const MAX_MA_ORDER: usize = 2;
const MAX_DIFFERENCES: usize = 2;
const MAX_STEPS: usize = 20;

/// Keeps a parameter finite where the best fit lies on the edge of stationarity.
const DECAY: f64 = 0.1;

/// At 1, an error in the first shock would never die away.
const MAX_CORRELATION: f64 = 0.97;

/// The 5% point of the KPSS statistic for a level series.
const KPSS_LIMIT: f64 = 0.463;

/// Differencing across a cycle must leave at least this many values.
const MIN_DIFFERENCED: usize = 8;

/// A forecast reads no further back than this: older errors have died away.
const MEMORY: usize = 500;

pub struct Arima {
    /// The gap of each differencing, in the order applied.
    gaps: Vec<usize>,
    /// Standardises the differenced series.
    scale: Scale,
    orders: Orders,
    parameters: DVector<f64>,
}

impl Arima {
    pub fn fit(values: &[f64], period: Option<usize>) -> Self {
        let period = period.filter(|period| values.len() >= period + MIN_DIFFERENCED);
        let mut gaps = Vec::from_iter(period);
        for _ in 0..MAX_DIFFERENCES {
            if !is_level(&difference(values, &gaps)) {
                gaps.push(1);
            }
        }
        let level = difference(values, &gaps);
        let scale = Scale::standard(&level);
        let standard: Vec<f64> = level.iter().map(|&value| scale.apply(value)).collect();
        let no_drift = (!gaps.is_empty()).then(|| scale.apply(0.0));
        let (_, orders, parameters) = no_drift
            .map(Some)
            .into_iter()
            .chain([None])
            .flat_map(|fixed_mean| Orders::all(period, fixed_mean))
            .map(|orders| {
                let shocks = Shocks {
                    orders,
                    values: &standard,
                };
                let parameters = shocks.estimate();
                let residuals = shocks.residuals(parameters.as_slice());
                (
                    bic(residuals.as_slice(), orders.count()),
                    orders,
                    parameters,
                )
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("the ranges of orders are not empty");
        Self {
            gaps,
            scale,
            orders,
            parameters,
        }
    }
}

impl Forecaster for Arima {
    fn next(&self, history: History) -> f64 {
        // With 0 in place of the unknown value, the last difference falls short by just that value.
        let mut values = history.values[history.len().saturating_sub(MEMORY)..].to_vec();
        values.push(0.0);
        let mut level = difference(&values, &self.gaps);
        let without_next = level.pop().expect("the history is longer than its gaps");

        // Likewise with 0 in its place, the last shock is minus what was expected there.
        let mut standard: Vec<f64> = level.iter().map(|&value| self.scale.apply(value)).collect();
        standard.push(0.0);
        let shocks = Shocks {
            orders: self.orders,
            values: &standard,
        };
        let expected = -shocks.residuals(self.parameters.as_slice())[level.len()];
        self.scale.undo(expected) - without_next
    }

    fn describe(&self) -> String {
        let Orders { ar, ma, period, .. } = self.orders;
        let d = self.gaps.iter().filter(|&&gap| gap == 1).count();
        match period {
            Some(period) => format!("ARIMA({ar},{d},{ma})(0,1,1) with a cycle of {period}"),
            None => format!("ARIMA({ar},{d},{ma})"),
        }
    }
}

#[derive(Clone, Copy)]
struct Orders {
    ar: usize,
    ma: usize,
    period: Option<usize>,
    /// The standardised `μ`, unless it is a parameter.
    fixed_mean: Option<f64>,
}

impl Orders {
    fn all(period: Option<usize>, fixed_mean: Option<f64>) -> impl Iterator<Item = Self> {
        (0..=MAX_AR_ORDER).flat_map(move |ar| {
            (0..=MAX_MA_ORDER).map(move |ma| Self {
                ar,
                ma,
                period,
                fixed_mean,
            })
        })
    }

    fn count(self) -> usize {
        self.ar
            + self.ma
            + usize::from(self.period.is_some())
            + usize::from(self.fixed_mean.is_none())
    }
}

/// The shocks `eₜ` that a set of parameters implies, taking all before the series to be 0.
struct Shocks<'a> {
    orders: Orders,
    values: &'a [f64],
}

impl Shocks<'_> {
    fn estimate(&self) -> DVector<f64> {
        let start = DVector::zeros(self.orders.count());
        if start.is_empty() {
            start
        } else {
            self.minimise(start, DECAY, MAX_STEPS)
        }
    }
}

impl LeastSquares for Shocks<'_> {
    fn residuals(&self, parameters: &[f64]) -> DVector<f64> {
        let (ar, rest) = parameters.split_at(self.orders.ar);
        let (ma, rest) = rest.split_at(self.orders.ma);
        let (seasonal, rest) = rest.split_at(usize::from(self.orders.period.is_some()));
        let mean = self.orders.fixed_mean.unwrap_or_else(|| rest[0]);
        let departures: Vec<f64> = self.values.iter().map(|value| value - mean).collect();
        let mut shocks = departures.clone();
        let ar = stable_coefficients(ar);
        for (index, shock) in shocks.iter_mut().enumerate() {
            *shock -= weigh_latest(&ar, &departures[..index], 1);
        }
        for (parameters, gap) in [(ma, 1), (seasonal, self.orders.period.unwrap_or(1))] {
            let coefficients = stable_coefficients(parameters);
            for index in 0..shocks.len() {
                shocks[index] += weigh_latest(&coefficients, &shocks[..index], gap);
            }
        }
        shocks.into()
    }
}

/// `Σ cᵢ · (the value i · gap steps back)`, as far as the past reaches.
fn weigh_latest(coefficients: &[f64], past: &[f64], gap: usize) -> f64 {
    let mut sum = 0.0;
    for (lag, coefficient) in (1..).zip(coefficients) {
        if let Some(index) = past.len().checked_sub(lag * gap) {
            sum += coefficient * past[index];
        }
    }
    sum
}

/// Reads any numbers as partial autocorrelations, through tanh, and turns those into coefficients
/// by the Durbin-Levinson recursion. Every model reached this way is stationary and invertible.
fn stable_coefficients(parameters: &[f64]) -> Vec<f64> {
    parameters.iter().fold(Vec::new(), |lower, parameter| {
        let partial = MAX_CORRELATION * parameter.tanh();
        let pairs = lower.iter().zip(lower.iter().rev());
        pairs
            .map(|(own, mirror)| own - partial * mirror)
            .chain([partial])
            .collect()
    })
}

fn difference(values: &[f64], gaps: &[usize]) -> Vec<f64> {
    gaps.iter()
        .fold(values.to_vec(), |values, &gap| differences(&values, gap))
}

/// Whether a series stays about one mean, and so needs no differencing.
pub fn is_level(values: &[f64]) -> bool {
    kpss(values) <= KPSS_LIMIT
}

/// The statistic of Kwiatkowski, Phillips, Schmidt and Shin: large if the series wanders or trends.
fn kpss(values: &[f64]) -> f64 {
    let scale = Scale::standard(values);
    let centred: Vec<f64> = values.iter().map(|&value| scale.apply(value)).collect();
    let count = values.len() as f64;
    let covariance = |lag: usize| {
        centred
            .iter()
            .zip(&centred[lag..])
            .map(|(a, b)| a * b)
            .sum::<f64>()
            / count
    };
    let window = (3.0 * count.sqrt() / 13.0) as usize;
    let bartlett = |lag: usize| 1.0 - lag as f64 / (window + 1) as f64;
    let lagged: f64 = (1..=window)
        .map(|lag| bartlett(lag) * covariance(lag))
        .sum();
    let long_run_variance = covariance(0) + 2.0 * lagged;
    if long_run_variance <= 0.0 {
        return 0.0;
    }
    let squared_sums: Vec<f64> = centred
        .iter()
        .scan(0.0, |sum, value| {
            *sum += value;
            Some(*sum * *sum)
        })
        .collect();
    mean(&squared_sums) / (count * long_run_variance)
}
