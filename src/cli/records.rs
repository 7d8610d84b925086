//! `import` and `export`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, Subcommand};

use super::database::{Database, Location, operator};
use super::output::{Output, list_bad_rows, table};
use crate::actions::export::export;
use crate::actions::import::{Options, Report, import};
use crate::domain::account::Channel;
use crate::domain::words::counted;
use crate::files::{Kind, Mapping, Table};
use crate::store;

const MOST_NAMES_SHOWN: usize = 12;

#[derive(Subcommand)]
pub enum Command {
    /// Read records from files of any kinds, all or nothing
    Import(Import),
    /// Write one kind of record as CSV
    Export(Export),
}

impl Command {
    pub async fn run(self, location: &Location, out: Output) -> Result<()> {
        match self {
            Self::Import(import) => import.run(location, out).await,
            Self::Export(export) => export.run(&Database::open(location).await?).await,
        }
    }
}

#[derive(Args)]
pub struct Import {
    /// CSV files of any kinds, in any order. Each one's kind is read from its header
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check everything and report, but write nothing
    #[arg(long)]
    dry_run: bool,
    /// Take the good rows even if some are bad
    #[arg(long)]
    skip_bad_rows: bool,
    /// Read the file's column THEIRS as the column OURS. May be repeated
    #[arg(long, value_name = "THEIRS=OURS")]
    map: Vec<Mapping>,
    /// The component type of lives whose file names none
    #[arg(long, value_name = "NAME")]
    component: Option<String>,
}

impl Import {
    pub async fn run(self, location: &Location, out: Output) -> Result<()> {
        let tables = self
            .files
            .iter()
            .map(|path| Table::open(path, Kind::STORED, &self.map));
        let tables = tables.collect::<Result<Vec<_>, _>>()?;
        let options = Options {
            dry_run: self.dry_run,
            skip_bad_rows: self.skip_bad_rows,
            component: self.component,
        };
        let database = Database::open(location).await?;
        let report = import(
            &database.pool,
            &operator(Channel::Import),
            &tables,
            &options,
        )
        .await?;
        for note in &report.notes {
            eprintln!("note: {note}");
        }
        list_bad_rows(&report.bad_rows);
        let is_refused = !report.bad_rows.is_empty() && !self.skip_bad_rows;
        if out.json || !is_refused {
            out.print(&report, || describe(&report))?;
        }
        if is_refused {
            let bad_rows = counted(report.bad_rows.len(), "bad row");
            bail!(
                "nothing was imported, because of {bad_rows}; mend the file, or give --skip-bad-rows"
            );
        }
        Ok(())
    }
}

fn describe(report: &Report) -> String {
    let rows = report.files.iter().map(|it| {
        let counts =
            [it.added, it.updated, it.already_there, it.refused].map(|count| count.to_string());
        [it.file.clone(), it.kind.to_string()]
            .into_iter()
            .chain(counts)
            .collect()
    });
    let mut text = table(
        &[
            "File",
            "Kind",
            ">Added",
            ">Updated",
            ">Already there",
            ">Refused",
        ],
        rows,
    );
    for (kind, names) in &report.created {
        let shown = names[..names.len().min(MOST_NAMES_SHOWN)].join(", ");
        let more = if names.len() > MOST_NAMES_SHOWN {
            ", …"
        } else {
            ""
        };
        text += &format!("Created {}: {shown}{more}\n", counted(names.len(), kind));
    }
    if !report.written {
        text += "This was a dry run: nothing was written.";
    }
    text
}

#[derive(Args)]
pub struct Export {
    /// aircraft, components, usage, installations, removals, stock, lives, positions, parts or categories
    #[arg(value_parser = stored_kind)]
    kind: Kind,
}

impl Export {
    pub async fn run(self, database: &Database) -> Result<()> {
        let sheet = export(&mut *store::snapshot(&database.pool).await?, self.kind).await?;
        Ok(sheet.write_csv(std::io::stdout().lock())?)
    }
}

fn stored_kind(text: &str) -> Result<Kind, String> {
    let kind = text.parse().ok().filter(|kind| Kind::STORED.contains(kind));
    let kinds: Vec<_> = Kind::STORED.iter().map(|kind| kind.as_str()).collect();
    kind.ok_or_else(|| format!("the kinds are {}", kinds.join(", ")))
}
