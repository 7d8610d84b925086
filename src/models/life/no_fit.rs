//! Why a fit is refused.

use serde::{Deserialize, Serialize};
use thiserror::Error;

/// The lives support no such fit. Each message names the cause and a remedy.
#[derive(Clone, Debug, Error, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoFit {
    #[error("no unit has any time in service; record some lives first")]
    NoLives,
    #[error(
        "no unit has failed in service, so the shape cannot be estimated; fix the shape from experience (Weibayes) to get a lower bound on life"
    )]
    NoFailures,
    #[error(
        "all the failures could be at the same age, and no unit ran longer, so the shape cannot be estimated; fix the shape from experience (Weibayes), or add the units still running"
    )]
    NoSpread,
    #[error(
        "the failures all come so early in the recorded time that the shape cannot be estimated; fix the shape from experience (Weibayes), or add units with records from new"
    )]
    TooFlat,
    #[error(
        "every unit had failed by its first inspection, so life has no lower limit; add units that passed an inspection, or inspect sooner"
    )]
    NoSurvivors,
    #[error(
        "the estimated life is too large or too small to calculate; check the ages for typing errors, or fix the shape from experience (Weibayes)"
    )]
    OutOfRange,
    #[error(
        "rank regression needs failures at two different ages or more; use maximum likelihood, or fix the shape"
    )]
    TooFewRanks,
    #[error(
        "rank regression needs the exact age of each failure and some units with records from new; use maximum likelihood"
    )]
    Unrankable,
    #[error(
        "the lives do not split into two populations with at least three failures each; fit a single Weibull"
    )]
    NoMixture,
    #[error(
        "no failure names its cause; label each failure with its mode, or fit a single Weibull"
    )]
    NoCauses,
    #[error(
        "competing causes need the exact age of each failure; fit a single Weibull to inspection data"
    )]
    CausesWithinIntervals,
    #[error("a comparison needs two groups or more with time in service; widen the selection")]
    TooFewGroups,
    #[error("{0}")]
    BadOptions(#[serde(skip)] &'static str),
}
