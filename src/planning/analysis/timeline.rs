//! A slice's removals as a series of values, in the order in which they happened.

use std::collections::BTreeSet;

use chrono::{Days, Months};

use super::records::{Record, Selection};
use crate::domain::horizon::{last_day_of, month_of};
use crate::domain::quantity::{Clock, Totals};
use crate::domain::words::words;
use crate::domain::{Date, days_between};
use crate::models::series::Failure;
use crate::planning::records::FleetUsage;

/// The models read no further back than this.
const MOST_STEPS: usize = 460;

words! {
    SeriesOf {
        Gaps = "days between failures" | "gaps",
        Ages = "age at each failure" | "ages",
        Months = "removals by month" | "months",
    }
}

words! {
    /// Something known of each step, which may help to forecast the next.
    Explanatory {
        Hours = "hours flown",
        Cycles = "cycles flown",
        Fitted = "units fitted",
    }
}

/// Oldest first.
pub struct Timeline(pub Vec<TimelineStep>);

pub struct TimelineStep {
    pub value: f64,
    pub cause: Option<String>,
    /// The day before it began and the day on which it ended. A lives file gives neither.
    pub days: Option<(Date, Date)>,
}

impl Timeline {
    /// Of the removals that the slice counts, from `from` if that is given, up to `as_of`.
    pub fn new(of: SeriesOf, selection: &Selection, from: Option<Date>, as_of: Date) -> Self {
        let records = selection.records.iter();
        let mut events: Vec<_> = records.filter_map(|it| Some((it.event_on?, it))).collect();
        events.sort_by_key(|(date, _)| *date);
        let mut steps = match of {
            SeriesOf::Gaps => events.windows(2).map(gap).collect(),
            SeriesOf::Ages if events.is_empty() => ages(selection.records.iter()),
            SeriesOf::Ages => ages(events.iter().map(|(_, record)| *record)),
            SeriesOf::Months => {
                let fitments = selection.records.iter().flat_map(|it| &it.fitment);
                let begins = fitments.map(|it| it.certain_days().0).min();
                begins.map_or(Vec::new(), |it| {
                    months(&events, from.unwrap_or(it).max(it), as_of)
                })
            }
        };
        Self(steps.split_off(steps.len().saturating_sub(MOST_STEPS)))
    }

    pub fn values(&self) -> Vec<f64> {
        self.0.iter().map(|step| step.value).collect()
    }

    pub fn failures(&self) -> Vec<Failure> {
        let failure = |step: &TimelineStep| Failure {
            time: step.value,
            cause: step.cause.clone(),
        };
        self.0.iter().map(failure).collect()
    }

    /// A value for each step. None where the records do not give it, or it never varies.
    pub fn explanatory(
        &self,
        which: Explanatory,
        selection: &Selection,
        fleet: &FleetUsage,
    ) -> Option<Vec<f64>> {
        let fitments = || selection.records.iter().flat_map(|it| &it.fitment);
        let aircraft: BTreeSet<_> = fitments().map(|it| it.aircraft_id).collect();
        let flown = |clock, from, to| {
            let [from, to] = [from, to].map(|date| (date, Totals::default()));
            let each = aircraft.iter().map(|&id| fleet.flying.of(id));
            each.map(|it| it.flown(clock, from, to).amount).sum()
        };
        let value = |(from, to): (Date, Date)| match which {
            Explanatory::Hours => flown(Clock::Hours, from, to),
            Explanatory::Cycles => flown(Clock::Cycles, from, to),
            Explanatory::Fitted => {
                let spans = fitments().map(|it| it.certain_days());
                spans.filter(|&(on, off)| on <= to && to < off).count() as f64
            }
        };
        let values: Option<Vec<f64>> = self.0.iter().map(|it| it.days.map(value)).collect();
        values.filter(|values| values.iter().any(|&it| it != values[0]))
    }
}

fn gap(pair: &[(Date, &Record)]) -> TimelineStep {
    let [(earlier, _), (date, record)] = [pair[0], pair[1]];
    TimelineStep {
        value: days_between(earlier, date),
        cause: record.cause.clone(),
        days: Some((earlier, date)),
    }
}

fn ages<'a>(records: impl Iterator<Item = &'a Record>) -> Vec<TimelineStep> {
    let step = |record: &Record| {
        Some(TimelineStep {
            value: record.observed.as_ref()?.life.failed_by()?,
            cause: record.cause.clone(),
            days: (record.fitment.as_ref()).and_then(|it| it.on_date.zip(it.off_date)),
        })
    };
    records.filter_map(step).collect()
}

/// Whole months only, since part of one would look like a fall.
fn months(events: &[(Date, &Record)], begins: Date, ends: Date) -> Vec<TimelineStep> {
    let first = month_of(begins - Days::new(1)) + Months::new(1);
    let up_to = |day: Date| events.partition_point(|(date, _)| *date <= day);
    std::iter::successors(Some(first), |&month| Some(month + Months::new(1)))
        .map(|month| (month - Days::new(1), last_day_of(month)))
        .take_while(|&(_, last)| last <= ends)
        .map(|(before, last)| TimelineStep {
            value: (up_to(last) - up_to(before)) as f64,
            cause: None,
            days: Some((before, last)),
        })
        .collect()
}
