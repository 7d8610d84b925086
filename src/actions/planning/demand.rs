//! One component type's two models of demand, and the blend of them.

use super::borrowing::PooledPrior;
use super::exposure::DemandHistory;
use super::law::LifeModel;
use super::lessons::FleetPriors;
use super::places::Places;
use super::recent::{
    Recent, {self},
};
use super::{AgedRecords, SEED, Scenario};
use crate::domain::days_between;
use crate::domain::plan::{Basis, PooledFrom};
use crate::models::demand::{Futures, rate_draws};
use crate::models::life::Curve;

/// About how many lives a forecast draws.
const EFFORT: usize = 300_000;
const FUTURES: std::ops::RangeInclusive<usize> = 400..=10_000;
/// For this long after a change of policy, the recent rate tells of the one before.
const SETTLING_DAYS: f64 = 365.0;

pub struct DemandModel<'a> {
    pub measured: &'a AgedRecords<'a>,
    pub scenario: &'a Scenario,
    /// Its limit is the hard limit or the policy's age, whichever comes first.
    pub law: LifeModel,
    loan: Option<PooledPrior>,
    pub history: DemandHistory,
    pub places: Places<'a>,
    /// Empty where no removal is on record.
    rates: Vec<Recent>,
    /// The share of the futures that follow `law`.
    pub age_weight: f64,
}

impl<'a> DemandModel<'a> {
    pub fn learn(
        measured: &'a AgedRecords<'a>,
        lessons: &FleetPriors,
        scenario: &'a Scenario,
    ) -> Self {
        let mut law = LifeModel::learn(&measured.under_policies());
        law.renewal.hard_limit = measured.policy_age().or(measured.hard_limit());
        let loan = PooledPrior::find(measured, &lessons.peers);
        if let Some(loan) = loan.as_ref().filter(|_| law.basis == Basis::ConstantRate) {
            for curves in &mut law.renewal.laws {
                let draws = rate_draws(loan.posterior(), curves.len()).into_iter();
                *curves = draws.map(|it| Box::new(it) as Box<dyn Curve>).collect();
            }
        }
        let history = DemandHistory::of(measured);
        let places = Places::find(measured, &law, &history, scenario);
        let mut demand = Self {
            measured,
            rates: recent::rates(measured, &history, &places, loan.as_ref()),
            scenario,
            law,
            loan,
            history,
            places,
            age_weight: 1.0,
        };
        demand.age_weight = demand.weight(lessons);
        demand
    }

    /// The futures of the blend.
    pub fn futures(&self, days: f64) -> Futures {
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
        self.law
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

    /// The loan, if any part of the blend rests on it.
    pub fn borrowed(&self) -> Option<&PooledPrior> {
        let is_used = self.law.basis == Basis::ConstantRate || self.age_weight < 1.0;
        self.loan
            .as_ref()
            .filter(|_| is_used && !self.places.slots.is_empty())
    }

    pub fn policy_is_new(&self) -> bool {
        let (policies, as_of) = (&self.measured.study.policies, self.measured.fleet.as_of());
        let settled = policies.partition_point(|it| days_between(it.date, as_of) >= SETTLING_DAYS);
        let settled_age = policies[..settled].last().and_then(|it| it.age);
        policies[settled..].iter().any(|it| it.age != settled_age)
    }

    /// A rate that cannot tell which removals the limit caused already holds them, and cutting
    /// its lives short as well would count them twice.
    pub fn cannot_apply_limit(&self) -> bool {
        self.law.is_untraced && self.law.renewal.hard_limit.is_some() && !self.policy_is_new()
    }

    /// Limits bind here too: no future has fewer removals than they force.
    fn by_rate(&self, days: f64, count: usize) -> Option<Futures> {
        let (first, others) = self.rates.split_first().filter(|_| count > 0)?;
        let share = count / self.rates.len();
        let mut futures = first.simulate(days, count - share * others.len(), SEED);
        for other in others.iter().filter(|_| share > 0) {
            futures = futures.and(other.simulate(days, share, SEED + 1));
        }
        Some(futures.at_least(&self.law.renewal.certain_removals(&self.places.slots, days)))
    }

    fn weight(&self, lessons: &FleetPriors) -> f64 {
        let learnt = lessons.age_weight(self.measured.study.component.id);
        match &self.loan {
            _ if self.rates.is_empty() => 1.0,
            _ if self.places.slots.is_empty() || self.cannot_apply_limit() => 0.0,
            _ if self.policy_is_new() => 1.0,
            // A life fitted to a few removals has not heard of the maker's figure. The rate has.
            Some(loan) if loan.from == PooledFrom::Maker && self.law.basis == Basis::Life => {
                learnt.min(loan.own_share())
            }
            _ => learnt,
        }
    }
}
