//! The records that an analysis rests on, loaded as they stood on one day.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use crate::actions::{Result, today};
use crate::domain::age::{self, Service};
use crate::domain::event::Events;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::{Aircraft, AircraftDetails, Component};
use crate::domain::flying::{FleetFlying, FlyingLog, silent_since};
use crate::domain::flying_plan::{self, PlannedMonth};
use crate::domain::horizon::month_of;
use crate::domain::ledger::{Books, Ledger};
use crate::domain::life::UndatedLife;
use crate::domain::pairing::pair;
use crate::domain::policy::Policy;
use crate::domain::position::natural_order;
use crate::domain::quantity::Clock;
use crate::domain::stock::{self, StockCount};
use crate::domain::{AircraftId, ComponentId, Date, days_between};
use crate::models::demand::Pace;
use crate::store::{self, Connection};

/// Aircraft and their flying: the part of an analysis that all component types share.
pub struct Fleet {
    aircraft: HashMap<AircraftId, AircraftDetails>,
    /// In order of registration, so that nothing depends on the order of entry.
    ids: Vec<AircraftId>,
    logs: HashMap<AircraftId, FlyingLog>,
    /// The flying to come, on each clock.
    paces: HashMap<AircraftId, [Arc<Pace>; 3]>,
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
        Self::with_logs(db, aircraft, logs, as_of, up_to).await
    }

    /// The fleet as of an earlier day, without reading its many readings again.
    pub(super) async fn as_it_was(&self, db: &mut Connection, as_of: Date) -> Result<Self> {
        let earlier = |(&id, log): (&AircraftId, &FlyingLog)| {
            let readings = log.readings.iter().filter(|it| it.date <= as_of);
            (
                id,
                FlyingLog {
                    readings: readings.cloned().collect(),
                    ..FlyingLog::default()
                },
            )
        };
        let logs = self.logs.iter().map(earlier).collect();
        let logs = store::readings::with_implied_rates(db, logs, &self.ids, as_of).await?;
        let aircraft = store::fleet::all_aircraft(db).await?;
        Self::with_logs(db, aircraft, logs, Some(as_of), as_of).await
    }

    async fn with_logs(
        db: &mut Connection,
        aircraft: Vec<Aircraft>,
        logs: HashMap<AircraftId, FlyingLog>,
        as_of: Option<Date>,
        up_to: Date,
    ) -> Result<Self> {
        let dates: Vec<_> = logs
            .values()
            .flat_map(|log| &log.readings)
            .map(|it| it.date)
            .collect();
        let now = dates.iter().copied().fold(today(), Date::max);
        let history_ends = silent_since(dates, now).filter(|_| as_of.is_none());
        let flying = FleetFlying::new(
            &aircraft,
            logs.clone(),
            as_of.or(history_ends).unwrap_or(now),
        );
        let mut plans = HashMap::<_, Vec<_>>::new();
        for (id, month) in store::readings::planned(db, month_of(flying.as_of)).await? {
            plans.entry(id).or_default().push(month);
        }
        let paces = |it: &Aircraft| {
            let plan = plans.get(&it.id).map_or(&[][..], Vec::as_slice);
            let on = |clock| Arc::new(pace(it, &flying, plan, clock));
            (it.id, [Clock::Hours, Clock::Cycles, Clock::Days].map(on))
        };
        Ok(Self {
            ids: aircraft.iter().map(|it| it.id).collect(),
            logs,
            paces: aircraft.iter().map(paces).collect(),
            flying,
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

    /// Every aircraft that was known of on the day, by registration. One that only later records
    /// mention is left out.
    pub fn known(&self) -> impl Iterator<Item = AircraftId> {
        self.ids.iter().copied().filter(|&id| {
            let it = self.aircraft(id);
            let is_described = it.type_name.is_some() || it.arrives_on.is_some();
            let is_planned = it.hours_per_day.or(it.cycles_per_day).is_some();
            is_described || is_planned || self.flying.of(id).last_record.is_some()
        })
    }

    pub fn pace(&self, id: AircraftId, clock: Clock) -> &Arc<Pace> {
        &self.paces[&id][clock as usize]
    }

    /// The day on which an aircraft is retired, or infinity.
    pub fn leaves(&self, id: AircraftId) -> f64 {
        let retired_on = self.aircraft(id).retired_on;
        retired_on.map_or(f64::INFINITY, |date| days_between(self.as_of(), date))
    }

    /// What all aircraft together will have flown by `day`.
    pub fn flown_by(&self, clock: Clock, day: f64) -> f64 {
        let flown = |id| {
            self.pace(id, clock)
                .flown_by(day.min(self.leaves(id).max(0.0)))
        };
        self.known().map(flown).sum()
    }
}

fn pace(aircraft: &Aircraft, flying: &FleetFlying, plan: &[PlannedMonth], clock: Clock) -> Pace {
    let usual = |clock| {
        flying
            .of(aircraft.id)
            .rate(clock)
            .map_or(0.0, |it| it.per_day)
    };
    let arrives_on = aircraft.details.arrives_on;
    Pace::new(
        usual(clock),
        flying_plan::spells(plan, clock, usual, arrives_on, flying.as_of),
    )
}

/// One component type's records on a fleet.
pub struct Study {
    pub component: Component,
    pub events: Events,
    /// In an order that depends on their content alone.
    pub fitments: Vec<Fitment>,
    pub undated: Vec<UndatedLife>,
    pub books: Books,
    /// In order of date. The last is in force.
    pub policies: Vec<Policy>,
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
            books: store::stock::books(db, component, fleet.counts_up_to).await?,
            policies: store::plans::policies(db, component, fleet.counts_up_to).await?,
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
            planned_age: None,
        }
    }

    /// Each part number's balance. Empty where stock has never been counted.
    pub fn stock(&self, fleet: &Fleet) -> Vec<StockCount> {
        self.ledger(fleet).balances()
    }

    pub fn ledger(&self, fleet: &Fleet) -> Ledger {
        let services = age::measure(&self.fitments, &self.events, &fleet.flying, Clock::Days);
        let is_rotable = self.component.details.repair_days.is_some();
        Ledger::new(&self.books, stock::movements(&services, is_rotable))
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
#[derive(Clone)]
pub struct Measured<'a> {
    pub study: &'a Study,
    pub fleet: &'a Fleet,
    /// The clock that plans run on.
    pub clock: Clock,
    services: [Vec<Service<'a>>; 3],
    planned_age: Option<f64>,
}

impl<'a> Measured<'a> {
    pub fn on(&self, clock: Clock) -> &[Service<'a>] {
        &self.services[clock as usize]
    }

    /// The hard limit, unless it is on a clock that the records cannot measure.
    pub fn hard_limit(&self) -> Option<f64> {
        let details = &self.study.component.details;
        let limit = details
            .hard_limit
            .filter(|_| details.clock.is_none_or(|named| named == self.clock));
        limit.into_iter().chain(self.planned_age).reduce(f64::min)
    }

    /// The age at which the policy in force replaces units, if that comes before any hard limit.
    pub fn policy_age(&self) -> Option<f64> {
        let age = self.study.policies.last()?.age_on(self.clock)?;
        self.hard_limit()
            .is_none_or(|limit| age < limit)
            .then_some(age)
    }

    /// With the earliest age of any policy so far as a limit, so that a law learnt from it does
    /// not take planned replacements for wear.
    pub(super) fn under_policies(&self) -> Cow<'_, Self> {
        let ages = self
            .study
            .policies
            .iter()
            .filter_map(|it| it.age_on(self.clock));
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
