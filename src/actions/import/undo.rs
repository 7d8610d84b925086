//! Undoing an import as a whole. What it had written stays in the audit trail.

use super::{ONE_AT_A_TIME, hold_all};
use crate::actions::change::Change;
use crate::actions::{Error, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fitment::units_in_two_places;
use crate::domain::pairing::pair;
use crate::domain::{ComponentId, ImportId};
use crate::store::imports::{self, Stage};
use crate::store::{self, Connection, Pool};

/// Refused if a later change builds on the import, or would contradict what is left.
pub async fn undo(pool: &Pool, actor: &Actor, id: ImportId) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    store::server::lock(change.db(), ONE_AT_A_TIME).await?;
    hold_all(&mut change).await?;
    let db = change.db();
    let import = imports::get(db, id).await?;
    let standing = [Stage::Imported, Stage::Undoing];
    let stands = imports::advance(db, id, &standing, Stage::Undone, None).await?;
    let Some(imported_by) = import.imported_by.filter(|_| stands) else {
        return Err(refusal(format!("it is {}", import.stage)));
    };
    if let Some(later) = imports::built_on_by(db, imported_by).await? {
        return Err(refusal(format!(
            "a later change builds on it: \"{later}\". Undo that first, or correct the entries one by one"
        )));
    }
    let components = imports::take_back_events(db, imported_by).await?;
    pair_again(db, &components).await?;
    imports::take_back_catalogue(db, id, imported_by).await?;
    let remaining = store::fleet::components(db).await?;
    change.refit_only(&Vec::from_iter(remaining.iter().map(|it| it.id)));
    change.alter_causes();
    let summary = format!("Undid import {id}, of {}", import.files.join(", "));
    change.commit(&summary).await
}

async fn pair_again(db: &mut Connection, components: &[ComponentId]) -> Result<()> {
    let registrations = store::fleet::registrations(db).await?;
    let aircraft: Vec<_> = registrations.keys().copied().collect();
    for &component in components {
        let mut pairing = pair(&store::events::of_component(db, component, &aircraft).await?);
        let two_places = units_in_two_places(&pairing.fitments, |id| registrations[&id].clone());
        pairing.conflicts.extend(two_places);
        if let Some((_, problem)) = pairing.conflicts.iter().flat_map(|it| &it.parties).next() {
            return Err(refusal(format!(
                "without it, later entries contradict each other: {}",
                problem.message
            )));
        }
        store::fitments::replace(db, component, &aircraft, &pairing.fitments).await?;
    }
    Ok(())
}

fn refusal(why: String) -> Error {
    Problem::conflict("import", format!("cannot be undone, since {why}")).into()
}
