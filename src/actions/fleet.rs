//! Adding and editing aircraft, their types, positions and component types.

use super::catalogue::Catalogue;
use super::change::Change;
use super::{Error, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fleet::{AircraftDetails, ComponentDetails, Part, UNSPECIFIED_TYPE};
use crate::domain::position::{Position, PositionEntry};
use crate::domain::{AircraftId, AircraftTypeId, ComponentId};
use crate::store::{Pool, fitments, fleet};

pub async fn save_aircraft(
    pool: &Pool,
    actor: &Actor,
    id: Option<AircraftId>,
    details: &AircraftDetails,
) -> Result<AircraftId> {
    let mut change = Change::begin(pool, actor, None).await?;
    let saved = write_aircraft(&mut change, &mut Catalogue::default(), id, details).await?;
    let summary = format!("{} aircraft {}", verb(id), details.registration);
    change.commit(&summary).await?;
    Ok(saved)
}

pub async fn save_component(
    pool: &Pool,
    actor: &Actor,
    id: Option<ComponentId>,
    details: &ComponentDetails,
) -> Result<ComponentId> {
    let mut change = Change::begin(pool, actor, None).await?;
    let saved = fleet::save_component(change.db(), id, details).await?;
    change.alter(&[saved]).await?;
    change.alter_causes();
    let summary = format!("{} component type {}", verb(id), details.name);
    change.commit(&summary).await?;
    Ok(saved)
}

pub async fn save_type(
    pool: &Pool,
    actor: &Actor,
    id: Option<AircraftTypeId>,
    name: &str,
) -> Result<AircraftTypeId> {
    if name.eq_ignore_ascii_case(UNSPECIFIED_TYPE) {
        return Err(Problem::invalid("type", "is the name kept for aircraft with no type").into());
    }
    let mut change = Change::begin(pool, actor, None).await?;
    let saved = fleet::save_type(change.db(), id, name).await?;
    let summary = format!("{} aircraft type {name}", verb(id));
    change.commit(&summary).await?;
    Ok(saved)
}

pub async fn save_position(pool: &Pool, actor: &Actor, entry: PositionEntry) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let summary = format!(
        "Set position {} {} of the {}",
        entry.component, entry.code, entry.type_name
    );
    let position = position_of(&mut change, &mut Catalogue::default(), entry).await?;
    fleet::save_position(change.db(), &position).await?;
    change.commit(&summary).await
}

pub async fn delete_position(pool: &Pool, actor: &Actor, entry: PositionEntry) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let summary = format!(
        "Deleted position {} {} of the {}",
        entry.component, entry.code, entry.type_name
    );
    let position = position_of(&mut change, &mut Catalogue::default(), entry).await?;
    if !fleet::delete_unused_position(change.db(), &position).await? {
        return Err(Problem::conflict("position", "has units on record, so it has to stay").into());
    }
    change.commit(&summary).await
}

pub async fn save_part(pool: &Pool, actor: &Actor, part: &Part) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = fleet::component_named(change.db(), &part.component).await?;
    let component = component.ok_or(Error::NotFound)?.id;
    change.alter(&[component]).await?;
    fleet::save_part(change.db(), component, part).await?;
    let summary = format!("Set the maker of {} part {}", part.component, part.number);
    change.commit(&summary).await
}

pub(super) async fn write_aircraft(
    change: &mut Change,
    catalogue: &mut Catalogue,
    id: Option<AircraftId>,
    details: &AircraftDetails,
) -> Result<AircraftId> {
    let db = change.db();
    let type_id = catalogue
        .type_named(db, details.type_name.as_deref())
        .await?;
    let saved = fleet::save_aircraft(db, id, type_id, details).await?;
    // An aircraft that changes type brings along the positions that it has used.
    catalogue.refresh();
    for (component, code) in fitments::places_on(db, saved).await? {
        if let Some(code) = code {
            catalogue.add_position(db, saved, component, &code).await?;
        }
    }
    change.alter_flying(saved);
    Ok(saved)
}

pub(super) async fn position_of(
    change: &mut Change,
    catalogue: &mut Catalogue,
    entry: PositionEntry,
) -> Result<Position> {
    let db = change.db();
    let number = entry.code.parse::<u32>().ok();
    Ok(Position {
        type_id: catalogue.type_named(db, Some(&entry.type_name)).await?,
        component_id: catalogue.component_named(db, &entry.component).await?,
        code: number.map_or(entry.code, |number| number.to_string()),
        name: entry.name,
        side: entry.side,
    })
}

fn verb<Id>(id: Option<Id>) -> &'static str {
    if id.is_some() { "Edited" } else { "Added" }
}
