//! One component type's records, and the age of each fitment on every clock.

use std::collections::HashMap;

use super::contents::InnerRecords;
use super::usage::FleetUsage;
use crate::domain::age::{self, AgedFitment};
use crate::domain::event::Events;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::{Component, ComponentDetails};
use crate::domain::identity::with_one_spelling;
use crate::domain::issue::Issue;
use crate::domain::ledger::Books;
use crate::domain::life::StoredModels;
use crate::domain::limit::{self, Limit, Limits, UnitCalendar};
use crate::domain::measurement::StoredMeasurement;
use crate::domain::pairing::{Airframes, InnerFitment, Pairing, pair};
use crate::domain::part::Parts;
use crate::domain::policy::Policy;
use crate::domain::position::natural_order;
use crate::domain::quantity::Clock;
use crate::domain::repair::{Repair, RepairCase, RepairHistory};
use crate::domain::station::Stations;
use crate::domain::stored_records::StoredRecords;
use crate::domain::undated_life::UndatedLife;
use crate::domain::unit_dates::DatesBySerial;
use crate::domain::{AircraftId, ComponentId, RepairId};

/// One component type's records on a fleet.
pub struct ComponentRecords {
    pub component: Component,
    pub events: Events,
    /// In an order that depends on their content alone.
    pub fitments: Vec<Fitment>,
    /// Its units' times inside others, in order of date.
    pub inner: Vec<InnerFitment>,
    /// Those of the types that its units sit inside.
    pub parent_names: HashMap<ComponentId, String>,
    /// Of the types that sit inside its units.
    pub contents: Vec<ComponentRecords>,
    pub undated: Vec<UndatedLife>,
    /// In order of date.
    pub issues: Vec<Issue>,
    /// In order of date.
    pub measurements: Vec<StoredMeasurement>,
    pub positions_to_come: HashMap<AircraftId, usize>,
    pub books: Books,
    /// A planner has answered the advice to count again.
    pub is_count_checked: bool,
    /// In order of date. The last is in force.
    pub policies: Vec<Policy>,
    /// In order of entry.
    pub limits: Vec<Limit>,
    pub unit_dates: DatesBySerial,
    pub parts: Parts,
    pub stations: Stations,
    pub repairs: RepairHistory,
    pub stored_models: StoredModels,
}

impl ComponentRecords {
    /// With nothing but its events, of which those after the fleet's day are forgotten.
    pub fn new(
        component: Component,
        events: Events,
        mut airframes: Airframes,
        fleet: &FleetUsage,
    ) -> Self {
        let events = events.up_to(fleet.as_of());
        airframes.nesting = airframes.nesting.up_to(fleet.as_of());
        let Pairing {
            mut fitments,
            inner,
            ..
        } = pair(&events, &airframes);
        fitments.retain(|it| fleet.has(it.aircraft_id));
        let fitments = in_order(fitments, fleet);
        Self {
            component,
            events,
            fitments,
            inner,
            parent_names: HashMap::new(),
            contents: Vec::new(),
            undated: Vec::new(),
            issues: Vec::new(),
            measurements: Vec::new(),
            positions_to_come: airframes
                .each
                .iter()
                .map(|(&id, it)| (id, it.positions_to_come))
                .collect(),
            books: Books::default(),
            is_count_checked: false,
            policies: Vec::new(),
            limits: Vec::new(),
            unit_dates: DatesBySerial::new(),
            parts: Parts::default(),
            stations: Stations::default(),
            repairs: RepairHistory::default(),
            stored_models: StoredModels::default(),
        }
    }

    /// As they stood on the fleet's day.
    pub fn on_day_of(fleet: &FleetUsage, mut stored: StoredRecords) -> Self {
        let day = fleet.counts_up_to;
        // An aircraft may have been added since the fleet was read. Units inside others need every aircraft's events.
        if stored.airframes.nesting.is_empty() {
            stored
                .events
                .installations
                .retain(|it| fleet.has(it.aircraft_id));
            stored
                .events
                .removals
                .retain(|it| fleet.has(it.aircraft_id));
        }
        stored.books.counts.retain(|it| it.facts.date <= day);
        stored.books.movements.retain(|it| it.facts.date <= day);
        stored.policies.retain(|it| it.date <= day);
        stored
            .measurements
            .retain(|it| it.facts.date <= fleet.as_of() && fleet.has(it.aircraft_id));
        let sent = stored.repairs.into_iter().filter(|it| it.1.sent_on <= day);
        let repairs = Vec::from_iter(sent.map(|(id, it)| (id, it.up_to(day))));
        let count_checked = stored.counts_checked.iter().rfind(|it| it.0 <= day);
        let pin = stored
            .pins
            .into_iter()
            .rfind(|it| it.0 <= day)
            .and_then(|it| it.1);
        let unit_dates = stored.unit_dates.into_iter();
        let records = Self {
            parent_names: stored.parent_names,
            contents: stored
                .contents
                .into_iter()
                .map(|it| Self::on_day_of(fleet, it))
                .collect(),
            undated: with_one_spelling(stored.undated),
            issues: stored.issues,
            measurements: stored.measurements,
            books: stored.books,
            is_count_checked: !repairs.is_empty() && count_checked.is_some_and(|it| it.1 > day),
            policies: stored.policies,
            limits: stored.limits,
            unit_dates: unit_dates
                .map(|(serial, it)| (serial, it.up_to(day)))
                .collect(),
            parts: stored.parts,
            stations: stored.stations,
            stored_models: StoredModels {
                pin,
                ..stored.models
            },
            ..Self::new(stored.component, stored.events, stored.airframes, fleet)
        };
        records.with_repairs(repairs)
    }

    /// Its issues from the store are all that tell of its use.
    pub fn is_consumable(&self) -> bool {
        !self.issues.is_empty() && self.fitments.is_empty() && self.undated.is_empty()
    }

    pub fn with_repairs(mut self, repairs: Vec<(RepairId, Repair)>) -> Self {
        let cases = RepairCase::link(repairs, &self.fitments, &mut self.events.removals);
        self.repairs = RepairHistory::new(cases);
        self
    }

    pub fn measure<'a>(&'a self, fleet: &'a FleetUsage) -> AgedRecords<'a> {
        let on = |clock| self.aged(fleet, clock);
        let (hours, cycles, days) = (on(Clock::Hours), on(Clock::Cycles), on(Clock::Days));
        let named = self.component.details.clock;
        let clock = match named.or_else(|| self.clock_of_undated_lives()) {
            Some(clock) if self.fitments.is_empty() => clock,
            _ => age::usable_clock(named, &hours, &cycles),
        };
        let limits = Limits::new(&self.component.details, clock, &self.limits);
        let mut records = AgedRecords {
            raw: self,
            fleet,
            clock,
            by_clock: [hours, cycles, days],
            limits: match (fleet.is_replay, fleet.is_history) {
                (true, _) => limits.known_on(fleet.as_of()),
                (_, true) => limits.catching_up(fleet.as_of(), fleet.counts_up_to),
                _ => limits,
            },
            calendars: Vec::new(),
            contents: self
                .contents
                .iter()
                .map(|it| InnerRecords::new(it.measure(fleet), self.component.id))
                .collect(),
        };
        if !records.limits.is_empty() || !self.unit_dates.is_empty() {
            records.follow_calendars();
        }
        for at in 0..self.fitments.len() {
            let met_limit = records.met_limit(at);
            records
                .by_clock
                .iter_mut()
                .for_each(|it| it[at].met_limit = met_limit);
        }
        records
    }

    pub(super) fn aged<'a>(&'a self, fleet: &'a FleetUsage, clock: Clock) -> Vec<AgedFitment<'a>> {
        age::measure(
            &self.fitments,
            &self.events,
            &fleet.flying,
            &self.unit_dates,
            clock,
        )
    }

    fn clock_of_undated_lives(&self) -> Option<Clock> {
        let has = |clock: &Clock| {
            self.undated
                .iter()
                .any(|it| it.age_on(*clock, Clock::Hours).is_some())
        };
        Clock::ALL.iter().copied().find(has)
    }
}

/// A component type's records, with its fitments measured on every clock.
#[derive(Clone)]
pub struct AgedRecords<'a> {
    pub raw: &'a ComponentRecords,
    pub fleet: &'a FleetUsage,
    /// The clock that plans run on.
    pub clock: Clock,
    by_clock: [Vec<AgedFitment<'a>>; 3],
    pub limits: Limits,
    /// One for each fitment, or none where the type has neither limits nor unit dates.
    pub calendars: Vec<UnitCalendar>,
    pub(super) contents: Vec<InnerRecords<'a>>,
}

impl<'a> AgedRecords<'a> {
    pub fn details(&self) -> &'a ComponentDetails {
        &self.raw.component.details
    }

    pub fn on(&self, clock: Clock) -> &[AgedFitment<'a>] {
        &self.by_clock[clock as usize]
    }

    /// The age at which the policy in force replaces units, if that comes before any hard limit.
    pub fn policy_age(&self) -> Option<f64> {
        let age = self.raw.policies.last()?.age_on(self.clock)?;
        self.hard_limit()
            .is_none_or(|limit| age < limit)
            .then_some(age)
    }

    /// The same records, as if the limits from now on were these.
    pub fn under(&self, limits: Limits) -> Self {
        let mut it = Self {
            limits,
            ..self.clone()
        };
        if it.calendars.is_empty() {
            it.calendars = limit::calendars(it.on(Clock::Days), &it.raw.unit_dates);
        }
        it
    }

    /// Works out each unit's calendar, and makes the ages of a type that is measured in days follow it.
    fn follow_calendars(&mut self) {
        let mut calendars = limit::calendars(self.on(Clock::Days), &self.raw.unit_dates);
        let is_calendar = self.details().clock == Some(Clock::Days);
        for (at, calendar) in calendars.iter_mut().enumerate() {
            let fitted_on = self.raw.fitments[at].certain_days().0;
            self.settle_by_expiry(calendar, fitted_on);
            if is_calendar {
                let ages = &mut self.by_clock[Clock::Days as usize][at].at_start;
                *ages = calendar.ages_on(fitted_on, *ages);
            }
        }
        self.calendars = calendars;
    }

    /// The clock of the component's own figures, and of lives that name none.
    pub fn own_clock(&self) -> Clock {
        self.details().clock.unwrap_or(self.clock)
    }
}

fn in_order(fitments: Vec<Fitment>, fleet: &FleetUsage) -> Vec<Fitment> {
    let key = |&at: &usize| {
        let it = &fitments[at];
        let (aircraft, position) = (
            &fleet.aircraft(it.aircraft_id).registration,
            it.position.as_deref(),
        );
        (
            aircraft,
            position.map(natural_order),
            it.certain_days(),
            it.on_totals,
            &it.unit,
        )
    };
    let mut order = Vec::from_iter(0..fitments.len());
    order.sort_by_cached_key(key);
    let mut fitments = Vec::from_iter(fitments.into_iter().map(Some));
    order
        .into_iter()
        .filter_map(|at| fitments[at].take())
        .collect()
}
