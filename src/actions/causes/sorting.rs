//! Suggesting categories: as a cause is typed, and in the job that sorts what is uncoded.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use anyhow::Context;
use sha2::{Digest, Sha256};
use tokio::sync::Mutex;

use super::SORTING;
use crate::actions::workers::in_background;
use crate::actions::{Result, compute};
use crate::domain::fleet::Component;
use crate::domain::{CategoryId, ComponentId};
use crate::models::causes::{
    Categoriser, Example, REVIEW_THRESHOLD, propose_clusters, {self as model},
};
use crate::store::causes::{self, CauseText, Proposal, StoredCategory};
use crate::store::{self, Connection, Pool};

const MOST_EXAMPLES: i64 = 50_000;
/// Once it has learnt something new, this many of the latest removals are sorted again.
const MOST_RESORTED: i64 = 50_000;
const MOST_MISFITS: i64 = 5_000;
const SEED: u64 = 1;

/// The stored categoriser, kept in memory until the job replaces it.
#[derive(Default)]
pub struct Suggester(Mutex<Option<(Vec<u8>, Arc<Categoriser>)>>);

impl Suggester {
    /// The categories that fit `text`, best first: any, or those that suit a component type.
    pub async fn suggest(
        &self,
        db: &mut Connection,
        component: Option<&Component>,
        text: &str,
    ) -> Result<Vec<model::Suggestion>> {
        let categories = causes::categories(db).await?;
        let categoriser = self.current(db, &categories).await?;
        let allowed = match component {
            Some(component) => choices(db, component, &categories).await?,
            None => categories.iter().collect(),
        };
        Ok(categoriser.suggest(text, |name| allowed.iter().any(|it| it.name == name)))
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

/// The categories that suit a component type: its group's, the general ones, and any that people
/// have given it.
async fn choices<'a>(
    db: &mut Connection,
    component: &Component,
    categories: &'a [StoredCategory],
) -> Result<Vec<&'a StoredCategory>> {
    let in_use = causes::in_use(db, &[component.id]).await?;
    Ok(categories
        .iter()
        .filter(|it| suits(it, component, &in_use))
        .collect())
}

/// Learns from people's categories, suggests one for each removal that has none, and proposes new
/// categories for the texts that fit none. It never writes a removal's own category.
pub async fn categorise(pool: &Pool) -> Result<()> {
    let mut db = pool.begin().await?;
    store::server::lock(&mut db, SORTING).await?;
    let categories = causes::categories(&mut db).await?;
    let components = store::fleet::components(&mut db).await?;
    let (categoriser, is_new) = learn(&mut db, &categories, &components).await?;

    let in_use =
        causes::in_use(&mut db, &Vec::from_iter(components.iter().map(|it| it.id))).await?;
    let allowed_for = |component: &Component| {
        let suitable = categories.iter().filter(|it| suits(it, component, &in_use));
        (
            component.id,
            suitable.map(|it| (it.name.clone(), it.id)).collect(),
        )
    };
    let allowed: HashMap<_, _> = components.iter().map(allowed_for).collect();
    let texts = causes::take_uncoded(&mut db, if is_new { MOST_RESORTED } else { 0 }).await?;
    let suggestions = in_background(move || suggest_all(&categoriser, &texts, &allowed)).await?;
    causes::save_suggestions(&mut db, &suggestions).await?;

    let misfits = causes::misfits(&mut db, MOST_MISFITS).await?;
    let mut proposals = in_background(move || propose(&misfits, &components)).await??;
    proposals.retain(|new| {
        !categories
            .iter()
            .any(|it| it.name.eq_ignore_ascii_case(&new.name))
    });
    causes::replace_proposals(&mut db, &proposals).await?;
    Ok(db.commit().await?)
}

/// The categoriser for the present terms and examples, and whether it had to be learnt afresh.
async fn learn(
    db: &mut Connection,
    categories: &[StoredCategory],
    components: &[Component],
) -> Result<(Categoriser, bool)> {
    let confirmed = causes::confirmed(db, MOST_EXAMPLES).await?;
    let groups: Vec<_> = components
        .iter()
        .map(|it| (it.id, it.details.cause_group()))
        .collect();
    let hash = Sha256::digest(format!("{categories:?}{confirmed:?}{groups:?}")).to_vec();
    if let Some((_, categoriser)) = stored(db)
        .await?
        .filter(|(learnt_from, _)| *learnt_from == hash)
    {
        return Ok((categoriser, false));
    }
    let examples: Vec<_> = confirmed
        .into_iter()
        .map(|(text, category)| Example { text, category })
        .collect();
    let (count, categories) = (examples.len(), with_terms(categories));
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
    categoriser: &Categoriser,
    texts: &[CauseText],
    allowed: &HashMap<ComponentId, HashMap<String, CategoryId>>,
) -> Vec<causes::StoredSuggestion> {
    let mut known = HashMap::new();
    let mut suggestions = Vec::new();
    for text in texts {
        let Some(allowed) = allowed.get(&text.component_id) else {
            continue;
        };
        let best = *known
            .entry((text.component_id, &text.cause))
            .or_insert_with(|| {
                let ranked = categoriser.suggest(&text.cause, |name| allowed.contains_key(name));
                ranked
                    .first()
                    .map(|best| (allowed[&best.category], best.confidence))
            });
        let confidence = best.map_or(0.0, |(_, confidence)| confidence);
        suggestions.push(causes::StoredSuggestion {
            removal_id: text.id,
            category_id: best.map(|(category, _)| category),
            confidence,
            is_confident: confidence >= REVIEW_THRESHOLD,
        });
    }
    suggestions
}

fn propose(misfits: &[CauseText], components: &[Component]) -> anyhow::Result<Vec<Proposal>> {
    let groups: HashMap<_, _> = components
        .iter()
        .map(|it| (it.id, it.details.cause_group()))
        .collect();
    let mut by_group = BTreeMap::<_, Vec<_>>::new();
    for text in misfits {
        by_group
            .entry(groups.get(&text.component_id).unwrap_or(&"General"))
            .or_default()
            .push(text);
    }
    let mut proposals = Vec::new();
    for (group, texts) in by_group {
        let causes: Vec<_> = texts.iter().map(|text| &text.cause).collect();
        proposals.extend(propose_clusters(&causes, SEED)?.into_iter().map(|cluster| {
            Proposal {
                id: Default::default(),
                cause_group: (*group).to_owned(),
                name: cluster.name,
                key_words: cluster.key_words,
                removal_ids: cluster
                    .members
                    .iter()
                    .map(|&member| texts[member].id)
                    .collect(),
                examples: Vec::new(),
            }
        }));
    }
    Ok(proposals)
}

fn suits(
    category: &StoredCategory,
    component: &Component,
    in_use: &[(ComponentId, CategoryId)],
) -> bool {
    category.group == "General"
        || category
            .group
            .eq_ignore_ascii_case(component.details.cause_group())
        || in_use.contains(&(component.id, category.id))
}

fn with_terms(categories: &[StoredCategory]) -> Vec<model::Category> {
    categories
        .iter()
        .map(|it| model::Category::new(&it.name, &it.terms))
        .collect()
}
