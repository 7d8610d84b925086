//! What each person wants by mail, and what they were last sent.

use chrono::{DateTime, Utc};
use sqlx::FromRow;
use sqlx::types::Json;

use super::{Connection, Result, query};
use crate::domain::subscription::Subscription;
use crate::domain::{Date, UserId};

#[derive(FromRow)]
pub struct Subscriber {
    pub user_id: UserId,
    pub email: String,
    #[sqlx(json)]
    pub choices: Subscription,
    pub last_digest_on: Option<Date>,
    pub last_digest_at: Option<DateTime<Utc>>,
    pub last_report_on: Option<Date>,
}

/// Those who have an address, and may sign in.
pub async fn all(db: &mut Connection) -> Result<Vec<Subscriber>> {
    let sql = "select s.*, email from subscriptions s join users u on u.id = user_id
         where email is not null and not disabled order by u.id";
    query::all(db, sql, ()).await
}

pub async fn of_user(db: &mut Connection, user: UserId) -> Result<Subscription> {
    let sql = "select choices from subscriptions where user_id = $1";
    let choices: Option<Json<Subscription>> = query::optional_value(db, sql, (user,)).await?;
    Ok(choices.map(|it| it.0).unwrap_or_default())
}

pub async fn save(db: &mut Connection, user: UserId, choices: &Subscription) -> Result<()> {
    let sql = "insert into subscriptions values ($1, $2) on conflict (user_id) do update set choices = $2";
    query::run(db, sql, (user, Json(choices))).await
}

pub async fn note_digest(db: &mut Connection, user: UserId, today: Date) -> Result<()> {
    let sql = "update subscriptions set (last_digest_on, last_digest_at) = ($2, clock_timestamp()) where user_id = $1";
    query::run(db, sql, (user, today)).await
}

pub async fn note_report(db: &mut Connection, user: UserId, today: Date) -> Result<()> {
    query::run(
        db,
        "update subscriptions set last_report_on = $2 where user_id = $1",
        (user, today),
    )
    .await
}

/// The stations and the aircraft's bases, which are what an alert can name.
pub async fn stations(db: &mut Connection) -> Result<Vec<String>> {
    let names: Vec<String> = query::values(
        db,
        "select name from stations union select base from aircraft where base is not null",
        (),
    )
    .await?;
    Ok(Vec::from_iter(std::collections::BTreeSet::from_iter(
        names.iter().map(|it| it.to_uppercase()),
    )))
}
