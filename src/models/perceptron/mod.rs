//! A perceptron with one hidden layer and one output, trained by Levenberg-Marquardt.

mod layers;
pub(super) mod levenberg_marquardt;
mod samples;

pub use layers::Activation;
use layers::Layers;
use levenberg_marquardt::LeastSquares;
use nalgebra::{DMatrix, DVector};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
pub(super) use samples::Scale;
pub use samples::{Samples, SamplesError};
use serde::{Deserialize, Serialize};

/// How to build and train a [`Perceptron`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Training {
    pub hidden_units: usize,
    pub hidden: Activation,
    /// A linear output is trained on standardised targets. Any other takes them as they are, so
    /// they should lie between 0 and 1.
    pub output: Activation,
    /// The λ in `Σ error² + λ Σ weight²`. With 0, a large net learns its samples by heart.
    pub weight_decay: f64,
    /// About 20 suffice with weight decay; learning by heart takes about 1,000.
    pub max_steps: usize,
}

/// A trained network. It standardises its inputs as its samples were.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Perceptron {
    layers: Layers,
    weights: Vec<f64>,
    input_scales: Vec<Scale>,
    target_scale: Scale,
}

impl Training {
    /// Trains from random weights. The same samples and seed give the same network.
    pub fn fit(&self, samples: &Samples, seed: u64) -> Perceptron {
        let input_scales = samples.input_scales(Scale::standard);
        let target_scale = match self.output {
            Activation::Linear => Scale::standard(samples.targets()),
            Activation::Logistic | Activation::Gaussian => Scale::UNCHANGED,
        };
        let layers = Layers {
            inputs: input_scales.len(),
            hidden_units: self.hidden_units,
            hidden: self.hidden,
            output: self.output,
        };
        let errors = Errors {
            layers,
            inputs: samples.scaled_inputs(&input_scales),
            targets: samples
                .targets()
                .iter()
                .map(|&target| target_scale.apply(target))
                .collect(),
        };
        // Weights this small start each unit in the range where it still responds to its inputs.
        let reach = 1.5 / ((layers.inputs + 1) as f64).sqrt();
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let start = DVector::from_fn(layers.weight_count(), |_, _| rng.gen_range(-reach..reach));
        let weights = errors.minimise(start, self.weight_decay, self.max_steps);
        Perceptron {
            layers,
            weights: weights.data.into(),
            input_scales,
            target_scale,
        }
    }
}

impl Perceptron {
    /// # Panics
    /// If there are not as many inputs as each sample had.
    pub fn predict(&self, inputs: &[f64]) -> f64 {
        let inputs = Scale::apply_each(&self.input_scales, inputs);
        self.target_scale
            .undo(self.layers.respond(&self.weights, &inputs))
    }

    pub fn hidden_units(&self) -> usize {
        self.layers.hidden_units
    }
}

/// A network's errors on scaled samples, as a function of its weights.
struct Errors {
    layers: Layers,
    inputs: Vec<Vec<f64>>,
    targets: Vec<f64>,
}

impl LeastSquares for Errors {
    fn residuals(&self, weights: &[f64]) -> DVector<f64> {
        DVector::from_fn(self.targets.len(), |row, _| {
            self.layers.respond(weights, &self.inputs[row]) - self.targets[row]
        })
    }

    fn gradients(&self, weights: &[f64]) -> DMatrix<f64> {
        let mut gradients = vec![0.0; weights.len() * self.inputs.len()];
        for (gradient, inputs) in gradients.chunks_mut(weights.len()).zip(&self.inputs) {
            self.layers.back_propagate(weights, inputs, gradient);
        }
        DMatrix::from_vec(weights.len(), self.inputs.len(), gradients)
    }
}

#[cfg(test)]
mod tests {
    use super::Activation::{Gaussian, Linear, Logistic};
    use super::*;

    #[test]
    fn gradients_agree_with_finite_differences() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut draw =
            |count| -> Vec<f64> { (0..count).map(|_| rng.gen_range(-1.5..1.5)).collect() };
        for (hidden, output) in [(Logistic, Linear), (Gaussian, Linear), (Logistic, Logistic)] {
            let layers = Layers {
                inputs: 3,
                hidden_units: 4,
                hidden,
                output,
            };
            let errors = Errors {
                layers,
                inputs: (0..6).map(|_| draw(3)).collect(),
                targets: draw(6),
            };
            let weights = draw(layers.weight_count());
            let exact = errors.gradients(&weights);
            let gap = (&exact - errors.finite_differences(&weights)).amax();
            assert!(exact.amax() > 0.1 && gap < 1e-7, "{layers:?}: {gap}");
        }
    }
}
