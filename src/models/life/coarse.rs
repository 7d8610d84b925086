//! Ages that are known only roughly: rounded, or lying between two inspections.

use std::iter::once;

use rand::Rng;

use super::{Curve, End, Life, Lives};

/// The share of failures that must lie on a grid. A few exact ages do not undo the ties.
const ON_GRID: f64 = 0.9;

/// The step to which ages at failure were rounded.
pub struct Rounding {
    step: f64,
    /// Whether the records let a life be rounded down to nothing.
    pub allows_zero: bool,
}

impl Rounding {
    /// The least gap between the ages at which failures tie, if nearly all are multiples of it.
    pub fn of(lives: &Lives) -> Option<Self> {
        let failures: Vec<_> = lives.iter().filter(|life| is_exact_failure(life)).collect();
        let ties = failures
            .chunk_by(|one, next| one.age() == next.age())
            .filter(|alike| alike.len() > 1 || alike[0].count > 1)
            .map(|alike| alike[0].age());
        let ages: Vec<f64> = once(0.0).chain(ties).collect();
        let gaps = ages.array_windows().map(|[one, next]| next - one);
        let step = gaps.reduce(f64::min)?;
        let is_multiple = |age: f64| (age / step - (age / step).round()).abs() < 1e-6;
        let on_grid = failures.iter().filter(|life| is_multiple(life.age()));
        let on_grid: f64 = on_grid.map(|life| life.weight()).sum();
        (on_grid >= ON_GRID * lives.failures() as f64).then_some(Self {
            step,
            allows_zero: lives.dead_on_fit() > 0,
        })
    }

    /// The same lives, with each failure between the ages that round to it. None may have been rounded to nothing.
    pub fn widen(&self, lives: &Lives) -> Lives {
        Lives::from_valid(lives.iter().map(|&life| match life.end {
            End::Failed(age) => {
                let lower = if age < 1.5 * self.step {
                    0.0
                } else {
                    age - self.step / 2.0
                };
                Life::between(lower, age + self.step / 2.0).times(life.count)
            }
            _ => life,
        }))
    }

    /// The same lives, with each failure at the nearest step after its entry.
    pub fn round(&self, lives: &Lives) -> Lives {
        Lives::from_valid(lives.iter().map(|&life| {
            let End::Failed(age) = life.end else {
                return life;
            };
            let earliest = match self.allows_zero {
                true => life.entry,
                false => ((life.entry / self.step).floor() + 1.0) * self.step,
            };
            let end = End::Failed(((age / self.step).round() * self.step).max(earliest));
            Life { end, ..life }
        }))
    }
}

/// The same lives, with each failure between inspections at an age drawn from `curve` there.
pub fn with_exact_ages(lives: &Lives, curve: &impl Curve, rng: &mut impl Rng) -> Lives {
    let mut exact = Vec::new();
    for &life in lives.iter() {
        let End::Between(lower, upper) = life.end else {
            exact.push(life);
            continue;
        };
        let reached = curve.cumulative_hazard(lower);
        let chance = -(reached - curve.cumulative_hazard(upper)).exp_m1();
        exact.extend((0..life.count).map(|_| {
            let further = -(-chance * rng.r#gen::<f64>()).ln_1p();
            let age = curve.age_at_cumulative_hazard(reached + further);
            Life::failed(age.max(lower).min(upper)).entered_at(life.entry)
        }));
    }
    Lives::from_valid(exact)
}

fn is_exact_failure(life: &Life) -> bool {
    matches!(life.end, End::Failed(_))
}
