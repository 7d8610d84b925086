//! The cheapest age at which to replace a component, and how sure that is.

#[cfg(test)]
mod tests;

use serde::Serialize;

use super::life_model::{Bounded, Fit, WeibullEstimate};
use crate::domain::fields::{Entry, Fields};
use crate::domain::fleet::ComponentDetails;
use crate::domain::quantity::Clock;
use crate::models::life::Curve;
use crate::models::replacement::{Advice, AgeReplacement};

const COST_RATIOS: [f64; 7] = [1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0];

/// What is asked, where it differs from the component's own figures.
#[derive(Default)]
pub struct ReplacementInputs {
    reliability: Option<f64>,
    planned_cost: Option<f64>,
    failure_cost: Option<f64>,
}

impl Entry for ReplacementInputs {
    fn take(fields: &mut Fields) -> Self {
        let reliability = fields.fraction("reliability");
        if matches!(reliability, Some(0.0 | 1.0)) {
            fields.refuse("reliability", "must be above 0 and below 1, such as 0.9");
        }
        Self {
            reliability,
            planned_cost: fields.number("planned_cost", 0.01..=1e12),
            failure_cost: fields.number("failure_cost", 0.01..=1e12),
        }
    }
}

pub struct ReplacementAdvice {
    pub fit: WeibullEstimate,
    pub clock: Clock,
    pub failures: u64,
    /// With a planned change at 1, where the costs are not known.
    pub problem: AgeReplacement,
    /// Missing where the costs are not known.
    pub advice: Option<Advice>,
    pub reliability: f64,
}

#[derive(Debug, PartialEq)]
pub enum ReplacementVerdict {
    ReplaceAt(f64, Advice),
    DoesNotWear,
    NoWearShown,
    SavesTooLittle,
    NeedsCosts,
}

/// What the advice would save at the corners of the 95% bounds on β and η.
#[derive(Debug, PartialEq)]
pub enum Robustness {
    OpenBounds,
    /// The least and the most that the advised age saves. Below zero, it costs more.
    OfReplacing(f64, f64),
    /// The most that any policy would save.
    OfRunningOn(f64),
}

impl ReplacementAdvice {
    /// None where the fit was refused.
    pub fn new(
        fit: &Fit,
        hard_limit: Option<f64>,
        details: &ComponentDetails,
        asked: &ReplacementInputs,
    ) -> Option<Self> {
        let estimate = fit.weibull?;
        let own = [details.planned_cost, details.failure_cost];
        let [planned, failure] = own.map(|cost| f64::try_from(cost?).ok().filter(|&it| it > 0.0));
        let planned = asked.planned_cost.or(planned);
        let costs = planned.zip(asked.failure_cost.or(failure));
        let (planned_cost, failure_cost) = costs.unwrap_or((1.0, 1.0));
        let problem = AgeReplacement {
            beta: estimate.beta.value,
            eta: estimate.eta.value,
            planned_cost,
            failure_cost,
            hard_limit,
        };
        Some(Self {
            fit: estimate,
            clock: fit.clock,
            failures: fit.failures,
            problem,
            advice: costs.map(|_| problem.advice()),
            reliability: asked.reliability.unwrap_or(0.9),
        })
    }

    pub fn verdict(&self) -> ReplacementVerdict {
        match self.advice {
            Some(advice @ Advice { age: Some(age), .. }) => {
                ReplacementVerdict::ReplaceAt(age, advice)
            }
            _ if self.fit.beta.high.is_some_and(|it| it <= 1.0) => ReplacementVerdict::DoesNotWear,
            _ if self.problem.beta <= 1.0 => ReplacementVerdict::NoWearShown,
            Some(_) => ReplacementVerdict::SavesTooLittle,
            None => ReplacementVerdict::NeedsCosts,
        }
    }

    pub fn robustness(&self) -> Option<Robustness> {
        let age = self.advice?.age;
        let closed = |it: Bounded| Some([it.low, it.high.filter(|_| it.low > 0.0)?]);
        let Some((betas, etas)) = closed(self.fit.beta).zip(closed(self.fit.eta)) else {
            return Some(Robustness::OpenBounds);
        };
        let savings: [f64; 4] = std::array::from_fn(|at| {
            let corner = AgeReplacement {
                beta: betas[at / 2],
                eta: etas[at % 2],
                ..self.problem
            };
            age.map_or(corner.advice().saving, |age| corner.saving(age))
        });
        let least = savings.into_iter().fold(f64::MAX, f64::min);
        let most = savings.into_iter().fold(f64::MIN, f64::max);
        Some(age.map_or(Robustness::OfRunningOn(most), |_| {
            Robustness::OfReplacing(least, most)
        }))
    }

    /// Ages up to the limit, or to when nearly all have failed, each with its cost rate.
    pub fn cost_curve(&self) -> [(f64, f64); 200] {
        let limit = self.problem.hard_limit.unwrap_or(f64::MAX);
        let oldest = limit.min(self.problem.life().quantile(0.99));
        std::array::from_fn(|at| {
            let age = oldest * (at + 1) as f64 / 200.0;
            (age, self.problem.cost_rate(age))
        })
    }
}

pub fn age_at_reliability(problem: AgeReplacement, reliability: f64) -> f64 {
    problem.life().quantile(1.0 - reliability)
}

/// The advice for one ratio of a failure's cost to a planned change's.
#[derive(Serialize)]
pub struct AtRatio {
    pub ratio: f64,
    pub age: Option<f64>,
    pub saving: f64,
}

pub fn across_ratios(problem: AgeReplacement) -> [AtRatio; 7] {
    COST_RATIOS.map(|ratio| {
        let failure_cost = ratio * problem.planned_cost;
        let Advice { age, saving, .. } = AgeReplacement {
            failure_cost,
            ..problem
        }
        .advice();
        AtRatio { ratio, age, saving }
    })
}
