//! Mails and webhook requests from the moment that they are owed, and the log of each try.

use chrono::{DateTime, Utc};
use sqlx::{FromRow, QueryBuilder};

use super::listing::{Listing, Window};
use super::queue::{self, JobRequest};
use super::{Connection, Result, query};
use crate::domain::{MessageId, WebhookId};

pub const DELIVER: &str = "deliver";

/// A webhook, or with none, the mail server. Each has its own line of messages.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Destination(pub Option<WebhookId>);

impl Destination {
    pub const MAIL: Self = Self(None);

    /// As the subject of a job.
    pub fn number(self) -> i32 {
        self.0.map_or(0, |it| it.0)
    }

    pub fn of_number(number: i32) -> Self {
        Self((number != 0).then_some(WebhookId(number)))
    }

    pub fn job(self) -> JobRequest {
        JobRequest::new(DELIVER, self.number()).with_priority(-2)
    }
}

pub struct NewMessage<'a> {
    pub destination: Destination,
    /// A mail address, or a webhook's host.
    pub recipient: &'a str,
    pub subject: &'a str,
    pub body: &'a str,
    pub holds_secret: bool,
}

#[derive(FromRow)]
pub struct DueMessage {
    pub id: MessageId,
    pub public_id: String,
    pub recipient: String,
    pub subject: String,
    pub body: String,
    /// Since it was queued.
    pub age_seconds: f64,
}

#[derive(FromRow)]
pub struct LoggedMessage {
    pub public_id: String,
    pub webhook_id: Option<WebhookId>,
    pub recipient: String,
    pub subject: String,
    pub queued_at: DateTime<Utc>,
    pub next_try_at: Option<DateTime<Utc>>,
    pub sent_at: Option<DateTime<Utc>>,
    pub tries: i64,
    /// Of the last try that failed.
    pub error: Option<String>,
}

impl LoggedMessage {
    pub fn state(&self) -> &'static str {
        match (self.sent_at, self.next_try_at) {
            (Some(_), _) => "sent",
            (_, Some(_)) => "waiting",
            _ => "given up",
        }
    }
}

/// With the job that sends it.
pub async fn add(db: &mut Connection, it: NewMessage<'_>) -> Result<()> {
    let sql = "insert into messages (webhook_id, recipient, subject, body, holds_secret) values ($1, $2, $3, $4, $5)";
    query::run(
        db,
        sql,
        (
            it.destination.0,
            it.recipient,
            it.subject,
            it.body,
            it.holds_secret,
        ),
    )
    .await?;
    queue::ask(db, &[it.destination.job()]).await
}

/// The next that is due. Unless its outcome is noted first, it is due again after `seconds`.
pub async fn take_next(
    db: &mut Connection,
    to: Destination,
    seconds: f64,
) -> Result<Option<DueMessage>> {
    // The longest untried goes first, so that one which always gets no answer cannot hold up the rest.
    let sql = "update messages set next_try_at = now() + make_interval(secs => $2) where id = (
             select id from messages m where coalesce(webhook_id, 0) = $1 and next_try_at <= now()
             order by (select max(tried_at) from deliveries where message_id = m.id) nulls first, id
             limit 1 for update skip locked)
         returning *, extract(epoch from now() - queued_at)::float8 as age_seconds";
    query::optional(db, sql, (to.number(), seconds)).await
}

/// With no `again_after`, it waits no longer.
pub async fn note_try(
    db: &mut Connection,
    id: MessageId,
    error: Option<&str>,
    again_after: Option<f64>,
) -> Result<()> {
    let sql = "with tried as (
             update messages set next_try_at = now() + make_interval(secs => $3),
                 sent_at = case when $2::text is null then now() end,
                 body = case when holds_secret and $3 is null then '' else body end
             where id = $1 and sent_at is null returning id)
         insert into deliveries (message_id, error) select id, $2 from tried";
    query::run(db, sql, (id, error, again_after)).await
}

/// Has all that are due wait for so long.
pub async fn hold_back(db: &mut Connection, to: Destination, seconds: f64) -> Result<()> {
    let sql = "update messages set next_try_at = now() + make_interval(secs => $2)
         where coalesce(webhook_id, 0) = $1 and next_try_at <= now()";
    query::run(db, sql, (to.number(), seconds)).await
}

/// Each that has messages waiting, with the seconds until the first is due.
pub async fn waiting(db: &mut Connection) -> Result<Vec<(Destination, f64)>> {
    let sql = "select webhook_id, greatest(0, extract(epoch from min(next_try_at) - now()))::float8
         from messages where next_try_at is not null group by 1";
    let rows: Vec<(Option<WebhookId>, f64)> = query::all(db, sql, ()).await?;
    Ok(rows
        .into_iter()
        .map(|(id, seconds)| (Destination(id), seconds))
        .collect())
}

/// For each destination, a recipient, and how many messages have waited an hour or were given up this week.
pub async fn undelivered(db: &mut Connection) -> Result<Vec<(Option<WebhookId>, String, i64)>> {
    let sql = "select webhook_id, min(recipient), count(*) from messages m where sent_at is null and case
             when next_try_at is not null then queued_at < now() - interval '1 hour'
             else exists (select from deliveries where message_id = m.id and tried_at > now() - interval '7 days') end
         group by 1";
    query::all(db, sql, ()).await
}

/// Has all that are not sent be tried now, even those that were given up. Returns how many.
pub async fn try_again(db: &mut Connection, to: Destination) -> Result<u64> {
    let sql = "update messages set (next_try_at, queued_at) = (now(), case when next_try_at is null then now() else queued_at end)
         where coalesce(webhook_id, 0) = $1 and sent_at is null and body <> ''";
    let count = query::count_changed(db, sql, (to.number(),)).await?;
    queue::ask(db, &[to.job()]).await?;
    Ok(count)
}

/// The newest first.
pub async fn log(db: &mut Connection, window: &Window) -> Result<Listing<LoggedMessage>> {
    let total = query::value(db, "select count(*) from messages", ()).await?;
    let query = QueryBuilder::new(
        "select id, public_id, webhook_id, recipient, subject, queued_at, next_try_at, sent_at,
             (select count(*) from deliveries where message_id = m.id) as tries,
             (select error from deliveries where message_id = m.id and error is not null order by id desc limit 1) as error
         from messages m",
    );
    let rows = window
        .fetch(
            db,
            query,
            &[("queued", "id"), ("to", "recipient"), ("result", "sent_at")],
            "id desc",
        )
        .await?;
    Ok(Listing { rows, total })
}

pub async fn forget_old(db: &mut Connection) -> Result<()> {
    query::run(
        db,
        "delete from messages where queued_at < now() - interval '30 days'",
        (),
    )
    .await
}
