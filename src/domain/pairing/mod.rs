//! Pairs installations with removals, in event order, into fitments.
//!
//! A log with holes in it still pairs: a unit first seen coming off has an unknown start, and one
//! that vanishes is lost. A late entry fills the hole. Only a contradiction is a conflict.

mod airframe;
mod nested;
mod order;
mod queue;
mod readings;

use std::collections::{BTreeMap, HashMap};

pub use airframe::{Airframe, Airframes};
pub use nested::{InnerFitment, Nesting};
use order::ReplayStep;
use queue::DayQueue;
pub use readings::units_measured;

use super::days_between;
use super::event::{EventRef, Events, Installation, Recorded, Removal};
use super::fields::Problem;
use super::fitment::{Conflict, Fitment};
use super::flying::TOLERANCE;
use super::quantity::{Clock, with_commas};
use super::reading::IF_METER_CHANGED;

/// With no position or serial to link them, an installation fills the place of a removal this recent.
const LONGEST_WAIT_DAYS: f64 = 31.0;
const METERED: [Clock; 2] = [Clock::Hours, Clock::Cycles];

#[derive(Debug, Default)]
pub struct Pairing {
    pub fitments: Vec<Fitment>,
    pub inner: Vec<InnerFitment>,
    pub conflicts: Vec<Conflict>,
}

/// Pairs the events of one component type. The order in which they are given does not matter.
/// Where its units sit inside others, the events must be those of every aircraft.
pub fn pair(events: &Events, airframes: &Airframes) -> Pairing {
    let nested = airframes.nesting.replay(events);
    let mut by_aircraft = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for event in &events.installations {
        let (installations, _) = by_aircraft.entry(event.aircraft_id).or_default();
        installations.push(event);
    }
    for event in events.removals.iter().filter(|it| !nested.has_taken(it.id)) {
        let (_, removals) = by_aircraft.entry(event.aircraft_id).or_default();
        removals.push(event);
    }
    let (mut pairing, plain) = (Pairing::default(), Airframe::default());
    for (id, (installations, removals)) in by_aircraft {
        let airframe = airframes.each.get(&id).unwrap_or(&plain);
        let placed = airframe.placed(&installations, &removals);
        let placed = placed.map(|(on, off)| {
            AircraftReplay::of(on.iter().collect(), off.iter().collect(), airframe)
        });
        // A log that shows two units at once outranks a type that is said to have one position.
        let replay = placed
            .filter(|it| it.conflicts.is_empty())
            .unwrap_or_else(|| AircraftReplay::of(installations, removals, airframe));
        pairing.fitments.extend(replay.ended);
        pairing.fitments.extend(replay.fitted);
        pairing.conflicts.extend(replay.conflicts);
    }
    nested.add_to(&mut pairing);
    pairing
}

/// Whether two optional names could be the same thing.
pub fn agree(one: &Option<String>, other: &Option<String>) -> bool {
    one.is_none() || other.is_none() || one == other
}

/// Whether two optional names are known to be the same thing.
pub fn same(one: &Option<String>, other: &Option<String>) -> bool {
    one.is_some() && one == other
}

/// One component type on one aircraft, as its events are replayed.
#[derive(Default)]
struct AircraftReplay {
    /// Longest fitted first.
    fitted: Vec<Fitment>,
    ended: Vec<Fitment>,
    /// Where in `ended` each serial is that has come off on the day being replayed.
    off_today: HashMap<String, usize>,
    conflicts: Vec<Conflict>,
}

impl AircraftReplay {
    fn of(
        installations: Vec<&Recorded<Installation>>,
        removals: Vec<&Recorded<Removal>>,
        airframe: &Airframe,
    ) -> Self {
        let mut replay = Self::default();
        for mut steps in order::days(installations, removals) {
            airframe.order_by_meter(&mut steps);
            let mut day = DayQueue::new(steps);
            replay.off_today.clear();
            while let Some(step) = day.take_next(&replay.fitted) {
                replay.replay(step, airframe);
            }
        }
        replay
    }

    fn replay(&mut self, step: ReplayStep, airframe: &Airframe) {
        match step {
            ReplayStep::Install(installation) => self.install(installation),
            ReplayStep::Remove(removal, next) => self.remove(removal, next, airframe),
        }
    }

    fn install(&mut self, installation: &Recorded<Installation>) {
        let mut fitment = started_by(installation);
        // A removal only implies its successor. A stated installation of it replaces that.
        let implied = self.fitted.iter().position(|held| {
            let (serial, position) = (&held.unit.serial, &held.position);
            held.installation_id.is_none()
                && (same(position, &fitment.position) || same(serial, &fitment.unit.serial))
                && agree(position, &fitment.position)
                && (serial.is_none() || *serial == fitment.unit.serial)
        });
        let is_just_implied = |held: &Fitment| {
            let is_nameless = held.position.is_none() && held.unit.serial.is_none();
            let since = held
                .on_date
                .map(|date| days_between(date, installation.date));
            held.installation_id.is_none() && is_nameless && since <= Some(LONGEST_WAIT_DAYS)
        };
        if let Some(index) = implied.or_else(|| self.fitted.iter().position(is_just_implied)) {
            let held = self.fitted.remove(index);
            self.conflicts.extend(self.off_before_on(&held, &fitment));
            fitment.position = fitment.position.or(held.position);
        }
        self.fit(fitment);
    }

    fn fit(&mut self, fitment: Fitment) {
        let in_the_way = |held: &&Fitment| same(&held.position, &fitment.position);
        match self.fitted.iter().find(in_the_way) {
            Some(held) => self.conflicts.push(self.occupied(held, &fitment)),
            None => self.fitted.push(fitment),
        }
    }

    fn remove(
        &mut self,
        removal: &Recorded<Removal>,
        next: Option<&Recorded<Installation>>,
        airframe: &Airframe,
    ) {
        let mut fitment = match self.take_off(removal) {
            Ok(fitment) => fitment,
            Err(conflict) => return self.conflicts.push(conflict),
        };
        fitment.position = fitment.position.or(removal.position.clone());
        fitment.unit = fitment.unit.or(&removal.off);
        fitment.removal_id = Some(removal.id);
        fitment.off_date = Some(removal.date);
        fitment.off_totals = removal.totals;
        fitment.spans_meters = METERED
            .iter()
            .any(|&clock| airframe.spans_meters(&fitment, clock));
        self.conflicts.extend(runs_backwards(&fitment, airframe));

        if removal.fits_next() {
            let stated = next.map(started_by).unwrap_or_default();
            self.fit(Fitment {
                aircraft_id: removal.aircraft_id,
                component_id: removal.component_id,
                position: fitment.position.clone().or(stated.position),
                unit: stated.unit.or(&removal.on),
                fitted_by: Some(removal.id),
                on_date: Some(removal.date),
                on_totals: stated.on_totals.or(removal.totals),
                ..stated
            });
        }
        if let Some(serial) = &fitment.unit.serial {
            self.off_today.insert(serial.clone(), self.ended.len());
        }
        self.ended.push(fitment);
    }

    /// The fitment that `removal` ends: found by installation, serial or position, else the longest.
    fn take_off(&mut self, removal: &Recorded<Removal>) -> Result<Fitment, Conflict> {
        let find = |is_it: fn(&Removal, &Fitment) -> bool| {
            self.fitted.iter().position(|held| is_it(removal, held))
        };
        if let Some(index) = find(order::names_in_place).or_else(|| find(order::names)) {
            let held = &self.fitted[index];
            if let Some(at) = held
                .position
                .as_ref()
                .filter(|_| !agree(&held.position, &removal.position))
            {
                let message = format!("{} is in position {at} on that date", held.unit_name());
                return Err(between(removal, "serial_off", message, held.start_event()));
            }
            return Ok(self.fitted.remove(index));
        }
        if let Some(earlier) = self.already_off(removal) {
            let message = format!(
                "{} already came off on {}",
                earlier.unit_name(),
                removal.date
            );
            let other = earlier.removal_id.map(EventRef::Removal);
            return Err(between(removal, "serial_off", message, other));
        }
        if let Some(installation) = removal.ends {
            let message = "the unit was not fitted on that date, or an earlier removal took it off";
            let installation = Some(EventRef::Installation(installation));
            let mut conflict = between(removal, "date", message.into(), installation);
            let in_place = |fitment: &&Fitment| fitment.installation_id == removal.ends;
            let last_there = self.ended.iter().rfind(in_place);
            let earlier = last_there.and_then(|fitment| fitment.removal_id);
            conflict.parties.extend(earlier.map(|id| {
                let message = format!("this unit is on record as removed on {}", removal.date);
                (EventRef::Removal(id), Problem::conflict("date", message))
            }));
            return Err(conflict);
        }
        let first_seen = Fitment {
            aircraft_id: removal.aircraft_id,
            component_id: removal.component_id,
            ..Fitment::default()
        };
        let in_position = |held: &Fitment| same(&held.position, &removal.position);
        if let Some(index) = self.fitted.iter().position(in_position) {
            let mut held = self.fitted.remove(index);
            if agree(&held.unit.serial, &removal.off.serial) {
                return Ok(held);
            }
            held.is_lost = true;
            self.ended.push(held);
            return Ok(first_seen);
        }
        let could_be = |held: &Fitment| {
            agree(&held.position, &removal.position)
                && agree(&held.unit.serial, &removal.off.serial)
        };
        let candidates = self.fitted.iter().filter(|held| could_be(held)).count();
        let Some(index) = self.fitted.iter().position(could_be) else {
            return Ok(first_seen);
        };
        let mut held = self.fitted.remove(index);
        // A log with no positions never says how many units an aircraft carries.
        let is_traced = held.position.is_some()
            || held.installation_id.is_some()
            || self.began_with_an_installation();
        held.is_guessed = candidates > 1 || !is_traced;
        Ok(held)
    }

    /// A unit first seen coming off, and next seen going on where something took its place: one of
    /// the two dates is wrong.
    fn off_before_on(&self, implied: &Fitment, stated: &Fitment) -> Option<Conflict> {
        let is_stand_in_for = |fitment: &&Fitment| fitment.removal_id == implied.fitted_by;
        let fitment = self.ended.iter().rfind(is_stand_in_for)?;
        if fitment.on_date.is_some()
            || implied.unit.serial.is_some()
            || !same(&fitment.unit.serial, &stated.unit.serial)
        {
            return None;
        }
        let message = format!(
            "{} would come off on {}, before it is fitted on {}",
            fitment.unit_name(),
            fitment.off_date?,
            stated.on_date?
        );
        let parties = [
            (EventRef::Removal(fitment.removal_id?), "date"),
            (stated.start_event()?, "installed_on"),
        ];
        let parties =
            parties.map(|(event, field)| (event, Problem::conflict(field, message.clone())));
        Some(Conflict {
            parties: parties.into(),
        })
    }

    fn began_with_an_installation(&self) -> bool {
        let first = self.ended.first();
        first.is_some_and(|fitment| fitment.installation_id.is_some())
    }

    fn already_off(&self, removal: &Removal) -> Option<&Fitment> {
        Some(&self.ended[*self.off_today.get(removal.off.serial.as_ref()?)?])
    }

    fn occupied(&self, held: &Fitment, new: &Fitment) -> Conflict {
        let position = held.position.as_deref().unwrap_or_default();
        let since = |fitment: &Fitment| fitment.on_date.unwrap_or_default();
        let taken = format!(
            "position {position} already holds {}, fitted on {}, and no removal is on record",
            held.unit_name(),
            since(held)
        );
        let needed = format!(
            "position {position} gets {} on {}, and no removal is on record between the two fittings",
            new.unit_name(),
            since(new)
        );
        let parties = [(new.start_event(), taken), (held.start_event(), needed)];
        let parties = parties
            .into_iter()
            .filter_map(|(event, message)| Some((event?, Problem::conflict("position", message))));
        Conflict {
            parties: parties.collect(),
        }
    }
}

fn started_by(installation: &Recorded<Installation>) -> Fitment {
    Fitment {
        aircraft_id: installation.aircraft_id,
        component_id: installation.component_id,
        position: installation.position.clone(),
        unit: installation.unit.clone(),
        installation_id: Some(installation.id),
        on_date: Some(installation.date),
        on_totals: installation.totals,
        ..Fitment::default()
    }
}

fn between(
    removal: &Recorded<Removal>,
    field: &'static str,
    message: String,
    other: Option<EventRef>,
) -> Conflict {
    let for_other = format!(
        "{message}, according to the removal on record for {}",
        removal.date
    );
    let mut parties = vec![(
        EventRef::Removal(removal.id),
        Problem::conflict(field, message),
    )];
    parties.extend(other.map(|event| (event, Problem::conflict(field, for_other))));
    Conflict { parties }
}

/// A fitment whose airframe totals are lower at its end than at its start.
fn runs_backwards(fitment: &Fitment, airframe: &Airframe) -> Option<Conflict> {
    let (clock, on, off) = METERED
        .into_iter()
        .filter(|&clock| !airframe.spans_meters(fitment, clock))
        .find_map(|clock| {
            let (on, off) = (fitment.on_totals.on(clock)?, fitment.off_totals.on(clock)?);
            (off < on).then_some((clock, on, off))
        })?;
    let (on, off) = ((on * 100.0).round() / 100.0, (off * 100.0).round() / 100.0);
    let advice = if on - off > TOLERANCE {
        IF_METER_CHANGED
    } else {
        ""
    };
    let (on, off) = (with_commas(on), with_commas(off));
    let message = format!(
        "the unit would come off at {off} {clock} on {}, which is less than the {on} {clock} at its \
         fitting on {}{advice}",
        fitment.off_date?, fitment.on_date?
    );
    let events = [
        EventRef::Removal(fitment.removal_id?),
        fitment.start_event()?,
    ];
    let parties = events.map(|event| (event, Problem::conflict(clock.as_str(), message.clone())));
    Some(Conflict {
        parties: parties.into(),
    })
}
