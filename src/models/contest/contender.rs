//! Every model in the contest.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Entrant, Settings};
use crate::models::life::{Curve, Distribution, Lives, Model, Options, WeibullFit, point_estimate};
use crate::models::neural::{
    Covariates, Design, HazardNetwork, Inputs, Member, NoModel, Ranked, WarpedWeibull, pool,
};

/// [`Entrant`] was released as a closed list, which programs may match on. Later models are added here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[non_exhaustive]
pub enum Contender {
    Entrant(Entrant),
    /// The generalised regression network.
    Grnn,
}

pub(super) enum BestFit {
    Distribution(Distribution),
    Hazard(Box<HazardNetwork>),
    Lagged { curve: WarpedWeibull, mape: f64 },
}

impl Contender {
    pub const WEIBULL: Self = Self::Entrant(Entrant::Weibull);

    /// In order of preference, for when the lives cannot tell two apart.
    pub fn all() -> impl Iterator<Item = Self> {
        Entrant::ALL
            .into_iter()
            .map(Self::Entrant)
            .chain([Self::Grnn])
    }

    /// Its name in JSON and in forms, which `parse` reads back.
    pub fn key(self) -> &'static str {
        match self {
            Self::Entrant(it) => it.key(),
            Self::Grnn => "grnn",
        }
    }

    pub fn uses_covariates(self) -> bool {
        self == Self::Entrant(Entrant::NeuralWithCovariates)
    }

    pub(super) fn distribution(self) -> Option<Model> {
        match self {
            Self::Entrant(it) => it.distribution(),
            Self::Grnn => None,
        }
    }

    /// None unless it is a hazard network.
    pub(super) fn hazard_inputs(self) -> Option<Inputs> {
        match self {
            Self::Entrant(Entrant::Neural) => Some(Inputs::Age),
            _ => self.uses_covariates().then_some(Inputs::AgeAndCovariates),
        }
    }

    pub(super) fn fit(self, units: &[Member], settings: Settings) -> Result<BestFit, NoModel> {
        Ok(match (self.distribution(), self.hazard_inputs()) {
            (Some(model), _) => BestFit::Distribution(best_distribution(model, pool(units))?),
            (_, Some(inputs)) => BestFit::Hazard(HazardNetwork::fit(units, inputs)?.into()),
            _ => {
                let (curve, mape) = self.fit_lagged(&pool(units), settings)?;
                BestFit::Lagged { curve, mape }
            }
        })
    }

    /// The curve and in-sample MAPE of a network on the papers' inputs.
    pub(super) fn fit_lagged(
        self,
        lives: &Lives,
        settings: Settings,
    ) -> Result<(WarpedWeibull, f64), NoModel> {
        let base = WeibullFit::maximum_likelihood(lives)?.curve();
        let (ranked, inputs) = (
            Ranked::new(lives, settings.ranks)?,
            settings.network.inputs(),
        );
        let design = match self {
            Self::Entrant(Entrant::Rbf) => Design::radial_basis(inputs, &ranked),
            Self::Grnn => Design::Grnn { inputs },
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

impl From<Entrant> for Contender {
    fn from(entrant: Entrant) -> Self {
        Self::Entrant(entrant)
    }
}

/// Its name in a sentence, after "the".
impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Entrant(it) => it.fmt(f),
            Self::Grnn => f.pad("generalised regression network"),
        }
    }
}

impl FromStr for Contender {
    type Err = String;

    fn from_str(key: &str) -> Result<Self, String> {
        let known = || Vec::from_iter(Self::all().map(Self::key)).join(", ");
        (Self::all().find(|it| it.key() == key))
            .ok_or_else(|| format!("no model is called {key:?}; choose one of {}", known()))
    }
}

impl TryFrom<String> for Contender {
    type Error = String;

    fn try_from(key: String) -> Result<Self, String> {
        key.parse()
    }
}

impl From<Contender> for &str {
    fn from(it: Contender) -> Self {
        it.key()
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
