//! A neural life model fit for planning.
//!
//! The network gives the log of the ratio between a unit's hazard and the pooled Weibull's:
//!
//! `ln h(t | x)/h₀(t) = a(x) + b(x)·ln H₀(t) + Σ wⱼ φⱼ(t)`
//!
//! The φⱼ are a hidden layer of Gaussian units over age. Each covariate adds to the height `a` and
//! the tilt `b`. With every weight at zero it is the Weibull, so weight decay pulls it there.

mod layout;
mod likelihood;
mod training;

use layout::InputLayout;
use likelihood::HazardLikelihood;
use nalgebra::DVector;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};
use training::WeightPrior;

use super::{Cohort, Covariates, Member, NoModel, WarpedWeibull, batches, pool};
use crate::models::life::WeibullFit;

const MEMBERS: usize = 100;
/// Beyond this many failures a sample is learnt from, which overstates the uncertainty a little.
const MOST_FAILURES: usize = 2000;
/// Resampling fewer failures would understate the uncertainty.
const FEWEST_FAILURES: u64 = 10;

/// What a network may learn from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inputs {
    Age,
    AgeAndCovariates,
}

/// Equally likely networks, whose spread is the uncertainty of the fit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HazardEnsemble {
    layout: InputLayout,
    members: Vec<Vec<f64>>,
}

/// The single likeliest network.
pub struct HazardNetwork {
    layout: InputLayout,
    prior: WeightPrior,
    weights: DVector<f64>,
}

impl HazardEnsemble {
    /// Each member weighs the batches afresh (the Bayesian bootstrap), and decays toward its own
    /// draw from the prior, so that members disagree wherever the lives are silent.
    pub fn fit(cohort: &Cohort, inputs: Inputs, seed: u64) -> Result<Self, NoModel> {
        let found = cohort.lives().failures();
        if found < FEWEST_FAILURES {
            let needed = FEWEST_FAILURES;
            return Err(NoModel::TooFewFailures { found, needed });
        }
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let units = cohort.sample(MOST_FAILURES, &mut rng);
        let best = HazardNetwork::fit(&units, inputs)?;
        let batches = batches(&units);
        let member = |_| {
            let shares: Vec<f64> = (&mut rng).sample_iter(Exp1).take(units.len()).collect();
            let likelihood =
                HazardLikelihood::new(&best.layout, &units, |place| shares[batches[place]]);
            let prior = best.prior.shifted(|| rng.sample(StandardNormal));
            let peak = prior.climb(&likelihood, best.weights.clone())?;
            Ok(peak.weights.data.into())
        };
        Ok(Self {
            members: (0..MEMBERS).map(member).collect::<Result<_, NoModel>>()?,
            layout: best.layout,
        })
    }

    /// A curve from each member. A covariate left out has no effect; a level never seen has an
    /// unknown one, as large as those of the levels that were.
    pub fn curves(&self, covariates: &Covariates) -> Vec<WarpedWeibull> {
        let curve = |weights: &Vec<f64>| self.layout.curve(weights, covariates);
        self.members.iter().map(curve).collect()
    }
}

impl HazardNetwork {
    pub fn fit(units: &[Member], inputs: Inputs) -> Result<Self, NoModel> {
        let lives = pool(units);
        let base = WeibullFit::maximum_likelihood(&lives)?.curve();
        let layout =
            InputLayout::new(base, lives.oldest(), units, inputs).ok_or(NoModel::Untrainable)?;
        let likelihood = HazardLikelihood::new(&layout, units, |_| 1.0);
        let (prior, weights) = WeightPrior::learn(&likelihood, layout.groups())?;
        Ok(Self {
            layout,
            prior,
            weights,
        })
    }

    pub fn curve(&self, covariates: &Covariates) -> WarpedWeibull {
        self.layout.curve(self.weights.as_slice(), covariates)
    }
}
