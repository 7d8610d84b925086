//! Entering part numbers.

use super::change::Change;
use super::{Fate, Gaps, Result};
use crate::domain::ComponentId;
use crate::domain::account::Actor;
use crate::domain::part::{Part, Parts};
use crate::store::{self, Connection, Pool};

pub async fn enter(pool: &Pool, actor: &Actor, part: Part, gaps: Gaps) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&part.component).await?;
    let summary = format!("Set {} part number {}", component.details.name, part.number);
    let mut parts = store::parts::of_component(change.db(), component.id).await?;
    let fate = write(change.db(), component.id, &mut parts, part, gaps).await?;
    if fate != Fate::AlreadyThere {
        change.commit(&summary).await?;
    }
    Ok(fate)
}

pub(super) async fn write(
    db: &mut Connection,
    component: ComponentId,
    parts: &mut Parts,
    mut part: Part,
    gaps: Gaps,
) -> Result<Fate> {
    let known = parts.get(&part.number);
    match known {
        Some(known) if gaps == Gaps::AreKept => part = part.or(known),
        Some(known) => part.component.clone_from(&known.component),
        None => {}
    }
    parts.admit(&part)?;
    let fate = Fate::of(known, &part);
    if fate != Fate::AlreadyThere {
        store::parts::save(db, component, &part).await?;
        parts.insert(part);
    }
    Ok(fate)
}
