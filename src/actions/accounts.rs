//! Accounts, signing in, and API tokens.

use std::sync::LazyLock;

use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use chrono::TimeDelta;
use sha2::{Digest, Sha256};
use tokio::sync::Semaphore;

use super::change::Change;
use super::{Error, Result, compute};
use crate::domain::account::{Actor, Channel, Role, User};
use crate::domain::fields::Problem;
use crate::domain::{Date, UserId};
use crate::store::{self, Connection, Pool, accounts};

pub const SHORTEST_PASSWORD: usize = 10;
pub const SESSION_LASTS: TimeDelta = TimeDelta::days(14);
const LINK_LASTS: TimeDelta = TimeDelta::days(3);
const THROTTLE_WINDOW: TimeDelta = TimeDelta::minutes(15);
const ATTEMPTS_BY_NAME: i32 = 5;
const ATTEMPTS_BY_ADDRESS: i32 = 50;
/// Held while changing who is an administrator.
const ADMINISTRATORS: &str = "onwing administrators";

/// Each hash takes 19 MiB, so only a few are worked out at once.
static HASHING: Semaphore = Semaphore::const_new(4);

/// 256 random bits. That is too many to guess, so a fast hash is enough for storing it.
pub struct Secret(pub String);

impl Secret {
    pub fn new() -> Self {
        let mut bytes = [0; 32];
        getrandom::fill(&mut bytes).expect("the system has a source of randomness");
        Self(hex::encode(bytes))
    }

    pub fn hash(&self) -> Vec<u8> {
        Sha256::digest(&self.0).to_vec()
    }
}

pub enum SignIn {
    Session(Secret),
    Refused,
    Throttled,
}

pub async fn sign_in(pool: &Pool, name: &str, password: &str, address: &str) -> Result<SignIn> {
    static DECOY: LazyLock<String> = LazyLock::new(|| hash_now(&Secret::new().0));
    // Attempts are counted before they are checked, so that a burst cannot slip past the limit.
    let name_hash = Sha256::digest(name.trim().to_lowercase());
    let by_name = format!("name {}", hex::encode(name_hash));
    let by_address = format!("address {address}");
    let mut db = pool.acquire().await?;
    if accounts::count_attempt(&mut db, &by_address, THROTTLE_WINDOW).await? > ATTEMPTS_BY_ADDRESS
        || accounts::count_attempt(&mut db, &by_name, THROTTLE_WINDOW).await? > ATTEMPTS_BY_NAME
    {
        return Ok(SignIn::Throttled);
    }
    let known = accounts::credentials(&mut db, name).await?;
    drop(db);
    let known = known.filter(|it| !it.user.disabled);
    let (user, stored) = known
        .and_then(|it| Some((it.user, it.password_hash?)))
        .unzip();
    let password = password.to_owned();
    let _turn = HASHING.acquire().await;
    // An unknown name takes as long to refuse as a wrong password.
    let is_right = compute(move || {
        let stored = stored.as_deref().unwrap_or_else(|| &DECOY);
        Argon2::default()
            .verify_password(password.as_bytes(), stored)
            .is_ok()
    });
    let (true, Some(user)) = (is_right.await?, user) else {
        return Ok(SignIn::Refused);
    };
    let mut db = pool.acquire().await?;
    accounts::forgive_attempts(&mut db, &by_name, i32::MAX).await?;
    accounts::forgive_attempts(&mut db, &by_address, 1).await?;
    Ok(SignIn::Session(open_session(&mut db, &user).await?))
}

pub async fn open_session(db: &mut Connection, user: &User) -> Result<Secret> {
    let secret = Secret::new();
    accounts::add_session(db, &secret.hash(), user.id, SESSION_LASTS).await?;
    Ok(secret)
}

pub async fn sign_out(pool: &Pool, session: &Secret) -> Result<()> {
    Ok(accounts::end_session(&mut *pool.acquire().await?, &session.hash()).await?)
}

/// The link that sets up the first administrator, if there are no users yet.
pub async fn set_up_link(pool: &Pool) -> Result<Option<Secret>> {
    let mut db = pool.acquire().await?;
    match accounts::users(&mut db).await?.is_empty() {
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
    let actor = Actor {
        name: name.clone(),
        channel: Channel::Form,
        today,
    };
    let mut change = Change::begin(pool, &actor, None).await?;
    let db = change.db();
    store::server::lock(db, ADMINISTRATORS).await?;
    let holder = accounts::link_holder(db, &link.hash()).await?;
    let user = match holder.ok_or(Error::NotFound)? {
        Some(_) => named(db, &name).await?,
        None => accounts::add_user(db, &name, Role::Admin, None).await?,
    };
    finish_with_password(change, &user, &password_hash).await
}

/// Sets the actor's own password, which ends all their sessions, and opens a new one.
pub async fn change_password(pool: &Pool, actor: &Actor, password: &str) -> Result<Secret> {
    let password_hash = hash(password).await?;
    let mut change = Change::begin(pool, actor, None).await?;
    let user = named(change.db(), &actor.name).await?;
    finish_with_password(change, &user, &password_hash).await
}

/// Adds a user. Without a password, returns the link by which they choose one.
pub async fn add_user(
    pool: &Pool,
    actor: &Actor,
    name: &str,
    role: Role,
    password: Option<&str>,
) -> Result<Option<Secret>> {
    let password_hash = match password {
        Some(password) => Some(hash(password).await?),
        None => None,
    };
    let mut change = Change::begin(pool, actor, None).await?;
    let user =
        accounts::add_user(change.db(), checked(name)?, role, password_hash.as_deref()).await?;
    let link = match password {
        Some(_) => None,
        None => Some(new_link(change.db(), Some(user.id)).await?),
    };
    let summary = format!("Added {role} {}", user.name);
    change.commit(&summary).await?;
    Ok(link)
}

/// A new link by which a user chooses a password.
pub async fn password_link(pool: &Pool, actor: &Actor, name: &str) -> Result<Secret> {
    let mut change = Change::begin(pool, actor, None).await?;
    let user = named(change.db(), name).await?;
    let link = new_link(change.db(), Some(user.id)).await?;
    let summary = format!("Made a password link for {}", user.name);
    change.commit(&summary).await?;
    Ok(link)
}

pub async fn edit_user(
    pool: &Pool,
    actor: &Actor,
    name: &str,
    role: Option<Role>,
    disabled: Option<bool>,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let db = change.db();
    store::server::lock(db, ADMINISTRATORS).await?;
    let is_administrator = |user: &User| user.role == Role::Admin && !user.disabled;
    let before = named(db, name).await?;
    let after = User {
        role: role.unwrap_or(before.role),
        disabled: disabled.unwrap_or(before.disabled),
        ..before.clone()
    };
    accounts::update_user(db, &after).await?;
    if is_administrator(&before) && !accounts::users(db).await?.iter().any(is_administrator) {
        let why = "this is the last administrator; appoint another first";
        return Err(Problem::conflict("role", why).into());
    }
    let summary = format!("Edited the account of {}", after.name);
    change.commit(&summary).await
}

pub async fn create_token(pool: &Pool, actor: &Actor, name: &str, role: Role) -> Result<Secret> {
    let token = Secret(format!("onwing_{}", Secret::new().0));
    let mut change = Change::begin(pool, actor, None).await?;
    accounts::add_token(change.db(), checked(name)?, role, &token.hash()).await?;
    let summary = format!("Created {role} token {name}");
    change.commit(&summary).await?;
    Ok(token)
}

pub async fn revoke_token(pool: &Pool, actor: &Actor, name: &str) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    if !accounts::revoke_token(change.db(), name).await? {
        let why = format!("there is no token \"{name}\" in use");
        return Err(Problem::invalid("name", why).into());
    }
    change.commit(&format!("Revoked token {name}")).await
}

async fn finish_with_password(
    mut change: Change,
    user: &User,
    password_hash: &str,
) -> Result<Secret> {
    accounts::set_password(change.db(), user.id, password_hash).await?;
    let session = open_session(change.db(), user).await?;
    let summary = format!("Set the password of {}", user.name);
    change.commit(&summary).await?;
    Ok(session)
}

async fn new_link(db: &mut Connection, user: Option<UserId>) -> Result<Secret> {
    let link = Secret::new();
    accounts::add_link(db, &link.hash(), user, LINK_LASTS).await?;
    Ok(link)
}

async fn named(db: &mut Connection, name: &str) -> Result<User> {
    let missing = || Problem::invalid("name", format!("there is no user \"{name}\""));
    let known = accounts::credentials(db, name).await?;
    Ok(known.ok_or_else(missing)?.user)
}

fn checked(name: &str) -> Result<&str> {
    let name = name.trim();
    if name.is_empty() || name.chars().count() > 100 || name.contains(char::is_control) {
        return Err(Problem::invalid("name", "must be 1 to 100 characters on one line").into());
    }
    Ok(name)
}

async fn hash(password: &str) -> Result<String> {
    if password.chars().count() < SHORTEST_PASSWORD {
        let message = format!("must have at least {SHORTEST_PASSWORD} characters");
        return Err(Problem::invalid("password", message).into());
    }
    let password = password.to_owned();
    let _turn = HASHING.acquire().await;
    compute(move || hash_now(&password)).await
}

fn hash_now(password: &str) -> String {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.expect("the default parameters are valid").to_string()
}
