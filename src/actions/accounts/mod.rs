//! Accounts, passwords and sessions.

mod links;
pub mod single_sign_on;
mod tokens;

use std::sync::LazyLock;

use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use chrono::TimeDelta;
pub use links::{PasswordLink, follow_link, forgot_password, password_link, set_up_link};
use sha2::{Digest, Sha256};
pub use tokens::{create_token, revoke_token};
use tokio::sync::Semaphore;

use super::change::Change;
use super::throttle::{self, Throttle};
use super::{Error, Result, compute};
use crate::domain::account::{Actor, Role, User};
use crate::domain::fields::Problem;
use crate::store::{self, Connection, Pool, accounts};

pub const SHORTEST_PASSWORD: usize = 10;
pub const SESSION_LASTS: TimeDelta = TimeDelta::days(14);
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
    email: Option<String>,
) -> Result<Option<PasswordLink>> {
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
    accounts::set_email(change.db(), user.id, email.as_deref()).await?;
    let user = User { email, ..user };
    throttle::unlock(change.db(), &user.name).await?;
    let link = match password {
        Some(_) => None,
        None => Some(links::give_link(change.db(), &user, true).await?),
    };
    let summary = format!("Added {role} {}", user.name);
    change.commit(&summary).await?;
    Ok(link)
}

pub enum UserEdit {
    Role(Role),
    Disabled(bool),
    Email(Option<String>),
}

pub async fn edit_user(pool: &Pool, actor: &Actor, name: &str, edit: UserEdit) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let db = change.db();
    store::server::lock(db, ADMINISTRATORS).await?;
    let is_administrator =
        |user: &User| user.role == Role::Admin && !user.disabled && user.is_local;
    let before = named(db, name).await?;
    let mut after = before.clone();
    match edit {
        UserEdit::Role(role) if role != before.role && !before.is_local => {
            return Err(Problem::conflict(
                "role",
                "comes from the identity provider at each sign-in; change it there",
            )
            .into());
        }
        UserEdit::Role(role) => after.role = role,
        UserEdit::Disabled(disabled) => after.disabled = disabled,
        UserEdit::Email(email) => after.email = email,
    }
    accounts::update_user(db, &after).await?;
    match (before.disabled, after.disabled) {
        (false, true) => {
            accounts::end_sessions_and_links(db, after.id).await?;
            store::calendar_links::remove_all_of(db, after.id).await?;
        }
        (true, false) => throttle::unlock(db, &after.name).await?,
        _ => {}
    }
    if is_administrator(&before) && !accounts::users(db).await?.iter().any(is_administrator) {
        let why = "this is the last administrator with a password here; make another user an \
            administrator first";
        return Err(Problem::conflict("role", why).into());
    }
    let summary = format!("Edited the account of {}", after.name);
    change.commit(&summary).await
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

pub async fn named(db: &mut Connection, name: &str) -> Result<User> {
    let missing = || Problem::invalid("name", format!("there is no user \"{name}\""));
    let known = accounts::credentials(db, name).await?;
    Ok(known.ok_or_else(missing)?.user)
}

/// The database's own check folds only ASCII if it has the C locale.
fn name_is_taken() -> Error {
    Problem::conflict("name", "is already taken").into()
}

pub(super) fn checked(name: &str) -> Result<&str> {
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
