//! Units inside others. Their events are paired by parent, and the parent's own fitments then say when
//! they were on an aircraft.

mod carried;
mod replay;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use replay::NestedReplay;

use crate::domain::assembly::{Inside, ParentUnit, Placement};
use crate::domain::event::{EventRef, Events, Unit};
use crate::domain::fitment::Fitment;
use crate::domain::quantity::Totals;
use crate::domain::{AircraftId, Date, EventId};

/// One component type's placements, and where their parents have been. Empty for most types.
#[derive(Debug, Clone, Default)]
pub struct Nesting {
    pub placements: Vec<Placement>,
    /// Each parent's fitments, in order.
    hosts: HashMap<ParentUnit, Vec<Fitment>>,
}

/// One unit's time inside one parent, on an aircraft or off.
#[derive(Debug, Clone, PartialEq)]
pub struct InnerFitment {
    /// Its position is one within the parent, and its aircraft means nothing.
    pub fitment: Fitment,
    pub inside: Inside,
    /// It took the place of another, as a spare. Otherwise it came with its parent, or was only moved.
    pub is_from_shelf: bool,
    /// The aircraft whose totals its two entries give.
    totals_of: [Option<AircraftId>; 2],
}

impl Nesting {
    pub fn new(placements: Vec<Placement>, mut of_parents: Vec<Fitment>) -> Self {
        of_parents.sort_by_key(|it| (it.certain_days(), it.on_totals));
        let mut hosts = HashMap::<_, Vec<_>>::new();
        for it in of_parents {
            if let Some(serial) = it.unit.serial.clone() {
                hosts
                    .entry(ParentUnit {
                        component: it.component_id,
                        serial,
                    })
                    .or_default()
                    .push(it);
            }
        }
        Self { placements, hosts }
    }

    pub fn is_empty(&self) -> bool {
        self.placements.is_empty()
    }

    /// Forgets everything dated after `date`.
    pub fn up_to(mut self, date: Date) -> Self {
        self.placements.retain(|it| it.installation.date <= date);
        for it in &mut self.placements {
            it.removed_on.take_if(|it| *it > date);
        }
        for own in self.hosts.values_mut() {
            own.retain(|it| it.certain_days().0 <= date);
            for it in own.iter_mut().filter(|it| it.off_date > Some(date)) {
                (it.off_date, it.removal_id, it.off_totals) = (None, None, Totals::default());
            }
        }
        self
    }

    /// The aircraft that a parent was on that day, or had last been on. On the day of a move, the first.
    pub fn last_aircraft(&self, parent: &ParentUnit, date: Date) -> Option<AircraftId> {
        let own = self.hosts_of(parent).iter();
        let before = own.clone().rfind(|it| it.certain_days().0 < date);
        let that_day = own.clone().find(|it| it.certain_days().0 == date);
        let is_still_on = |it: &&Fitment| it.off_date.is_none_or(|off| off >= date);
        Some(
            before
                .filter(is_still_on)
                .or(that_day)
                .or(before)?
                .aircraft_id,
        )
    }

    pub fn has_flown(&self, parent: &ParentUnit) -> bool {
        self.hosts.contains_key(parent)
    }

    pub(super) fn replay<'a>(&'a self, events: &'a Events) -> NestedReplay<'a> {
        NestedReplay::of(self, events)
    }

    fn hosts_of(&self, parent: &ParentUnit) -> &[Fitment] {
        self.hosts.get(parent).map_or(&[], Vec::as_slice)
    }

    /// The parent's fitment on an aircraft at some time of that day.
    fn host_on(&self, parent: &ParentUnit, aircraft: AircraftId, date: Date) -> Option<&Fitment> {
        self.hosts_of(parent).iter().find(|it| {
            let (from, to) = it.certain_days();
            it.aircraft_id == aircraft && (from..=to).contains(&date)
        })
    }
}

impl InnerFitment {
    pub fn unit(&self) -> &Unit {
        &self.fitment.unit
    }

    pub fn since(&self) -> Date {
        self.fitment.certain_days().0
    }

    /// None if a removal put it in.
    pub fn placement(&self) -> Option<EventId> {
        self.fitment
            .fitted_by
            .is_none()
            .then_some(self.inside.put_in_by)
    }

    fn entry(&self) -> EventRef {
        let by_removal = self.fitment.fitted_by.map(EventRef::Removal);
        by_removal.unwrap_or(EventRef::Installation(self.inside.put_in_by))
    }

    /// On the aircraft, it is its parent's, with its own added where that tells it from others.
    fn position_in(&self, host: &Fitment, has_siblings: bool) -> Option<String> {
        match (
            &host.position,
            self.fitment.position.as_ref().filter(|_| has_siblings),
        ) {
            (Some(outer), Some(own)) => Some(format!("{outer}/{own}")),
            (outer, _) => outer.clone().or(self.fitment.position.clone()),
        }
    }

    /// "D1 is inside E1 since 2024-01-01".
    fn whereabouts(&self) -> String {
        let (unit, parent) = (self.fitment.unit_name(), &self.inside.parent.serial);
        format!("{unit} has been inside {parent} since {}", self.since())
    }
}
