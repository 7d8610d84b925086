//! Dates as files write them.

use chrono::{Days, Month, Weekday};

use crate::domain::Date;
use crate::domain::words::words;

words! {
    DateOrder {
        Day = "day-first" | "day first" | "dmy",
        Month = "month-first" | "month first" | "mdy",
        Year = "year-first" | "year first" | "ymd",
    }
}

/// A date, as far as one cell can say.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Written<'a> {
    Certain(Date),
    /// A spreadsheet's count of days.
    Serial(Date),
    /// Three numbers, and the mark between them.
    Numbers([&'a str; 3], char),
}

impl<'a> Written<'a> {
    /// Any time of day is dropped: the date is the one that was written, whatever the zone.
    pub fn parse(text: &'a str) -> Option<Self> {
        if let Some(date) = serial(text) {
            return Some(Self::Serial(date));
        }
        let day = without_time(without_weekday(text))?;
        let mut parts = day
            .split(['-', '/', '.', ' ', ','])
            .filter(|part| !part.is_empty());
        let parts = match [parts.next(), parts.next(), parts.next(), parts.next()] {
            [Some(a), Some(b), Some(c), None] => [a, b, c],
            [Some(run), None, ..] => unseparated(run)?,
            _ => return None,
        };
        let [a, b, c] = parts;
        let certain = match (month_named(a), month_named(b)) {
            (Some(month), _) => date(c, month, b),
            (_, Some(month)) if a.len() == 4 && number(a).is_some() => date(a, month, c),
            (_, Some(month)) => date(c, month, a),
            _ if !parts
                .iter()
                .all(|it| it.starts_with(|c: char| c.is_ascii_digit())) =>
            {
                None
            }
            _ if a.len() == 4 => date(a, number(b)?, c),
            _ => {
                return Some(Self::Numbers(
                    parts,
                    day.chars().find(|c| !c.is_ascii_digit())?,
                ));
            }
        };
        certain.map(Self::Certain)
    }

    /// As a workbook that counts its days from 1904 means it.
    pub fn counted_from_1904(self) -> Self {
        match self {
            Self::Serial(date) => Self::Serial(date + Days::new(1462)),
            other => other,
        }
    }

    pub fn read(self, order: DateOrder) -> Option<Date> {
        match (self, order) {
            (Self::Certain(date) | Self::Serial(date), _) => Some(date),
            (Self::Numbers([d, m, y], _), DateOrder::Day)
            | (Self::Numbers([m, d, y], _), DateOrder::Month)
            | (Self::Numbers([y, m, d], _), DateOrder::Year) => date(y, number(m)?, d),
        }
    }

    /// The orders in which it is a date. Only hyphens are used with a short year in front.
    pub fn orders(self) -> impl Iterator<Item = DateOrder> {
        let is_used =
            move |order| order != DateOrder::Year || matches!(self, Self::Numbers(_, '-'));
        DateOrder::ALL
            .iter()
            .copied()
            .filter(move |&order| is_used(order) && self.read(order).is_some())
    }
}

/// Five digits, from 1954 to 2119. Day 0 is 30 December 1899.
fn serial(text: &str) -> Option<Date> {
    let (days, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let days = number(days).filter(|days| (20_000..80_000).contains(days))?;
    let is_serial = fraction.bytes().all(|it| it.is_ascii_digit());
    Date::from_ymd_opt(1899, 12, 30)
        .filter(|_| is_serial)?
        .checked_add_days(Days::new(days.into()))
}

fn without_weekday(text: &str) -> &str {
    let (word, rest) = text.split_once([' ', ',', '.']).unwrap_or_default();
    match word.parse::<Weekday>() {
        Ok(_) => rest.trim_start_matches([' ', ',']),
        Err(_) => text,
    }
}

fn without_time(text: &str) -> Option<&str> {
    match text.split_once(':') {
        Some((before, _)) => before
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .strip_suffix(['T', ' ']),
        None => Some(text),
    }
}

/// `20190513` or `13MAY19`.
fn unseparated(run: &str) -> Option<[&str; 3]> {
    match run.find(|c: char| c.is_ascii_alphabetic()) {
        Some(at) => Some([&run[..at], run.get(at..at + 3)?, run.get(at + 3..)?]),
        None if run.len() == 8 => Some([run.get(..4)?, run.get(4..6)?, run.get(6..)?]),
        None => None,
    }
}

fn month_named(word: &str) -> Option<u32> {
    let month: Month = word.get(..3)?.parse().ok()?;
    let is_its_start = month.name().get(..word.len())?.eq_ignore_ascii_case(word);
    is_its_start.then(|| month.number_from_month())
}

/// A year of two digits is from 1970 to 2069.
fn date(year: &str, month: u32, day: &str) -> Option<Date> {
    let year = match (year.len(), number(year)?) {
        (2, short @ ..70) => 2000 + short,
        (2, short) => 1900 + short,
        (4, full @ 1900..) => full,
        _ => return None,
    };
    let day = ["st", "nd", "rd", "th"]
        .iter()
        .find_map(|it| day.strip_suffix(it))
        .unwrap_or(day);
    Date::from_ymd_opt(year as i32, month, number(day)?)
}

fn number(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}
