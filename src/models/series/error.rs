//! Why a series is refused.

use std::ops::Range;

use crate::models::perceptron::SamplesError;
use crate::models::radial_basis::RadialBasisError;

/// Larger values would overflow when their squares are summed.
const LARGEST_VALUE: f64 = 1e100;

#[derive(Debug, thiserror::Error)]
pub enum SeriesError {
    #[error(
        "the series has {found} values, and these settings need {needed}; add values, or hold back fewer for the test"
    )]
    TooShort { found: usize, needed: usize },
    #[error(
        "every value before the test is {0}, so there is nothing to model; use that value as the forecast"
    )]
    Constant(f64),
    #[error("{what} {position} is not a finite number of a usable size; correct or remove it")]
    NotFinite {
        what: &'static str,
        /// Counted from 1.
        position: usize,
    },
    #[error("there are {values} values but {explanatory} explanatory values; give one for each")]
    UnequalLengths { values: usize, explanatory: usize },
    #[error("{setting} cannot be {given} for this series; choose from {least} to {most}")]
    OutOfRange {
        setting: &'static str,
        given: usize,
        least: usize,
        most: usize,
    },
    #[error("the test is empty; hold back at least one value")]
    NoTest,
    #[error(transparent)]
    Samples(#[from] SamplesError),
    #[error(transparent)]
    RadialBasis(#[from] RadialBasisError),
}

pub fn check_finite(what: &'static str, values: &[f64]) -> Result<(), SeriesError> {
    let unusable = |value: &f64| value.is_nan() || value.abs() > LARGEST_VALUE;
    match values.iter().position(unusable) {
        Some(index) => Err(SeriesError::NotFinite {
            what,
            position: index + 1,
        }),
        None => Ok(()),
    }
}

pub fn check_range(
    setting: &'static str,
    given: Option<usize>,
    least: usize,
    most: usize,
) -> Result<(), SeriesError> {
    match given {
        Some(given) if given < least || given > most => Err(SeriesError::OutOfRange {
            setting,
            given,
            least,
            most,
        }),
        _ => Ok(()),
    }
}

/// The indices of the training part: at least `least` and at most `most` values, not all equal,
/// that end where the last `test` values begin.
pub fn training_part(
    values: &[f64],
    test: usize,
    least: usize,
    most: usize,
) -> Result<Range<usize>, SeriesError> {
    check_finite("value", values)?;
    if test == 0 {
        return Err(SeriesError::NoTest);
    }
    let (found, needed) = (values.len(), test.saturating_add(least));
    if found < needed {
        return Err(SeriesError::TooShort { found, needed });
    }
    let end = found - test;
    let start = end.saturating_sub(most);
    if values[start..end]
        .iter()
        .all(|&value| value == values[start])
    {
        return Err(SeriesError::Constant(values[start]));
    }
    Ok(start..end)
}
