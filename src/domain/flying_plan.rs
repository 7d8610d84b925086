//! What each aircraft is planned to fly, month by month.

use chrono::{Datelike, Months};

use super::fields::{Entry, Fields};
use super::horizon::{last_day_of, parse_month};
use super::quantity::Clock;
use super::{Date, days_between};

/// One row may plan this many months.
const MOST_MONTHS: u32 = 120;

/// With neither figure, the aircraft flies as usual.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PlannedMonth {
    /// Its first day.
    pub month: Date,
    pub hours: Option<f64>,
    pub cycles: Option<f64>,
}

impl PlannedMonth {
    /// Where only one clock is planned, the other keeps its usual proportion to it.
    pub fn per_day(&self, clock: Clock, usual: impl Fn(Clock) -> f64) -> f64 {
        let (own, other, other_clock) = match clock {
            Clock::Hours => (self.hours, self.cycles, Clock::Cycles),
            Clock::Cycles => (self.cycles, self.hours, Clock::Hours),
            Clock::Days => return usual(clock),
        };
        let days = f64::from(self.month.num_days_in_month());
        match (own, other) {
            (Some(amount), _) => amount / days,
            (None, Some(0.0)) => 0.0,
            (None, Some(amount)) if usual(other_clock) > 0.0 => {
                usual(clock) * amount / days / usual(other_clock)
            }
            (None, _) => usual(clock),
        }
    }

    /// Where nothing is usual, any flying at all counts as the usual. None if it plans nothing.
    pub fn share_of_usual(&self, usual: impl Fn(Clock) -> f64) -> Option<f64> {
        let clock = self
            .hours
            .map(|_| Clock::Hours)
            .or(self.cycles.map(|_| Clock::Cycles))?;
        let planned = self.per_day(clock, &usual);
        Some(match usual(clock) {
            0.0 => f64::from(planned > 0.0),
            usual => planned / usual,
        })
    }
}

/// The same flying for each of a run of months, as it is entered.
#[derive(Debug, Clone)]
pub struct PlanRow {
    pub aircraft: String,
    pub months: Vec<PlannedMonth>,
}

impl Entry for PlanRow {
    fn take(fields: &mut Fields) -> Self {
        let aircraft = fields.required("aircraft", Fields::code);
        let first: Date = fields.required("month", |fields, name| fields.with(name, parse_month));
        let last = fields.with("until", parse_month).unwrap_or(first);
        let hours = fields.amount("hours");
        let cycles = fields.number("cycles", 0.0..=6200.0);
        if last < first {
            fields.refuse("until", "is before the first month");
        } else if last >= first + Months::new(MOST_MONTHS) && !fields.is_refused("month") {
            fields.refuse(
                "until",
                format!("is over {MOST_MONTHS} months after the first"),
            );
        }
        let months = (0..MOST_MONTHS).map(|later| first + Months::new(later));
        let months: Vec<_> = months.take_while(|&month| month <= last).collect();
        let hours_in = |month: &Date| 24.0 * f64::from(month.num_days_in_month());
        if months.iter().any(|month| hours > Some(hours_in(month))) {
            fields.refuse("hours", "is more than there are in a month");
        }
        let planned = |month| PlannedMonth {
            month,
            hours,
            cycles,
        };
        Self {
            aircraft,
            months: months.into_iter().map(planned).collect(),
        }
    }
}

/// The days from the end of `as_of` on which the daily flying changes, each with the rate up to it.
/// `plan` must be in order, and a day that is not after all before it stands for nothing.
pub fn spells(
    plan: &[PlannedMonth],
    usual: f64,
    per_day: impl Fn(&PlannedMonth) -> f64,
    arrives_on: Option<Date>,
    as_of: Date,
) -> Vec<(f64, f64)> {
    let eve_of = |date| days_between(as_of, date) - 1.0;
    let mut spells = Vec::from_iter(arrives_on.map(|date| (eve_of(date), 0.0)));
    for planned in plan {
        let end = days_between(as_of, last_day_of(planned.month));
        spells.push((eve_of(planned.month), usual));
        spells.push((end, per_day(planned)));
    }
    spells
}
