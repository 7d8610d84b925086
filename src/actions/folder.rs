//! The watched folder. What is dropped there is imported, and then moved to `done` or to `refused`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use anyhow::Context;
use chrono::Local;

use super::import::{FileReading, ImportOptions, ImportReport, Memory, PageChoice, import};
use super::{Error, Result, compute, feeds};
use crate::domain::Date;
use crate::domain::account::{Actor, Channel};
use crate::domain::feed::FOLDER;
use crate::files::{Format, Page, ReadOptions, Table, limits, whole_file};
use crate::store::{Pool, server};

/// Nothing is read until the folder has been unchanged for so long, since a file may still be arriving.
const SETTLING_TIME: Duration = Duration::from_secs(10);
/// Files written further apart than this are of different exports, which are taken in their order.
const SAME_EXPORT: Duration = Duration::from_secs(600);
/// What programs call a file that they have not finished.
const UNFINISHED: [&str; 5] = [".part", ".filepart", ".partial", ".tmp", ".crdownload"];
const DONE: &str = "done";
const REFUSED: &str = "refused";

pub struct WatchedFolder {
    path: PathBuf,
    /// What it held at the last look, and since when.
    seen: (Vec<DroppedFile>, Instant),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct DroppedFile {
    written_at: SystemTime,
    name: PathBuf,
    bytes: u64,
}

impl WatchedFolder {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        for folder in [DONE, REFUSED].map(|it| path.join(it)) {
            fs::create_dir_all(&folder)
                .with_context(|| format!("cannot create {}", folder.display()))?;
        }
        Ok(Self {
            path: path.to_owned(),
            seen: (Vec::new(), Instant::now()),
        })
    }

    /// The files of the oldest export, once they have settled.
    pub fn ready(&mut self) -> Result<Vec<DroppedFile>> {
        let files = self.files()?;
        if files.iter().any(|it| !self.seen.0.contains(it)) {
            self.seen = (files.clone(), Instant::now());
        }
        let are_together =
            |a: &DroppedFile, b: &DroppedFile| b.written_at <= a.written_at + SAME_EXPORT;
        let oldest = files
            .chunk_by(are_together)
            .next()
            .filter(|_| self.seen.1.elapsed() >= SETTLING_TIME);
        Ok(oldest.unwrap_or_default().to_vec())
    }

    /// Takes the good rows. If it is killed before the files are moved, they are imported again, which adds nothing.
    pub async fn take(&self, pool: &Pool, mut files: Vec<DroppedFile>, today: Date) -> Result<()> {
        let mut turn = pool.begin().await?;
        server::lock(&mut turn, FOLDER).await?;
        // Another worker may have had them meanwhile.
        let present = self.files()?;
        files.retain(|it| present.contains(it));
        if files.is_empty() {
            return Ok(());
        }
        Self::open(&self.path)?;
        let (memory, paths) = (
            Memory::load(&mut turn).await?,
            Vec::from_iter(files.iter().map(|it| self.path.join(&it.name))),
        );
        let readings =
            compute(move || Vec::from_iter(paths.iter().map(|it| read(it, &memory)))).await?;
        let (mut all, mut faults) = (FileReading::default(), Vec::new());
        for reading in readings {
            faults.push(reading.as_ref().err().cloned());
            let reading = reading.unwrap_or_default();
            all.tables.extend(reading.tables);
            all.sightings.extend(reading.sightings);
        }
        let options = ImportOptions {
            skip_bad_rows: true,
            sightings: all.sightings,
            ..ImportOptions::default()
        };
        let outcome = match all.tables.is_empty() {
            true => Ok(ImportReport::default()),
            false => {
                import(
                    pool,
                    &Actor::new(FOLDER, Channel::Import, today),
                    &all.tables,
                    &options,
                )
                .await
            }
        };
        let report = match outcome {
            Err(refusal @ Error::Refused(_)) => {
                faults
                    .iter_mut()
                    .for_each(|it| _ = it.get_or_insert(refusal.to_string()));
                ImportReport::default()
            }
            other => other?,
        };
        feeds::note_files(
            &mut turn,
            FOLDER,
            today,
            &Vec::from_iter(report.files.iter().map(|it| (it.kind, it.refused))),
            faults.iter().flatten().count(),
        )
        .await?;
        let (present, stamp) = (
            self.files()?,
            Local::now().format("%Y-%m-%d_%H%M%S").to_string(),
        );
        // One that has been written to since it was read is left, to be read again.
        for (file, fault) in files.iter().zip(faults).filter(|it| present.contains(it.0)) {
            self.put_away(file, &stamp, fault, &report, &all.tables)?;
        }
        Ok(turn.commit().await?)
    }

    fn put_away(
        &self,
        file: &DroppedFile,
        stamp: &str,
        fault: Option<String>,
        report: &ImportReport,
        tables: &[Table],
    ) -> anyhow::Result<()> {
        let name = shown_name(&file.name);
        // A name may have at most 255 bytes, with what is added to it here.
        let stored = format!(
            "{stamp}_{}",
            &name[name.ceil_char_boundary(name.len().saturating_sub(180))..]
        );
        let refused = |ending: &str| self.path.join(REFUSED).join(format!("{stored}{ending}"));
        let own = Vec::from_iter(
            tables
                .iter()
                .filter(|it| it.name == name || it.name.starts_with(&format!("{name} ["))),
        );
        let bad_rows = report
            .bad_rows
            .iter()
            .filter(|row| own.iter().any(|it| it.name == row.file));
        let reasons = String::from_iter(
            fault
                .iter()
                .cloned()
                .chain(bad_rows.map(ToString::to_string))
                .map(|it| it + "\n"),
        );
        if !reasons.is_empty() {
            whole_file::write(&refused(".reasons.txt"), reasons.as_bytes())?;
        }
        let sheets = own
            .iter()
            .map(|it| it.refused_rows(&report.bad_rows))
            .filter(|it| !it.rows.is_empty());
        for (number, sheet) in (1..).zip(sheets) {
            whole_file::write(
                &refused(&format!(".rows-{number}.csv")),
                &Format::Csv.write([("", &sheet)])?,
            )?;
        }
        let target = if fault.is_some() {
            refused("")
        } else {
            self.path.join(DONE).join(&stored)
        };
        fs::rename(self.path.join(&file.name), &target)
            .with_context(|| format!("cannot move {name} to {}", target.display()))
    }

    /// The oldest first. A link is passed over, since it could lead to any file that onwing may read.
    fn files(&self) -> anyhow::Result<Vec<DroppedFile>> {
        let entries = fs::read_dir(&self.path)
            .with_context(|| format!("cannot read {}", self.path.display()))?;
        let dropped = entries.flatten().filter_map(|entry| {
            let (name, found) = (
                entry.file_name().to_string_lossy().to_lowercase(),
                entry.metadata().ok()?,
            );
            let is_unfinished =
                name.starts_with(['.', '~']) || UNFINISHED.iter().any(|it| name.ends_with(it));
            let file = DroppedFile {
                written_at: found.modified().ok()?,
                name: entry.file_name().into(),
                bytes: found.len(),
            };
            (found.is_file() && !is_unfinished).then_some(file)
        });
        let mut files = Vec::from_iter(dropped);
        files.sort();
        Ok(files)
    }
}

/// The whole of a file, or why not.
fn read(path: &Path, memory: &Memory) -> std::result::Result<FileReading, String> {
    let name = shown_name(path);
    if path
        .metadata()
        .is_ok_and(|it| it.len() > limits::FILE_BYTES)
    {
        return Err(format!("{name}: {}", limits::too_large()));
    }
    let bytes = fs::read(path).map_err(|why| format!("{name}: cannot be read: {why}"))?;
    let pages = Page::read(&name, &bytes, &ReadOptions::default()).map_err(|it| it.to_string())?;
    let mut reading = FileReading::default();
    reading.add(pages, memory, |_| PageChoice::default());
    match reading.error() {
        Some(error) => Err(format!(
            "{error}\nIf the file needs a choice of kind or columns, import it once by hand. That choice is then used here too."
        )),
        None => Ok(reading),
    }
}

fn shown_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(char::is_control, " ")
}
