//! What a network learns from, and how its numbers are brought to a common size.

use serde::{Deserialize, Serialize};

/// Rows of inputs, each with a target. There is at least one, and all are finite and of one width.
#[derive(Debug, Clone, PartialEq)]
pub struct Samples {
    inputs: Vec<Vec<f64>>,
    targets: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum SamplesError {
    #[error("there is nothing to learn from; give at least one sample with at least one input")]
    Empty,
    #[error("the samples differ in width; give each the same number of inputs")]
    Ragged,
    #[error("a sample holds a value that is not a finite number; correct or remove it")]
    NotFinite,
}

impl Samples {
    pub fn new(rows: impl IntoIterator<Item = (Vec<f64>, f64)>) -> Result<Self, SamplesError> {
        let (inputs, targets): (Vec<Vec<f64>>, Vec<f64>) = rows.into_iter().unzip();
        let width = inputs.first().map_or(0, Vec::len);
        if width == 0 {
            Err(SamplesError::Empty)
        } else if inputs.iter().any(|row| row.len() != width) {
            Err(SamplesError::Ragged)
        } else if !inputs
            .iter()
            .flatten()
            .chain(&targets)
            .all(|value| value.is_finite())
        {
            Err(SamplesError::NotFinite)
        } else {
            Ok(Self { inputs, targets })
        }
    }

    pub fn inputs(&self) -> &[Vec<f64>] {
        &self.inputs
    }

    pub fn targets(&self) -> &[f64] {
        &self.targets
    }

    pub(in crate::models) fn input_scales(&self, scale: fn(&[f64]) -> Scale) -> Vec<Scale> {
        let column = |index: usize| self.inputs.iter().map(|row| row[index]).collect::<Vec<_>>();
        (0..self.inputs[0].len())
            .map(|index| scale(&column(index)))
            .collect()
    }

    pub(in crate::models) fn scaled_inputs(&self, scales: &[Scale]) -> Vec<Vec<f64>> {
        self.inputs
            .iter()
            .map(|row| Scale::apply_each(scales, row))
            .collect()
    }
}

/// The map `(x − origin) / unit`. Values that never varied have a unit of 0 and all map to 0,
/// since nothing can have been learnt about them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    origin: f64,
    unit: f64,
}

impl Scale {
    pub const UNCHANGED: Self = Self {
        origin: 0.0,
        unit: 1.0,
    };

    /// Gives the values a mean of 0 and a standard deviation of 1.
    pub fn standard(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self::new(mean, (squares / count).sqrt())
    }

    /// Makes the values run from 0.1 to 0.9.
    pub fn tenth_to_nine_tenths(values: &[f64]) -> Self {
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let unit = (values.iter().copied().fold(least, f64::max) - least) / 0.8;
        Self::new(least - 0.1 * unit, unit)
    }

    pub fn apply(self, value: f64) -> f64 {
        if self.unit == 0.0 {
            0.0
        } else {
            (value - self.origin) / self.unit
        }
    }

    pub fn undo(self, scaled: f64) -> f64 {
        self.origin + scaled * self.unit
    }

    pub fn apply_each(scales: &[Self], values: &[f64]) -> Vec<f64> {
        assert_eq!(values.len(), scales.len(), "wrong number of inputs");
        scales
            .iter()
            .zip(values)
            .map(|(scale, &value)| scale.apply(value))
            .collect()
    }

    /// A spread that is mere rounding error counts as none, or it would be magnified into a signal.
    fn new(origin: f64, spread: f64) -> Self {
        let unit = if spread > 1e-12 * origin.abs() {
            spread
        } else {
            0.0
        };
        Self { origin, unit }
    }
}
