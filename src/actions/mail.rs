//! Who gets which mail. Each is queued in the transaction that makes it owed.

use chrono::{DateTime, Months, TimeDelta, Utc};

use super::Result;
use super::change::Change;
use super::reliability::{self, ReportRequest};
use crate::domain::Date;
use crate::domain::account::{Actor, User};
use crate::domain::alert::{Alert, AlertText};
use crate::domain::fields::Problem;
use crate::domain::horizon::month_of;
use crate::domain::subscription::Subscription;
use crate::remote::mail::is_address;
use crate::store::messages::{self, Destination, NewMessage};
use crate::store::queue::{self, JobRequest};
use crate::store::subscriptions::{self, Subscriber};
use crate::store::{Connection, Pool, accounts, alerts, plans, server};
use crate::wording::mail::{self as letters, Letter};

const SITE: &str = "site address";
const MAILER_SEEN_AT: &str = "mailer seen at";
/// Mail is queued for so long after a worker last had a mail server.
const MAILER_LASTS: TimeDelta = TimeDelta::days(3);

/// The address at which people reach the server, for links. Empty if it has never been served.
pub async fn site(db: &mut Connection) -> Result<String> {
    Ok(server::setting(db, SITE).await?.unwrap_or_default())
}

pub async fn note_site(pool: &Pool, url: &str) -> Result<()> {
    Ok(server::set(&mut *pool.acquire().await?, SITE, url).await?)
}

/// Only workers know of a mail server, so each that has one says so every minute.
pub async fn note_mailer(pool: &Pool) -> Result<()> {
    Ok(server::set(&mut *pool.acquire().await?, MAILER_SEEN_AT, Utc::now()).await?)
}

pub async fn is_set_up(db: &mut Connection) -> Result<bool> {
    let seen_at: Option<DateTime<Utc>> = server::setting(db, MAILER_SEEN_AT).await?;
    Ok(seen_at.is_some_and(|it| Utc::now() - it < MAILER_LASTS))
}

/// None for an empty text.
pub fn address(text: &str) -> Result<Option<String>, Problem> {
    match text.trim() {
        "" => Ok(None),
        text if is_address(text) => Ok(Some(text.to_owned())),
        _ => Err(Problem::invalid("email", "is not a mail address")),
    }
}

/// Sets a person's address, and what they get there.
pub async fn subscribe(
    pool: &Pool,
    actor: &Actor,
    user: &User,
    email: Option<String>,
    choices: &Subscription,
) -> Result<()> {
    if email.is_none() && choices.wants_mail() {
        return Err(Problem::invalid("email", "is required to get mail").into());
    }
    let mut change = Change::begin_aside(pool, actor).await?;
    let db = change.db();
    let stations = subscriptions::stations(db).await?;
    if let Some(unknown) = choices.stations.iter().find(|it| !stations.contains(it)) {
        return Err(Problem::invalid(
            "stations",
            format!("{unknown} is neither a station nor an aircraft's base"),
        )
        .into());
    }
    accounts::set_email(db, user.id, email.as_deref()).await?;
    subscriptions::save(db, user.id, choices).await?;
    queue::ask(db, &[JobRequest::CHECK_ALERTS]).await?;
    change
        .commit(&format!("Set the mail of {}", user.name))
        .await
}

pub async fn send_test(pool: &Pool, actor: &Actor, user: &User) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    let letter = letters::test(&site(change.db()).await?);
    if !send_to(change.db(), user, &letter, false).await? {
        return Err(Problem::of_form("a test needs a saved address, and a mail server").into());
    }
    change
        .commit(&format!("Sent a test mail to {}", user.name))
        .await
}

/// Says whether it was queued. That needs an address, and a mail server.
pub(super) async fn send_to(
    db: &mut Connection,
    user: &User,
    letter: &Letter,
    holds_secret: bool,
) -> Result<bool> {
    let Some(to) = &user.email else {
        return Ok(false);
    };
    let can_send = is_set_up(db).await?;
    if can_send {
        queue_letter(db, to, letter, holds_secret).await?;
    }
    Ok(can_send)
}

/// The alerts that have just become urgent, and the digests and reports whose day and hour have come.
pub(super) async fn send_what_is_due(
    db: &mut Connection,
    mut urgent: Vec<&AlertText>,
    now: (Date, u32),
) -> Result<()> {
    let subscribers = subscriptions::all(db).await?;
    if subscribers.is_empty() || !is_set_up(db).await? {
        return Ok(());
    }
    let (site, today) = (site(db).await?, now.0);
    let mut open = alerts::open(db).await?;
    open.retain(|it| it.needs_attention(today));
    open.sort_by_key(|it| it.said.kind);
    urgent.sort_by_key(|it| it.kind);
    for it in &subscribers {
        let own = Vec::from_iter(
            urgent
                .iter()
                .copied()
                .filter(|alert| it.choices.urgent && it.choices.wants(alert)),
        );
        if !own.is_empty() {
            queue_letter(db, &it.email, &letters::urgent(&own, &site), false).await?;
        }
        if it.choices.is_digest_due(it.last_digest_on, now) {
            send_digest(db, it, &open, &site).await?;
            subscriptions::note_digest(db, it.user_id, today).await?;
        }
    }
    let readers = Vec::from_iter(
        subscribers
            .iter()
            .filter(|it| it.choices.is_report_due(it.last_report_on, now)),
    );
    send_report(db, &readers, &site, today).await
}

async fn send_digest(
    db: &mut Connection,
    to: &Subscriber,
    open: &[Alert],
    site: &str,
) -> Result<()> {
    let new = alerts::raised_after(db, to.last_digest_at).await?;
    let own = open.iter().filter(|it| to.choices.wants(&it.said));
    let own = Vec::from_iter(own.map(|it| (it, new.binary_search(&it.id).is_ok())));
    if own.is_empty() {
        return Ok(());
    }
    queue_letter(db, &to.email, &letters::digest(&own, site), false).await
}

/// Until the month has records, and every plan is up to date, it waits.
async fn send_report(
    db: &mut Connection,
    readers: &[&Subscriber],
    site: &str,
    today: Date,
) -> Result<()> {
    if readers.is_empty() {
        return Ok(());
    }
    let (plans, missing) = plans::freshness(db).await?;
    let is_behind = plans
        .iter()
        .any(|it| it.error.is_none() && (it.is_outdated || it.as_of < month_of(today)));
    if missing > 0 || is_behind {
        return Ok(());
    }
    let request = ReportRequest::new(Some(month_of(today) - Months::new(1)), today);
    let report = reliability::draft(db, &request).await?;
    if let Some(letter) = letters::reliability(&report, site) {
        for it in readers {
            queue_letter(db, &it.email, &letter, false).await?;
            subscriptions::note_report(db, it.user_id, today).await?;
        }
    }
    Ok(())
}

async fn queue_letter(
    db: &mut Connection,
    to: &str,
    letter: &Letter,
    holds_secret: bool,
) -> Result<()> {
    let message = NewMessage {
        destination: Destination::MAIL,
        recipient: to,
        subject: &letter.subject,
        body: &letter.body,
        holds_secret,
    };
    Ok(messages::add(db, message).await?)
}
