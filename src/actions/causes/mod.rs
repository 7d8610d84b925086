//! The taxonomy of causes, and people's decisions on categories.

mod sorting;

pub use sorting::{Suggester, categorise};

use super::change::Change;
use super::{Error, Result};
use crate::domain::account::{Actor, Channel};
use crate::domain::fields::Problem;
use crate::domain::words::counted;
use crate::domain::{CategoryId, Date, EventId, ProposalId};
use crate::files::CategoryEntry;
use crate::models::causes::shipped_taxonomy;
use crate::store::causes::{self, StoredCategory};
use crate::store::{Pool, server};

/// Held while categories are sorted or deleted, so that no suggestion names one that has gone.
const SORTING: &str = "onwing causes";

impl From<StoredCategory> for CategoryEntry {
    fn from(stored: StoredCategory) -> Self {
        let (group, name, terms) = (stored.group, stored.name, stored.terms);
        Self { group, name, terms }
    }
}

/// Gives a new database the shipped taxonomy, once.
pub async fn ship_taxonomy(pool: &Pool, today: Date) -> Result<()> {
    const SHIPPED: &str = "taxonomy shipped";
    let shipped = server::setting::<bool>(&mut *pool.acquire().await?, SHIPPED).await?;
    if shipped.is_some() {
        return Ok(());
    }
    let actor = Actor {
        name: "onwing".into(),
        channel: Channel::Command,
        today,
    };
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
    causes::save_category(change.db(), id, &entry.group, &entry.name, &entry.terms).await?;
    change.alter_causes();
    let summary = format!("Set the category {}", entry.name);
    change.commit(&summary).await
}

/// Deletes a category. Its removals go to `heir`, or else back to being uncategorised.
pub async fn delete_category(
    pool: &Pool,
    actor: &Actor,
    id: CategoryId,
    heir: Option<CategoryId>,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    server::lock(change.db(), SORTING).await?;
    let categories = causes::categories(change.db()).await?;
    let name = |id| {
        let category = categories.iter().find(|it| it.id == id);
        category.map(|it| &it.name).ok_or(Error::NotFound)
    };
    let heir = heir.filter(|&heir| heir != id);
    let summary = match heir {
        Some(heir) => format!("Merged the category {} into {}", name(id)?, name(heir)?),
        None => format!("Deleted the category {}", name(id)?),
    };
    causes::delete_category(change.db(), id, heir).await?;
    change.alter_causes();
    change.commit(&summary).await
}

/// Records people's choices for removals that had no category. The classifier learns from these.
pub async fn confirm(pool: &Pool, actor: &Actor, choices: &[(EventId, CategoryId)]) -> Result<u64> {
    let mut change = Change::begin(pool, actor, None).await?;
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
