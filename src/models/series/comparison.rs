//! Every model on one series: choose on the training part, then score on the test.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::baselines::Rule;
use super::error::{SeriesError, check_finite, check_range, training_part};
use super::history::{History, floor};
use super::method::{ModelSettings, SeriesModel};
use super::network::NetworkFamily;
use super::score::{Score, root_mean_square};
use super::season::find_period;
use super::tuning::{Sensitivity, tune};
use super::validation::{choose, first_origin, rolling_errors};
use crate::models::perceptron::Activation;

/// Fewer would leave some origin of the validation with no value to forecast.
const MIN_TRAINING: usize = 8;
/// Older values are left out, which bounds the cost.
const MAX_TRAINING: usize = 240;
const MAX_LAGS: usize = 12;
const MAX_HIDDEN: usize = 64;

const NETWORKS: [(SeriesModel, NetworkFamily); 3] = [
    (SeriesModel::Rbf, NetworkFamily::RadialBasis),
    (
        SeriesModel::MlpLogistic,
        NetworkFamily::Perceptron(Activation::Logistic),
    ),
    (
        SeriesModel::MlpGaussian,
        NetworkFamily::Perceptron(Activation::Gaussian),
    ),
];

/// A setting that is not given is chosen on the training part.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct SeriesOptions {
    /// How many of the last values to hold back.
    pub test: usize,
    /// The lags of the networks and of AR.
    pub lags: Option<usize>,
    pub hidden: Option<usize>,
    /// The length of a known cycle, such as 12 for months. It is ignored until the training part
    /// holds it twice.
    pub period: Option<usize>,
    pub seed: u64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SeriesComparison {
    /// Chosen without the test values, so another model may well score better on them.
    pub chosen: SeriesModel,
    pub chosen_nrmse: Option<f64>,
    /// The seasonal models are here only if there is a period.
    pub models: BTreeMap<SeriesModel, ModelResult>,
    pub period: Option<usize>,
    /// How many values, just before the test, the models were fitted on.
    pub training_length: usize,
    /// The test values.
    pub actual: Vec<f64>,
    pub next: NextValue,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ModelResult {
    pub description: String,
    #[serde(flatten)]
    pub score: Score,
    /// `(NRMSE_AR − NRMSE) / NRMSE_AR`; none if AR made no error.
    pub improvement_over_ar: Option<f64>,
    /// The error within the training part, on which the choice rests.
    pub validation_rmse: f64,
    /// For networks only.
    pub sensitivity: Option<Sensitivity>,
}

/// The value after the whole series, by the chosen model refitted on the test values too.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct NextValue {
    pub value: f64,
    /// The larger of the model's validation and test RMSE.
    pub typical_error: f64,
}

/// Forecasts each test value from the true values before it, with every model. An explanatory
/// variable has one entry for each value, and is used one step behind the value to forecast.
pub fn compare(
    values: &[f64],
    explanatory: Option<&[f64]>,
    options: &SeriesOptions,
) -> Result<SeriesComparison, SeriesError> {
    let (series, training) = split(values, explanatory, options)?;
    let period = options
        .period
        .filter(|&period| period <= training.len() / 2)
        .or_else(|| find_period(training.values));

    let mut methods = plain_methods(period, options.lags, explanatory.is_some());
    let mut sensitivities = BTreeMap::new();
    let tuned = NETWORKS
        .par_iter()
        .map(|&(_, family)| tune(family, training, period, options));
    for ((model, _), tuned) in NETWORKS.into_iter().zip(tuned.collect::<Vec<_>>()) {
        let (design, sensitivity) = tuned?;
        methods.insert(model, ModelSettings::Network(design));
        sensitivities.insert(model, sensitivity);
    }
    let mut validation = BTreeMap::new();
    for (&model, method) in &methods {
        validation.insert(model, rolling_errors(method, training)?);
    }
    let chosen = choose(&validation);

    // Only from here on are the test values read.
    let actual = &series.values[training.len()..];
    let test = |method: &ModelSettings| {
        let fitted = method.fit(training)?;
        let forecasts = fitted.step_through(series, training.len());
        Ok::<_, SeriesError>((fitted.describe(), Score::new(actual, forecasts)))
    };
    let (_, ar) = test(&methods[&SeriesModel::Ar])?;
    let mut models = BTreeMap::new();
    for (&model, method) in &methods {
        let (description, score) = test(method)?;
        let result = ModelResult {
            description,
            improvement_over_ar: score.improvement_over(&ar),
            score,
            validation_rmse: root_mean_square(&validation[&model]),
            sensitivity: sensitivities.remove(&model),
        };
        models.insert(model, result);
    }
    let winner = &models[&chosen];
    Ok(SeriesComparison {
        chosen,
        chosen_nrmse: winner.score.nrmse,
        next: NextValue {
            value: next_value(&methods[&chosen], series, training, winner.validation_rmse)?,
            typical_error: winner.score.rmse.max(winner.validation_rmse),
        },
        models,
        period,
        training_length: training.len(),
        actual: actual.to_vec(),
    })
}

/// Checks the input, and gives the series that is used and its training part.
fn split<'a>(
    values: &'a [f64],
    explanatory: Option<&'a [f64]>,
    options: &SeriesOptions,
) -> Result<(History<'a>, History<'a>), SeriesError> {
    let part = training_part(values, options.test, MIN_TRAINING, MAX_TRAINING)?;
    if let Some(explanatory) = explanatory {
        if explanatory.len() != values.len() {
            return Err(SeriesError::UnequalLengths {
                values: values.len(),
                explanatory: explanatory.len(),
            });
        }
        check_finite("explanatory value", explanatory)?;
    }
    // Even the earliest validation fit must have two rows, after losing one to differencing.
    let most_lags = MAX_LAGS.min(first_origin(part.len()) - 3);
    check_range("the number of lags", options.lags, 1, most_lags)?;
    check_range("the hidden size", options.hidden, 1, MAX_HIDDEN)?;
    check_range("the period", options.period, 2, MAX_TRAINING / 2)?;
    let series = History {
        values,
        explanatory,
    }
    .since(part.start);
    Ok((series, series.until(part.len())))
}

fn plain_methods(
    period: Option<usize>,
    order: Option<usize>,
    explained: bool,
) -> BTreeMap<SeriesModel, ModelSettings> {
    let mut methods = BTreeMap::from([
        (SeriesModel::Mean, ModelSettings::Baseline(Rule::Mean)),
        (SeriesModel::Naive, ModelSettings::Baseline(Rule::Naive)),
        (SeriesModel::Drift, ModelSettings::Baseline(Rule::Drift)),
        (
            SeriesModel::Ar,
            ModelSettings::Autoregression {
                order,
                explained: false,
            },
        ),
        (SeriesModel::Arima, ModelSettings::Arima { period }),
    ]);
    if explained {
        methods.insert(
            SeriesModel::ArExplanatory,
            ModelSettings::Autoregression { order, explained },
        );
    }
    if let Some(period) = period {
        methods.extend([
            (
                SeriesModel::SeasonalNaive,
                ModelSettings::Baseline(Rule::SeasonalNaive(period)),
            ),
            (
                SeriesModel::SeasonalMean,
                ModelSettings::Baseline(Rule::SeasonalMean(period)),
            ),
            (
                SeriesModel::PeriodicAr,
                ModelSettings::PeriodicAutoregression { period },
            ),
        ]);
    }
    methods
}

/// The refit is untested, and one wild value can make it explosive. So it may pass the range of
/// the values only as far as the tested fit does, give or take `margin`.
fn next_value(
    method: &ModelSettings,
    series: History,
    training: History,
    margin: f64,
) -> Result<f64, SeriesError> {
    let latest = series.since(series.len().saturating_sub(MAX_TRAINING));
    let tested = method.fit(training)?.next(series);
    let lowest = latest.values.iter().copied().fold(tested, f64::min) - margin;
    let highest = latest.values.iter().copied().fold(tested, f64::max) + margin;
    let value = method.fit(latest)?.next(latest).max(lowest).min(highest);
    let has_been_negative = series.values.iter().any(|&value| value < 0.0);
    Ok(floor(value, has_been_negative))
}
