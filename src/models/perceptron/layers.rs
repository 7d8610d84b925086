//! The network's arithmetic: its response to inputs, and that response's gradient.

use serde::{Deserialize, Serialize};

/// What a unit makes of the weighted sum `z` of its inputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Activation {
    /// `z`
    Linear,
    /// The log-sigmoid, `1 / (1 + exp(−z))`
    Logistic,
    /// `exp(−z²)`
    Gaussian,
}

impl Activation {
    fn value_and_slope(self, z: f64) -> (f64, f64) {
        match self {
            Self::Linear => (z, 1.0),
            Self::Logistic => {
                let value = 1.0 / (1.0 + (-z).exp());
                (value, value * (1.0 - value))
            }
            Self::Gaussian => {
                let value = (-z * z).exp();
                (value, -2.0 * z * value)
            }
        }
    }
}

/// The shape of a network. Its weights are kept flat: the output's bias, then for each hidden unit
/// its weight in the output, its bias, and its weight on each input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layers {
    pub inputs: usize,
    pub hidden_units: usize,
    pub hidden: Activation,
    pub output: Activation,
}

impl Layers {
    pub fn weight_count(&self) -> usize {
        1 + self.hidden_units * self.unit_length()
    }

    pub fn respond(&self, weights: &[f64], inputs: &[f64]) -> f64 {
        let from_hidden: f64 = weights[1..]
            .chunks(self.unit_length())
            .map(|unit| unit[0] * self.fire(unit, inputs).0)
            .sum();
        self.output.value_and_slope(weights[0] + from_hidden).0
    }

    /// Fills `gradient` with the derivative of the response by each weight.
    pub fn back_propagate(&self, weights: &[f64], inputs: &[f64], gradient: &mut [f64]) {
        let mut sum = weights[0];
        gradient[0] = 1.0;
        let units = weights[1..].chunks(self.unit_length());
        for (unit, slopes) in units.zip(gradient[1..].chunks_mut(self.unit_length())) {
            let (value, slope) = self.fire(unit, inputs);
            sum += unit[0] * value;
            slopes[0] = value;
            slopes[1] = unit[0] * slope;
            for (by_weight, input) in slopes[2..].iter_mut().zip(inputs) {
                *by_weight = unit[0] * slope * input;
            }
        }
        let (_, output_slope) = self.output.value_and_slope(sum);
        for slope in gradient {
            *slope *= output_slope;
        }
    }

    fn fire(&self, unit: &[f64], inputs: &[f64]) -> (f64, f64) {
        let weighted: f64 = unit[2..].iter().zip(inputs).map(|(w, x)| w * x).sum();
        self.hidden.value_and_slope(unit[1] + weighted)
    }

    fn unit_length(&self) -> usize {
        self.inputs + 2
    }
}
