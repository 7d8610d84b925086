//! The job that runs the sentence model. It stores each text's meaning and what the model's trial
//! found, and the sorting reads those. So the sorting never waits for the model, or fails with it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use tokio::sync::Mutex;

use super::lessons::CauseLessons;
use super::sentence_model::SentenceModel;
use super::sorting::MOST_RESORTED;
use crate::actions::workers::in_background;
use crate::actions::{Result, compute};
use crate::models::causes::{MeaningTrial, MeaningUse};
use crate::models::sentences::{Meaning, Meanings};
use crate::store::queue::{self, JobRequest};
use crate::store::{Connection, Pool, causes, meanings};

/// Each batch is stored as it is done, so a worker that is stopped loses little.
const TEXTS_AT_ONCE: usize = 500;
/// Or each removal that is logged would start another download.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(600);
/// Its meaning tells whether a folder or a name now holds another model than it did.
const PROBE: &str = "LH BRK worn to limits, hyd leak at the piston";
const SAME_MODEL_COSINE: f64 = 0.9995;

/// A worker's model, which stays in memory once it is loaded.
pub struct MeaningReader {
    name: String,
    state: Mutex<ReaderState>,
}

enum ReaderState {
    Unloaded,
    Loaded(Arc<SentenceModel>),
    FailedAt(Instant),
}

impl std::fmt::Debug for MeaningReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

impl MeaningReader {
    pub fn new(name: String) -> Self {
        let state = Mutex::new(ReaderState::Unloaded);
        Self { name, state }
    }

    /// Tries the model on the examples if they have changed, and reads the texts that are new.
    pub async fn read(&self, pool: &Pool) -> Result<()> {
        let Some(model) = self.model(pool).await? else {
            return Ok(());
        };
        let finding = try_out(pool, &model).await?;
        let uncoded = causes::latest_uncoded(&mut *pool.acquire().await?, MOST_RESORTED).await?;
        read_new(pool, &model, &finding.texts_for(&uncoded)).await
    }

    /// None if it cannot be loaded. The reason is then stored, for the page to show.
    async fn model(&self, pool: &Pool) -> Result<Option<Arc<SentenceModel>>> {
        let mut state = self.state.lock().await;
        match &*state {
            ReaderState::Loaded(model) => return Ok(Some(Arc::clone(model))),
            ReaderState::FailedAt(then) if then.elapsed() < PAUSE_AFTER_FAILURE => return Ok(None),
            _ => {}
        }
        let name = self.name.clone();
        let opened = in_background(move || {
            let model = SentenceModel::open(&name)?;
            anyhow::Ok((model.meanings(vec![PROBE.into()])?, Arc::new(model)))
        });
        let opened = opened.await.unwrap_or_else(|crash| Err(crash.into()));
        let mut db = pool.begin().await?;
        let model = match opened {
            Ok((probe, model)) => {
                let known = stored_meanings(&mut db, &[PROBE.into()]).await?;
                let is_same = |it: &Meaning| it.along(probe[PROBE].numbers()) > SAME_MODEL_COSINE;
                if !known.get(PROBE).is_some_and(is_same) {
                    forget(&mut db).await?;
                    save(&mut db, probe).await?;
                }
                meanings::note_problem(&mut db, None).await?;
                Some(model)
            }
            Err(error) => {
                let problem = format!("{error:#}");
                tracing::warn!("{problem}");
                meanings::note_problem(&mut db, Some(&problem)).await?;
                None
            }
        };
        db.commit().await?;
        *state = model
            .clone()
            .map_or(ReaderState::FailedAt(Instant::now()), ReaderState::Loaded);
        Ok(model)
    }
}

/// Records which model a worker has started with. What another model left behind is dropped.
pub async fn note_model(pool: &Pool, reader: Option<&MeaningReader>) -> Result<()> {
    let (mut db, name) = (pool.begin().await?, reader.map(|it| it.name.as_str()));
    if meanings::name(&mut db).await?.as_deref() != name {
        forget(&mut db).await?;
        meanings::set_name(&mut db, name).await?;
    }
    queue::ask(&mut db, name.and(Some(JobRequest::READ_CAUSES)).as_slice()).await?;
    Ok(db.commit().await?)
}

/// What the last trial found. One that this version cannot read is simply made again.
pub async fn finding(db: &mut Connection) -> Result<Option<MeaningUse>> {
    match meanings::finding(db).await? {
        Some(json) => compute(move || serde_json::from_str(&json).ok()).await,
        None => Ok(None),
    }
}

pub(super) async fn stored_meanings(db: &mut Connection, texts: &[String]) -> Result<Meanings> {
    let stored = meanings::of_texts(db, texts).await?.into_iter();
    let meaning = |(text, bytes): (_, Vec<u8>)| Some((text, Meaning::from_bytes(&bytes)?));
    compute(move || stored.filter_map(meaning).collect()).await
}

/// What the model adds on the present examples.
async fn try_out(pool: &Pool, model: &Arc<SentenceModel>) -> Result<MeaningUse> {
    let mut db = pool.acquire().await?;
    let lessons = CauseLessons::load(&mut db).await?;
    let (hash, earlier) = (lessons.hash(), finding(&mut db).await?);
    let is_current = meanings::tried_on(&mut db).await?.as_ref() == Some(&hash);
    drop(db);
    if let Some(earlier) = earlier.filter(|_| is_current) {
        return Ok(earlier);
    }
    let (categories, examples) = (lessons.with_terms(), lessons.examples());
    let trial = in_background(move || MeaningTrial::new(&categories, &examples)).await?;
    let texts = trial.texts();
    read_new(pool, model, &texts).await?;
    let known = stored_meanings(&mut *pool.acquire().await?, &texts).await?;
    let allowed = lessons
        .choices_of_examples(&mut *pool.acquire().await?)
        .await?;
    let found = in_background(move || trial.run(&known, allowed)).await?;
    let json = serde_json::to_string(&found).context("cannot store the model's trial")?;
    let mut db = pool.begin().await?;
    meanings::save_finding(&mut db, &hash, &json).await?;
    sort_again(&mut db, None).await?;
    db.commit().await?;
    Ok(found)
}

/// Stores the meanings of those texts that have none yet, and has their removals sorted again.
async fn read_new(pool: &Pool, model: &Arc<SentenceModel>, texts: &[String]) -> Result<()> {
    let unread = meanings::unread(&mut *pool.acquire().await?, texts).await?;
    for batch in unread.chunks(TEXTS_AT_ONCE) {
        let (model, texts) = (Arc::clone(model), batch.to_vec());
        let read = in_background(move || model.meanings(texts)).await??;
        let mut db = pool.begin().await?;
        save(&mut db, read).await?;
        sort_again(&mut db, Some(batch)).await?;
        db.commit().await?;
    }
    Ok(())
}

async fn save(db: &mut Connection, read: Meanings) -> Result<()> {
    let (texts, bytes): (Vec<_>, Vec<_>) = read
        .into_iter()
        .map(|(text, it)| (text, it.to_bytes()))
        .unzip();
    Ok(meanings::save(db, &texts, &bytes).await?)
}

async fn forget(db: &mut Connection) -> Result<()> {
    if meanings::tried_on(db).await?.is_some() {
        sort_again(db, None).await?;
    }
    Ok(meanings::forget(db).await?)
}

/// The latest removals, or those of them that have these texts.
async fn sort_again(db: &mut Connection, texts: Option<&[String]>) -> Result<()> {
    let marked = causes::mark_unsorted(db, MOST_RESORTED, texts).await?;
    let sort = (marked > 0).then_some(JobRequest::CATEGORISE_CAUSES);
    Ok(queue::ask(db, sort.as_slice()).await?)
}
