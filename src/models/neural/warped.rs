//! The form that every network's curve takes: always proper, and cheap to evaluate and invert.

use serde::{Deserialize, Serialize};

use crate::models::life::{Curve, Weibull};

/// A Weibull whose hazard is multiplied by a positive ratio in each band of age.
///
/// So H is a rising, piecewise linear function of the Weibull's own H₀. Beyond the last band the
/// curve is a Weibull again, and every unit fails in the end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WarpedWeibull {
    base: Weibull,
    /// The first is at age zero, and the last begins the tail.
    knots: Vec<Knot>,
    /// The tail's shape, as a multiple of the base's.
    tail_power: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Knot {
    base_hazard: f64,
    hazard: f64,
    /// The ratio from here on.
    ratio: f64,
}

/// The ratio at which the tail starts, and its shape as a multiple of the base's.
pub(super) struct Tail {
    pub ratio: f64,
    pub power: f64,
}

impl WarpedWeibull {
    /// Each band is given by H₀ at its end, and its ratio.
    pub(super) fn new(base: Weibull, bands: impl Iterator<Item = (f64, f64)>, tail: Tail) -> Self {
        let (mut base_hazard, mut hazard) = (0.0, 0.0);
        let mut knots = Vec::new();
        for (end, ratio) in bands.chain([(f64::INFINITY, tail.ratio)]) {
            knots.push(Knot {
                base_hazard,
                hazard,
                ratio,
            });
            hazard += ratio * (end - base_hazard);
            base_hazard = end;
        }
        Self {
            base,
            knots,
            tail_power: tail.power,
        }
    }

    /// The last knot that has been passed, and whether it begins the tail.
    fn knot(&self, passed: impl Fn(&Knot) -> bool) -> (Knot, bool) {
        let index = self.knots[1..].partition_point(passed);
        (self.knots[index], index + 1 == self.knots.len())
    }
}

impl Curve for WarpedWeibull {
    fn cumulative_hazard(&self, age: f64) -> f64 {
        let at = self.base.cumulative_hazard(age);
        let (knot, in_tail) = self.knot(|knot| knot.base_hazard <= at);
        let (from, power) = (knot.base_hazard, self.tail_power);
        let beyond = match in_tail {
            true => from / power * ((at / from).powf(power) - 1.0),
            false => at - from,
        };
        knot.hazard + knot.ratio * beyond
    }

    fn age_at_cumulative_hazard(&self, cumulative_hazard: f64) -> f64 {
        let (knot, in_tail) = self.knot(|knot| knot.hazard <= cumulative_hazard);
        let (from, power) = (knot.base_hazard, self.tail_power);
        let beyond = (cumulative_hazard - knot.hazard) / knot.ratio;
        self.base.age_at_cumulative_hazard(match in_tail {
            true => from * (1.0 + beyond * power / from).powf(power.recip()),
            false => from + beyond,
        })
    }

    fn hazard(&self, age: f64) -> f64 {
        let at = self.base.cumulative_hazard(age);
        let (knot, in_tail) = self.knot(|knot| knot.base_hazard <= at);
        let growth = match in_tail {
            true => (at / knot.base_hazard).powf(self.tail_power - 1.0),
            false => 1.0,
        };
        self.base.hazard(age) * knot.ratio * growth
    }
}

/// The ends of `count` bands from age zero to `oldest`. Each is the geometric mean of an even step
/// in age and an even step in probability, so neither crowded nor sparse ages go unresolved.
pub(super) fn band_ends(base: Weibull, oldest: f64, count: usize) -> impl Iterator<Item = f64> {
    let reached = base.probability_of_failure(oldest);
    (1..=count).map(move |band| {
        let share = band as f64 / count as f64;
        (share * oldest).sqrt() * base.quantile(share * reached).min(oldest).sqrt()
    })
}
