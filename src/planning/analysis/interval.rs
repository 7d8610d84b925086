//! A fitted life against the one that was promised or allowed.

use crate::models::life::{Analysis, Curve};

/// As the papers do it, by the characteristic life.
pub struct AgainstInterval {
    pub life: f64,
    /// How far the life is from the interval, as a share of the interval.
    pub gap: f64,
    pub is_shorter: bool,
    /// The interval is within the life's bounds.
    pub may_be_chance: bool,
    pub share_failed: f64,
    /// No unit on record has reached the interval.
    pub is_unreached: bool,
}

impl AgainstInterval {
    pub fn new(analysis: &Analysis, interval: f64, oldest: f64) -> Self {
        let life = analysis.distribution.age_at_cumulative_hazard(1.0);
        Self {
            life,
            gap: (life / interval - 1.0).abs(),
            is_shorter: life < interval,
            may_be_chance: analysis.eta_bounds.is_some_and(|it| it.contains(interval)),
            share_failed: analysis.distribution.probability_of_failure(interval),
            is_unreached: interval > oldest,
        }
    }
}
