//! Named text values as they arrive. A file's row, a form and a JSON object all become [`Fields`],
//! so one parser for each record applies the same rules to all three.

use super::typed_number::without_grouping;
use std::borrow::Cow;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use chrono::Datelike;
use icu_normalizer::ComposingNormalizerBorrowed;
use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;
use rust_decimal::Decimal;
use serde::Serialize;

use super::Date;
use super::placeholder::{is_date_placeholder, is_placeholder};
use super::quantity::{Totals, parse_duration, parse_number, plain_number};

const LONGEST_NAME: usize = 200;
const LONGEST_TEXT: usize = 10_000;
const MOST_MONEY: f64 = 1e12;
pub const WHOLE_FORM: &str = "form";
/// Stands for a workbook's formula that was saved without its value.
pub const UNSAVED_FORMULA: &str = "#FORMULA!";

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

    /// One that no single field is the cause of.
    pub fn of_form(message: impl Into<String>) -> Self {
        Self::conflict(WHOLE_FORM, message)
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.field, self.message)
    }
}

/// Anything that holds text by name.
pub trait FieldSource {
    fn value(&self, field: &str) -> Option<&str>;

    /// Whether a person wrote its numbers, in no notation that is known.
    fn is_typed_by_hand(&self) -> bool {
        false
    }

    /// Whether it is a row of our own export. That must open whole, though an earlier release may
    /// have stored a placeholder where a value is required.
    fn is_exported(&self) -> bool {
        false
    }
}

impl FieldSource for std::collections::BTreeMap<String, String> {
    fn value(&self, field: &str) -> Option<&str> {
        self.get(field).map(String::as_str)
    }
}

/// A record that can be read from named text values.
pub trait Entry: Sized + Send {
    /// Takes what it can from `fields`, which gathers the problems.
    fn take(fields: &mut Fields) -> Self;
}

/// Reads values one by one and gathers every problem, so that all can be reported at once.
pub struct Fields<'a> {
    source: &'a dyn FieldSource,
    pub today: Date,
    problems: Vec<Problem>,
    keeps_placeholders: bool,
}

impl<'a> Fields<'a> {
    pub fn read<T>(
        source: &'a dyn FieldSource,
        today: Date,
        take: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Vec<Problem>> {
        let mut fields = Self {
            source,
            today,
            problems: Vec::new(),
            keeps_placeholders: false,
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
        let is_meant =
            |text: &&str| self.keeps_placeholders || !is_placeholder(field, &narrowed(text));
        self.written(field).filter(is_meant)
    }

    pub fn is_exported(&self) -> bool {
        self.source.is_exported()
    }

    /// Whether anything is written there, if only a placeholder.
    pub fn is_filled(&self, field: &str) -> bool {
        self.written(field).is_some()
    }

    /// A spreadsheet's #N/A is most often an empty cell, but it is never a decision.
    pub fn is_failed_lookup(&self, field: &str) -> bool {
        let text = self.source.value(field);
        text.is_some_and(|it| it.trim().eq_ignore_ascii_case("#n/a"))
    }

    fn written(&self, field: &str) -> Option<&'a str> {
        let text = self.source.value(field)?.trim();
        (!is_blank(text)).then_some(text)
    }

    pub fn with<T>(
        &mut self,
        field: &'static str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        self.with_any_text(field, |text| match is_spreadsheet_error(text) {
            true => Err(format!(
                "{text} is a spreadsheet's error; correct the formula, or type the value"
            )),
            false => parse(narrowed(text).trim()),
        })
    }

    fn with_any_text<T>(
        &mut self,
        field: &'static str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        let text = self.raw(field)?;
        let parsed = if text.len() > LONGEST_TEXT && text.chars().count() > LONGEST_TEXT {
            Err(format!("is longer than {LONGEST_TEXT} characters"))
        } else if text.contains('\0') {
            Err("holds a NUL control character".into())
        } else if text == UNSAVED_FORMULA {
            Err("is a formula with no saved value; open the workbook and save it again".into())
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
        self.keeps_placeholders = self.source.is_exported();
        let value = read(self, field);
        self.keeps_placeholders = false;
        value.unwrap_or_else(|| {
            match self.written(field) {
                Some(text) => self.refuse(
                    field,
                    format!("is required, and \"{text}\" is only a placeholder"),
                ),
                None => self.refuse(field, "is required"),
            }
            T::default()
        })
    }

    pub fn parsed<T: FromStr<Err = String>>(&mut self, field: &'static str) -> Option<T> {
        self.with(field, str::parse)
    }

    /// The id of a record that a form's page has listed.
    pub fn id<T: FromStr>(&mut self, field: &'static str) -> Option<T> {
        self.with(field, |text| {
            text.parse().or(Err("is not one of those listed".into()))
        })
    }

    /// Free text, kept as typed but for the stray control characters that exports leave in it.
    pub fn text(&mut self, field: &'static str) -> Option<String> {
        self.with_any_text(field, |text| Ok(text.replace(is_stray, " ")))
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
            Ok(Vec::from_iter(text.split_whitespace()).join(" "))
        })
    }

    /// A registration, part number or serial, in which case and the kind of dash mean nothing.
    pub fn code(&mut self, field: &'static str) -> Option<String> {
        let code = self.name(field)?.to_uppercase().replace(is_dash, "-");
        // A column of numbers with a gap in it is exported as fractions.
        let whole = code.strip_suffix(".0").or(code.strip_suffix(",0"));
        if let Some(whole) = whole.filter(|it| it.parse::<u64>().is_ok()) {
            return Some(whole.to_owned());
        }
        match in_scientific_form(&code) {
            // Too small to have lost a digit, as a position is.
            Some(small @ ..100.0) => return Some(small.to_string()),
            Some(_) => self.refuse(field, format!("{code} has been rounded by a spreadsheet; format the column as text and export it again")),
            None => {}
        }
        Some(code)
    }

    pub fn date(&mut self, field: &'static str) -> Option<Date> {
        self.raw(field)
            .filter(|text| self.keeps_placeholders || !is_date_placeholder(text))?;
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

    /// As [`Self::with`], for a number that cannot be above `most`.
    pub fn figure<T>(
        &mut self,
        field: &'static str,
        most: f64,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        match self.source.is_typed_by_hand() {
            true => self.with(field, |text| parse(&without_grouping(text, most)?)),
            false => self.with(field, parse),
        }
    }

    pub fn number(&mut self, field: &'static str, range: RangeInclusive<f64>) -> Option<f64> {
        self.figure(field, *range.end(), |text| {
            within(parse_number(text)?, text, range)
        })
    }

    /// An age or an interval on any clock.
    pub fn amount(&mut self, field: &'static str) -> Option<f64> {
        self.figure(field, f64::MAX, parse_duration)
    }

    pub fn whole(&mut self, field: &'static str, range: RangeInclusive<i32>) -> Option<i32> {
        let range = f64::from(*range.start())..=f64::from(*range.end());
        self.figure(field, *range.end(), |text| match parse_number(text)? {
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
        self.figure(field, MOST_MONEY, |text| {
            within(parse_number(text)?, text, 0.0..=MOST_MONEY)?;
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
            hours: self.figure(hours, f64::MAX, str::parse),
            cycles: self.whole(cycles, 0..=10_000_000),
        }
    }
}

/// Whether a trimmed value is empty, or a mark for "not known".
pub fn is_blank(text: &str) -> bool {
    let marks = ["", "-", "--", "–", "—", "n/a", "#n/a", "n.a.", "null"];
    let text = narrowed(text);
    marks
        .iter()
        .any(|mark| text.trim().eq_ignore_ascii_case(mark))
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
/// Word processors have hyphens of their own, too. Pasted text brings characters that cannot be
/// seen, and an accent may be part of its letter or follow it.
pub fn narrowed(text: &str) -> Cow<'_, str> {
    let narrow = |character| match character {
        '！'..='～' => char::from((character as u32 - 0xfee0) as u8),
        '\u{2010}' | '\u{2011}' => '-',
        other => other,
    };
    if text.is_ascii() {
        return text.into();
    }

    let visible = text.chars().filter(|&it| !is_invisible(it));
    ComposingNormalizerBorrowed::new_nfc()
        .normalize_iter(visible.map(narrow))
        .collect()
}

pub fn is_invisible(character: char) -> bool {
    // A blank Braille cell is no space, but shows as one.
    character == '\u{2800}'
        || CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
}

fn is_dash(character: char) -> bool {
    matches!(
        character,
        '\u{2012}'..='\u{2015}' | '\u{2212}' | '\u{fe58}' | '\u{fe63}'
    )
}

/// `1.2E+11`, `1,2E+11` or `1.2E11`, but not `1E5`, which may well be a serial.
fn in_scientific_form(code: &str) -> Option<f64> {
    let (digits, exponent) = code.split_once('E')?;
    let has_fraction = matches!(digits.as_bytes(), [_, b'.' | b',', _, ..]);
    let is_scientific = exponent.starts_with('+') || (has_fraction && !exponent.starts_with('-'));
    code.replace(',', ".")
        .parse()
        .ok()
        .filter(|_| is_scientific)
}

/// What a spreadsheet shows for a formula that fails, or for a number too wide for its column.
fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: &str = "REF! VALUE! DIV/0! NAME? NUM! NULL! SPILL! CALC! ERROR! BEZUG! WERT!";
    text.strip_prefix('#')
        .is_some_and(|rest| rest.starts_with("##") || ERRORS.split(' ').any(|error| error == rest))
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
