//! Age replacement: change a unit at age T for c_p, or when it fails first for c_f.
//!
//! In the long run that costs C(T) = (c_p·R(T) + c_f·F(T)) / ∫₀ᵀ R for each unit of age.

use serde::Serialize;
use statrs::function::gamma::gamma_lr;

use super::life::{Curve, Weibull};

/// A smaller saving is not worth a policy.
pub const NEGLIGIBLE_SAVING: f64 = 0.005;
/// Beyond this cumulative hazard, no unit is left to replace.
const LAST_HAZARD: f64 = 40.0;

/// A two-parameter life, its positive costs, and the limit that binds whatever the policy.
#[derive(Debug, Clone, Copy)]
pub struct AgeReplacement {
    pub beta: f64,
    pub eta: f64,
    pub planned_cost: f64,
    pub failure_cost: f64,
    pub hard_limit: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Advice {
    /// With none, run to failure or to the hard limit.
    pub age: Option<f64>,
    pub cost_rate: f64,
    pub cost_rate_without_policy: f64,
    /// The share of the cost that the policy saves.
    pub saving: f64,
}

impl AgeReplacement {
    pub fn advice(&self) -> Advice {
        let age = self.stationary_age();
        let age = age.filter(|&age| self.saving(age) >= NEGLIGIBLE_SAVING);
        let in_effect = age.unwrap_or(f64::INFINITY);
        Advice {
            age,
            cost_rate: self.cost_rate(in_effect),
            cost_rate_without_policy: self.cost_rate(f64::INFINITY),
            saving: self.saving(in_effect),
        }
    }

    /// C(T), with T cut to the hard limit.
    pub fn cost_rate(&self, age: f64) -> f64 {
        let age = self.hard_limit.map_or(age, |limit| age.min(limit));
        let failed = self.life().probability_of_failure(age);
        let cost = self.planned_cost * (1.0 - failed) + self.failure_cost * failed;
        cost / self.mean_use(age)
    }

    /// Against having no policy. Below zero, replacing at this age costs more.
    pub fn saving(&self, age: f64) -> f64 {
        1.0 - self.cost_rate(age) / self.cost_rate(f64::INFINITY)
    }

    pub fn life(&self) -> Weibull {
        Weibull::new(self.beta, self.eta)
    }

    /// ∫₀ᵀ R = mean life · P(1/β, H(T)).
    fn mean_use(&self, age: f64) -> f64 {
        match self.life().cumulative_hazard(age) {
            ..1e-12 => age,
            f64::INFINITY => self.life().mean(),
            hazard => self.life().mean() * gamma_lr(self.beta.recip(), hazard),
        }
    }

    /// C′(T) = 0 where h(T)·∫₀ᵀ R − F(T) = c_p/(c_f − c_p). With β above 1 the left side rises
    /// from zero, so bisection finds the one root.
    fn stationary_age(&self) -> Option<f64> {
        let life = self.life();
        let target = self.planned_cost / (self.failure_cost - self.planned_cost);
        let is_past = |age: f64| {
            life.hazard(age) * self.mean_use(age) - life.probability_of_failure(age) >= target
        };
        let (mut young, mut old) = (0.0, life.age_at_cumulative_hazard(LAST_HAZARD));
        if self.beta <= 1.0 || self.failure_cost <= self.planned_cost || !is_past(old) {
            return None;
        }
        for _ in 0..80 {
            let middle = f64::midpoint(young, old);
            *(if is_past(middle) {
                &mut old
            } else {
                &mut young
            }) = middle;
        }
        Some(old)
    }
}
