//! One component type's two models of demand, and the blend of them.

mod deadlines;
mod effort;
mod issues;
mod measured;
mod notes;
mod places;
mod pooling;
mod priors;
mod recent;
mod scenario;
mod simulation;
#[cfg(test)]
mod tests;

use chrono::Days;
use deadlines::FleetDeadlines;
pub use effort::Effort;
use issues::IssueDemand;
pub use issues::IssueHistories;
pub use measured::with_readings;
pub use notes::{DemandNote, SomeAircraft};
pub use places::FittedUnit;
use places::Places;
use pooling::PooledPrior;
pub use pooling::{Experience, Peers, PooledFrom, PooledSource};
pub use priors::{FleetPriors, RecordCounts, Weights};
use recent::{RateSpan, Recent};
pub use scenario::Scenario;
pub use simulation::{DemandSimulation, Spread};

use super::SEED;
use super::life_model::{Basis, LifeModel};
use super::records::AgedRecords;
use super::records::exposure::DemandHistory;
use super::wear::FleetWear;
use crate::domain::Date;
use crate::models::demand::{Futures, KeptRemovals, rate_draws};
use crate::models::life::Curve;

/// For this long after a change of limit or policy, the recent rate tells of the one before.
const SETTLING_DAYS: u64 = 365;

pub struct DemandModel<'a> {
    pub records: &'a AgedRecords<'a>,
    pub model: LifeModel,
    pooled: Option<PooledPrior>,
    pub history: DemandHistory,
    pub places: Places<'a>,
    deadlines: FleetDeadlines,
    /// Empty where no removal counts toward a rate.
    rates: Vec<Recent>,
    /// The share of the futures that follow `model`.
    pub age_weight: f64,
    pub is_driven_by_limits: bool,
    /// Set for a consumable, in place of both models.
    issues: Option<IssueDemand>,
    pub wear: Option<FleetWear<'a>>,
}

impl<'a> DemandModel<'a> {
    pub fn learn(
        records: &'a AgedRecords<'a>,
        mut model: LifeModel,
        priors: &FleetPriors,
        scenario: &Scenario,
    ) -> Self {
        let weight = priors.weights.readings.get(&records.raw.component.id);
        let wear = FleetWear::learn(records, weight.copied());
        if let Some(wear) = &wear {
            measured::lend_life(wear, &mut model);
        }
        let rests_on_removals = matches!(model.basis, Basis::Life | Basis::ConstantRate);
        let mut pooled = PooledPrior::find(records, &priors.peers).filter(|_| rests_on_removals);
        let never_failed =
            pooling::never_failed(records, &model).filter(|_| model.basis != Basis::Wear);
        let is_from_maker = |it: &PooledPrior| it.source.kind() == PooledFrom::Maker;
        pooled.take_if(|it| never_failed.is_some() && !is_from_maker(it));
        let rate = pooled.as_ref().map(PooledPrior::posterior).or(never_failed);
        if let (Some(rate), Basis::ConstantRate) = (rate, model.basis) {
            for curves in &mut model.renewal.laws {
                let draws = rate_draws(rate, curves.len()).into_iter();
                *curves = draws.map(|it| Box::new(it) as Box<dyn Curve>).collect();
            }
        }
        let history = DemandHistory::of(records);
        let has_rate =
            pooled.is_some() || !records.raw.fitments.is_empty() || !records.raw.undated.is_empty();
        let places = Places::find(records, &model, &history, scenario, has_rate);
        let removals = match rate_holds_all(&model, &places) {
            true => &history.removals,
            false => &history.unforced,
        };
        let mut demand = Self {
            records,
            rates: recent::rates(records, &history, removals, &places, pooled.as_ref()),
            deadlines: FleetDeadlines::new(records, &places, &model.successors, scenario.flying()),
            model,
            pooled,
            history,
            places,
            age_weight: 1.0,
            is_driven_by_limits: never_failed.is_some(),
            issues: IssueDemand::learn(records, &priors.issues, scenario),
            wear: None,
        };
        if let Some(wear) = wear {
            demand.deadlines.lives_left = demand.blended_lives(&wear);
            demand.wear = Some(wear);
        }
        demand.age_weight = with_readings(demand.weight(priors), demand.share_of_readings());
        demand
    }

    pub fn simulate(&self, days: f64, reach: f64, effort: Effort) -> DemandSimulation {
        DemandSimulation {
            as_of: self.records.fleet.as_of(),
            days,
            reach,
            futures: self.futures(reach, effort),
        }
    }

    /// What the forecast was learnt from: removals, or for a consumable, months with an issue.
    pub fn evidence(&self) -> u64 {
        self.issues
            .as_ref()
            .map_or(self.model.removals, |it| it.months_with_issues() as u64)
    }

    /// The futures of the blend.
    fn futures(&self, days: f64, effort: Effort) -> Futures {
        if let Some(issues) = &self.issues {
            return issues.simulate(days);
        } else if self.age_weight == 0.0 {
            return self.by_rate_alone(days, effort);
        }
        let count = self.futures_by_age(days, effort);
        match self.by_rate(RateSpan::Present, days, self.left_to_rate(count)) {
            Some(by_rate) => self
                .ages(self.kept(), days, count - by_rate.count())
                .and(by_rate),
            None => self.ages(self.kept(), days, count),
        }
    }

    /// The simulation's futures, with the lasting rate in place of the present one. None if they follow no rate.
    pub fn lasting(&self, simulation: &DemandSimulation) -> Option<Futures> {
        let count = self.left_to_rate(simulation.futures.count());
        let by_rate = self.by_rate(RateSpan::Lasting, simulation.reach, count)?;
        Some(simulation.futures.clone().ending_with(by_rate))
    }

    fn left_to_rate(&self, futures: usize) -> usize {
        (futures as f64 * (1.0 - self.age_weight)).round() as usize
    }

    pub fn by_age(&self, days: f64, effort: Effort) -> Futures {
        self.ages(KeptRemovals::All, days, self.futures_by_age(days, effort))
    }

    fn kept(&self) -> KeptRemovals {
        match self.records.raw.parts.has_one_way_step() {
            true => KeptRemovals::AllBySlot,
            false => KeptRemovals::All,
        }
    }

    fn futures_by_age(&self, days: f64, effort: Effort) -> usize {
        effort.futures(self.model.renewal.work_in_a_future(
            &self.places.slots,
            &self.deadlines,
            days,
        ))
    }

    /// With every unit going by its age, and the lives that readings would have left to each.
    pub fn without_readings(mut self) -> (Self, Vec<Vec<f64>>) {
        let lives = std::mem::take(&mut self.deadlines.lives_left);
        (self, lives)
    }

    pub(crate) fn kept_by_age(&self, kept: KeptRemovals, days: f64) -> Futures {
        self.ages(kept, days, self.futures_by_age(days, Effort::REVIEW))
    }

    fn ages(&self, kept: KeptRemovals, days: f64, count: usize) -> Futures {
        let (renewal, slots) = (&self.model.renewal, &self.places.slots);
        renewal.simulate_by(slots, &self.deadlines, kept, days, count, SEED)
    }

    /// With no recent rate, the futures of the ages stand in.
    pub fn by_rate_alone(&self, days: f64, effort: Effort) -> Futures {
        let followed = if self.has_limits() {
            self.places.slots.len()
        } else {
            0
        };
        let removals = self.rates.first().map_or(0.0, |it| it.expected(days));
        let count = effort.futures((removals as usize).saturating_add(1 + followed));
        self.by_rate(RateSpan::Present, days, count)
            .unwrap_or_else(|| self.by_age(days, effort))
    }

    /// The pooled prior, if any part of the blend rests on it.
    pub fn pooled(&self) -> Option<&PooledPrior> {
        let is_used = self.model.basis == Basis::ConstantRate || self.age_weight < 1.0;
        self.pooled
            .as_ref()
            .filter(|_| is_used && !self.places.slots.is_empty())
    }

    fn settled_by(&self) -> Date {
        self.records.fleet.as_of() - Days::new(SETTLING_DAYS)
    }

    /// Whether a limit or the policy has lately changed, or is to.
    fn limits_are_new(&self) -> bool {
        let (policies, settled_by) = (&self.records.raw.policies, self.settled_by());
        let settled = policies.partition_point(|it| it.date <= settled_by);
        let settled_age = policies[..settled].last().and_then(|it| it.age);
        policies[settled..].iter().any(|it| it.age != settled_age) || self.a_limit_has_changed()
    }

    fn a_limit_has_changed(&self) -> bool {
        let mut limits = self.records.limits.iter();
        limits.any(|it| it.1.differs_after(self.settled_by()))
    }

    fn has_limits(&self) -> bool {
        self.model.renewal.hard_limit.is_some() || self.records.has_deadlines()
    }

    /// A rate that cannot tell which removals the limit caused already holds them, and cutting
    /// its lives short as well would count them twice.
    fn cannot_apply_limit(&self) -> bool {
        self.model.is_untraced && self.has_limits() && !self.limits_are_new()
    }

    /// Its circumstances, and not the past, decide the blend.
    pub fn has_fixed_weight(&self) -> bool {
        self.places.slots.is_empty() || self.limits_are_new() || self.cannot_apply_limit()
    }

    /// Limits apply here too.
    fn by_rate(&self, span: RateSpan, days: f64, count: usize) -> Option<Futures> {
        let (first, others) = self.rates.split_first().filter(|_| count > 0)?;
        let share = count / self.rates.len();
        let mut futures = first.simulate(span, days, count - share * others.len(), SEED);
        for other in others.iter().filter(|_| share > 0) {
            futures = futures.and(other.simulate(span, days, share, SEED + 1));
        }
        let (renewal, slots, deadlines) =
            (&self.model.renewal, &self.places.slots, &self.deadlines);
        Some(match rate_holds_all(&self.model, &self.places) {
            _ if !self.has_limits() => futures,
            true => futures.at_least(&renewal.certain_removals_by(slots, deadlines, days)),
            false => renewal.with_forced_removals(&futures, slots, deadlines, days, SEED + 2),
        })
    }

    fn weight(&self, priors: &FleetPriors) -> f64 {
        let learnt = priors.weights.of(self.records.raw.component.id);
        match &self.pooled {
            _ if self.rates.is_empty() => 1.0,
            _ if self.places.slots.is_empty() || self.cannot_apply_limit() => 0.0,
            _ if self.limits_are_new() => 1.0,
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

/// Where there are no units to follow to their limits, the rate must hold those removals too.
fn rate_holds_all(model: &LifeModel, places: &Places) -> bool {
    model.is_untraced || places.slots.is_empty()
}
