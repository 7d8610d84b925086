//! The records that an analysis rests on, loaded as they stood on one day.

use std::collections::HashMap;

use crate::actions::{Result, today};
use crate::domain::age::{self, Service};
use crate::domain::event::Events;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::{Aircraft, AircraftDetails, Component};
use crate::domain::flying::{FleetFlying, silent_since};
use crate::domain::life::UndatedLife;
use crate::domain::pairing::pair;
use crate::domain::position::natural_order;
use crate::domain::quantity::Clock;
use crate::domain::stock::{self, StockCount};
use crate::domain::{AircraftId, ComponentId, Date};
use crate::store::{self, Connection};

/// Aircraft and their flying: the part of an analysis that all component types share.
pub struct Fleet {
    aircraft: HashMap<AircraftId, AircraftDetails>,
    pub flying: FleetFlying,
    /// The records stop well before today, so the analysis is as of their last day.
    pub is_history: bool,
    counts_up_to: Date,
}

impl Fleet {
    /// As of the day given, or else as of now.
    pub async fn load(db: &mut Connection, as_of: Option<Date>) -> Result<Self> {
        let aircraft = store::fleet::all_aircraft(db).await?;
        Self::of(db, aircraft, as_of).await
    }

    /// Just these aircraft, for a question that concerns no others.
    pub async fn part(db: &mut Connection, ids: &[AircraftId]) -> Result<Self> {
        let mut aircraft = store::fleet::all_aircraft(db).await?;
        aircraft.retain(|it| ids.contains(&it.id));
        Self::of(db, aircraft, None).await
    }

    async fn of(db: &mut Connection, aircraft: Vec<Aircraft>, as_of: Option<Date>) -> Result<Self> {
        // Entries may be dated tomorrow, by those who are a time zone ahead.
        let up_to = as_of.unwrap_or_else(|| today() + chrono::Days::new(1));
        let ids: Vec<_> = aircraft.iter().map(|it| it.id).collect();
        let logs = store::readings::logs(db, &ids, up_to).await?;
        let dates: Vec<_> = logs
            .values()
            .flat_map(|log| &log.readings)
            .map(|it| it.date)
            .collect();
        let now = dates.iter().copied().fold(today(), Date::max);
        let history_ends = silent_since(dates, now).filter(|_| as_of.is_none());
        Ok(Self {
            flying: FleetFlying::new(&aircraft, logs, as_of.or(history_ends).unwrap_or(now)),
            aircraft: aircraft.into_iter().map(|it| (it.id, it.details)).collect(),
            is_history: history_ends.is_some(),
            counts_up_to: up_to,
        })
    }

    pub fn as_of(&self) -> Date {
        self.flying.as_of
    }

    pub fn has(&self, id: AircraftId) -> bool {
        self.aircraft.contains_key(&id)
    }

    pub fn aircraft(&self, id: AircraftId) -> &AircraftDetails {
        &self.aircraft[&id]
    }

    /// What the aircraft in service fly each day, together.
    pub fn daily_flying(&self, clock: Clock) -> f64 {
        let in_service = self
            .aircraft
            .iter()
            .filter(|(_, it)| !it.is_retired_by(self.as_of()));
        let rates = in_service.filter_map(|(&id, _)| self.flying.of(id).rate(clock));
        let mut rates: Vec<_> = rates.map(|rate| rate.per_day).collect();
        // Summed in a fixed order, so that the last digit does not vary from run to run.
        rates.sort_by(f64::total_cmp);
        rates.iter().sum()
    }
}

/// One component type's records on a fleet.
pub struct Study {
    pub component: Component,
    pub events: Events,
    /// In an order that depends on their content alone.
    pub fitments: Vec<Fitment>,
    pub undated: Vec<UndatedLife>,
    pub counts: Vec<StockCount>,
}

impl Study {
    pub async fn load(db: &mut Connection, fleet: &Fleet, component: ComponentId) -> Result<Self> {
        let aircraft: Vec<_> = fleet.aircraft.keys().copied().collect();
        let events = store::events::of_component(db, component, &aircraft).await?;
        let events = events.up_to(fleet.as_of());
        let mut fitments = pair(&events).fitments;
        fitments.sort_by(|a, b| sort_key(a, fleet).cmp(&sort_key(b, fleet)));
        Ok(Self {
            component: store::fleet::component(db, component).await?,
            undated: store::lives::of_component(db, component).await?,
            counts: store::stock::counts(db, component, fleet.counts_up_to).await?,
            events,
            fitments,
        })
    }

    pub fn measure<'a>(&'a self, fleet: &'a Fleet) -> Measured<'a> {
        let on = |clock| age::measure(&self.fitments, &self.events, &fleet.flying, clock);
        let (hours, cycles, days) = (on(Clock::Hours), on(Clock::Cycles), on(Clock::Days));
        let named = self.component.details.clock;
        let clock = match named.or_else(|| self.clock_of_undated_lives()) {
            Some(clock) if self.fitments.is_empty() => clock,
            _ => age::usable_clock(named, &hours, &cycles),
        };
        Measured {
            study: self,
            fleet,
            clock,
            services: [hours, cycles, days],
        }
    }

    /// Each part number's balance. Empty where stock has never been counted.
    pub fn stock(&self, fleet: &Fleet) -> Vec<StockCount> {
        let services = age::measure(&self.fitments, &self.events, &fleet.flying, Clock::Days);
        let is_rotable = self.component.details.repair_days.is_some();
        stock::balances(&self.counts, &stock::movements(&services, is_rotable))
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

/// A study's fitments, measured on every clock.
pub struct Measured<'a> {
    pub study: &'a Study,
    pub fleet: &'a Fleet,
    /// The clock that plans run on.
    pub clock: Clock,
    services: [Vec<Service<'a>>; 3],
}

impl<'a> Measured<'a> {
    pub fn on(&self, clock: Clock) -> &[Service<'a>] {
        &self.services[clock as usize]
    }

    /// The hard limit, unless it is on a clock that the records cannot measure.
    pub fn hard_limit(&self) -> Option<f64> {
        let details = &self.study.component.details;
        details
            .hard_limit
            .filter(|_| details.clock.is_none_or(|named| named == self.clock))
    }

    /// The clock of the component's own figures, and of lives that name none.
    pub fn own_clock(&self) -> Clock {
        self.study.component.details.clock.unwrap_or(self.clock)
    }
}

fn sort_key<'a>(fitment: &'a Fitment, fleet: &'a Fleet) -> impl Ord + 'a {
    (
        &fleet.aircraft(fitment.aircraft_id).registration,
        fitment.position.as_deref().map(natural_order),
        fitment.certain_days(),
        fitment.on_totals,
        &fitment.unit,
    )
}
