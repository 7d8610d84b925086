//! How far to trust the age-aware model over the recent rate, given how each has done.
//!
//! The CRPS of a mixture is quadratic in its weight w: CRPS(rate) − 2w·pull + w²·gap. So the best
//! weight is pull/gap, and gap says how much the trials could tell the two models apart.

use super::Pmf;

/// Until its past says otherwise a fleet follows the ages, which alone foresee a young fleet's
/// wear. This is the gap that it takes to go halfway from there.
const FLEET_INERTIA: f64 = 2.0;
/// The gap that takes a component halfway from the fleet's weight to its own.
const COMPONENT_INERTIA: f64 = 4.0;

/// Both models' forecasts of one past period, and what happened.
#[derive(Debug, Clone)]
pub struct Trial {
    pub by_age: Pmf,
    pub by_rate: Pmf,
    pub actual: usize,
}

/// What one component's trials say, in units of its usual score, so that a busy component and a
/// quiet one have an equal voice.
#[derive(Debug, Clone, Copy, Default)]
pub struct Evidence {
    pull: f64,
    gap: f64,
}

impl Evidence {
    pub fn of(trials: &[&Trial]) -> Self {
        let (mut pull, mut gap, mut score) = (0.0, 0.0, 0.0);
        for trial in trials {
            let Trial {
                by_age,
                by_rate,
                actual,
            } = trial;
            let misses = by_age.misses(*actual).zip(by_rate.misses(*actual));
            for (age, rate) in misses.take(by_age.0.len().max(by_rate.0.len())) {
                pull += rate * (rate - age);
                gap += (rate - age).powi(2);
            }
            score += by_age.mixed(by_rate, 0.5).crps(*actual) / trials.len() as f64;
        }
        // Where next to nothing was forecast and nothing happened, next to nothing was learnt.
        let scale = score.max(0.5);
        Self {
            pull: pull / scale,
            gap: gap / scale,
        }
    }

    /// The age-aware model's weight for a whole fleet.
    pub fn fleet_weight(components: impl IntoIterator<Item = Self>) -> f64 {
        let add = |sum: Self, it: Self| Self {
            pull: sum.pull + it.pull,
            gap: sum.gap + it.gap,
        };
        let total = components.into_iter().fold(Self::default(), add);
        total.shrunk_to(1.0, FLEET_INERTIA)
    }

    pub fn component_weight(self, fleet_weight: f64) -> f64 {
        self.shrunk_to(fleet_weight, COMPONENT_INERTIA)
    }

    fn shrunk_to(self, weight: f64, inertia: f64) -> f64 {
        ((self.pull + inertia * weight) / (self.gap + inertia)).clamp(0.0, 1.0)
    }
}
