//! Why a fit is refused.

use thiserror::Error;

/// The lives support no such fit. Each message names the cause and a remedy.
#[derive(Clone, Debug, Error, PartialEq)]
pub enum NoFit {
    #[error("no unit has run for any time; record some lives first")]
    NoLives,
    #[error(
        "no unit has failed in service, so the shape cannot be estimated; fix the shape from experience (Weibayes) to get a lower bound on life"
    )]
    NoFailures,
    #[error(
        "every failure could lie at one age that no unit outlived, so no finite shape fits best; fix the shape from experience (Weibayes), or add the units still running"
    )]
    NoSpread,
    #[error(
        "the failures crowd so early in the time watched that the fit flattens without limit; fix the shape from experience (Weibayes), or add units watched from new"
    )]
    TooFlat,
    #[error(
        "every unit had failed by its first inspection, so life has no lower limit; add units that passed an inspection, or inspect sooner"
    )]
    NoSurvivors,
    #[error(
        "the fitted life is beyond the range of numbers; check the ages for slips, or fix the shape from experience (Weibayes)"
    )]
    OutOfRange,
}
