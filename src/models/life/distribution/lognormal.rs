//! The lognormal distribution.

use serde::{Deserialize, Serialize};

use super::Curve;
use crate::models::life::line::Family;
use crate::models::life::numeric::normal;

/// ln(life) is normal, with mean `mu` and standard deviation `sigma`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lognormal {
    pub mu: f64,
    pub sigma: f64,
}

impl Lognormal {
    fn score(&self, age: f64) -> f64 {
        (age.max(0.0).ln() - self.mu) / self.sigma
    }
}

impl Curve for Lognormal {
    fn cumulative_hazard(&self, age: f64) -> f64 {
        normal::hazards(self.score(age))[0]
    }

    fn age_at_cumulative_hazard(&self, cumulative_hazard: f64) -> f64 {
        let score = Family::Lognormal.score_at_cumulative_hazard(cumulative_hazard);
        (self.mu + self.sigma * score).exp()
    }

    fn hazard(&self, age: f64) -> f64 {
        if age <= 0.0 || age == f64::INFINITY {
            return 0.0;
        }
        normal::hazards(self.score(age))[1] / (self.sigma * age)
    }

    fn mean(&self) -> f64 {
        (self.mu + self.sigma * self.sigma / 2.0).exp()
    }
}
