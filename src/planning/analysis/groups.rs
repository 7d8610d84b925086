//! One verdict on whether groups of units differ, for a headline and for the table under it.

use std::collections::BTreeMap;

use crate::domain::life::Factor;
use crate::models::life::{Comparison, Search, compare_groups};
use crate::planning::lives::ObservedLives;

/// The search has its own allowance for chance, so the tests of whole factors get only this share more.
const SHARE_OF_FALSE_ALARMS: f64 = 0.2;

/// Whether any positions, aircraft, bases, part numbers or makers differ.
pub struct GroupTests {
    /// Each level against the others.
    pub search: Search,
    /// All levels of a factor at once.
    pub tests: BTreeMap<Factor, Comparison>,
    pub false_alarm_rate: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FactorVerdict {
    /// The search names one of its levels.
    StandsOut,
    /// Its levels differ, though no single one stands out.
    DiffersAsAWhole,
    /// Its test passes, but one real difference can show under several names.
    MayEcho(Factor),
    /// Its test passes alone, but not as one of several.
    MayBeChance,
    Alike,
}

impl GroupTests {
    pub fn of(cohort: &ObservedLives, factors: &[Factor], confidence: f64) -> Self {
        let false_alarm_rate = 1.0 - confidence;
        let test = |&it: &Factor| Some((it, compare_groups(&cohort.by(it)).ok()?));
        let (search, tests) = rayon::join(
            || cohort.search(Factor::ALL, false_alarm_rate),
            || factors.iter().filter_map(test).collect(),
        );
        Self {
            search,
            tests,
            false_alarm_rate,
        }
    }

    /// The factor of the strongest difference. With none, all units are alike.
    pub fn oddest(&self) -> Option<Factor> {
        let allowance = SHARE_OF_FALSE_ALARMS * self.false_alarm_rate / self.tests.len() as f64;
        let passed = self.tests.iter().filter(|it| it.1.p_value <= allowance);
        let as_a_whole = passed.min_by(|a, b| a.1.p_value.total_cmp(&b.1.p_value));
        self.standing_out().next().or(as_a_whole.map(|it| *it.0))
    }

    pub fn verdict(&self, factor: Factor) -> FactorVerdict {
        let passes = self
            .tests
            .get(&factor)
            .is_some_and(|it| it.p_value < self.false_alarm_rate);
        match self.oddest() {
            _ if self.standing_out().any(|it| it == factor) => FactorVerdict::StandsOut,
            _ if !passes => FactorVerdict::Alike,
            Some(oddest) if oddest == factor => FactorVerdict::DiffersAsAWhole,
            Some(oddest) => FactorVerdict::MayEcho(oddest),
            None => FactorVerdict::MayBeChance,
        }
    }

    fn standing_out(&self) -> impl Iterator<Item = Factor> {
        self.search
            .differences
            .iter()
            .filter_map(|it| it.factor.parse().ok())
    }
}

#[cfg(test)]
mod tests {
    use super::FactorVerdict::*;
    use super::*;
    use crate::models::life::{Contrast, Difference, Weibull};

    /// With these p-values for the base and for the aircraft.
    fn verdicts(p_values: [f64; 2], finds_a_base: bool) -> (Option<Factor>, [FactorVerdict; 2]) {
        let test = |p_value| Comparison {
            pooled: Weibull::new(2.0, 100.0),
            groups: BTreeMap::new(),
            common_shape: false,
            statistic: 0.0,
            degrees_of_freedom: 2,
            p_value,
        };
        let found = Difference {
            factor: "base".into(),
            level: "North".into(),
            contrast: Contrast::FailsSooner,
            p_value: 0.01,
            failures: 9,
            curve: None,
            others: None,
        };
        let factors = [Factor::Base, Factor::Aircraft];
        let it = GroupTests {
            search: Search {
                groups_tried: 8,
                differences: Vec::from_iter(finds_a_base.then_some(found)),
            },
            tests: factors.into_iter().zip(p_values.map(test)).collect(),
            false_alarm_rate: 0.05,
        };
        (it.oddest(), factors.map(|factor| it.verdict(factor)))
    }

    #[test]
    fn a_row_says_that_groups_differ_only_where_the_headline_does() {
        let base = Some(Factor::Base);
        assert_eq!(verdicts([0.008, 0.4], false), (None, [MayBeChance, Alike]));
        assert_eq!(
            verdicts([0.001, 0.003], false),
            (base, [DiffersAsAWhole, MayEcho(Factor::Base)])
        );
        assert_eq!(verdicts([0.2, 0.4], true), (base, [StandsOut, Alike]));
        assert_eq!(
            verdicts([0.02, 0.001], true),
            (base, [StandsOut, MayEcho(Factor::Base)])
        );
    }
}
