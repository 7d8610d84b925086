//! Signs that the records behind a report are not whole.

use std::collections::{BTreeMap, BTreeSet};

use chrono::Months;
use serde::{Deserialize, Serialize};

use super::lines::{RateLine, TypeReport};
use super::report::ReportRecords;
use super::{each_month, months_before};
use crate::domain::Date;
use crate::domain::reliability::{RateSubject, Tally};

/// Months with no removal were not watched, if they would have held this many, and if this many
/// component types then begin to come off at once. One alone may really have begun to fail.
const MOST_MISSED: f64 = 12.0;
const FEWEST_TYPES: usize = 3;
/// Shares of the month's flying, of the usual removals, and of the usual units fitted.
const MUCH_ESTIMATED: f64 = 0.1;
const FAR_FEWER_REMOVALS: f64 = 0.2;
const FAR_FEWER_UNITS: f64 = 0.5;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReportDoubt {
    /// The flying before this month is left out.
    LogBegins(Date),
    /// This share of the month's flying comes after its aircraft's last readings.
    FlyingEstimated(f64),
    /// Of any type, in the month.
    FewRemovals { found: i32, usual: f64 },
    /// Their aircraft fly on, but most of their units seem to be gone.
    FewUnits(Vec<RateSubject>),
}

fn removals(it: Tally) -> i32 {
    it.scheduled + it.unscheduled
}

/// A new operator often loads the fitted units with their old dates, and removals only from some day on.
/// This is that day's month, if it is after `first`.
pub(super) fn log_begins(records: &ReportRecords, first: Date) -> Option<Date> {
    let mut months = BTreeMap::<Date, (i32, BTreeSet<_>)>::new();
    for (component, history) in &records.components {
        for it in history
            .months
            .iter()
            .filter(|it| (first..=records.month).contains(&it.month))
        {
            let (count, types) = months.entry(it.month).or_default();
            *count += removals(it.tally);
            types.extend((removals(it.tally) > 0).then_some(component.id));
        }
    }
    let begins = *months.iter().find(|it| it.1.0 > 0)?.0;
    let start = Vec::from_iter(months.range(begins..begins + Months::new(3)).map(|it| it.1));
    let monthly = f64::from(start.iter().map(|it| it.0).sum::<i32>()) / start.len() as f64;
    let types = BTreeSet::from_iter(start.iter().flat_map(|it| &it.1));
    // The first month on record may be a single day.
    let silent = each_month(*months.keys().next()?, begins)
        .count()
        .saturating_sub(2);
    (monthly * silent as f64 >= MOST_MISSED && types.len() >= FEWEST_TYPES).then_some(begins)
}

pub(super) fn find(
    types: &[TypeReport],
    month: Date,
    log_begins: Option<Date>,
) -> Vec<ReportDoubt> {
    let flown = |it: &TypeReport| it.total.sum(month, 1).exposure;
    let aircraft = f64::from(types.iter().map(|it| it.aircraft).sum::<u32>()).max(1.0);
    let estimated = types
        .iter()
        .map(|it| it.share_estimated * f64::from(it.aircraft))
        .sum::<f64>()
        / aircraft;
    let found = types
        .iter()
        .map(|it| removals(it.total.sum(month, 1)))
        .sum();
    let usual = |it: &TypeReport| {
        let year = it.total.flown(months_before(month, 1), 12);
        (year.exposure > 0.0).then(|| f64::from(removals(year)) * flown(it) / year.exposure)
    };
    let usual = types.iter().filter_map(usual).sum();
    let lacking = types
        .iter()
        .flat_map(|it| it.components.iter().filter(|line| lacks_units(line, it)));
    let lacking = Vec::from_iter(lacking.map(|it| it.subject.clone()));
    let doubts = [
        log_begins.map(ReportDoubt::LogBegins),
        (estimated > MUCH_ESTIMATED).then_some(ReportDoubt::FlyingEstimated(estimated)),
        (usual >= MOST_MISSED && f64::from(found) < FAR_FEWER_REMOVALS * usual)
            .then_some(ReportDoubt::FewRemovals { found, usual }),
        (!lacking.is_empty()).then_some(ReportDoubt::FewUnits(lacking)),
    ];
    doubts.into_iter().flatten().collect()
}

/// It still comes off, yet each aircraft has far fewer on record than in the year before.
fn lacks_units(line: &RateLine, of_type: &TypeReport) -> bool {
    let for_each_aircraft = |last, months| {
        line.tallies.sum(last, months).exposure / of_type.total.sum(last, months).exposure
    };
    line.sum(3).unscheduled > 0
        && for_each_aircraft(line.month, 3)
            < FAR_FEWER_UNITS * for_each_aircraft(months_before(line.month, 3), 12)
}
