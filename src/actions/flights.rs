//! Entering and voiding flights, and finding where they disagree with the totals.

use super::change::Change;
use super::planning::load_usage_of;
use super::{Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::flight::{self, Flight, FlightRow, MOST_HOURS_IN_A_DAY};
use crate::domain::flying::FlightDoubt;
use crate::domain::quantity::Clock;
use crate::domain::words::words;
use crate::domain::{AircraftId, Date, FlightId};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool};
use crate::wording::InWords;

const LOCK: &str = "onwing flights";

words! {
    /// What a flight with no number does to a day that has some already.
    DayChoice {
        Add = "add",
        Replace = "replace",
    }
}

/// A doubt about one aircraft's flight log.
#[derive(Debug, PartialEq)]
pub struct DoubtedLog {
    pub aircraft: AircraftId,
    pub registration: String,
    pub doubt: FlightDoubt,
}

/// Returns what became of the row, and each doubt that it has raised.
pub async fn enter(
    pool: &Pool,
    actor: &Actor,
    FlightRow { aircraft, flight }: &FlightRow,
    choice: Option<DayChoice>,
) -> Result<(Fate, Vec<Problem>)> {
    let mut change = Change::begin(pool, actor, None).await?;
    store::server::lock(change.db(), LOCK).await?;
    let aircraft = store::fleet::aircraft_named(change.db(), aircraft).await?;
    let aircraft = aircraft.ok_or_else(|| Problem::invalid("aircraft", "is not on record"))?;
    change.rests_on(FormBasis::Flights(aircraft.id)).await?;
    let (id, db) = (aircraft.id, change.db());
    let mut day = store::flights::between(db, id, flight.date, flight.date).await?;
    day.retain(|it| !it.voided);
    let is_alone = choice == Some(DayChoice::Replace);
    if day.iter().any(|it| it.flight == *flight) && !(is_alone && day.len() > 1) {
        return Ok((Fate::AlreadyThere, Vec::new()));
    }
    let is_named = |it: &Flight| it.number.is_some();
    if choice.is_none()
        && day
            .iter()
            .any(|it| !is_named(&it.flight) || !is_named(flight))
    {
        let flown = flight::total(day.iter().map(|it| &it.flight)).in_words();
        let why = format!(
            "{} has {flown} on record. Say whether to add to that, or replace it",
            flight.date
        );
        return Err(Problem::conflict("day", why).into());
    }
    let is_replaced = |it: &Flight| is_alone || (choice.is_none() && it.number == flight.number);
    let (replaced, kept): (Vec<_>, Vec<_>) = day.iter().partition(|it| is_replaced(&it.flight));
    check_day(kept.iter().map(|it| &it.flight).chain([flight]))?;

    let before = doubts(db, &[id], actor.today).await?;
    store::flights::void(db, id, &Vec::from_iter(replaced.iter().map(|it| it.id))).await?;
    store::flights::insert(db, id, &[flight]).await?;
    let raised = doubts(db, &[id], actor.today)
        .await?
        .into_iter()
        .filter(|it| !before.contains(it));
    let warnings = raised
        .map(|it| Problem::invalid("date", it.doubt.in_words()))
        .collect();
    change.alter_flying(id);
    let (fate, verb) = match replaced.is_empty() {
        true => (Fate::Added, "Logged"),
        false => (Fate::Updated, "Corrected to"),
    };
    let (flown, name) = (flight.flown.in_words(), aircraft.details.registration);
    change
        .commit(&format!(
            "{verb} {flown} flown by {name} on {}",
            flight.date
        ))
        .await?;
    Ok((fate, warnings))
}

pub async fn void(
    pool: &Pool,
    actor: &Actor,
    aircraft: AircraftId,
    id: FlightId,
    reason: &str,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let voided = store::flights::void(change.db(), aircraft, &[id])
        .await?
        .pop();
    let voided = voided.ok_or_else(|| Problem::conflict("entry", "has been voided already"))?;
    let name = store::fleet::aircraft(change.db(), aircraft)
        .await?
        .details
        .registration;
    change.alter_flying(aircraft);
    let flown = voided.flown.in_words();
    change
        .commit(&format!(
            "Voided {flown} flown by {name} on {}",
            voided.date
        ))
        .await
}

/// Those of the whole fleet, by aircraft and date.
pub async fn all_doubts(db: &mut Connection, today: Date) -> Result<Vec<DoubtedLog>> {
    let logged = store::flights::logged_aircraft(db).await?;
    doubts(db, &logged, today).await
}

async fn doubts(
    db: &mut Connection,
    aircraft: &[AircraftId],
    today: Date,
) -> Result<Vec<DoubtedLog>> {
    if aircraft.is_empty() {
        return Ok(Vec::new());
    }
    let fleet = load_usage_of(db, aircraft, today).await?;
    let of = |&aircraft: &AircraftId| {
        let registration = &fleet.aircraft(aircraft).registration;
        let doubts = fleet.flying.of(aircraft).flight_doubts().into_iter();
        doubts.map(move |doubt| DoubtedLog {
            aircraft,
            registration: registration.clone(),
            doubt,
        })
    };
    Ok(fleet.ids.iter().flat_map(of).collect())
}

/// Refuses one day's flights if no aircraft could fly them all.
pub(super) fn check_day<'a>(
    flights: impl IntoIterator<Item = &'a Flight>,
) -> std::result::Result<(), Problem> {
    match flight::total(flights).on(Clock::Hours) {
        Some(hours) if hours > MOST_HOURS_IN_A_DAY => {
            let why = format!(
                "would bring that day's total to {}, which is more than can be flown in a day",
                Clock::Hours.show(hours)
            );
            Err(Problem::conflict("hours_flown", why))
        }
        _ => Ok(()),
    }
}
