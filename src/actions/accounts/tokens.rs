//! API tokens.

use super::{ADMINISTRATORS, Secret, checked, name_is_taken};
use crate::actions::change::Change;
use crate::actions::{Result, feeds};
use crate::domain::account::{Actor, Role};
use crate::domain::fields::Problem;
use crate::store::{self, Pool, accounts};

pub async fn create_token(pool: &Pool, actor: &Actor, name: &str, role: Role) -> Result<Secret> {
    let token = Secret(format!("onwing_{}", Secret::new().0));
    let mut change = Change::begin_aside(pool, actor).await?;
    store::server::lock(change.db(), ADMINISTRATORS).await?;
    if accounts::token_in_use(change.db(), checked(name)?)
        .await?
        .is_some()
    {
        return Err(name_is_taken());
    }
    accounts::add_token(change.db(), checked(name)?, role, &token.hash()).await?;
    let summary = format!("Created {role} token {name}");
    change.commit(&summary).await?;
    Ok(token)
}

pub async fn revoke_token(pool: &Pool, actor: &Actor, name: &str) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let unknown = || Problem::invalid("name", format!("there is no token \"{name}\" in use"));
    let name = accounts::revoke_token(change.db(), name)
        .await?
        .ok_or_else(unknown)?;
    // Its silence from now on is no fault.
    store::feeds::forget(change.db(), &feeds::of_token(&name)).await?;
    change.commit(&format!("Revoked token {name}")).await
}
