//! The links by which people choose a password.

use chrono::TimeDelta;

use super::{ADMINISTRATORS, Secret, finish_with_password, hash, name_is_taken, named};
use crate::actions::change::Change;
use crate::actions::{Error, Result, mail};
use crate::domain::account::{Actor, Channel, Role, User};
use crate::domain::fields::Problem;
use crate::domain::{Date, UserId};
use crate::store::{self, Connection, Pool, accounts};
use crate::wording;

const LINK_LASTS: TimeDelta = TimeDelta::days(3);
/// Anyone can ask for a link to be mailed, so this keeps a mailbox from being flooded.
const PAUSE_BETWEEN_MAILS: TimeDelta = TimeDelta::minutes(15);

pub struct PasswordLink {
    pub secret: Secret,
    pub mailed_to: Option<String>,
}

/// The link that sets up the first administrator, if nobody has a local account yet.
pub async fn set_up_link(pool: &Pool) -> Result<Option<Secret>> {
    let mut db = pool.acquire().await?;
    match accounts::users(&mut db)
        .await?
        .iter()
        .all(|it| !it.is_local)
    {
        true => Ok(Some(new_link(&mut db, None).await?)),
        false => Ok(None),
    }
}

/// Sets the password that a link is for, which uses the link up, and signs its holder in.
/// `first_name` names the first administrator, where it is the set-up link.
pub async fn follow_link(
    pool: &Pool,
    link: &Secret,
    first_name: Option<&str>,
    password: &str,
    today: Date,
) -> Result<Secret> {
    let holder = accounts::link_holder(&mut *pool.acquire().await?, &link.hash()).await?;
    let name = holder
        .ok_or(Error::NotFound)?
        .or(first_name.map(str::to_owned));
    let name = name.ok_or_else(|| Problem::invalid("name", "is required"))?;
    let password_hash = hash(password).await?;
    let actor = Actor::new(name.clone(), Channel::Form, today);
    let mut change = Change::begin_aside(pool, &actor).await?;
    let db = change.db();
    store::server::lock(db, ADMINISTRATORS).await?;
    let holder = accounts::link_holder(db, &link.hash()).await?;
    let user = match holder.ok_or(Error::NotFound)? {
        Some(_) => named(db, &name).await?,
        None if accounts::credentials(db, &name).await?.is_some() => return Err(name_is_taken()),
        None => accounts::add_user(db, &name, Role::Admin, None).await?,
    };
    finish_with_password(change, &user, &password_hash).await
}

/// A new link by which a user chooses a password. Any earlier one stops working.
pub async fn password_link(pool: &Pool, actor: &Actor, name: &str) -> Result<PasswordLink> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let user = named(change.db(), name).await?;
    if !user.is_local {
        let why = format!(
            "{} signs in through the identity provider, and has no password here",
            user.name
        );
        return Err(Problem::invalid("name", why).into());
    }
    let link = give_link(change.db(), &user, false).await?;
    change
        .commit(&format!("Made a password link for {}", user.name))
        .await?;
    Ok(link)
}

/// Mails a link to each account that has this name or address. It tells nobody whether there is one.
pub async fn forgot_password(pool: &Pool, name_or_address: &str, today: Date) -> Result<()> {
    let mut change = Change::begin_aside(
        pool,
        &Actor::new("someone at the sign-in page", Channel::Form, today),
    )
    .await?;
    let (db, wanted) = (change.db(), name_or_address.trim().to_lowercase());
    store::server::lock(db, ADMINISTRATORS).await?;
    let is_meant = |it: &User| {
        it.email.as_ref().is_some_and(|email| {
            [email, &it.name]
                .iter()
                .any(|it| it.to_lowercase() == wanted)
        })
    };
    let mut names = Vec::new();
    for user in accounts::users(db)
        .await?
        .into_iter()
        .filter(|it| it.is_local && !it.disabled && is_meant(it))
    {
        if !accounts::has_link_lasting(db, user.id, LINK_LASTS - PAUSE_BETWEEN_MAILS).await? {
            names.extend(
                give_link(db, &user, false)
                    .await?
                    .mailed_to
                    .map(|_| user.name),
            );
        }
    }
    if names.is_empty() {
        return Ok(());
    }
    change
        .commit(&format!("Mailed a password link to {}", names.join(", ")))
        .await
}

/// It is mailed too, if it can be.
pub(super) async fn give_link(
    db: &mut Connection,
    user: &User,
    is_invitation: bool,
) -> Result<PasswordLink> {
    let secret = new_link(db, Some(user.id)).await?;
    let url = format!("{}/welcome/{}", mail::site(db).await?, secret.0);
    let letter = wording::mail::password_link(&user.name, is_invitation, &url);
    let is_mailed = mail::send_to(db, user, &letter, true).await?;
    Ok(PasswordLink {
        secret,
        mailed_to: user.email.clone().filter(|_| is_mailed),
    })
}

async fn new_link(db: &mut Connection, user: Option<UserId>) -> Result<Secret> {
    let link = Secret::new();
    accounts::set_link(db, &link.hash(), user, LINK_LASTS).await?;
    Ok(link)
}
