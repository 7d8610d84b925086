//! Advice on when to replace a component, and adopting a policy.

use serde::Serialize;

use crate::actions::change::Change;
use crate::actions::{Result, stock};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fit::WeibullEstimate;
use crate::domain::policy::PolicyRow;
use crate::models::replacement::{Advice, AgeReplacement};
use crate::store::{
    Pool, {self},
};

const COST_RATIOS: [f64; 7] = [1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0];

pub async fn adopt(pool: &Pool, actor: &Actor, row: &PolicyRow) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    write(&mut change, row).await?;
    let summary = format!(
        "Adopted a policy for {}: {}",
        row.component,
        row.policy.in_words()
    );
    change.commit(&summary).await
}

/// Stores a policy unless it is that day's already, and returns whether it did.
pub(in crate::actions) async fn write(change: &mut Change, row: &PolicyRow) -> Result<bool> {
    let (component, policy) = (stock::altered(change, &row.component).await?, row.policy);
    let details = &component.details;
    if let Some(age) = policy.age {
        if let Some(clock) = details.clock.filter(|&clock| clock != policy.clock) {
            let why = format!("{} is measured in {clock}", details.name);
            return Err(Problem::invalid("clock", why).into());
        }
        if let Some(limit) = details.hard_limit.filter(|&limit| age >= limit) {
            let why = format!(
                "must be below the hard limit of {}",
                policy.clock.show(limit)
            );
            return Err(Problem::invalid("replace_at", why).into());
        }
    }
    let known = store::plans::policies(change.db(), component.id, policy.date).await?;
    let is_new = known.last() != Some(&policy);
    if is_new {
        store::plans::insert_policy(change.db(), component.id, &policy).await?;
    }
    Ok(is_new)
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

/// The problem at each corner of the fit's bounds. None where the data leave a bound open.
pub fn across_bounds(
    problem: AgeReplacement,
    fit: &WeibullEstimate,
) -> Option<[AgeReplacement; 4]> {
    let (betas, etas) = ([fit.beta.low, fit.beta.high?], [fit.eta.low, fit.eta.high?]);
    let corner = |at: usize| AgeReplacement {
        beta: betas[at / 2],
        eta: etas[at % 2],
        ..problem
    };
    (betas[0] > 0.0 && etas[0] > 0.0).then(|| std::array::from_fn(corner))
}
