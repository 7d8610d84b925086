//! From records to fits, forecasts and schedules.

pub mod backtest;
mod borrowing;
mod demand;
mod exposure;
pub mod fits;
mod fleet;
pub mod flying_plan;
mod forecast;
pub mod law;
mod lessons;
mod notes;
mod places;
pub mod policy;
pub mod purchases;
mod recent;
pub mod reliability;
mod scenario;
mod schedule;
mod study;
mod supply;

use std::sync::Arc;

use chrono::{DateTime, Utc};
use demand::DemandModel;
pub use fleet::FleetUsage;
use forecast::DemandSimulation;
use law::LearntModels;
use lessons::FleetPriors;
pub use lessons::{needs_review, review};
pub use scenario::Scenario;
pub use study::{AgedRecords, ComponentRecords};

use super::Result;
use super::workers::Workers;
use crate::domain::fields::Problem;
use crate::domain::fleet::Component;
use crate::domain::horizon::{AsOf, Horizon};
use crate::domain::plan::{DueUnit, Forecast, Plan};
use crate::domain::{ComponentId, Date};
use crate::store::plans::Stamp;
use crate::store::{
    Connection, Pool, Transaction, {self},
};

/// How far ahead stored plans look.
pub const STORED_HORIZON: Horizon = Horizon::Months(12);
/// Fixed, so that the same records always give the same plan.
const SEED: u64 = 1;

/// Learns the fleet's lessons, and then refits every component type.
pub async fn refit_all(pool: &Pool, today: Date) -> Result<()> {
    review(pool, today).await?;
    let components = store::fleet::components(&mut *pool.acquire().await?).await?;
    refit(pool, &ids(&components), today).await
}

/// Reads the fleet's flying into memory, so that the first analysis or refit need not wait for it.
pub async fn warm_up(pool: Pool, today: Date) -> Result<()> {
    snapshot_now(&pool, today).await.map(drop)
}

/// A snapshot of the records, when it was taken, and the fleet as it stands there.
async fn snapshot_now(
    pool: &Pool,
    today: Date,
) -> Result<(Transaction, DateTime<Utc>, Arc<FleetUsage>)> {
    // One at a time, so that each snapshot is newer than the kept logs and reads only what changed.
    static LOADING: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());
    let _turn = LOADING.lock().await;
    let mut snapshot = store::snapshot(pool).await?;
    let read_at = store::server::began_at(&mut snapshot).await?;
    let fleet = FleetUsage::load(&mut snapshot, AsOf::Today(today)).await?;
    Ok((snapshot, read_at, fleet))
}

/// Refits and replans these component types from one snapshot of the records and the fleet's
/// stored lessons, and stores each.
pub async fn refit(pool: &Pool, components: &[ComponentId], today: Date) -> Result<()> {
    let (mut snapshot, read_at, fleet) = snapshot_now(pool, today).await?;
    let lessons = Arc::new(FleetPriors::stored(&mut snapshot).await?);
    let days = horizon_days(&fleet, STORED_HORIZON)?;
    let mut workers = Workers::new();
    for &component in components {
        let stamp = store::plans::stamp(&mut snapshot, component).await?;
        let study = ComponentRecords::load(&mut snapshot, &fleet, component).await?;
        let (fleet, lessons) = (Arc::clone(&fleet), Arc::clone(&lessons));
        let work = move || {
            (
                component,
                stamp,
                plan(&study.measure(&fleet), &lessons, days),
            )
        };
        if let Some(done) = workers.add(work).await? {
            save(pool, done).await?;
        }
    }
    snapshot.commit().await?;
    while let Some(done) = workers.next().await? {
        save(pool, done).await?;
    }
    reliability::save_flying(pool, fleet, read_at).await
}

/// What a plan made on some day would have said of one component type.
pub struct Preview {
    pub component: Component,
    pub forecast: Forecast,
    /// Empty unless they were asked for.
    pub units: Vec<DueUnit>,
}

/// What to preview.
#[derive(Clone)]
pub struct PlanRequest {
    pub as_of: AsOf,
    pub horizon: Horizon,
    pub scenario: Scenario,
    pub with_units: bool,
}

/// Every component type's plan, by name, with lessons learnt from the same records. Stores nothing.
pub async fn preview(pool: &Pool, request: PlanRequest) -> Result<(Arc<FleetUsage>, Vec<Preview>)> {
    let mut snapshot = store::snapshot(pool).await?;
    let fleet = FleetUsage::load(&mut snapshot, request.as_of).await?;
    request.scenario.check(&fleet)?;
    horizon_days(&fleet, request.horizon)?;
    let (lessons, _) = FleetPriors::learn(&mut snapshot, &fleet, 0).await?;
    let components = ids(&store::fleet::components(&mut snapshot).await?);
    let previews = preview_each(&mut snapshot, &fleet, &components, lessons, request).await?;
    Ok((fleet, previews))
}

/// These component types' plans as they would be under a scenario, with the stored lessons.
pub async fn what_if(
    pool: &Pool,
    components: &[ComponentId],
    scenario: Scenario,
    today: Date,
) -> Result<Vec<Preview>> {
    let mut snapshot = store::snapshot(pool).await?;
    let fleet = FleetUsage::load(&mut snapshot, AsOf::Today(today)).await?;
    scenario.check(&fleet)?;
    let lessons = FleetPriors::stored(&mut snapshot).await?;
    let request = PlanRequest {
        as_of: AsOf::Today(today),
        horizon: STORED_HORIZON,
        scenario,
        with_units: false,
    };
    preview_each(&mut snapshot, &fleet, components, lessons, request).await
}

async fn preview_each(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    components: &[ComponentId],
    lessons: FleetPriors,
    request: PlanRequest,
) -> Result<Vec<Preview>> {
    let days = horizon_days(fleet, request.horizon)?;
    study_each(db, fleet, components, move |measured| {
        let demand = DemandModel::learn(measured, &lessons, &request.scenario);
        let prospect = DemandSimulation::new(&demand, days);
        let units = request.with_units.then(|| schedule::due_units(&prospect));
        Preview {
            component: measured.study.component.clone(),
            forecast: prospect.forecast(),
            units: units.unwrap_or_default(),
        }
    })
    .await
}

/// Loads each component type in turn, and works on them side by side.
async fn study_each<T: Send + 'static>(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    components: &[ComponentId],
    work: impl Fn(&AgedRecords) -> T + Send + Sync + 'static,
) -> Result<Vec<T>> {
    let (work, mut workers, mut results) = (Arc::new(work), Workers::new(), Vec::new());
    for &component in components {
        let study = ComponentRecords::load(db, fleet, component).await?;
        let (fleet, work) = (Arc::clone(fleet), Arc::clone(&work));
        results.extend(workers.add(move || work(&study.measure(&fleet))).await?);
    }
    while let Some(result) = workers.next().await? {
        results.push(result);
    }
    Ok(results)
}

fn ids(components: &[Component]) -> Vec<ComponentId> {
    components.iter().map(|it| it.id).collect()
}

fn horizon_days(fleet: &FleetUsage, horizon: Horizon) -> Result<f64> {
    let days = horizon.days(fleet.as_of(), |clock, day| fleet.flown_by(clock, day));
    Ok(days.map_err(|why| Problem::invalid("horizon", why))?)
}

fn plan(measured: &AgedRecords, lessons: &FleetPriors, days: f64) -> (Plan, LearntModels) {
    let scenario = Scenario::default();
    let demand = DemandModel::learn(measured, lessons, &scenario);
    let prospect = DemandSimulation::new(&demand, days);
    let (fits, plots) = fits::fit_all(measured, &demand.law);
    let plan = Plan {
        forecast: prospect.forecast(),
        units: schedule::due_units(&prospect),
        past: reliability::past_months(measured),
        fits,
        plots,
    };
    (plan, demand.law.learnt.clone())
}

async fn save(pool: &Pool, done: (ComponentId, Stamp, (Plan, LearntModels))) -> Result<()> {
    let (component, stamp, (plan, learnt)) = done;
    let mut transaction = pool.begin().await?;
    store::plans::save(&mut transaction, component, stamp, &plan).await?;
    learnt.save(&mut transaction, component).await?;
    Ok(transaction.commit().await?)
}
