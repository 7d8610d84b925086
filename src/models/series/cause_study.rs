//! The last model of Qattan's C-130 thesis: a perceptron on lagged times and cause categories.
//!
//! It forecasts the time to a failure from the times before it and the cause of the failure before
//! it. Neither that failure's own time nor its own cause is an input: both are known only after it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::error::{SeriesError, check_range, training_part};
use super::history::{floor, mean};
use super::network::{Committee, NetworkFamily};
use super::score::{Score, root_mean_square};
use super::tuning::SensitivityPoint;
use super::validation::network_wins;
use crate::models::perceptron::{Activation, Samples};

const FOLDS: usize = 4;
const HIDDEN_SIZES: [usize; 6] = [1, 2, 3, 4, 6, 8];
const WEIGHT_DECAY: f64 = 0.5;
const STARTS: u64 = 3;
const SHUFFLES: usize = 10;

const MAX_LAGS: usize = 8;
const MIN_ROWS: usize = 16;
const MAX_TRAINING: usize = 400;

/// The commonest causes become inputs, if they were seen this often.
const MAX_CAUSES: usize = 8;
const MIN_CAUSE_COUNT: usize = 3;

#[derive(Debug, Clone, PartialEq)]
pub struct Failure {
    /// The time since the failure before, or the life that the unit reached.
    pub time: f64,
    pub cause: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CauseStudy {
    /// The hidden size with the least cross-validated error.
    pub hidden: usize,
    pub by_hidden: Vec<SensitivityPoint>,
    /// Whether the network clearly beat the mean in cross-validation. If not, the importances
    /// describe noise.
    pub beats_mean: bool,
    /// Most important first.
    pub importances: Vec<Importance>,
    /// The times of the test failures, and their forecasts by the network and by the mean.
    pub actual: Vec<f64>,
    pub network: Score,
    pub mean: Score,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Importance {
    pub input: Input,
    /// How much the cross-validated RMSE grows when this input is shuffled, in the unit of time.
    /// Near or below 0, the input is of no use.
    pub added_error: f64,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Input {
    /// The time of the failure this many before.
    Lag(usize),
    /// Whether the failure before had this cause.
    Cause(String),
}

/// Studies failures, holding back the last `test`. They must be in the order in which they
/// happened: sorted by time, each would give away the next.
pub fn study_causes(
    failures: &[Failure],
    lags: usize,
    test: usize,
    seed: u64,
) -> Result<CauseStudy, SeriesError> {
    check_range("the number of lags", Some(lags), 1, MAX_LAGS)?;
    let times: Vec<f64> = failures.iter().map(|failure| failure.time).collect();
    let training = training_part(&times, test, MIN_ROWS + 2 * lags, MAX_TRAINING)?;
    let study = CauseRows {
        failures,
        inputs: (1..=lags)
            .map(Input::Lag)
            .chain(common_causes(&failures[training.clone()]))
            .collect(),
        rows: training.start + lags..training.end,
        lags,
        seed,
    };

    let try_size = |&size: &usize| {
        let folds = study.cross_validate(size)?;
        let validation_rmse = root_mean_square(&study.errors(&folds));
        Ok((
            SensitivityPoint {
                size,
                validation_rmse,
            },
            folds,
        ))
    };
    let sizes: Result<Vec<_>, SeriesError> = HIDDEN_SIZES.par_iter().map(try_size).collect();
    let sizes = sizes?;
    let (best, folds) = sizes
        .iter()
        .min_by(|a, b| a.0.validation_rmse.total_cmp(&b.0.validation_rmse))
        .expect("several sizes are tried");
    let mean_errors: Vec<f64> = folds
        .iter()
        .flat_map(|fold| fold.held_out.clone().map(|row| times[row] - fold.mean))
        .collect();

    let network = study.train(study.rows.clone(), best.size)?;
    let forecasts =
        (training.end..times.len()).map(|row| floor(network.predict(&study.inputs_of(row)), false));
    let actual = &times[training.end..];
    Ok(CauseStudy {
        hidden: best.size,
        by_hidden: sizes.iter().map(|&(trial, _)| trial).collect(),
        beats_mean: network_wins(&study.errors(folds), &mean_errors),
        importances: study.importances(folds),
        actual: actual.to_vec(),
        network: Score::new(actual, forecasts.collect()),
        mean: Score::new(actual, vec![mean(&times[training]); test]),
    })
}

/// A row is the index of the failure to forecast.
struct CauseRows<'a> {
    failures: &'a [Failure],
    inputs: Vec<Input>,
    /// The training rows.
    rows: Range<usize>,
    lags: usize,
    seed: u64,
}

/// Consecutive rows, and the network and mean time that were learnt without them.
struct RowFold {
    held_out: Range<usize>,
    network: Committee,
    mean: f64,
}

impl CauseRows<'_> {
    fn inputs_of(&self, row: usize) -> Vec<f64> {
        let value = |input: &Input| match input {
            Input::Lag(lag) => self.failures[row - lag].time,
            Input::Cause(cause) => f64::from(self.failures[row - 1].cause.as_ref() == Some(cause)),
        };
        self.inputs.iter().map(value).collect()
    }

    fn train(
        &self,
        rows: impl Iterator<Item = usize>,
        hidden: usize,
    ) -> Result<Committee, SeriesError> {
        let samples = Samples::new(rows.map(|row| (self.inputs_of(row), self.failures[row].time)))?;
        let seeds = (0..STARTS).map(|start| self.seed.wrapping_add(start));
        let family = NetworkFamily::Perceptron(Activation::Logistic);
        Committee::train(family, hidden, WEIGHT_DECAY, &samples, seeds)
    }

    fn cross_validate(&self, hidden: usize) -> Result<Vec<RowFold>, SeriesError> {
        let edge = |fold: usize| self.rows.start + fold * self.rows.len() / FOLDS;
        let fold = |fold: usize| {
            let held_out = edge(fold)..edge(fold + 1);
            // The rows just after a fold have its times as inputs, so they are left out too.
            let kept =
                (self.rows.start..held_out.start).chain(held_out.end + self.lags..self.rows.end);
            let times: Vec<f64> = kept.clone().map(|row| self.failures[row].time).collect();
            Ok(RowFold {
                held_out,
                network: self.train(kept, hidden)?,
                mean: mean(&times),
            })
        };
        (0..FOLDS).map(fold).collect()
    }

    fn errors(&self, folds: &[RowFold]) -> Vec<f64> {
        self.errors_from(folds, |row| self.inputs_of(row))
    }

    fn errors_from(&self, folds: &[RowFold], inputs: impl Fn(usize) -> Vec<f64>) -> Vec<f64> {
        let mut errors = Vec::new();
        for RowFold {
            held_out, network, ..
        } in folds
        {
            let error = |row: usize| self.failures[row].time - network.predict(&inputs(row));
            errors.extend(held_out.clone().map(error));
        }
        errors
    }

    fn importances(&self, folds: &[RowFold]) -> Vec<Importance> {
        let intact = root_mean_square(&self.errors(folds));
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let mut donors: Vec<usize> = self.rows.clone().collect();
        let mut importances = Vec::new();
        for (column, input) in self.inputs.iter().enumerate() {
            let mut errors = Vec::new();
            for _ in 0..SHUFFLES {
                donors.shuffle(&mut rng);
                errors.extend(self.errors_from(folds, |row| {
                    let mut inputs = self.inputs_of(row);
                    inputs[column] = self.inputs_of(donors[row - self.rows.start])[column];
                    inputs
                }));
            }
            importances.push(Importance {
                input: input.clone(),
                added_error: root_mean_square(&errors) - intact,
            });
        }
        importances.sort_by(|a, b| b.added_error.total_cmp(&a.added_error));
        importances
    }
}

fn common_causes(failures: &[Failure]) -> impl Iterator<Item = Input> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for cause in failures
        .iter()
        .filter_map(|failure| failure.cause.as_deref())
    {
        *counts.entry(cause).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
        .into_iter()
        .take(MAX_CAUSES)
        .filter(|&(_, count)| count >= MIN_CAUSE_COUNT)
        .map(|(cause, _)| Input::Cause(cause.to_owned()))
}
