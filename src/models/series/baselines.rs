//! The plain forecasts that any cleverer model has to beat.

use super::history::{Forecaster, History, mean};
use super::season::SeasonalMeans;

/// A plain rule, before it is fitted. The seasonal ones hold their period.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Mean,
    Naive,
    Drift,
    SeasonalNaive(usize),
    SeasonalMean(usize),
}

#[derive(Debug, Clone)]
pub enum Baseline {
    Mean(f64),
    Naive,
    Drift { step: f64 },
    SeasonalNaive { period: usize },
    SeasonalMean(SeasonalMeans),
}

impl Rule {
    pub fn fit(self, values: &[f64]) -> Baseline {
        let last = values.len() - 1;
        match self {
            Self::Mean => Baseline::Mean(mean(values)),
            Self::Naive => Baseline::Naive,
            Self::Drift => Baseline::Drift {
                step: (values[last] - values[0]) / last as f64,
            },
            Self::SeasonalNaive(period) => Baseline::SeasonalNaive { period },
            Self::SeasonalMean(period) => {
                Baseline::SeasonalMean(SeasonalMeans::new(values, period))
            }
        }
    }

    /// How many values must be known before the rule can forecast.
    pub fn warm_up(self) -> usize {
        match self {
            Self::Mean | Self::SeasonalMean(_) => 0,
            Self::Naive | Self::Drift => 1,
            Self::SeasonalNaive(period) => period,
        }
    }
}

impl Forecaster for Baseline {
    fn next(&self, history: History) -> f64 {
        match self {
            Self::Mean(mean) => *mean,
            Self::Naive => history.last(),
            Self::Drift { step } => history.last() + step,
            Self::SeasonalNaive { period } => history.values[history.len() - period],
            Self::SeasonalMean(means) => means.at(history.len()),
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Mean(_) => "the mean".to_owned(),
            Self::Naive => "the last value".to_owned(),
            Self::Drift { .. } => "the last value plus the mean step".to_owned(),
            Self::SeasonalNaive { period } => format!("the value {period} steps earlier"),
            Self::SeasonalMean(means) => {
                format!("the mean of each place in a cycle of {}", means.period())
            }
        }
    }
}
