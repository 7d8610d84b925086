//! The choices that settle how a file is read.

use std::str::FromStr;

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

use super::{DateOrder, DecimalMark, Kind};
use crate::domain::fields::narrowed;
use crate::domain::words::words;

/// The columns that the name of a sheet may stand for.
pub const SHEET_COLUMNS: [&str; 3] = ["aircraft", "component", "station"];

words! {
    RowChoice {
        Read = "read" | "keep" | "include",
        Skip = "skip" | "leave out" | "ignore",
    }
}

// Every command that reads a table flattens these flags into its own.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
pub struct ReadOptions {
    /// Read the file's column THEIRS as the column OURS; with no OURS, ignore it. May be repeated
    #[arg(long, value_name = "THEIRS=OURS")]
    pub map: Vec<Mapping>,
    /// Read only this sheet of a workbook. May be repeated
    #[arg(long, value_name = "NAME")]
    pub sheet: Vec<String>,
    /// How to read 01/02/2024: day-first, month-first or year-first
    #[arg(long, value_name = "ORDER")]
    pub dates: Option<DateOrder>,
    /// The decimal mark, which decides how to read 1,234 and 1.234: point or comma
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// The encoding of text that is not UTF-8, such as windows-1250
    #[arg(long, value_name = "NAME", value_parser = known_encoding)]
    pub encoding: Option<String>,
    /// What to do with rows that are struck out: skip, the default, or read
    #[arg(long, value_name = "CHOICE")]
    pub struck_rows: Option<RowChoice>,
    /// What to do with rows that are hidden or filtered out: read, the default, or skip
    #[arg(long, value_name = "CHOICE")]
    pub hidden_rows: Option<RowChoice>,
    /// The aircraft of a table that has no column for it.
    #[arg(skip)]
    pub aircraft: Option<String>,
    /// The column that each sheet's name stands for.
    #[arg(skip)]
    pub sheet_names: Option<String>,
    /// The kind of file, where its header is not to decide.
    #[arg(skip)]
    pub kind: Option<Kind>,
    /// The component type of rows that name none.
    #[arg(skip)]
    pub component: Option<String>,
}

impl ReadOptions {
    /// What the column with this heading is mapped to. Empty where it is to be ignored.
    pub fn mapped(&self, heading: &str) -> Option<&str> {
        let mapping = self.map.iter().find(|it| it.is_for(heading));
        mapping.map(|it| it.ours.as_str())
    }

    pub(super) fn stated_encoding(&self) -> Option<&'static Encoding> {
        Encoding::for_label(self.encoding.as_ref()?.as_bytes())
    }
}

/// `THEIRS=OURS`: reads one of the file's columns as one of ours, or with no `ours`, as nothing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Mapping {
    pub theirs: String,
    pub ours: String,
}

impl Mapping {
    pub fn is_for(&self, heading: &str) -> bool {
        column_name(&self.theirs) == column_name(heading)
    }
}

impl FromStr for Mapping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (theirs, ours) = text.rsplit_once('=').ok_or("write it as THEIRS=OURS")?;
        let (theirs, ours) = (theirs.to_owned(), column_name(ours));
        if !ours.is_empty() && !Kind::ALL.iter().any(|kind| kind.can_read_as(&ours)) {
            return Err(format!("no kind of file has a column \"{ours}\""));
        }
        Ok(Self { theirs, ours })
    }
}

/// In lower case, with underscores for spaces.
pub(super) fn column_name(heading: &str) -> String {
    let heading = narrowed(heading);
    let words = heading.split(|c: char| c.is_whitespace() || c == '-' || c == '_');
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    words.join("_").to_lowercase()
}

pub fn known_encoding(label: &str) -> Result<String, &'static str> {
    let encoding = Encoding::for_label(label.as_bytes());
    encoding
        .map(|it| it.name().to_owned())
        .ok_or("is not a known encoding; try windows-1252 or utf-16le")
}
