//! A table to be written out, in which text stays text.

use std::io::Write;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::domain::Date;
use crate::domain::quantity::Hours;

/// What a spreadsheet would take as the start of a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Cell {
    Empty,
    Text(String),
    /// In plain digits, so that hours and money stay exact.
    Number(String),
    Date(Date),
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) | Self::Number(text) => f.write_str(text),
            Self::Date(date) => date.fmt(f),
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Sheet {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Sheet {
    pub fn new(columns: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self {
            columns: columns.iter().map(ToString::to_string).collect(),
            rows: rows.into_iter().collect(),
        }
    }

    /// With this text in every row.
    pub fn with_column(mut self, name: &str, text: &str) -> Self {
        self.columns.push(name.into());
        self.rows.iter_mut().for_each(|it| it.push(text.into()));
        self
    }

    pub fn write_csv(&self, out: impl Write) -> std::io::Result<()> {
        let io_error = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => std::io::Error::other(format!("{other:?}")),
        };
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(out);
        writer
            .write_record(self.columns.iter().map(|name| guarded(name)))
            .map_err(io_error)?;
        for row in &self.rows {
            let cells = row.iter().map(|cell| match cell {
                Cell::Text(text) => guarded(text),
                other => other.to_string(),
            });
            writer.write_record(cells).map_err(io_error)?;
        }
        writer.flush()
    }
}

/// Builds a row of cells from values of any type that has a cell.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$($crate::files::Cell::from($value)),*] };
}
pub(crate) use cells;

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl From<&Option<String>> for Cell {
    fn from(text: &Option<String>) -> Self {
        text.clone().into()
    }
}

impl From<Date> for Cell {
    fn from(date: Date) -> Self {
        Self::Date(date)
    }
}

impl From<bool> for Cell {
    fn from(is_so: bool) -> Self {
        Self::from(if is_so { "yes" } else { "no" })
    }
}

macro_rules! cell_from {
    ($variant:ident: $($type:ty),+) => {$(
        impl From<$type> for Cell {
            fn from(value: $type) -> Self {
                Self::$variant(value.to_string())
            }
        }
    )+};
}
cell_from!(Text: &str, String, &String);
cell_from!(Number: i32, i64, u64, usize, f64, Hours, Decimal);

/// An apostrophe in front keeps a spreadsheet from running the text. [`unguarded`] undoes it.
fn guarded(text: &str) -> String {
    if text.trim_start_matches('\'').starts_with(FORMULA_STARTS) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

pub(super) fn unguarded(cell: &str) -> &str {
    let is_guarded = |rest: &&str| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS);
    cell.strip_prefix('\'').filter(is_guarded).unwrap_or(cell)
}
