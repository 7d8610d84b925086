//! What planning needs to know of any life distribution.

/// A life distribution, given by its cumulative hazard H, so that R(t) = exp(−H(t)).
///
/// H keeps its precision far into the tail, where R rounds to zero, and a unit of age `a` has the
/// remaining hazard H(a + x) − H(a).
pub trait Curve: Send + Sync {
    fn cumulative_hazard(&self, age: f64) -> f64;

    /// The inverse of [`cumulative_hazard`](Self::cumulative_hazard).
    fn age_at_cumulative_hazard(&self, cumulative_hazard: f64) -> f64;

    /// Replaces each age with the cumulative hazard there. For many ages, it may be much quicker.
    fn to_cumulative_hazards(&self, ages: &mut [f64]) {
        for it in ages {
            *it = self.cumulative_hazard(*it);
        }
    }

    /// The inverse of [`to_cumulative_hazards`](Self::to_cumulative_hazards).
    fn to_ages(&self, cumulative_hazards: &mut [f64]) {
        for it in cumulative_hazards {
            *it = self.age_at_cumulative_hazard(*it);
        }
    }

    /// The rate of failure among units that have reached this age.
    fn hazard(&self, age: f64) -> f64;

    /// Its hazard, if that is known to be the same at every age.
    fn constant_hazard(&self) -> Option<f64> {
        None
    }

    fn reliability(&self, age: f64) -> f64 {
        (-self.cumulative_hazard(age)).exp()
    }

    fn probability_of_failure(&self, age: f64) -> f64 {
        -(-self.cumulative_hazard(age)).exp_m1()
    }

    fn density(&self, age: f64) -> f64 {
        match self.reliability(age) {
            0.0 => 0.0,
            reliability => reliability * self.hazard(age),
        }
    }

    /// The age by which this fraction has failed: 0.1 gives the B10 life.
    fn quantile(&self, fraction: f64) -> f64 {
        self.age_at_cumulative_hazard(-(-fraction).ln_1p())
    }

    /// The mean life, ∫ age(h)·exp(−h) dh, by the trapezium rule in ln h.
    fn mean(&self) -> f64 {
        const STEP: f64 = 0.02;
        let hazards = (-1250..=250).map(|i| (f64::from(i) * STEP).exp());
        hazards
            .map(|h| self.age_at_cumulative_hazard(h) * h * (-h).exp() * STEP)
            .sum()
    }
}
