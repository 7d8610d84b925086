//! Choosing what a component type's forecast and schedule are drawn from.

mod choice;
mod constant_rate;
mod dated_lives;
mod fit;
mod fitting;
mod split;
#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;

use choice::Chooser;
pub use choice::{ChoiceReason, LearntModels, ModelChoice, pinnable};
use constant_rate::removals_and_exposure;
use dated_lives::DatedLives;
pub use dated_lives::FIRST_CONTEST;
pub use fit::{Bounded, Fit, Plot, WeibullEstimate};
pub use fitting::fit_all;
use serde::{Deserialize, Serialize};
pub use split::{GroupName, Split, SplitNote};

use super::SEED;
use super::lives::{GatheredLives, Objection, demand_rule};
use super::records::{AgedRecords, RECENT_LIVES};
use crate::domain::fitment::Fitment;
use crate::domain::fleet::AgeFrom;
use crate::domain::words::words;
use crate::models::demand::{Renewal, constant_rate_draws};
use crate::models::life::{Curve, Lives, Weibull, posterior_draws};

const DRAWS: usize = 400;
/// Below this shape, a new unit's 80% range is over ten times as long at one end as at the other.
const LEAST_TELLING_SHAPE: f64 = 1.3;

type Draws = Vec<Box<dyn Curve>>;

words! {
    /// What a forecast is drawn from.
    Basis {
        /// A life distribution, and each unit's age.
        Life = "life",
        /// One rate for units of any age, where no life distribution can be fitted.
        ConstantRate = "constant rate",
        /// A consumable's issues by month.
        Issues = "issue history",
        /// The fleet's rate of wear, where removals are too few.
        Wear = "measured wear",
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
    /// For each of `renewal.successor_ages`, the place of its fitment in the records.
    pub successors: Vec<usize>,
}

impl LifeModel {
    /// Which of `renewal.laws` a fitted unit follows. The first is that of all units together.
    pub fn group_of(&self, fitment: &Fitment) -> usize {
        self.split.group_of(fitment).map_or(0, |group| group + 1)
    }

    /// Whether age tells when a unit of this group comes off: it surely wears out, and not just slightly.
    ///
    /// The shape is that of the Weibull through a draw's median and upper quartile,
    /// ln 2 / ln(t₇₅ / t₅₀), so that a few early failures do not hide the wear of the rest.
    pub fn wears_out(&self, group: usize) -> bool {
        let shape = |it: &dyn Curve| LN_2 / (it.quantile(0.75) / it.quantile(0.5)).ln();
        let draws = &self.renewal.laws[group];
        let mut shapes = Vec::from_iter(draws.iter().map(|it| shape(&**it)));
        shapes.sort_by(f64::total_cmp);
        shapes[shapes.len() / 40] > 1.0 && shapes[shapes.len() / 2] >= LEAST_TELLING_SHAPE
    }

    pub fn learn(records: &AgedRecords) -> Self {
        Self::chosen_by(Chooser::new(&records.raw.stored_models), records)
    }

    /// With the Weibull wherever no other model is pinned.
    pub fn with_no_contest(records: &AgedRecords) -> Self {
        Self::chosen_by(
            Chooser::new(&records.raw.stored_models).with_no_contest(),
            records,
        )
    }

    /// Whether a contest has put another model in the Weibull's place.
    pub fn has_a_winner(&self) -> bool {
        self.planned_with.iter().any(|it| match it {
            ModelNote::AllUnits(choice) | ModelNote::Group(_, choice) => choice.is_won(),
            ModelNote::ConstantRate(_) => false,
        })
    }

    fn chosen_by(chooser: Chooser, records: &AgedRecords) -> Self {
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
            pooled => Self::of_lives(records, chooser, &gathered.lives, &pooled),
        }
    }

    /// The split that [`Self::learn`] would find, without the rest of its work.
    pub fn split_of(records: &AgedRecords) -> Split {
        let rule = demand_rule(records);
        match GatheredLives::gather(records, rule, records.clock).objection() {
            Some(_) => Split::default(),
            None => Split::find(records, rule),
        }
    }

    /// Takes these life distributions for all units, in place of those that removals gave.
    pub fn go_by_wear(&mut self, draws: Vec<Box<dyn Curve>>) {
        self.median_lives = vec![median_life(&draws)];
        self.renewal.laws = vec![draws];
        (self.basis, self.split) = (Basis::Wear, Split::default());
    }

    /// Units are split first, and each group then has a contest of its own. Otherwise a network
    /// would win by drawing as humps what are really two kinds of unit.
    fn of_lives(
        records: &AgedRecords,
        mut chooser: Chooser,
        lives: &Lives,
        pooled: &[Weibull],
    ) -> Self {
        let rule = demand_rule(records);
        let split = Split::find(records, rule);
        let mut choose =
            |lives, group| chooser.choose(lives, || DatedLives::new(records, rule, &split, group));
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
        let (successors, ages) = successors(records).into_iter().unzip();
        Self {
            median_lives: laws.iter().map(median_life).collect(),
            renewal: renewal(records, laws, ages, dead_on_fit_share(lives)),
            successors,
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
        let (basis, draws) = match records.raw.is_consumable() {
            true => (Basis::Issues, 1),
            false => (Basis::ConstantRate, DRAWS),
        };
        let draws = constant_rate_draws(removals, exposure, draws);
        let (successors, ages) = successors(records).into_iter().unzip();
        Self {
            renewal: renewal(records, vec![boxed(&draws)], ages, 0.0),
            successors,
            basis,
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

/// Its limit is the steady one or the age of the policy in force, whichever comes first.
fn renewal(
    records: &AgedRecords,
    laws: Vec<Draws>,
    successor_ages: Vec<f64>,
    dead_on_fit: f64,
) -> Renewal {
    Renewal {
        laws,
        hard_limit: records.policy_age().or(records.steady_limit()),
        successor_ages,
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

/// The replacements that have lately been fitted, unless all are as new: each one's place in the
/// records, and the age at which its like will go on. Those that would now be refused are left out.
fn successors(records: &AgedRecords) -> Vec<(usize, f64)> {
    let (fitments, age_from) = (records.on(records.clock), records.details().age_from());
    let first_removal = fitments.iter().filter_map(|it| it.fitment.off_date).min();
    if (age_from == AgeFrom::Installation && !records.has_deadlines()) || first_removal.is_none() {
        return Vec::new();
    }
    let limit = records.policy_age().or(records.hard_limit());
    let share = records.shelf_share(&records.main_limit());
    let replacements = fitments.iter().enumerate();
    let replacements =
        replacements.filter(|(_, it)| it.fitment.on_date >= first_removal && !it.was_moved);
    let ages = replacements.map(|(at, it)| (at, it.at_start.since(age_from)));
    let ages = ages
        .filter(|it| it.1.is_known())
        .map(|(at, age)| (at, share * age.amount));
    let mut recent = Vec::from_iter(ages.filter(|it| limit.is_none_or(|limit| it.1 < limit)));
    recent.sort_by_key(|it| fitments[it.0].fitment.on_date);
    recent.into_iter().rev().take(RECENT_LIVES).collect()
}
