//! Writing rows from one list of columns and their values: many by `COPY`, or one by a statement.

use std::fmt::{Display, Write};

use rust_decimal::Decimal;
use sqlx::postgres::PgArguments;
use sqlx::{Arguments, AssertSqlSafe, Decode, Encode, Postgres, Type};

use super::query::{self, Encoded, Parameters};
use super::{Connection, Result};
use crate::domain::Date;
use crate::domain::quantity::Totals;

const ROWS_IN_A_CHUNK: usize = 5000;

pub trait RowWriter {
    fn set(&mut self, column: &'static str, value: &impl ColumnValue);

    fn set_totals(&mut self, seconds: &'static str, cycles: &'static str, totals: Totals) {
        self.set(seconds, &totals.hours);
        self.set(cycles, &totals.cycles);
    }
}

/// What can be bound to a statement, and also written as text for `COPY`.
pub trait ColumnValue: for<'q> Encode<'q, Postgres> + Type<Postgres> + 'static {
    /// None for a null.
    fn text(&self) -> Option<impl Display>;
}

impl<T: ColumnValue> ColumnValue for Option<T> {
    fn text(&self) -> Option<impl Display> {
        self.as_ref()?.text()
    }
}

macro_rules! copied_as_displayed {
    ($($type:ty),+) => {$(
        impl ColumnValue for $type {
            fn text(&self) -> Option<impl Display> {
                Some(self)
            }
        }
    )+};
}
copied_as_displayed!(bool, i32, i64, f64, Decimal, Date, String);

/// One row, whose values are bound to the statement that writes it.
pub struct BoundRow {
    columns: Vec<&'static str>,
    values: Encoded,
}

impl BoundRow {
    pub fn new() -> Self {
        Self {
            columns: Vec::new(),
            values: Ok(PgArguments::default()),
        }
    }

    pub async fn insert(self, db: &mut Connection, table: &'static str) -> Result<()> {
        query::run(db, AssertSqlSafe(self.insertion(table)), self).await
    }

    pub async fn update(
        mut self,
        db: &mut Connection,
        table: &'static str,
        id: impl ColumnValue,
    ) -> Result<()> {
        let sql = self.update_of(table, id);
        query::run(db, AssertSqlSafe(sql), self).await
    }

    /// Updates the row `id`, or with none, adds one. Returns its id.
    pub async fn save<Id>(
        mut self,
        db: &mut Connection,
        table: &'static str,
        id: Option<Id>,
    ) -> Result<Id>
    where
        Id: ColumnValue + for<'r> Decode<'r, Postgres> + Send + Unpin,
    {
        let sql = match id {
            Some(id) => self.update_of(table, id),
            None => self.insertion(table),
        };
        query::value(db, AssertSqlSafe(sql + " returning id"), self).await
    }

    fn insertion(&self, table: &str) -> String {
        let (columns, values) = (self.columns.join(", "), self.placeholders());
        format!("insert into {table} ({columns}) values ({values})")
    }

    /// Also binds `id`, as the last parameter.
    fn update_of(&mut self, table: &str, id: impl ColumnValue) -> String {
        let (columns, values) = (self.columns.join(", "), self.placeholders());
        self.set("id", &id);
        let last = self.columns.len();
        format!("update {table} set ({columns}) = row({values}) where id = ${last}")
    }

    fn placeholders(&self) -> String {
        Vec::from_iter((1..=self.columns.len()).map(|number| format!("${number}"))).join(", ")
    }
}

impl RowWriter for BoundRow {
    fn set(&mut self, column: &'static str, value: &impl ColumnValue) {
        self.columns.push(column);
        if let Ok(Err(error)) = self.values.as_mut().map(|values| values.add(value)) {
            self.values = Err(error);
        }
    }
}

impl Parameters for BoundRow {
    fn encode(self) -> Encoded {
        self.values
    }
}

/// Adds the [`CopyRows::of`] these items to `table`, a chunk at a time.
pub async fn copy<T>(
    db: &mut Connection,
    table: &'static str,
    items: &[T],
    write: impl Fn(&mut CopyRows, &T),
) -> Result<()> {
    let mut chunks = items
        .chunks(ROWS_IN_A_CHUNK)
        .map(|it| CopyRows::of(it, &write));
    let Some(first) = chunks.next() else {
        return Ok(());
    };
    let mut sink = db.copy_in_raw(&first.statement(table)).await?;
    sink.send(first.text.into_bytes()).await?;
    for chunk in chunks {
        sink.send(chunk.text.into_bytes()).await?;
    }
    sink.finish().await.map(drop)
}

/// Adds rows that were made beforehand, all with the same columns.
pub async fn send(
    db: &mut Connection,
    table: &'static str,
    mut parts: Vec<&CopyRows>,
) -> Result<()> {
    parts.retain(|it| !it.text.is_empty());
    let Some(first) = parts.first() else {
        return Ok(());
    };
    let mut sink = db.copy_in_raw(&first.statement(table)).await?;
    sink.send(String::from_iter(parts.iter().map(|it| it.text.as_str())).into_bytes())
        .await?;
    sink.finish().await.map(drop)
}

/// Rows in `COPY`'s text format.
#[derive(Default)]
pub struct CopyRows {
    /// Those set so far in the last row.
    columns: Vec<&'static str>,
    text: String,
}

impl CopyRows {
    /// A row for each item. `write` must set the same columns for all, in one order.
    pub fn of<T>(items: &[T], write: impl Fn(&mut Self, &T)) -> Self {
        let mut rows = Self::default();
        for item in items {
            rows.columns.clear();
            write(&mut rows, item);
            rows.text.push('\n');
        }
        rows
    }

    fn statement(&self, table: &str) -> String {
        format!("copy {table} ({}) from stdin", self.columns.join(", "))
    }
}

impl RowWriter for CopyRows {
    fn set(&mut self, column: &'static str, value: &impl ColumnValue) {
        if !self.columns.is_empty() {
            self.text.push('\t');
        }
        self.columns.push(column);
        match value.text() {
            Some(text) => {
                write!(Escaped(&mut self.text), "{text}").expect("a string takes any text")
            }
            None => self.text.push_str("\\N"),
        }
    }
}

struct Escaped<'a>(&'a mut String);

impl Write for Escaped<'_> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        if !text
            .bytes()
            .fold(false, |any, it| any | (it == b'\\') | (it < b' '))
        {
            self.0.push_str(text);
            return Ok(());
        }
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
