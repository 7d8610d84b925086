//! Which groups of units differ enough to be planned with fits of their own.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use crate::domain::fitment::Fitment;
use crate::domain::life::{CensoringRule, Factor};
use crate::domain::position::natural_order;
use crate::domain::quantity::Clock;
use crate::models::life::{Contrast, Curve, Lives, Weibull, WeibullFit, compare_groups};
use crate::planning::lives::labels::Labels;
use crate::planning::lives::{FEWEST_FAILURES, ObservedLife, ObservedLives, labels, observed_life};
use crate::planning::records::AgedRecords;

/// The chance of splitting a component type whose units are all alike.
const FALSE_ALARM_RATE: f64 = 0.01;
/// A factor with more levels is not searched, which bounds the work of a refit.
const MOST_LEVELS: usize = 100;
/// The mix of part numbers to come is taken from this many of the latest fitted.
const RECENT_FITMENTS: usize = 40;
/// The error in the long-run rate of removals that a split by part number may bring unremarked.
const TOLERATED_ERROR: f64 = 0.05;

/// The default is no split.
#[derive(Default)]
pub struct Split {
    /// Each odd group, and then the others.
    pub groups: Vec<UnitGroup>,
    /// What was found, and what plans make of it.
    pub notes: Vec<SplitNote>,
    members: HashMap<Fitment, usize>,
    /// The group of each of the undated lives.
    rows: Vec<Option<usize>>,
}

pub struct UnitGroup {
    pub name: GroupName,
    pub lives: Lives,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GroupName {
    /// The units at any of these levels.
    With(Factor, Vec<String>),
    Others,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SplitNote {
    Differs {
        group: GroupName,
        contrast: Contrast,
        /// Its own median life and the others', where both have a fit.
        medians: Option<(f64, f64)>,
        clock: Clock,
    },
    SmallGroupMerged,
    BeyondChance {
        groups_tried: usize,
        is_split: bool,
    },
    /// The share by which removals will in time exceed the forecast, as part numbers change over.
    Changeover(f64),
}

/// Levels of one factor that differ from the rest, though not from each other.
#[derive(Clone)]
struct Oddity {
    factor: Factor,
    levels: Vec<String>,
    contrast: Contrast,
}

impl Oddity {
    fn name(&self) -> GroupName {
        GroupName::With(self.factor, self.levels.clone())
    }

    /// Whether a unit's successor in the same position may be outside the group.
    fn goes_with_the_unit(&self) -> bool {
        matches!(self.factor, Factor::Part | Factor::Maker | Factor::Vendor)
    }
}

impl Split {
    pub fn find(records: &AgedRecords, rule: CensoringRule) -> Self {
        let lives = observe(records, rule);
        let (oddities, groups_tried) = oddities(&lives);
        if oddities.is_empty() {
            return Self::default();
        }
        let mut notes = describe(&oddities, &lives, records);
        let mut planned = oddities;
        let groups = divide(&planned, &lives);
        let mut has_a_fit = groups.iter().map(|it| curve(it).is_some());
        planned.retain(|_| has_a_fit.next() == Some(true));
        if planned.len() + 1 < groups.len() {
            notes.push(SplitNote::SmallGroupMerged);
        }
        let changeover = changeover(&mut planned, &lives, records);
        let groups = divide(&planned, &lives);
        let is_split = !planned.is_empty() && groups.iter().all(|it| curve(it).is_some());
        notes.push(SplitNote::BeyondChance {
            groups_tried,
            is_split,
        });
        notes.extend(changeover);
        if !is_split {
            return Self {
                notes,
                ..Self::default()
            };
        }
        let member = |fitment: &Fitment| {
            let labels = labels::of_fitment(fitment, records.fleet, records.raw);
            Some((fitment.clone(), group_of(&planned, &labels)?))
        };
        let row = |row| group_of(&planned, &labels::of_undated(row, records.raw));
        let names = planned.iter().map(Oddity::name).chain([GroupName::Others]);
        let groups = names
            .zip(groups)
            .map(|(name, lives)| UnitGroup { name, lives });
        Self {
            rows: records.raw.undated.iter().map(row).collect(),
            members: records.raw.fitments.iter().filter_map(member).collect(),
            groups: groups.collect(),
            notes,
        }
    }

    /// None with no split, or where the unit's record lacks what tells the groups apart.
    pub fn group_of(&self, fitment: &Fitment) -> Option<usize> {
        self.members.get(fitment).copied()
    }

    pub fn group_of_row(&self, index: usize) -> Option<usize> {
        *self.rows.get(index)?
    }
}

fn observe(records: &AgedRecords, rule: CensoringRule) -> Vec<ObservedLife> {
    let dated = records.on(records.clock).iter().filter_map(|aged| {
        Some(ObservedLife {
            life: observed_life(rule.observe(aged).ok()?),
            cause: None,
            labels: labels::of_fitment(aged.fitment, records.fleet, records.raw),
        })
    });
    let undated = records.raw.undated.iter().filter_map(|row| {
        Some(ObservedLife {
            labels: labels::of_undated(row, records.raw),
            ..ObservedLife::of_row(row, row.age_on(records.clock, records.own_clock())?)
        })
    });
    dated.chain(undated).collect()
}

/// Strongest first, with the number of groups tried.
fn oddities(lives: &[ObservedLife]) -> (Vec<Oddity>, usize) {
    let is_searched = |factor: &Factor| {
        let levels = BTreeSet::from_iter(lives.iter().filter_map(|it| it.labels.get(factor)));
        (2..=MOST_LEVELS).contains(&levels.len())
    };
    let factors: Vec<_> = Factor::ALL.iter().copied().filter(is_searched).collect();
    let search = ObservedLives::from_iter(lives).search(&factors, FALSE_ALARM_RATE);
    let mut oddities = Vec::<Oddity>::new();
    for difference in search.differences {
        let factor = difference.factor.parse();
        oddities.push(Oddity {
            factor: factor.expect("a factor reads its own word"),
            levels: vec![difference.level],
            contrast: difference.contrast,
        });
        join_last_two_if_alike(&mut oddities, lives);
    }
    (oddities, search.groups_tried)
}

/// Two nose tires are found one after the other, but one fit serves both better than one each.
fn join_last_two_if_alike(oddities: &mut Vec<Oddity>, lives: &[ObservedLife]) {
    let Some(at) = oddities.len().checked_sub(2) else {
        return;
    };
    let groups = divide(oddities, lives).into_iter().enumerate();
    let pair = groups.skip(at).take(2);
    let pair: BTreeMap<_, _> = pair.map(|(index, it)| (index.to_string(), it)).collect();
    let [one, other] = [at, at + 1].map(|at| (oddities[at].factor, oddities[at].contrast));
    if one == other && compare_groups(&pair).is_ok_and(|it| it.p_value > FALSE_ALARM_RATE) {
        let last = oddities.remove(at + 1);
        let levels = &mut oddities[at].levels;
        levels.extend(last.levels);
        levels.sort_by(|a, b| natural_order(a).cmp(&natural_order(b)));
    }
}

/// The first oddity that matches, or else the group after them all.
fn group_of(oddities: &[Oddity], labels: &Labels) -> Option<usize> {
    for (index, oddity) in oddities.iter().enumerate() {
        let level = match labels.get(&oddity.factor) {
            // A unit that has never been repaired is one of the others.
            None if oddity.factor == Factor::Vendor => continue,
            level => level?,
        };
        if oddity.levels.contains(level) {
            return Some(index);
        }
    }
    Some(oddities.len())
}

fn divide(oddities: &[Oddity], lives: &[ObservedLife]) -> Vec<Lives> {
    let members = |group| {
        let is_member = |it: &&ObservedLife| group_of(oddities, &it.labels) == Some(group);
        ObservedLives::from_iter(lives.iter().filter(is_member)).lives()
    };
    (0..=oddities.len()).map(members).collect()
}

fn curve(lives: &Lives) -> Option<Weibull> {
    let fit = WeibullFit::maximum_likelihood(lives).ok()?;
    (lives.failures() >= FEWEST_FAILURES).then(|| fit.curve())
}

/// A position keeps its fit when its unit is replaced, but the successor may be another part
/// number. That is harmless where like replaces like, or the mix is steady: the positions' rates
/// then add up to the rate that the mix lately fitted would give. In a changeover they do not,
/// so this keeps part numbers apart only if that errs less than one fit, and says how far it errs.
fn changeover(
    oddities: &mut Vec<Oddity>,
    lives: &[ObservedLife],
    records: &AgedRecords,
) -> Option<SplitNote> {
    oddities.iter().find(|it| it.goes_with_the_unit())?;
    // The vendors of the latest few units are chance, and no sign of a changeover.
    let is_of_parts = oddities
        .iter()
        .any(|it| matches!(it.factor, Factor::Part | Factor::Maker));
    let pooled = curve(&ObservedLives::from_iter(lives).lives())?;
    let groups = divide(oddities, lives);
    let mean = |lives| curve(lives).unwrap_or(pooled).mean();
    let means: Vec<_> = groups.iter().map(mean).collect();
    let mean_life = |fitment: &&Fitment| {
        let labels = labels::of_fitment(fitment, records.fleet, records.raw);
        group_of(oddities, &labels).map_or(pooled.mean(), |group| means[group])
    };
    let average = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;

    let mut fitments: Vec<_> = records.raw.fitments.iter().collect();
    fitments.sort_by_key(|it| std::cmp::Reverse(it.on_date));
    let recent = fitments.iter().take(RECENT_FITMENTS);
    let to_come = average(recent.map(mean_life).collect());
    let fitted = fitments.iter().filter(|it| it.is_fitted());
    let split_rate = average(fitted.map(|it| mean_life(it).recip()).collect());
    let shortfall = |forecast_rate: f64| (forecast_rate * to_come).recip() - 1.0;
    let [apart, together] = [split_rate, pooled.mean().recip()].map(shortfall);
    let error = if apart.abs() > TOLERATED_ERROR.max(together.abs()) {
        oddities.retain(|it| !it.goes_with_the_unit());
        together
    } else {
        apart
    };
    // JSON has no infinity.
    (is_of_parts && apart.abs() > TOLERATED_ERROR)
        .then_some(SplitNote::Changeover(error.min(f64::MAX)))
}

fn describe(oddities: &[Oddity], lives: &[ObservedLife], records: &AgedRecords) -> Vec<SplitNote> {
    let median = |lives: &Lives| Some(curve(lives)?.quantile(0.5).min(f64::MAX));
    let medians: Vec<_> = divide(oddities, lives).iter().map(median).collect();
    let note = |(oddity, own): (&Oddity, &Option<f64>)| SplitNote::Differs {
        group: oddity.name(),
        contrast: oddity.contrast,
        medians: own.zip(medians[oddities.len()]),
        clock: records.clock,
    };
    oddities.iter().zip(&medians).map(note).collect()
}
