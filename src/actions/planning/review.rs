//! Replaying the fleet's past, for the backtest and for the priors that it teaches.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::load::load_usage;
use super::{for_each_component, ids, save_models, snapshot_now, stored};
use crate::actions::workers::Workers;
use crate::actions::{Result, compute, whereabouts};
use crate::domain::fleet::Component;
use crate::domain::horizon::AsOf;
use crate::domain::stored_records::StoredRecords;
use crate::domain::{ComponentId, Date};
use crate::planning::backtest::{
    Backtest, IssueBacktest, MonthlyDemand, QUARTERS, Quarter, Replay, score,
};
use crate::planning::demand::{Experience, FleetPriors, IssueHistories, Peers, RecordCounts};
use crate::planning::records::{ComponentRecords, FleetUsage};
use crate::planning::repairs::vendor_turnarounds;
use crate::store::whereabouts::UnitChoice;
use crate::store::{self, Connection, Pool, server};

pub struct Review {
    pub priors: FleetPriors,
    backtest: Backtest,
    /// Their contests are stored, to spare the next review.
    replays: Vec<Vec<Replay>>,
}

/// Learns the priors and the backtest afresh, and stores them for refits and pages.
pub async fn review(pool: &Pool, today: Date) -> Result<()> {
    let (mut snapshot, read_at, fleet) = snapshot_now(pool, today).await?;
    let mut review = Review::run(&mut snapshot, &fleet, QUARTERS).await?;
    review.priors.edition = Some(stored::edition(&mut snapshot, today).await?);
    snapshot.commit().await?;
    let mut db = pool.begin().await?;
    if server::set_unless_newer(&mut db, stored::PRIORS, review.priors, read_at).await? {
        for replay in review.replays.iter().flatten() {
            save_models(&mut db, replay.component, &replay.learnt).await?;
        }
        server::set(&mut db, stored::BACKTEST, review.backtest).await?;
    }
    Ok(db.commit().await?)
}

/// Whether the records have changed much since the stored priors were learnt.
pub async fn needs_review(pool: &Pool) -> Result<bool> {
    let db = &mut *pool.acquire().await?;
    Ok(stored::priors(db)
        .await?
        .are_outdated(record_counts(db).await?))
}

async fn record_counts(db: &mut Connection) -> Result<RecordCounts> {
    Ok(RecordCounts {
        removals: store::removal_log::length(db).await? as usize,
        components: store::fleet::components(db).await?.len(),
        repairs: store::repairs::count(db).await?,
        issue_rows: store::issues::count(db).await?,
        measurements: store::measurements::count(db).await?,
    })
}

/// The last `quarters` whole quarters up to `as_of`, or up to the end of the records.
pub async fn backtest(pool: &Pool, as_of: AsOf, quarters: u32) -> Result<Backtest> {
    let mut snapshot = store::snapshot(pool).await?;
    let fleet = load_usage(&mut snapshot, as_of).await?;
    let past = Past::replay(&mut snapshot, &fleet, quarters).await?;
    let issues = issue_histories(&mut snapshot, &fleet).await?;
    Ok(Backtest {
        left_out: past.left_out(),
        consumables: compute(move || IssueBacktest::new(&issues)).await?,
        ..score(&past.replays).1
    })
}

async fn issue_histories(db: &mut Connection, fleet: &FleetUsage) -> Result<IssueHistories> {
    let issues = store::issues::of_consumables(db).await?;
    Ok(IssueHistories::new(issues, fleet.as_of()))
}

impl Review {
    /// From the records up to the fleet's day, with a backtest of as many past `quarters`.
    pub async fn run(db: &mut Connection, fleet: &Arc<FleetUsage>, quarters: u32) -> Result<Self> {
        let past = Past::replay(db, fleet, quarters).await?;
        let (weights, backtest) = score(&past.replays);
        let histories = issue_histories(db, fleet).await?;
        let mut surveyed = ids(&past.components);
        surveyed.retain(|id| past.log.is_seldom_removed(*id) || past.replayed.contains(id));
        surveyed.retain(|&id| !histories.has(id));
        let (issues, consumables) = compute(move || {
            (
                histories.prior(),
                (quarters > 0).then(|| IssueBacktest::new(&histories)),
            )
        })
        .await?;
        let repairs = whereabouts::of_some(db, UnitChoice::Repaired, fleet.as_of()).await?;
        let priors = FleetPriors {
            weights,
            issues,
            peers: Peers::new(for_each_component(db, fleet, &surveyed, Experience::of).await?),
            edition: None,
            vendors: vendor_turnarounds(&repairs, fleet.as_of()),
            learnt_from: record_counts(db).await?,
        };
        let left_out = past.left_out();
        Ok(Self {
            priors,
            backtest: Backtest {
                left_out,
                consumables: consumables.flatten(),
                ..backtest
            },
            replays: past.replays,
        })
    }
}

/// Past quarters, each forecast from the records as they stood before it.
struct Past {
    components: Vec<Component>,
    log: MonthlyDemand,
    replayed: Vec<ComponentId>,
    replays: Vec<Vec<Replay>>,
}

impl Past {
    async fn replay(db: &mut Connection, fleet: &Arc<FleetUsage>, quarters: u32) -> Result<Self> {
        let components = store::fleet::components(db).await?;
        let log = MonthlyDemand::new(store::plans::demand_by_month(db, fleet.as_of()).await?);
        let (replayed, mut replays) = (log.to_replay(&components), Vec::new());
        let mut stored = store::records::of_each(db, &replayed, None).await?;
        let workers = Workers::new(usize::MAX)?;
        for quarter in Quarter::to_replay(fleet, quarters) {
            let actuals = BTreeMap::from_iter(log.actuals(&replayed, quarter));
            let own = replay_quarter(db, fleet, &workers, quarter, &stored, actuals).await?;
            for replay in own.iter().filter(|it| !it.learnt.contests.is_empty()) {
                let records = stored
                    .iter_mut()
                    .filter(|it| it.component.id == replay.component);
                records.for_each(|it| it.models.contests.extend(replay.learnt.contests.clone()));
            }
            replays.push(own);
        }
        Ok(Self {
            components,
            log,
            replayed,
            replays,
        })
    }

    fn left_out(&self) -> usize {
        self.log.busy_components() - self.replayed.len()
    }
}

async fn replay_quarter(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    workers: &Workers,
    quarter: Quarter,
    stored: &[StoredRecords],
    actuals: BTreeMap<ComponentId, usize>,
) -> Result<Vec<Replay>> {
    if actuals.is_empty() || !quarter.is_recorded(fleet) {
        return Ok(Vec::new());
    }
    let rates = store::readings::implied_rates(db, &fleet.ids, quarter.as_of).await?;
    let fleet = Arc::clone(fleet);
    let then = compute(move || fleet.as_it_was(quarter.as_of, &rates)).await?;
    let ended = store::measurements::ended(db, quarter.as_of, quarter.until).await?;
    let busy = stored
        .iter()
        .filter_map(|it| Some((it.clone(), *actuals.get(&it.component.id)?)));
    let replay = move |(stored, actual): (StoredRecords, usize)| {
        let ended = ended
            .get(&stored.component.id)
            .map_or(&[][..], Vec::as_slice);
        let records = ComponentRecords::on_day_of(&then, stored);
        Replay::new(&records.measure(&then), quarter, actual, ended)
    };
    workers
        .start_each(busy.collect(), &Arc::new(replay))
        .finish()
        .await
}
