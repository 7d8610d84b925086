//! The different values that a column holds, as evidence of what it is.

use std::str::FromStr;

use super::DecimalMark;
use super::dates::Written;
use crate::domain::fields::{is_blank, narrowed};

/// A column with more is free text or figures, and its first values show which.
const MOST_VALUES: usize = 40;
const LONGEST_VALUE: usize = 200;

#[derive(Debug, Clone, Default)]
pub struct ColumnSample {
    /// Each with the line on which it is first met.
    values: Vec<(u64, String)>,
}

impl ColumnSample {
    pub fn of<'a>(cells: impl Iterator<Item = (u64, &'a str)>) -> Self {
        let mut seen = Vec::<(u64, &str)>::new();
        for (line, cell) in cells.filter(|(_, cell)| !is_blank(cell)) {
            if !seen.iter().any(|(_, it)| it.eq_ignore_ascii_case(cell)) {
                seen.push((line, cell));
            }
            if seen.len() == MOST_VALUES {
                break;
            }
        }
        let short = |cell: &str| {
            narrowed(&cell[..cell.floor_char_boundary(LONGEST_VALUE)])
                .replace(char::is_control, " ")
        };
        Self {
            values: seen
                .into_iter()
                .map(|(line, cell)| (line, short(cell)))
                .collect(),
        }
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.values.iter().map(|(_, value)| value.as_str())
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The first value of which `is_it` holds, and its line.
    pub fn find(&self, is_it: impl Fn(&str) -> bool) -> Option<(u64, &str)> {
        let found = self.values.iter().find(|(_, value)| is_it(value));
        found.map(|(line, value)| (*line, value.as_str()))
    }

    /// Whether `is_it` holds of half of the values or more. A few may be mistyped, or new to us.
    pub fn mostly(&self, is_it: impl Fn(&str) -> bool) -> bool {
        !self.is_empty() && 2 * self.values().filter(|it| is_it(it)).count() >= self.values.len()
    }

    pub fn any(&self, is_it: impl Fn(&str) -> bool) -> bool {
        self.values().any(is_it)
    }

    pub fn all(&self, is_it: impl Fn(&str) -> bool) -> bool {
        !self.is_empty() && self.values().all(is_it)
    }

    /// Whether it holds a few short words, as a column of codes does.
    pub fn is_coded(&self) -> bool {
        self.values.len() <= 8 && self.all(|it| it.split_whitespace().count() <= 2 && !is_date(it))
    }
}

pub fn is_a<T: FromStr>(text: &str) -> bool {
    text.parse::<T>().is_ok()
}

/// Under either decimal mark, and with any unit such as "ea" after it.
pub fn figure(text: &str) -> Option<f64> {
    let text = without_pieces(text);
    DecimalMark::ALL
        .iter()
        .find_map(|mark| mark.plain(text)?.parse().ok())
}

/// `4 EA` and `x4` are 4.
pub fn without_pieces(text: &str) -> &str {
    let text = text
        .strip_prefix(['x', 'X', '×'])
        .filter(|it| it.trim().parse::<u32>().is_ok())
        .map_or(text, str::trim);
    let digits = text.trim_end_matches(|it: char| it.is_ascii_alphabetic() || it == '.');
    let unit = text[digits.len()..]
        .trim_end_matches('.')
        .to_ascii_lowercase();
    let is_piece = matches!(
        unit.as_str(),
        "ea" | "each" | "pc" | "pcs" | "off" | "x" | "unit" | "units"
    );
    if is_piece && !digits.is_empty() {
        digits.trim_end()
    } else {
        text
    }
}

/// Bare digits can be read as dates, but seldom are.
pub fn is_date(text: &str) -> bool {
    Written::parse(text).is_some_and(|it| it.orders().next().is_some())
        && text.parse::<f64>().is_err()
}

pub fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "1,0" | "y" | "yes" | "true" | "x" | "✓" | "✔" => Some(true),
        "0" | "0.0" | "0,0" | "n" | "no" | "false" => Some(false),
        _ => None,
    }
}

/// As a number or most dates do.
pub fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_digit())
}
