//! Columns that are not read, or not understood, but could change what their rows mean. Each stops the import until a
//! person says what it is.

mod fleet;
mod lives;
mod log;
mod repairs;
mod rows;
mod stock;

use super::kind_doubt::first_to_differ;
pub use log::{is_other_work, names_a_side};
pub use rows::is_void;
use serde::{Deserialize, Serialize};

use super::header::{MappedColumn, place_of};
use super::sample::{ColumnSample, figure, yes_or_no};
use super::synonyms::says_any;
use super::text_grid::GridLine;
use super::{CENSORED, Kind, ReadOptions, refusals};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub heading: String,
    line: u64,
    value: String,
    /// Such as "be a quantity".
    meaning: String,
    /// Our column that it may be, if the kind has one for that.
    ours: Option<String>,
}

/// The signs, in its heading or its cells, that a column changes its rows. Each passes over a column
/// whose every cell says what its row would mean anyway.
const SIGNS: [fn(&UnreadColumn) -> Option<Question>; 16] = [
    rows::void,
    lives::censoring,
    lives::entry_age,
    rows::quantity,
    log::action,
    log::removal_type,
    log::position,
    log::meter,
    stock::movement,
    stock::condition,
    fleet::departure,
    fleet::expiry,
    fleet::scope_of_limit,
    stock::separate_lines,
    repairs::dates,
    repairs::outcome,
];

/// A column that nothing has claimed, among the rows of its table.
struct UnreadColumn<'a> {
    kind: Kind,
    at: usize,
    heading: &'a str,
    sample: ColumnSample,
    columns: &'a [MappedColumn],
    rows: &'a [GridLine<'a>],
}

pub fn questions(
    kind: Kind,
    columns: &[MappedColumn],
    rows: &[GridLine],
    options: &ReadOptions,
) -> Vec<Question> {
    let is_open = |(_, it): &(usize, &MappedColumn)| {
        matches!(it.ours.as_deref(), None | Some("station" | "bin"))
            && options.mapped(&it.heading).is_none()
            && !refusals::COLUMNS.contains(&it.heading.as_str())
    };
    let ask = |(at, column): (usize, &MappedColumn)| {
        let sample = ColumnSample::of(
            rows.iter()
                .filter_map(|it| Some((it.number(), it.get(at)?))),
        );
        let unread = UnreadColumn {
            kind,
            at,
            heading: &column.heading,
            sample,
            columns,
            rows,
        };
        match column.ours {
            None => SIGNS.iter().find_map(|sign| sign(&unread)),
            Some(_) => stock::other_place(&unread),
        }
    };
    columns
        .iter()
        .enumerate()
        .filter(is_open)
        .filter_map(ask)
        .collect()
}

impl Question {
    /// Without the flags that answer it.
    pub fn finding(&self) -> String {
        let Self {
            line,
            value,
            meaning,
            ..
        } = self;
        format!("\"{value}\" on line {line} may {meaning}")
    }

    pub fn with_flags(&self) -> String {
        let Self {
            heading,
            line,
            value,
            meaning,
            ..
        } = self;
        let flag = |ours: &str| format!("--map \"{heading}={ours}\"");
        let read = match self.ours.as_deref() {
            Some(CENSORED) => format!(
                "Give {} if 1 means failed, {} if 1 means still running",
                flag("event"),
                flag(CENSORED)
            ),
            Some(ours) => format!("Give {} to read it", flag(ours)),
            None => "onwing cannot read that, so correct or remove those rows".into(),
        };
        let name = if heading.is_empty() {
            "with no heading"
        } else {
            heading
        };
        format!(
            "line {line}: \"{value}\" in the column {name} may {meaning}. {read}, or give {} to ignore the column",
            flag("")
        )
    }
}

impl UnreadColumn<'_> {
    fn place(&self, ours: &str) -> Option<usize> {
        place_of(self.columns, ours)
    }

    /// Whether its heading has any of these words.
    fn says(&self, words: &str) -> bool {
        says_any(self.heading, words)
    }

    /// The first row that is like an earlier one in all of these columns of ours, but not in this.
    fn ask_if_it_parts(&self, key: &[&str], meaning: &str, ours: &str) -> Option<Question> {
        let row = first_to_differ(self.columns, self.rows, key, self.at)?;
        Some(self.ask_at(
            row.number(),
            row.get(self.at).unwrap_or_default(),
            meaning,
            ours,
        ))
    }

    fn has(&self, ours: &str) -> bool {
        self.place(ours).is_some()
    }

    /// About the first value of which `is_it` holds, if there is one.
    fn ask(&self, is_it: impl Fn(&str) -> bool, meaning: &str, ours: &str) -> Option<Question> {
        let (line, value) = self.sample.find(is_it)?;
        Some(self.ask_at(line, value, meaning, ours))
    }

    fn ask_at(&self, line: u64, value: &str, meaning: &str, ours: &str) -> Question {
        Question {
            heading: self.heading.to_owned(),
            line,
            value: value.chars().take(40).collect(),
            meaning: meaning.to_owned(),
            ours: self.kind.can_read_as(ours).then(|| ours.to_owned()),
        }
    }
}

fn is_yes(text: &str) -> bool {
    yes_or_no(text) == Some(true)
}

fn is_no(text: &str) -> bool {
    yes_or_no(text) == Some(false)
}

fn is_mark(text: &str) -> bool {
    yes_or_no(text).is_some()
}

fn is_figure(text: &str) -> bool {
    figure(text).is_some()
}
