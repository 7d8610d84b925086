//! The taxonomy of causes, and people's decisions on categories.

mod lessons;
mod meanings;
mod proposals;
mod review;
mod sentence_model;
mod shipping;
mod sorting;

pub use meanings::{MeaningReader, finding, note_model};
pub use proposals::answer_proposal;
pub use review::{CauseChoice, ReviewQueue, confirm, review_queue};
pub use sentence_model::SentenceModel;
pub use shipping::ship_taxonomy;
pub use sorting::{Suggester, categorise};

use super::catalogue::refuse_if_taken;
use super::change::Change;
use super::{Acceptance, Error, Result};
use crate::domain::CategoryId;
use crate::domain::account::Actor;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::Problem;
use crate::domain::words::counted;
use crate::files::CategoryEntry;
use crate::store::causes::{self, StoredCategory};
use crate::store::sent_forms::FormBasis;
use crate::store::{Connection, Pool, names, server};

/// Held while causes are sorted, so that no suggestion names a category or a removal that has gone.
pub(super) const SORTING: &str = "onwing causes";

impl From<StoredCategory> for CategoryEntry {
    fn from(stored: StoredCategory) -> Self {
        let (group, name, terms) = (stored.group, stored.name, stored.terms);
        Self {
            group,
            name,
            terms,
            ..Self::default()
        }
    }
}

pub async fn save_category(
    pool: &Pool,
    actor: &Actor,
    id: Option<CategoryId>,
    entry: &CategoryEntry,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let (name, own) = (("category", entry.name.as_str()), id.map(|id| id.0));
    refuse_if_taken(change.db(), ListedKind::Category, name, own).await?;
    causes::save_category(change.db(), id, &entry.group, &entry.name, &entry.terms).await?;
    change.alter_causes();
    let summary = format!("Set the category {}", entry.name);
    change.commit(&summary).await
}

/// Merges a category into `heir`, or with none deletes it, once what that does has been read.
pub async fn delete_category(
    pool: &Pool,
    actor: &Actor,
    id: CategoryId,
    heir: Option<CategoryId>,
    acceptance: &Acceptance,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let db = change.db();
    server::lock(db, SORTING).await?;
    let categories = causes::categories(db).await?;
    let find = |id| categories.iter().find(|it| it.id == id);
    let category = find(id).ok_or(Error::NotFound)?;
    let gone = || Problem::of_form("the category to merge it into has since been deleted");
    let heir = heir
        .filter(|&heir| heir != id)
        .map(|id| find(id).ok_or_else(gone))
        .transpose()?;
    let (chosen, suggested) = causes::uses(db, id).await?;
    let (name, terms) = (&category.name, counted(category.terms.len(), "term"));
    let removals = format!("Its removals ({chosen} categorised by people, {suggested} suggested)");
    let (summary, effect) = match heir {
        Some(StoredCategory { name: heir, .. }) => (
            format!("Merged the category {name} into {heir}"),
            format!(
                "{name} is merged into {heir}, which takes its {terms}. {removals} go there too"
            ),
        ),
        None => (
            format!("Deleted the category {name}"),
            format!("{name} is deleted, with its {terms}. {removals} will be sorted again"),
        ),
    };
    remove_category(&mut change, category, heir).await?;
    change.rests_on(FormBasis::Overwritten).await?;
    acceptance.check_effects([effect])?;
    change.commit(&summary).await
}

/// Any `heir` takes its removals, its terms and its name.
pub(super) async fn remove_category(
    change: &mut Change,
    category: &StoredCategory,
    heir: Option<&StoredCategory>,
) -> Result<()> {
    change.alter_causes();
    let db = change.db();
    server::lock(db, SORTING).await?;
    if let Some(heir) = heir {
        add_terms(db, heir, &category.terms).await?;
        names::hand_on(
            db,
            &category.name,
            category.id.0,
            ListedKind::Category.with_id(heir.id.0),
        )
        .await?;
    }
    Ok(causes::delete_category(db, category.id, heir.map(|it| it.id)).await?)
}

/// Gives a category those of the terms that it lacks.
async fn add_terms(db: &mut Connection, category: &StoredCategory, terms: &[String]) -> Result<()> {
    let is_new = |term: &&String| {
        !category
            .terms
            .iter()
            .any(|it| it.eq_ignore_ascii_case(term))
    };
    let all = Vec::from_iter(
        category
            .terms
            .iter()
            .chain(terms.iter().filter(is_new))
            .cloned(),
    );
    causes::save_category(db, Some(category.id), &category.group, &category.name, &all).await?;
    Ok(())
}
