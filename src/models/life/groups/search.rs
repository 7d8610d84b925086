//! Looking through every label for groups that truly differ.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::compare_groups;
use super::log_rank::LogRank;
use crate::models::life::kaplan_meier::risk_sets;
use crate::models::life::{Curve, InvalidLife, Life, Lives, Weibull, WeibullFit};

/// The part of the false alarms allowed to the test of level. The test of trend has the rest.
const LEVEL_SHARE: f64 = 0.8;

#[derive(Clone, Debug, PartialEq)]
pub struct LabelledLife {
    pub life: Life,
    /// The level of each factor that is known, such as "base" → "D".
    pub labels: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Search {
    /// How many groups were set against the rest.
    pub groups_tried: usize,
    /// Strongest first. A unit belongs to the first difference that it matches.
    pub differences: Vec<Difference>,
}

/// A group that needs a curve of its own. Its `Display` says so in words.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub factor: String,
    pub level: String,
    pub contrast: Contrast,
    /// Already multiplied up for the number of groups tried.
    pub p_value: f64,
    pub failures: u64,
    /// None if the group's lives fix no curve by themselves.
    pub curve: Option<Weibull>,
    /// The curve of the units that it was set against.
    pub others: Option<Weibull>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Contrast {
    FailsSooner,
    LastsLonger,
    /// Worse than the rest at some ages and better at others.
    AgesDifferently,
}

/// Sets each level of each factor against that factor's other levels.
///
/// If all units are alike, the chance of finding anything is at most `false_alarm_rate`
/// (Bonferroni). The strongest group is set aside and the search repeated on what is left, so an
/// odd base is not reported again as each of its aircraft.
pub fn find_differences(
    lives: &[LabelledLife],
    false_alarm_rate: f64,
) -> Result<Search, InvalidLife> {
    lives
        .iter()
        .try_for_each(|labelled| labelled.life.check())?;
    let mut remaining: Vec<&LabelledLife> = lives.iter().collect();
    let mut search = Search::default();
    loop {
        let factors: BTreeSet<&String> = remaining
            .iter()
            .flat_map(|life| life.labels.keys())
            .collect();
        let factors: Vec<FactorLevels> = factors
            .into_iter()
            .map(|name| FactorLevels::new(name, &remaining))
            .collect();
        let trials: Vec<GroupTest> = factors.iter().flat_map(FactorLevels::trials).collect();
        search.groups_tried = search.groups_tried.max(trials.len());
        let strongest = trials.into_iter().min_by(|left, right| {
            left.p_value
                .total_cmp(&right.p_value)
                .then(right.strength.total_cmp(&left.strength))
        });
        let Some(found) = strongest
            .map(|trial| trial.difference(search.groups_tried))
            .filter(|found| found.p_value <= false_alarm_rate)
        else {
            return Ok(search);
        };
        remaining.retain(|life| life.labels.get(&found.factor) != Some(&found.level));
        search.differences.push(found);
    }
}

/// The lives at each level of one factor. Those that lack the label take no part.
struct FactorLevels<'a> {
    name: &'a str,
    levels: BTreeMap<&'a str, Lives>,
}

struct GroupTest<'a> {
    factor: &'a FactorLevels<'a>,
    level: &'a str,
    contrast: Contrast,
    p_value: f64,
    /// Settles the order of p-values too small to tell apart.
    strength: f64,
}

impl<'a> FactorLevels<'a> {
    fn new(name: &'a str, lives: &[&'a LabelledLife]) -> Self {
        let mut levels = BTreeMap::<&str, Vec<Life>>::new();
        for labelled in lives {
            if let Some(level) = labelled.labels.get(name) {
                levels.entry(level).or_default().push(labelled.life);
            }
        }
        let levels = levels
            .into_iter()
            .map(|(level, lives)| (level, Lives::from_valid(lives)));
        Self {
            name,
            levels: levels.filter(|(_, lives)| !lives.is_empty()).collect(),
        }
    }

    fn trials(&self) -> Vec<GroupTest<'_>> {
        let mut levels: Vec<&str> = self.levels.keys().copied().collect();
        if levels.len() <= 2 {
            // Two levels make one comparison, and the smaller is the exception.
            levels.sort_by_key(|level| self.levels[level].units());
            levels.pop();
        }
        let all = self.lives_without(None);
        if all.has_intervals() {
            return levels
                .into_iter()
                .filter_map(|level| self.by_likelihood(level))
                .collect();
        }
        let pooled = risk_sets(&all);
        let by_ranks = |level| {
            let test = LogRank::new(&pooled, self.levels[level].iter().as_slice());
            let (of_level, of_trend) = (
                test.level_p_value() / LEVEL_SHARE,
                test.trend_p_value() / (1.0 - LEVEL_SHARE),
            );
            let contrast = match test.excess() {
                _ if of_trend < of_level => Contrast::AgesDifferently,
                0.0.. => Contrast::FailsSooner,
                _ => Contrast::LastsLonger,
            };
            let p_value = of_level.min(of_trend);
            test.compares_anything().then_some(GroupTest {
                factor: self,
                level,
                contrast,
                p_value,
                strength: test.excess().abs(),
            })
        };
        levels.into_par_iter().filter_map(by_ranks).collect()
    }

    /// Failures within intervals have no order to rank, so they are tested as Weibulls.
    fn by_likelihood(&self, level: &'a str) -> Option<GroupTest<'_>> {
        let sides = [
            ("group", self.levels[level].clone()),
            ("others", self.lives_without(Some(level))),
        ];
        let comparison =
            compare_groups(&sides.map(|(side, lives)| (side.to_owned(), lives)).into()).ok()?;
        let age = self.levels[level].oldest();
        let risk = |side: &str| {
            let fit = comparison.groups[side];
            fit.curve.map_or(fit.failures.min(1) as f64, |curve| {
                curve.probability_of_failure(age / 2.0)
            })
        };
        let contrast = if risk("group") > risk("others") {
            Contrast::FailsSooner
        } else {
            Contrast::LastsLonger
        };
        Some(GroupTest {
            factor: self,
            level,
            contrast,
            p_value: comparison.p_value,
            strength: comparison.statistic,
        })
    }

    fn lives_without(&self, left_out: Option<&str>) -> Lives {
        let kept = self
            .levels
            .iter()
            .filter(|(level, _)| Some(**level) != left_out);
        Lives::from_valid(kept.flat_map(|(_, lives)| lives.iter().copied()))
    }
}

impl GroupTest<'_> {
    fn difference(self, groups_tried: usize) -> Difference {
        let curve = |lives: &Lives| {
            WeibullFit::maximum_likelihood(lives)
                .ok()
                .map(|fit| fit.curve())
        };
        let group = &self.factor.levels[self.level];
        Difference {
            factor: self.factor.name.to_owned(),
            level: self.level.to_owned(),
            contrast: self.contrast,
            p_value: self.p_value * groups_tried as f64,
            failures: group.failures(),
            curve: curve(group),
            others: curve(&self.factor.lives_without(Some(self.level))),
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "Units with {} {} {} the others.",
            self.factor, self.level, self.contrast
        )
    }
}

impl fmt::Display for Contrast {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::FailsSooner => "fail sooner than",
            Self::LastsLonger => "last longer than",
            Self::AgesDifferently => "age differently from",
        })
    }
}
