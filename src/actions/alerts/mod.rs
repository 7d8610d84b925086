//! Opening and closing alerts, and what people do about them.

mod findings;

use chrono::{Days, Local, Timelike};

use super::change::Change;
use super::{Result, mail, webhooks};
use crate::domain::account::Actor;
use crate::domain::alert::{AlertChanges, SAME_ALERT_DAYS};
use crate::domain::fields::Problem;
use crate::domain::words::counted;
use crate::domain::{AlertId, Date};
use crate::store::{Pool, alerts, server};

const LOCK: &str = "onwing alerts";

#[derive(Debug, Clone, Copy)]
pub enum AlertAnswer {
    /// It needs no attention until it becomes urgent.
    Acknowledge,
    PutOffUntil(Date),
    BringBack,
}

/// Brings the alerts up to date. The messages that are owed are queued in the same transaction.
pub async fn check(pool: &Pool, today: Date) -> Result<()> {
    let mut db = pool.begin().await?;
    server::lock(&mut db, LOCK).await?;
    super::display::follow_formats(&mut db).await?;
    let found = findings::all(&mut db, today).await?;
    let known = alerts::open_or_closed_since(&mut db, today - Days::new(SAME_ALERT_DAYS)).await?;
    let changes = AlertChanges::between(&known, found, today);
    alerts::close(&mut db, &changes.closed, today).await?;
    for (id, said) in changes.restated.iter().chain(&changes.escalated) {
        alerts::restate(&mut db, *id, said).await?;
    }
    let escalated = Vec::from_iter(changes.escalated.iter().map(|it| it.0));
    alerts::set_aside(&mut db, &escalated, None, None, None).await?;
    let mut new = Vec::new();
    for said in &changes.new {
        new.push(alerts::add(&mut db, said, today).await?);
    }
    webhooks::announce(&mut db, &new).await?;
    let urgent = changes
        .new
        .iter()
        .filter(|it| it.is_urgent)
        .chain(changes.escalated.iter().map(|it| &it.1));
    mail::send_what_is_due(&mut db, urgent.collect(), (today, Local::now().hour())).await?;
    Ok(db.commit().await?)
}

pub async fn answer(
    pool: &Pool,
    actor: &Actor,
    ids: &[AlertId],
    answer: AlertAnswer,
    note: Option<&str>,
) -> Result<()> {
    let (verb, by, until) = match answer {
        AlertAnswer::Acknowledge => ("Acknowledged".to_owned(), Some(actor.name.as_str()), None),
        AlertAnswer::PutOffUntil(day) if day <= actor.today => {
            return Err(Problem::invalid("until", "must be after today").into());
        }
        AlertAnswer::PutOffUntil(day) => (format!("Postponed until {day}"), None, Some(day)),
        AlertAnswer::BringBack => ("Brought back".to_owned(), None, None),
    };
    let mut change = Change::begin_aside(pool, actor).await?;
    server::lock(change.db(), LOCK).await?;
    let what = match &alerts::set_aside(change.db(), ids, by, until, note).await?[..] {
        [] => return Err(Problem::of_form("that alert has closed by itself").into()),
        [text] => format!("the alert \"{text}\""),
        texts => counted(texts.len(), "alert"),
    };
    let note = note
        .map(|it| format!(", with the note \"{it}\""))
        .unwrap_or_default();
    change.commit(&format!("{verb} {what}{note}")).await
}
