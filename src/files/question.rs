//! Columns that are not read, but could change what their rows mean. Each stops the import until a
//! person says what it is.

mod signs;

use serde::{Deserialize, Serialize};
pub use signs::{is_other_work, is_void, names_a_side};

use super::header::MappedColumn;
use super::sample::Sample;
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

/// A column that nothing has claimed, among the rows of its table.
struct Unread<'a> {
    kind: Kind,
    at: usize,
    heading: &'a str,
    sample: Sample,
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
        it.ours.is_none()
            && options.mapped(&it.heading).is_none()
            && !refusals::COLUMNS.contains(&it.heading.as_str())
    };
    let ask = |(at, column): (usize, &MappedColumn)| {
        let sample = Sample::of(
            rows.iter()
                .filter_map(|it| Some((it.number(), it.get(at)?))),
        );
        let unread = Unread {
            kind,
            at,
            heading: &column.heading,
            sample,
            columns,
            rows,
        };
        signs::ALL.iter().find_map(|sign| sign(&unread))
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
            None => "No column takes that: correct or remove those rows".into(),
        };
        let name = if heading.is_empty() {
            "with no heading"
        } else {
            heading
        };
        format!(
            "line {line}: the column {name} is not read, but its \"{value}\" may {meaning}. {read}, or give {} to ignore it",
            flag("")
        )
    }
}

impl Unread<'_> {
    fn place(&self, ours: &str) -> Option<usize> {
        self.columns
            .iter()
            .position(|it| it.ours.as_deref() == Some(ours))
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
