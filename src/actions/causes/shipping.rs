//! Giving a database the standard categories that it has not yet had.

use std::collections::HashSet;

use serde_json::Value;

use super::lessons::with_terms;
use super::{SORTING, add_terms};
use crate::actions::Result;
use crate::actions::change::Change;
use crate::domain::account::{Actor, Channel};
use crate::domain::catalogue::ListedKind;
use crate::domain::{CategoryId, Date};
use crate::models::causes::{Category, LATEST_EDITION, editions, name_key};
use crate::store::{Connection, Pool, causes, names, server};

/// How many editions a database has had. The first wrote `true`.
const SHIPPED: &str = "taxonomy shipped";

/// Each edition is given once, so what people then delete stays deleted.
pub async fn ship_taxonomy(pool: &Pool, today: Date) -> Result<()> {
    if editions_had(&mut *pool.acquire().await?).await? >= LATEST_EDITION {
        return Ok(());
    }
    let actor = Actor::new("onwing", Channel::Command, today);
    let mut change = Change::begin(pool, &actor, None).await?;
    let db = change.db();
    server::lock(db, SORTING).await?;
    let summary = match editions_had(db).await? {
        LATEST_EDITION.. => return Ok(()),
        0 => {
            for group in editions(0..LATEST_EDITION) {
                for it in &group.categories {
                    causes::save_category(db, None, &group.name, &it.name, &it.terms).await?;
                }
            }
            "Added the standard categories of cause"
        }
        had => {
            widen(db, had).await?;
            change.alter_causes();
            "Added the new standard categories of cause, and their terms"
        }
    };
    server::set(change.db(), SHIPPED, LATEST_EDITION).await?;
    change.commit(summary).await
}

async fn editions_had(db: &mut Connection) -> Result<usize> {
    let had = server::setting::<Value>(db, SHIPPED).await?;
    Ok(had.map_or(0, |it| it.as_u64().unwrap_or(1) as usize))
}

/// Only adds. A name or a term that people have put to a use of their own is left to them.
async fn widen(db: &mut Connection, had: usize) -> Result<()> {
    let earlier = Vec::from_iter(editions(0..had).into_iter().flat_map(|it| it.categories));
    let phrases =
        |it: &Category| Vec::from_iter(it.terms.iter().chain([&it.name]).map(|it| name_key(it)));
    let mut theirs = HashSet::new();
    for stored in with_terms(&causes::categories(db).await?) {
        let standard = earlier.iter().find(|it| it.name == stored.name);
        let standard = standard.map(phrases).unwrap_or_default();
        theirs.extend(
            phrases(&stored)
                .into_iter()
                .filter(|it| !standard.contains(it)),
        );
    }
    for group in editions(had..LATEST_EDITION) {
        for Category { name, mut terms } in group.categories {
            terms.retain(|it| !theirs.contains(&name_key(it)));
            // This finds what a category was renamed to or merged into, too.
            let known = names::spelt(db, ListedKind::Category, &name).await?;
            match (earlier.iter().any(|it| it.name == name), known) {
                (true, Some(id)) => {
                    let category = causes::category(db, CategoryId(id)).await?;
                    // One that has been emptied of terms is meant to have none.
                    if !category.terms.is_empty() {
                        add_terms(db, &category, &terms).await?;
                    }
                }
                (false, None) if !theirs.contains(&name_key(&name)) => {
                    causes::save_category(db, None, &group.name, &name, &terms).await?;
                }
                _ => {}
            }
        }
    }
    Ok(())
}
