//! Renaming, merging and deleting aircraft, their types, component types and positions.
//!
//! Each is done in full to find out what it does, and is committed only once that has been read. So
//! the preview cannot differ from the result.

mod component;
mod twins;

use std::collections::BTreeSet;

use super::catalogue::Catalogue;
use super::change::Change;
use super::fitments::rebuild_all;
use super::{Acceptance, Result};
use crate::domain::account::Actor;
use crate::domain::catalogue::{Listed, ListedKind};
use crate::domain::event::Place;
use crate::domain::fields::Problem;
use crate::domain::fleet::UNSPECIFIED_TYPE;
use crate::domain::quantity::with_commas;
use crate::domain::{AircraftId, AircraftTypeId, ComponentId};
use crate::store::merging::{self, HeldRecords, PlacedEvent};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool, names};
use crate::wording::record_noun;

pub enum Tidying {
    Rename(String),
    /// Into the one of the same kind with this id.
    Merge(i32),
    Delete,
}

pub async fn tidy(
    pool: &Pool,
    actor: &Actor,
    it: Listed,
    tidying: &Tidying,
    reason: Option<&str>,
    acceptance: &Acceptance,
) -> Result<()> {
    let mut change = Change::begin_alone(pool, actor, reason).await?;
    let what = format!("{} {}", it.kind, full_name(change.db(), it).await?);
    let (summary, effects) = match tidying {
        Tidying::Rename(name) => (
            format!("Renamed {what} to {name}"),
            rename(&mut change, it, name).await?,
        ),
        Tidying::Merge(heir) => {
            let others = merging::others(change.db(), it).await?;
            let name = others.into_iter().find(|(id, _)| id == heir);
            let (_, name) = name
                .ok_or_else(|| Problem::of_form("the record to merge it into no longer exists"))?;
            let effects = merge(&mut change, it, it.kind.with_id(*heir), &name).await?;
            (format!("Merged {what} into {name}"), effects)
        }
        Tidying::Delete => (format!("Deleted {what}"), delete(&mut change, it).await?),
    };
    change.rests_on(FormBasis::Overwritten).await?;
    acceptance.check_effects(effects)?;
    change.forget_deleted().await?;
    change.commit(&summary).await
}

/// With its component type and aircraft type, if it is a position.
pub async fn full_name(db: &mut Connection, it: Listed) -> Result<String> {
    let name = merging::name(db, it).await?;
    if it.kind != ListedKind::Position {
        return Ok(name);
    }
    let (aircraft_type, component) = merging::owners(db, it.id).await?;
    let aircraft_type =
        merging::name(db, ListedKind::AircraftType.with_id(aircraft_type.0)).await?;
    let component = merging::name(db, ListedKind::Component.with_id(component.0)).await?;
    Ok(format!("{component} {name} of the {aircraft_type}"))
}

async fn rename(change: &mut Change, it: Listed, new: &str) -> Result<Vec<String>> {
    let db = change.db();
    let old = merging::name(db, it).await?;
    let others = merging::others(db, it).await?;
    let is_reserved = |name: &str| {
        it.kind == ListedKind::AircraftType && name.eq_ignore_ascii_case(UNSPECIFIED_TYPE)
    };
    // One of two twins may still be respelt, as it is no worse than before.
    let key = it.kind.key(new);
    let is_taken_by = |name: &str| {
        name.to_lowercase() == new.to_lowercase()
            || (it.kind.key(name) == key && it.kind.key(&old) != key)
    };
    let refusal = match () {
        _ if old == new => Some("is already the current name"),
        _ if is_reserved(&old) || is_reserved(new) => {
            Some("the name Unspecified is reserved for aircraft with no type")
        }
        _ if others.iter().any(|(_, name)| is_taken_by(name)) => {
            Some("is taken. If the two are the same, merge them")
        }
        _ => None,
    };
    if let Some(why) = refusal {
        return Err(Problem::conflict("name", why).into());
    }
    let held = listed(&merging::holdings(db, it, None).await?);
    let events = merging::events(db, it).await?;
    merging::rename(db, it, new).await?;
    if it.kind == ListedKind::Position {
        pair_again(change, events.iter().map(place_of)).await?;
    }
    replan(change, it).await?;
    let held = held.map_or("it has no records".into(), |held| {
        format!("its records stay with it: {held}")
    });
    Ok(vec![
        format!("{old} becomes {new}, and {held}"),
        old_name_works(&old, new),
    ])
}

async fn merge(
    change: &mut Change,
    it: Listed,
    heir: Listed,
    heir_name: &str,
) -> Result<Vec<String>> {
    let name = merging::name(change.db(), it).await?;
    let mut effects = Vec::new();
    let stock = match it.kind {
        ListedKind::Component => {
            let (id, heir) = (ComponentId(it.id), ComponentId(heir.id));
            effects.extend(component::combine_details(change, id, heir).await?);
            component::stock_of_both(change, id, heir).await?
        }
        ListedKind::Aircraft => {
            effects.extend(combine_aircraft(change, AircraftId(it.id), AircraftId(heir.id)).await?);
            let twins =
                store::flights::void_twins(change.db(), AircraftId(it.id), AircraftId(heir.id))
                    .await?;
            let once = || {
                format!(
                    "{} that both have will count once",
                    amount(twins as i64, "flights")
                )
            };
            effects.extend((twins > 0).then(once));
            Vec::new()
        }
        _ => Vec::new(),
    };
    let db = change.db();
    let holdings = merging::holdings(db, it, Some(heir.id)).await?;
    let moved = merging::events(db, it).await?;
    merging::move_records(db, it, heir).await?;
    store::measurements::void_repeats(db).await?;
    let is_reserved = it.kind == ListedKind::AircraftType && name == UNSPECIFIED_TYPE;
    if !is_reserved {
        names::hand_on(db, &name, it.id, heir).await?;
    }
    if !merging::delete_unused(db, it).await? {
        return Err(anyhow::anyhow!("{} {name} still has records after its merge", it.kind).into());
    }
    super::parents::refuse_loops(db).await?;
    let now_at = |event| match (place_of(event), it.kind) {
        (place, ListedKind::Aircraft) => Place {
            aircraft: AircraftId(heir.id),
            ..place
        },
        (place, ListedKind::Component) => Place {
            component: ComponentId(heir.id),
            ..place
        },
        (place, _) => place,
    };
    let places = BTreeSet::from_iter(moved.iter().map(now_at));
    let joined = twins::join(db, &places, &moved.iter().map(|it| it.id).collect()).await?;
    pair_again(change, places).await?;
    replan(change, heir).await?;
    effects.extend(component::count_together(change, ComponentId(heir.id), stock).await?);

    let held = listed(&holdings).map_or("It has no records".into(), |held| {
        format!("Its records go to {heir_name}: {held}")
    });
    let mut all = vec![format!(
        "{name} is merged into {heir_name}, and this cannot be undone. {held}"
    )];
    let twins = holdings.iter().filter(|it| it.twins > 0);
    all.extend(twins.map(|it| {
        format!(
            "where both have the same record ({}), the record of {heir_name} is kept",
            amount(it.twins, &it.relation)
        )
    }));
    all.extend(joined);
    all.extend(effects);
    all.extend((!is_reserved).then(|| old_name_works(&name, heir_name)));
    Ok(all)
}

async fn delete(change: &mut Change, it: Listed) -> Result<Vec<String>> {
    let db = change.db();
    let (name, holdings) = (
        merging::name(db, it).await?,
        merging::holdings(db, it, None).await?,
    );
    let held = listed(&holdings);
    if !merging::delete_unused(db, it).await? {
        let held = held.unwrap_or_default();
        let why = format!(
            "{name} cannot be deleted, because it has records (voided records count too): {held}. \
             You can merge it into another instead"
        );
        return Err(Problem::of_form(why).into());
    }
    let with = held
        .filter(|_| it.kind != ListedKind::Position)
        .map(|held| format!(", with {held}"));
    Ok(vec![format!(
        "{name} is deleted{}. No removal, reading or stock is lost",
        with.unwrap_or_default()
    )])
}

/// The heir takes the details that it lacks, and the positions that the other has used.
async fn combine_aircraft(
    change: &mut Change,
    id: AircraftId,
    heir: AircraftId,
) -> Result<Option<String>> {
    let gone = store::fleet::aircraft(change.db(), id).await?.details;
    let own = store::fleet::aircraft(change.db(), heir).await?.details;
    let mut details = own.clone().or(&gone);
    // One spelling is often retired just to hide it, or "arrives" on the day it was first typed.
    (details.arrives_on, details.retired_on) = (own.arrives_on, own.retired_on);
    details.registration = own.registration;
    let mut catalogue = Catalogue::default();
    super::fleet::write_aircraft(change, &mut catalogue, Some(heir), &details).await?;
    catalogue.add_positions_used(change.db(), id, heir).await?;
    let types = gone.type_name.zip(own.type_name).filter(|(a, b)| a != b);
    Ok(types.map(|(gone, own)| {
        format!("they are of different types, {gone} and {own}, and the type will be {own}")
    }))
}

async fn pair_again(change: &mut Change, places: impl IntoIterator<Item = Place>) -> Result<()> {
    let components = BTreeSet::from_iter(places.into_iter().map(|it| it.component));
    let components = Vec::from_iter(components);
    change.alter(&components).await?;
    let refusal = |why: &str| {
        Problem::of_form(format!(
            "the records would contradict each other: {why}. Correct or void that entry first"
        ))
    };
    rebuild_all(change.db(), &components, refusal).await
}

/// Stored plans hold names, and rest on what an aircraft's type carries.
async fn replan(change: &mut Change, it: Listed) -> Result<()> {
    match it.kind {
        ListedKind::Aircraft => change.alter_flying(AircraftId(it.id)),
        ListedKind::Component => {
            change.alter(&[ComponentId(it.id)]).await?;
            change.alter_causes();
        }
        ListedKind::AircraftType => {
            let fleet = store::fleet::all_aircraft(change.db()).await?;
            for aircraft in fleet
                .iter()
                .filter(|own| own.type_id == AircraftTypeId(it.id))
            {
                change.alter_flying(aircraft.id);
            }
        }
        ListedKind::Position | ListedKind::Category => {}
    }
    Ok(())
}

fn place_of(event: &PlacedEvent) -> Place {
    Place {
        component: event.component_id,
        aircraft: event.aircraft_id,
    }
}

fn old_name_works(old: &str, new: &str) -> String {
    format!("files and programs that still say {old} will mean {new}")
}

/// "3 installations, 12 removals".
fn listed(holdings: &[HeldRecords]) -> Option<String> {
    let amounts = holdings.iter().map(|it| amount(it.records, &it.relation));
    amounts.reduce(|all, next| format!("{all}, {next}"))
}

fn amount(count: i64, table: &str) -> String {
    format!("{} {}", with_commas(count), record_noun(table, count))
}
