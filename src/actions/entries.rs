//! Single rows that a program sends of the kinds whose forms show a whole record. A value that is left out is kept.

use super::catalogue::Catalogue;
use super::change::Change;
use super::removals::readings;
use super::{Acceptance, Entered, Fate, Result, causes, component_limits, fleet, sources};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fleet::AircraftDetails;
use crate::domain::limit::ComponentRow;
use crate::domain::position::PositionEntry;
use crate::domain::reading::ReadingRow;
use crate::files::{CategoryEntry, LifeRow};
use crate::store::{self, Connection, Pool};

pub async fn aircraft(pool: &Pool, actor: &Actor, details: AircraftDetails) -> Result<Fate> {
    let mut db = pool.acquire().await?;
    let actor = seeing_now(&mut db, actor).await?;
    let known = store::fleet::aircraft_named(&mut db, &details.registration).await?;
    drop(db);
    let (id, known) = known.map(|it| (it.id, it.details)).unzip();
    let details = known.iter().fold(details, AircraftDetails::or);
    let fate = Fate::of(known.as_ref(), &details);
    if fate != Fate::AlreadyThere {
        fleet::save_aircraft(pool, &actor, id, &details).await?;
    }
    Ok(fate)
}

pub async fn component(
    pool: &Pool,
    actor: &Actor,
    row: ComponentRow,
    acceptance: &Acceptance,
) -> Result<Fate> {
    let mut db = pool.acquire().await?;
    let actor = seeing_now(&mut db, actor).await?;
    let known = store::fleet::component_named(&mut db, &row.details.name).await?;
    let (mut row, mut fate) = (
        row.on_own_clock(known.as_ref().map(|it| &it.details))?,
        Fate::Added,
    );
    if let Some(known) = &known {
        let shown = component_limits::as_row(&mut db, known, actor.today).await?;
        row.details = row.details.or(&shown.details);
        row.limits = std::array::from_fn(|at| row.limits[at].or(shown.limits[at]));
        fate = Fate::of(Some(&sources::text_of(&shown)), &sources::text_of(&row));
    }
    drop(db);
    if fate != Fate::AlreadyThere {
        fleet::save_component(pool, &actor, known.map(|it| it.id), row, acceptance).await?;
    }
    Ok(fate)
}

pub async fn position(pool: &Pool, actor: &Actor, entry: PositionEntry) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, None).await?;
    change.component_named(&entry.component).await?;
    let summary = fleet::position_summary("Set", &entry);
    let position = Catalogue::default()
        .described_position(change.db(), entry)
        .await?;
    let fate = fleet::fill_in_position(change.db(), position).await?;
    if fate != Fate::AlreadyThere {
        change.commit(&summary).await?;
    }
    Ok(fate)
}

pub async fn category(pool: &Pool, actor: &Actor, mut entry: CategoryEntry) -> Result<Fate> {
    if entry.is_gone() {
        let field = if entry.is_deleted {
            "deleted"
        } else {
            "replaced_by"
        };
        return Err(Problem::invalid(
            field,
            "can be given only in a file, or on the category's own page",
        )
        .into());
    }
    let mut db = pool.acquire().await?;
    let actor = seeing_now(&mut db, actor).await?;
    let mut all = store::causes::categories(&mut db).await?.into_iter();
    drop(db);
    let known = all.find(|it| it.name.to_lowercase() == entry.name.to_lowercase());
    let (id, known) = known.map(|it| (it.id, CategoryEntry::from(it))).unzip();
    entry.fill_terms(known.as_ref());
    let fate = Fate::of(known.as_ref(), &entry);
    if fate != Fate::AlreadyThere {
        causes::save_category(pool, &actor, id, &entry).await?;
    }
    Ok(fate)
}

pub async fn reading(pool: &Pool, actor: &Actor, row: ReadingRow) -> Result<Entered> {
    let aircraft = store::fleet::aircraft_named(&mut *pool.acquire().await?, &row.aircraft).await?;
    let unknown = || Problem::invalid("aircraft", format!("{} is not in the fleet", row.aircraft));
    let reading = vec![(aircraft.ok_or_else(unknown)?.id, row.reading)];
    let (added, warnings) = readings::record(pool, actor, reading, &Acceptance::All).await?;
    Ok((Fate::added_if(added > 0), warnings))
}

/// An equal life is a repeat.
pub async fn life(
    pool: &Pool,
    actor: &Actor,
    LifeRow { component, life }: LifeRow,
) -> Result<Fate> {
    let name = component.ok_or_else(|| Problem::invalid("component", "is required"))?;
    if life.count == 0 {
        return Err(Problem::invalid("count", "must be at least 1").into());
    }
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&name).await?;
    if store::lives::of_component(change.db(), component.id)
        .await?
        .contains(&life)
    {
        return Ok(Fate::AlreadyThere);
    }
    store::lives::insert(change.db(), component.id, &[life]).await?;
    change
        .commit(&format!("Entered a life of {}", component.details.name))
        .await?;
    Ok(Fate::Added)
}

/// As if a form had been opened now, so that a change made meanwhile is not overwritten.
async fn seeing_now(db: &mut Connection, actor: &Actor) -> Result<Actor> {
    let mut actor = actor.clone();
    actor.form.seen = store::sent_forms::seen_now(db).await?.parse().ok();
    Ok(actor)
}
