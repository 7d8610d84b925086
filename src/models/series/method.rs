//! The models that a comparison can hold.

use serde::{Deserialize, Serialize};

use super::arima::Arima;
use super::autoregression::{Autoregression, PeriodicAutoregression};
use super::baselines::Rule;
use super::error::SeriesError;
use super::history::{Forecaster, History};
use super::network::NetworkDesign;

/// A model's name. The order is from the simplest to the most flexible.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SeriesModel {
    Mean,
    Naive,
    Drift,
    SeasonalNaive,
    SeasonalMean,
    Ar,
    ArExplanatory,
    PeriodicAr,
    Arima,
    Rbf,
    MlpLogistic,
    MlpGaussian,
}

impl SeriesModel {
    /// The name for people.
    pub fn label(self) -> &'static str {
        match self {
            Self::Mean => "Mean",
            Self::Naive => "Naive",
            Self::Drift => "Drift",
            Self::SeasonalNaive => "Seasonal naive",
            Self::SeasonalMean => "Seasonal mean",
            Self::Ar => "AR",
            Self::ArExplanatory => "AR, explanatory",
            Self::PeriodicAr => "Periodic AR",
            Self::Arima => "ARIMA",
            Self::Rbf => "RBF network",
            Self::MlpLogistic => "MLP, logistic",
            Self::MlpGaussian => "MLP, Gaussian",
        }
    }

    pub fn is_network(self) -> bool {
        matches!(self, Self::Rbf | Self::MlpLogistic | Self::MlpGaussian)
    }
}

/// A model with its settings, ready to be fitted to any history.
#[derive(Debug, Clone, Copy)]
pub enum ModelSettings {
    Baseline(Rule),
    Autoregression {
        order: Option<usize>,
        explained: bool,
    },
    PeriodicAutoregression {
        period: usize,
    },
    Arima {
        period: Option<usize>,
    },
    Network(NetworkDesign),
}

impl ModelSettings {
    pub fn fit(&self, history: History) -> Result<Box<dyn Forecaster>, SeriesError> {
        Ok(match *self {
            Self::Baseline(rule) => Box::new(rule.fit(history.values)),
            Self::Autoregression { order, explained } => {
                Box::new(Autoregression::fit(history, order, explained)?)
            }
            Self::PeriodicAutoregression { period } => {
                Box::new(PeriodicAutoregression::fit(history.values, period))
            }
            Self::Arima { period } => Box::new(Arima::fit(history.values, period)),
            Self::Network(design) => Box::new(design.fit(history)?),
        })
    }
}
