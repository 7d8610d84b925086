//! Loading records, passing them through `planning`, and saving what comes out.

pub mod flying_plan;
mod load;
pub mod pin;
pub mod policy;
mod preview;
mod review;
pub mod stored;

use std::sync::Arc;

use chrono::{DateTime, Utc};
pub use load::{load_for_analysis, load_records, load_usage, load_usage_of};
pub use preview::{PlanRequest, Preview, preview, repairs_on, review_interval, what_if};
pub use review::{backtest, needs_review, review};

use super::Result;
use super::workers::Workers;
use crate::domain::fleet::Component;
use crate::domain::horizon::{AsOf, Horizon};
use crate::domain::{ComponentId, Date};
use crate::planning::demand::Scenario;
use crate::planning::life_model::LearntModels;
use crate::planning::plan::{Plan, Planner};
use crate::planning::records::{AgedRecords, FleetUsage};
use crate::store;
use crate::store::plans::Stamp;
use crate::store::{Connection, Pool, Transaction};

/// How far ahead stored plans look.
pub const STORED_HORIZON: Horizon = Horizon::Months(12);

/// Learns the fleet's priors, and then refits every component type.
pub async fn refit_all(pool: &Pool, today: Date) -> Result<()> {
    review(pool, today).await?;
    let components = store::fleet::components(&mut *pool.acquire().await?).await?;
    refit(pool, &ids(&components), today).await
}

/// Refits and replans these component types from one snapshot of the records and the fleet's
/// stored priors, and stores each.
pub async fn refit(pool: &Pool, components: &[ComponentId], today: Date) -> Result<()> {
    let (mut snapshot, _, fleet) = snapshot_now(pool, today).await?;
    let priors = Arc::new(stored::priors(&mut snapshot).await?);
    let days = fleet.days_in(STORED_HORIZON)?;
    let mut workers = Workers::new();
    for &component in components {
        let stamp = store::plans::stamp(&mut snapshot, component).await?;
        let records = load_records(&mut snapshot, &fleet, component).await?;
        let (fleet, priors) = (Arc::clone(&fleet), Arc::clone(&priors));
        let work = move || {
            let records = records.measure(&fleet);
            let planner = Planner::new(&records, &priors, &Scenario::default(), days);
            (component, stamp, planner.into_plan())
        };
        if let Some(done) = workers.add(work).await? {
            save(pool, done).await?;
        }
    }
    snapshot.commit().await?;
    while let Some(done) = workers.next().await? {
        save(pool, done).await?;
    }
    Ok(())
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
    // One at a time, so that each snapshot is newer than the cached logs and reads only what changed.
    static LOADING: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());
    let _turn = LOADING.lock().await;
    let mut snapshot = store::snapshot(pool).await?;
    let read_at = store::server::began_at(&mut snapshot).await?;
    let fleet = load_usage(&mut snapshot, AsOf::Today(today)).await?;
    Ok((snapshot, read_at, fleet))
}

/// Loads each component type in turn, and works on them side by side.
pub(super) async fn for_each_component<T: Send + 'static>(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    components: &[ComponentId],
    work: impl Fn(&AgedRecords) -> T + Send + Sync + 'static,
) -> Result<Vec<T>> {
    let (work, mut workers, mut results) = (Arc::new(work), Workers::new(), Vec::new());
    for &component in components {
        let records = load_records(db, fleet, component).await?;
        let (fleet, work) = (Arc::clone(fleet), Arc::clone(&work));
        results.extend(workers.add(move || work(&records.measure(&fleet))).await?);
    }
    while let Some(result) = workers.next().await? {
        results.push(result);
    }
    Ok(results)
}

fn ids(components: &[Component]) -> Vec<ComponentId> {
    components.iter().map(|it| it.id).collect()
}

async fn save(pool: &Pool, done: (ComponentId, Stamp, (Plan, LearntModels))) -> Result<()> {
    let (component, stamp, (plan, learnt)) = done;
    let (mut db, as_of) = (pool.begin().await?, plan.forecast.as_of);
    // An undo or a merge has deleted one since, and has asked for any refit that is still needed.
    if !store::plans::hold_subjects(&mut db, component, &plan.units).await? {
        return Ok(());
    }
    store::plans::save(
        &mut db,
        component,
        stamp,
        as_of,
        &plan,
        &plan.units,
        &plan.past,
    )
    .await?;
    save_models(&mut db, component, &learnt).await?;
    Ok(db.commit().await?)
}

async fn save_models(db: &mut Connection, id: ComponentId, learnt: &LearntModels) -> Result<()> {
    if !learnt.contests.is_empty() {
        store::life_models::add_contests(db, id, &learnt.contests).await?;
    }
    if learnt.replaces_models {
        store::life_models::replace_models(db, id, &learnt.models).await?;
    }
    Ok(())
}
