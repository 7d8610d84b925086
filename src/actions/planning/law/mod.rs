//! Choosing what a component type's forecast and schedule are drawn from.

mod choice;
mod course;
mod pin;

use choice::Chooser;
pub use choice::LearntModels;
use course::DatedLives;
pub use pin::{pin, pinnable};

use super::SEED;
use super::fits::GatheredLives;
use super::study::AgedRecords;
use crate::actions::analysis::Split;
use crate::domain::age::AgedFitment;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::AgeFrom;
use crate::domain::life::{CensoringRule, Population};
use crate::domain::plan::Basis;
use crate::domain::quantity::Totals;
use crate::domain::words::counted;
use crate::models::demand::{Renewal, constant_rate_draws};
use crate::models::life::{Curve, Lives, Weibull, posterior_draws};

const DRAWS: usize = 400;
/// Successors are taken to arrive as old as this many of the latest did.
const RECENT_SUCCESSORS: usize = 100;

type Draws = Vec<Box<dyn Curve>>;

/// How units come off, and how that was learnt.
pub struct LifeModel {
    pub renewal: Renewal,
    pub basis: Basis,
    /// Too many removals could have been any unit's.
    pub is_untraced: bool,
    /// The removals that it was learnt from.
    pub removals: u64,
    /// For each of `renewal.laws`, unless the rate is constant.
    pub median_lives: Vec<f64>,
    /// Which life model is used and why, in sentences.
    pub planned_with: Vec<String>,
    pub note: Option<String>,
    pub learnt: LearntModels,
    pub split: Split,
}

impl LifeModel {
    /// Which of `renewal.laws` a fitted unit follows. The first is that of all units together.
    pub fn group_of(&self, fitment: &Fitment) -> usize {
        self.split.group_of(fitment).map_or(0, |group| group + 1)
    }

    pub fn learn(measured: &AgedRecords) -> Self {
        let question = demand(measured);
        let sample = GatheredLives::gather(measured, question, measured.clock);
        if let Some(objection) = sample.objection() {
            return Self {
                is_untraced: sample.is_untraced(),
                ..Self::constant_rate(measured, &objection)
            };
        }
        match posterior_draws(&sample.lives, DRAWS, SEED) {
            pooled if pooled.is_empty() => {
                Self::constant_rate(measured, "no unit has run for any time")
            }
            pooled => Self::of_lives(measured, &sample.lives, &pooled),
        }
    }

    /// Units are split first, and each group then has a contest of its own. Otherwise a network
    /// would win by drawing as humps what are really two kinds of unit.
    fn of_lives(measured: &AgedRecords, lives: &Lives, pooled: &[Weibull]) -> Self {
        let question = demand(measured);
        let split = Split::find(measured, question);
        let mut chooser = Chooser::new(&measured.study.kept);
        let mut choose = |lives, group| {
            chooser.choose(lives, &DatedLives::new(measured, question, &split, group))
        };
        let (mut laws, mut planned_with) = (vec![boxed(pooled)], Vec::new());
        if split.groups.is_empty() {
            let (choice, draws) = choose(lives, None);
            planned_with.push(format!("Plans use {}", choice.in_words()));
            laws = draws.map_or(laws, |draws| vec![draws]);
        }
        for ((at, group), seed) in split.groups.iter().enumerate().zip(SEED + 1..) {
            let (choice, draws) = choose(&group.lives, Some(at));
            planned_with.push(format!(
                "{} are planned with {}",
                group.name,
                choice.in_words()
            ));
            laws.push(draws.unwrap_or_else(|| {
                let own = posterior_draws(&group.lives, DRAWS, seed);
                boxed(if own.is_empty() { pooled } else { &own })
            }));
        }
        Self {
            median_lives: laws.iter().map(median_life).collect(),
            renewal: renewal(measured, laws, dead_on_fit_share(lives)),
            basis: Basis::Life,
            is_untraced: false,
            removals: lives.failures(),
            note: Some([&split.sentences[..], &planned_with].concat().join(" ")),
            planned_with,
            learnt: chooser.finish(),
            split,
        }
    }

    fn constant_rate(measured: &AgedRecords, objection: &str) -> Self {
        let (removals, exposure) = removals_and_exposure(measured, demand(measured));
        let rate = match removals {
            0 => "an allowance of half a removal".to_owned(),
            _ => counted(removals, "removal"),
        };
        let note = format!(
            "No life model: {objection}. The forecast takes no account of wear, and uses a \
             constant rate of {rate} in {}.",
            measured.clock.show(exposure)
        );
        let draws = constant_rate_draws(removals, exposure, DRAWS);
        Self {
            renewal: renewal(measured, vec![boxed(&draws)], 0.0),
            basis: Basis::ConstantRate,
            is_untraced: false,
            removals,
            median_lives: Vec::new(),
            planned_with: vec![format!(
                "Plans use a constant rate, and no life model: {objection}."
            )],
            note: Some(note),
            learnt: LearntModels::default(),
            split: Split::default(),
        }
    }
}

fn renewal(measured: &AgedRecords, laws: Vec<Draws>, dead_on_fit: f64) -> Renewal {
    let question = demand(measured);
    Renewal {
        laws,
        hard_limit: question.hard_limit,
        successor_ages: successor_ages(measured, question),
        dead_on_fit,
    }
}

fn boxed(draws: &[Weibull]) -> Draws {
    draws.iter().map(|&it| Box::new(it) as _).collect()
}

fn median_life(draws: &Draws) -> f64 {
    let mut medians: Vec<_> = draws.iter().map(|draw| draw.quantile(0.5)).collect();
    medians.sort_by(f64::total_cmp);
    medians[medians.len() / 2]
}

/// What forecasts ask: when a unit will take a spare, unless the hard limit comes first.
pub(super) fn demand(measured: &AgedRecords) -> CensoringRule {
    CensoringRule {
        population: Population::Demand,
        age_from: measured.study.component.details.age_from(),
        hard_limit: measured.hard_limit(),
    }
}

fn dead_on_fit_share(lives: &Lives) -> f64 {
    let dead = lives.dead_on_fit();
    dead as f64 / (dead + lives.failures() + lives.suspensions()) as f64
}

/// Totals that need no ages, and hold however removals are paired with units.
fn removals_and_exposure(measured: &AgedRecords, question: CensoringRule) -> (u64, f64) {
    let (clock, aged_fitments) = (measured.clock, measured.on(measured.clock));
    let flying = |aged: &AgedFitment| measured.fleet.flying.of(aged.fitment.aircraft_id);
    let log_begins = aged_fitments
        .iter()
        .map(|it| it.fitment.certain_days().0)
        .min();
    let (mut removals, mut exposure) = (0, 0.0);
    for aged in aged_fitments.iter().filter(|it| !it.fitment.is_lost) {
        let flown = match (aged.fitment.on_date, aged.removal, log_begins) {
            (Some(_), ..) => aged.observed,
            // A unit first seen coming off was watched since the log began. A removal on that very
            // day only marks the beginning.
            (None, Some(removal), Some(begins)) if removal.date > begins => {
                let from = (begins, Totals::default());
                flying(aged).flown(clock, from, (removal.date, removal.totals))
            }
            _ => continue,
        };
        removals += u64::from(question.is_event(aged));
        exposure += flown.amount;
    }
    for life in &measured.study.undated {
        if let Some(age) = life.age_on(clock, measured.own_clock()) {
            removals += if life.failed {
                u64::from(life.count.unsigned_abs())
            } else {
                0
            };
            exposure += (age - life.entry.unwrap_or(0.0)) * f64::from(life.count);
        }
    }
    // A few days of records would give a wild rate, so they count as a month, or with no removal,
    // as a quarter.
    let fitted = aged_fitments.iter().filter(|it| it.fitment.is_fitted());
    let daily: f64 = fitted
        .filter_map(|it| flying(it).rate(clock))
        .map(|it| it.per_day)
        .sum();
    let fewest_days = if removals == 0 { 90.0 } else { 30.0 };
    (removals, exposure.max(daily * fewest_days).max(1.0))
}

/// The ages at which replacements have lately been fitted.
fn successor_ages(measured: &AgedRecords, question: CensoringRule) -> Vec<f64> {
    let aged_fitments = measured.on(measured.clock);
    let first_removal = aged_fitments
        .iter()
        .filter_map(|it| it.fitment.off_date)
        .min();
    if question.age_from == AgeFrom::Installation || first_removal.is_none() {
        return Vec::new();
    }
    let replacements = aged_fitments
        .iter()
        .filter(|it| it.fitment.on_date >= first_removal && !it.was_moved);
    let mut ages: Vec<_> = replacements
        .map(|it| (it.fitment.on_date, it.at_start.since(question.age_from)))
        .filter(|(_, age)| {
            age.is_known() && question.hard_limit.is_none_or(|limit| age.amount < limit)
        })
        .collect();
    ages.sort_by_key(|(date, _)| *date);
    ages.iter()
        .rev()
        .take(RECENT_SUCCESSORS)
        .map(|(_, age)| age.amount)
        .collect()
}
