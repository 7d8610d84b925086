//! Making the Weibull fits that a refit keeps.

use super::LifeModel;
use super::fit::{Bounded, Fit, Plot, WeibullEstimate};
use crate::domain::fleet::AgeFrom;
use crate::domain::life::{CensoringRule, Population};
use crate::domain::quantity::Clock;
use crate::models::life::{
    Bounds, BoundsMethod, Confidence, Curve, Lives, Options, Ranks, Warning, WeibullFit,
    analyse_with_warnings, ks_distance, plotting_positions,
};
use crate::planning::lives::{GatheredLives, Objection, demand_rule};
use crate::planning::records::AgedRecords;
use crate::planning::{OrSentence, stored};

const CONFIDENCE: Confidence = Confidence::Likelihood(0.95);
const MOST_POINTS: usize = 250;
/// Above this many lives the test of fit is costly, and would also find flaws too small to matter.
const MANY_LIVES: usize = 300;
/// The gap between the fitted and the observed chance of failure that does matter.
const NOTABLE_GAP: f64 = 0.04;

/// Failure life on the planning clock first, then in hours and cycles where they are known; then
/// overhaul life, if any unit needed one; then demand, where it differs from failure.
pub fn fit_all(records: &AgedRecords, model: &LifeModel) -> (Vec<Fit>, Vec<Plot>) {
    let rule = |population, age_from| CensoringRule {
        population,
        age_from,
        suspends_at_limits: false,
    };
    let age_from = records.details().age_from();
    let failure = rule(Population::Failure, age_from);
    let overhaul = rule(Population::Overhaul, AgeFrom::Overhaul);
    let demand = demand_rule(records);
    let gather = |rule, clock| GatheredLives::gather(records, rule, clock);

    let main = gather(failure, records.clock);
    let clocks = [Clock::Hours, Clock::Cycles].into_iter();
    let other_clocks = clocks.filter(|&it| it != records.clock);
    let mut others = Vec::from_iter(other_clocks.map(|clock| (failure, clock)));
    others.extend([(overhaul, records.clock), (demand, records.clock)]);

    let mut fitted = vec![fit(failure, records.clock, &main, true)];
    for (rule, clock) in others {
        let gathered = gather(rule, clock);
        let is_repeat = rule.population == Population::Demand && gathered.lives == main.lives;
        if gathered.lives.failures() > 0 && !is_repeat {
            fitted.push(fit(rule, clock, &gathered, false));
        }
    }
    let (mut fits, plots): (Vec<_>, Vec<_>) = fitted.into_iter().unzip();
    fits[0].differences = stored(model.split.notes.clone());
    fits[0].planned_with = stored(model.planned_with.clone());
    (fits, plots.into_iter().flatten().collect())
}

fn fit(
    rule: CensoringRule,
    clock: Clock,
    gathered: &GatheredLives,
    is_main: bool,
) -> (Fit, Option<Plot>) {
    let lives = &gathered.lives;
    let fitted = match gathered.objection() {
        Some(objection) => Err(objection),
        None => WeibullFit::maximum_likelihood(lives).map_err(Objection::NoFit),
    };
    let plot = fitted.as_ref().ok().map(|fitted| Plot {
        population: rule.population,
        clock,
        points: points(lives),
        line: [
            0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.632, 0.8, 0.9, 0.99, 0.999,
        ]
        .map(|share| (share, b_life(fitted, share, fitted.for_a_band(CONFIDENCE))))
        .into(),
    });
    let fit = Fit {
        population: rule.population,
        clock,
        age_from: rule.age_from,
        failures: lives.failures(),
        suspensions: lives.suspensions(),
        dead_on_fit: lives.dead_on_fit(),
        warnings: fitted
            .as_ref()
            .map_or(Vec::new(), |it| stored(warnings(lives, it, is_main))),
        differences: Vec::new(),
        planned_with: Vec::new(),
        undated: gathered.undated,
        estimated: gathered.estimated,
        left_out: gathered.left_out.clone().into_iter().collect(),
        weibull: fitted.as_ref().ok().map(estimate),
        refusal: fitted.err().map(OrSentence::Note),
    };
    (fit, plot)
}

/// The engine's cautions. Testing the fit means refitting resamples, so only the main one is tested.
fn warnings(lives: &Lives, fitted: &WeibullFit, is_main: bool) -> Vec<Warning> {
    let is_small = lives.iter().len() <= MANY_LIVES;
    let options = Options {
        test_fit: is_main && (is_small || ks_distance(lives, &fitted.curve()) > NOTABLE_GAP),
        resamples: if is_small { 200 } else { 100 },
        bounds: BoundsMethod::Fisher,
        plots: false,
        ..Options::default()
    };
    let mut warnings = Vec::new();
    analyse_with_warnings(&lives.clone().into(), &options, &mut warnings)
        .map_or(Vec::new(), |_| warnings)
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
