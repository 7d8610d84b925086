//! Suggesting categories: as a cause is typed, and in the job that sorts what is uncoded.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Context;
use sha2::{Digest, Sha256};
use tokio::sync::Mutex;

use super::lessons::{CauseLessons, ComponentChoices, with_terms};
use super::{SORTING, meanings, proposals};
use crate::actions::workers::in_background;
use crate::actions::{Result, compute};
use crate::domain::ComponentId;
use crate::domain::fleet::Component;
use crate::models::causes::{self as model, Categoriser, gist};
use crate::planning::causes::{CauseSorter, group_for_text, suits};
use crate::store::causes::{self, CauseText, StoredCategory, StoredSuggestion};
use crate::store::{self, Connection, Pool};

/// Once it has learnt something new, this many of the latest removals are sorted again.
pub(super) const MOST_RESORTED: i64 = 50_000;

/// The stored categoriser, kept in memory until the job replaces it.
#[derive(Default)]
pub struct Suggester(Mutex<Option<(Vec<u8>, Arc<Categoriser>)>>);

impl Suggester {
    /// The categories that fit `text`, best first, of those that suit the component type or else
    /// the part that the text names. It reads words only, so nobody waits for a sentence model.
    pub async fn suggest(
        &self,
        db: &mut Connection,
        component: Option<&Component>,
        text: &str,
    ) -> Result<Vec<model::Suggestion>> {
        let categories = causes::categories(db).await?;
        let categoriser = self.current(db, &categories).await?;
        let allowed = match component {
            Some(component) => {
                let in_use = causes::in_use(db, &[component.id]).await?;
                ComponentChoices::new(component, &categories, &in_use).categories
            }
            None => {
                let group = group_for_text(None, None, text);
                let open = categories.into_iter().filter(|it| suits(&group, &it.group));
                open.map(|it| (it.name, it.id)).collect()
            }
        };
        Ok(categoriser.suggest(text, |name| allowed.contains_key(name)))
    }

    async fn current(
        &self,
        db: &mut Connection,
        categories: &[StoredCategory],
    ) -> Result<Arc<Categoriser>> {
        let learnt_from = causes::learnt_from(db).await?.map(|(hash, _)| hash);
        let mut cached = self.0.lock().await;
        if let Some((_, categoriser)) = cached
            .as_ref()
            .filter(|(hash, _)| Some(hash) == learnt_from.as_ref())
        {
            return Ok(Arc::clone(categoriser));
        }
        let Some((hash, categoriser)) = stored(db).await? else {
            return Ok(Arc::new(Categoriser::new(&with_terms(categories), &[])));
        };
        Ok(Arc::clone(&cached.insert((hash, Arc::new(categoriser))).1))
    }
}

/// Learns from people's categories, suggests one for each removal that has none, and proposes new
/// categories for the texts that fit none. It never writes a removal's own category.
pub async fn categorise(pool: &Pool) -> Result<()> {
    let mut db = pool.begin().await?;
    store::server::lock(&mut db, SORTING).await?;
    let lessons = CauseLessons::load(&mut db).await?;
    let (words, is_new) = learn(&mut db, &lessons).await?;
    let choices = lessons.choices(&mut db).await?;
    let texts = causes::take_uncoded(&mut db, if is_new { MOST_RESORTED } else { 0 }).await?;
    let mut sorter = CauseSorter { words, model: None };
    if let Some(finding) = meanings::finding(&mut db).await? {
        let needed = finding.texts_for(texts.iter().map(|it| &it.cause));
        sorter.model = Some((finding, meanings::stored_meanings(&mut db, &needed).await?));
    }
    let suggestions = in_background(move || suggest_all(&sorter, &texts, &choices)).await?;
    causes::save_suggestions(&mut db, &suggestions).await?;
    proposals::renew(&mut db, lessons).await?;
    Ok(db.commit().await?)
}

/// The categoriser for the present terms and examples, and whether it had to be learnt afresh.
async fn learn(db: &mut Connection, lessons: &CauseLessons) -> Result<(Categoriser, bool)> {
    let hash = lessons.hash();
    if let Some((_, categoriser)) = stored(db)
        .await?
        .filter(|(learnt_from, _)| *learnt_from == hash)
    {
        return Ok((categoriser, false));
    }
    let (categories, examples) = (lessons.with_terms(), lessons.examples());
    let count = examples.len();
    let categoriser = in_background(move || Categoriser::new(&categories, &examples)).await?;
    let json = serde_json::to_string(&categoriser).context("cannot store the categoriser")?;
    causes::save_categoriser(db, &hash, count, &json).await?;
    Ok((categoriser, true))
}

/// One that another version stored, and that this one cannot read, is simply learnt again.
async fn stored(db: &mut Connection) -> Result<Option<(Vec<u8>, Categoriser)>> {
    let Some((hash, json)) = causes::categoriser(db).await? else {
        return Ok(None);
    };
    compute(move || Some((hash, serde_json::from_str(&json).ok()?))).await
}

fn suggest_all(
    sorter: &CauseSorter,
    texts: &[CauseText],
    choices: &HashMap<ComponentId, ComponentChoices>,
) -> Vec<StoredSuggestion> {
    let mut known = HashMap::new();
    let suggestions = texts.iter().filter_map(|text| {
        let ComponentChoices { group, categories } = choices.get(&text.component_id)?;
        let (best, gist) = known
            .entry((text.component_id, &text.cause))
            .or_insert_with(|| {
                let digest = Sha256::digest(format!("{group}: {}", gist(&text.cause)));
                let gist = digest
                    .iter()
                    .take(8)
                    .fold(0, |sum, &it| sum << 8 | i64::from(it));
                (
                    sorter.best(&text.cause, |name| categories.contains_key(name)),
                    gist,
                )
            });
        Some(StoredSuggestion {
            removal_id: text.id,
            category_id: best.category.as_ref().map(|it| categories[it]),
            confidence: best.confidence,
            is_confident: !best.is_doubtful,
            gist: *gist,
        })
    });
    suggestions.collect()
}
