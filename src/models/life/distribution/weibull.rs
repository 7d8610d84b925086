//! The Weibull distribution.

use serde::{Deserialize, Serialize};
use statrs::function::gamma::ln_gamma;

use super::Curve;
use crate::models::lanes::pow_all;

/// F(t) = 1 − exp(−((t − t0)/(η − t0))^β).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weibull {
    /// The shape: below 1 the hazard falls with age, above 1 it rises.
    pub beta: f64,
    /// The characteristic life, by which 63.2% have failed. It includes `t0`.
    pub eta: f64,
    /// The age before which nothing fails.
    pub t0: f64,
}

impl Weibull {
    pub fn new(beta: f64, eta: f64) -> Self {
        Self { beta, eta, t0: 0.0 }
    }

    /// The same curve, starting `delay` later.
    pub fn delayed(self, delay: f64) -> Self {
        Self {
            beta: self.beta,
            eta: self.eta + delay,
            t0: self.t0 + delay,
        }
    }

    fn scale(&self) -> f64 {
        self.eta - self.t0
    }
}

impl Curve for Weibull {
    fn cumulative_hazard(&self, age: f64) -> f64 {
        ((age - self.t0).max(0.0) / self.scale()).powf(self.beta)
    }

    fn age_at_cumulative_hazard(&self, cumulative_hazard: f64) -> f64 {
        self.t0 + self.scale() * cumulative_hazard.powf(self.beta.recip())
    }

    fn to_cumulative_hazards(&self, ages: &mut [f64]) {
        ages.iter_mut()
            .for_each(|it| *it = (*it - self.t0).max(0.0) / self.scale());
        pow_all(ages, self.beta);
    }

    fn to_ages(&self, cumulative_hazards: &mut [f64]) {
        pow_all(cumulative_hazards, self.beta.recip());
        cumulative_hazards
            .iter_mut()
            .for_each(|it| *it = self.t0 + self.scale() * *it);
    }

    fn hazard(&self, age: f64) -> f64 {
        if age < self.t0 {
            return 0.0;
        }
        self.beta / self.scale() * ((age - self.t0) / self.scale()).powf(self.beta - 1.0)
    }

    fn constant_hazard(&self) -> Option<f64> {
        (self.beta == 1.0 && self.t0 == 0.0).then(|| self.eta.recip())
    }

    /// t0 + (η − t0)·Γ(1 + 1/β).
    fn mean(&self) -> f64 {
        self.t0 + self.scale() * ln_gamma(1.0 + self.beta.recip()).exp()
    }
}
