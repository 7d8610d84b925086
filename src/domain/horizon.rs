//! The day that a forecast starts from, and how far ahead it looks.

use std::str::FromStr;

use chrono::{Datelike, Days, Month, Months};

use super::fields::parse_date;
use super::quantity::Clock;
use super::{Date, days_between};

/// Five years, with their leap days.
pub const LONGEST_DAYS: f64 = 1827.0;

/// The day that an analysis looks back and ahead from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum AsOf {
    /// Or the last day of the records, if they stop well before.
    Today(Date),
    /// Later events are forgotten.
    Day(Date),
}

impl AsOf {
    pub fn day_or_today(day: Option<Date>, today: Date) -> Self {
        day.map_or(Self::Today(today), Self::Day)
    }

    pub fn day(self) -> Date {
        let (Self::Today(day) | Self::Day(day)) = self;
        day
    }

    /// The latest date that an event may have. Those who are a time zone ahead enter tomorrow's.
    pub fn last_day(self) -> Date {
        match self {
            Self::Today(today) => today + Days::new(1),
            Self::Day(day) => day,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Horizon {
    Days(u32),
    Months(u32),
    /// Until the whole fleet has flown this many hours or cycles.
    Flying(Clock, u32),
}

impl Horizon {
    /// Its length in days from the end of `as_of`, given what the fleet will have flown on a clock
    /// by any day.
    pub fn days(self, as_of: Date, flown_by: impl Fn(Clock, f64) -> f64) -> Result<f64, String> {
        let days = match self {
            Self::Days(days) => f64::from(days),
            Self::Months(months) => {
                let end = (as_of + Days::new(1)).checked_add_months(Months::new(months));
                end.map_or(f64::INFINITY, |end| days_between(as_of, end) - 1.0)
            }
            Self::Flying(clock, _) if flown_by(clock, LONGEST_DAYS) <= 0.0 => {
                return Err(format!(
                    "no aircraft has planned or recent {clock}; give the horizon in days or months"
                ));
            }
            Self::Flying(clock, amount) => first_day(|day| flown_by(clock, day) >= amount.into()),
        };
        if days > LONGEST_DAYS {
            return Err("the horizon is longer than 5 years".into());
        }
        Ok(days)
    }
}

/// By bisection, to a millionth of a day. Just past the longest horizon if it never is so.
fn first_day(is_so: impl Fn(f64) -> bool) -> f64 {
    let (mut before, mut by) = (0.0, LONGEST_DAYS + 1.0);
    while by - before > 1e-9 {
        let middle = f64::midpoint(before, by);
        *(if is_so(middle) { &mut by } else { &mut before }) = middle;
    }
    ((by * 1e6).round() / 1e6).max(1e-6)
}

impl FromStr for Horizon {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(0));
        match (number.trim().parse(), unit) {
            (Ok(days @ 1..), "d") => Ok(Self::Days(days)),
            (Ok(months @ 1..), "m") => Ok(Self::Months(months)),
            (Ok(years @ 1..), "y") => Ok(Self::Months(u32::saturating_mul(years, 12))),
            (Ok(hours @ 1..), "h") => Ok(Self::Flying(Clock::Hours, hours)),
            (Ok(cycles @ 1..), "c") => Ok(Self::Flying(Clock::Cycles, cycles)),
            _ => Err(format!(
                "\"{text}\" is not a horizon such as 90d, 12m, 3y, 5000h or 3000c"
            )),
        }
    }
}

/// The part of one calendar month that lies in a horizon, in days from the end of `as_of`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Period {
    pub month: Date,
    pub start: f64,
    pub end: f64,
}

pub fn months(as_of: Date, days: f64) -> Vec<Period> {
    let offset = |date| (days_between(as_of, date) - 1.0).clamp(0.0, days);
    let first = month_of(as_of + Days::new(1));
    std::iter::successors(Some(first), |&month| Some(month + Months::new(1)))
        .map(|month| Period {
            month,
            start: offset(month),
            end: offset(month + Months::new(1)),
        })
        .take_while(|period| period.start < days)
        .collect()
}

pub fn month_of(date: Date) -> Date {
    date - Days::new(date.day0().into())
}

/// Counted from the year 0, so that months can be stepped through and subtracted.
pub fn month_number(date: Date) -> i32 {
    date.year() * 12 + date.month0() as i32
}

/// The first day of the month with this [`month_number`].
pub fn numbered_month(number: i32) -> Date {
    Date::from_ymd_opt(number.div_euclid(12), number.rem_euclid(12) as u32 + 1, 1)
        .expect("it is the month of a date")
}

pub fn last_day_of(month: Date) -> Date {
    month_of(month) + Months::new(1) - Days::new(1)
}

/// Reads `2025-05`, `05/2025`, `May 2025`, `May-25` or a date in that month, as its first day.
pub fn parse_month(text: &str) -> Result<Date, String> {
    let named = |word: &str| match word.parse::<Month>() {
        Ok(month) => Some(month.number_from_month()),
        Err(_) => word.eq_ignore_ascii_case("sept").then_some(9),
    };
    let parts = text.split(['-', '/', '.', ' ', ',', '\'']);
    let year_and_month = match Vec::from_iter(parts.filter(|it| !it.is_empty()))[..] {
        [year, month] | [month, year] if year.len() == 4 && year.parse::<u16>().is_ok() => {
            year.parse().ok().zip(named(month).or(month.parse().ok()))
        }
        [month, year] if year.len() == 2 => format!("20{year}").parse().ok().zip(named(month)),
        _ => None,
    };
    let first = year_and_month
        .filter(|&(year, _)| year >= 1900)
        .and_then(|(year, month)| Date::from_ymd_opt(year, month, 1));
    first
        .or(parse_date(text).ok().map(month_of))
        .ok_or_else(|| format!("\"{text}\" is not a month such as 2025-05"))
}

/// The date on which a moment `days` after the end of `as_of` falls; none beyond 100 years.
pub fn date_after(as_of: Date, days: f64) -> Option<Date> {
    // The margin keeps a limit that is met exactly at the end of a day from slipping to the next.
    let whole_days = (days - 1e-6).ceil() as i64;
    (days.abs() < 36_525.0).then(|| as_of + chrono::TimeDelta::days(whole_days))
}
