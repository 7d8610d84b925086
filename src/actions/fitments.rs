//! After events are written: pair them afresh, refuse contradictions, and store the fitments.

use std::collections::{BTreeSet, HashMap};

use super::Result;
use super::catalogue::Catalogue;
use super::change::Change;
use crate::domain::event::{EventRef, Events};
use crate::domain::fields::Problem;
use crate::domain::fitment::{Conflict, Fitment, units_in_two_places};
use crate::domain::pairing::{Airframes, Pairing, pair};
use crate::domain::{AircraftId, ComponentId};
use crate::store::{Connection, airframes, events, fitments, fleet, placements};

/// A component type's fitments on some aircraft.
pub struct Rebuilt {
    /// In the order in which they ended, on each aircraft.
    pub fitments: Vec<Fitment>,
    pub before: Vec<Fitment>,
}

/// A component type's events on these aircraft, and what their pairing rests on. Units inside others
/// move between aircraft with no event of their own, so for such a type it is every aircraft.
pub async fn load(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
) -> Result<(Events, Airframes, Vec<AircraftId>)> {
    let (airframes, is_on_all) = airframes::of_component(db, component, aircraft).await?;
    let aircraft = match is_on_all {
        true => Vec::from_iter(fleet::registrations(db).await?.into_keys()),
        false => aircraft.to_vec(),
    };
    Ok((
        events::of_component(db, component, &aircraft).await?,
        airframes,
        aircraft,
    ))
}

/// The events that stand, paired but not stored.
pub async fn paired(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
) -> Result<Pairing> {
    let (events, airframes, _) = load(db, component, aircraft).await?;
    Ok(pair(&events, &airframes))
}

/// A conflict is worded for `subject`, the event that was just written.
pub async fn rebuild_fitments(
    change: &mut Change,
    catalogue: &mut Catalogue,
    component: ComponentId,
    aircraft: &[AircraftId],
    subject: EventRef,
) -> Result<Rebuilt> {
    aircraft.iter().for_each(|&id| change.note_reading(id));
    let db = change.db();
    let (events, airframes, aircraft) = &load(db, component, aircraft).await?;
    let mut pairing = pair(events, airframes);

    let units = pairing.fitments.iter().map(|it| &it.unit);
    let serials = BTreeSet::from_iter(units.filter_map(|unit| unit.serial.as_deref()));
    let serials = Vec::from_iter(serials);
    let mut elsewhere = fitments::of_units(db, component, &serials).await?;
    elsewhere.retain(|fitment| !aircraft.contains(&fitment.aircraft_id));
    let mut registrations = HashMap::new();
    let others = Vec::from_iter(elsewhere.iter().map(|it| it.aircraft_id));
    for &id in aircraft.iter().chain(&others) {
        registrations.insert(id, catalogue.registration(db, id).await?);
    }
    let all_fitments = pairing.fitments.iter().chain(&elsewhere);
    let two_places = units_in_two_places(all_fitments, |id| registrations[&id].clone());
    pairing.conflicts.extend(two_places);

    if let Some(problem) = problem_for(subject, pairing.conflicts) {
        return Err(problem.into());
    }
    Ok(Rebuilt {
        before: fitments::replace(db, component, aircraft, &pairing.fitments).await?,
        fitments: pairing.fitments,
    })
}

/// Has the units of these types that sit inside others go where their parents now do.
pub async fn follow_parents(db: &mut Connection, types: &BTreeSet<ComponentId>) -> Result<()> {
    super::parents::refuse_loops(db).await?;
    let tree = placements::tree(db, true).await?;
    let inner = Vec::from_iter(types.iter().copied().filter(|it| tree.is_inner(it)));
    rebuild_all(db, &inner, contradiction).await
}

pub fn contradiction(why: &str) -> Problem {
    Problem::of_form(format!("the records would contradict each other: {why}"))
}

/// Pairs these component types afresh on every aircraft, and then all that sit inside them. `refusal` words a contradiction.
pub async fn rebuild_all(
    db: &mut Connection,
    components: &[ComponentId],
    refusal: impl Fn(&str) -> Problem,
) -> Result<()> {
    let registrations = fleet::registrations(db).await?;
    let aircraft: Vec<_> = registrations.keys().copied().collect();
    for component in placements::tree(db, true).await?.outer_first(components) {
        rebuild_on(db, component, &aircraft, &registrations, &refusal).await?;
    }
    Ok(())
}

/// The same for one component type on some aircraft.
pub async fn rebuild_on(
    db: &mut Connection,
    component: ComponentId,
    aircraft: &[AircraftId],
    registrations: &HashMap<AircraftId, String>,
    refusal: impl Fn(&str) -> Problem,
) -> Result<()> {
    let (events, airframes, aircraft) = &load(db, component, aircraft).await?;
    let mut pairing = pair(events, airframes);
    let two_places = units_in_two_places(&pairing.fitments, |id| registrations[&id].clone());
    pairing.conflicts.extend(two_places);
    if let Some((event, problem)) = pairing.conflicts.iter().flat_map(|it| &it.parties).next() {
        let installations = events
            .installations
            .iter()
            .map(|it| (it.id, it.aircraft_id, it.date));
        let mut all = installations.chain(
            events
                .removals
                .iter()
                .map(|it| (it.id, it.aircraft_id, it.date)),
        );
        let entry = all.find(|it| it.0 == event.id());
        let entry = entry.map(|(_, id, date)| format!(" on {} on {date}", registrations[&id]));
        let name = fleet::component(db, component).await?.details.name;
        let why = format!(
            "for {name}{}, {}",
            entry.unwrap_or_default(),
            problem.message
        );
        return Err(refusal(&why).into());
    }
    fitments::replace(db, component, aircraft, &pairing.fitments).await?;
    Ok(())
}

/// Later conflicts tend to follow from the first, so one is enough.
fn problem_for(subject: EventRef, conflicts: Vec<Conflict>) -> Option<Problem> {
    let parties: Vec<_> = conflicts.into_iter().flat_map(|it| it.parties).collect();
    let own = parties.iter().find(|(event, _)| *event == subject);
    own.map(|(_, problem)| problem.clone()).or_else(|| {
        let (_, other) = parties.first()?;
        let message = format!(
            "this would contradict another entry. For that entry, {}",
            other.message
        );
        Some(Problem::conflict("position", message))
    })
}
