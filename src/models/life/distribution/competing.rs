//! Several causes of failure acting on one unit.

use serde::{Deserialize, Serialize};

use super::{Curve, Weibull, invert};

/// A unit fails from whichever independent cause strikes first, so their hazards add.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Competing {
    pub causes: Vec<Weibull>,
}

impl Curve for Competing {
    fn cumulative_hazard(&self, age: f64) -> f64 {
        self.causes
            .iter()
            .map(|cause| cause.cumulative_hazard(age))
            .sum()
    }

    fn age_at_cumulative_hazard(&self, cumulative_hazard: f64) -> f64 {
        let alone = self
            .causes
            .iter()
            .map(|cause| cause.age_at_cumulative_hazard(cumulative_hazard));
        invert(self, cumulative_hazard, alone.fold(f64::INFINITY, f64::min))
    }

    fn hazard(&self, age: f64) -> f64 {
        self.causes.iter().map(|cause| cause.hazard(age)).sum()
    }
}
