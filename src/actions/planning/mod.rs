//! Loading records, passing them through `planning`, and saving what comes out.

mod batches;
pub mod flying_plan;
mod load;
pub mod pin;
pub mod policy;
mod preview;
mod review;
pub mod stored;

use std::sync::Arc;

pub(super) use batches::for_each_component;
use batches::in_batches;
use chrono::{DateTime, Utc};
pub use load::{load_for_analysis, load_records, load_usage, load_usage_of};
pub use preview::{PlanRequest, Preview, preview, repairs_on, review_interval, what_if};
pub use review::{backtest, needs_review, review};

use super::Result;
use crate::domain::fleet::Component;
use crate::domain::horizon::{AsOf, Horizon};
use crate::domain::{ComponentId, Date};
use crate::planning::demand::Scenario;
use crate::planning::life_model::LearntModels;
use crate::planning::plan::{Plan, Planner};
use crate::planning::records::{AgedRecords, FleetUsage};
use crate::store;
use crate::store::plans::{PlanRows, Stamp};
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
    let (mut snapshot, read_at, fleet) = snapshot_now(pool, today).await?;
    let priors = stored::priors(&mut snapshot).await?;
    let edition = stored::edition(&mut snapshot, today).await?;
    let edition = Some(edition).filter(|it| priors.edition.as_ref() == Some(it));
    let versions = store::plans::records_versions(&mut snapshot, components).await?;
    let days = fleet.days_in(STORED_HORIZON)?;
    let work = move |records: &AgedRecords| {
        let component = records.raw.component.id;
        let (plan, learnt) = Planner::new(records, &priors, &Scenario::default(), days).into_plan();
        let plan = Plan {
            edition: edition.clone(),
            ..plan
        };
        let stamp = Stamp {
            records_version: versions.get(&component).copied().unwrap_or(0),
            read_at,
        };
        let rows = PlanRows::new(
            component,
            stamp,
            plan.forecast.as_of,
            &plan,
            &plan.units,
            &plan.past,
        );
        (rows, learnt)
    };
    let (reading, mut batches) = in_batches(&mut snapshot, &fleet, components, work);
    let saving = async move {
        while let Some(batch) = batches.recv().await {
            save(pool, batch.finish().await?).await?;
        }
        Ok(())
    };
    tokio::try_join!(reading, saving)?;
    Ok(snapshot.commit().await?)
}

/// Reads the fleet's flying into memory, so that the first analysis or refit need not wait for it.
pub async fn warm_up(pool: &Pool, today: Date) -> Result<()> {
    snapshot_now(pool, today).await.map(drop)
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

fn ids(components: &[Component]) -> Vec<ComponentId> {
    components.iter().map(|it| it.id).collect()
}

async fn save(pool: &Pool, mut done: Vec<(PlanRows, LearntModels)>) -> Result<()> {
    let mut db = pool.begin().await?;
    let is_whole =
        store::plans::hold_subjects(&mut db, &Vec::from_iter(done.iter().map(|it| &it.0))).await?;
    // An undo or a merge has deleted something since, and has asked for any refit that is still needed.
    done.retain(|it| is_whole.contains(&it.0.component));
    store::plans::save(&mut db, Vec::from_iter(done.iter().map(|it| &it.0))).await?;
    for (plan, learnt) in &done {
        save_models(&mut db, plan.component, learnt).await?;
    }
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
