//! Accounts, signing in, and API tokens.

use std::sync::LazyLock;

use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use chrono::TimeDelta;
use sha2::{Digest, Sha256};
use tokio::sync::Semaphore;

use super::change::Change;
use super::throttle::{self, Throttle};
use super::{Error, Result, compute};
use crate::domain::account::{Actor, Channel, Role, User};
use crate::domain::fields::Problem;
use crate::domain::{Date, UserId};
use crate::store::{self, Connection, Pool, accounts};

pub const SHORTEST_PASSWORD: usize = 10;
pub const SESSION_LASTS: TimeDelta = TimeDelta::days(14);
const LINK_LASTS: TimeDelta = TimeDelta::days(3);
/// Held while adding an account, or changing who is an administrator.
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

/// Where a sign-in comes from.
pub struct Browser<'a> {
    pub address: &'a str,
    /// What [`browser_mark`] gave it at earlier sign-ins.
    pub marks: Vec<&'a str>,
}

pub async fn sign_in(
    pool: &Pool,
    name: &str,
    password: &str,
    browser: &Browser<'_>,
) -> Result<SignIn> {
    let mut db = pool.acquire().await?;
    let known = accounts::credentials(&mut db, name).await?;
    let stored = known.as_ref().and_then(|it| it.password_hash.clone());
    let is_marked = |hash: &str| browser.marks.contains(&mark(hash).as_str());
    let throttle = Throttle::new(
        known.as_ref().map_or(name, |it| &it.user.name),
        browser.address,
        stored.as_deref().is_some_and(is_marked),
    );
    if throttle.is_locked(&mut db).await? {
        return Ok(SignIn::Throttled);
    }
    drop(db);
    let is_right = verify(password, stored.clone()).await?;

    // Verdicts are given in turn. So only failures need counting, and still a burst of guesses
    // learns no more than guesses one by one.
    let mut db = pool.begin().await?;
    throttle.take_turn(&mut db).await?;
    if throttle.is_locked(&mut db).await? {
        return Ok(SignIn::Throttled);
    }
    // The account may have changed while the password was being checked.
    let current = match known.filter(|_| is_right) {
        Some(known) => Some(accounts::hold_credentials(&mut db, known.user.id).await?),
        None => None,
    };
    let outcome = match current.filter(|it| !it.user.disabled && it.password_hash == stored) {
        Some(current) => {
            throttle.note_success(&mut db).await?;
            SignIn::Session(open_session(&mut db, &current.user).await?)
        }
        None => {
            throttle.note_failure(&mut db).await?;
            SignIn::Refused
        }
    };
    db.commit().await?;
    Ok(outcome)
}

/// Proof that a browser has been signed in as this session's user, with their present password.
pub async fn browser_mark(pool: &Pool, session: &Secret) -> Result<Option<String>> {
    let db = &mut *pool.acquire().await?;
    let password_hash = accounts::session_password_hash(db, &session.hash()).await?;
    Ok(password_hash.as_deref().map(mark))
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
    let actor = Actor::new(name.clone(), Channel::Form, today);
    let mut change = Change::begin_aside(pool, &actor).await?;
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
    let mut change = Change::begin_aside(pool, actor).await?;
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
    let mut change = Change::begin_aside(pool, actor).await?;
    store::server::lock(change.db(), ADMINISTRATORS).await?;
    if accounts::credentials(change.db(), name).await?.is_some() {
        return Err(name_is_taken());
    }
    let user =
        accounts::add_user(change.db(), checked(name)?, role, password_hash.as_deref()).await?;
    throttle::unlock(change.db(), &user.name).await?;
    let link = match password {
        Some(_) => None,
        None => Some(new_link(change.db(), Some(user.id)).await?),
    };
    let summary = format!("Added {role} {}", user.name);
    change.commit(&summary).await?;
    Ok(link)
}

/// A new link by which a user chooses a password. Any earlier one stops working.
pub async fn password_link(pool: &Pool, actor: &Actor, name: &str) -> Result<Secret> {
    let mut change = Change::begin_aside(pool, actor).await?;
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
    let mut change = Change::begin_aside(pool, actor).await?;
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
    match (before.disabled, after.disabled) {
        (false, true) => accounts::end_sessions_and_links(db, after.id).await?,
        (true, false) => throttle::unlock(db, &after.name).await?,
        _ => {}
    }
    if is_administrator(&before) && !accounts::users(db).await?.iter().any(is_administrator) {
        let why = "this is the last administrator; appoint another first";
        return Err(Problem::conflict("role", why).into());
    }
    let summary = format!("Edited the account of {}", after.name);
    change.commit(&summary).await
}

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
    accounts::end_sessions_and_links(change.db(), user.id).await?;
    throttle::unlock(change.db(), &user.name).await?;
    let session = open_session(change.db(), user).await?;
    let summary = format!("Set the password of {}", user.name);
    change.commit(&summary).await?;
    Ok(session)
}

async fn new_link(db: &mut Connection, user: Option<UserId>) -> Result<Secret> {
    let link = Secret::new();
    accounts::set_link(db, &link.hash(), user, LINK_LASTS).await?;
    Ok(link)
}

async fn named(db: &mut Connection, name: &str) -> Result<User> {
    let missing = || Problem::invalid("name", format!("there is no user \"{name}\""));
    let known = accounts::credentials(db, name).await?;
    Ok(known.ok_or_else(missing)?.user)
}

/// The database's own check folds only ASCII if it has the C locale.
fn name_is_taken() -> Error {
    Problem::conflict("name", "is already taken").into()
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
    in_turn(move || hash_now(&password)).await
}

/// An unknown name takes as long to refuse as a wrong password.
async fn verify(password: &str, stored: Option<String>) -> Result<bool> {
    static DECOY: LazyLock<String> = LazyLock::new(|| hash_now(&Secret::new().0));
    let password = password.to_owned();
    in_turn(move || {
        let stored = stored.as_deref().unwrap_or_else(|| &DECOY);
        let verdict = Argon2::default().verify_password(password.as_bytes(), stored);
        verdict.is_ok()
    })
    .await
}

/// The hashing holds the turn itself, since it goes on if the request is dropped.
async fn in_turn<T: Send + 'static>(hashing: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let turn = HASHING.acquire().await;
    compute(move || {
        let _turn = turn;
        hashing()
    })
    .await
}

/// The stored hash has a random salt, so a mark cannot be forged and tells nothing of the password.
fn mark(password_hash: &str) -> String {
    hex::encode(&Sha256::digest(format!("browser {password_hash}"))[..16])
}

fn hash_now(password: &str) -> String {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.expect("the default parameters are valid").to_string()
}
