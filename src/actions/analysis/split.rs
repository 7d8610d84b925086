//! Which groups of units differ enough to be planned with fits of their own.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::labels::{
    Labels, {self},
};
use super::{ObservedLife, ObservedLives};
use crate::actions::planning::AgedRecords;
use crate::actions::planning::fits::{FEWEST_FAILURES, observed_life};
use crate::domain::fitment::Fitment;
use crate::domain::life::{CensoringRule, Factor};
use crate::domain::position::natural_order;
use crate::domain::words::counted;
use crate::models::life::{Contrast, Curve, Lives, Weibull, WeibullFit, compare_groups};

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
    pub sentences: Vec<String>,
    members: HashMap<Fitment, usize>,
    /// The group of each of the study's undated lives.
    rows: Vec<Option<usize>>,
}

pub struct UnitGroup {
    /// "Units in position 5 or 6".
    pub name: String,
    pub lives: Lives,
}

/// Levels of one factor that differ from the rest, though not from each other.
#[derive(Clone)]
struct Oddity {
    factor: Factor,
    levels: Vec<String>,
    contrast: Contrast,
}

impl Oddity {
    fn name(&self) -> String {
        super::wording::units_with(self.factor, &self.levels.join(" or "))
    }

    /// Whether a unit's successor in the same position may be outside the group.
    fn goes_with_the_unit(&self) -> bool {
        matches!(self.factor, Factor::Part | Factor::Maker)
    }
}

impl Split {
    pub fn find(measured: &AgedRecords, question: CensoringRule) -> Self {
        let lives = observe(measured, question);
        let (oddities, tried) = oddities(&lives);
        if oddities.is_empty() {
            return Self::default();
        }
        let mut sentences = describe(&oddities, &lives, measured);
        let mut planned = oddities;
        let groups = divide(&planned, &lives);
        let mut has_a_fit = groups.iter().map(|it| curve(it).is_some());
        planned.retain(|_| has_a_fit.next() == Some(true));
        if planned.len() + 1 < groups.len() {
            sentences
                .push("A group with too few removals for a fit is planned with the others.".into());
        }
        let changeover = changeover(&mut planned, &lives, measured);
        let groups = divide(&planned, &lives);
        let is_split = !planned.is_empty() && groups.iter().all(|it| curve(it).is_some());
        sentences.push(format!(
            "That is beyond chance, allowing for the {} tried, {}.",
            counted(tried, "group"),
            if is_split {
                "so plans use separate fits"
            } else {
                "but plans use one fit"
            }
        ));
        sentences.extend(changeover);
        if !is_split {
            return Self {
                sentences,
                ..Self::default()
            };
        }
        let member = |fitment: &Fitment| {
            let group = group_of(
                &planned,
                &labels::of_fitment(fitment, measured.fleet, measured.study),
            )?;
            Some((fitment.clone(), group))
        };
        let row = |row| group_of(&planned, &labels::of_undated(row, measured.study));
        let names = planned
            .iter()
            .map(Oddity::name)
            .chain(["The others".into()]);
        let groups = names
            .zip(groups)
            .map(|(name, lives)| UnitGroup { name, lives });
        Self {
            rows: measured.study.undated.iter().map(row).collect(),
            members: measured.study.fitments.iter().filter_map(member).collect(),
            groups: groups.collect(),
            sentences,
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

fn observe(measured: &AgedRecords, question: CensoringRule) -> Vec<ObservedLife> {
    let dated = measured.on(measured.clock).iter().filter_map(|aged| {
        Some(ObservedLife {
            life: observed_life(question.observe(aged).ok()?),
            cause: None,
            labels: labels::of_fitment(aged.fitment, measured.fleet, measured.study),
        })
    });
    let undated = measured.study.undated.iter().filter_map(|row| {
        Some(ObservedLife {
            labels: labels::of_undated(row, measured.study),
            ..ObservedLife::of_row(row, row.age_on(measured.clock, measured.own_clock())?)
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
        oddities.push(Oddity {
            factor: difference
                .factor
                .parse()
                .expect("a factor reads its own word"),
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
    let pair = divide(oddities, lives)
        .into_iter()
        .enumerate()
        .skip(at)
        .take(2);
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
        if oddity.levels.contains(labels.get(&oddity.factor)?) {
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
    measured: &AgedRecords,
) -> Option<String> {
    oddities.iter().find(|it| it.goes_with_the_unit())?;
    let pooled = curve(&ObservedLives::from_iter(lives).lives())?;
    let groups = divide(oddities, lives);
    let means: Vec<_> = groups
        .iter()
        .map(|it| curve(it).unwrap_or(pooled).mean())
        .collect();
    let mean_life = |fitment: &&Fitment| {
        let group = group_of(
            oddities,
            &labels::of_fitment(fitment, measured.fleet, measured.study),
        );
        group.map_or(pooled.mean(), |group| means[group])
    };
    let average = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;

    let mut fitments: Vec<_> = measured.study.fitments.iter().collect();
    fitments.sort_by_key(|it| std::cmp::Reverse(it.on_date));
    let to_come = average(
        fitments
            .iter()
            .take(RECENT_FITMENTS)
            .map(mean_life)
            .collect(),
    );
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
    (apart.abs() > TOLERATED_ERROR).then(|| {
        format!(
            "The part numbers lately fitted are not the mix now flying. If that goes on, removals \
             will in time run about {:.0}% {} the forecast.",
            100.0 * error.abs(),
            if error > 0.0 { "above" } else { "below" }
        )
    })
}

fn describe(oddities: &[Oddity], lives: &[ObservedLife], measured: &AgedRecords) -> Vec<String> {
    let median = |lives: &Lives| Some(measured.clock.show(curve(lives)?.quantile(0.5)));
    let medians: Vec<_> = divide(oddities, lives).iter().map(median).collect();
    let sentence = |(oddity, own): (&Oddity, &Option<String>)| {
        let figures = own.as_ref().zip(medians[oddities.len()].as_ref());
        format!(
            "{} {} the others{}.",
            oddity.name(),
            oddity.contrast,
            figures.map_or(String::new(), |(own, others)| format!(
                ": half are off by {own}, against {others}"
            ))
        )
    };
    oddities.iter().zip(&medians).map(sentence).collect()
}
