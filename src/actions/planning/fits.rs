//! The Weibull fits that a refit keeps.

use std::collections::BTreeMap;

use super::AgedRecords;
use super::law::{
    LifeModel, {self},
};
use crate::domain::fit::{Bounded, Fit, Plot, WeibullEstimate};
use crate::domain::fleet::AgeFrom;
use crate::domain::flying::Quality;
use crate::domain::life::{CensoringRule, LeftOut, Observation, Population, UndatedLife};
use crate::domain::quantity::Clock;
use crate::domain::words::counted;
use crate::models::life::{
    Bounds, BoundsMethod, Confidence, Curve, Life, Lives, Options, Ranks, WeibullFit, analyse,
    ks_distance, plotting_positions,
};

/// With fewer failures, a shape would be little more than noise.
pub const FEWEST_FAILURES: u64 = 3;
const CONFIDENCE: Confidence = Confidence::Likelihood(0.95);
const MOST_POINTS: usize = 250;
/// Above this many lives the test of fit is costly, and would also find flaws too small to matter.
const MANY_LIVES: usize = 300;
/// The gap between the fitted and the observed chance of failure that does matter.
const NOTABLE_GAP: f64 = 0.04;

/// The lives that answer one question, and an account of the records behind them.
pub struct GatheredLives {
    pub lives: Lives,
    pub undated: u64,
    pub estimated: u64,
    /// Events whose removal could have been another unit's.
    pub guessed: u64,
    pub left_out: BTreeMap<LeftOut, u64>,
}

impl GatheredLives {
    pub fn gather(measured: &AgedRecords, question: CensoringRule, clock: Clock) -> Self {
        let (mut lives, mut left_out) = (Vec::new(), BTreeMap::new());
        let (mut estimated, mut guessed) = (0, 0);
        for aged in measured.on(clock) {
            match question.observe(aged) {
                Ok(observation) => {
                    estimated += u64::from(aged.observed.quality == Quality::Estimated);
                    guessed += u64::from(observation.is_event && aged.fitment.is_guessed);
                    lives.push(observed_life(observation));
                }
                Err(why) => *left_out.entry(why).or_default() += 1,
            }
        }
        let dated = lives.len();
        if question.population != Population::Overhaul {
            let on_clock =
                |it: &UndatedLife| Some(undated_life(it, it.age_on(clock, measured.own_clock())?));
            lives.extend(measured.study.undated.iter().filter_map(on_clock));
        }
        Self {
            undated: lives[dated..]
                .iter()
                .map(|life| u64::from(life.count))
                .sum(),
            lives: Lives::new(lives).expect("ages were checked on entry"),
            estimated,
            guessed,
            left_out,
        }
    }

    pub fn is_untraced(&self) -> bool {
        self.guessed * 5 > self.lives.failures().max(1)
    }

    /// Why no life distribution should be fitted to these lives, if none should.
    pub fn objection(&self) -> Option<String> {
        let failures = self.lives.failures();
        if self.is_untraced() {
            Some(format!(
                "{} name no position or serial, so it is not known how long each unit lasted",
                counted(self.guessed, "removal")
            ))
        } else if failures < FEWEST_FAILURES {
            Some(format!(
                "a fit needs {FEWEST_FAILURES} removals of known age, and there {}",
                ["are none", "is one", "are two"][failures as usize]
            ))
        } else {
            None
        }
    }
}

/// A row of a lives file as a life that ends at `age`, or within its own interval.
pub fn undated_life(row: &UndatedLife, age: f64) -> Life {
    let life = match (row.lower.filter(|&lower| lower == age), row.upper) {
        (Some(lower), Some(upper)) if lower < upper => Life::between(lower, upper),
        _ if row.failed => Life::failed(age),
        _ => Life::suspended(age),
    };
    life.entered_at(row.entry.unwrap_or(0.0))
        .times(row.count.unsigned_abs())
}

pub fn observed_life(observation: Observation) -> Life {
    let end = if observation.is_event {
        Life::failed
    } else {
        Life::suspended
    };
    end(observation.exit).entered_at(observation.entry)
}

/// Failure life on the planning clock first, then in hours and cycles where they are known; then
/// overhaul life, if any unit needed one; then demand, where it differs from failure.
pub fn fit_all(measured: &AgedRecords, law: &LifeModel) -> (Vec<Fit>, Vec<Plot>) {
    let question = |population, age_from| CensoringRule {
        population,
        age_from,
        hard_limit: None,
    };
    let age_from = measured.study.component.details.age_from();
    let failure = question(Population::Failure, age_from);
    let overhaul = question(Population::Overhaul, AgeFrom::Overhaul);
    let demand = law::demand(measured);
    let gather = |question, clock| {
        (
            question,
            clock,
            GatheredLives::gather(measured, question, clock),
        )
    };

    let mut samples = vec![gather(failure, measured.clock)];
    let other_clocks = [Clock::Hours, Clock::Cycles]
        .into_iter()
        .filter(|&it| it != measured.clock);
    let mut others: Vec<_> = other_clocks.map(|clock| gather(failure, clock)).collect();
    others.extend([
        gather(overhaul, measured.clock),
        gather(demand, measured.clock),
    ]);
    let failure_lives = samples[0].2.lives.clone();
    samples.extend(others.into_iter().filter(|(question, _, sample)| {
        let is_repeat = question.population == Population::Demand && sample.lives == failure_lives;
        sample.lives.failures() > 0 && !is_repeat
    }));

    let fitted = samples
        .into_iter()
        .enumerate()
        .map(|(index, (question, clock, sample))| fit(question, clock, sample, index == 0));
    let (mut fits, plots): (Vec<_>, Vec<_>) = fitted.unzip();
    fits[0].differences = law.split.sentences.clone();
    fits[0].planned_with = law.planned_with.clone();
    (fits, plots.into_iter().flatten().collect())
}

fn fit(
    question: CensoringRule,
    clock: Clock,
    sample: GatheredLives,
    is_main: bool,
) -> (Fit, Option<Plot>) {
    let lives = &sample.lives;
    let fitted = match sample.objection() {
        Some(objection) => Err(objection),
        None => WeibullFit::maximum_likelihood(lives).map_err(|why| why.to_string()),
    };
    let plot = fitted.as_ref().ok().map(|fitted| Plot {
        population: question.population,
        clock,
        points: points(lives),
        line: [
            0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.632, 0.8, 0.9, 0.99, 0.999,
        ]
        .map(|share| (share, b_life(fitted, share, fitted.for_a_band(CONFIDENCE))))
        .into(),
    });
    let fit = Fit {
        population: question.population,
        clock,
        age_from: question.age_from,
        failures: lives.failures(),
        suspensions: lives.suspensions(),
        dead_on_fit: lives.dead_on_fit(),
        warnings: fitted
            .as_ref()
            .map_or(Vec::new(), |it| warnings(lives, it, is_main)),
        differences: Vec::new(),
        planned_with: Vec::new(),
        undated: sample.undated,
        estimated: sample.estimated,
        left_out: sample.left_out.into_iter().collect(),
        weibull: fitted.as_ref().ok().map(estimate),
        refusal: fitted.err(),
    };
    (fit, plot)
}

/// The engine's cautions. Testing the fit means refitting resamples, so only the main one is tested.
fn warnings(lives: &Lives, fitted: &WeibullFit, is_main: bool) -> Vec<String> {
    let is_small = lives.iter().len() <= MANY_LIVES;
    let options = Options {
        test_fit: is_main && (is_small || ks_distance(lives, &fitted.curve()) > NOTABLE_GAP),
        resamples: if is_small { 200 } else { 100 },
        bounds: BoundsMethod::Fisher,
        plots: false,
        ..Options::default()
    };
    analyse(&lives.clone().into(), &options).map_or(Vec::new(), |analysis| analysis.warnings)
}

fn estimate(fitted: &WeibullFit) -> WeibullEstimate {
    let curve = fitted.curve();
    WeibullEstimate {
        beta: bounded(curve.beta, fitted.beta_bounds(CONFIDENCE)),
        eta: bounded(curve.eta, fitted.eta_bounds(CONFIDENCE)),
        b10: b_life(fitted, 0.1, CONFIDENCE),
        median: b_life(fitted, 0.5, CONFIDENCE),
        mean: curve.mean().min(f64::MAX),
    }
}

fn b_life(fitted: &WeibullFit, share: f64, confidence: Confidence) -> Bounded {
    bounded(
        fitted.curve().quantile(share),
        fitted.b_life_bounds(share, confidence),
    )
}

fn bounded(value: f64, bounds: Bounds) -> Bounded {
    Bounded {
        value: value.min(f64::MAX),
        low: bounds.lower.min(f64::MAX),
        high: Some(bounds.upper).filter(|upper| upper.is_finite()),
    }
}

/// Every point of a small sample. Of a large one, the ends and an even share of the middle.
fn points(lives: &Lives) -> Vec<(f64, f64)> {
    let all = plotting_positions(lives, Ranks::Benard);
    let step = all.len().div_ceil(MOST_POINTS).max(1);
    let is_kept =
        |index: usize| index.is_multiple_of(step) || index < 20 || index + 20 >= all.len();
    let kept = all.iter().enumerate().filter(|(index, _)| is_kept(*index));
    kept.map(|(_, point)| (point.age, point.probability))
        .collect()
}
