//! The taxonomy of causes, and people's decisions on categories.

mod sorting;

pub use sorting::{Suggester, categorise};

use super::catalogue::refuse_if_taken;
use super::change::Change;
use super::{Acceptance, Error, Result};
use crate::domain::account::{Actor, Channel};
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::Problem;
use crate::domain::words::counted;
use crate::domain::{CategoryId, Date, EventId, ProposalId};
use crate::files::CategoryEntry;
use crate::models::causes::shipped_taxonomy;
use crate::store::causes::{self, StoredCategory};
use crate::store::sent_forms::FormBasis;
use crate::store::{Pool, events, names, server};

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

/// Gives a new database the shipped taxonomy, once.
pub async fn ship_taxonomy(pool: &Pool, today: Date) -> Result<()> {
    const SHIPPED: &str = "taxonomy shipped";
    let shipped = server::setting::<bool>(&mut *pool.acquire().await?, SHIPPED).await?;
    if shipped.is_some() {
        return Ok(());
    }
    let actor = Actor::new("onwing", Channel::Command, today);
    let mut change = Change::begin(pool, &actor, None).await?;
    let db = change.db();
    server::lock(db, SHIPPED).await?;
    if server::setting::<bool>(db, SHIPPED).await?.is_some() {
        return Ok(());
    }
    for group in shipped_taxonomy() {
        for category in &group.categories {
            causes::save_category(db, None, &group.name, &category.name, &category.terms).await?;
        }
    }
    server::set(db, SHIPPED, true).await?;
    change
        .commit("Added the standard categories of cause")
        .await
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
    let removals = format!("Its removals ({chosen} put there by people, {suggested} suggested)");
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
        let is_new = |term: &&String| !heir.terms.iter().any(|it| it.eq_ignore_ascii_case(term));
        let terms = Vec::from_iter(
            heir.terms
                .iter()
                .chain(category.terms.iter().filter(is_new))
                .cloned(),
        );
        causes::save_category(db, Some(heir.id), &heir.group, &heir.name, &terms).await?;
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

/// Records people's choices for removals that had no category. The classifier learns from these.
pub async fn confirm(pool: &Pool, actor: &Actor, choices: &[(EventId, CategoryId)]) -> Result<u64> {
    let mut change = Change::begin(pool, actor, None).await?;
    let removals = Vec::from_iter(choices.iter().map(|&(removal, _)| removal));
    events::lock_removals(change.db(), &removals).await?;
    change.rests_on(FormBasis::Events(&removals)).await?;
    let categories = causes::categories(change.db()).await?;
    let mut confirmed = 0;
    for &(removal, category) in choices {
        if !categories.iter().any(|it| it.id == category) {
            return Err(Problem::conflict("category", "has since been deleted").into());
        }
        confirmed += causes::confirm(change.db(), &[removal], category).await?;
    }
    if confirmed > 0 {
        change.alter_causes();
        let summary = format!("Categorised {}", counted(confirmed, "removal"));
        change.commit(&summary).await?;
    }
    Ok(confirmed)
}

/// Makes a proposed cluster a category called `name`, and puts its removals in it.
pub async fn accept_proposal(pool: &Pool, actor: &Actor, id: ProposalId, name: &str) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let db = change.db();
    server::lock(db, SORTING).await?;
    let proposals = causes::proposals(db).await?;
    let proposal = proposals.into_iter().find(|it| it.id == id);
    let outdated = || Problem::conflict("name", "this proposal has changed; look at it again");
    let proposal = proposal.ok_or_else(outdated)?;
    // Its proposed name is the one term: a key word alone would catch unrelated texts.
    let terms = [proposal.name.to_lowercase()];
    let category = causes::save_category(db, None, &proposal.cause_group, name, &terms).await?;
    let confirmed = causes::confirm(db, &proposal.removal_ids, category).await?;
    causes::delete_proposal(db, id).await?;
    change.alter_causes();
    let summary = format!(
        "Added the category {name}, with {}",
        counted(confirmed, "removal")
    );
    change.commit(&summary).await
}
