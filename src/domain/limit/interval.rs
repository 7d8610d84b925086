//! How long a limit is.

use chrono::{Months, TimeDelta};
use serde::{Deserialize, Serialize};

use crate::domain::fields::Fields;
use crate::domain::quantity::{Clock, parse_duration, parse_number};
use crate::domain::words::counted;
use crate::domain::{Date, days_between};

const DAYS_IN_A_MONTH: f64 = 365.25 / 12.0;
const MOST_MONTHS: f64 = 1200.0;
const MOST: f64 = 1e7;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Interval {
    /// On the limit's clock.
    Amount(f64),
    /// Calendar months, which end on the same day of the month as they began.
    Months(u32),
}

/// The word after a figure, or in place of a clock.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum IntervalUnit {
    Of(Clock),
    Weeks,
    Months(u32),
}

impl Interval {
    /// Months are taken to be of the usual length.
    pub fn nominal(self) -> f64 {
        match self {
            Self::Amount(amount) => amount,
            Self::Months(months) => (f64::from(months) * DAYS_IN_A_MONTH).floor(),
        }
    }

    /// Exact for a unit whose calendar age began on `start`.
    pub fn counted_from(self, start: Option<Date>) -> f64 {
        match (self, start) {
            (Self::Months(months), Some(start)) => days_between(start, start + Months::new(months)),
            _ => self.nominal(),
        }
    }

    /// The day from which a calendar limit counts, if it ends on `date`.
    pub fn before(self, date: Date) -> Date {
        match self {
            Self::Amount(days) => date - TimeDelta::days(days.min(MOST).ceil() as i64),
            Self::Months(months) => date - Months::new(months),
        }
    }

    /// "1,500 h", "18 months", "5 years".
    pub fn show(self, clock: Clock) -> String {
        match self {
            Self::Amount(amount) => clock.show(amount),
            Self::Months(months) if months % 12 == 0 => counted(months / 12, "year"),
            Self::Months(months) => counted(months, "month"),
        }
    }

    /// Reads `1500`, `1500 h` or `36 months`, with its clock if anything names one. `named` is
    /// what the row or the column says that it is in.
    pub(super) fn take(
        fields: &mut Fields,
        field: &'static str,
        named: Option<IntervalUnit>,
    ) -> Option<(Self, Option<Clock>)> {
        let own = without_word(fields.raw(field)?).1.parse().ok();
        if let Some((own, named)) = own.map(IntervalUnit::clock).zip(named)
            && own != named.clock()
        {
            fields.refuse(
                field,
                format!("is in {own}, but its clock is {}", named.clock()),
            );
        }
        let unit = own.or(named);
        let interval = fields.figure(field, f64::MAX, |text| {
            let figure = own.map_or(text, |_| without_word(text).0);
            let interval = match unit {
                Some(IntervalUnit::Months(each)) => {
                    months(parse_number(figure)? * f64::from(each))?
                }
                Some(IntervalUnit::Weeks) => Self::Amount(7.0 * parse_number(figure)?),
                _ => Self::Amount(parse_duration(figure)?),
            };
            match interval.nominal() {
                1.0..=MOST => Ok(interval),
                MOST.. => Err("is longer than any unit can last; leave it empty for none".into()),
                _ => Err("must be at least 1; leave it empty for none".into()),
            }
        })?;
        Some((interval, unit.map(IntervalUnit::clock)))
    }
}

fn months(count: f64) -> Result<Interval, String> {
    match count.fract() == 0.0 && (1.0..=MOST_MONTHS).contains(&count) {
        true => Ok(Interval::Months(count as u32)),
        false => Err("must be a whole number of months, from 1 month to 100 years".into()),
    }
}

/// A figure, and the words after it.
fn without_word(text: &str) -> (&str, &str) {
    let (figure, word) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    (figure.trim(), word)
}

impl IntervalUnit {
    pub fn clock(self) -> Clock {
        match self {
            Self::Of(clock) => clock,
            Self::Weeks | Self::Months(_) => Clock::Days,
        }
    }
}

impl std::str::FromStr for IntervalUnit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_lowercase().trim_end_matches(['.', 's']) {
            "week" | "wk" => Ok(Self::Weeks),
            "month" | "mo" | "mth" => Ok(Self::Months(1)),
            "year" | "yr" | "y" => Ok(Self::Months(12)),
            _ => text.parse().map(Self::Of),
        }
    }
}
