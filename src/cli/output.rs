//! Results on standard output, for people or as JSON.

use std::io::{ErrorKind, Write, stdout};

use anyhow::{Result, anyhow};
use serde::Serialize;

use crate::domain::words::counted;
use crate::files::BadRow;
use crate::wording::{Align, Heading};

const MOST_BAD_ROWS_SHOWN: usize = 1000;

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Output {
    pub fn print(self, result: &impl Serialize, for_people: impl FnOnce() -> String) -> Result<()> {
        let text = if self.json {
            serde_json::to_string_pretty(result)?
        } else {
            for_people()
        };
        Ok(writeln!(stdout(), "{}", text.trim_end())?)
    }
}

pub fn table(headings: &[Heading], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let titles = headings.iter().map(|it| it.label.clone());
    let rows: Vec<Vec<_>> = std::iter::once(titles.collect()).chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..headings.len()).filter_map(width).collect();
    let cell = |(at, text): (usize, &String)| match headings[at].align {
        Align::Left => format!("{text:0$}", widths[at]),
        Align::Right => format!("{text:>0$}", widths[at]),
    };
    let line = |row: &Vec<String>| {
        let cells = Vec::from_iter(row.iter().enumerate().map(cell));
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A cell of a table, empty where there is no value.
pub fn maybe(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |it| it.to_string())
}

/// An error and its causes, each once: some errors already end with their cause.
pub fn with_causes(error: &anyhow::Error) -> String {
    let causes = error.chain().skip(1).map(ToString::to_string);
    causes.fold(error.to_string(), |text, cause| {
        match text.contains(&cause) {
            true => text,
            false => format!("{text}: {cause}"),
        }
    })
}

pub fn list_bad_rows(bad_rows: &[BadRow]) {
    for bad_row in bad_rows.iter().take(MOST_BAD_ROWS_SHOWN) {
        eprintln!("{bad_row}");
    }
    if let Some(more @ 1..) = bad_rows.len().checked_sub(MOST_BAD_ROWS_SHOWN) {
        eprintln!("and {more} more");
    }
}

/// Lists the rows, and returns the error that ends the command.
pub fn refuse(bad_rows: Vec<BadRow>) -> anyhow::Error {
    list_bad_rows(&bad_rows);
    anyhow!("{} could not be read", counted(bad_rows.len(), "row"))
}

/// A reader such as `head` has all that it wants.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = error.downcast_ref::<std::io::Error>();
    cause.is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
