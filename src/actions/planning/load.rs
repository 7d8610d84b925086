//! Reading the plain inputs that planning takes.
//!
//! A large fleet has a million readings, and every refit needs them all. So a process keeps each
//! aircraft's log, and the usage that it last built, for as long as the database says that they are
//! current.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::actions::{Error, Result, compute};
use crate::domain::flying::{FlyingLog, ReadingSource};
use crate::domain::horizon::AsOf;
use crate::domain::reading::Reading;
use crate::domain::{AircraftId, ComponentId, Date};
use crate::planning::analysis::AnalysisRecords;
use crate::planning::records::{ComponentRecords, FleetPlan, FleetUsage, FlyingLogs};
use crate::store;
use crate::store::Connection;
use crate::store::readings::LogVersion;

/// The day that a log runs up to, and its version.
type Edition = (Date, Option<LogVersion>);

#[derive(Default)]
struct UsageCache {
    logs: HashMap<AircraftId, (Edition, Arc<FlyingLog>)>,
    fleet: Option<(UsageSources, Arc<FleetUsage>)>,
}

/// All that a [`FleetUsage`] is built from, but the logs themselves.
#[derive(Clone, PartialEq)]
struct UsageSources {
    plan: FleetPlan,
    as_of: AsOf,
    versions: BTreeMap<AircraftId, LogVersion>,
}

pub async fn load_usage(db: &mut Connection, as_of: AsOf) -> Result<Arc<FleetUsage>> {
    let sources = UsageSources::read(db, None, as_of).await?;
    if let Some((_, fleet)) = cache().fleet.as_ref().filter(|(of, _)| *of == sources) {
        return Ok(Arc::clone(fleet));
    }
    let (plan, logs) = (sources.plan.clone(), sources.logs(db).await?);
    let fleet = Arc::new(compute(move || FleetUsage::new(plan, logs, as_of)).await?);
    if let AsOf::Today(_) = as_of {
        cache().fleet = Some((sources, Arc::clone(&fleet)));
    }
    Ok(fleet)
}

/// Of just these aircraft, for a question that concerns no others.
pub async fn load_usage_of(
    db: &mut Connection,
    ids: &[AircraftId],
    today: Date,
) -> Result<FleetUsage> {
    let sources = UsageSources::read(db, Some(ids), AsOf::Today(today)).await?;
    let logs = sources.logs(db).await?;
    Ok(FleetUsage::new(sources.plan, logs, sources.as_of))
}

pub async fn load_records(
    db: &mut Connection,
    fleet: &FleetUsage,
    id: ComponentId,
) -> Result<ComponentRecords> {
    let stored = store::records::of_each(db, &[id], fleet.only())
        .await?
        .pop();
    Ok(ComponentRecords::on_day_of(
        fleet,
        stored.ok_or(Error::NotFound)?,
    ))
}

/// As they stood on the day `to`, or else as they stand.
pub async fn load_for_analysis(
    db: &mut Connection,
    id: ComponentId,
    to: Option<Date>,
    today: Date,
) -> Result<AnalysisRecords> {
    let fleet = load_usage(db, AsOf::day_or_today(to.filter(|&to| to < today), today)).await?;
    Ok(AnalysisRecords {
        raw: load_records(db, &fleet, id).await?,
        positions: store::fleet::positions(db, None, Some(id)).await?,
        causes: HashMap::from_iter(store::removal_log::causes(db, id).await?),
        fleet,
    })
}

fn cache() -> MutexGuard<'static, UsageCache> {
    static CACHE: LazyLock<Mutex<UsageCache>> = LazyLock::new(Mutex::default);
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl UsageCache {
    fn has_day(&self, day: Date) -> bool {
        self.logs
            .values()
            .any(|((last_day, _), _)| *last_day == day)
    }
}

impl UsageSources {
    async fn read(db: &mut Connection, only: Option<&[AircraftId]>, as_of: AsOf) -> Result<Self> {
        let mut aircraft = store::fleet::all_aircraft(db).await?;
        aircraft.retain(|it| only.is_none_or(|ids| ids.contains(&it.id)));
        let ids = Vec::from_iter(aircraft.iter().map(|it| it.id));
        let months = store::readings::planned(db, Date::default()).await?;
        let still_flying = store::departures::still_flying(db).await?;
        // Read before the logs, so that a log is never older than the version that it is kept under.
        let versions = store::readings::versions(db, &ids).await?;
        Ok(Self {
            plan: FleetPlan {
                aircraft,
                months,
                still_flying,
                is_partial: only.is_some(),
                unequipped: store::fleet::unequipped(db)
                    .await?
                    .into_iter()
                    .map(|it| it.0)
                    .collect(),
            },
            as_of,
            versions: BTreeMap::from_iter(versions),
        })
    }

    async fn logs(&self, db: &mut Connection) -> Result<FlyingLogs> {
        let version = |id| (self.as_of.last_day(), self.versions.get(&id).copied());
        let (mut logs, mut missing) = (HashMap::new(), Vec::new());
        for id in self.plan.aircraft.iter().map(|it| it.id) {
            match cache().logs.get(&id).filter(|(of, _)| *of == version(id)) {
                Some((_, log)) => drop(logs.insert(id, Arc::clone(log))),
                None => missing.push(id),
            }
        }
        if missing.is_empty() {
            return Ok(logs);
        }
        let rates = store::readings::implied_rates(db, &missing, self.as_of.last_day()).await?;
        let is_first_load =
            !self.plan.is_partial && logs.is_empty() && !cache().has_day(self.as_of.last_day());
        let mut all = match is_first_load {
            true => Some(store::readings::all_records(db, self.as_of.last_day()).await?),
            false => None,
        };
        let mut records = Vec::new();
        for id in missing {
            let own = match &mut all {
                Some(all) => all.remove(&id).unwrap_or_default(),
                None => self.records(db, id).await?,
            };
            records.push((id, own, rates.get(&id).copied().unwrap_or_default()));
        }
        let build = |(id, records, rates)| (id, Arc::new(FlyingLog::new(records, rates)));
        let built: Vec<_> = compute(move || records.into_par_iter().map(build).collect()).await?;
        for (id, log) in built {
            if matches!(self.as_of, AsOf::Today(_)) {
                cache().logs.insert(id, (version(id), Arc::clone(&log)));
            }
            logs.insert(id, log);
        }
        Ok(logs)
    }

    /// Those from before the first that has changed come from the cached log, if there is one.
    async fn records(
        &self,
        db: &mut Connection,
        id: AircraftId,
    ) -> Result<Vec<(ReadingSource, Reading)>> {
        let (mut records, mut from) = (Vec::new(), None);
        let outdated = cache().logs.get(&id).cloned();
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
