//! Finding the weights, and how strongly to decay them.
//!
//! The likelihood is concave in the weights, so Newton's method finds the one peak from any start.

use std::collections::BTreeSet;

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::likelihood::HazardLikelihood;
use crate::models::neural::NoModel;

/// The decays (1/variance) of the shared height and tilt, which only restate the Weibull's own fit.
const SHARED_DECAYS: [f64; 2] = [0.1, 2.0];
const FIRST_DECAY: f64 = 4.0;
const WEAKEST_DECAY: f64 = 0.1;
/// No group is ever ruled out altogether, so the ensemble keeps a little doubt about each.
const STRONGEST_DECAY: f64 = 1000.0;
const DECAY_ROUNDS: usize = 8;
const MOST_STEPS: usize = 50;
/// A step that promises less log-likelihood than this is not worth taking.
const TOLERANCE: f64 = 1e-3;

/// Weight decay, seen as an independent normal prior on each weight.
pub struct WeightPrior {
    centres: DVector<f64>,
    decays: DVector<f64>,
}

pub struct Peak {
    pub weights: DVector<f64>,
    curvature: Cholesky<f64, Dyn>,
}

impl WeightPrior {
    /// Sets each group's decay by MacKay's evidence rule, and returns the best weights under it.
    /// It needs no lives held back, and switches off whatever the lives do not support.
    pub fn learn(
        likelihood: &HazardLikelihood,
        groups: Vec<Option<usize>>,
    ) -> Result<(Self, DVector<f64>), NoModel> {
        let size = groups.len();
        let mut prior = Self {
            centres: DVector::zeros(size),
            decays: DVector::from_fn(size, |i, _| *SHARED_DECAYS.get(i).unwrap_or(&FIRST_DECAY)),
        };
        let mut peak = prior.climb(likelihood, DVector::zeros(size))?;
        for _ in 0..DECAY_ROUNDS {
            let variances = peak.curvature.inverse().diagonal();
            for &group in groups.iter().flatten().collect::<BTreeSet<_>>() {
                let members = || (0..size).filter(|&i| groups[i] == Some(group));
                let determined: f64 = members()
                    .map(|i| 1.0 - prior.decays[i] * variances[i])
                    .sum();
                let squares: f64 = members().map(|i| peak.weights[i].powi(2)).sum();
                let decay = (determined / squares.max(1e-12)).clamp(WEAKEST_DECAY, STRONGEST_DECAY);
                members().for_each(|i| prior.decays[i] = decay);
            }
            peak = prior.climb(likelihood, peak.weights)?;
        }
        Ok((prior, peak.weights))
    }

    /// The same prior, centred on a draw from itself.
    pub fn shifted(&self, mut standard_normal: impl FnMut() -> f64) -> Self {
        Self {
            centres: self.decays.map(|decay| standard_normal() / decay.sqrt()),
            decays: self.decays.clone(),
        }
    }

    /// The likeliest weights under this prior. A step that overshoots is halved.
    pub fn climb(
        &self,
        likelihood: &HazardLikelihood,
        start: DVector<f64>,
    ) -> Result<Peak, NoModel> {
        let penalised = |weights: &DVector<f64>| {
            let mut local = likelihood.at(weights);
            let offsets = weights - &self.centres;
            let pull = offsets.component_mul(&self.decays);
            local.value -= pull.dot(&offsets) / 2.0;
            local.gradient -= pull;
            local.curvature += DMatrix::from_diagonal(&self.decays);
            local
        };
        let (mut here, mut weights) = (penalised(&start), start);
        for steps_left in (0..MOST_STEPS).rev() {
            let Some(curvature) = here.curvature.cholesky() else {
                break;
            };
            let step = curvature.solve(&here.gradient);
            // With intervals the curvature is approximate, and the last of the climb can be slow.
            let enough = if steps_left == 0 { 0.5 } else { TOLERANCE };
            if step.dot(&here.gradient) / 2.0 < enough {
                return Ok(Peak { weights, curvature });
            }
            (here, weights) = (0..30)
                .map(|halvings| &weights + &step * 0.5_f64.powi(halvings))
                .map(|trial| (penalised(&trial), trial))
                .find(|(there, _)| there.value > here.value)
                .ok_or(NoModel::Untrainable)?;
        }
        Err(NoModel::Untrainable)
    }
}
