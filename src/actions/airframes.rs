//! Pairing again after a change to meters or to a type's positions. Forms, imports, undoing and
//! merging can all make one, so every change is asked as it commits.

use std::collections::{BTreeMap, BTreeSet};

use super::Result;
use super::fitments::{contradiction, rebuild_on};
use crate::domain::fields::Problem;
use crate::domain::flying::Restart;
use crate::domain::{AircraftId, ComponentId, Date};
use crate::store::{self, Connection};

type AircraftByComponent = BTreeMap<ComponentId, BTreeSet<AircraftId>>;

/// What the open change leaves to be paired again.
pub async fn unsettled(db: &mut Connection) -> Result<AircraftByComponent> {
    let mut places = AircraftByComponent::new();
    for it in store::airframes::unsettled(db).await? {
        if let Some(day) = it.withdrawn_on {
            refuse_if_needed(db, it.aircraft_id, day).await?;
        }
        let mut components = Vec::from_iter(it.component_id);
        if components.is_empty() {
            let carried = store::fitments::places_on(db, it.aircraft_id).await?;
            components.extend(carried.into_iter().map(|place| place.0));
        }
        for component in components {
            places.entry(component).or_default().insert(it.aircraft_id);
        }
    }
    Ok(places)
}

pub async fn pair_again(db: &mut Connection, places: &AircraftByComponent) -> Result<()> {
    if places.is_empty() {
        return Ok(());
    }
    let registrations = store::fleet::registrations(db).await?;
    for (&component, aircraft) in places {
        let aircraft = Vec::from_iter(aircraft.iter().copied());
        rebuild_on(db, component, &aircraft, &registrations, contradiction).await?;
    }
    Ok(())
}

/// Refuses to take back the changed meter of this day while later totals rest on it.
async fn refuse_if_needed(db: &mut Connection, aircraft: AircraftId, day: Date) -> Result<()> {
    let restarts = Restart::all_in(&store::readings::all_of(db, aircraft).await?);
    let is_there = |it: &&Restart| (it.last_old().0..=it.first_new().0).contains(&day);
    let Some(restart) = restarts.iter().find(is_there) else {
        return Ok(());
    };
    let name = store::fleet::aircraft(db, aircraft)
        .await?
        .details
        .registration;
    let why = format!(
        "without the meter change on {day}, the totals of {name} would {}. First enter the right \
         reading with \"Meter changed\", or void the later totals",
        restart.in_words()
    );
    Err(Problem::of_form(why).into())
}
