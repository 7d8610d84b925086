//! The log-likelihood of a straight line on probability paper.

use super::family::Family;
use super::jet::Jet;
use super::solve::falling_root;
use super::{End, Lives};

/// The line z = b·x − a, where x = ln(age / oldest age).
///
/// Measuring from the oldest age makes every result independent of the unit of time, and keeps
/// exp(b·x) from overflowing at any slope.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub a: f64,
    pub b: f64,
}

/// ℓ = Σ ln h(failure) − Σ (H(exit) − H(entry)) + Σ ln(1 − exp(−(H(upper) − H(lower)))).
#[derive(Clone, Debug)]
pub struct Likelihood {
    pub family: Family,
    oldest: f64,
    /// The ages survived to, and with negative weights the ages entered at.
    survived: Vec<Point>,
    /// Failures at known ages. The Weibull's log hazard is linear in x, so their mean will do.
    failed: Vec<Point>,
    /// Failures within intervals: the lower x, and the upper one with the weight.
    intervals: Vec<(f64, Point)>,
    failures: f64,
}

#[derive(Clone, Copy, Debug)]
struct Point {
    x: f64,
    weight: f64,
}

impl Line {
    pub fn score(&self, x: f64) -> f64 {
        self.b * x - self.a
    }

    pub fn x_at(&self, score: f64) -> f64 {
        (score + self.a) / self.b
    }
}

impl Likelihood {
    pub fn new(family: Family, lives: &Lives) -> Self {
        let oldest = lives.oldest();
        let x_of = |age: f64| (age / oldest).ln();
        let mut survived = Vec::with_capacity(lives.iter().len());
        let (mut failed, mut intervals) = (Vec::new(), Vec::new());
        let (mut exact, mut sum_x) = (0.0, 0.0);
        for life in lives.iter() {
            let (x, weight) = (x_of(life.age()), life.weight());
            if life.age() > life.entry {
                survived.push(Point { x, weight });
                if life.entry > 0.0 {
                    survived.push(Point {
                        x: x_of(life.entry),
                        weight: -weight,
                    });
                }
            }
            match (life.end, family) {
                (End::Between(_, upper), _) => intervals.push((
                    x,
                    Point {
                        x: x_of(upper),
                        weight,
                    },
                )),
                (End::Failed(_), Family::Lognormal) => failed.push(Point { x, weight }),
                (end, _) => {
                    let weight = if matches!(end, End::Failed(_)) {
                        weight
                    } else {
                        0.0
                    };
                    exact += weight;
                    sum_x += weight * x;
                }
            }
        }
        if exact > 0.0 {
            failed.push(Point {
                x: sum_x / exact,
                weight: exact,
            });
        }
        Self {
            family,
            oldest,
            survived,
            failed,
            intervals,
            failures: lives.failures() as f64,
        }
    }

    pub fn x_of(&self, age: f64) -> f64 {
        (age / self.oldest).ln()
    }

    pub fn age_of(&self, x: f64) -> f64 {
        self.oldest * x.exp()
    }

    pub fn at(&self, line: Line) -> Jet {
        self.failure_terms(line) - self.total_hazard(line)
    }

    /// The likeliest line of slope `b`, with the likelihood there. Needs a failure.
    pub fn profile(&self, b: f64) -> (Line, Jet) {
        if self.family == Family::Weibull && self.intervals.is_empty() {
            // At the best offset the hazard summed over all units equals the number of failures.
            let hazard = self.total_hazard(Line { a: 0.0, b });
            let excess = hazard.value / self.failures;
            let line = Line { a: excess.ln(), b };
            return (line, self.failure_terms(line) - hazard * excess.recip());
        }
        let slope = |a| {
            let jet = self.at(Line { a, b });
            (jet.da, jet.daa)
        };
        // Start with the oldest age at a score of zero, where nothing can overflow.
        let a = falling_root(slope, 0.0, -1e9..=1e9).unwrap_or(f64::NAN);
        (Line { a, b }, self.at(Line { a, b }))
    }

    /// Σ (H(exit) − H(entry)): the failures to expect in the time survived.
    pub fn total_hazard(&self, line: Line) -> Jet {
        let terms = self
            .survived
            .iter()
            .map(|point| self.hazard_to(point.x, line) * point.weight);
        terms.fold(Jet::default(), |sum, term| sum + term)
    }

    fn failure_terms(&self, line: Line) -> Jet {
        let mut sum = Jet::default();
        for &Point { x, weight } in &self.failed {
            let mut term = Jet::of_score(x, self.family.ln_hazard(line.score(x)));
            // The hazard in age is the hazard in z times dz/d(age) = b/age.
            term.value += (line.b / self.oldest).ln() - x;
            term.db += line.b.recip();
            term.dbb -= line.b.powi(-2);
            sum += term * weight;
        }
        for &(lower, Point { x: upper, weight }) in &self.intervals {
            let upper = self.hazard_to(upper, line);
            let within = if lower.is_finite() {
                upper - self.hazard_to(lower, line)
            } else {
                upper
            };
            let h = within.value;
            if h < 700.0 {
                // Derivatives are taken relative to h, or a tiny h would overflow them.
                let slope = h / h.exp_m1();
                let ln_probability = [(-(-h).exp_m1()).ln(), slope, -slope * (slope + h)];
                sum += (within * h.recip()).then(ln_probability) * weight;
            }
        }
        sum
    }

    fn hazard_to(&self, x: f64, line: Line) -> Jet {
        Jet::of_score(x, self.family.cumulative_hazard(line.score(x)))
    }
}
