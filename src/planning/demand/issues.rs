//! A consumable's demand, from its issues by month.

use std::collections::BTreeMap;

use chrono::{Days, Months};
use serde::{Deserialize, Serialize};

use super::notes::DemandNote;
use super::scenario::Scenario;
use crate::domain::horizon::{month_number, month_of};
use crate::domain::issue::Issue;
use crate::domain::{ComponentId, Date};
use crate::models::demand::Futures;
use crate::models::issues::{StoreHabits, simulate_issues};
use crate::planning::SEED;
use crate::planning::records::AgedRecords;

/// Older months are left out.
const MOST_MONTHS: usize = 120;
/// A history that ends longer ago than this is said to have stopped.
const STOPPED_AFTER: Months = Months::new(4);

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct StorePrior {
    /// The first and the last day of the histories that are lists.
    span: Option<(Date, Date)>,
    habits: StoreHabits,
}

/// The units issued in each whole month up to `last`.
struct MonthlyIssues {
    last: Date,
    units: Vec<u32>,
}

impl MonthlyIssues {
    /// A list names only the days with an issue. So unless a zero marks its own beginning or end, a
    /// history has the store's `span`. The ledger's issues carry it on to `as_of`.
    fn new(issues: &[Issue], span: Option<(Date, Date)>, as_of: Date) -> Option<Self> {
        let (mut stated, mut booked): (Vec<_>, Vec<_>) =
            issues.iter().partition(|it| !it.is_booked);
        booked.retain(|it| stated.last().is_none_or(|last| it.date > last.date));
        let reach = |edge: &Issue, wider: Option<Date>| {
            wider
                .filter(|_| edge.quantity != 0 && !edge.is_booked)
                .unwrap_or(edge.date)
        };
        let is_live = booked.iter().any(|it| it.quantity > 0 && it.date <= as_of);
        // Years between a history and the ledger are not on record, and no sign of no use.
        if is_live
            && stated
                .last()
                .is_some_and(|it| it.date + Months::new(12) < booked[0].date)
            && booked[0].date + Months::new(12) <= as_of
        {
            stated.clear();
        }
        let follows_on = stated
            .last()
            .is_none_or(|it| is_live && booked[0].date <= it.date + Months::new(12));
        let all = if follows_on {
            [stated, booked].concat()
        } else {
            stated
        };
        let (first, last) = (all.first()?, all.last()?);
        let begins = reach(
            first,
            span.filter(|_| is_list(issues))
                .map(|it| it.0.min(first.date)),
        );
        let ends = if follows_on {
            as_of
        } else {
            reach(last, span.map(|it| it.1.max(last.date)))
        };
        let last = month_of(ends).min(month_of(as_of + Days::new(1)) - Months::new(1));
        let count = usize::try_from(month_number(last) - month_number(begins)).ok()? + 1;
        let mut units = vec![0_i64; count];
        for it in all {
            if let Some(month) =
                units.get_mut((month_number(it.date) - month_number(begins)) as usize)
            {
                *month += i64::from(it.quantity);
            }
        }
        let recent = units.iter().skip(count.saturating_sub(MOST_MONTHS));
        Some(Self {
            last,
            units: recent
                .map(|&it| it.clamp(0, u32::MAX.into()) as u32)
                .collect(),
        })
    }
}

/// A sheet marks its last month with a zero.
fn is_list(issues: &[Issue]) -> bool {
    issues.iter().all(|it| it.quantity != 0 || it.is_booked)
}

/// Those of every consumable.
pub struct IssueHistories {
    span: Option<(Date, Date)>,
    by_component: BTreeMap<ComponentId, Option<MonthlyIssues>>,
}

impl IssueHistories {
    /// Each one's issues are in order of date.
    pub fn new(issues: BTreeMap<ComponentId, Vec<Issue>>, as_of: Date) -> Self {
        let dates = || {
            issues
                .values()
                .filter(|it| is_list(it))
                .flatten()
                .filter(|it| !it.is_booked)
                .map(|it| it.date)
        };
        let span = dates().min().zip(dates().max());
        Self {
            span,
            by_component: issues
                .iter()
                .map(|(&id, own)| (id, MonthlyIssues::new(own, span, as_of)))
                .collect(),
        }
    }

    pub fn has(&self, component: ComponentId) -> bool {
        self.by_component.contains_key(&component)
    }

    pub fn months(&self) -> Vec<&[u32]> {
        self.by_component
            .values()
            .flatten()
            .map(|it| &it.units[..])
            .collect()
    }

    pub fn prior(&self) -> StorePrior {
        StorePrior {
            span: self.span,
            habits: StoreHabits::learn(&self.months()),
        }
    }
}

pub struct IssueDemand {
    /// Missing until a whole month is on record.
    history: Option<MonthlyIssues>,
    habits: StoreHabits,
    /// How many times its past use is to come.
    factor: f64,
}

impl IssueDemand {
    /// None unless it is a consumable.
    pub fn learn(records: &AgedRecords, store: &StorePrior, scenario: &Scenario) -> Option<Self> {
        let fleet = records.fleet;
        let more_aircraft = match fleet.in_service() {
            0 => 0.0,
            aircraft => f64::from(scenario.more_aircraft) / aircraft as f64,
        };
        records.raw.is_consumable().then(|| Self {
            history: MonthlyIssues::new(&records.raw.issues, store.span, fleet.as_of()),
            habits: store.habits.clone(),
            factor: scenario.flying() * (1.0 + more_aircraft),
        })
    }

    pub fn simulate(&self, days: f64) -> Futures {
        match &self.history {
            Some(it) => simulate_issues(&it.units, &self.habits, self.factor, days, SEED),
            None => Futures::new(vec![Vec::new()]),
        }
    }

    pub fn months_with_issues(&self) -> usize {
        self.history
            .iter()
            .flat_map(|it| &it.units)
            .filter(|&&it| it > 0)
            .count()
    }

    pub fn notes(&self, as_of: Date) -> Vec<DemandNote> {
        let Some(MonthlyIssues { last, units }) = &self.history else {
            return vec![DemandNote::NoWholeMonth];
        };
        let stopped = (*last + STOPPED_AFTER <= as_of).then_some(DemandNote::IssuesStopped(*last));
        [DemandNote::Issues(
            *last - Months::new(units.len() as u32 - 1),
            *last,
        )]
        .into_iter()
        .chain(stopped)
        .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(month: u32, day: u32) -> Date {
        Date::from_ymd_opt(2025, month, day).unwrap()
    }

    fn months(issues: &[(u32, u32, i32, bool)], as_of: Date) -> Vec<u32> {
        let issue = |&(month, day, quantity, is_booked): &(u32, u32, i32, bool)| Issue {
            date: date(month, day),
            quantity,
            is_booked,
            ..Issue::default()
        };
        let issues = Vec::from_iter(issues.iter().map(issue));
        MonthlyIssues::new(&issues, Some((date(1, 9), date(6, 2))), as_of)
            .map_or(Vec::new(), |it| it.units)
    }

    #[test]
    fn a_history_has_the_stores_months_unless_a_zero_marks_its_own() {
        let listed = [(3, 5, 4, false), (3, 9, -1, false), (4, 1, 2, false)];
        assert_eq!(months(&listed, date(12, 1)), [0, 0, 3, 2, 0, 0]);
        assert_eq!(months(&listed, date(4, 29)), [0, 0, 3]);
        assert_eq!(
            months(
                &[(2, 1, 0, false), (3, 1, 4, false), (4, 30, 0, false)],
                date(12, 1)
            ),
            [0, 4, 0]
        );
    }

    #[test]
    fn the_ledger_carries_a_history_on_and_counts_no_issue_twice() {
        let issues = [
            (1, 1, 4, false),
            (1, 20, 4, true),
            (1, 31, 0, false),
            (3, 2, 5, true),
        ];
        assert_eq!(months(&issues, date(5, 10)), [4, 0, 5, 0]);
    }
}
