//! Accounts that an identity provider vouches for. They are never joined to a local one by name or address.

use chrono::TimeDelta;

use super::{ADMINISTRATORS, Secret};
use crate::actions::change::Change;
use crate::actions::{Result, mail};
use crate::domain::Date;
use crate::domain::account::{Actor, Channel, User};
use crate::domain::subscription::Subscription;
use crate::remote::identity::Identity;
pub use crate::remote::identity::{Provider, SignInAttempt};
use crate::store::{self, Connection, Pool, accounts};

/// Short, since onwing learns that someone has lost their role only when they next sign in.
const SESSION_LASTS: TimeDelta = TimeDelta::hours(12);

pub enum SignOnVerdict {
    Session(Secret),
    NoRole,
    Disabled,
}

/// Adds the account at the first sign-in, and sets its role at each.
pub async fn admit(pool: &Pool, identity: Identity, today: Date) -> Result<SignOnVerdict> {
    let mut change =
        Change::begin_aside(pool, &Actor::new("identity provider", Channel::Form, today)).await?;
    let db = change.db();
    store::server::lock(db, ADMINISTRATORS).await?;
    let email = identity.email.and_then(|it| mail::address(&it).ok()?);
    let (user, summary) = match (
        accounts::of_provider(db, &identity.subject).await?,
        identity.role,
    ) {
        (Some(user), _) if user.disabled => return Ok(SignOnVerdict::Disabled),
        (None, None) => return Ok(SignOnVerdict::NoRole),
        (Some(user), None) => {
            accounts::end_sessions_and_links(db, user.id).await?;
            store::calendar_links::remove_all_of(db, user.id).await?;
            store::subscriptions::save(db, user.id, &Subscription::default()).await?;
            change
                .commit(&format!("Refused {}, who no longer has a role", user.name))
                .await?;
            return Ok(SignOnVerdict::NoRole);
        }
        (None, Some(role)) => {
            let name = free_name(db, identity.name.as_deref().unwrap_or_default()).await?;
            (
                accounts::add_of_provider(db, &name, role, email.as_deref(), &identity.subject)
                    .await?,
                Some(format!("Added {role} {name}")),
            )
        }
        (Some(user), Some(role)) if role == user.role => (user, None),
        (Some(user), Some(role)) => {
            let user = User { role, ..user };
            accounts::update_user(db, &user).await?;
            let summary = format!("Set the role of {} to {role}", user.name);
            (user, Some(summary))
        }
    };
    match summary {
        Some(summary) => change.commit(&summary).await?,
        None => drop(change),
    }
    let session = Secret::new();
    accounts::add_session(
        &mut *pool.acquire().await?,
        &session.hash(),
        user.id,
        SESSION_LASTS,
    )
    .await?;
    Ok(SignOnVerdict::Session(session))
}

/// With a number after it, if someone else has it.
async fn free_name(db: &mut Connection, wanted: &str) -> Result<String> {
    let wanted = String::from_iter(wanted.chars().filter(|it| !it.is_control()).take(90));
    let wanted = Some(Vec::from_iter(wanted.split_whitespace()).join(" "))
        .filter(|it| !it.is_empty())
        .unwrap_or("user".into());
    let (mut name, mut number) = (wanted.clone(), 1);
    while accounts::credentials(db, &name).await?.is_some() {
        number += 1;
        name = format!("{wanted} ({number})");
    }
    Ok(name)
}
