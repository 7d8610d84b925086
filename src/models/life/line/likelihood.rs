//! The log-likelihood of a straight line on probability paper.

use std::iter::zip;

use super::{Family, PaperLine};
use crate::models::lanes::{exp_all, ln_all};
use crate::models::life::numeric::{Jet, falling_root};
use crate::models::life::{End, Life, Lives};

/// Hazards are worked out this many at a time.
const BATCH: usize = 64;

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
    survived: Vec<WeightedAge>,
    /// Failures at known ages. The Weibull's log hazard is linear in x, so their mean will do.
    failed: Vec<WeightedAge>,
    /// Failures within intervals: the lower x, and the upper one with the weight.
    intervals: Vec<(f64, WeightedAge)>,
    pub(super) failures: f64,
    pub truncated: bool,
}

#[derive(Clone, Copy, Debug)]
struct WeightedAge {
    x: f64,
    weight: f64,
}

impl WeightedAge {
    /// One point with the total weight of many, at their mean.
    fn mean_of(points: impl Iterator<Item = Self>) -> Self {
        let (moment, weight) = points.fold((0.0, 0.0), |(moment, weight), point| {
            (moment + point.weight * point.x, weight + point.weight)
        });
        Self {
            x: moment / weight,
            weight,
        }
    }

    /// Two points with the total weight, mean and variance of many.
    fn pair_like(points: &[Self]) -> [Self; 2] {
        let Self { x: mean, weight } = Self::mean_of(points.iter().copied());
        let squares = points.iter().map(|point| Self {
            x: (point.x - mean).powi(2),
            ..*point
        });
        let spread = Self::mean_of(squares).x.sqrt();
        [mean - spread, mean + spread].map(|x| Self {
            x,
            weight: weight / 2.0,
        })
    }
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
        let point = |age: f64, weight| WeightedAge {
            x: (age / oldest).ln(),
            weight,
        };
        let mut logs = Vec::from_iter(lives.iter().map(|life| life.age() / oldest));
        ln_all(&mut logs);
        let weights = lives.iter().map(Life::weight);
        let mut survived =
            Vec::from_iter(zip(logs, weights).map(|(x, weight)| WeightedAge { x, weight }));
        let exact = survived.iter().zip(lives.iter()).map(|(point, life)| {
            let failed = matches!(life.end, End::Failed(_));
            WeightedAge {
                x: if failed { point.x } else { 0.0 },
                weight: f64::from(life.count * u32::from(failed)),
            }
        });
        let mut failed: Vec<WeightedAge> = match family {
            Family::Weibull => vec![WeightedAge::mean_of(exact)],
            Family::Lognormal => exact.collect(),
        };
        failed.retain(|point| point.weight > 0.0);
        let mut intervals = Vec::new();
        if lives.has_intervals() || lives.is_truncated() {
            let exits = std::mem::take(&mut survived);
            for (exit, life) in exits.into_iter().zip(lives.iter()) {
                if let End::Between(_, upper) = life.end {
                    intervals.push((exit.x, point(upper, exit.weight)));
                }
                if life.age() > life.entry {
                    survived.push(exit);
                    survived.extend((life.entry > 0.0).then(|| point(life.entry, -exit.weight)));
                }
            }
        }
        Self {
            family,
            oldest,
            survived,
            failed,
            intervals,
            failures: lives.failures() as f64,
            truncated: lives.is_truncated(),
        }
    }

    /// A far cheaper likeness of a large, plain sample, in which runs of neighbouring ages are
    /// merged. Its peak is an excellent place to start from.
    pub fn sketch(&self) -> Option<Self> {
        let plain = self.family == Family::Weibull && self.intervals.is_empty() && !self.truncated;
        let run = self.survived.len().isqrt() / 2;
        (plain && run >= 16).then(|| Self {
            survived: self
                .survived
                .chunks(run)
                .flat_map(WeightedAge::pair_like)
                .collect(),
            failed: self.failed.clone(),
            intervals: Vec::new(),
            ..*self
        })
    }

    /// Whether the profile is sure to have one peak at most. It is concave unless truncation
    /// meets intervals or the lognormal.
    pub fn has_single_peak(&self) -> bool {
        !self.truncated || (self.family == Family::Weibull && self.intervals.is_empty())
    }

    pub fn x_of(&self, age: f64) -> f64 {
        (age / self.oldest).ln()
    }

    pub fn age_of(&self, x: f64) -> f64 {
        self.oldest * x.exp()
    }

    pub fn line_of(&self, line: PaperLine) -> Line {
        Line {
            a: line.slope * self.x_of(line.scale),
            b: line.slope,
        }
    }

    pub fn at(&self, line: Line) -> Jet {
        self.failure_terms(line) - self.total_hazard(line)
    }

    /// The likeliest line of slope `b`, with the likelihood there. Needs a failure.
    pub fn profile(&self, b: f64) -> (Line, Jet) {
        // With the oldest age at a score of zero, nothing can overflow.
        self.profile_from(Line { a: 0.0, b })
    }

    /// The same, searching from a guess at the offset.
    pub fn profile_from(&self, guess: Line) -> (Line, Jet) {
        let b = guess.b;
        if self.family == Family::Weibull && self.intervals.is_empty() {
            // At the best offset the hazard summed over all units equals the number of failures.
            let hazard = self.total_hazard(Line { a: 0.0, b });
            let excess = hazard.value / self.failures;
            let line = Line { a: excess.ln(), b };
            return (line, self.failure_terms(line) - hazard * excess.recip());
        }
        let mut last = (guess, Jet::default());
        let slope = |a| {
            last = (Line { a, b }, self.at(Line { a, b }));
            (last.1.da, last.1.daa)
        };
        match falling_root(slope, guess.a, -1e9..=1e9) {
            Ok(_) => last,
            Err(_) => (guess, last.1 * f64::NAN),
        }
    }

    /// Σ (H(exit) − H(entry)): the failures to expect in the time survived.
    pub fn total_hazard(&self, line: Line) -> Jet {
        if self.family == Family::Weibull {
            // The hot loop. H = exp(z) is its own derivative, so three sums give all six terms.
            let (mut value, mut db, mut dbb) = (0.0, 0.0, 0.0);
            let mut hazards = [0.0; BATCH];
            for points in self.survived.chunks(BATCH) {
                let hazards = &mut hazards[..points.len()];
                zip(&mut *hazards, points).for_each(|(it, point)| *it = line.score(point.x));
                exp_all(hazards);
                for (hazard, &WeightedAge { x, weight }) in zip(hazards, points) {
                    let hazard = weight * *hazard;
                    value += hazard;
                    db += hazard * x;
                    dbb += hazard * x * x;
                }
            }
            return Jet {
                value,
                da: -value,
                db,
                daa: value,
                dab: -db,
                dbb,
            };
        }
        let terms = self
            .survived
            .iter()
            .map(|point| self.hazard_to(point.x, line) * point.weight);
        terms.fold(Jet::default(), |sum, term| sum + term)
    }

    fn failure_terms(&self, line: Line) -> Jet {
        let mut sum = Jet::default();
        for &WeightedAge { x, weight } in &self.failed {
            let mut term = Jet::of_score(x, self.family.ln_hazard(line.score(x)));
            // The hazard in age is the hazard in z times dz/d(age) = b/age.
            term.value += (line.b / self.oldest).ln() - x;
            term.db += line.b.recip();
            term.dbb -= line.b.powi(-2);
            sum += term * weight;
        }
        for &(lower, WeightedAge { x: upper, weight }) in &self.intervals {
            let upper = self.hazard_to(upper, line);
            let within = if lower.is_finite() {
                upper - self.hazard_to(lower, line)
            } else {
                upper
            };
            sum += ln_chance_of_failing(within) * weight;
        }
        sum
    }

    fn hazard_to(&self, x: f64, line: Line) -> Jet {
        Jet::of_score(x, self.family.cumulative_hazard(line.score(x)))
    }
}

/// ln(1 − exp(−h)): the log chance of failing under the cumulative hazard h.
pub fn ln_chance_of_failing(hazard: Jet) -> Jet {
    let h = hazard.value;
    if h >= 700.0 {
        return Jet::default();
    }
    // Derivatives are taken relative to h, or a tiny h would overflow them.
    let slope = h / h.exp_m1();
    (hazard * h.recip()).then([(-(-h).exp_m1()).ln(), slope, -slope * (slope + h)])
}
