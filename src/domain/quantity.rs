//! Hours, cycles and the clocks that measure age.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::words::words;
use crate::formats::Formats;

words! {
    /// What a component's age is measured in.
    Clock {
        Hours = "hours" | "hour" | "h" | "hrs" | "fh" | "flight hours",
        Cycles = "cycles" | "cycle" | "c" | "fc" | "landings" | "flight cycles",
        Days = "days" | "day" | "d" | "calendar",
    }
}

impl Clock {
    pub fn unit(self) -> &'static str {
        match self {
            Self::Hours => "h",
            Self::Cycles => "cycles",
            Self::Days => "days",
        }
    }

    /// An amount with its unit and sensible digits: "3.2 h", "1,240 cycles".
    pub fn show(self, amount: f64) -> String {
        let decimals = usize::from(self == Self::Hours && amount.abs() < 100.0);
        match (grouped(amount, decimals).as_str(), self) {
            ("1", Self::Cycles) => "1 cycle".into(),
            ("1", Self::Days) => "1 day".into(),
            (amount, _) => format!("{amount} {}", self.unit()),
        }
    }
}

/// Flying time in whole seconds, so that `1234:20` is exact and `1234:30` equals `1234.5`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Hours {
    pub seconds: i64,
}

impl Hours {
    /// Several times the life of any airframe.
    const MOST: f64 = 1e6;

    pub fn nearest(hours: f64) -> Self {
        let seconds = (hours * 3600.0).round() as i64;
        Self { seconds }
    }

    pub fn as_f64(self) -> f64 {
        self.seconds as f64 / 3600.0
    }
}

impl FromStr for Hours {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let hours = parse_duration(text)?;
        if hours > Self::MOST {
            return Err(format!("{text} is more than a million hours"));
        }
        Ok(Self::nearest(hours))
    }
}

impl fmt::Display for Hours {
    /// The shortest decimal that reads back as the same second.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = |scale: f64| (self.as_f64() * scale).round() / scale;
        let shortest = [1.0, 1e1, 1e2, 1e3]
            .map(rounded)
            .into_iter()
            .find(|&hours| Self::nearest(hours) == *self);
        shortest.unwrap_or_else(|| rounded(1e4)).fmt(f)
    }
}

/// Hours and cycles together, either of which may be unrecorded.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Totals {
    pub hours: Option<Hours>,
    pub cycles: Option<i32>,
}

impl Totals {
    pub fn on(self, clock: Clock) -> Option<f64> {
        match clock {
            Clock::Hours => self.hours.map(Hours::as_f64),
            Clock::Cycles => self.cycles.map(f64::from),
            Clock::Days => None,
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            hours: self.hours.or(other.hours),
            cycles: self.cycles.or(other.cycles),
        }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    /// Whether something is recorded, and all of it is zero.
    pub fn is_zero(self) -> bool {
        !self.is_empty()
            && self.hours.is_none_or(|hours| hours.seconds == 0)
            && self.cycles.is_none_or(|cycles| cycles == 0)
    }
}

/// Reads a finite number. A comma is taken only where it can mean one thing.
pub fn parse_number(text: &str) -> Result<f64, String> {
    let plain = plain_number(text)?;
    let number = plain.parse().ok().filter(|n: &f64| n.is_finite());
    number.ok_or_else(|| format!("\"{text}\" is not a number"))
}

/// Rewrites a number with a decimal point and no thousands separators.
pub fn plain_number(text: &str) -> Result<String, String> {
    let Some((whole, rest)) = text.split_once(',') else {
        return Ok(text.to_owned());
    };
    let could_be_thousands = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    if rest.contains([',', '.']) {
        let integer_part = rest.split('.').next().unwrap_or(rest);
        if could_be_thousands && integer_part.split(',').all(|group| group.len() == 3) {
            return Ok(text.replace(',', ""));
        }
    } else if could_be_thousands && rest.len() == 3 && rest.bytes().all(|b| b.is_ascii_digit()) {
        return Err(format!(
            "\"{text}\" could be {whole}{rest} or {whole}.{rest}; write it without the comma"
        ));
    } else if !whole.contains('.') {
        return Ok(format!("{whole}.{rest}"));
    }
    Err(format!("\"{text}\" is not a number"))
}

/// Reads a non-negative amount written as `1234.5`, `1234:30` or `1234:30:00`.
pub fn parse_duration(text: &str) -> Result<f64, String> {
    if text.starts_with('-') && parse_number(text) != Ok(0.0) {
        return Err(format!("{text} is negative"));
    }
    let Some((hours, rest)) = text.split_once(':') else {
        return parse_number(text).map(f64::abs);
    };
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let sixtieths = |part: &str| {
        part.parse::<u8>()
            .ok()
            .filter(|&n| n < 60 && part.len() == 2)
    };
    let hours = hours.replace(',', "").parse::<u32>();
    match (hours, sixtieths(minutes), sixtieths(seconds)) {
        (Ok(h), Some(m), Some(s)) => Ok(f64::from(h) + f64::from(m) / 60.0 + f64::from(s) / 3600.0),
        _ => Err(format!("\"{text}\" is not a time such as 1234:30")),
    }
}

/// A number for people to read, in the format that is in use.
pub fn grouped(number: f64, decimals: usize) -> String {
    if number.abs() >= 1e12 {
        return with_commas(format!("{number:.1e}"));
    }
    let digits = format!("{:.decimals$}", number.abs());
    let is_zero = digits.bytes().all(|digit| matches!(digit, b'0' | b'.'));
    let sign = if number < 0.0 && !is_zero { "−" } else { "" };
    format!("{sign}{}", with_commas(digits))
}

/// A count or an exact amount with all its digits, in the format that is in use.
pub fn with_commas(number: impl ToString) -> String {
    Formats::in_use().numbers.write(&number.to_string())
}

/// A chance for people to read. Only a certainty is shown as 0% or 100%.
pub fn percent(chance: f64) -> String {
    match chance {
        0.0 | 1.0 | 0.01..=0.99 => format!("{:.0}%", chance * 100.0),
        ..0.01 => "<1%".into(),
        _ => ">99%".into(),
    }
}
