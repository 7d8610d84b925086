//! How far forecasts fell from what happened.

use serde::{Deserialize, Serialize};

/// One model's forecasts of the test values, and their error.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// `√(Σ(x − x̂)² / Σx²)`; none if every test value is 0.
    pub nrmse: Option<f64>,
    /// The root mean squared error, in the series' own unit.
    pub rmse: f64,
    pub forecasts: Vec<f64>,
}

impl Score {
    pub(super) fn new(actual: &[f64], forecasts: Vec<f64>) -> Self {
        let rmse = root_mean_square(&errors(actual, &forecasts));
        let size = root_mean_square(actual);
        Self {
            nrmse: (size > 0.0).then(|| rmse / size),
            rmse,
            forecasts,
        }
    }

    /// The fraction of the other's error that this one avoids; none if the other made no error.
    pub fn improvement_over(&self, other: &Self) -> Option<f64> {
        let mere_rounding = other.nrmse.is_some_and(|nrmse| nrmse < 1e-12);
        (other.rmse > 0.0 && !mere_rounding).then(|| 1.0 - self.rmse / other.rmse)
    }
}

pub fn errors(actual: &[f64], forecasts: &[f64]) -> Vec<f64> {
    actual
        .iter()
        .zip(forecasts)
        .map(|(actual, forecast)| actual - forecast)
        .collect()
}

pub fn root_mean_square(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

/// The Bayesian information criterion of a least-squares fit; lower is better. The penalty grows
/// as the parameters come close to the residuals in number, as it does in Akaike's corrected one.
pub fn bic(residuals: &[f64], parameters: usize) -> f64 {
    let (n, k) = (residuals.len() as f64, (parameters + 1) as f64);
    if n <= k + 1.0 {
        return f64::INFINITY;
    }
    // Residuals are of standardised values. All exact fits tie, so the smallest of them wins.
    2.0 * n * root_mean_square(residuals).max(1e-9).ln() + n.ln() * k * n / (n - k - 1.0)
}
