//! An uploaded import, from its check to its undoing. People ask for each step, and a job does it.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{FileReading, ImportOptions, Memory, PageChoice, Progress, Summary, import, undo};
use crate::actions::{Error, Result, compute, feeds, sent_form};
use crate::domain::account::{Actor, Channel};
use crate::domain::fields::Problem;
use crate::domain::{Date, ImportId};
use crate::files::{FileError, Page, ReadOptions};
use crate::store::imports::{self, ImportRow, Stage};
use crate::store::sent_forms::FormBasis;
use crate::store::{Pool, records_lock};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct UploadChoices {
    /// By the name of the page.
    pub pages: BTreeMap<String, PageChoice>,
    pub encoding: Option<String>,
    pub skip_bad_rows: bool,
    /// Import was pressed with choices that had not been previewed, so they were previewed instead.
    #[serde(default)]
    pub replaces_import: bool,
    /// For every page that has no choice of its own.
    #[serde(default)]
    pub usual: ReadOptions,
    /// The feed that sent it, if a program did.
    #[serde(default)]
    pub feed: Option<String>,
}

impl UploadChoices {
    pub fn of(import: &ImportRow) -> Self {
        Self::deserialize(&import.choices).unwrap_or_default()
    }
}

/// Keeps these named files, and has them checked.
pub async fn begin(pool: &Pool, actor: &Actor, files: &[(&str, &[u8])]) -> Result<ImportId> {
    begin_at(pool, actor, files, Stage::Checking, None).await
}

/// As [`begin`], for a sender who has made its choices, and may go straight to importing.
pub async fn begin_at(
    pool: &Pool,
    actor: &Actor,
    files: &[(&str, &[u8])],
    work: Stage,
    choices: Option<UploadChoices>,
) -> Result<ImportId> {
    if files.is_empty() {
        return Err(Problem::invalid("files", "choose at least one").into());
    }
    let names: Vec<_> = files.iter().map(|(name, _)| *name).collect();
    if let Some(at) = (0..names.len()).find(|&at| names[..at].contains(&names[at])) {
        let why = format!("two are named {}; rename one", names[at]);
        return Err(Problem::invalid("files", why).into());
    }
    let mut transaction = pool.begin().await?;
    sent_form::claim(&mut transaction, &actor.form).await?;
    imports::discard(&mut transaction, None).await?;
    let id = imports::begin(&mut transaction, &actor.name, &names, work).await?;
    for (name, content) in files {
        imports::add_upload(&mut transaction, id, name, content).await?;
    }
    imports::ask_for_work(
        &mut transaction,
        id,
        &actor.name,
        choices.map(|it| json!(it)),
    )
    .await?;
    transaction.commit().await?;
    Ok(id)
}

/// Asks for the work of a busy stage: to check again, to import or to undo.
pub async fn ask(
    pool: &Pool,
    actor: &Actor,
    id: ImportId,
    work: Stage,
    choices: Option<UploadChoices>,
) -> Result<()> {
    let mut transaction = records_lock::begin_impatient(pool).await?;
    sent_form::claim(&mut transaction, &actor.form).await?;
    let stage = imports::lock(&mut transaction, id).await?;
    if stage == at_rest(work) {
        sent_form::check_basis(&mut transaction, &actor.form, FormBasis::Import(id)).await?;
    }
    if imports::advance(&mut transaction, id, &[at_rest(work)], work, None).await? {
        let choices = choices.map(|it| json!(it));
        imports::ask_for_work(&mut transaction, id, &actor.name, choices).await?;
    } else if stage != work {
        let why = format!("is now {stage}; reload the page");
        return Err(Problem::conflict("import", why).into());
    }
    Ok(transaction.commit().await?)
}

pub async fn discard(pool: &Pool, actor: &Actor, id: ImportId) -> Result<()> {
    let mut transaction = pool.begin().await?;
    sent_form::claim(&mut transaction, &actor.form).await?;
    if !matches!(
        imports::lock(&mut transaction, id).await?,
        Stage::Checking | Stage::Checked | Stage::Importing
    ) {
        return Err(
            Problem::conflict("import", "has already been imported; undo it instead").into(),
        );
    }
    imports::discard(&mut transaction, Some(id)).await?;
    Ok(transaction.commit().await?)
}

/// Does the work that was asked for, if it is still to do. A failure is shown on the import's page.
pub async fn work(pool: &Pool, id: ImportId, today: Date) -> Result<()> {
    let upload = imports::get(&mut *pool.acquire().await?, id).await;
    let upload = match upload.map_err(Error::from) {
        Ok(upload) if upload.stage.is_busy() => upload,
        Ok(_) | Err(Error::NotFound) => return Ok(()),
        Err(error) => return Err(error),
    };
    let actor = Actor::new(
        upload.asked_by.clone().unwrap_or_default(),
        Channel::Import,
        today,
    );
    let outcome = match upload.stage {
        Stage::Undoing => undo(pool, &actor, id).await,
        _ => run(pool, &actor, &upload).await,
    };
    let error = outcome.err().map(|error| match error {
        Error::Refused(problems) => {
            let sentence = |it: &Problem| format!("{} {}", it.field, it.message);
            Vec::from_iter(problems.iter().map(sentence)).join("; ")
        }
        other => {
            tracing::error!("import {id}: {other:#}");
            "the server could not finish this, and wrote nothing. Try again; the server's log shows the cause"
                .into()
        }
    });
    let mut db = pool.acquire().await?;
    let work = upload.stage;
    imports::advance(&mut db, id, &[work], at_rest(work), error.as_deref()).await?;
    if let Some(feed) = UploadChoices::of(&upload)
        .feed
        .filter(|_| work == Stage::Importing)
    {
        let done = imports::get(&mut db, id).await?;
        let files = Summary::of(&done).map(|it| it.files).unwrap_or_default();
        let is_unread = done.imported_by.is_none() && files.iter().all(|it| it.refused == 0);
        let tables = Vec::from_iter(files.iter().map(|it| (it.kind, it.refused)));
        feeds::note_files(&mut db, &feed, today, &tables, is_unread.into()).await?;
    }
    Ok(())
}

/// Where an import stands before this work, and after it unless it wrote something.
fn at_rest(work: Stage) -> Stage {
    match work {
        Stage::Undoing => Stage::Imported,
        _ => Stage::Checked,
    }
}

async fn run(pool: &Pool, actor: &Actor, upload: &ImportRow) -> Result<()> {
    let (id, choices) = (upload.id, UploadChoices::of(upload));
    let skip_bad_rows = choices.skip_bad_rows;
    let mut db = pool.acquire().await?;
    let files = imports::uploads(&mut db, id).await?;
    let memory = Memory::load(&mut db).await?;
    let read = compute(move || read(files, &memory, &choices)).await?;
    let sightings = read.as_ref().map_or(&[][..], |it| &it.sightings);
    imports::save_tables(&mut db, id, json!(sightings)).await?;
    drop(db);
    let reading = read.map_err(|why| Problem::invalid("file", why.to_string()))?;
    if reading.error().is_some() || reading.tables.is_empty() {
        return Ok(());
    }
    let options = ImportOptions {
        dry_run: upload.stage == Stage::Checking,
        skip_bad_rows,
        upload: Some(id),
        sightings: reading.sightings,
        ..ImportOptions::default()
    };
    let reporter = tokio::spawn(report_progress(pool.clone(), id, options.progress.clone()));
    let report = import(pool, actor, &reading.tables, &options).await;
    reporter.abort();
    let report = report?;
    if report.written {
        return Ok(());
    }
    report
        .store(&mut *pool.acquire().await?, id, &reading.tables)
        .await?;
    if options.dry_run {
        return Ok(());
    }
    let why = "has rows that are refused, so nothing was written";
    Err(Problem::invalid("import", why).into())
}

fn read(
    files: Vec<(String, Vec<u8>)>,
    memory: &Memory,
    choices: &UploadChoices,
) -> std::result::Result<FileReading, FileError> {
    let options = ReadOptions {
        encoding: choices.encoding.clone().or(choices.usual.encoding.clone()),
        sheet: choices.usual.sheet.clone(),
        ..ReadOptions::default()
    };
    let mut reading = FileReading::default();
    for (name, content) in files {
        let pages = Page::read(&name, &content, &options)?;
        drop(content);
        reading.add(pages, memory, |page| {
            let usual = || PageChoice {
                options: choices.usual.clone(),
                is_skipped: None,
            };
            choices.pages.get(page).cloned().unwrap_or_else(usual)
        });
    }
    Ok(reading)
}

/// From a connection of its own, since nobody sees the import's transaction until it ends.
async fn report_progress(pool: Pool, id: ImportId, progress: Progress) -> Result<()> {
    loop {
        tokio::time::sleep(PROGRESS_INTERVAL).await;
        imports::set_progress(&mut *pool.acquire().await?, id, progress.percent().into()).await?;
    }
}
