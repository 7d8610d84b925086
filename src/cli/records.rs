//! `import`, `imports` and `export`.

mod export;
mod history;
mod import;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Subcommand;

use super::database::Database;
use super::output::Output;
use crate::files::whole_file;
use crate::files::{Format, Kind, Sheet};

#[derive(Subcommand)]
pub enum RecordsCommand {
    /// Import records from files of any kind. By default, one bad row stops the whole import
    Import(Box<import::ImportCommand>),
    /// List past imports, or undo one
    #[command(subcommand)]
    Imports(history::Imports),
    /// Write one kind of record, or all of them, as CSV or xlsx
    Export(export::ExportCommand),
}

impl RecordsCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        match self {
            Self::Import(import) => import.run(database, out).await,
            Self::Imports(imports) => imports.run(database, out).await,
            Self::Export(export) => export.run(database).await,
        }
    }
}

/// A file to write, in the format that its name ends in.
#[derive(Clone)]
pub struct Target(PathBuf, Format);

impl Target {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let extension = Path::new(text).extension().and_then(|it| it.to_str());
        let format = extension.and_then(|it| it.parse().ok());
        Ok(Self(
            text.into(),
            format.ok_or("the name must end in .csv, .xlsx or .zip")?,
        ))
    }

    pub fn most_sheets(&self) -> usize {
        self.1.most_sheets()
    }

    /// Leaves any file of that name as it was, unless all is written.
    pub fn write(&self, sheets: &[(String, Sheet)]) -> Result<()> {
        let Self(path, format) = self;
        let bytes = format.write(sheets.iter().map(|(name, sheet)| (name.as_str(), sheet)))?;
        whole_file::write(path, &bytes)
    }
}

fn stored_kind(text: &str) -> Result<Kind, String> {
    let kind = text.parse().ok().filter(|kind| Kind::STORED.contains(kind));
    let kinds: Vec<_> = Kind::STORED.iter().map(|kind| kind.as_str()).collect();
    kind.ok_or_else(|| format!("the kinds are {}", kinds.join(", ")))
}
