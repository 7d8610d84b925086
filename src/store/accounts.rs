//! Users, sessions, sign-in links and API tokens. Secrets arrive here already hashed.

use chrono::{DateTime, TimeDelta, Utc};
use sqlx::FromRow;

use super::columns::from_row;
use super::{Connection, Result, names, query};
use crate::domain::UserId;
use crate::domain::account::{Role, User};

from_row!(User, |row| { id, name, role, disabled, email, is_local = sqlx::Row::try_get::<Option<&str>, _>(row, "sso_subject")?.is_none() });

#[derive(Debug, FromRow)]
pub struct Credentials {
    #[sqlx(flatten)]
    pub user: User,
    pub password_hash: Option<String>,
}

#[derive(Debug, FromRow)]
pub struct Token {
    pub name: String,
    pub role: Role,
    pub created_at: DateTime<Utc>,
    pub revoked_at: Option<DateTime<Utc>>,
}

pub async fn users(db: &mut Connection) -> Result<Vec<User>> {
    query::all(db, "select * from users order by lower(name)", ()).await
}

pub async fn credentials(db: &mut Connection, name: &str) -> Result<Option<Credentials>> {
    let id = names::id_among(db, "users", name.trim()).await?;
    query::optional(db, "select * from users where id = $1", (id,)).await
}

pub async fn add_user(
    db: &mut Connection,
    name: &str,
    role: Role,
    password_hash: Option<&str>,
) -> Result<User> {
    let sql = "insert into users (name, role, password_hash) values ($1, $2, $3) returning *";
    query::one(db, sql, (name, role, password_hash)).await
}

pub async fn update_user(db: &mut Connection, user: &User) -> Result<()> {
    let sql = "update users set role = $2, disabled = $3, email = $4 where id = $1";
    query::run(db, sql, (user.id, user.role, user.disabled, &user.email)).await
}

pub async fn set_email(db: &mut Connection, user: UserId, email: Option<&str>) -> Result<()> {
    query::run(
        db,
        "update users set email = $2 where id = $1",
        (user, email),
    )
    .await
}

pub async fn of_provider(db: &mut Connection, subject: &str) -> Result<Option<User>> {
    query::optional(db, "select * from users where sso_subject = $1", (subject,)).await
}

pub async fn add_of_provider(
    db: &mut Connection,
    name: &str,
    role: Role,
    email: Option<&str>,
    subject: &str,
) -> Result<User> {
    let sql =
        "insert into users (name, role, email, sso_subject) values ($1, $2, $3, $4) returning *";
    query::one(db, sql, (name, role, email, subject)).await
}

/// Whether the user has a link that will still work after so long.
pub async fn has_link_lasting(db: &mut Connection, user: UserId, lasts: TimeDelta) -> Result<bool> {
    let sql =
        "select exists (select from sign_in_links where user_id = $1 and expires_at > now() + $2)";
    query::value(db, sql, (user, lasts)).await
}

/// Holds off any change to the account until the transaction ends.
pub async fn hold_credentials(db: &mut Connection, user: UserId) -> Result<Credentials> {
    query::one(db, "select * from users where id = $1 for share", (user,)).await
}

pub async fn set_password(db: &mut Connection, user: UserId, password_hash: &str) -> Result<()> {
    let sql = "update users set password_hash = $2 where id = $1";
    query::run(db, sql, (user, password_hash)).await
}

/// Call it after updating the user, so that it also sees a sign-in that the update waited for.
pub async fn end_sessions_and_links(db: &mut Connection, user: UserId) -> Result<()> {
    let sql = "with ended as (delete from sessions where user_id = $1)
         delete from sign_in_links where user_id = $1";
    query::run(db, sql, (user,)).await
}

pub async fn add_session(
    db: &mut Connection,
    secret_hash: &[u8],
    user: UserId,
    lasts: TimeDelta,
) -> Result<()> {
    let sql = "insert into sessions values ($1, $2, now() + $3)";
    query::run(db, sql, (secret_hash, user, lasts)).await
}

pub async fn session_user(db: &mut Connection, secret_hash: &[u8]) -> Result<Option<User>> {
    let sql = "select users.* from sessions join users on users.id = user_id
         where secret_hash = $1 and expires_at > now() and not disabled";
    query::optional(db, sql, (secret_hash,)).await
}

pub async fn session_password_hash(
    db: &mut Connection,
    secret_hash: &[u8],
) -> Result<Option<String>> {
    let sql = "select password_hash from sessions join users on users.id = user_id
         where secret_hash = $1 and password_hash is not null";
    query::optional_value(db, sql, (secret_hash,)).await
}

pub async fn end_session(db: &mut Connection, secret_hash: &[u8]) -> Result<()> {
    let sql = "delete from sessions where secret_hash = $1";
    query::run(db, sql, (secret_hash,)).await
}

/// Takes the place of any earlier link.
pub async fn set_link(
    db: &mut Connection,
    secret_hash: &[u8],
    user: Option<UserId>,
    lasts: TimeDelta,
) -> Result<()> {
    let sql = "insert into sign_in_links values ($1, $2, now() + $3)
         on conflict (coalesce(user_id, 0)) do update set (secret_hash, expires_at) = ($1, excluded.expires_at)";
    query::run(db, sql, (secret_hash, user, lasts)).await
}

/// The name of the user that a valid link is for, or `Some(None)` for the set-up link, which is
/// valid only while there are no local users.
pub async fn link_holder(
    db: &mut Connection,
    secret_hash: &[u8],
) -> Result<Option<Option<String>>> {
    let sql = "select name from sign_in_links left join users on users.id = user_id
         where secret_hash = $1 and expires_at > now()
             and coalesce(not disabled, not exists (select from users where sso_subject is null))";
    query::optional_value(db, sql, (secret_hash,)).await
}

/// How many sign-ins by `subject` have failed in this window.
pub async fn failures(db: &mut Connection, subject: &str, window: TimeDelta) -> Result<i32> {
    let sql = "select attempts from sign_in_attempts where subject = $1 and first_at >= now() - $2";
    let count = query::optional_value(db, sql, (subject, window)).await?;
    Ok(count.unwrap_or(0))
}

pub async fn count_failure(db: &mut Connection, subject: &str, window: TimeDelta) -> Result<()> {
    let sql = "insert into sign_in_attempts as a values ($1, 1, now())
         on conflict (subject) do update set
             attempts = case when a.first_at < now() - $2 then 1 else a.attempts + 1 end,
             first_at = case when a.first_at < now() - $2 then now() else a.first_at end";
    query::run(db, sql, (subject, window)).await
}

pub async fn forget_failures(db: &mut Connection, subject: &str) -> Result<()> {
    let sql = "delete from sign_in_attempts where subject = $1";
    query::run(db, sql, (subject,)).await
}

pub async fn forget_expired(db: &mut Connection) -> Result<()> {
    let sql = "with sessions as (delete from sessions where expires_at < now()),
             links as (delete from sign_in_links where expires_at < now())
         delete from sign_in_attempts where first_at < now() - interval '1 day'";
    query::run(db, sql, ()).await
}

pub async fn tokens(db: &mut Connection) -> Result<Vec<Token>> {
    let sql = "select * from api_tokens order by revoked_at desc, lower(name)";
    query::all(db, sql, ()).await
}

pub async fn token(db: &mut Connection, secret_hash: &[u8]) -> Result<Option<Token>> {
    let sql = "select * from api_tokens where secret_hash = $1 and revoked_at is null";
    query::optional(db, sql, (secret_hash,)).await
}

pub async fn add_token(
    db: &mut Connection,
    name: &str,
    role: Role,
    secret_hash: &[u8],
) -> Result<()> {
    let sql = "insert into api_tokens (name, role, secret_hash) values ($1, $2, $3)";
    query::run(db, sql, (name, role, secret_hash)).await
}

/// Returns its name as it is spelt on record, if there was such a token.
pub async fn revoke_token(db: &mut Connection, name: &str) -> Result<Option<String>> {
    let sql = "update api_tokens set revoked_at = now() where id = $1 and revoked_at is null returning name";
    let id = token_in_use(db, name).await?;
    query::optional_value(db, sql, (id,)).await
}

pub async fn token_in_use(db: &mut Connection, name: &str) -> Result<Option<i32>> {
    names::id_among(
        db,
        "(select * from api_tokens where revoked_at is null) t",
        name,
    )
    .await
}
