//! Specht's generalised regression network, which has one unit for each sample and no weights to train.
//!
//! Its output is Σ yᵢ·exp(−‖x − xᵢ‖²/2σ²) / Σ exp(−‖x − xᵢ‖²/2σ²). The width σ is the one that best
//! predicts each sample from the others.

use statrs::statistics::Statistics;

use crate::models::perceptron::Samples;

/// Each width that is tried is this share of the one before, from the spread of the inputs down.
const NARROWING: f64 = 0.7;
const WIDTHS: i32 = 16;

pub struct Grnn {
    samples: Samples,
    width: f64,
}

impl Grnn {
    /// The inputs are all ages, so they need no scaling against each other.
    pub fn fit(samples: Samples) -> Self {
        let spread = samples.inputs().iter().flatten().population_std_dev();
        let distances = Vec::from_iter(samples.inputs().iter().map(|it| distances(&samples, it)));
        let error = |width: f64| {
            let each = distances.iter().zip(samples.targets()).enumerate();
            let miss = |(own, (row, target)): (usize, (&Vec<f64>, &f64))| {
                let others = row
                    .iter()
                    .zip(samples.targets())
                    .enumerate()
                    .filter(|it| it.0 != own);
                (weighted_mean(others.map(|it| it.1), width) - target).powi(2)
            };
            each.map(miss).sum::<f64>()
        };
        let widths = (0..WIDTHS).map(|step| spread * NARROWING.powi(step));
        let best = widths
            .map(|it| (it, error(it)))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        Self {
            width: best.map_or(spread, |it| it.0),
            samples,
        }
    }

    pub fn predict(&self, inputs: &[f64]) -> f64 {
        weighted_mean(
            distances(&self.samples, inputs)
                .iter()
                .zip(self.samples.targets()),
            self.width,
        )
    }
}

/// Squared, to each sample.
fn distances(samples: &Samples, inputs: &[f64]) -> Vec<f64> {
    let to = |row: &Vec<f64>| row.iter().zip(inputs).map(|(a, b)| (a - b).powi(2)).sum();
    samples.inputs().iter().map(to).collect()
}

/// Of pairs of a squared distance and a target. The nearest has the weight 1, so that the sum is never 0.
fn weighted_mean<'a>(pairs: impl Iterator<Item = (&'a f64, &'a f64)> + Clone, width: f64) -> f64 {
    let nearest = pairs.clone().map(|it| *it.0).fold(f64::INFINITY, f64::min);
    let (sum, weights) = pairs.fold((0.0, 0.0), |(sum, weights), (distance, target)| {
        let weight = ((nearest - distance) / (2.0 * width * width)).exp();
        (sum + weight * target, weights + weight)
    });
    sum / weights
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(targets: impl IntoIterator<Item = f64>) -> Samples {
        Samples::new((0..).map(|it| vec![f64::from(it)]).zip(targets)).unwrap()
    }

    #[test]
    fn its_output_is_the_mean_of_the_targets_weighted_by_nearness() {
        let network = Grnn {
            samples: samples([0.0, 1.0]),
            width: 1.0,
        };
        assert_eq!(network.predict(&[0.5]), 0.5);
        assert!((network.predict(&[1.0]) - 1.0 / (1.0 + (-0.5_f64).exp())).abs() < 1e-12);
        assert_eq!(network.predict(&[1e6]), 1.0);
    }

    #[test]
    fn noise_gets_a_wide_unit_and_a_clean_curve_a_narrow_one() {
        let noise = Grnn::fit(samples((0..40).map(|it| f64::from(it % 2))));
        let curve = Grnn::fit(samples((0..40).map(|it| (f64::from(it) / 4.0).sin())));
        assert!(
            noise.width > 3.0 && curve.width < 1.0,
            "{} {}",
            noise.width,
            curve.width
        );
    }
}
