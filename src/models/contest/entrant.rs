//! The models that take part, and the single best fit of each.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Settings;
use crate::models::life::{Curve, Distribution, Lives, Model, Options, WeibullFit, point_estimate};
use crate::models::neural::{
    Covariates, Design, HazardNetwork, Inputs, Member, NoModel, Ranked, WarpedWeibull, pool,
};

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

pub(super) enum BestFit {
    Distribution(Distribution),
    Hazard(Box<HazardNetwork>),
    Lagged { curve: WarpedWeibull, mape: f64 },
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

    pub(super) fn fit(self, units: &[Member], settings: Settings) -> Result<BestFit, NoModel> {
        if let Some(model) = self.distribution() {
            return best_distribution(model, pool(units)).map(BestFit::Distribution);
        }
        let hazard = |inputs| Ok(BestFit::Hazard(HazardNetwork::fit(units, inputs)?.into()));
        match self {
            Self::Neural => hazard(Inputs::Age),
            Self::NeuralWithCovariates => hazard(Inputs::AgeAndCovariates),
            _ => {
                let (curve, mape) = self.fit_lagged(&pool(units), settings)?;
                Ok(BestFit::Lagged { curve, mape })
            }
        }
    }

    /// The curve and in-sample MAPE of one of the papers' networks.
    pub(super) fn fit_lagged(
        self,
        lives: &Lives,
        settings: Settings,
    ) -> Result<(WarpedWeibull, f64), NoModel> {
        let base = WeibullFit::maximum_likelihood(lives)?.curve();
        let ranked = Ranked::new(lives, settings.ranks)?;
        let design = match self {
            Self::Rbf => Design::radial_basis(settings.network.inputs(), &ranked),
            _ => Design::Backprop(settings.network),
        };
        let network = design.train(&ranked, settings.seed)?;
        Ok((network.curve(base), network.in_sample_mape()))
    }
}

impl BestFit {
    pub fn with_curve<T>(&self, covariates: &Covariates, then: impl FnOnce(&dyn Curve) -> T) -> T {
        match self {
            Self::Distribution(distribution) => then(distribution),
            Self::Hazard(network) => then(&network.curve(covariates)),
            Self::Lagged { curve, .. } => then(curve),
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

fn best_distribution(model: Model, lives: Lives) -> Result<Distribution, NoModel> {
    if model == Model::Weibull {
        return Ok(Distribution::Weibull(
            WeibullFit::maximum_likelihood(&lives)?.curve(),
        ));
    }
    let options = Options {
        model,
        ..Options::default()
    };
    Ok(point_estimate(&lives.into(), &options)?.distribution)
}
