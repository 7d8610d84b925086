//! How long a vendor takes, as a multiple of what it promises: a lognormal distribution, learnt
//! from finished repairs and from open ones, which have taken at least so long.

use rand::Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

/// A repair that came back on the day it left took about this many days.
const SHORTEST_DAYS: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub struct Visit {
    pub days: f64,
    pub promised_days: f64,
    pub is_over: bool,
}

/// Of ln(days ÷ promised days).
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Turnaround {
    mean: f64,
    deviation: f64,
    /// How many finished repairs it is worth.
    pub weight: f64,
}

impl Turnaround {
    /// Of a vendor with no record: as promised, give or take a half.
    pub const UNKNOWN: Self = Self {
        mean: 0.0,
        deviation: 0.4,
        weight: 1.0,
    };

    /// By the EM algorithm, with this one as `weight` made-up repairs among the real ones.
    pub fn updated(self, visits: &[Visit]) -> Self {
        let (mut it, count) = (self, self.weight + visits.len() as f64);
        for _ in 0..200 {
            let mut sum = self.weight * self.mean;
            let mut squares = self.weight * (self.mean.powi(2) + self.deviation.powi(2));
            for visit in visits {
                let (expected, square) = it.moments(visit);
                (sum, squares) = (sum + expected, squares + square);
            }
            let (before, mean) = (it, sum / count);
            (it.mean, it.deviation) = (mean, (squares / count - mean * mean).max(1e-4).sqrt());
            if (it.mean - before.mean).abs() + (it.deviation - before.deviation).abs() < 1e-7 {
                break;
            }
        }
        it.weight += visits.iter().filter(|it| it.is_over).count() as f64;
        it
    }

    pub fn worth_at_most(self, weight: f64) -> Self {
        let weight = self.weight.min(weight);
        Self { weight, ..self }
    }

    pub fn mean_multiple(self) -> f64 {
        (self.mean + self.deviation.powi(2) / 2.0).exp()
    }

    pub fn multiple_at(self, chance: f64) -> f64 {
        (self.mean + self.deviation * Normal::standard().inverse_cdf(chance)).exp()
    }

    /// The median multiple is above this, but for an error of so many standard errors.
    pub fn least_median(self, errors: f64) -> f64 {
        (self.mean - errors * self.standard_error()).exp()
    }

    /// The chance that a repair takes longer than this one has.
    pub fn chance_beyond(self, visit: &Visit) -> f64 {
        Normal::standard().sf(self.score(visit))
    }

    /// How long an open repair will have taken in the end, on average.
    pub fn expected_days(self, visit: &Visit) -> f64 {
        let (normal, score) = (Normal::standard(), self.score(visit));
        let stretch = normal.sf(score - self.deviation) / normal.sf(score);
        let days = visit.promised_days.max(SHORTEST_DAYS) * self.mean_multiple() * stretch;
        if visit.is_over {
            visit.days
        } else {
            days.max(visit.days)
        }
    }

    /// One that the record allows. All of a future's repairs at a vendor share it.
    pub fn plausible(self, rng: &mut impl Rng) -> Self {
        let mean = self.mean + self.standard_error() * rng.sample::<f64, _>(StandardNormal);
        Self { mean, ..self }
    }

    /// The whole time of a repair that has taken `days` so far.
    pub fn draw(self, days: f64, promised_days: f64, rng: &mut impl Rng) -> f64 {
        let score = match days > 0.0 {
            true => {
                let beyond = self.chance_beyond(&Visit {
                    days,
                    promised_days,
                    is_over: false,
                });
                -Normal::standard().inverse_cdf(beyond * rng.gen_range(1e-9..1.0))
            }
            false => rng.sample(StandardNormal),
        };
        (promised_days.max(SHORTEST_DAYS) * (self.mean + self.deviation * score).exp()).max(days)
    }

    fn standard_error(self) -> f64 {
        self.deviation / self.weight.sqrt()
    }

    /// Bounded, so that its tail never rounds to zero.
    fn score(self, visit: &Visit) -> f64 {
        ((log_multiple(visit) - self.mean) / self.deviation).min(7.0)
    }

    /// E[x] and E[x²]. Beyond a score z, x has the mean μ + σh and the variance σ²(1 + zh − h²),
    /// where h = φ(z) ÷ (1 − Φ(z)).
    fn moments(self, visit: &Visit) -> (f64, f64) {
        let so_far = log_multiple(visit);
        if visit.is_over {
            return (so_far, so_far * so_far);
        }
        let (normal, z) = (Normal::standard(), self.score(visit));
        let hazard = normal.pdf(z) / normal.sf(z);
        let expected = (self.mean + self.deviation * hazard).max(so_far);
        let variance = self.deviation.powi(2) * (1.0 + z * hazard - hazard * hazard);
        (expected, expected * expected + variance)
    }
}

fn log_multiple(visit: &Visit) -> f64 {
    (visit.days.max(SHORTEST_DAYS) / visit.promised_days.max(SHORTEST_DAYS)).ln()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    const SLOW: Turnaround = Turnaround {
        mean: 0.5,
        deviation: 0.3,
        weight: 1e9,
    };

    #[test]
    fn open_repairs_keep_a_slow_vendor_from_looking_quick() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let visit = |_| {
            let (days, so_far) = (SLOW.draw(0.0, 20.0, &mut rng), rng.gen_range(0.0..45.0));
            Visit {
                days: days.min(so_far),
                promised_days: 20.0,
                is_over: days <= so_far,
            }
        };
        let mut visits = Vec::from_iter((0..4000).map(visit));
        let learnt = Turnaround::UNKNOWN.updated(&visits);
        assert!((learnt.mean - 0.5).abs() < 0.02, "{learnt:?}");
        assert!((learnt.deviation - 0.3).abs() < 0.02, "{learnt:?}");
        visits.retain(|it| it.is_over);
        assert!(Turnaround::UNKNOWN.updated(&visits).mean < 0.35);
    }

    #[test]
    fn draws_for_an_open_repair_average_to_its_expected_days() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        let open = Visit {
            days: 40.0,
            promised_days: 20.0,
            is_over: false,
        };
        let total: f64 = (0..20_000).map(|_| SLOW.draw(40.0, 20.0, &mut rng)).sum();
        assert!((total / 20_000.0 - SLOW.expected_days(&open)).abs() < 0.2);
    }
}
