//! Confidence bounds on a fitted line.
//!
//! Every bound is found on a scale with no ends (log slope, log age or score) and mapped back,
//! so it always lies inside the range of what it bounds.

use super::fit::{LN_SLOPES, LineFit};
use super::likelihood::Line;
use crate::models::life::Bounds;
use crate::models::life::numeric::{Beyond, Jet, falling_root, normal};

/// How to draw bounds from the likelihood, and their two-sided confidence, such as 0.95.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Confidence {
    /// All values that a likelihood-ratio test would accept. The better choice with few failures.
    Likelihood(f64),
    /// The normal approximation, from the curvature at the peak.
    Fisher(f64),
}

impl LineFit {
    pub fn slope_bounds(&self, confidence: Confidence) -> Bounds {
        if self.fixed_slope {
            return Bounds::exactly(self.line.b);
        }
        let profile = |ln_b: f64| {
            let (line, jet) = self.likelihood.profile(ln_b.exp());
            (jet.value, jet.db * line.b)
        };
        let error = self.slope_variance().sqrt() / self.line.b;
        let ln_b = self.line.b.ln();
        let reach = [ln_b - LN_SLOPES.start(), LN_SLOPES.end() - ln_b];
        self.bounds(confidence, ln_b, error, reach, profile)
            .map(f64::exp)
    }

    /// Bounds on the age at which the line reaches this score.
    pub fn age_bounds(&self, score: f64, confidence: Confidence) -> Bounds {
        let x = self.line.x_at(score);
        if !x.is_finite() {
            return Bounds::exactly(self.likelihood.age_of(x));
        }
        let profile = |x| {
            let (line, jet) = self.best_through(x, score);
            (jet.value, jet.da * line.b)
        };
        let error = self.score_error(x) / self.line.b;
        let bounds = self.bounds(confidence, x, error, [700.0; 2], profile);
        bounds.map(|x| self.likelihood.age_of(x))
    }

    pub fn reliability_bounds(&self, age: f64, confidence: Confidence) -> Bounds {
        self.score_bounds(age, confidence)
            .map(|score| self.likelihood.family.reliability(score))
    }

    /// A band needs bounds at many ages. With hundreds of failures Fisher's draw the same band
    /// as the likelihood ratio, and cost nothing.
    pub fn for_a_band(&self, confidence: Confidence) -> Confidence {
        match confidence {
            Confidence::Likelihood(level) if self.likelihood.failures >= 400.0 => {
                Confidence::Fisher(level)
            }
            confidence => confidence,
        }
    }

    /// Bounds on the line's score at this age.
    pub fn score_bounds(&self, age: f64, confidence: Confidence) -> Bounds {
        let x = self.likelihood.x_of(age.max(0.0));
        if !x.is_finite() {
            return Bounds::exactly(x);
        }
        let profile = |score| {
            let (_, jet) = self.best_through(x, score);
            (jet.value, -jet.da)
        };
        // Beyond a score of 40 either way, reliability rounds to 0 or 1.
        let score = self.line.score(x);
        let reach = [score + 40.0, 40.0 - score].map(|reach| reach.max(1.0));
        self.bounds(confidence, score, self.score_error(x), reach, profile)
    }

    /// Bounds on a quantity, given its profile log-likelihood with the slope of that, and how far
    /// below and above the estimate to look.
    fn bounds(
        &self,
        confidence: Confidence,
        estimate: f64,
        error: f64,
        reach: [f64; 2],
        profile: impl Fn(f64) -> (f64, f64),
    ) -> Bounds {
        let distance = |direction: f64, reach: f64| match confidence {
            Confidence::Fisher(level) => normal::two_sided(level) * error,
            Confidence::Likelihood(level) => {
                let critical = normal::two_sided(level);
                // The root of the deviance is nearly linear in the distance, in standard errors.
                let margin = |errors: f64| {
                    let (height, slope) = profile(estimate + direction * errors * error);
                    let root = (2.0 * (self.peak.value - height)).abs().sqrt();
                    (critical - root, direction * error * slope / root)
                };
                match falling_root(margin, critical, 0.0..=reach / error) {
                    Ok(errors) => errors * error,
                    Err(Beyond::Lower) => 0.0,
                    Err(Beyond::Upper) => f64::INFINITY,
                }
            }
        };
        Bounds {
            lower: estimate - distance(-1.0, reach[0]),
            upper: estimate + distance(1.0, reach[1]),
        }
    }

    /// The likeliest line through one point of the paper.
    fn best_through(&self, x: f64, score: f64) -> (Line, Jet) {
        let through = |b: f64| {
            let line = Line {
                a: b * x - score,
                b,
            };
            (line, self.likelihood.at(line))
        };
        if self.fixed_slope {
            return through(self.line.b);
        }
        let rise = |ln_b: f64| {
            let (line, jet) = through(ln_b.exp());
            let (slope, curvature) = jet.along(x);
            (slope, curvature * line.b)
        };
        let limits = -12.0..=*LN_SLOPES.end();
        let climb = |start| {
            let ln_b = falling_root(rise, start, limits.clone())
                .unwrap_or_else(|beyond| beyond.of(&limits));
            through(ln_b.exp())
        };
        // Start from the line that also crosses the fitted one amid the data.
        let pivot = self.peak.ridge();
        let crossing = (score - self.line.score(pivot)) / (x - pivot);
        let mut best = climb(crossing.max(1e-3).min(self.line.b).ln());
        if self.likelihood.truncated {
            // A nearly level line costs late entrants almost nothing, which can make a second peak.
            for ln_b in [-6.0, -3.0, -1.5, 0.0, 1.5, 3.0].map(|shift| self.line.b.ln() + shift) {
                let (_, jet) = through(ln_b.exp());
                let rises_away = (jet.along(x).0 > 0.0) == (ln_b.exp() > best.0.b);
                if jet.value.is_finite()
                    && (rises_away || jet.value > best.1.value || best.1.value.is_nan())
                {
                    let other = climb(ln_b);
                    if other.1.value > best.1.value || best.1.value.is_nan() {
                        best = other;
                    }
                }
            }
        }
        best
    }

    pub(super) fn slope_variance(&self) -> f64 {
        if self.fixed_slope {
            0.0
        } else {
            -self.peak.along(self.peak.ridge()).1.recip()
        }
    }

    /// The standard error of the score at `x`: that of the line's height at its pivot, plus
    /// that of its slope levered by the distance from there.
    fn score_error(&self, x: f64) -> f64 {
        let lever = x - self.peak.ridge();
        (lever * lever * self.slope_variance() - self.peak.daa.recip()).sqrt()
    }
}
