//! One component type's records, and the age of each fitment on every clock.

use std::borrow::Cow;
use std::collections::HashMap;

use super::usage::FleetUsage;
use crate::domain::age::{self, AgedFitment};
use crate::domain::event::Events;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::{Component, ComponentDetails};
use crate::domain::ledger::{Books, Ledger};
use crate::domain::life::StoredModels;
use crate::domain::pairing::{Airframes, pair};
use crate::domain::policy::Policy;
use crate::domain::position::natural_order;
use crate::domain::quantity::Clock;
use crate::domain::stock::{self, Movement, StockCount};
use crate::domain::undated_life::UndatedLife;

/// One component type's records on a fleet.
pub struct ComponentRecords {
    pub component: Component,
    pub events: Events,
    /// In an order that depends on their content alone.
    pub fitments: Vec<Fitment>,
    pub undated: Vec<UndatedLife>,
    pub books: Books,
    /// In order of date. The last is in force.
    pub policies: Vec<Policy>,
    /// By part number.
    pub makers: HashMap<String, String>,
    pub stored_models: StoredModels,
}

impl ComponentRecords {
    /// With nothing but its events, of which those after the fleet's day are forgotten.
    pub fn new(
        component: Component,
        events: Events,
        airframes: &Airframes,
        fleet: &FleetUsage,
    ) -> Self {
        let events = events.up_to(fleet.as_of());
        let mut fitments = pair(&events, airframes).fitments;
        fitments.sort_by(|a, b| sort_key(a, fleet).cmp(&sort_key(b, fleet)));
        Self {
            component,
            events,
            fitments,
            undated: Vec::new(),
            books: Books::default(),
            policies: Vec::new(),
            makers: HashMap::new(),
            stored_models: StoredModels::default(),
        }
    }

    pub fn measure<'a>(&'a self, fleet: &'a FleetUsage) -> AgedRecords<'a> {
        let on = |clock| age::measure(&self.fitments, &self.events, &fleet.flying, clock);
        let (hours, cycles, days) = (on(Clock::Hours), on(Clock::Cycles), on(Clock::Days));
        let named = self.component.details.clock;
        let clock = match named.or_else(|| self.clock_of_undated_lives()) {
            Some(clock) if self.fitments.is_empty() => clock,
            _ => age::usable_clock(named, &hours, &cycles),
        };
        AgedRecords {
            raw: self,
            fleet,
            clock,
            by_clock: [hours, cycles, days],
            planned_age: None,
        }
    }

    /// Each part number's balance. Empty where stock has never been counted.
    pub fn stock(&self, fleet: &FleetUsage) -> Vec<StockCount> {
        self.ledger(fleet).balances()
    }

    pub fn ledger(&self, fleet: &FleetUsage) -> Ledger {
        Ledger::new(&self.books, self.logged_movements(fleet))
    }

    /// The stock movements that the log implies.
    pub fn logged_movements(&self, fleet: &FleetUsage) -> Vec<Movement> {
        let aged_fitments = age::measure(&self.fitments, &self.events, &fleet.flying, Clock::Days);
        stock::movements(&aged_fitments, self.component.details.repair_days.is_some())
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
    planned_age: Option<f64>,
}

impl<'a> AgedRecords<'a> {
    pub fn details(&self) -> &'a ComponentDetails {
        &self.raw.component.details
    }

    pub fn on(&self, clock: Clock) -> &[AgedFitment<'a>] {
        &self.by_clock[clock as usize]
    }

    /// The hard limit, unless it is on a clock that the records cannot measure.
    pub fn hard_limit(&self) -> Option<f64> {
        let details = self.details();
        let is_measured = details.clock.is_none_or(|named| named == self.clock);
        let limit = details.hard_limit.filter(|_| is_measured);
        limit.into_iter().chain(self.planned_age).reduce(f64::min)
    }

    /// The age at which the policy in force replaces units, if that comes before any hard limit.
    pub fn policy_age(&self) -> Option<f64> {
        let age = self.raw.policies.last()?.age_on(self.clock)?;
        self.hard_limit()
            .is_none_or(|limit| age < limit)
            .then_some(age)
    }

    /// With the earliest age of any policy so far as a limit, so that a model learnt from it does
    /// not take planned replacements for wear.
    pub fn under_policies(&self) -> Cow<'_, Self> {
        let policies = &self.raw.policies;
        let ages = policies.iter().filter_map(|it| it.age_on(self.clock));
        match ages.reduce(f64::min) {
            None => Cow::Borrowed(self),
            planned_age => Cow::Owned(Self {
                planned_age,
                ..self.clone()
            }),
        }
    }

    /// The clock of the component's own figures, and of lives that name none.
    pub fn own_clock(&self) -> Clock {
        self.details().clock.unwrap_or(self.clock)
    }
}

fn sort_key<'a>(fitment: &'a Fitment, fleet: &'a FleetUsage) -> impl Ord + 'a {
    (
        &fleet.aircraft(fitment.aircraft_id).registration,
        fitment.position.as_deref().map(natural_order),
        fitment.certain_days(),
        fitment.on_totals,
        &fitment.unit,
    )
}
