//! Two Weibull populations by maximum likelihood.
//!
//! The likelihood has no highest point: one population can shrink to a spike on a single failure.
//! The estimate is the best true peak, from many starts, at which each population accounts for
//! about three failures or more and neither is a spike beside the other.

mod posterior;

use nalgebra::{Matrix5, Vector5};
pub use posterior::draws;

use crate::models::life::line::{Family, Line, LineFit, ln_chance_of_failing};
use crate::models::life::numeric::{Jet, normal};
use crate::models::life::{
    Bounds, End, Life, Lives, Mixture, NoFit, Ranks, Weibull, plotting_positions,
};

const FEWEST_FAILURES: f64 = 2.5;
/// A population this many times steeper than the other is a spike, if it has few failures.
const SPIKE_SHAPE_RATIO: f64 = 25.0;
/// Tied ages draw a population steeper without end, so the climb stops here.
const WIDEST_SHAPE_RATIO: f64 = 1000.0;

pub fn fit(lives: &Lives) -> Result<Mixture, NoFit> {
    let single = LineFit::new(Family::Weibull, lives)?;
    let surface = Surface::new(lives);
    let peaks = starts(lives, single.paper_line().weibull())
        .into_iter()
        .map(|start| surface.climb(&start));
    peaks
        .filter(|summit| summit.is_peak && summit.local.value > single.peak.value + 1e-6)
        .filter(|summit| !is_spike(summit.point, &summit.local))
        .filter(|summit| {
            summit
                .local
                .failures
                .iter()
                .all(|&failures| failures >= FEWEST_FAILURES)
        })
        .max_by(|left, right| left.local.value.total_cmp(&right.local.value))
        .and_then(|summit| surface.mixture(summit.point))
        .ok_or(NoFit::NoMixture)
}

/// The best mixture within reach of `start`, peak or not. The test of fit uses this, since
/// leaving out resamples with no clear peak would bias it.
pub fn refit(lives: &Lives, start: &Mixture) -> Option<Mixture> {
    let surface = Surface::new(lives);
    surface.mixture(surface.climb(start).point)
}

/// Fisher's bounds on the weak and the strong population's β, given a peak.
pub fn shape_bounds(lives: &Lives, peak: &Mixture, confidence: f64) -> Option<[Bounds; 2]> {
    let surface = Surface::new(lives);
    let point = surface.point(peak);
    let covariance = surface.covariance(point)?;
    Some([2, 4].map(|at| {
        let log_error = covariance[(at, at)].sqrt() / point[at];
        let factor = (normal::two_sided(confidence) * log_error).exp();
        Bounds {
            lower: point[at] / factor,
            upper: point[at] * factor,
        }
    }))
}

/// Pairs of curves that split the failures into early and late, or into a cluster and the rest.
fn starts(lives: &Lives, single: Weibull) -> Vec<Mixture> {
    let positions = plotting_positions(lives, Ranks::Benard);
    let Some(last) = positions.len().checked_sub(1) else {
        return Vec::new();
    };
    let at = |share: f64| positions[(share * last as f64).round() as usize];
    let mut starts = Vec::new();
    for split in [0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95] {
        for steeper in [1.0, 2.5] {
            let beta = single.beta * steeper;
            starts.push(Mixture {
                weak_share: at(split).probability,
                weak: Weibull::new(beta, at(0.6 * split).age),
                strong: Weibull::new(beta, at(0.6 + 0.4 * split).age.max(single.eta)),
            });
        }
        for (share, steeper) in [(0.4, 3.0), (0.15, 8.0)] {
            starts.push(Mixture {
                weak_share: share * at(1.0).probability,
                weak: Weibull::new(single.beta * steeper, at(split).age),
                strong: single,
            });
        }
    }
    starts
}

/// The log odds of the first population, then each population's line as (a, b).
type MixtureParameters = Vector5<f64>;

/// The log-likelihood over all five parameters.
struct Surface<'a> {
    lives: &'a Lives,
    oldest: f64,
    /// For each life, ln(age / oldest) at its entry, its last age and its failure.
    logs: Vec<[f64; 3]>,
}

/// The surface near one point.
#[derive(Default)]
struct LocalSurface {
    value: f64,
    gradient: Vector5<f64>,
    hessian: Matrix5<f64>,
    /// The failures that each population accounts for.
    failures: [f64; 2],
}

struct Summit {
    point: MixtureParameters,
    local: LocalSurface,
    is_peak: bool,
}

impl<'a> Surface<'a> {
    fn new(lives: &'a Lives) -> Self {
        let oldest = lives.oldest();
        let ages = |life: &Life| [life.entry, life.age(), life.failed_by().unwrap_or(oldest)];
        let logs = lives
            .iter()
            .map(|life| ages(life).map(|age| (age / oldest).ln()))
            .collect();
        Self {
            lives,
            oldest,
            logs,
        }
    }

    /// Newton's method, damped as Levenberg and Marquardt do.
    fn climb(&self, start: &Mixture) -> Summit {
        let mut point = self.point(start);
        let mut local = self.at(point);
        let mut damping = 0.1;
        for _ in 0..200 {
            let step = |damping: f64| {
                let sizes =
                    Matrix5::from_diagonal(&local.hessian.diagonal().abs().add_scalar(1e-9));
                Some(
                    (sizes * damping - local.hessian)
                        .cholesky()?
                        .solve(&local.gradient),
                )
            };
            // On a ridge that runs out to infinity the gain vanishes, but the step does not.
            if step(0.0).is_some_and(|newton| newton.amax() < 1e-5) {
                return Summit {
                    point,
                    local,
                    is_peak: true,
                };
            }
            let trial = step(damping).map(|step| point + step).filter(within_limits);
            let trial = trial
                .map(|trial| (trial, self.at(trial)))
                .filter(|(trial, there)| !is_spike(*trial, there) || is_spike(point, &local));
            match trial {
                Some((trial, there)) if there.value >= local.value - 1e-13 * local.value.abs() => {
                    (point, local) = (trial, there);
                    damping /= 5.0;
                }
                _ if damping > 1e4 => break,
                _ => damping = (damping * 4.0).max(1e-6),
            }
        }
        Summit {
            point,
            local,
            is_peak: false,
        }
    }

    /// The inverse of the information, which exists only at a peak.
    fn covariance(&self, peak: MixtureParameters) -> Option<Matrix5<f64>> {
        Some((-self.at(peak).hessian).cholesky()?.inverse())
    }

    fn at(&self, point: MixtureParameters) -> LocalSurface {
        let share = logistic(point[0]);
        let ln_shares = [share.ln(), logistic(-point[0]).ln()];
        let mut local = LocalSurface::default();
        for (life, &[entry, last, failure]) in self.lives.iter().zip(&self.logs) {
            let ending = |line: Line| match life.end {
                End::Suspended(_) => hazard(line, last) * -1.0,
                End::Failed(_) => {
                    let mut term = Jet::of_score(last, [line.score(last), 1.0, 0.0]);
                    term.value += (line.b / self.oldest).ln() - last;
                    term.db += line.b.recip();
                    term.dbb -= line.b.powi(-2);
                    term - hazard(line, last)
                }
                End::Between(..) => {
                    ln_chance_of_failing(hazard(line, failure) - hazard(line, last))
                        - hazard(line, last)
                }
            };
            let blame = local.add(life.weight(), share, ln_shares, lines(point).map(ending));
            if life.failed_by().is_some() {
                local.failures = [0, 1].map(|k| local.failures[k] + life.weight() * blame[k]);
            }
            if life.entry > 0.0 {
                local.add(
                    -life.weight(),
                    share,
                    ln_shares,
                    lines(point).map(|line| hazard(line, entry) * -1.0),
                );
            }
        }
        local
    }

    fn point(&self, mixture: &Mixture) -> MixtureParameters {
        let offset = |curve: Weibull| curve.beta * (curve.eta / self.oldest).ln();
        let odds = mixture.weak_share / (1.0 - mixture.weak_share);
        MixtureParameters::new(
            odds.ln(),
            offset(mixture.weak),
            mixture.weak.beta,
            offset(mixture.strong),
            mixture.strong.beta,
        )
    }

    fn mixture(&self, point: MixtureParameters) -> Option<Mixture> {
        let [one, other] =
            lines(point).map(|line| Weibull::new(line.b, self.oldest * line.x_at(0.0).exp()));
        let mixture = if one.eta <= other.eta {
            Mixture {
                weak_share: logistic(point[0]),
                weak: one,
                strong: other,
            }
        } else {
            Mixture {
                weak_share: logistic(-point[0]),
                weak: other,
                strong: one,
            }
        };
        (one.eta.is_normal() && other.eta.is_normal()).then_some(mixture)
    }
}

impl LocalSurface {
    /// Adds weight·ln(p·L₀ + (1 − p)·L₁), given each ln L, and returns each population's part in
    /// that sum.
    fn add(&mut self, weight: f64, share: f64, ln_shares: [f64; 2], terms: [Jet; 2]) -> [f64; 2] {
        let logs = [0, 1].map(|k| (ln_shares[k] + terms[k].value).max(f64::MIN));
        let highest = logs[0].max(logs[1]);
        let scaled = logs.map(|log| (log - highest).exp());
        let parts = scaled.map(|own| own / (scaled[0] + scaled[1]));
        self.value += weight * (highest + (scaled[0] + scaled[1]).ln());
        self.gradient[0] += weight * (parts[0] - share);
        self.hessian[(0, 0)] -= weight * share * (1.0 - share);
        for (jet, part, at) in [(terms[0], parts[0], 1), (terms[1], parts[1], 3)] {
            // A population with no part in this life may have derivatives that overflowed.
            if part > 0.0 {
                let jet = jet * (weight * part);
                self.gradient[at] += jet.da;
                self.gradient[at + 1] += jet.db;
                self.hessian[(at, at)] += jet.daa;
                self.hessian[(at, at + 1)] += jet.dab;
                self.hessian[(at + 1, at)] += jet.dab;
                self.hessian[(at + 1, at + 1)] += jet.dbb;
            }
        }
        if parts[0] * parts[1] > 0.0 {
            let contrast = Vector5::new(1.0, terms[0].da, terms[0].db, -terms[1].da, -terms[1].db);
            self.hessian += contrast * (weight * parts[0] * parts[1]) * contrast.transpose();
        }
        parts
    }
}

fn lines(point: MixtureParameters) -> [Line; 2] {
    [1, 3].map(|at| Line {
        a: point[at],
        b: point[at + 1],
    })
}

fn within_limits(point: &MixtureParameters) -> bool {
    let [one, other] = lines(*point).map(|line| line.b);
    one.min(other) > 0.05
        && one.max(other) < WIDEST_SHAPE_RATIO * one.min(other)
        && point[0].abs() < 20.0
}

/// Chance alone crowds a few failures together, and more of them in a larger sample. So "few" is
/// a fifth of all failures, but no fewer than five and no more than twenty.
fn is_spike(point: MixtureParameters, local: &LocalSurface) -> bool {
    let shapes = lines(point).map(|line| line.b);
    let steep = usize::from(shapes[1] > shapes[0]);
    let few = (local.failures.iter().sum::<f64>() / 5.0).clamp(5.0, 20.0);
    shapes[steep] > SPIKE_SHAPE_RATIO * shapes[1 - steep] && local.failures[steep] < few
}

fn hazard(line: Line, x: f64) -> Jet {
    if x.is_finite() {
        Jet::of_score(x, [line.score(x).exp(); 3])
    } else {
        Jet::default()
    }
}

fn logistic(log_odds: f64) -> f64 {
    (1.0 + (-log_odds).exp()).recip()
}
