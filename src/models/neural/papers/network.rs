//! Training one of the papers' networks, and making a proper curve of it.

use super::grnn::Grnn;
use super::{Architecture, Ranked};
use crate::models::life::{Curve, Weibull};
use crate::models::neural::warped::{Tail, band_ends};
use crate::models::neural::{NoModel, WarpedWeibull};
use crate::models::perceptron::{self, Activation, Perceptron, Samples};
use crate::models::radial_basis::{self, RadialBasis};

const STEPS: usize = 400;
/// Nets with more weights than this take fewer steps in proportion, to bound their cost.
const MOST_WEIGHTS: usize = 130;
const MOST_CENTRES: usize = 25;
const BANDS: usize = 64;
/// Where a net's output is flat or falls, the hazard is this share of the Weibull's.
const LEAST_RATIO: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub enum Design {
    Backprop(Architecture),
    RadialBasis { inputs: usize, centres: usize },
    Grnn { inputs: usize },
}

/// A trained network, with the failures that it takes its lags from.
pub struct LaggedNetwork<'a> {
    ranked: &'a Ranked,
    inputs: usize,
    trained: Trained,
}

enum Trained {
    Backprop(Perceptron),
    RadialBasis(RadialBasis),
    Grnn(Grnn),
}

impl Design {
    /// The usual RBF net, with a centre for every two points.
    pub fn radial_basis(inputs: usize, ranked: &Ranked) -> Self {
        let centres = ranked.points().len().div_ceil(2).min(MOST_CENTRES);
        Self::RadialBasis { inputs, centres }
    }

    /// As in the papers, on squared error with nothing to stop the net learning by heart.
    pub fn train(self, ranked: &Ranked, seed: u64) -> Result<LaggedNetwork<'_>, NoModel> {
        self.train_without(&[], ranked, seed)
    }

    /// Leaves out the rows at these places, though their ages remain among the other rows' lags.
    pub(super) fn train_without<'a>(
        self,
        held_back: &[usize],
        ranked: &'a Ranked,
        seed: u64,
    ) -> Result<LaggedNetwork<'a>, NoModel> {
        let (Self::Backprop(Architecture { inputs, .. })
        | Self::RadialBasis { inputs, .. }
        | Self::Grnn { inputs }) = self;
        let targets = ranked.points().iter().map(|point| point.probability);
        let rows = ranked.rows(inputs).zip(targets).enumerate();
        let kept = rows.filter_map(|(place, row)| (!held_back.contains(&place)).then_some(row));
        let samples = Samples::new(kept).or(Err(NoModel::Untrainable))?;
        let trained = match self {
            Self::Backprop(size) => {
                let training = perceptron::Training {
                    hidden_units: size.hidden,
                    hidden: Activation::Logistic,
                    output: Activation::Linear,
                    weight_decay: 0.0,
                    max_steps: STEPS.min(STEPS * MOST_WEIGHTS / size.weight_count()),
                };
                Trained::Backprop(training.fit(&samples, seed))
            }
            Self::RadialBasis { centres, .. } => {
                let training = radial_basis::RadialTraining {
                    centres,
                    width: 1.5,
                    weight_decay: 0.0,
                };
                Trained::RadialBasis(training.fit(&samples, seed).or(Err(NoModel::Untrainable))?)
            }
            Self::Grnn { .. } => Trained::Grnn(Grnn::fit(samples)),
        };
        Ok(LaggedNetwork {
            ranked,
            inputs,
            trained,
        })
    }
}

impl LaggedNetwork<'_> {
    /// The output for each of the ranked points.
    pub fn outputs(&self) -> impl Iterator<Item = f64> {
        self.ranked.rows(self.inputs).map(|row| self.respond(&row))
    }

    pub fn in_sample_mape(&self) -> f64 {
        self.ranked.mape(self.outputs())
    }

    /// The output at any age, which need not rise with age.
    fn output_at(&self, age: f64) -> f64 {
        self.respond(&self.ranked.row_at(age, self.inputs))
    }

    /// The outputs from the first failure to the last, kept within the ranks seen and made
    /// monotone. Outside those ages the hazard follows `base`.
    pub fn curve(&self, base: Weibull) -> WarpedWeibull {
        let points = self.ranked.points();
        let (first, last) = (points[0], points[points.len() - 1]);
        let inner = band_ends(base, last.age, BANDS).filter(|&age| age > first.age);
        let ages: Vec<f64> = [first.age].into_iter().chain(inner).collect();
        let bounded = |&age| {
            self.output_at(age)
                .clamp(first.probability, last.probability)
        };
        let probabilities = nearest_rising(ages.iter().map(bounded));

        let (mut start, mut reached) = (0.0, 0.0);
        let bands = ages.iter().zip(probabilities).filter_map(|(&age, failed)| {
            let end = base.cumulative_hazard(age);
            let width = Some(end - start).filter(|&width| width > 1e-200)?;
            let ratio = ((-(-failed).ln_1p() - reached) / width).max(LEAST_RATIO);
            (start, reached) = (end, reached + ratio * width);
            Some((end, ratio))
        });
        let tail = Tail {
            ratio: 1.0,
            power: 1.0,
        };
        WarpedWeibull::new(base, bands, tail)
    }

    /// The output unit is linear, so its value is held to the range of a probability.
    fn respond(&self, row: &[f64]) -> f64 {
        let output = match &self.trained {
            Trained::Backprop(network) => network.predict(row),
            Trained::RadialBasis(network) => network.predict(row),
            Trained::Grnn(network) => network.predict(row),
        };
        output.clamp(0.0, 1.0)
    }
}

/// Isotonic regression: neighbours that are out of order are pooled at their mean.
fn nearest_rising(values: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for value in values {
        let (mut mean, mut size) = (value, 1);
        while let Some((higher, more)) = pools.pop_if(|last| last.0 > mean) {
            mean += (higher - mean) * more as f64 / (size + more) as f64;
            size += more;
        }
        pools.push((mean, size));
    }
    pools
        .into_iter()
        .flat_map(|(mean, size)| std::iter::repeat_n(mean, size))
}

#[cfg(test)]
mod tests {
    #[test]
    fn falling_values_are_pooled_at_their_mean() {
        let rising: Vec<f64> =
            super::nearest_rising([1.0, 4.0, 5.0, 0.0, 7.0].into_iter()).collect();
        assert_eq!(rising, [1.0, 3.0, 3.0, 3.0, 7.0]);
    }
}
