//! Inserting many rows at once, by `COPY`.

use std::fmt::{Display, Write};

use super::{Connection, Result};
use crate::domain::quantity::Totals;

const ROWS_IN_A_CHUNK: usize = 5000;

/// Runs `statement`, a `copy … from stdin`, with one row written by `write` for each item.
pub async fn copy<T>(
    db: &mut Connection,
    statement: &str,
    items: &[T],
    write: impl Fn(&mut CopyRows, &T),
) -> Result<()> {
    if items.is_empty() {
        return Ok(());
    }
    let mut sink = db.copy_in_raw(statement).await?;
    for chunk in items.chunks(ROWS_IN_A_CHUNK) {
        let mut row = CopyRows(String::new());
        for item in chunk {
            write(&mut row, item);
            row.0.pop();
            row.0.push('\n');
        }
        sink.send(row.0.into_bytes()).await?;
    }
    sink.finish().await.map(drop)
}

/// Rows in `COPY`'s text format, each cell followed by a tab.
pub struct CopyRows(String);

impl CopyRows {
    pub fn cell(&mut self, value: impl Display) -> &mut Self {
        write!(Escaped(&mut self.0), "{value}").expect("writing to a string cannot fail");
        self.0.push('\t');
        self
    }

    pub fn maybe(&mut self, value: &Option<impl Display>) -> &mut Self {
        match value {
            Some(value) => self.cell(value),
            None => {
                self.0.push_str("\\N\t");
                self
            }
        }
    }

    pub fn totals(&mut self, totals: Totals) -> &mut Self {
        self.maybe(&totals.hours.map(|hours| hours.seconds))
            .maybe(&totals.cycles)
    }
}

struct Escaped<'a>(&'a mut String);

impl Write for Escaped<'_> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        for character in text.chars() {
            match character {
                '\\' => self.0.push_str("\\\\"),
                '\t' => self.0.push_str("\\t"),
                '\n' => self.0.push_str("\\n"),
                '\r' => self.0.push_str("\\r"),
                other => self.0.push(other),
            }
        }
        Ok(())
    }
}
