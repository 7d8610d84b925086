//! Nonlinear least squares with weight decay, for any number of parameters and residuals.

use nalgebra::{DMatrix, DVector};

const FIRST_DAMPING: f64 = 1.0;
const MIN_DAMPING: f64 = 1e-12;
/// If no step this cautious goes downhill, the minimum has been reached.
const MAX_DAMPING: f64 = 1e10;

/// The search ends after so many steps in a row that lower the cost by less than this fraction.
/// A single one may only have overshot.
const TOLERANCE: f64 = 1e-5;
const PATIENCE: usize = 3;

pub trait LeastSquares {
    fn residuals(&self, parameters: &[f64]) -> DVector<f64>;

    /// The transposed Jacobian: a column for each residual, a row for each parameter.
    fn gradients(&self, parameters: &[f64]) -> DMatrix<f64> {
        self.finite_differences(parameters)
    }

    /// The gradients by central differences.
    fn finite_differences(&self, parameters: &[f64]) -> DMatrix<f64> {
        const NUDGE: f64 = 1e-6;
        let nudged = |index: usize, nudge: f64| {
            let mut parameters = parameters.to_vec();
            parameters[index] += nudge;
            self.residuals(&parameters)
        };
        let columns: Vec<DVector<f64>> = (0..parameters.len())
            .map(|index| (nudged(index, NUDGE) - nudged(index, -NUDGE)) / (2.0 * NUDGE))
            .collect();
        DMatrix::from_columns(&columns).transpose()
    }

    /// Lowers `Σ residual² + decay · Σ parameter²` from `start`, to a local minimum if
    /// `max_steps` allows.
    fn minimise(&self, start: DVector<f64>, decay: f64, max_steps: usize) -> DVector<f64> {
        let evaluate = |parameters: DVector<f64>| {
            let residuals = self.residuals(parameters.as_slice());
            let cost = residuals.norm_squared() + decay * parameters.norm_squared();
            Iterate {
                parameters,
                residuals,
                cost,
            }
        };
        let mut here = evaluate(start);
        let mut damping = FIRST_DAMPING;
        let mut idle_steps = 0;
        for _ in 0..max_steps {
            let curvature = Curvature::new(self.gradients(here.parameters.as_slice()));
            let slope = &curvature.gradients * &here.residuals + decay * &here.parameters;
            let better = loop {
                let trial = curvature
                    .solve(decay + damping, &slope)
                    .map(|step| evaluate(&here.parameters - step));
                match trial {
                    Some(trial) if trial.cost < here.cost => break trial,
                    _ if damping > MAX_DAMPING => return here.parameters,
                    _ => damping *= 4.0,
                }
            };
            let idle = better.cost > here.cost * (1.0 - TOLERANCE);
            idle_steps = if idle { idle_steps + 1 } else { 0 };
            here = better;
            if idle_steps == PATIENCE {
                break;
            }
            damping = (damping / 3.0).max(MIN_DAMPING);
        }
        here.parameters
    }
}

struct Iterate {
    parameters: DVector<f64>,
    residuals: DVector<f64>,
    cost: f64,
}

/// The Gauss-Newton curvature `G Gᵀ`, held as `Gᵀ G` where that is the smaller matrix.
struct Curvature {
    gradients: DMatrix<f64>,
    product: DMatrix<f64>,
}

impl Curvature {
    fn new(gradients: DMatrix<f64>) -> Self {
        let product = if gradients.nrows() <= gradients.ncols() {
            &gradients * gradients.transpose()
        } else {
            gradients.transpose() * &gradients
        };
        Self { gradients, product }
    }

    /// Solves `(G Gᵀ + ridge · I) step = slope`; none if rounding has made that singular.
    fn solve(&self, ridge: f64, slope: &DVector<f64>) -> Option<DVector<f64>> {
        let size = self.product.nrows();
        let mut system = self.product.clone();
        for index in 0..size {
            system[(index, index)] += ridge;
        }
        let factors = system.cholesky()?;
        if size == slope.len() {
            return Some(factors.solve(slope));
        }
        // Woodbury's identity: (G Gᵀ + rI)⁻¹ = (I − G (Gᵀ G + rI)⁻¹ Gᵀ) / r.
        Some((slope - &self.gradients * factors.solve(&self.gradients.tr_mul(slope))) / ridge)
    }
}
