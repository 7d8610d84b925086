//! The first nine models of the contest.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::models::life::Model;

/// In order of preference, for when the lives cannot tell two apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Entrant {
    Weibull,
    Exponential,
    Lognormal,
    Weibull3,
    Mixture,
    /// The hazard network, on age alone.
    Neural,
    /// The hazard network, on age and what was known at installation.
    NeuralWithCovariates,
    Rbf,
    Backprop,
}

impl Entrant {
    pub const ALL: [Self; 9] = [
        Self::Weibull,
        Self::Exponential,
        Self::Lognormal,
        Self::Weibull3,
        Self::Mixture,
        Self::Neural,
        Self::NeuralWithCovariates,
        Self::Rbf,
        Self::Backprop,
    ];

    /// Its name in JSON and in forms, which `parse` reads back.
    pub fn key(self) -> &'static str {
        match self {
            Self::Weibull => "weibull",
            Self::Exponential => "exponential",
            Self::Lognormal => "lognormal",
            Self::Weibull3 => "weibull3",
            Self::Mixture => "mixture",
            Self::Neural => "neural",
            Self::NeuralWithCovariates => "neural_with_covariates",
            Self::Rbf => "rbf",
            Self::Backprop => "backprop",
        }
    }

    pub fn is_network(self) -> bool {
        self.distribution().is_none()
    }

    pub(super) fn distribution(self) -> Option<Model> {
        match self {
            Self::Weibull => Some(Model::Weibull),
            Self::Exponential => Some(Model::Exponential),
            Self::Lognormal => Some(Model::Lognormal),
            Self::Weibull3 => Some(Model::Weibull3),
            Self::Mixture => Some(Model::Mixture),
            Self::Neural | Self::NeuralWithCovariates | Self::Rbf | Self::Backprop => None,
        }
    }
}

/// Its name in a sentence, after "the".
impl fmt::Display for Entrant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Weibull => "Weibull",
            Self::Exponential => "exponential",
            Self::Lognormal => "lognormal",
            Self::Weibull3 => "three-parameter Weibull",
            Self::Mixture => "mixture of two Weibulls",
            Self::Neural => "hazard network",
            Self::NeuralWithCovariates => "hazard network with installation details",
            Self::Rbf => "RBF network",
            Self::Backprop => "back-propagation network",
        })
    }
}

impl FromStr for Entrant {
    type Err = String;

    fn from_str(key: &str) -> Result<Self, String> {
        let known = || Self::ALL.map(Self::key).join(", ");
        (Self::ALL.into_iter().find(|entrant| entrant.key() == key))
            .ok_or_else(|| format!("no model is called {key:?}; choose one of {}", known()))
    }
}
