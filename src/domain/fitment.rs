//! One unit's time in one place, and the ways in which fitments can contradict each other.

use std::collections::BTreeMap;

use super::assembly::Inside;
use super::event::{EventRef, Unit};
use super::fields::Problem;
use super::quantity::Totals;
use super::{AircraftId, ComponentId, Date, EventId};

/// Derived from the events by [`pairing`](super::pairing), and never edited.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Fitment {
    pub aircraft_id: AircraftId,
    pub component_id: ComponentId,
    pub position: Option<String>,
    pub unit: Unit,
    /// Either, both or neither of these two began the fitment.
    pub installation_id: Option<EventId>,
    pub fitted_by: Option<EventId>,
    /// Unknown for a unit first seen when it came off.
    pub on_date: Option<Date>,
    pub on_totals: Totals,
    pub removal_id: Option<EventId>,
    /// That of its removal. For a unit inside another, it is when the parent came off, if that was sooner.
    pub off_date: Option<Date>,
    pub off_totals: Totals,
    /// Another unit was later found in its place, so its own removal is missing from the log.
    pub is_lost: bool,
    /// The removal named no position or serial, and could have been another unit's.
    pub is_guessed: bool,
    /// A meter was changed meanwhile, so its totals do not tell what it flew.
    pub spans_meters: bool,
    pub inside: Option<Box<Inside>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UnitIdentity<'a> {
    Serial(&'a str),
    /// A unit with no serial can still be followed while it is inside one parent.
    PutInBy(EventId),
}

impl Fitment {
    pub fn is_fitted(&self) -> bool {
        self.off_date.is_none() && !self.is_lost
    }

    /// It left the aircraft with its parent, or went inside one, so it has not been removed.
    pub fn was_carried_off(&self) -> bool {
        self.off_date.is_some() && self.removal_id.is_none()
    }

    /// What all the fitments of its unit have in common, if anything does.
    pub fn identity(&self) -> Option<UnitIdentity<'_>> {
        let by_entry = || Some(UnitIdentity::PutInBy(self.inside.as_ref()?.put_in_by));
        self.unit
            .serial
            .as_deref()
            .map(UnitIdentity::Serial)
            .or_else(by_entry)
    }

    pub fn start_event(&self) -> Option<EventRef> {
        let installation = self.installation_id.map(EventRef::Installation);
        installation.or(self.fitted_by.map(EventRef::Removal))
    }

    /// The days on which the unit was certainly here. An unknown end shrinks them to a point.
    pub fn certain_days(&self) -> (Date, Date) {
        let start = self.on_date.or(self.off_date).unwrap_or(Date::MIN);
        let end = if self.is_lost { start } else { Date::MAX };
        (start, self.off_date.unwrap_or(end))
    }

    pub fn unit_name(&self) -> &str {
        self.unit.serial.as_deref().unwrap_or("a unit")
    }

    /// "N701 position 3".
    pub fn place(&self, registration: &str) -> String {
        match &self.position {
            Some(position) => format!("{registration} position {position}"),
            None => registration.to_owned(),
        }
    }

    fn period(&self) -> String {
        match (self.on_date, self.off_date) {
            (Some(on), Some(off)) => format!("from {on} to {off}"),
            (Some(on), None) if self.is_fitted() => format!("since {on}"),
            _ => format!("on {}", self.certain_days().0),
        }
    }
}

/// Events that cannot all be true. Taking any one of them back may settle it.
#[derive(Debug, Clone, PartialEq)]
pub struct Conflict {
    /// The likeliest culprit first, each with what to tell whoever entered it.
    pub parties: Vec<(EventRef, Problem)>,
}

/// Finds each serialised unit of one component type that would be in two places at once.
pub fn units_in_two_places<'a>(
    fitments: impl IntoIterator<Item = &'a Fitment>,
    registration: impl Fn(AircraftId) -> String,
) -> Vec<Conflict> {
    let mut by_serial = BTreeMap::<&str, Vec<&Fitment>>::new();
    for fitment in fitments {
        if let Some(serial) = &fitment.unit.serial {
            by_serial.entry(serial).or_default().push(fitment);
        }
    }
    let blame = |one: &Fitment, other: &Fitment| {
        let place = other.place(&registration(other.aircraft_id));
        let message = format!(
            "{} is fitted to {place} {}",
            other.unit_name(),
            other.period()
        );
        let events = [
            (one.installation_id.map(EventRef::Installation), "serial"),
            (one.fitted_by.map(EventRef::Removal), "serial_on"),
            (one.removal_id.map(EventRef::Removal), "serial_off"),
        ];
        events.into_iter().filter_map(move |(event, field)| {
            Some((event?, Problem::conflict(field, message.clone())))
        })
    };
    let mut conflicts = Vec::new();
    for own in by_serial.values_mut() {
        own.sort_by_key(|it| (it.certain_days(), it.start_event()));
        let mut earlier = own[0];
        for &later in &own[1..] {
            if later.certain_days().0 < earlier.certain_days().1 {
                let parties = blame(later, earlier).chain(blame(earlier, later)).collect();
                conflicts.push(Conflict { parties });
            } else {
                earlier = later;
            }
        }
    }
    conflicts
}
