//! Two populations in one fleet.

use serde::{Deserialize, Serialize};

use super::{Curve, Weibull, invert};

/// Each unit is of one population or the other: R = p·R_weak + (1 − p)·R_strong.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mixture {
    /// The share p of new units that are of the shorter-lived population.
    pub weak_share: f64,
    pub weak: Weibull,
    pub strong: Weibull,
}

impl Mixture {
    fn populations(&self) -> [(f64, Weibull); 2] {
        [
            (self.weak_share, self.weak),
            (1.0 - self.weak_share, self.strong),
        ]
    }

    /// The least of the populations' cumulative hazards, and each one's survivors scaled up by
    /// it, so that they cannot both underflow.
    fn survivors(&self, age: f64) -> (f64, [f64; 2]) {
        let hazards = self
            .populations()
            .map(|(share, curve)| (share, curve.cumulative_hazard(age)));
        let least = hazards[0].1.min(hazards[1].1);
        (
            least,
            hazards.map(|(share, h)| {
                if h > least {
                    share * (least - h).exp()
                } else {
                    share
                }
            }),
        )
    }
}

impl Curve for Mixture {
    fn cumulative_hazard(&self, age: f64) -> f64 {
        let failed = self
            .populations()
            .map(|(share, curve)| share * curve.probability_of_failure(age));
        let failed = failed[0] + failed[1];
        if failed < 0.5 {
            return -(-failed).ln_1p();
        }
        let (least, [weak, strong]) = self.survivors(age);
        least - (weak + strong).ln()
    }

    fn age_at_cumulative_hazard(&self, cumulative_hazard: f64) -> f64 {
        let [weak, strong] =
            [self.weak, self.strong].map(|curve| curve.age_at_cumulative_hazard(cumulative_hazard));
        invert(self, cumulative_hazard, weak.max(strong))
    }

    fn hazard(&self, age: f64) -> f64 {
        let (_, [weak, strong]) = self.survivors(age);
        let failing = |left: f64, curve: Weibull| {
            if left > 0.0 {
                left * curve.hazard(age)
            } else {
                0.0
            }
        };
        (failing(weak, self.weak) + failing(strong, self.strong)) / (weak + strong)
    }

    fn mean(&self) -> f64 {
        self.populations()
            .iter()
            .map(|(share, curve)| share * curve.mean())
            .sum()
    }
}
