//! Importing files of any kinds, all or nothing.

mod categories;
mod components;
mod counts;
mod events;
mod flights;
mod issues;
mod limits;
mod lives;
mod log_rows;
mod matching;
mod measurements;
mod one_row;
mod placements;
mod planning;
mod preview;
mod progress;
mod reading;
mod reference;
mod reliability;
mod repeats;
mod report;
mod restarts;
mod sources;
mod spellings;
mod stock;
mod supply;
mod undo;
pub mod upload;
mod usage;

use std::collections::HashSet;

use events::LogTally;
use log_rows::LogReader;
pub(super) use matching::Twins;
pub(super) use one_row::one_installation;
pub use preview::FirstRows;
pub use progress::Progress;
pub use reading::{FileReading, Memory, PageChoice, Sighting};
pub use report::{FileReport, ImportReport, Summary, refused_rows};
use sources::SourceLog;
pub use undo::undo;

use super::catalogue::Catalogue;
use super::change::Change;
use super::{Error, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::{AircraftId, ComponentId, Date, ImportId};
use crate::files::{Kind, Row, Table};
use crate::store::imports::{self, Stage};
use crate::store::{self, Connection, Pool};

const MANY_ROWS: usize = 10_000;

#[derive(Debug, Clone, Default)]
pub struct ImportOptions {
    pub dry_run: bool,
    pub skip_bad_rows: bool,
    /// The upload that this import completes.
    pub upload: Option<ImportId>,
    /// How the tables were read, to be noted and remembered.
    pub sightings: Vec<Sighting>,
    pub progress: Progress,
}

/// A row, and which of the files it is from.
#[derive(Debug, Clone, Copy)]
struct Origin<'a> {
    file: usize,
    row: Row<'a>,
}

impl Origin<'_> {
    fn key(self) -> (usize, u64) {
        (self.file, self.row.line)
    }
}

struct Import<'a> {
    tables: &'a [Table],
    options: &'a ImportOptions,
    today: Date,
    change: Change,
    catalogue: Catalogue,
    report: ImportReport,
    /// By table, as are the tallies.
    log_readers: Vec<LogReader>,
    log_tallies: Vec<LogTally>,
    /// The file and line of each row that was refused before its kind was taken.
    held_back: HashSet<(usize, u64)>,
    sources: SourceLog,
}

/// Bad rows are in the report rather than an error. Unless they are to be skipped, one is enough
/// for nothing to be written.
pub async fn import(
    pool: &Pool,
    actor: &Actor,
    tables: &[Table],
    options: &ImportOptions,
) -> Result<ImportReport> {
    let change = Change::begin_alone(pool, actor, None).await?;
    let mut import = Import::new(change, tables, options);
    options
        .progress
        .expect(tables.iter().map(|it| it.rows().len()).sum());
    store::server::prefer_indexes(import.change.db()).await?;
    // Its readings can reach any component type.
    import.change.alter_all().await?;
    import.survey_spellings().await?;
    let doubts = import.flight_doubts().await?;
    import.void_cancelled_early().await?;
    for &kind in Kind::STORED {
        import.take(kind).await?;
    }
    import.void_cancelled_at_last().await?;
    import.note_flight_doubts(&doubts).await?;
    import.note_missing_rates().await?;
    import.note_unequipped().await?;
    import.preview().await?;
    if !import.report.bad_rows.is_empty() {
        import.catalogue.delete_unused(import.change.db()).await?;
    }
    import.change.alter_all().await?;
    store::readings::merge_changes(import.change.db()).await?;
    let report = import.finish(actor).await?;
    let added: usize = report.files.iter().map(|file| file.added).sum();
    if report.written && added > MANY_ROWS {
        let refreshed =
            async { store::server::refresh_statistics(&mut *pool.acquire().await?).await }.await;
        // The records are in, so this must not look like a failed import.
        refreshed.unwrap_or_else(|error| {
            tracing::warn!("cannot refresh the tables' statistics: {error}")
        });
    }
    Ok(report)
}

impl<'a> Import<'a> {
    fn new(change: Change, tables: &'a [Table], options: &'a ImportOptions) -> Self {
        Self {
            tables,
            options,
            today: change.today,
            change,
            catalogue: Catalogue::default(),
            log_readers: tables.iter().map(LogReader::of).collect(),
            log_tallies: vec![LogTally::default(); tables.len()],
            held_back: HashSet::new(),
            sources: SourceLog::default(),
            report: ImportReport {
                files: tables.iter().map(FileReport::of).collect(),
                notes: tables
                    .iter()
                    .flat_map(|table| table.notes.clone())
                    .chain(options.sightings.iter().filter_map(Sighting::note))
                    .collect(),
                ..ImportReport::default()
            },
        }
    }

    /// The sound rows of every file of one kind. The rest are reported.
    fn entries<T: Entry>(&mut self, kind: Kind) -> Vec<(Origin<'a>, T)> {
        self.origins(kind)
            .filter_map(|origin| Some((origin, self.parse(origin, T::take)?)))
            .collect()
    }

    fn origins(&self, kind: Kind) -> impl Iterator<Item = Origin<'a>> + use<'a> {
        let is_of_kind = move |(_, table): &(usize, &Table)| table.kind == kind;
        let tables = self.tables.iter().enumerate().filter(is_of_kind);
        let held_back = self.held_back.clone();
        tables
            .flat_map(|(file, table)| table.rows().map(move |row| Origin { file, row }))
            .filter(move |it| !held_back.contains(&it.key()))
    }

    fn parse<T>(&mut self, origin: Origin, take: impl FnOnce(&mut Fields) -> T) -> Option<T> {
        self.options.progress.row_parsed();
        let entry = origin.row.read(self.today, take);
        entry.map_err(|problems| self.refuse(origin, problems)).ok()
    }

    fn refuse(&mut self, origin: Origin, problems: Vec<Problem>) {
        let (file, bad_row) = (
            &mut self.report.files[origin.file],
            origin.row.refused(problems),
        );
        file.refused += 1;
        file.conflicting += usize::from(bad_row.is_conflict());
        self.report.bad_rows.push(bad_row);
        self.options.progress.row_settled();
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

    fn count_or_refuse(&mut self, origin: Origin, fate: Result<Fate>) -> Result<()> {
        if let Some(fate) = self.unless_refused(origin, fate)? {
            self.count(origin, fate);
        }
        Ok(())
    }

    fn note(&mut self, origin: Origin, note: impl std::fmt::Display) {
        let (name, line) = (&origin.row.table.name, origin.row.line);
        self.report
            .notes
            .push(format!("{name}, line {line}: {note}"));
    }

    fn count(&mut self, origin: Origin, fate: Fate) {
        let file = &mut self.report.files[origin.file];
        *match fate {
            Fate::Added => &mut file.added,
            Fate::Updated => &mut file.updated,
            Fate::AlreadyThere => &mut file.already_there,
        } += 1;
        self.options.progress.row_settled();
    }

    async fn aircraft_named(&mut self, name: &str) -> Result<AircraftId> {
        self.catalogue.aircraft_named(self.change.db(), name).await
    }

    async fn component_named(&mut self, name: &str) -> Result<ComponentId> {
        self.catalogue.component_named(self.change.db(), name).await
    }

    async fn take(&mut self, kind: Kind) -> Result<()> {
        match kind {
            Kind::Components => self.components().await,
            Kind::Aircraft => self.aircraft().await,
            Kind::Positions => self.positions().await,
            Kind::Limits => self.limits().await,
            Kind::Units => self.units().await,
            Kind::Flights => self.flights().await,
            Kind::Categories => self.categories().await,
            Kind::Usage => self.usage().await,
            // The two are paired with each other, so they are taken together.
            Kind::Installations => Ok(()),
            Kind::Removals => self.events().await,
            Kind::Measurements => self.measurements().await,
            Kind::Stock => self.stock().await,
            Kind::Movements => self.movements().await,
            Kind::Flying => self.flying().await,
            Kind::Policies => self.policies().await,
            Kind::Lives => self.lives().await,
            Kind::Parts => self.parts().await,
            Kind::Stations => self.stations().await,
            Kind::Currencies => self.currencies().await,
            Kind::Repairs => self.repairs().await,
            Kind::Demand => self.issues().await,
            Kind::Decisions => self.decisions().await,
            Kind::Levels => self.levels().await,
            Kind::Investigations => self.investigations().await,
            Kind::Series
            | Kind::Texts
            | Kind::CauseCounts
            | Kind::Provisioning
            | Kind::StationShares => Ok(()),
        }
    }

    async fn finish(mut self, actor: &Actor) -> Result<ImportReport> {
        let mut report = self.report;
        report
            .bad_rows
            .sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        report.notes.extend(self.catalogue.respelling.notes());
        for (kind, name) in self.catalogue.created {
            report.created.entry(kind).or_default().push(name);
        }
        for (former, present) in self.catalogue.renamed {
            report.notes.push(format!(
                "{former} was read as {present}, since it has been renamed or merged"
            ));
        }
        let is_refused = !report.bad_rows.is_empty() && !self.options.skip_bad_rows;
        report.written = !is_refused && !self.options.dry_run;
        let has_news = self.sources.has_news
            || report
                .files
                .iter()
                .any(|file| file.added + file.updated > 0);
        if !report.written || (!has_news && self.options.upload.is_none()) {
            return Ok(report);
        }
        let id = record(self.change.db(), actor, &report, self.tables, self.options).await?;
        report.id = Some(id);
        let files = report
            .files
            .iter()
            .map(|it| format!("{} ({} added, {} updated)", it.file, it.added, it.updated));
        self.change.forget_deleted().await?;
        self.change.alter_causes();
        self.change
            .commit(&format!("Imported {}", Vec::from_iter(files).join(", ")))
            .await?;
        Ok(report)
    }
}

/// Enters the import in the history in its own transaction, so that a job run twice imports once.
async fn record(
    db: &mut Connection,
    actor: &Actor,
    report: &ImportReport,
    tables: &[Table],
    options: &ImportOptions,
) -> Result<ImportId> {
    let names: Vec<_> = tables.iter().map(|it| it.name.as_str()).collect();
    let id = match options.upload {
        Some(id) => id,
        None => imports::begin(db, &actor.name, &names, Stage::Importing).await?,
    };
    if !imports::advance(db, id, &[Stage::Importing], Stage::Imported, None).await? {
        return Err(
            Problem::conflict("import", "was discarded, or has already been imported").into(),
        );
    }
    imports::mark_imported(db, id).await?;
    report.store(db, id, tables).await?;
    for sighting in &options.sightings {
        sighting.remember(db).await?;
    }
    Ok(id)
}
