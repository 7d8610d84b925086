//! Replaying the past: what would have been forecast for each quarter, and what came.

mod log;
mod results;

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::{Days, Months};
pub(super) use log::MonthlyDemand;
pub use results::{Backtest, Case, ForecastMethod, MethodScore};

use super::demand::DemandModel;
use super::law::LearntModels;
use super::lessons::{FleetPriors, Weights};
use super::{AgedRecords, FleetUsage, Scenario, exposure, study_each};
use crate::actions::Result;
use crate::domain::horizon::{AsOf, month_of};
use crate::domain::{ComponentId, Date, days_between};
use crate::models::demand::{Evidence, Pmf, Slot, Trial};
use crate::store::{
    Connection, Pool, {self},
};

/// How many quarters a backtest scores, unless told.
pub const QUARTERS: u32 = 8;
/// The blend is learnt from this many quarters before each forecast.
const QUARTERS_LEARNT_FROM: usize = 8;
/// About how many lives one replay draws.
const EFFORT: usize = 40_000;

/// One component type's quarter, forecast from the day before it.
struct Replay {
    component: ComponentId,
    name: String,
    service_level: f64,
    trial: Trial,
    /// Set where the component's circumstances, not the past, decide the blend.
    fixed_weight: Option<f64>,
    mtbur_mean: f64,
    last_years_mean: f64,
    learnt: LearntModels,
}

/// The last `quarters` whole quarters up to `as_of`, or up to the end of the records.
pub async fn run(pool: &Pool, as_of: AsOf, quarters: u32) -> Result<Backtest> {
    let mut snapshot = store::snapshot(pool).await?;
    let fleet = FleetUsage::load(&mut snapshot, as_of).await?;
    let log = MonthlyDemand::load(&mut snapshot, fleet.as_of()).await?;
    let sample = log.sample(&store::fleet::components(&mut snapshot).await?);
    Ok(replay(&mut snapshot, &fleet, &log, &sample, quarters)
        .await?
        .1)
}

/// The weights for the fleet's day, and the backtest of the `quarters` before it. Each of those is
/// blended by weights learnt from the quarters before it in turn, just as it would have been.
pub(super) async fn replay(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    log: &MonthlyDemand,
    sample: &[ComponentId],
    quarters: u32,
) -> Result<(Weights, Backtest)> {
    let records_end = fleet.flying.silent_since.unwrap_or(fleet.as_of());
    let after_last = month_of(records_end + Days::new(1));
    let end_of = |back: u32| after_last - Months::new(3 * back) - Days::new(1);
    let (mut past, mut cases) = (Vec::new(), Vec::new());
    for back in (0..quarters + QUARTERS_LEARNT_FROM as u32).rev() {
        let (as_of, until) = (end_of(back + 1), end_of(back));
        let replays = replay_quarter(db, fleet, log, sample, (as_of, until)).await?;
        if back < quarters {
            let weights = learn(&past);
            cases.extend(replays.iter().map(|it| it.case(as_of, until, &weights)));
        }
        past.push(replays);
    }
    let replays = past.iter().flatten();
    let backtest = Backtest {
        left_out: log.busy_components() - sample.len(),
        cases,
        learnt: replays
            .map(|it| (it.component, it.learnt.clone()))
            .collect(),
    };
    Ok((learn(&past), backtest))
}

async fn replay_quarter(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    log: &MonthlyDemand,
    sample: &[ComponentId],
    (as_of, until): (Date, Date),
) -> Result<Vec<Replay>> {
    let busy = sample.iter().filter(|&&id| log.is_busy_by(id, as_of));
    let actuals: BTreeMap<_, _> = busy
        .clone()
        .map(|&id| (id, log.up_to(id, until) - log.up_to(id, as_of)))
        .collect();
    let is_in_gap = |&(from, to): &(Date, Date)| from < until && as_of < to;
    if actuals.is_empty() || fleet.flying.gaps.iter().any(is_in_gap) {
        return Ok(Vec::new());
    }
    let fleet = Arc::new(fleet.as_it_was(db, as_of).await?);
    let replay = move |measured: &AgedRecords| {
        let actual = actuals[&measured.study.component.id];
        Replay::new(measured, days_between(as_of, until), actual)
    };
    study_each(db, &fleet, &Vec::from_iter(busy.copied()), replay).await
}

fn learn(past: &[Vec<Replay>]) -> Weights {
    let recent = past.iter().rev().take(QUARTERS_LEARNT_FROM).flatten();
    let mut trials = BTreeMap::<_, Vec<_>>::new();
    for replay in recent.filter(|it| it.fixed_weight.is_none()) {
        let own = trials.entry((&replay.name, replay.component));
        own.or_default().push(&replay.trial);
    }
    let evidence = trials.iter().map(|(key, own)| (key.1, Evidence::of(own)));
    let evidence: Vec<_> = evidence.collect();
    let fleet = Evidence::fleet_weight(evidence.iter().map(|it| it.1));
    let own = evidence
        .iter()
        .map(|(id, it)| (*id, it.component_weight(fleet)));
    Weights {
        fleet: Some(fleet),
        components: own.collect(),
    }
}

impl Replay {
    fn new(measured: &AgedRecords, days: f64, actual: usize) -> Self {
        let scenario = Scenario::default();
        let demand = DemandModel::learn(measured, &FleetPriors::default(), &scenario);
        let by_age = demand.by_age(days, EFFORT).between(0.0, days).pmf();
        let by_rate = demand.by_rate_alone(days, EFFORT).between(0.0, days).pmf();

        let (component, slots) = (&measured.study.component, &demand.places.slots);
        let flown = |slot: &Slot| slot.pace.flown_by(days.min(slot.leaves));
        let rate = demand.history.removals.len() as f64 / exposure::unit_flying(measured).max(1.0);
        let is_fixed = slots.is_empty() || demand.policy_is_new() || demand.cannot_apply_limit();
        Self {
            component: component.id,
            name: component.details.name.clone(),
            service_level: component.details.service_level(),
            trial: Trial {
                by_age,
                by_rate,
                actual,
            },
            learnt: demand.law.learnt.clone().contests_alone(),
            fixed_weight: is_fixed.then_some(demand.age_weight),
            mtbur_mean: rate * slots.iter().map(flown).sum::<f64>(),
            last_years_mean: days * demand.history.last_years_rate(measured.fleet.as_of()),
        }
    }

    fn case(&self, as_of: Date, until: Date, weights: &Weights) -> Case {
        let Trial {
            by_age,
            by_rate,
            actual,
        } = &self.trial;
        let age_weight = self.fixed_weight.unwrap_or(weights.of(self.component));
        let pmf = |method| match method {
            ForecastMethod::Blend => by_age.mixed(by_rate, age_weight),
            ForecastMethod::AgeAware => by_age.clone(),
            ForecastMethod::RecentRate => by_rate.clone(),
            ForecastMethod::MtburPoisson => Pmf::poisson(self.mtbur_mean),
            ForecastMethod::LastYear => Pmf::poisson(self.last_years_mean),
        };
        let guess = |&method| {
            (
                method,
                results::Guess::new(&pmf(method), self.service_level, *actual),
            )
        };
        Case {
            component: self.name.clone(),
            as_of,
            until,
            actual: *actual,
            age_weight,
            forecasts: ForecastMethod::ALL.iter().map(guess).collect(),
        }
    }
}
