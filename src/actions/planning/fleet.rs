//! Aircraft and their flying: the part of an analysis that all component types share.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use crate::actions::{Result, compute};
use crate::domain::event::Reading;
use crate::domain::fleet::{Aircraft, AircraftDetails};
use crate::domain::flying::{Activity, FleetFlying, Flying, FlyingLog, ReadingSource};
use crate::domain::flying_plan::{
    PlannedMonth, {self},
};
use crate::domain::horizon::{AsOf, month_of};
use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, Date, days_between};
use crate::models::demand::Pace;
use crate::store::readings::LogVersion;
use crate::store::{
    Connection, {self},
};

type Logs = HashMap<AircraftId, Arc<FlyingLog>>;
/// The day that a log runs up to, and its version.
type Edition = (Date, Option<LogVersion>);

pub struct FleetUsage {
    aircraft: HashMap<AircraftId, AircraftDetails>,
    /// In order of registration, so that nothing depends on the order of entry.
    pub(super) ids: Vec<AircraftId>,
    logs: Logs,
    /// The flying to come on each clock, and then in days where those only stand in for it.
    paces: HashMap<AircraftId, [Arc<Pace>; 4]>,
    pub flying: FleetFlying,
    /// The records stop well before today, so the analysis is as of their last day.
    pub is_history: bool,
    pub(super) counts_up_to: Date,
    /// Its flying by month has been stored for the reliability report.
    pub(super) is_tallied: AtomicBool,
}

/// All that a [`FleetUsage`] is built from, but the logs themselves.
#[derive(Clone, PartialEq)]
struct Sources {
    aircraft: Vec<Aircraft>,
    planned: Vec<(AircraftId, PlannedMonth)>,
    as_of: AsOf,
    versions: BTreeMap<AircraftId, LogVersion>,
}

/// A large fleet has a million readings, and every refit needs them all. So a process keeps each
/// log, and the fleet that it last built, for as long as the database says that they are current.
#[derive(Default)]
struct UsageCache {
    logs: HashMap<AircraftId, (Edition, Arc<FlyingLog>)>,
    fleet: Option<(Sources, Arc<FleetUsage>)>,
}

fn kept() -> MutexGuard<'static, UsageCache> {
    static KEPT: LazyLock<Mutex<UsageCache>> = LazyLock::new(Mutex::default);
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Sources {
    async fn read(
        db: &mut Connection,
        mut aircraft: Vec<Aircraft>,
        only: Option<&[AircraftId]>,
        as_of: AsOf,
    ) -> Result<Self> {
        aircraft.retain(|it| only.is_none_or(|ids| ids.contains(&it.id)));
        let ids = Vec::from_iter(aircraft.iter().map(|it| it.id));
        Ok(Self {
            planned: store::readings::planned(db, Date::default()).await?,
            as_of,
            // Read before the logs, so that a log is never older than the version that it is kept under.
            versions: store::readings::versions(db, &ids)
                .await?
                .into_iter()
                .collect(),
            aircraft,
        })
    }

    async fn logs(&self, db: &mut Connection) -> Result<Logs> {
        let version = |id| (self.as_of.last_day(), self.versions.get(&id).copied());
        let (mut logs, mut missing) = (HashMap::new(), Vec::new());
        for id in self.aircraft.iter().map(|it| it.id) {
            match kept().logs.get(&id).filter(|(of, _)| *of == version(id)) {
                Some((_, log)) => drop(logs.insert(id, Arc::clone(log))),
                None => missing.push(id),
            }
        }
        if missing.is_empty() {
            return Ok(logs);
        }
        let rates = store::readings::implied_rates(db, &missing, self.as_of.last_day()).await?;
        for id in missing {
            let rates = rates.get(&id).copied().unwrap_or_default();
            let log = Arc::new(FlyingLog::new(self.records(db, id).await?, rates));
            if matches!(self.as_of, AsOf::Today(_)) {
                kept().logs.insert(id, (version(id), Arc::clone(&log)));
            }
            logs.insert(id, log);
        }
        Ok(logs)
    }

    /// Those from before the first that has changed come from the kept log, if there is one.
    async fn records(
        &self,
        db: &mut Connection,
        id: AircraftId,
    ) -> Result<Vec<(ReadingSource, Reading)>> {
        let (mut records, mut from) = (Vec::new(), None);
        let outdated = kept().logs.get(&id).cloned();
        if let Some(((_, Some(version)), log)) =
            outdated.filter(|it| it.0.0 == self.as_of.last_day())
        {
            from = store::readings::changed_from(db, id, version).await?;
            records.extend(from.map_or(&[][..], |day| log.records_before(day)));
        }
        records.extend(store::readings::records(db, id, from, self.as_of.last_day()).await?);
        Ok(records)
    }
}

impl FleetUsage {
    pub async fn load(db: &mut Connection, as_of: AsOf) -> Result<Arc<Self>> {
        let aircraft = store::fleet::all_aircraft(db).await?;
        let sources = Sources::read(db, aircraft, None, as_of).await?;
        if let Some((_, fleet)) = kept().fleet.as_ref().filter(|(of, _)| *of == sources) {
            return Ok(Arc::clone(fleet));
        }
        let (logs, own_sources) = (sources.logs(db).await?, sources.clone());
        let fleet = Arc::new(compute(move || Self::build(own_sources, logs)).await?);
        if matches!(as_of, AsOf::Today(_)) {
            kept().fleet = Some((sources, Arc::clone(&fleet)));
        }
        Ok(fleet)
    }

    /// Just these aircraft, for a question that concerns no others.
    pub async fn part(db: &mut Connection, ids: &[AircraftId], today: Date) -> Result<Self> {
        let aircraft = store::fleet::all_aircraft(db).await?;
        let sources = Sources::read(db, aircraft, Some(ids), AsOf::Today(today)).await?;
        let logs = sources.logs(db).await?;
        Ok(Self::build(sources, logs))
    }

    /// The fleet as a replay of an earlier day sees it. The daily flying now planned says nothing
    /// of then, so it is used only for an aircraft whose records show none.
    pub(super) async fn as_it_was(
        self: &Arc<Self>,
        db: &mut Connection,
        as_of: Date,
    ) -> Result<Self> {
        let rates = store::readings::implied_rates(db, &self.ids, as_of).await?;
        let aircraft = store::fleet::all_aircraft(db).await?;
        let mut sources = Sources::read(db, aircraft, Some(&self.ids), AsOf::Day(as_of)).await?;
        let fleet = Arc::clone(self);
        compute(move || {
            let mut logs = Logs::new();
            for Aircraft { id, details, .. } in &mut sources.aircraft {
                let log = fleet.logs[id].up_to(as_of, rates.get(id).copied().unwrap_or_default());
                details
                    .hours_per_day
                    .take_if(|_| log.shows_rate(Clock::Hours));
                details
                    .cycles_per_day
                    .take_if(|_| log.shows_rate(Clock::Cycles));
                logs.insert(*id, Arc::new(log));
            }
            Self::build(sources, logs)
        })
        .await
    }

    fn build(
        Sources {
            aircraft,
            planned,
            as_of,
            ..
        }: Sources,
        logs: Logs,
    ) -> Self {
        let activity = Activity::of(&Vec::from_iter(logs.values().map(Arc::as_ref)));
        let counts_up_to = as_of.last_day();
        let (as_of, history_ends) = match as_of {
            AsOf::Day(day) => (day, None),
            AsOf::Today(today) => {
                let now = activity.last_day.into_iter().fold(today, Date::max);
                let history_ends = activity.silent_since(now);
                (history_ends.unwrap_or(now), history_ends)
            }
        };
        let logged = Vec::from_iter(aircraft.iter().map(|it| (it, &*logs[&it.id])));
        let flying = FleetFlying::new(&logged, &activity, as_of);
        let mut plans = HashMap::<_, Vec<_>>::new();
        for (id, month) in planned
            .into_iter()
            .filter(|(_, it)| it.month >= month_of(as_of))
        {
            plans.entry(id).or_default().push(month);
        }
        let paces_of = |it: &Aircraft| {
            let plan = plans.get(&it.id).map_or(&[][..], Vec::as_slice);
            (it.id, paces(flying.of(it.id), plan, as_of).map(Arc::new))
        };
        Self {
            ids: aircraft.iter().map(|it| it.id).collect(),
            logs,
            paces: aircraft.iter().map(paces_of).collect(),
            flying,
            aircraft: aircraft.into_iter().map(|it| (it.id, it.details)).collect(),
            is_history: history_ends.is_some(),
            counts_up_to,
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
            is_described || is_planned || self.flying.of(id).first_record.is_some()
        })
    }

    pub fn pace(&self, id: AircraftId, clock: Clock) -> &Arc<Pace> {
        &self.paces[&id][clock as usize]
    }

    /// Days that pass more slowly, or not at all, as less is planned to be flown.
    pub fn days_of_flying(&self, id: AircraftId) -> &Arc<Pace> {
        &self.paces[&id][3]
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

fn paces(flying: &Flying, plan: &[PlannedMonth], as_of: Date) -> [Pace; 4] {
    let rate = |clock| flying.rate(clock).map(|it| it.per_day);
    let usual = |clock| rate(clock).unwrap_or(0.0);
    let pace = |usual: f64, per_day: &dyn Fn(&PlannedMonth) -> f64| {
        Pace::new(
            usual,
            flying_plan::spells(plan, usual, per_day, flying.arrives_on, as_of),
        )
    };
    let on = |clock| pace(usual(clock), &|month| month.per_day(clock, usual));
    let is_parked = rate(Clock::Hours).or(rate(Clock::Cycles)) == Some(0.0);
    let usual_days = f64::from(!is_parked);
    [
        on(Clock::Hours),
        on(Clock::Cycles),
        on(Clock::Days),
        pace(usual_days, &|month| {
            month.share_of_usual(usual).unwrap_or(usual_days)
        }),
    ]
}
