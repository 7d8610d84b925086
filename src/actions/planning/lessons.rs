//! What the whole fleet's past teaches each component's forecast: how to blend the two models, and
//! what rates to expect of seldom-removed parts.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::backtest::{
    Backtest, MonthlyDemand, {self},
};
use super::borrowing::Experience;
use super::{FleetUsage, ids, snapshot_now, study_each};
use crate::actions::Result;
use crate::domain::{ComponentId, Date};
use crate::store::{
    Connection, Pool, server, {self},
};

const STORED_AS: &str = "fleet lessons";
/// Component types with more removals than this lend their rates only if they are replayed anyway.
const MOST_REMOVALS_SURVEYED: usize = 200;
/// Lessons wait for the night unless the removals on record change by this share.
const LARGE_CHANGE: f64 = 0.05;

/// The default has learnt nothing: it follows the ages, and has no peers.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FleetPriors {
    weights: Weights,
    pub peers: Vec<Experience>,
    /// What was on record.
    removals: usize,
    components: usize,
}

/// The age-aware model's share of the blend.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Weights {
    pub fleet: Option<f64>,
    pub components: BTreeMap<ComponentId, f64>,
}

impl Weights {
    pub fn of(&self, component: ComponentId) -> f64 {
        let own = self.components.get(&component).copied();
        own.or(self.fleet).unwrap_or(1.0)
    }
}

impl FleetPriors {
    /// From the records up to the fleet's day, with a backtest of as many past `quarters`.
    pub async fn learn(
        db: &mut Connection,
        fleet: &Arc<FleetUsage>,
        quarters: u32,
    ) -> Result<(Self, Backtest)> {
        let components = store::fleet::components(db).await?;
        let log = MonthlyDemand::load(db, fleet.as_of()).await?;
        let replayed = log.sample(&components);
        let (weights, backtest) = backtest::replay(db, fleet, &log, &replayed, quarters).await?;
        let mut surveyed = ids(&components);
        surveyed.retain(|id| log.total(*id) <= MOST_REMOVALS_SURVEYED || replayed.contains(id));
        let lessons = Self {
            weights,
            peers: study_each(db, fleet, &surveyed, Experience::of).await?,
            removals: store::removal_log::length(db).await? as usize,
            components: components.len(),
        };
        Ok((lessons, backtest))
    }

    pub async fn stored(db: &mut Connection) -> Result<Self> {
        Ok(server::setting(db, STORED_AS).await?.unwrap_or_default())
    }

    pub fn age_weight(&self, component: ComponentId) -> f64 {
        self.weights.of(component)
    }
}

/// Learns the lessons and the backtest afresh, and stores them for refits and pages.
pub async fn review(pool: &Pool, today: Date) -> Result<()> {
    let (mut snapshot, read_at, fleet) = snapshot_now(pool, today).await?;
    let (lessons, backtest) = FleetPriors::learn(&mut snapshot, &fleet, backtest::QUARTERS).await?;
    snapshot.commit().await?;
    let mut transaction = pool.begin().await?;
    if server::set_unless_newer(&mut transaction, STORED_AS, lessons, read_at).await? {
        backtest.save(&mut transaction).await?;
    }
    Ok(transaction.commit().await?)
}

/// Whether the records have changed much since the stored lessons were learnt.
pub async fn needs_review(pool: &Pool) -> Result<bool> {
    let db = &mut *pool.acquire().await?;
    let (lessons, components) = (
        FleetPriors::stored(db).await?,
        store::fleet::components(db).await?,
    );
    let removals = store::removal_log::length(db).await? as usize;
    let differs = |then: usize, now: usize| then.abs_diff(now) as f64 > LARGE_CHANGE * then as f64;
    Ok(differs(lessons.removals, removals) || differs(lessons.components, components.len()))
}
