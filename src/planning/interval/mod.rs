//! What another interval would do to removals, failures, spares and cost.

mod figures;
#[cfg(test)]
mod tests;

pub use figures::{Costs, IntervalOutcome, LikelyRange, YearFigures};

use super::demand::FleetPriors;
use super::life_model::{Basis, LifeModel};
use super::lives::demand_rule;
use super::records::{AgedRecords, Moment};
use crate::domain::Date;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::limit::{Interval, Limit, LimitKey};
use crate::domain::quantity::Clock;

/// A limit to try from today on. One with no figure tries running without it.
pub struct IntervalQuestion {
    pub limit: Limit,
    /// In place of the component type's own.
    planned_cost: Option<f64>,
    failure_cost: Option<f64>,
}

impl Entry for IntervalQuestion {
    fn take(fields: &mut Fields) -> Self {
        Self {
            limit: Limit::take(fields),
            planned_cost: fields.number("planned_cost", 0.0..=1e12),
            failure_cost: fields.number("failure_cost", 0.0..=1e12),
        }
    }
}

pub struct IntervalReview {
    pub as_of: Date,
    pub key: LimitKey,
    pub today: IntervalOutcome,
    pub tried: IntervalOutcome,
    pub costs: Option<Costs>,
    pub service_level: f64,
    pub evidence: IntervalEvidence,
    /// Those in force that bind any of the same units.
    pub other_limits: Vec<(LimitKey, Interval)>,
    /// The fitted units that have an expiry date, which no interval changes.
    pub expiring_units: usize,
    /// The age and clock of the policy in force, which still takes units off.
    pub policy: Option<(f64, Clock)>,
}

/// How far the records bear a tried interval out.
pub struct IntervalEvidence {
    pub basis: Basis,
    /// The removals, other than for a limit, that the life model was learnt from.
    pub removals: u64,
    /// The highest age that any unit has reached, as this limit counts it.
    pub oldest: Option<f64>,
    /// How many lives have reached the tried interval.
    pub reached_by: usize,
    /// Too many removals could have been any unit's, so no age is sure.
    pub is_untraced: bool,
}

impl IntervalReview {
    pub fn new(
        records: &AgedRecords,
        priors: &FleetPriors,
        question: &IntervalQuestion,
    ) -> Result<Self, Problem> {
        let (details, as_of) = (records.details(), records.fleet.as_of());
        let (key, interval) = (
            question.limit.key(details.age_from()),
            question.limit.interval,
        );
        if !records.fleet.has_rate(key.clock) {
            let why = format!(
                "no {} are on record for the fleet, so no such limit can be tried",
                key.clock
            );
            return Err(Problem::invalid("clock", why));
        }
        let own = [details.planned_cost, details.failure_cost].map(|it| f64::try_from(it?).ok());
        let costs = question
            .planned_cost
            .or(own[0])
            .zip(question.failure_cost.or(own[1]));
        let costs = costs.map(|(planned, failure)| Costs { planned, failure });
        let tried = records.under(records.limits.clone().with(key.clone(), as_of, interval));
        let model = LifeModel::learn(records);
        let ages = ages(&tried, &key);
        let outcome = |records, model| {
            IntervalOutcome::new(records, model, priors, &key, failure_share(records), costs)
        };
        let is_expiring =
            |&at: &usize| records.raw.fitments[at].is_fitted() && records.expires_on(at).is_some();
        let others = records.limits.iter().filter(|(other, _)| {
            **other != key && (key.part.is_none() || other.is_for(key.part.as_deref()))
        });
        let others = others.filter_map(|(key, history)| Some((key.clone(), history.on(as_of)?)));
        Ok(Self {
            other_limits: others.collect(),
            evidence: IntervalEvidence {
                basis: model.basis,
                removals: model.removals,
                oldest: ages.iter().copied().reduce(f64::max).filter(|&it| it > 0.0),
                reached_by: ages
                    .iter()
                    .filter(|&&age| interval.is_some_and(|it| age >= it.nominal()))
                    .count(),
                is_untraced: model.is_untraced,
            },
            today: outcome(records, model),
            tried: outcome(&tried, LifeModel::learn(&tried)),
            policy: tried.policy_age().map(|age| (age, records.clock)),
            expiring_units: (0..records.raw.fitments.len()).filter(is_expiring).count(),
            service_level: details.service_level(),
            as_of,
            costs,
            key,
        })
    }

    /// How far the tried interval lies past the oldest life on record. Below zero it is within it.
    pub fn beyond_oldest(&self) -> Option<f64> {
        Some(self.tried.interval.map(Interval::nominal)? - self.evidence.oldest?)
    }
}

/// What each life on record has come to.
fn ages(records: &AgedRecords, key: &LimitKey) -> Vec<f64> {
    let fitments = records.raw.fitments.iter().enumerate();
    let own = fitments.filter(|(at, it)| key.is_for(records.part_of(*at)) && !it.is_lost);
    let mut ages =
        Vec::from_iter(own.map(|(at, _)| records.age_toward(key, at, Moment::End).amount));
    if key.age_from == records.details().age_from() {
        let undated = records
            .raw
            .undated
            .iter()
            .filter(|it| key.is_for(it.part.as_deref()));
        ages.extend(undated.filter_map(|it| it.age_on(key.clock, records.own_clock())));
    }
    // A difference of two totals is a little off, and a life that ended at a limit must equal it.
    Vec::from_iter(ages.iter().map(|age| (age * 1e6).round() / 1e6))
}

/// Of the removals that no limit caused, the share that were failures.
fn failure_share(records: &AgedRecords) -> f64 {
    let rule = demand_rule(records);
    let unforced = records
        .on(records.clock)
        .iter()
        .filter(|it| rule.is_event(it));
    let (failures, others): (Vec<_>, Vec<_>) = unforced
        .filter_map(|it| it.removal)
        .partition(|it| it.is_failure());
    1.0 - others.len() as f64 / (failures.len() + others.len()).max(1) as f64
}
