//! Judging methods within the training part, by forecasting its later values from its earlier ones.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::error::SeriesError;
use super::history::{History, mean, scatter};
use super::method::{ModelSettings, SeriesModel};
use super::score::{errors, root_mean_square};

/// A method is refitted at this many origins.
const ORIGINS: usize = 3;

/// By how many standard errors a network must beat a plain model. Its settings were picked on the
/// very same errors, so they flatter it.
const NETWORK_MARGIN: f64 = 1.5;

/// The index of the first value to be forecast: the last two fifths are.
pub fn first_origin(training_length: usize) -> usize {
    training_length - 2 * training_length / 5
}

/// A method's one-step errors over the later values, each from a fit to earlier values only.
pub fn rolling_errors(method: &ModelSettings, training: History) -> Result<Vec<f64>, SeriesError> {
    let first = first_origin(training.len());
    let origin = |block: usize| first + block * (training.len() - first) / ORIGINS;
    let forecast = |block| {
        let fitted = method.fit(training.until(origin(block)))?;
        Ok(fitted.step_through(training.until(origin(block + 1)), origin(block)))
    };
    // Collected before any error is taken, so that it is always the earliest block's.
    let blocks: Vec<Result<_, SeriesError>> = (0..ORIGINS).into_par_iter().map(forecast).collect();
    let blocks: Vec<_> = blocks.into_iter().collect::<Result<_, _>>()?;
    Ok(errors(&training.values[first..], &blocks.concat()))
}

/// The plain model with the least error, unless a network is clearly better.
pub fn choose(errors: &BTreeMap<SeriesModel, Vec<f64>>) -> SeriesModel {
    let best = |networks: bool| {
        let entrants = errors
            .iter()
            .filter(|(model, _)| model.is_network() == networks);
        entrants
            .min_by(|a, b| root_mean_square(a.1).total_cmp(&root_mean_square(b.1)))
            .expect("every comparison has both networks and plain models")
    };
    let (&plain, plain_errors) = best(false);
    let (&network, network_errors) = best(true);
    if network_wins(network_errors, plain_errors) {
        network
    } else {
        plain
    }
}

/// Whether a network's squared errors are smaller, value for value, by more than the margin.
pub fn network_wins(network: &[f64], plain: &[f64]) -> bool {
    // Errors are rescaled, since the scatter of their squares could overflow.
    let unit = root_mean_square(plain).max(root_mean_square(network));
    let gains: Vec<f64> = plain
        .iter()
        .zip(network)
        .map(|(old, new)| (old / unit).powi(2) - (new / unit).powi(2))
        .collect();
    let count = gains.len() as f64;
    unit > 0.0 && mean(&gains) > NETWORK_MARGIN * (scatter(&gains) / (count * (count - 1.0))).sqrt()
}
