//! A file as a header and rows.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::Serialize;

use super::decode::{self, Line};
use super::kind::Kind;
use super::sheet::unguarded;
use crate::domain::Date;
use crate::domain::fields::{Entry, Problem, Source};
use crate::domain::words::counted;

/// How many title rows may stand above the header.
const TITLE_ROWS: usize = 20;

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

impl fmt::Display for BadRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problems: Vec<_> = self.problems.iter().map(Problem::to_string).collect();
        write!(
            f,
            "{}, line {}: {}",
            self.file,
            self.line,
            problems.join("; ")
        )
    }
}

/// `THEIRS=OURS`: reads one of the file's columns as one of ours.
#[derive(Debug, Clone)]
pub struct Mapping {
    pub theirs: String,
    pub ours: String,
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (theirs, ours) = text.rsplit_once('=').ok_or("write it as THEIRS=OURS")?;
        let (theirs, ours) = (column_name(theirs), column_name(ours));
        if !Kind::ALL.iter().any(|kind| kind.knows(&ours)) {
            return Err(format!("no kind of file has a column \"{ours}\""));
        }
        Ok(Self { theirs, ours })
    }
}

#[derive(Debug, Clone)]
pub struct Table {
    pub name: String,
    pub kind: Kind,
    /// In lower case, with underscores for spaces.
    pub columns: Vec<String>,
    /// What was ignored or guessed in reading it.
    pub notes: Vec<String>,
    lines: Vec<Line>,
}

impl Table {
    /// Reads a file as whichever of `kinds` its header shows it to be.
    pub fn open(path: &Path, kinds: &[Kind], mappings: &[Mapping]) -> Result<Self, FileError> {
        let name = path.display().to_string();
        match std::fs::read(path) {
            Ok(bytes) => Self::read(&name, &bytes, kinds, mappings),
            Err(error) => Err(FileError {
                file: name,
                cause: format!("cannot be read: {error}"),
            }),
        }
    }

    pub fn read(
        name: &str,
        bytes: &[u8],
        kinds: &[Kind],
        mappings: &[Mapping],
    ) -> Result<Self, FileError> {
        let refuse = |cause: String| FileError {
            file: name.to_owned(),
            cause,
        };
        let (text, guessed_encoding) = decode::text(bytes).map_err(refuse)?;
        let header = Header::find(&text, kinds, mappings).map_err(refuse)?;
        let lines = decode::lines(&text, header.separator).skip(header.rows_above + 1);
        let lines = lines.collect::<Result<_, _>>();
        let lines = lines.map_err(|(line, cause)| refuse(format!("line {line}: {cause}")))?;

        let mut notes = Vec::new();
        notes.extend(guessed_encoding.map(|encoding| format!("not UTF-8, so read as {encoding}")));
        if header.rows_above > 0 {
            notes.push(format!(
                "ignored {} above the header",
                counted(header.rows_above, "row")
            ));
        }
        let unknown = header
            .columns
            .iter()
            .filter(|name| !name.is_empty() && !header.kind.knows(name));
        let unknown: Vec<_> = unknown.map(String::as_str).collect();
        if !unknown.is_empty() && header.kind != Kind::Series {
            notes.push(format!("ignored unknown columns: {}", unknown.join(", ")));
        }
        Ok(Self {
            name: name.to_owned(),
            kind: header.kind,
            columns: header.columns,
            notes: notes.iter().map(|note| format!("{name}: {note}")).collect(),
            lines,
        })
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.lines.iter().map(|(line, cells)| Row {
            table: self,
            line: *line,
            cells,
        })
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
    cells: &'a [String],
}

impl Row<'_> {
    pub fn entry<T: Entry>(&self, today: Date) -> Result<T, Vec<Problem>> {
        let columns = self.table.columns.len();
        if self.cells.iter().skip(columns).any(|cell| !cell.is_empty()) {
            let message = format!(
                "has {} cells under {}; put quotation marks round text that holds a comma",
                self.cells.len(),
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
        let column = self.table.columns.iter().position(|name| name == field)?;
        self.cells.get(column).map(|cell| unguarded(cell))
    }
}

struct Header {
    separator: u8,
    rows_above: usize,
    line: u64,
    columns: Vec<String>,
    kind: Kind,
}

impl Header {
    /// The first of the rows that name the most known columns, under any separator.
    fn find(text: &str, kinds: &[Kind], mappings: &[Mapping]) -> Result<Self, String> {
        let mapped = |cell: &String| {
            let name = column_name(cell);
            let mapping = mappings.iter().find(|mapping| mapping.theirs == name);
            mapping.map_or(name, |mapping| mapping.ours.clone())
        };
        let mut best: Option<(usize, Self)> = None;
        for separator in *b",;\t|" {
            let lines = decode::lines(text, separator)
                .take(TITLE_ROWS + 1)
                .map_while(Result::ok);
            for (rows_above, (line, cells)) in lines.enumerate() {
                let mut columns: Vec<_> = cells.iter().map(mapped).collect();
                while columns.pop_if(|name| name.is_empty()).is_some() {}
                if let Some((kind, known)) = Kind::likeliest(kinds, &columns)
                    && best.as_ref().is_none_or(|(most, _)| known > *most)
                {
                    let header = Self {
                        separator,
                        rows_above,
                        line,
                        columns,
                        kind,
                    };
                    best = Some((known, header));
                }
            }
        }
        match best {
            Some((_, header)) => header.checked(),
            None if text.trim().is_empty() => Err("is empty".into()),
            None => {
                let example = kinds[kinds.len() - 1].columns().iter().take(4).copied();
                Err(format!(
                    "line 1: the header names no known column, such as {}",
                    example.collect::<Vec<_>>().join(", ")
                ))
            }
        }
    }

    fn checked(self) -> Result<Self, String> {
        let (line, kind) = (self.line, self.kind);
        let missing = kind.missing(&self.columns);
        if !missing.is_empty() {
            return Err(format!(
                "line {line}: this looks like a file of {kind}, but has no column {}; \
                 rename one, or import with --map THEIRS={}",
                missing.join(" or "),
                missing[0]
            ));
        }
        let mut known = self
            .columns
            .iter()
            .enumerate()
            .filter(|(_, name)| kind.knows(name));
        match known.find(|(index, name)| self.columns[..*index].contains(name)) {
            Some((_, name)) => Err(format!("line {line}: the column {name} appears twice")),
            None => Ok(self),
        }
    }
}

fn column_name(cell: &str) -> String {
    let words = cell.split(|c: char| c.is_whitespace() || c == '-' || c == '_');
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
        .to_lowercase()
}
