//! What a reader must know before trusting a fit.

use serde::{Deserialize, Serialize};
use thiserror::Error;

use super::choice::supports_mixture;
use super::fitted::Fitted;
use crate::models::life::{Curve, Lives};

const ENOUGH_FAILURES: u64 = 10;
/// A p-value below this rejects a fit.
pub const POOR_FIT: f64 = 0.05;
const REJECTION: &str = "the lives do not follow this curve";

#[derive(Debug, Clone, PartialEq, Error, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Warning {
    #[error(
        "failures at the moment of installation are counted separately and left out of the curve: {0}"
    )]
    DeadOnFit(u64),
    #[error(
        "the estimate is based on few failures ({0}); use the ranges, not the single best value"
    )]
    FewFailures(u64),
    #[error(
        "nothing has failed, so one failure is assumed: the lives shown are lower limits at 63% confidence, and are valid only if the shape is right"
    )]
    FailureAssumed,
    #[error(
        "the fit is best at t0 = 0, so it has two parameters; t0 was searched from 0, below the papers' range of 0.6 to 0.99 times the first failure"
    )]
    ThresholdAtZero,
    #[error(
        "the fit has no peak as t0 nears the first failure, so t0 is set to 0 and the fit has two parameters"
    )]
    ThresholdWithoutPeak,
    #[error("the bounds assume that t0 is known exactly, so they are too narrow")]
    ThresholdTakenAsKnown,
    #[error(
        "the median life is longer than any life on record, so the median and the mean are extrapolations"
    )]
    Extrapolated,
    #[error("no unit has records from new, so the curve before the age of {0} is an extrapolation")]
    UnwatchedYouth(f64),
    #[error(
        "{REJECTION} (p = {0:.3}); look for mixed populations or causes, or try another distribution"
    )]
    PoorFit(f64),
    #[error("there are too many lives to test the fit by resampling; judge the fit by the plots")]
    Untested,
    #[error(
        "there are too few or too many lives for the bootstrap; likelihood-ratio bounds are given instead"
    )]
    BootstrapReplaced,
    #[error(
        "there are too few or too many lives for this fit's bounds, so no bounds are given; fit one Weibull by maximum likelihood to get them"
    )]
    NoBounds,
    #[error(
        "the lives do not clearly show two populations; a single Weibull explains them about as well"
    )]
    MixtureInDoubt,
    #[error(
        "the failures from \"{0}\" are not enough to estimate a shape, so that cause is assumed to be random (β = 1)"
    )]
    CauseTakenAsRandom(String),
}

/// Whether a stored warning says that the test of fit rejected the curve.
pub fn rejects_fit(warning: &str) -> bool {
    warning.starts_with(REJECTION)
}

/// The warnings that follow from a finished fit, as against those raised on the way to it.
pub fn cautions(fitted: &Fitted, lives: &Lives, fit_p_value: Option<f64>) -> Vec<Warning> {
    let failures = lives.failures();
    let t0_taken_as_known =
        matches!(fitted, Fitted::Line { t0, .. } | Fitted::Regression { t0, .. } if *t0 > 0.0);
    let mixture_in_doubt =
        matches!(fitted, Fitted::Mixture(mixture) if !supports_mixture(mixture, lives));
    let curve = fitted.distribution();
    let cautions = [
        fit_p_value.filter(|&p| p < POOR_FIT).map(Warning::PoorFit),
        mixture_in_doubt.then_some(Warning::MixtureInDoubt),
        (1..ENOUGH_FAILURES)
            .contains(&failures)
            .then_some(Warning::FewFailures(failures)),
        (curve.quantile(0.5) > lives.oldest()).then_some(Warning::Extrapolated),
        (curve.quantile(0.01) < lives.first_entry())
            .then(|| Warning::UnwatchedYouth(lives.first_entry())),
        t0_taken_as_known.then_some(Warning::ThresholdTakenAsKnown),
        (lives.dead_on_fit() > 0).then(|| Warning::DeadOnFit(lives.dead_on_fit())),
    ];
    cautions.into_iter().flatten().collect()
}
