//! Adding and editing aircraft, their types, positions and component types.

use super::catalogue::{Catalogue, refuse_if_taken};
use super::change::Change;
use super::component_limits::{self, Restated};
use super::{Acceptance, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::Problem;
use crate::domain::fleet::{AircraftDetails, Component, ComponentDetails, UNSPECIFIED_TYPE};
use crate::domain::limit::ComponentRow;
use crate::domain::position::{Position, PositionEntry};
use crate::domain::{AircraftId, AircraftTypeId, ComponentId, Date};
use crate::store::merging;
use crate::store::sent_forms::FormBasis;
use crate::store::{Connection, Pool, airframes, fitments, fleet, limits, lives, plans};

pub async fn save_aircraft(
    pool: &Pool,
    actor: &Actor,
    id: Option<AircraftId>,
    details: &AircraftDetails,
) -> Result<AircraftId> {
    let mut change = Change::begin(pool, actor, None).await?;
    let (name, own) = (
        ("aircraft", details.registration.as_str()),
        id.map(|id| id.0),
    );
    refuse_if_taken(change.db(), ListedKind::Aircraft, name, own).await?;
    let saved = write_aircraft(&mut change, &mut Catalogue::default(), id, details).await?;
    let summary = format!("{} aircraft {}", verb(id), details.registration);
    change.commit(&summary).await?;
    Ok(saved)
}

pub async fn save_component(
    pool: &Pool,
    actor: &Actor,
    id: Option<ComponentId>,
    row: ComponentRow,
    acceptance: &Acceptance,
) -> Result<ComponentId> {
    let mut change = Change::begin(pool, actor, None).await?;
    let mut row = row.on_own_clock(None)?;
    if !super::parents::check_part_of(change.db(), &mut row.details).await? {
        return Err(
            Problem::invalid("part_of", "is not a component type. Add that one first").into(),
        );
    }
    let details = row.details.clone();
    let (name, own) = (("component", details.name.as_str()), id.map(|id| id.0));
    refuse_if_taken(change.db(), ListedKind::Component, name, own).await?;
    let (mut known, mut warnings) = (None, Vec::new());
    if let Some(id) = id {
        change.alter_one(id).await?;
        change.rests_on(FormBasis::Limits(id)).await?;
        let component = known.insert(fleet::component(change.db(), id).await?);
        warnings = reinterpreted(change.db(), component, &details, actor.today).await?;
    }
    let saved = component_limits::save(&mut change, known.as_ref(), row, Restated::OnForm)
        .await?
        .id;
    change.rests_on(FormBasis::Overwritten).await?;
    acceptance.check(&warnings)?;
    change.alter(&[saved]).await?;
    change.alter_causes();
    let summary = format!("{} component type {}", verb(id), details.name);
    change.commit(&summary).await?;
    Ok(saved)
}

/// The figures that would keep their number, but mean something else.
async fn reinterpreted(
    db: &mut Connection,
    component: &Component,
    new: &ComponentDetails,
    today: Date,
) -> Result<Vec<Problem>> {
    let (id, old) = (
        component.id,
        component_limits::as_row(db, component, today)
            .await?
            .details,
    );
    let planned_on = plans::clock(db, id).await?.filter(|_| old.clock.is_none());
    let mut warnings = Vec::new();
    if let Some(was) = old
        .clock
        .or(planned_on)
        .filter(|&was| new.clock.is_none_or(|now| now != was) && old.clock != new.clock)
    {
        for (field, figure) in old
            .figures()
            .into_iter()
            .filter(|it| new.figures().contains(it))
        {
            let Some(figure) = figure else { continue };
            let becomes = match new.clock {
                Some(now) => format!("would become {}. Give it in {now}", now.show(figure)),
                None => {
                    "would have no unit of its own, and would be read on whichever clock is on \
                    record. Choose hours, cycles or days"
                        .into()
                }
            };
            warnings.push(Problem::invalid(
                field,
                format!("{} {becomes}", was.show(figure)),
            ));
        }
        let lives = lives::of_component(db, id).await?;
        if lives
            .iter()
            .any(|it| it.time.or(it.lower).or(it.upper).is_some())
        {
            let why =
                format!("the imported lives that name no clock would no longer be read as {was}");
            warnings.push(Problem::invalid("clock", why));
        }
    }
    let (was, now) = (old.age_from(), new.age_from());
    let follows_type = limits::standing(db, id)
        .await?
        .iter()
        .any(|it| it.age_from.is_none());
    if was != now
        && (follows_type || (old.hard_limit.is_some() && old.hard_limit == new.hard_limit))
    {
        let why = format!("the hard limit would count from {now}, and no longer from {was}");
        warnings.push(Problem::invalid("age_from", why));
    }
    Ok(warnings)
}

pub async fn save_type(
    pool: &Pool,
    actor: &Actor,
    id: Option<AircraftTypeId>,
    name: &str,
) -> Result<AircraftTypeId> {
    if ListedKind::AircraftType
        .key(name)
        .eq_ignore_ascii_case(UNSPECIFIED_TYPE)
    {
        return Err(
            Problem::invalid("type", "is a name reserved for aircraft with no type").into(),
        );
    }
    let mut change = Change::begin(pool, actor, None).await?;
    let own = id.map(|id| id.0);
    refuse_if_taken(change.db(), ListedKind::AircraftType, ("type", name), own).await?;
    let saved = fleet::save_type(change.db(), id, name).await?;
    let summary = format!("{} aircraft type {name}", verb(id));
    change.commit(&summary).await?;
    Ok(saved)
}

pub async fn save_position(pool: &Pool, actor: &Actor, entry: PositionEntry) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let summary = position_summary("Set", &entry);
    let position = Catalogue::default()
        .described_position(change.db(), entry)
        .await?;
    airframes::declare(change.db(), &position).await?;
    fleet::save_position(change.db(), &position).await?;
    change.commit(&summary).await
}

pub async fn delete_position(pool: &Pool, actor: &Actor, entry: PositionEntry) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let summary = position_summary("Deleted", &entry);
    let position = Catalogue::default()
        .described_position(change.db(), entry)
        .await?;
    let ids = fleet::position_ids(change.db(), position.type_id).await?;
    let id = ids.get(&(position.component_id, position.code));
    let id = id.ok_or_else(|| Problem::conflict("position", "is not on this aircraft type"))?;
    if !merging::delete_unused(change.db(), ListedKind::Position.with_id(*id)).await? {
        return Err(
            Problem::conflict("position", "has units on record, so it cannot be deleted").into(),
        );
    }
    change.commit(&summary).await
}

/// Saves it with any name and side that are on record, where it has none.
pub(super) async fn fill_in_position(db: &mut Connection, mut position: Position) -> Result<Fate> {
    let known = fleet::position_like(db, &position).await?;
    if let Some(known) = known.clone() {
        position.name = position.name.or(known.name);
        position.side = position.side.or(known.side);
    }
    let is_news = airframes::declare(db, &position).await?;
    fleet::save_position(db, &position).await?;
    let least = if is_news {
        Fate::Updated
    } else {
        Fate::AlreadyThere
    };
    Ok(Fate::of(known.as_ref(), &position).max(least))
}

pub(super) fn position_summary(verb: &str, entry: &PositionEntry) -> String {
    format!(
        "{verb} position {} {} of the {}",
        entry.component, entry.code, entry.type_name
    )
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
    let changes_type = match id {
        Some(id) => fleet::aircraft(db, id).await?.type_id != type_id,
        None => false,
    };
    let saved = fleet::save_aircraft(db, id, type_id, details).await?;
    catalogue.refresh();
    if changes_type {
        // Its records may take the new type's spelling of a position.
        let places = fitments::places_on(db, saved).await?;
        change
            .alter(&Vec::from_iter(places.iter().map(|it| it.0)))
            .await?;
        catalogue
            .add_positions_used(change.db(), saved, saved)
            .await?;
    }
    change.alter_flying(saved);
    Ok(saved)
}

fn verb<Id>(id: Option<Id>) -> &'static str {
    if id.is_some() { "Edited" } else { "Added" }
}
