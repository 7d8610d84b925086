//! Aircraft and their flying: the part of an analysis that all component types share.

use std::collections::HashMap;
use std::sync::Arc;

use crate::actions::{Result, today};
use crate::domain::fleet::{Aircraft, AircraftDetails};
use crate::domain::flying::{FleetFlying, FlyingLog, silent_since};
use crate::domain::flying_plan::{self, PlannedMonth};
use crate::domain::horizon::month_of;
use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, Date, days_between};
use crate::models::demand::Pace;
use crate::store::{self, Connection};

pub struct Fleet {
    aircraft: HashMap<AircraftId, AircraftDetails>,
    /// In order of registration, so that nothing depends on the order of entry.
    pub(super) ids: Vec<AircraftId>,
    logs: HashMap<AircraftId, FlyingLog>,
    /// The flying to come, on each clock.
    paces: HashMap<AircraftId, [Arc<Pace>; 3]>,
    pub flying: FleetFlying,
    /// The records stop well before today, so the analysis is as of their last day.
    pub is_history: bool,
    pub(super) counts_up_to: Date,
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
