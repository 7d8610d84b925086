//! A radial basis function network: Gaussian units on k-means centres, and a linear output.
//!
//! `y = b + Σ wⱼ exp(−‖x − cⱼ‖² / 2σⱼ²)`, with each input scaled to run from 0.1 to 0.9.

use linfa::DatasetBase;
use linfa::traits::Fit;
use linfa_clustering::{KMeans, KMeansError};
use nalgebra::{DMatrix, DVector};
use ndarray::Array2;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256Plus;
use serde::{Deserialize, Serialize};

use super::perceptron::{Samples, Scale};

/// A unit's width is measured against this many of the nearest other centres.
const NEIGHBOURS: usize = 2;

/// Singular values below this fraction of the largest are rounding error.
const RANK_TOLERANCE: f64 = 1e-11;

/// The name that 0.1.0 gave it.
pub use RadialTraining as Training;

/// How to build a [`RadialBasis`] network.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RadialTraining {
    /// The network has at least one centre, and no more than there are different inputs.
    pub centres: usize,
    /// A unit's σ, as a multiple of the mean distance to the two nearest other centres.
    pub width: f64,
    /// The λ in `Σ error² + λ Σ weight²`. With 0 and a centre for each sample, the fit is exact.
    pub weight_decay: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RadialBasis {
    input_scales: Vec<Scale>,
    units: Vec<Neuron>,
    weights: Vec<f64>,
    bias: f64,
}

#[derive(Debug, thiserror::Error)]
pub enum RadialBasisError {
    #[error("the width must be above 0 and the weight decay at least 0; correct them")]
    Settings,
    #[error("no centres were found ({0}); try fewer centres or another seed")]
    Centres(#[from] KMeansError),
}

impl RadialTraining {
    /// The same samples and seed give the same network.
    pub fn fit(&self, samples: &Samples, seed: u64) -> Result<RadialBasis, RadialBasisError> {
        if !(self.width > 0.0 && self.weight_decay >= 0.0) {
            return Err(RadialBasisError::Settings);
        }
        let input_scales = samples.input_scales(Scale::tenth_to_nine_tenths);
        let inputs = samples.scaled_inputs(&input_scales);
        let centres = find_centres(&inputs, self.centres.max(1), seed)?;
        let units: Vec<Neuron> = centres
            .iter()
            .map(|centre| Neuron {
                centre: centre.clone(),
                width: self.width * spacing(centre, &centres),
            })
            .collect();
        let responses = DMatrix::from_fn(inputs.len(), units.len(), |row, unit| {
            units[unit].respond(&inputs[row])
        });
        let (bias, weights) = ridge_regression(responses, samples.targets(), self.weight_decay);
        Ok(RadialBasis {
            input_scales,
            units,
            weights,
            bias,
        })
    }
}

impl RadialBasis {
    /// # Panics
    /// If there are not as many inputs as each sample had.
    pub fn predict(&self, inputs: &[f64]) -> f64 {
        let inputs = Scale::apply_each(&self.input_scales, inputs);
        let weighted = self.units.iter().zip(&self.weights);
        self.bias
            + weighted
                .map(|(unit, weight)| weight * unit.respond(&inputs))
                .sum::<f64>()
    }

    pub fn centres(&self) -> usize {
        self.units.len()
    }
}

/// The intercept and weights that minimise `Σ error² + decay · Σ weight²`. Columns may repeat or
/// outnumber the rows: of equally good answers, the one with the smallest weights is given.
pub(super) fn ridge_regression(
    mut columns: DMatrix<f64>,
    targets: &[f64],
    decay: f64,
) -> (f64, Vec<f64>) {
    let targets = DVector::from_column_slice(targets);
    let means = columns.row_mean();
    for mut row in columns.row_iter_mut() {
        row -= &means;
    }
    let svd = columns.svd(true, true);
    let floor = RANK_TOLERANCE * svd.singular_values.max().max(1.0);
    let gains = svd
        .singular_values
        .map(|s| if s > floor { s / (s * s + decay) } else { 0.0 });
    let (u, v_t) = svd.u.zip(svd.v_t).expect("both factors were asked for");
    let projected = u.tr_mul(&targets.add_scalar(-targets.mean()));
    let weights = v_t.tr_mul(&projected.component_mul(&gains));
    (targets.mean() - means.tr_dot(&weights), weights.data.into())
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Neuron {
    centre: Vec<f64>,
    width: f64,
}

impl Neuron {
    fn respond(&self, inputs: &[f64]) -> f64 {
        (-0.5 * (distance(inputs, &self.centre) / self.width).powi(2)).exp()
    }
}

fn find_centres(
    inputs: &[Vec<f64>],
    count: usize,
    seed: u64,
) -> Result<Vec<Vec<f64>>, KMeansError> {
    // K-means accepts more clusters than there are different rows, and then repeats centres.
    let mut different: Vec<Vec<f64>> = Vec::new();
    for row in inputs {
        if different.len() <= count && different.iter().all(|other| apart(row, other)) {
            different.push(row.clone());
        }
    }
    if different.len() <= count {
        return Ok(different);
    }
    let rows = Array2::from_shape_fn((inputs.len(), inputs[0].len()), |(i, j)| inputs[i][j]);
    let model = KMeans::params_with_rng(count, Xoshiro256Plus::seed_from_u64(seed))
        .n_runs(1)
        .max_n_iterations(20)
        .fit(&DatasetBase::from(rows))?;
    Ok(model
        .centroids()
        .outer_iter()
        .map(|centre| centre.to_vec())
        .collect())
}

/// The mean distance to the nearest other centres; for a lone centre, the span of the inputs.
fn spacing(centre: &[f64], centres: &[Vec<f64>]) -> f64 {
    let mut distances: Vec<f64> = centres
        .iter()
        .filter(|other| apart(centre, other))
        .map(|other| distance(centre, other))
        .collect();
    distances.sort_by(f64::total_cmp);
    distances.truncate(NEIGHBOURS);
    match distances.len() {
        0 => 0.8,
        count => distances.iter().sum::<f64>() / count as f64,
    }
}

/// Whether two scaled points differ by more than rounding error.
fn apart(a: &[f64], b: &[f64]) -> bool {
    distance(a, b) > 1e-9
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f64>()
        .sqrt()
}
