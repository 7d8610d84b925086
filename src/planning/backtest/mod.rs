//! Replaying the past: what would have been forecast for each quarter, and what came.

mod fill;
mod issues;
mod monthly_demand;
mod readings;
mod scores;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use chrono::{Days, Months};
pub use fill::{FILLS, HEADLINE_FILL};
pub use issues::IssueBacktest;
pub use monthly_demand::MonthlyDemand;
use readings::ReadingsReplay;
pub use readings::{EndedFitment, ReadingsScore};
use scores::Guess;
pub use scores::{Backtest, Case, ForecastMethod, QuarterTotals};

use super::demand::{DemandModel, Effort, FleetPriors, Scenario, Weights, with_readings};
use super::life_model::{LearntModels, LifeModel};
use super::records::{AgedRecords, FleetUsage, exposure};
use crate::domain::horizon::month_of;
use crate::domain::{ComponentId, Date, days_between};
use crate::models::demand::{Evidence, Pmf, Slot, Trial};

/// How many quarters a backtest scores, unless told.
pub const QUARTERS: u32 = 8;
/// The blend is learnt from this many quarters before each forecast.
const QUARTERS_LEARNT_FROM: usize = 8;

/// One component type's quarter, forecast from the day before it.
pub struct Replay {
    pub component: ComponentId,
    name: String,
    quarter: Quarter,
    service_level: f64,
    trial: Trial,
    readings: Option<ReadingsReplay>,
    /// Set where the component's circumstances, not the past, decide the blend.
    fixed_weight: Option<f64>,
    mtbur_mean: f64,
    last_years_mean: f64,
    pub learnt: LearntModels,
    /// Weights are learnt with no contest, which would take most of the time. This is the forecast
    /// that is scored, where the winner of one would have been used.
    with_winners: Option<Box<Replay>>,
}

/// The days after `as_of`, up to and including `until`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quarter {
    pub as_of: Date,
    pub until: Date,
    /// Otherwise it is only learnt from.
    pub is_scored: bool,
}

impl Quarter {
    /// What must be replayed to score the last `scored` quarters of the records, the oldest first.
    pub fn to_replay(fleet: &FleetUsage, scored: u32) -> Vec<Self> {
        let records_end = fleet.flying.silent_since.unwrap_or(fleet.as_of());
        let after_last = month_of(records_end + Days::new(1));
        let end_of = |back: u32| after_last - Months::new(3 * back) - Days::new(1);
        let quarter = |back| Self {
            as_of: end_of(back + 1),
            until: end_of(back),
            is_scored: back < scored,
        };
        let all = 0..scored + QUARTERS_LEARNT_FROM as u32;
        all.rev().map(quarter).collect()
    }

    /// Otherwise the log has a gap in it.
    pub fn is_recorded(self, fleet: &FleetUsage) -> bool {
        let mut gaps = fleet.flying.gaps.iter();
        !gaps.any(|&(from, to)| from < self.until && self.as_of < to)
    }
}

/// The weights for the day after these replays of [`Quarter::to_replay`], and the backtest of the
/// quarters that are scored. Each is blended by weights learnt from the quarters before it, just as
/// it would have been.
pub fn score(past: &[Vec<Replay>]) -> (Weights, Backtest) {
    let (mut cases, mut forecasts) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (at, replays) in past.iter().enumerate().skip(QUARTERS_LEARNT_FROM) {
        let weights = learn(&past[..at]);
        for it in replays
            .iter()
            .map(|it| it.with_winners.as_deref().unwrap_or(it))
        {
            cases.push(it.case(&weights));
            for method in ForecastMethod::ALL {
                let case = (
                    it.name.as_str(),
                    it.forecast(method, &weights),
                    it.trial.actual,
                );
                forecasts.entry(method).or_default().push(case);
            }
        }
    }
    let stock = forecasts
        .into_iter()
        .map(|(method, own)| (method, fill::stock_for_fills(&own)));
    (
        learn(past),
        Backtest {
            cases,
            stock_for_fill: stock.collect(),
            readings: readings::score(recent(past))
                .into_iter()
                .map(|it| it.1)
                .collect(),
            ..Backtest::default()
        },
    )
}

fn recent(past: &[Vec<Replay>]) -> impl Iterator<Item = &Replay> {
    past.iter().rev().take(QUARTERS_LEARNT_FROM).flatten()
}

fn learn(past: &[Vec<Replay>]) -> Weights {
    let mut trials = BTreeMap::<_, Vec<_>>::new();
    for replay in recent(past).filter(|it| it.fixed_weight.is_none()) {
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
        readings: readings::score(recent(past))
            .iter()
            .map(|(id, it)| (*id, it.weight))
            .collect(),
    }
}

impl Replay {
    /// From the records as they were on the day before the quarter.
    pub fn new(
        records: &AgedRecords,
        quarter: Quarter,
        actual: usize,
        ended: &[EndedFitment],
    ) -> Self {
        let replay = |model| Self::of_model(records, model, quarter, actual, ended);
        if !quarter.is_scored {
            return replay(LifeModel::with_no_contest(records));
        }
        let model = LifeModel::learn(records);
        if !model.has_a_winner() {
            return replay(model);
        }
        let with_winners = replay(model);
        Self {
            learnt: with_winners.learnt.clone(),
            with_winners: Some(with_winners.into()),
            ..replay(LifeModel::with_no_contest(records))
        }
    }

    fn of_model(
        records: &AgedRecords,
        model: LifeModel,
        quarter: Quarter,
        actual: usize,
        ended: &[EndedFitment],
    ) -> Self {
        let days = days_between(quarter.as_of, quarter.until);
        let demand = DemandModel::learn(
            records,
            model,
            &FleetPriors::default(),
            &Scenario::default(),
        );
        let by_age =
            |demand: &DemandModel| demand.by_age(days, Effort::REPLAY).between(0.0, days).pmf();
        let share = demand.share_of_readings();
        let by_readings = (share > 0.0).then(|| (by_age(&demand), share));
        let (demand, lives) = demand.without_readings();
        let readings =
            by_readings.map(|it| ReadingsReplay::new(&demand, &lives, it, quarter, ended));
        let by_age = by_age(&demand);
        let by_rate = demand
            .by_rate_alone(days, Effort::REPLAY)
            .between(0.0, days)
            .pmf();

        let (component, slots) = (&records.raw.component, &demand.places.slots);
        let flown = |slot: &Slot| slot.pace.flown_by(days.min(slot.leaves));
        let rate = demand.history.removals.len() as f64 / exposure::unit_flying(records).max(1.0);
        Self {
            component: component.id,
            name: component.details.name.clone(),
            service_level: component.details.service_level(),
            quarter,
            trial: Trial {
                by_age,
                by_rate,
                actual,
            },
            readings,
            with_winners: None,
            learnt: demand.model.learnt.clone().contests_alone(),
            fixed_weight: demand.has_fixed_weight().then_some(demand.age_weight),
            mtbur_mean: rate * slots.iter().map(flown).sum::<f64>(),
            last_years_mean: days * demand.history.last_years_rate(records.fleet.as_of()),
        }
    }

    /// The weight of its readings against the ages, and that of both against the recent rate.
    fn weights(&self, weights: &Weights) -> (f64, f64) {
        let of_readings = weights
            .readings
            .get(&self.component)
            .copied()
            .unwrap_or(1.0);
        let share = self
            .readings
            .as_ref()
            .map_or(0.0, |it| of_readings * it.share);
        let of_ages = self.fixed_weight.unwrap_or(weights.of(self.component));
        (of_readings, with_readings(of_ages, share))
    }

    fn forecast(&self, method: ForecastMethod, weights: &Weights) -> Pmf {
        let (of_readings, of_ages) = self.weights(weights);
        let Trial {
            by_age, by_rate, ..
        } = &self.trial;
        match method {
            ForecastMethod::Blend => match &self.readings {
                Some(it) => it
                    .removals
                    .mixed(by_age, of_readings)
                    .mixed(by_rate, of_ages),
                None => by_age.mixed(by_rate, of_ages),
            },
            ForecastMethod::AgeAware => by_age.clone(),
            ForecastMethod::RecentRate => by_rate.clone(),
            ForecastMethod::MtburPoisson => Pmf::poisson(self.mtbur_mean),
            ForecastMethod::LastYear => Pmf::poisson(self.last_years_mean),
        }
    }

    fn case(&self, weights: &Weights) -> Case {
        let actual = self.trial.actual;
        let guess = |&method| {
            (
                method,
                Guess::new(&self.forecast(method, weights), self.service_level, actual),
            )
        };
        Case {
            component: self.name.clone(),
            as_of: self.quarter.as_of,
            until: self.quarter.until,
            actual,
            age_weight: self.weights(weights).1,
            forecasts: ForecastMethod::ALL.iter().map(guess).collect(),
        }
    }
}
