//! One component type's two models of demand, and the blend of them.

mod notes;
mod places;
mod pooling;
mod priors;
mod recent;
mod scenario;
mod simulation;
#[cfg(test)]
mod tests;

pub use notes::{DemandNote, SomeAircraft};
use places::Places;
use pooling::PooledPrior;
pub use pooling::{Experience, PooledFrom, PooledSource};
pub use priors::{FleetPriors, Weights};
use recent::Recent;
pub use scenario::Scenario;
pub use simulation::{DemandSimulation, Spread};

use super::SEED;
use super::life_model::{Basis, LifeModel};
use super::records::AgedRecords;
use super::records::exposure::DemandHistory;
use crate::domain::days_between;
use crate::models::demand::{Futures, rate_draws};
use crate::models::life::Curve;

/// About how many lives a forecast draws.
const EFFORT: usize = 300_000;
const FUTURES: std::ops::RangeInclusive<usize> = 400..=10_000;
/// For this long after a change of policy, the recent rate tells of the one before.
const SETTLING_DAYS: f64 = 365.0;

pub struct DemandModel<'a> {
    pub records: &'a AgedRecords<'a>,
    pub model: LifeModel,
    pooled: Option<PooledPrior>,
    pub history: DemandHistory,
    pub places: Places<'a>,
    /// Empty where no removal is on record.
    rates: Vec<Recent>,
    /// The share of the futures that follow `model`.
    pub age_weight: f64,
}

impl<'a> DemandModel<'a> {
    pub fn learn(
        records: &'a AgedRecords<'a>,
        mut model: LifeModel,
        priors: &FleetPriors,
        scenario: &Scenario,
    ) -> Self {
        let pooled = PooledPrior::find(records, &priors.peers);
        if let (Some(pooled), Basis::ConstantRate) = (&pooled, model.basis) {
            for curves in &mut model.renewal.laws {
                let draws = rate_draws(pooled.posterior(), curves.len()).into_iter();
                *curves = draws.map(|it| Box::new(it) as Box<dyn Curve>).collect();
            }
        }
        let history = DemandHistory::of(records);
        let places = Places::find(records, &model, &history, scenario);
        let mut demand = Self {
            records,
            rates: recent::rates(records, &history, &places, pooled.as_ref()),
            model,
            pooled,
            history,
            places,
            age_weight: 1.0,
        };
        demand.age_weight = demand.weight(priors);
        demand
    }

    pub fn simulate(&self, days: f64, reach: f64) -> DemandSimulation {
        DemandSimulation {
            as_of: self.records.fleet.as_of(),
            days,
            reach,
            futures: self.futures(reach),
        }
    }

    /// The futures of the blend.
    fn futures(&self, days: f64) -> Futures {
        if self.age_weight == 0.0 {
            return self.by_rate_alone(days, EFFORT);
        }
        let by_age = self.by_age(days, EFFORT);
        let count = (by_age.count() as f64 * (1.0 - self.age_weight)).round() as usize;
        match self.by_rate(days, count) {
            Some(by_rate) => by_age.ending_with(by_rate),
            None => by_age,
        }
    }

    pub fn by_age(&self, days: f64, effort: usize) -> Futures {
        self.model
            .renewal
            .simulate(&self.places.slots, days, effort, SEED)
    }

    /// Futures that hold about `effort` removals. With no recent rate, those of the ages stand in.
    pub fn by_rate_alone(&self, days: f64, effort: usize) -> Futures {
        let each = 1.0 + self.rates.first().map_or(0.0, |it| it.expected(days));
        let count = ((effort as f64 / each) as usize).clamp(*FUTURES.start(), *FUTURES.end());
        self.by_rate(days, count)
            .unwrap_or_else(|| self.by_age(days, effort))
    }

    /// The pooled prior, if any part of the blend rests on it.
    pub fn pooled(&self) -> Option<&PooledPrior> {
        let is_used = self.model.basis == Basis::ConstantRate || self.age_weight < 1.0;
        self.pooled
            .as_ref()
            .filter(|_| is_used && !self.places.slots.is_empty())
    }

    fn policy_is_new(&self) -> bool {
        let (policies, as_of) = (&self.records.raw.policies, self.records.fleet.as_of());
        let settled = policies.partition_point(|it| days_between(it.date, as_of) >= SETTLING_DAYS);
        let settled_age = policies[..settled].last().and_then(|it| it.age);
        policies[settled..].iter().any(|it| it.age != settled_age)
    }

    /// A rate that cannot tell which removals the limit caused already holds them, and cutting
    /// its lives short as well would count them twice.
    fn cannot_apply_limit(&self) -> bool {
        self.model.is_untraced && self.model.renewal.hard_limit.is_some() && !self.policy_is_new()
    }

    /// Its circumstances, and not the past, decide the blend.
    pub fn has_fixed_weight(&self) -> bool {
        self.places.slots.is_empty() || self.policy_is_new() || self.cannot_apply_limit()
    }

    /// Limits apply here too: no future has fewer removals than they force.
    fn by_rate(&self, days: f64, count: usize) -> Option<Futures> {
        let (first, others) = self.rates.split_first().filter(|_| count > 0)?;
        let share = count / self.rates.len();
        let mut futures = first.simulate(days, count - share * others.len(), SEED);
        for other in others.iter().filter(|_| share > 0) {
            futures = futures.and(other.simulate(days, share, SEED + 1));
        }
        let renewal = &self.model.renewal;
        let forced = renewal.certain_removals(&self.places.slots, days);
        Some(futures.at_least(&forced))
    }

    fn weight(&self, priors: &FleetPriors) -> f64 {
        let learnt = priors.weights.of(self.records.raw.component.id);
        match &self.pooled {
            _ if self.rates.is_empty() => 1.0,
            _ if self.places.slots.is_empty() || self.cannot_apply_limit() => 0.0,
            _ if self.policy_is_new() => 1.0,
            // A life fitted to a few removals has not heard of the maker's figure. The rate has.
            Some(pooled)
                if pooled.source.kind() == PooledFrom::Maker && self.model.basis == Basis::Life =>
            {
                learnt.min(pooled.own_share())
            }
            _ => learnt,
        }
    }
}
