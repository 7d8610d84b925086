//! A file as a header and rows.

use std::fmt;
use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;

use super::header::MappedColumn;
use super::normalise::{Normalised, Normaliser, Obstacle};
use super::text_grid::GridLine;
use super::{ColumnMapping, Kind, Page, Question, ReadOptions, refusals};
use crate::domain::Date;
use crate::domain::fields::{Entry, FieldSource, Fields, Problem, is_blank};
use crate::domain::money;
use crate::domain::placeholder::is_placeholder;
use crate::domain::quantity::Clock;
use crate::domain::words::counted;

#[derive(Debug, thiserror::Error)]
#[error("{file}: {cause}")]
pub struct FileError {
    pub file: String,
    pub cause: String,
    /// Those that `cause` asks, if that is what it does.
    pub questions: Vec<Question>,
}

impl FileError {
    pub fn new(file: &str, cause: String) -> Self {
        let file = file.to_owned();
        Self {
            file,
            cause,
            questions: Vec::new(),
        }
    }

    fn of(file: &str, obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::Fault(cause) => Self::new(file, cause),
            Obstacle::Questions(questions) => {
                let asked = Vec::from_iter(questions.iter().map(Question::with_flags));
                Self {
                    questions,
                    ..Self::new(file, asked.join(&format!("\n{file}: ")))
                }
            }
        }
    }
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
    pub(super) headings: Vec<String>,
    /// Of rows that name none.
    component: Option<String>,
    /// Each column that is on its row's clock, and whose heading names one.
    clocks: Vec<(usize, Clock)>,
    /// Of a sheet by month, in order, each with its column.
    pub(super) months: Vec<(Date, usize)>,
    is_exported: bool,
    is_delimited: bool,
    pub(super) normalised: Normalised,
}

impl Table {
    /// Reads a file as whichever of `kinds` its header shows it to be.
    pub fn open(path: &Path, kinds: &[Kind], options: &ReadOptions) -> Result<Self, FileError> {
        let pages = Page::open(path, options)?;
        Self::only(&path.display().to_string(), pages, kinds, options)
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
        let refuse = |cause| FileError::new(&name, cause);
        let Some(layout) = ColumnMapping::find(&page, kinds, options) else {
            return Err(refuse(page.why_empty()));
        };
        let kind = layout.checked(kinds, options).map_err(|why| {
            refuse(ColumnMapping::hidden_by_limit(&page, kinds, options).unwrap_or(why))
        })?;
        let (mut notes, is_delimited) = (std::mem::take(&mut page.notes), page.is_delimited());
        notes.extend(layout.notes());
        let is_exported = layout.is_exported(&page);
        let raw = page
            .into_grid(layout.separator, layout.line)
            .map_err(refuse)?;
        let normaliser = Normaliser {
            kind,
            layout: &layout,
            options,
            is_delimited,
            is_exported,
            is_from_1904: raw.is_from_1904,
            notes: &mut notes,
        };
        let clock = |(at, it): (usize, &MappedColumn)| {
            let is_on_the_clock = kind.column(it.ours.as_deref()?)?.is_on_the_clock;
            Some((at, it.unit?.clock().filter(|_| is_on_the_clock)?))
        };
        let implied = layout.implied.as_ref().map(|it| it.name.clone());
        Ok(Self {
            normalised: normaliser
                .normalise(&raw)
                .map_err(|it| FileError::of(&name, it))?,
            is_exported,
            is_delimited,
            clocks: layout
                .columns
                .iter()
                .enumerate()
                .filter_map(clock)
                .collect(),
            months: layout.months(),
            kind,
            columns: layout.names().into_iter().chain(implied.clone()).collect(),
            notes: notes.iter().map(|note| format!("{name}: {note}")).collect(),
            headings: layout
                .columns
                .into_iter()
                .map(|it| it.heading)
                .chain(implied)
                .collect(),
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
            ColumnMapping::find(page, kinds, options)
                .is_some_and(|it| it.checked(kinds, options).is_ok())
        };
        let mut tables: Vec<_> = (0..pages.len())
            .filter(|&at| pages.len() == 1 || is_table(&pages[at]))
            .collect();
        // As in a template, where the other sheet only explains it.
        let is_named = |&at: &usize| pages[at].kind_named().is_some_and(|it| kinds.contains(&it));
        if tables.iter().any(is_named) {
            tables.retain(is_named);
        }
        if tables.len() > 1 {
            let names: Vec<_> = tables
                .iter()
                .map(|&at| pages[at].name.trim_start_matches(file).trim())
                .collect();
            let cause = format!(
                "has several tables; choose one with --sheet: {}",
                names.join(" ")
            );
            return Err(FileError::new(file, cause));
        }
        let mut table = Self::of(
            pages.remove(tables.first().copied().unwrap_or(0)),
            kinds,
            options,
        )?;
        table.notes.extend(pages.iter().map(|page| {
            let rows = counted(page.row_count(), "row");
            format!(
                "{}: left out {rows}, as it is not the table that is wanted",
                page.name
            )
        }));
        Ok(table)
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.normalised.cells.lines().map(|cells| Row {
            table: self,
            line: cells.number(),
            cells,
        })
    }

    /// The line and the source id of each row that was left out for being marked as void.
    pub fn cancelled(&self) -> &[super::CancelledRow] {
        &self.normalised.cancelled
    }

    /// Without the name of its sheet.
    pub fn file_name(&self) -> &str {
        self.name
            .strip_suffix(']')
            .and_then(|it| it.split_once(" ["))
            .map_or(&self.name, |(file, _)| file)
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|name| name == column)
    }

    /// As the file writes it.
    pub fn heading_of(&self, column: &str) -> Option<&str> {
        let at = self.columns.iter().position(|it| it == column)?;
        Some(&self.headings[at])
    }

    /// Every row as a `T`, or every row that is not one. For the kinds that hold no dates.
    pub fn undated_entries<T: Entry>(&self) -> Result<Vec<T>, Vec<BadRow>> {
        let rows = Vec::from_iter(self.rows());
        let entries: Option<Vec<T>> = rows
            .par_iter()
            .map(|row| row.entry(Date::MAX).ok())
            .collect();
        let refusal = |row: &Row| Some(row.refused(row.entry::<T>(Date::MAX).err()?));
        entries.ok_or_else(|| rows.iter().filter_map(refusal).collect())
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub table: &'a Table,
    pub line: u64,
    pub(super) cells: GridLine<'a>,
}

impl Row<'_> {
    pub fn entry<T: Entry>(&self, today: Date) -> Result<T, Vec<Problem>> {
        self.read(today, T::take)
    }

    pub fn read<T>(
        &self,
        today: Date,
        take: impl FnOnce(&mut Fields) -> T,
    ) -> Result<T, Vec<Problem>> {
        let (cells, columns) = (self.cells.cells().len(), self.table.columns.len());
        if cells > columns {
            let remedy = match self.table.is_delimited {
                true => "put quotation marks around text that holds a comma",
                false => "give each column a heading",
            };
            let message = format!(
                "has {cells} cells under {}; {remedy}",
                counted(columns, "column")
            );
            return Err(vec![Problem::invalid("row", message)]);
        }
        self.check_clocks().map_err(|problem| vec![problem])?;
        if self.table.normalised.far_dates.contains(&self.line) {
            let date = self.cell("date").unwrap_or_default();
            let why = format!(
                "{date} is many years before all the other rows, and may be a placeholder. Correct it; or if it is right, import this row in a file of its own"
            );
            return Err(vec![Problem::invalid("date", why)]);
        }
        Fields::read(self, today, take).map_err(|problems| {
            problems
                .into_iter()
                .map(|it| self.with_way_out(it))
                .collect()
        })
    }

    /// The clock that a heading such as `Life Limit (cycles)` gives a row that names none.
    pub fn implied_clock(&self) -> Option<Clock> {
        let is_unnamed = self.cell("clock").is_none_or(is_blank);
        let (_, clock) = self.headed_clocks().next().filter(|_| is_unnamed)?;
        Some(clock)
    }

    /// The currency that an amount such as `£900`, or a heading such as `Cost (USD)`, gives its row.
    fn implied_currency(&self) -> Option<&'static str> {
        let written = self.table.normalised.originals.restore(self.cells);
        let is_amount = |(at, name): &(usize, &String)| {
            name.ends_with("cost")
                && self.table.kind.knows(name)
                && !written.get(*at).is_none_or(|it| is_blank(it))
        };
        let amounts = self.table.columns.iter().enumerate().filter(is_amount);
        let mut texts = amounts.flat_map(|(at, _)| [self.table.headings[at].as_str(), written[at]]);
        texts.find_map(money::named_in)
    }

    /// Why it was refused before, if it comes from a file of refused rows.
    pub fn earlier_refusal(&self) -> Option<&str> {
        self.cell(refusals::REASON)
    }

    pub fn refused(&self, problems: Vec<Problem>) -> BadRow {
        BadRow {
            file: self.table.name.clone(),
            line: self.line,
            problems,
        }
    }

    /// These columns are taken on their heading's word, and may hold something else.
    fn with_way_out(&self, mut problem: Problem) -> Problem {
        let at = self.table.columns.iter().position(|it| it == problem.field);
        if let Some(at) = at.filter(|_| {
            matches!(
                problem.field,
                "quantity" | "action" | "condition" | "expires_on"
            ) && self.table.kind != Kind::Movements
        }) {
            problem.message += &format!(
                ". If {0} means something else, --map \"{0}=\" ignores it",
                self.table.headings[at]
            );
        }
        problem
    }

    fn check_clocks(&self) -> Result<(), Problem> {
        for (at, headed) in self.headed_clocks() {
            let own = self.value("clock").and_then(|it| it.parse::<Clock>().ok());
            if let Some(own) = own.filter(|&own| own != headed) {
                let heading = &self.table.headings[at];
                let message =
                    format!("is {own}, but {heading} is in {headed}; give both on the same clock");
                return Err(Problem::invalid("clock", message));
            }
        }
        Ok(())
    }

    fn headed_clocks(&self) -> impl Iterator<Item = (usize, Clock)> {
        let clocks = self.table.clocks.iter().copied();
        clocks.filter(|&(at, _)| !self.cells.get(at).is_none_or(is_blank))
    }

    fn cell(&self, field: &str) -> Option<&str> {
        let column = self.table.columns.iter().position(|name| name == field);
        column.map(|at| self.cells.get(at).unwrap_or_default())
    }
}

impl FieldSource for Row<'_> {
    fn value(&self, field: &str) -> Option<&str> {
        let cell = self.cell(field);
        let stand_in = match field {
            "component" if cell.is_none_or(|it| is_blank(it) || is_placeholder(field, it)) => {
                self.table.component.as_deref()
            }
            "clock" => self.implied_clock().map(Clock::as_str),
            "currency" if cell.is_none_or(is_blank) => self.implied_currency(),
            _ => None,
        };
        stand_in.or(cell)
    }

    fn is_exported(&self) -> bool {
        self.table.is_exported
    }
}
