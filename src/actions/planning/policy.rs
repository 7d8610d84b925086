//! Adopting a replacement policy.

use crate::actions::change::Change;
use crate::actions::limits::EnteredLimits;
use crate::actions::{Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::policy::PolicyRow;
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Pool};
use crate::wording::InWords;

pub async fn adopt(pool: &Pool, actor: &Actor, row: &PolicyRow) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?;
    let policy = row.policy_for(&component.details)?;
    change.rests_on(FormBasis::Policies(component.id)).await?;
    let details = &component.details;
    if let Some(age) = policy.age {
        if let Some(clock) = details.clock.filter(|&clock| clock != policy.clock) {
            let why = format!("{} is measured in {clock}", details.name);
            return Err(Problem::invalid("clock", why).into());
        }
        let hard_limit = EnteredLimits::load(change.db(), &component)
            .await?
            .hard_limit(actor.today);
        if let Some(limit) = hard_limit.filter(|&limit| age >= limit) {
            let why = format!(
                "must be below the hard limit of {}",
                policy.clock.show(limit)
            );
            return Err(Problem::invalid("replace_at", why).into());
        }
    }
    if !write(&mut change, row).await? {
        return Ok(Fate::AlreadyThere);
    }
    let summary = format!(
        "Adopted a policy for {}: {}",
        row.component,
        policy.in_words()
    );
    change.commit(&summary).await?;
    Ok(Fate::Added)
}

/// Stores a policy unless it is that day's already, and returns whether it did. A file may hold
/// one from before the limit or the clock was changed, so it need not suit those. The forecast then
/// says that it has no effect.
pub(in crate::actions) async fn write(change: &mut Change, row: &PolicyRow) -> Result<bool> {
    let component = change.alter_named(&row.component).await?;
    let policy = row.policy_for(&component.details)?;
    let known = store::plans::policy_of_day(change.db(), component.id, policy.date).await?;
    let is_new = known != Some(policy);
    if is_new {
        store::plans::insert_policy(change.db(), component.id, &policy).await?;
    }
    Ok(is_new)
}
