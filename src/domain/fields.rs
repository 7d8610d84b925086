//! Named text values as they arrive. A file's row, a form and a JSON object all become [`Fields`],
//! so one parser for each record applies the same rules to all three.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use chrono::Datelike;
use rust_decimal::Decimal;
use serde::Serialize;

use super::Date;
use super::quantity::{Totals, parse_duration, parse_number, plain_number};

const LONGEST_NAME: usize = 200;
const LONGEST_TEXT: usize = 10_000;

/// Why one field was refused.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Problem {
    pub field: &'static str,
    #[serde(rename = "cause")]
    pub message: String,
    /// The value is sound in itself, but contradicts other records.
    #[serde(skip)]
    pub is_conflict: bool,
}

impl Problem {
    pub fn invalid(field: &'static str, message: impl Into<String>) -> Self {
        Self {
            field,
            message: message.into(),
            is_conflict: false,
        }
    }

    pub fn conflict(field: &'static str, message: impl Into<String>) -> Self {
        Self {
            is_conflict: true,
            ..Self::invalid(field, message)
        }
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.field, self.message)
    }
}

/// Anything that holds text by name.
pub trait Source {
    fn value(&self, field: &str) -> Option<&str>;
}

impl Source for std::collections::BTreeMap<String, String> {
    fn value(&self, field: &str) -> Option<&str> {
        self.get(field).map(String::as_str)
    }
}

/// A record that can be read from named text values.
pub trait Entry: Sized {
    /// Takes what it can from `fields`, which gathers the problems.
    fn take(fields: &mut Fields) -> Self;

    fn read(source: &dyn Source, today: Date) -> Result<Self, Vec<Problem>> {
        Fields::read(source, today, Self::take)
    }
}

/// Reads values one by one and gathers every problem, so that all can be reported at once.
pub struct Fields<'a> {
    source: &'a dyn Source,
    pub today: Date,
    problems: Vec<Problem>,
}

impl<'a> Fields<'a> {
    pub fn read<T>(
        source: &'a dyn Source,
        today: Date,
        take: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Vec<Problem>> {
        let mut fields = Self {
            source,
            today,
            problems: Vec::new(),
        };
        let record = take(&mut fields);
        if fields.problems.is_empty() {
            Ok(record)
        } else {
            Err(fields.problems)
        }
    }

    /// Records a problem, unless the field already has one.
    pub fn refuse(&mut self, field: &'static str, message: impl Into<String>) {
        if !self.is_refused(field) {
            self.problems.push(Problem::invalid(field, message));
        }
    }

    pub fn is_refused(&self, field: &str) -> bool {
        self.problems.iter().any(|problem| problem.field == field)
    }

    /// The trimmed value, unless it is empty or a mark for "not known".
    pub fn raw(&self, field: &str) -> Option<&'a str> {
        let text = self.source.value(field)?.trim();
        (!is_blank(text)).then_some(text)
    }

    pub fn with<T>(
        &mut self,
        field: &'static str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        let text = self.raw(field)?;
        let parsed = if text.len() > LONGEST_TEXT && text.chars().count() > LONGEST_TEXT {
            Err(format!("is longer than {LONGEST_TEXT} characters"))
        } else if text.contains('\0') {
            Err("holds a NUL control character".into())
        } else {
            parse(text)
        };
        parsed.map_err(|why| self.refuse(field, why)).ok()
    }

    /// Reads a field that must be there. The default stands in until the record is refused.
    pub fn required<T: Default>(
        &mut self,
        field: &'static str,
        read: impl FnOnce(&mut Self, &'static str) -> Option<T>,
    ) -> T {
        read(self, field).unwrap_or_else(|| {
            self.refuse(field, "is required");
            T::default()
        })
    }

    pub fn parsed<T: FromStr<Err = String>>(&mut self, field: &'static str) -> Option<T> {
        self.with(field, str::parse)
    }

    /// Free text, kept as typed but for the stray control characters that exports leave in it.
    pub fn text(&mut self, field: &'static str) -> Option<String> {
        self.with(field, |text| Ok(text.replace(is_stray, " ")))
    }

    /// A short name on one line.
    pub fn name(&mut self, field: &'static str) -> Option<String> {
        self.with(field, |text| {
            if text.chars().count() > LONGEST_NAME {
                return Err(format!("is longer than {LONGEST_NAME} characters"));
            }
            if text.contains(is_stray) {
                return Err("holds a control character".into());
            }
            let text: String = text.chars().map(narrow).collect();
            Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
        })
    }

    /// A registration, part number or serial, in which case means nothing.
    pub fn code(&mut self, field: &'static str) -> Option<String> {
        let code = self.name(field)?.to_uppercase();
        match code.parse::<f64>().ok().filter(|_| code.contains("E+")) {
            // Too small to have lost a digit, as a position is.
            Some(small @ ..100.0) => return Some(small.to_string()),
            Some(_) => self.refuse(field, format!("{code} has been rounded by a spreadsheet; format the column as text and export it again")),
            None => {}
        }
        Some(code)
    }

    pub fn date(&mut self, field: &'static str) -> Option<Date> {
        self.with(field, parse_date)
    }

    /// The date of something that has happened. One day ahead is allowed for other time zones.
    pub fn past_date(&mut self, field: &'static str) -> Option<Date> {
        let date = self.date(field)?;
        if (date - self.today).num_days() > 1 {
            self.refuse(field, format!("{date} is in the future"));
        }
        Some(date)
    }

    pub fn number(&mut self, field: &'static str, range: RangeInclusive<f64>) -> Option<f64> {
        self.with(field, |text| within(parse_number(text)?, text, range))
    }

    /// An age or an interval on any clock.
    pub fn amount(&mut self, field: &'static str) -> Option<f64> {
        self.with(field, parse_duration)
    }

    pub fn whole(&mut self, field: &'static str, range: RangeInclusive<i32>) -> Option<i32> {
        let range = f64::from(*range.start())..=f64::from(*range.end());
        self.with(field, |text| match parse_number(text)? {
            number if number.fract() == 0.0 => Ok(within(number, text, range)? as i32),
            _ => Err(format!("{text} is not a whole number")),
        })
    }

    /// A share, written as `0.95` or `95%`.
    pub fn fraction(&mut self, field: &'static str) -> Option<f64> {
        self.with(field, |text| {
            let share = match text.strip_suffix('%') {
                Some(percent) => parse_number(percent.trim())? / 100.0,
                None => parse_number(text)?,
            };
            within(share, text, 0.0..=1.0).map_err(|why| format!("{why}; write 0.95 or 95%"))
        })
    }

    pub fn money(&mut self, field: &'static str) -> Option<Decimal> {
        self.with(field, |text| {
            within(parse_number(text)?, text, 0.0..=1e12)?;
            let exact = Decimal::from_str(&plain_number(text)?);
            let amount = exact.map_err(|_| format!("\"{text}\" is not an amount of money"))?;
            Ok(amount.normalize())
        })
    }

    pub fn yes_or_no(&mut self, field: &'static str) -> Option<bool> {
        self.with(field, |text| match text.to_lowercase().as_str() {
            "yes" | "y" | "true" | "t" | "1" | "1.0" | "on" | "x" => Ok(true),
            "no" | "n" | "false" | "f" | "0" | "0.0" => Ok(false),
            _ => Err(format!("\"{text}\" is neither yes nor no")),
        })
    }

    pub fn totals(&mut self, hours: &'static str, cycles: &'static str) -> Totals {
        Totals {
            hours: self.parsed(hours),
            cycles: self.whole(cycles, 0..=10_000_000),
        }
    }
}

/// Whether a trimmed value is empty, or a mark for "not known".
pub fn is_blank(text: &str) -> bool {
    let marks = ["", "-", "--", "–", "—", "n/a", "#n/a", "n.a.", "null"];
    marks.iter().any(|mark| text.eq_ignore_ascii_case(mark))
}

/// Reads `2025-05-13`, with or without a time of day after it.
pub fn parse_date(text: &str) -> Result<Date, String> {
    let (day, time) = text.split_once(['T', ' ']).unwrap_or((text, "0:00"));
    let has_full_year = day.find('-') == Some(4);
    let date = Date::parse_from_str(day, "%Y-%m-%d").ok();
    date.filter(|date| has_full_year && time.contains(':') && date.year() >= 1900)
        .ok_or_else(|| format!("\"{text}\" is not a date such as 2025-05-13"))
}

/// East Asian keyboards type ASCII in full width, and Ｎ７０１ is the same aircraft as N701.
fn narrow(character: char) -> char {
    match character {
        '！'..='～' => char::from((character as u32 - 0xfee0) as u8),
        other => other,
    }
}

fn within(number: f64, text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    if range.contains(&number) {
        Ok(number)
    } else if number < 0.0 && *range.start() >= 0.0 {
        Err(format!("{text} is negative"))
    } else {
        let (least, most) = range.into_inner();
        Err(format!("{text} is not between {least} and {most}"))
    }
}

fn is_stray(character: char) -> bool {
    character.is_control() && !character.is_whitespace()
}
