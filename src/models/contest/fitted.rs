//! The chosen or pinned model, fitted for forecasts.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use super::{Contender, Entrant, FEWEST_FAILURES, Settings};
use crate::models::life::{
    Curve, Distribution, Model, NoFit, Options, posterior_draws, uncertainty_draws,
};
use crate::models::neural::{
    Cohort, Covariates, HazardEnsemble, Member, NoModel, WarpedWeibull, pool,
};

const DRAWS: usize = 400;
/// The papers' networks are costly to train, so they have fewer different curves.
const RESAMPLED_NETWORKS: usize = 50;
/// Models whose draws are costly learn from a sample of at most this many failures.
const MOST_FAILURES: usize = 2000;

/// A life model with its uncertainty, which can be stored and gives the same draws when read back.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FittedModel {
    entrant: Entrant,
    curves: ModelCurves,
}

/// The curves of any [`Contender`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ModelCurves {
    Distributions(Vec<Distribution>),
    Hazard(HazardEnsemble),
    Lagged(Vec<WarpedWeibull>),
}

impl FittedModel {
    /// # Errors
    /// If the lives do not support this model. The Weibull needs only some time in service, so it
    /// is the one to fall back on.
    pub fn new(entrant: Entrant, cohort: &Cohort, settings: Settings) -> Result<Self, NoModel> {
        let curves = ModelCurves::fit(entrant.into(), cohort, settings)?;
        Ok(Self { entrant, curves })
    }

    pub fn entrant(&self) -> Entrant {
        self.entrant
    }

    /// If not, one set of draws serves every unit.
    pub fn uses_covariates(&self) -> bool {
        self.entrant == Entrant::NeuralWithCovariates
    }

    /// 400 equally likely curves; a network's repeat. Draws at the same place in the lists for
    /// different covariates come from one network, so a forecast should use them together.
    pub fn draws(&self, covariates: &Covariates) -> Vec<Box<dyn Curve>> {
        self.curves.draws(covariates)
    }
}

impl ModelCurves {
    pub fn fit(model: Contender, cohort: &Cohort, settings: Settings) -> Result<Self, NoModel> {
        Ok(match (model.distribution(), model.hazard_inputs()) {
            (Some(model), _) => Self::Distributions(distributions(model, cohort, settings.seed)?),
            (_, Some(inputs)) => Self::Hazard(HazardEnsemble::fit(cohort, inputs, settings.seed)?),
            _ => Self::Lagged(resampled_networks(model, cohort, settings)?),
        })
    }

    pub fn draws(&self, covariates: &Covariates) -> Vec<Box<dyn Curve>> {
        match self {
            Self::Distributions(draws) => boxed(draws),
            Self::Hazard(ensemble) => boxed(&ensemble.curves(covariates)),
            Self::Lagged(draws) => boxed(draws),
        }
    }
}

fn boxed<C: Curve + Clone + 'static>(curves: &[C]) -> Vec<Box<dyn Curve>> {
    let draws = curves.iter().cycle().take(DRAWS);
    draws.map(|curve| Box::new(curve.clone()) as _).collect()
}

fn distributions(model: Model, cohort: &Cohort, seed: u64) -> Result<Vec<Distribution>, NoFit> {
    let lives = match model {
        Model::Weibull => {
            let draws = posterior_draws(cohort.lives(), DRAWS, seed);
            return match draws.is_empty() {
                true => Err(NoFit::NoLives),
                false => Ok(draws.into_iter().map(Distribution::Weibull).collect()),
            };
        }
        Model::Exponential => cohort.lives().clone(),
        _ => pool(&cohort.sample(MOST_FAILURES, &mut Xoshiro256PlusPlus::seed_from_u64(seed))),
    };
    let options = Options {
        model,
        seed,
        ..Options::default()
    };
    uncertainty_draws(&lives.into(), &options, DRAWS)
}

/// One network for each bootstrap resample of the units.
fn resampled_networks(
    entrant: Contender,
    cohort: &Cohort,
    settings: Settings,
) -> Result<Vec<WarpedWeibull>, NoModel> {
    let (found, needed) = (cohort.lives().failures(), FEWEST_FAILURES);
    if found < needed {
        return Err(NoModel::TooFewFailures { found, needed });
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(settings.seed);
    let units = cohort.sample(MOST_FAILURES, &mut rng);
    let refit = |attempt| {
        let resample: Vec<Member> = (0..units.len())
            .filter_map(|_| units.choose(&mut rng).copied())
            .collect();
        let seed = settings.seed.wrapping_add(attempt);
        let fit = entrant.fit_lagged(&pool(&resample), Settings { seed, ..settings });
        fit.ok().map(|(curve, _)| curve)
    };
    let attempts = 0..2 * RESAMPLED_NETWORKS as u64;
    let curves: Vec<_> = attempts
        .filter_map(refit)
        .take(RESAMPLED_NETWORKS)
        .collect();
    (curves.len() == RESAMPLED_NETWORKS)
        .then_some(curves)
        .ok_or(NoModel::Untrainable)
}
