//! Undoing an import as a whole. What it had written stays in the audit trail.

use crate::actions::Result;
use crate::actions::causes::SORTING;
use crate::actions::change::Change;
use crate::actions::fitments::rebuild_all;
use crate::domain::ImportId;
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::store::imports::{self, Stage};
use crate::store::{Pool, server};

/// Refused if a later change builds on the import, or would contradict what is left.
pub async fn undo(pool: &Pool, actor: &Actor, id: ImportId) -> Result<()> {
    let mut change = Change::begin_alone(pool, actor, None).await?;
    change.alter_all().await?;
    let db = change.db();
    server::lock(db, SORTING).await?;
    let import = imports::get(db, id).await?;
    let standing = [Stage::Imported, Stage::Undoing];
    let stands = imports::advance(db, id, &standing, Stage::Undone, None).await?;
    let Some(imported_by) = import.imported_by.filter(|_| stands) else {
        return Err(refusal(format!("it is {}", import.stage)).into());
    };
    if let Some(later) = imports::built_on_by(db, imported_by).await? {
        return Err(refusal(format!(
            "a later change depends on it: \"{later}\". If that change is an import, undo it first. \
             Otherwise correct the entries one by one"
        )).into());
    }
    let components = imports::take_back_events(db, imported_by).await?;
    let contradiction = |why: &str| {
        refusal(format!(
            "without it, later entries contradict each other: {why}"
        ))
    };
    rebuild_all(db, &components, contradiction).await?;
    imports::take_back_catalogue(db, id, imported_by).await?;
    change.forget_deleted().await?;
    change.alter_causes();
    let summary = format!("Undid import {id}, of {}", import.files.join(", "));
    change.commit(&summary).await
}

fn refusal(why: String) -> Problem {
    Problem::conflict("import", format!("cannot be undone, since {why}"))
}
