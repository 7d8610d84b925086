//! Choosing what a component type's forecast and schedule are drawn from.

mod choice;
mod constant_rate;
mod dated_lives;
mod fit;
mod fitting;
mod split;
#[cfg(test)]
mod tests;

use choice::Chooser;
pub use choice::{ChoiceReason, LearntModels, ModelChoice, pinnable};
use constant_rate::removals_and_exposure;
use dated_lives::DatedLives;
pub use dated_lives::FIRST_CONTEST;
pub use fit::{Bounded, Fit, Plot, WeibullEstimate};
pub use fitting::fit_all;
use serde::{Deserialize, Serialize};
use split::Split;
pub use split::{GroupName, SplitNote};

use super::SEED;
use super::lives::{GatheredLives, Objection, demand_rule};
use super::records::AgedRecords;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::AgeFrom;
use crate::domain::life::CensoringRule;
use crate::domain::words::words;
use crate::models::demand::{Renewal, constant_rate_draws};
use crate::models::life::{Curve, Lives, Weibull, posterior_draws};

const DRAWS: usize = 400;
/// Successors are taken to arrive as old as this many of the latest did.
const RECENT_SUCCESSORS: usize = 100;

type Draws = Vec<Box<dyn Curve>>;

words! {
    /// What a forecast is drawn from.
    Basis {
        /// A life distribution, and each unit's age.
        Life = "life",
        /// One rate for units of any age, where no life distribution can be fitted.
        ConstantRate = "constant rate",
    }
}

/// Which life model plans use, and why.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ModelNote {
    AllUnits(ModelChoice),
    Group(GroupName, ModelChoice),
    ConstantRate(Objection),
}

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
    pub planned_with: Vec<ModelNote>,
    /// The use that a constant rate was learnt from.
    pub exposure: f64,
    pub learnt: LearntModels,
    pub split: Split,
}

impl LifeModel {
    /// Which of `renewal.laws` a fitted unit follows. The first is that of all units together.
    pub fn group_of(&self, fitment: &Fitment) -> usize {
        self.split.group_of(fitment).map_or(0, |group| group + 1)
    }

    /// Its limit is the hard limit or the age of the policy in force, whichever comes first.
    pub fn learn(records: &AgedRecords) -> Self {
        let mut model = Self::from_past(&records.under_policies());
        model.renewal.hard_limit = records.policy_age().or(records.hard_limit());
        model
    }

    fn from_past(records: &AgedRecords) -> Self {
        let rule = demand_rule(records);
        let gathered = GatheredLives::gather(records, rule, records.clock);
        if let Some(objection) = gathered.objection() {
            return Self {
                is_untraced: gathered.is_untraced(),
                ..Self::constant_rate(records, objection)
            };
        }
        match posterior_draws(&gathered.lives, DRAWS, SEED) {
            pooled if pooled.is_empty() => Self::constant_rate(records, Objection::NoTimeRun),
            pooled => Self::of_lives(records, &gathered.lives, &pooled),
        }
    }

    /// Units are split first, and each group then has a contest of its own. Otherwise a network
    /// would win by drawing as humps what are really two kinds of unit.
    fn of_lives(records: &AgedRecords, lives: &Lives, pooled: &[Weibull]) -> Self {
        let rule = demand_rule(records);
        let split = Split::find(records, rule);
        let mut chooser = Chooser::new(&records.raw.stored_models);
        let mut choose =
            |lives, group| chooser.choose(lives, &DatedLives::new(records, rule, &split, group));
        let (mut laws, mut planned_with) = (vec![boxed(pooled)], Vec::new());
        if split.groups.is_empty() {
            let (choice, draws) = choose(lives, None);
            planned_with.push(ModelNote::AllUnits(choice));
            laws = draws.map_or(laws, |draws| vec![draws]);
        }
        for ((at, group), seed) in split.groups.iter().enumerate().zip(SEED + 1..) {
            let (choice, draws) = choose(&group.lives, Some(at));
            planned_with.push(ModelNote::Group(group.name.clone(), choice));
            laws.push(draws.unwrap_or_else(|| {
                let own = posterior_draws(&group.lives, DRAWS, seed);
                boxed(if own.is_empty() { pooled } else { &own })
            }));
        }
        Self {
            median_lives: laws.iter().map(median_life).collect(),
            renewal: renewal(records, laws, dead_on_fit_share(lives)),
            basis: Basis::Life,
            is_untraced: false,
            removals: lives.failures(),
            exposure: 0.0,
            planned_with,
            learnt: chooser.finish(),
            split,
        }
    }

    fn constant_rate(records: &AgedRecords, objection: Objection) -> Self {
        let (removals, exposure) = removals_and_exposure(records, demand_rule(records));
        let draws = constant_rate_draws(removals, exposure, DRAWS);
        Self {
            renewal: renewal(records, vec![boxed(&draws)], 0.0),
            basis: Basis::ConstantRate,
            is_untraced: false,
            removals,
            median_lives: Vec::new(),
            planned_with: vec![ModelNote::ConstantRate(objection)],
            exposure,
            learnt: LearntModels::default(),
            split: Split::default(),
        }
    }
}

fn renewal(records: &AgedRecords, laws: Vec<Draws>, dead_on_fit: f64) -> Renewal {
    let rule = demand_rule(records);
    Renewal {
        laws,
        hard_limit: rule.hard_limit,
        successor_ages: successor_ages(records, rule),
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

fn dead_on_fit_share(lives: &Lives) -> f64 {
    let dead = lives.dead_on_fit();
    dead as f64 / (dead + lives.failures() + lives.suspensions()) as f64
}

/// The ages at which replacements have lately been fitted.
fn successor_ages(records: &AgedRecords, rule: CensoringRule) -> Vec<f64> {
    let aged_fitments = records.on(records.clock);
    let first_removal = aged_fitments
        .iter()
        .filter_map(|it| it.fitment.off_date)
        .min();
    if rule.age_from == AgeFrom::Installation || first_removal.is_none() {
        return Vec::new();
    }
    let replacements = aged_fitments
        .iter()
        .filter(|it| it.fitment.on_date >= first_removal && !it.was_moved);
    let mut ages: Vec<_> = replacements
        .map(|it| (it.fitment.on_date, it.at_start.since(rule.age_from)))
        .filter(|(_, age)| age.is_known() && rule.hard_limit.is_none_or(|limit| age.amount < limit))
        .collect();
    ages.sort_by_key(|(date, _)| *date);
    let recent = ages.iter().rev().take(RECENT_SUCCESSORS);
    recent.map(|(_, age)| age.amount).collect()
}
