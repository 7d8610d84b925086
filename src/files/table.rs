//! A file as a header and rows.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::layout::REFUSAL_COLUMNS;
use super::text_grid::{Line, TextGrid};
use super::tidy::Tidier;
use super::{Cell, Kind, Layout, Page, ReadOptions, Sheet};
use crate::domain::Date;
use crate::domain::fields::{Entry, Problem, Source, is_blank};
use crate::domain::words::counted;

#[derive(Debug, thiserror::Error)]
#[error("{file}: {cause}")]
pub struct FileError {
    pub file: String,
    pub cause: String,
}

/// A row that was refused.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct BadRow {
    pub file: String,
    pub line: u64,
    pub problems: Vec<Problem>,
}

impl BadRow {
    pub fn reasons(&self) -> String {
        Vec::from_iter(self.problems.iter().map(Problem::to_string)).join("; ")
    }

    /// Whether the row is sound in itself, but contradicts another.
    pub fn is_conflict(&self) -> bool {
        self.problems.iter().all(|problem| problem.is_conflict)
    }
}

impl fmt::Display for BadRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}: {}", self.file, self.line, self.reasons())
    }
}

#[derive(Debug, Clone)]
pub struct Table {
    pub name: String,
    pub kind: Kind,
    /// In lower case, with underscores for spaces.
    pub columns: Vec<String>,
    /// What was ignored or inferred in reading it.
    pub notes: Vec<String>,
    headings: Vec<String>,
    /// Of rows that name none.
    component: Option<String>,
    cells: TextGrid,
}

impl Table {
    /// Reads a file as whichever of `kinds` its header shows it to be.
    pub fn open(path: &Path, kinds: &[Kind], options: &ReadOptions) -> Result<Self, FileError> {
        Self::only(
            &path.display().to_string(),
            Page::open(path, options)?,
            kinds,
            options,
        )
    }

    pub fn read(
        name: &str,
        bytes: &[u8],
        kinds: &[Kind],
        options: &ReadOptions,
    ) -> Result<Self, FileError> {
        Self::only(name, Page::read(name, bytes, options)?, kinds, options)
    }

    pub fn of(mut page: Page, kinds: &[Kind], options: &ReadOptions) -> Result<Self, FileError> {
        let name = page.name.clone();
        let refuse = |cause| FileError {
            file: name.clone(),
            cause,
        };
        let Some(layout) = Layout::find(&page, kinds, options) else {
            return Err(refuse(page.why_empty()));
        };
        let kind = layout.checked(kinds, options).map_err(refuse)?;
        let (mut notes, is_delimited) = (std::mem::take(&mut page.notes), page.is_delimited());
        notes.extend(layout.notes());
        let raw = page
            .into_grid(layout.separator, layout.line)
            .map_err(refuse)?;
        let tidier = Tidier {
            kind,
            layout: &layout,
            options,
            is_delimited,
            notes: &mut notes,
        };
        Ok(Self {
            cells: tidier.tidy(&raw).map_err(refuse)?,
            kind,
            columns: layout.names(),
            notes: notes.iter().map(|note| format!("{name}: {note}")).collect(),
            headings: layout.columns.into_iter().map(|it| it.heading).collect(),
            component: options.component.clone(),
            name,
        })
    }

    /// The one page that holds a table of these kinds.
    fn only(
        file: &str,
        mut pages: Vec<Page>,
        kinds: &[Kind],
        options: &ReadOptions,
    ) -> Result<Self, FileError> {
        let is_table = |page: &Page| {
            Layout::find(page, kinds, options).is_some_and(|it| it.checked(kinds, options).is_ok())
        };
        let tables: Vec<_> = (0..pages.len())
            .filter(|&at| pages.len() == 1 || is_table(&pages[at]))
            .collect();
        if tables.len() > 1 {
            let names: Vec<_> = tables
                .iter()
                .map(|&at| pages[at].name.trim_start_matches(file).trim())
                .collect();
            let cause = format!(
                "has several tables; choose one with --sheet: {}",
                names.join(" ")
            );
            return Err(FileError {
                file: file.to_owned(),
                cause,
            });
        }
        let mut table = Self::of(
            pages.remove(tables.first().copied().unwrap_or(0)),
            kinds,
            options,
        )?;
        table.notes.extend(
            pages
                .iter()
                .map(|page| format!("{}: ignored, as it holds no such table", page.name)),
        );
        Ok(table)
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.cells.lines().map(|cells| Row {
            table: self,
            line: cells.number(),
            cells,
        })
    }

    /// Those of `bad_rows` that are its own, under its own headings, ready to mend and send again.
    pub fn refused_rows(&self, bad_rows: &[BadRow]) -> Sheet {
        let own = bad_rows.iter().filter(|it| it.file == self.name);
        let reasons: HashMap<_, _> = own.map(|it| (it.line, it.reasons())).collect();
        let earlier = self
            .headings
            .iter()
            .take_while(|it| REFUSAL_COLUMNS.contains(&it.as_str()))
            .count();
        let row = |row: Row| {
            let refusal = [Cell::from(row.line), Cell::from(reasons.get(&row.line)?)];
            Some(
                refusal
                    .into_iter()
                    .chain(row.cells.cells().skip(earlier).map(Cell::from))
                    .collect(),
            )
        };
        let columns = REFUSAL_COLUMNS
            .into_iter()
            .chain(self.headings[earlier..].iter().map(String::as_str));
        Sheet::new(&Vec::from_iter(columns), self.rows().filter_map(row))
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| name == column)
    }

    /// Every row as a `T`, or every row that is not one.
    pub fn entries<T: Entry>(&self, today: Date) -> Result<Vec<T>, Vec<BadRow>> {
        let (mut entries, mut bad_rows) = (Vec::new(), Vec::new());
        for row in self.rows() {
            match row.entry(today) {
                Ok(entry) => entries.push(entry),
                Err(problems) => bad_rows.push(row.refused(problems)),
            }
        }
        if bad_rows.is_empty() {
            Ok(entries)
        } else {
            Err(bad_rows)
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub table: &'a Table,
    pub line: u64,
    cells: Line<'a>,
}

impl Row<'_> {
    pub fn entry<T: Entry>(&self, today: Date) -> Result<T, Vec<Problem>> {
        let (cells, columns) = (self.cells.cells().len(), self.table.columns.len());
        if cells > columns {
            let message = format!(
                "has {cells} cells under {}; put quotation marks round text that holds a comma",
                counted(columns, "column")
            );
            return Err(vec![Problem::invalid("row", message)]);
        }
        T::read(self, today)
    }

    pub fn refused(&self, problems: Vec<Problem>) -> BadRow {
        BadRow {
            file: self.table.name.clone(),
            line: self.line,
            problems,
        }
    }
}

impl Source for Row<'_> {
    fn value(&self, field: &str) -> Option<&str> {
        let column = self.table.columns.iter().position(|name| name == field);
        let cell = column.map(|at| self.cells.get(at).unwrap_or_default());
        match &self.table.component {
            Some(stated) if field == "component" && cell.is_none_or(is_blank) => Some(stated),
            _ => cell,
        }
    }
}
