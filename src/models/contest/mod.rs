//! Which life model to plan with: each is scored on lives it never saw, and the Weibull stays
//! unless another wins by more than the noise.
//!
//! [`Contest::run`] chooses an [`Entrant`], [`FittedModel::new`] fits that or a pinned one for
//! forecasts, and a [`Fingerprint`] tells whether either has been done before.
//! [`Contest::of_all`] also takes in the models that came after those, as [`Contender`]s.

mod brier;
mod contender;
mod entrant;
mod fingerprint;
mod fitted;
mod rounds;
mod trial;
mod verdict;

use std::collections::BTreeMap;

pub use contender::Contender;
pub use entrant::Entrant;
pub use fingerprint::Fingerprint;
pub use fitted::FittedModel;
pub(crate) use fitted::ModelCurves;
use rayon::prelude::*;
pub use rounds::{is_worth_holding, wins_ahead};
use serde::{Deserialize, Serialize};
use trial::CrossValidation;

use super::life::{Ranks, WeibullFit};
use super::neural::{Architecture, Cohort, NoModel};

/// With fewer failures the standard errors cannot be trusted, so the Weibull stays.
pub const FEWEST_FAILURES: u64 = 15;
/// Beyond this many failures the contest is held on a sample, which bounds its cost.
const MOST_FAILURES: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The size of the papers' networks.
    pub network: Architecture,
    pub ranks: Ranks,
    pub seed: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contest<Model: Ord = Entrant> {
    pub chosen: Model,
    /// One sentence that says which model is used and why.
    pub reason: String,
    pub models: BTreeMap<Model, Standing>,
    /// The models that could not be fitted, each with the cause.
    pub left_out: BTreeMap<Model, String>,
    pub failures: u64,
    pub suspensions: u64,
    /// Fewer than `failures` if the contest was held on a sample.
    pub failures_scored: usize,
    /// How many standard errors a challenger had to gain, given how many there were.
    pub margin: f64,
    pub settings: Settings,
}

/// One model's errors. Scores are integrated Brier scores, and lower is better.
///
/// The held-out figures are `None` if there are too few failures to hold any out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Standing {
    /// The papers' measure: the mean error in percent against the ranks that it was fitted to.
    /// A model with covariates has no one curve to measure.
    pub in_sample_mape: Option<f64>,
    pub in_sample_score: f64,
    pub in_sample_standard_error: f64,
    pub held_out_score: Option<f64>,
    pub held_out_standard_error: Option<f64>,
    /// The Weibull's held-out score less this one's.
    pub gain: Option<f64>,
    /// Taken life by life, so far smaller than either score's own.
    pub gain_standard_error: Option<f64>,
}

impl Contest {
    /// # Errors
    /// If the lives support no Weibull, for then there is nothing to challenge.
    pub fn run(cohort: &Cohort, settings: Settings) -> Result<Self, NoModel> {
        Self::among(&Entrant::ALL, cohort, settings)
    }
}

impl Contest<Contender> {
    /// # Errors
    /// As [`Contest::run`].
    pub fn of_all(cohort: &Cohort, settings: Settings) -> Result<Self, NoModel> {
        Self::among(&Vec::from_iter(Contender::all()), cohort, settings)
    }
}

impl<Model: Ord + Copy + Into<Contender>> Contest<Model> {
    /// The first of the field is the Weibull.
    fn among(field: &[Model], cohort: &Cohort, settings: Settings) -> Result<Self, NoModel> {
        let lives = cohort.lives();
        let weibull = WeibullFit::maximum_likelihood(lives)?.curve();
        let units = rounds::sample(cohort, settings);
        let trial = CrossValidation::new(&units, weibull, settings)?;

        let (mut results, mut left_out) = (BTreeMap::new(), BTreeMap::new());
        let mut entered = Vec::from_iter(field.iter().map(|&it| (it, Into::<Contender>::into(it))));
        entered.retain(|it| !it.1.uses_covariates() || cohort.is_varied());
        let contenders = Vec::from_iter(entered.iter().map(|it| it.1));
        let outcomes: Vec<_> = contenders.par_iter().map(|&it| trial.of(it)).collect();
        for ((model, contender), outcome) in entered.into_iter().zip(outcomes) {
            match outcome {
                Ok(result) => drop(results.insert(contender, result)),
                Err(cause) if contender == Contender::WEIBULL => return Err(cause),
                Err(cause) => drop(left_out.insert(model, cause.to_string())),
            }
        }
        let verdict = verdict::decide(&results, lives.failures());
        let incumbent = &results[&Contender::WEIBULL];
        let standing =
            |&model: &Model| Some((model, results.get(&model.into())?.standing(incumbent)));
        let chosen = field.iter().find(|&&it| it.into() == verdict.chosen);
        Ok(Self {
            chosen: *chosen.unwrap_or(&field[0]),
            reason: verdict.reason,
            models: field.iter().filter_map(standing).collect(),
            left_out,
            failures: lives.failures(),
            suspensions: lives.suspensions(),
            failures_scored: units.iter().filter(|unit| unit.has_failed()).count(),
            margin: verdict.margin,
            settings,
        })
    }

    /// `reason` without its opening, which names the winner.
    pub fn why(&self) -> &str {
        self.reason.split_once(": ").map_or("", |(_, why)| why)
    }
}
