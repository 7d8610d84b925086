//! Aircraft and their flying: the part of an analysis that all component types share.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use crate::actions::{Result, compute, today};
use crate::domain::fleet::{Aircraft, AircraftDetails};
use crate::domain::flying::{FleetFlying, FlyingLog, record_days, silent_since};
use crate::domain::flying_plan::{self, PlannedMonth};
use crate::domain::horizon::month_of;
use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, Date, days_between};
use crate::models::demand::Pace;
use crate::store::readings::LogVersion;
use crate::store::{self, Connection};

const AIRCRAFT_IN_A_QUERY: usize = 25;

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
    /// Its flying by month has been stored for the reliability report.
    pub(super) is_tallied: AtomicBool,
}

/// All that a [`Fleet`] is built from, but the logs themselves.
#[derive(Clone, PartialEq)]
struct Sources {
    aircraft: Vec<Aircraft>,
    planned: Vec<(AircraftId, PlannedMonth)>,
    up_to: Date,
    is_now: bool,
    versions: BTreeMap<AircraftId, LogVersion>,
}

/// A large fleet has a million readings, and every refit needs them all. So a process keeps each
/// log, and the fleet that it last built, for as long as the database says that they are current.
#[derive(Default)]
struct Kept {
    logs: HashMap<AircraftId, ((Date, Option<LogVersion>), FlyingLog)>,
    fleet: Option<(Sources, Arc<Fleet>)>,
}

fn kept() -> MutexGuard<'static, Kept> {
    static KEPT: LazyLock<Mutex<Kept>> = LazyLock::new(Mutex::default);
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Sources {
    async fn read(
        db: &mut Connection,
        mut aircraft: Vec<Aircraft>,
        only: Option<&[AircraftId]>,
        as_of: Option<Date>,
    ) -> Result<Self> {
        aircraft.retain(|it| only.is_none_or(|ids| ids.contains(&it.id)));
        let ids = Vec::from_iter(aircraft.iter().map(|it| it.id));
        Ok(Self {
            planned: store::readings::planned(db, Date::default()).await?,
            // Entries may be dated tomorrow, by those who are a time zone ahead.
            up_to: as_of.unwrap_or_else(|| today() + chrono::Days::new(1)),
            is_now: as_of.is_none(),
            // Read before the logs, so that a log is never older than the version that it is kept under.
            versions: store::readings::versions(db, &ids)
                .await?
                .into_iter()
                .collect(),
            aircraft,
        })
    }

    async fn logs(&self, db: &mut Connection) -> Result<HashMap<AircraftId, FlyingLog>> {
        let version = |id| (self.up_to, self.versions.get(&id).copied());
        let (mut logs, mut missing) = (HashMap::new(), Vec::new());
        for id in self.aircraft.iter().map(|it| it.id) {
            match kept().logs.get(&id).filter(|(of, _)| *of == version(id)) {
                Some((_, log)) => drop(logs.insert(id, log.clone())),
                None => missing.push(id),
            }
        }
        // A few aircraft at a time, since rows take far more room on the way than in a log.
        for batch in missing.chunks(AIRCRAFT_IN_A_QUERY) {
            let mut read = store::readings::logs(db, batch, self.up_to).await?;
            for &id in batch {
                let log = read.remove(&id).unwrap_or_default();
                if self.is_now {
                    kept().logs.insert(id, (version(id), log.clone()));
                }
                logs.insert(id, log);
            }
        }
        Ok(logs)
    }
}

impl Fleet {
    /// As of the day given, or else as of now.
    pub async fn load(db: &mut Connection, as_of: Option<Date>) -> Result<Arc<Self>> {
        let aircraft = store::fleet::all_aircraft(db).await?;
        let sources = Sources::read(db, aircraft, None, as_of).await?;
        if let Some((_, fleet)) = kept().fleet.as_ref().filter(|(of, _)| *of == sources) {
            return Ok(Arc::clone(fleet));
        }
        let (logs, own_sources) = (sources.logs(db).await?, sources.clone());
        let fleet = Arc::new(compute(move || Self::build(own_sources, logs)).await?);
        if sources.is_now {
            kept().fleet = Some((sources, Arc::clone(&fleet)));
        }
        Ok(fleet)
    }

    /// Just these aircraft, for a question that concerns no others.
    pub async fn part(db: &mut Connection, ids: &[AircraftId]) -> Result<Self> {
        let aircraft = store::fleet::all_aircraft(db).await?;
        let sources = Sources::read(db, aircraft, Some(ids), None).await?;
        let logs = sources.logs(db).await?;
        Ok(Self::build(sources, logs))
    }

    /// The fleet as of an earlier day, without reading its many readings again.
    pub(super) async fn as_it_was(&self, db: &mut Connection, as_of: Date) -> Result<Self> {
        let earlier = |(&id, log): (&AircraftId, &FlyingLog)| {
            let readings = log
                .readings
                .iter()
                .filter(|it| it.date <= as_of)
                .copied()
                .collect();
            (
                id,
                FlyingLog {
                    readings,
                    ..FlyingLog::default()
                },
            )
        };
        let logs = self.logs.iter().map(earlier).collect();
        let logs = store::readings::with_implied_rates(db, logs, &self.ids, as_of).await?;
        let aircraft = store::fleet::all_aircraft(db).await?;
        let sources = Sources::read(db, aircraft, Some(&self.ids), Some(as_of)).await?;
        compute(move || Self::build(sources, logs)).await
    }

    fn build(
        Sources {
            aircraft,
            planned,
            up_to,
            is_now,
            ..
        }: Sources,
        logs: HashMap<AircraftId, FlyingLog>,
    ) -> Self {
        let dates = record_days(logs.values());
        let now = dates.iter().copied().fold(today(), Date::max);
        let history_ends = silent_since(dates, now).filter(|_| is_now);
        let as_of = if is_now {
            history_ends.unwrap_or(now)
        } else {
            up_to
        };
        let flying = FleetFlying::new(&aircraft, &logs, as_of);
        let mut plans = HashMap::<_, Vec<_>>::new();
        for (id, month) in planned
            .into_iter()
            .filter(|(_, it)| it.month >= month_of(as_of))
        {
            plans.entry(id).or_default().push(month);
        }
        let paces = |it: &Aircraft| {
            let plan = plans.get(&it.id).map_or(&[][..], Vec::as_slice);
            let on = |clock| Arc::new(pace(it, &flying, plan, clock));
            (it.id, [Clock::Hours, Clock::Cycles, Clock::Days].map(on))
        };
        Self {
            ids: aircraft.iter().map(|it| it.id).collect(),
            logs,
            paces: aircraft.iter().map(paces).collect(),
            flying,
            aircraft: aircraft.into_iter().map(|it| (it.id, it.details)).collect(),
            is_history: history_ends.is_some(),
            counts_up_to: up_to,
            is_tallied: AtomicBool::new(false),
        }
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
