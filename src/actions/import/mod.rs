//! Importing files of any kinds, all or nothing.

mod events;
mod matching;
mod reference;

use std::collections::BTreeMap;

use serde::Serialize;

use super::catalogue::Catalogue;
use super::change::Change;
use super::{Error, Result, today};
use crate::domain::Date;
use crate::domain::account::Actor;
use crate::domain::fields::{Entry, Problem};
use crate::files::{BadRow, Kind, Row, Table};
use crate::store::{self, Pool};

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub dry_run: bool,
    pub skip_bad_rows: bool,
    /// The component type of lives whose file names none.
    pub component: Option<String>,
}

#[derive(Debug, Default, Serialize)]
pub struct Report {
    /// False after a dry run, or a refusal.
    pub written: bool,
    pub files: Vec<FileReport>,
    pub bad_rows: Vec<BadRow>,
    /// The names of what was created in passing, by kind.
    pub created: BTreeMap<&'static str, Vec<String>>,
    pub notes: Vec<String>,
}

/// Every row of a file is in exactly one of these counts.
#[derive(Debug, Serialize)]
pub struct FileReport {
    pub file: String,
    pub kind: Kind,
    pub added: usize,
    pub updated: usize,
    pub already_there: usize,
    pub refused: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    AlreadyThere,
    Updated,
    Added,
}

/// A row, and which of the files it is from.
#[derive(Debug, Clone, Copy)]
struct Origin<'a> {
    file: usize,
    row: Row<'a>,
}

struct Import<'a> {
    tables: &'a [Table],
    options: &'a Options,
    today: Date,
    change: Change,
    catalogue: Catalogue,
    report: Report,
}

/// Bad rows are in the report rather than an error. Unless they are to be skipped, one is enough
/// for nothing to be written.
pub async fn import(
    pool: &Pool,
    actor: &Actor,
    tables: &[Table],
    options: &Options,
) -> Result<Report> {
    let mut import = Import {
        tables,
        options,
        today: today(),
        change: Change::begin(pool, actor, None).await?,
        catalogue: Catalogue::default(),
        report: Report {
            files: tables.iter().map(FileReport::of).collect(),
            notes: tables
                .iter()
                .flat_map(|table| table.notes.clone())
                .collect(),
            ..Report::default()
        },
    };
    // One import at a time; and as its readings can reach any component type, it holds them all.
    store::server::lock(import.change.db(), "onwing import").await?;
    import.alter_all().await?;
    import.components().await?;
    import.aircraft().await?;
    import.positions().await?;
    import.parts().await?;
    import.categories().await?;
    import.usage().await?;
    import.events().await?;
    import.stock().await?;
    import.lives().await?;
    import.alter_all().await?;
    import.finish().await
}

impl<'a> Import<'a> {
    /// The sound rows of every file of one kind. The rest are reported.
    fn entries<T: Entry>(&mut self, kind: Kind) -> Vec<(Origin<'a>, T)> {
        let mut entries = Vec::new();
        for (file, table) in self
            .tables
            .iter()
            .enumerate()
            .filter(|(_, it)| it.kind == kind)
        {
            for row in table.rows() {
                let origin = Origin { file, row };
                match row.entry(self.today) {
                    Ok(entry) => entries.push((origin, entry)),
                    Err(problems) => self.refuse(origin, problems),
                }
            }
        }
        entries
    }

    fn refuse(&mut self, origin: Origin, problems: Vec<Problem>) {
        self.report.files[origin.file].refused += 1;
        self.report.bad_rows.push(origin.row.refused(problems));
    }

    /// Puts a refusal down to its row, and passes any other error on.
    fn unless_refused<T>(&mut self, origin: Origin, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Error::Refused(problems)) => {
                self.refuse(origin, problems);
                Ok(None)
            }
            Err(other) => Err(other),
        }
    }

    fn count(&mut self, origin: Origin, fate: Fate) {
        let file = &mut self.report.files[origin.file];
        *match fate {
            Fate::Added => &mut file.added,
            Fate::Updated => &mut file.updated,
            Fate::AlreadyThere => &mut file.already_there,
        } += 1;
    }

    async fn alter_all(&mut self) -> Result<()> {
        let components = store::fleet::components(self.change.db()).await?;
        self.change
            .alter(&Vec::from_iter(components.iter().map(|it| it.id)))
            .await
    }

    async fn finish(mut self) -> Result<Report> {
        let mut report = self.report;
        report
            .bad_rows
            .sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        for (kind, name) in self.catalogue.created {
            report.created.entry(kind).or_default().push(name);
        }
        let is_refused = !report.bad_rows.is_empty() && !self.options.skip_bad_rows;
        report.written = !is_refused && !self.options.dry_run;
        if report.written
            && report
                .files
                .iter()
                .any(|file| file.added + file.updated > 0)
        {
            let files = report
                .files
                .iter()
                .map(|it| format!("{} ({} added, {} updated)", it.file, it.added, it.updated));
            self.change.alter_causes();
            self.change
                .commit(&format!("Imported {}", Vec::from_iter(files).join(", ")))
                .await?;
        }
        Ok(report)
    }
}

impl FileReport {
    fn of(table: &Table) -> Self {
        Self {
            file: table.name.clone(),
            kind: table.kind,
            added: 0,
            updated: 0,
            already_there: 0,
            refused: 0,
        }
    }
}
