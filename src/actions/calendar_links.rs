//! The links by which a calendar program reads the schedule with no sign-in.

use super::Result;
use super::accounts::Secret;
use super::change::Change;
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::{CalendarLinkId, UserId};
use crate::store::{Pool, calendar_links};

/// Returns its path too, which cannot be shown again.
pub async fn create(
    pool: &Pool,
    actor: &Actor,
    name: &str,
    owner: Option<UserId>,
) -> Result<(CalendarLinkId, String)> {
    let (name, secret) = (super::accounts::checked(name)?, Secret::new());
    let mut change = Change::begin_aside(pool, actor).await?;
    let id = calendar_links::add(change.db(), name, &secret.hash(), owner).await?;
    change
        .commit(&format!("Made calendar link {id}, {name}"))
        .await?;
    Ok((id, format!("/calendar/{}.ics", secret.0)))
}

/// With an `owner`, only if it is theirs.
pub async fn revoke(
    pool: &Pool,
    actor: &Actor,
    id: CalendarLinkId,
    owner: Option<&str>,
) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let mut all = calendar_links::all(change.db()).await?.into_iter();
    let link =
        all.find(|it| it.id == id && owner.is_none_or(|name| it.owner.as_deref() == Some(name)));
    let link = link.ok_or_else(|| Problem::of_form(format!("there is no calendar link {id}")))?;
    calendar_links::remove(change.db(), id).await?;
    change
        .commit(&format!("Revoked calendar link {id}, {}", link.name))
        .await
}

/// From its path, or the last part of that.
pub async fn find(pool: &Pool, path: &str) -> Result<Option<CalendarLinkId>> {
    let secret = path
        .rsplit('/')
        .next()
        .unwrap_or_default()
        .trim_end_matches(".ics");
    Ok(calendar_links::id_of(&mut *pool.acquire().await?, &Secret(secret.into()).hash()).await?)
}
