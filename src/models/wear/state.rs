//! The Kalman filter's belief about one unit: its wear and its rate, as a normal distribution.

use rand::Rng;
use rand_distr::{InverseGaussian, StandardNormal};

use super::WearModel;

/// The mean and the spread of the wear on a unit that goes on part worn.
const PART_WORN: (f64, f64) = (0.4, 0.35);
/// No unit wears more slowly than this share of the fleet's rate.
const SLOWEST: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WearState {
    pub worn: f64,
    pub rate: f64,
    pub worn_variance: f64,
    pub rate_variance: f64,
    covariance: f64,
}

impl WearState {
    /// At age zero. An odd unit's rate tells nothing of the others'.
    pub fn first(model: &WearModel, is_part_worn: bool, is_odd: bool) -> Self {
        let (worn, spread) = match is_part_worn {
            true => PART_WORN,
            false => (model.start, model.start_spread),
        };
        let rate_spread = match is_odd {
            true => (4.0 * model.rate_spread).max(1.0),
            false => model.rate_spread,
        };
        Self {
            worn,
            rate: model.rate,
            worn_variance: spread * spread,
            rate_variance: (rate_spread * model.rate).powi(2),
            covariance: 0.0,
        }
    }

    /// Of a new unit that went on at some moment in the last `span` of age.
    pub fn renewed(model: &WearModel, span: f64) -> Self {
        let mut it = Self::first(model, false, false).after(model, span / 2.0);
        it.worn_variance += (model.rate * span).powi(2) / 12.0;
        it
    }

    pub fn with_unknown_rate(mut self, model: &WearModel) -> Self {
        self.rate_variance += model.rate.powi(2);
        self
    }

    pub fn with_unknown_wear(mut self) -> Self {
        self.worn_variance += PART_WORN.1.powi(2);
        self
    }

    pub fn after(self, model: &WearModel, span: f64) -> Self {
        let covariance = self.covariance + span * self.rate_variance;
        Self {
            worn: self.worn + span * self.rate,
            worn_variance: self.worn_variance
                + span * (self.covariance + covariance + model.wander()),
            covariance,
            ..self
        }
    }

    /// The belief after a reading, and the logarithm of that reading's density.
    pub fn reading(self, model: &WearModel, worn: f64) -> (Self, f64) {
        let variance = self.worn_variance + model.reading_error.powi(2);
        let surprise = worn - self.worn;
        let [to_worn, to_rate] = [self.worn_variance, self.covariance].map(|it| it / variance);
        let state = Self {
            worn: self.worn + to_worn * surprise,
            rate: self.rate + to_rate * surprise,
            worn_variance: self.worn_variance * (1.0 - to_worn),
            rate_variance: (self.rate_variance - to_rate * self.covariance).max(0.0),
            covariance: self.covariance * (1.0 - to_worn),
        };
        let ln_density =
            -0.5 * ((std::f64::consts::TAU * variance).ln() + surprise * surprise / variance);
        (state, ln_density)
    }

    /// One draw of the age still to go until the wear first reaches `level`. It is negative if that has passed.
    pub fn draw_to(&self, model: &WearModel, level: f64, rng: &mut impl Rng) -> f64 {
        let [first, second]: [f64; 2] = std::array::from_fn(|_| rng.sample(StandardNormal));
        let spread = self.worn_variance.sqrt();
        let shared = self.covariance / spread;
        let own = (self.rate_variance - shared * shared).max(0.0).sqrt();
        let rate = (self.rate + shared * first + own * second).max(SLOWEST * model.rate);
        let to_go = level - (self.worn + spread * first);
        // The first passage of a Wiener process.
        InverseGaussian::new(to_go / rate, to_go * to_go / model.wander())
            .map_or(to_go / rate, |passage| rng.sample(passage))
    }
}
