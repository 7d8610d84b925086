//! Adopting a replacement policy.

use crate::actions::change::Change;
use crate::actions::{Result, stock};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::policy::PolicyRow;
use crate::store::{self, Pool};
use crate::wording::InWords;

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
