//! Typed results and notes as sentences: the same on a page, in a terminal and in the API.

pub mod advice;
pub mod alerts;
pub mod analysis;
pub mod backtest;
mod causes;
pub mod contest;
pub mod demand;
pub mod fit;
mod flights;
mod heading;
pub mod interval;
mod life_model;
pub mod limit;
pub mod mail;
pub mod money;
pub mod next_file;
pub mod reliability;
pub mod repairs;
pub mod replacement;
pub mod schedule;
pub mod series;
pub mod supply;
#[cfg(test)]
mod tests;
pub mod wear;
pub mod whereabouts;

use chrono::Datelike;
pub use heading::{Align, Heading, left, right};

use crate::domain::Date;
use crate::domain::quantity::{percent, with_commas};
use crate::formats::Formats;
use crate::planning::OrSentence;

/// A value with one wording, wherever it is shown.
pub trait InWords {
    fn in_words(&self) -> String;
}

impl<T: InWords> InWords for OrSentence<T> {
    fn in_words(&self) -> String {
        match self {
            Self::Note(note) => note.in_words(),
            Self::Sentence(sentence) => sentence.clone(),
        }
    }
}

pub fn sentences<'a, T: InWords + 'a>(notes: impl IntoIterator<Item = &'a T>) -> Vec<String> {
    notes.into_iter().map(T::in_words).collect()
}

/// "13 May 2025", or as the format in use has it.
pub fn day(date: Date) -> String {
    Formats::in_use().dates.write(date)
}

/// "13 May".
pub fn day_without_year(date: Date) -> String {
    Formats::in_use().dates.write_without_year(date)
}

/// "May 2025".
pub fn month(date: Date) -> String {
    date.format("%b %Y").to_string()
}

/// "3 May to 13 Jun 2025".
pub fn days(from: Date, to: Date) -> String {
    match (from == to, from.year() == to.year()) {
        (true, _) => day(from),
        (_, true) => format!("{} to {}", day_without_year(from), day(to)),
        _ => format!("{} to {}", day(from), day(to)),
    }
}

pub fn capitalised(text: impl ToString) -> String {
    let text = text.to_string();
    let mut characters = text.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .collect()
}

/// A share that someone chose, with the digits that they gave it: "95%", "99.5%".
pub fn chosen_percent(share: f64) -> String {
    with_commas((share * 1e6).round() / 1e4) + "%"
}

/// A simulation in which something never, or always, happened does not make that certain.
pub fn estimated_percent(chance: f64) -> String {
    percent(chance.clamp(0.001, 0.999))
}

/// `text`, or nothing.
fn only_if(is_so: bool, text: &str) -> &str {
    if is_so { text } else { "" }
}

/// What `count` records of a stored table are called.
pub fn record_noun(table: &str, count: i64) -> String {
    let (one, many) = match table {
        "aircraft" => ("aircraft", "aircraft"),
        "categories" => ("category", "categories"),
        "components" => ("component type", "component types"),
        "alert_levels" => ("stated alert level", "stated alert levels"),
        "demand" => ("row of issue history", "rows of issue history"),
        "repairs" => ("repair order", "repair orders"),
        "flying_plan" => ("planned month", "planned months"),
        "measurements" => ("wear reading", "wear readings"),
        "parts" => ("part number", "part numbers"),
        "placements" => ("installation inside a unit", "installations inside units"),
        "policies" => ("policy", "policies"),
        "unit_dates" => ("unit with dates", "units with dates"),
        "undated_lives" => ("imported life", "imported lives"),
        _ => (table.trim_end_matches('s'), table),
    };
    if count == 1 { one } else { many }.replace('_', " ")
}
