//! The integrated Brier score, weighted for censoring (Graf's), and conditional on entry.
//!
//! A curve is asked the chance that a unit fails within s of coming under watch, 1 − R(a + s)/R(a),
//! for evenly spaced s. So a unit that entered late is never credited with the years before.
//! An answer that is known counts 1/G, where G is the chance of being watched long enough to know.

use crate::models::life::{Curve, End, Life, Weibull};
use crate::models::neural::Member;

const HORIZONS: usize = 40;
/// The horizons reach as far as this share of the failures, so one stray cannot stretch them.
const FAILURES_COVERED: f64 = 0.95;
/// A horizon that fewer units are watched for is left out, as its weights would be mostly noise.
const LEAST_WATCHED: f64 = 0.1;
/// How long a unit is watched can depend on its age at entry, so G is estimated apart for new
/// units and for up to this many bands of late entrants.
const ENTRY_BANDS: usize = 4;
const SMALLEST_BAND: usize = 25;

/// What became of one unit at each horizon.
pub struct Outcomes {
    entry: f64,
    questions: Vec<Checkpoint>,
}

struct Checkpoint {
    age: f64,
    /// 1 or 0, or a probability where it is not known.
    failed: f64,
    weight: f64,
}

impl Outcomes {
    /// One for each unit, of which at least one must have failed.
    ///
    /// Inspections hide outcomes in a way that no weight undoes. So if any failure lies within an
    /// interval, unknown outcomes take their probability under `weibull`, which favours it.
    pub fn of_each(units: &[Member], weibull: Weibull) -> Vec<Self> {
        let lives: Vec<Life> = units.iter().map(|unit| unit.life).collect();
        let horizons = horizons(&lives);
        if lives
            .iter()
            .any(|life| matches!(life.end, End::Between(..)))
        {
            let filled = |life| Self::filled_in(life, &horizons, weibull);
            return lives.iter().map(filled).collect();
        }
        let limits = entry_limits(&lives);
        let band = |life: &Life| limits.partition_point(|&limit| limit < life.entry);
        let watches: Vec<CensoringCurve> = (0..=limits.len())
            .map(|own| CensoringCurve::new(lives.iter().filter(|life| band(life) == own)))
            .collect();
        let weighted = |life| Self::weighted(life, &horizons, &watches[band(life)]);
        lives.iter().map(weighted).collect()
    }

    /// The mean over the horizons of the weighted squared error.
    pub fn score(&self, curve: &dyn Curve) -> f64 {
        let at_entry = curve.cumulative_hazard(self.entry);
        let error = |question: &Checkpoint| {
            // `min` also turns the NaN of two infinite hazards into certain failure.
            let chance = (-(at_entry - curve.cumulative_hazard(question.age)).exp_m1()).min(1.0);
            let failed = question.failed;
            question.weight * (failed * (1.0 - chance).powi(2) + (1.0 - failed) * chance.powi(2))
        };
        self.questions.iter().map(error).sum::<f64>() / HORIZONS as f64
    }

    fn weighted(life: &Life, horizons: &[f64], watch: &CensoringCurve) -> Self {
        let lasted = life.age() - life.entry;
        let question = |&horizon: &f64| {
            let failed = life.failed_by().is_some() && lasted <= horizon;
            (failed || lasted >= horizon).then(|| Checkpoint {
                age: life.entry + horizon,
                failed: f64::from(failed),
                weight: watch.lasts(lasted.min(horizon)).recip(),
            })
        };
        let watched = horizons
            .iter()
            .filter(|&&it| watch.lasts(it) >= LEAST_WATCHED);
        Self {
            entry: life.entry,
            questions: watched.filter_map(question).collect(),
        }
    }

    fn filled_in(life: &Life, horizons: &[f64], weibull: Weibull) -> Self {
        let last_seen = weibull.cumulative_hazard(life.age());
        let failing = |age| -(last_seen - weibull.cumulative_hazard(age)).exp_m1();
        let question = |horizon| {
            let age = life.entry + horizon;
            let failed = match life.failed_by() {
                Some(by) if by <= age => 1.0,
                _ if age <= life.age() => 0.0,
                by => (failing(age) / by.map_or(1.0, failing)).min(1.0),
            };
            Checkpoint {
                age,
                failed,
                weight: 1.0,
            }
        };
        Self {
            entry: life.entry,
            questions: horizons.iter().map(question).collect(),
        }
    }
}

/// G: the Kaplan-Meier estimate of how long units are watched, in which suspensions are the events.
struct CensoringCurve(Vec<(f64, f64)>);

impl CensoringCurve {
    fn new<'a>(lives: impl Iterator<Item = &'a Life>) -> Self {
        let mut exits: Vec<(f64, bool, f64)> = lives
            .map(|it| {
                (
                    it.age() - it.entry,
                    it.failed_by().is_none(),
                    it.count.into(),
                )
            })
            .collect();
        // At a tie, failures leave first.
        exits.sort_by(|left, right| left.0.total_cmp(&right.0).then(left.1.cmp(&right.1)));
        let mut at_risk: f64 = exits.iter().map(|exit| exit.2).sum();
        let (mut watched, mut steps) = (1.0, Vec::new());
        for (time, suspended, count) in exits {
            if suspended {
                watched *= 1.0 - count / at_risk;
                steps.push((time, watched));
            }
            at_risk -= count;
        }
        Self(steps)
    }

    /// The chance of being watched for at least this long.
    fn lasts(&self, time: f64) -> f64 {
        let passed = self.0.partition_point(|step| step.0 < time);
        self.0[..passed].last().map_or(1.0, |step| step.1)
    }
}

fn horizons(lives: &[Life]) -> Vec<f64> {
    let mut lasted: Vec<f64> = (lives.iter())
        .filter_map(|life| Some(life.failed_by()? - life.entry))
        .collect();
    lasted.sort_by(f64::total_cmp);
    let longest = lasted[(FAILURES_COVERED * lasted.len() as f64) as usize];
    (0..HORIZONS)
        .map(|step| longest * (step as f64 + 0.5) / HORIZONS as f64)
        .collect()
}

/// The greatest entry age in each band but the last. The first band is of new units.
fn entry_limits(lives: &[Life]) -> Vec<f64> {
    let mut late: Vec<f64> = lives
        .iter()
        .map(|it| it.entry)
        .filter(|&it| it > 0.0)
        .collect();
    late.sort_by(f64::total_cmp);
    let bands = (late.len() / SMALLEST_BAND).min(ENTRY_BANDS);
    let inner = (1..bands).map(|band| late[band * late.len() / bands]);
    [0.0].into_iter().chain(inner).collect()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::models::neural::Covariates;

    const TRUTH: Weibull = Weibull {
        beta: 2.0,
        eta: 100.0,
        t0: 0.0,
    };

    fn mean_score(lives: &[Life], curve: Weibull) -> f64 {
        let covariates = &Covariates::default();
        let units: Vec<Member> = lives
            .iter()
            .map(|&life| Member { life, covariates })
            .collect();
        let outcomes = Outcomes::of_each(&units, TRUTH);
        outcomes.iter().map(|it| it.score(&curve)).sum::<f64>() / lives.len() as f64
    }

    #[test]
    fn a_suspension_hands_its_weight_to_those_still_watched() {
        // The curve says that nothing fails. The unit failing at 30 is an error over a quarter of
        // the horizons, and stands for half of the one suspended at 10 too.
        let lives = [
            Life::suspended(10.0),
            Life::failed(30.0),
            Life::failed(40.0),
        ];
        let score = mean_score(&lives, Weibull::new(1.0, 1e30));
        assert!((score - 0.25 * 1.5 / 3.0).abs() < 1e-12, "{score}");
    }

    #[test]
    fn the_true_curve_scores_best_under_truncation_and_censoring() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let life = |_| {
            let entry = rng.gen_range(-60.0..120.0_f64).max(0.0);
            // Units that enter older are watched for less time.
            let until = entry + rng.gen_range(0.0..200.0 - entry);
            let hazard = TRUTH.cumulative_hazard(entry) - rng.r#gen::<f64>().ln();
            match TRUTH.age_at_cumulative_hazard(hazard) {
                age if age < until => Life::failed(age).entered_at(entry),
                _ => Life::suspended(until).entered_at(entry),
            }
        };
        let lives: Vec<Life> = (0..20_000).map(life).collect();
        let best = mean_score(&lives, TRUTH);
        for (beta, eta) in [(2.0, 96.0), (2.0, 104.0), (1.8, 100.0), (2.2, 100.0)] {
            assert!(
                best < mean_score(&lives, Weibull::new(beta, eta)),
                "{beta}, {eta}"
            );
        }
    }
}
