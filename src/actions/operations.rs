//! The schedule of the fleet-wide refit, and running jobs on request.

use crate::store::sent_forms::FormBasis;
use std::str::FromStr;

use chrono::{DateTime, NaiveTime, Timelike, Utc};
use chrono_tz::Tz;
use croner::Cron;
use serde::{Deserialize, Serialize};

use super::Result;
use super::change::Change;
use crate::domain::account::Actor;
use crate::domain::fields::{Entry, Fields};
use crate::store::{self, Connection, Pool, queue, server};

const SCHEDULE: &str = "refit schedule";
const LAST_TICK: &str = "last tick";

/// When something is done again and again, in the operator's time zone.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Timetable {
    /// A time of day such as `02:00`, or a cron expression.
    pub when: String,
    pub time_zone: String,
}

impl Timetable {
    /// Of the fleet-wide refit.
    pub async fn of_refits(db: &mut Connection) -> Result<Self> {
        Ok(server::setting(db, SCHEDULE)
            .await?
            .unwrap_or_else(|| Self::at("02:00")))
    }

    /// For a flag.
    pub fn parse(when: &str) -> std::result::Result<Self, String> {
        checked(when).map(|it| Self::at(&it))
    }

    fn at(when: &str) -> Self {
        let zone = std::env::var("TZ")
            .ok()
            .filter(|zone| zone.parse::<Tz>().is_ok());
        Self {
            when: when.into(),
            time_zone: zone.unwrap_or("UTC".into()),
        }
    }

    pub fn next_after(&self, moment: DateTime<Utc>) -> Option<DateTime<Tz>> {
        let local = moment.with_timezone(&self.time_zone.parse::<Tz>().ok()?);
        let cron = cron(&self.when).ok()?;
        cron.find_next_occurrence(&local, false).ok()
    }
}

impl Entry for Timetable {
    fn take(fields: &mut Fields) -> Self {
        let zone = |text: &str| {
            let known = chrono_tz::TZ_VARIANTS
                .iter()
                .find(|zone| zone.name().eq_ignore_ascii_case(text));
            known
                .map(ToString::to_string)
                .ok_or(format!("\"{text}\" is not a time zone such as Europe/Oslo"))
        };
        Self {
            when: fields.required("when", |fields, name| fields.with(name, checked)),
            time_zone: fields.required("time_zone", |fields, name| fields.with(name, zone)),
        }
    }
}

pub async fn set_schedule(pool: &Pool, actor: &Actor, schedule: &Timetable) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    server::lock(change.db(), SCHEDULE).await?;
    change.rests_on(FormBasis::Setting(SCHEDULE)).await?;
    server::set(change.db(), SCHEDULE, schedule).await?;
    let summary = format!(
        "Set the forecast update schedule to {}, {}",
        schedule.when, schedule.time_zone
    );
    change.commit(&summary).await
}

/// Asks for the fleet-wide refit if its time has come since the last tick. However many workers
/// tick, and however long none did, that happens once.
pub async fn tick(pool: &Pool) -> Result<()> {
    let mut db = pool.begin().await?;
    server::lock(&mut db, LAST_TICK).await?;
    super::display::follow_formats(&mut db).await?;
    let (now, last) = (Utc::now(), server::setting(&mut db, LAST_TICK).await?);
    let schedule = Timetable::of_refits(&mut db).await?;
    let next = last.and_then(|last| schedule.next_after(last));
    if next.is_some_and(|due| due <= now) {
        refit_everything(&mut db).await?;
        store::operations::thin(&mut db).await?;
    }
    server::set(&mut db, LAST_TICK, last.map_or(now, |last| now.max(last))).await?;
    Ok(db.commit().await?)
}

pub async fn refit_on_request(pool: &Pool, actor: &Actor) -> Result<()> {
    let mut change = Change::begin_aside(pool, actor).await?;
    refit_everything(change.db()).await?;
    change.commit("Asked for an update of all forecasts").await
}

pub async fn refit_everything(db: &mut Connection) -> Result<()> {
    Ok(queue::ask(db, &[queue::JobRequest::new(queue::REFIT_FLEET, 0)]).await?)
}

fn checked(when: &str) -> std::result::Result<String, String> {
    match cron(when)?.find_next_occurrence(&Utc::now(), false) {
        Ok(_) => Ok(when.to_owned()),
        Err(_) => Err(format!("\"{when}\" matches no future date")),
    }
}

fn cron(when: &str) -> std::result::Result<Cron, String> {
    let daily = NaiveTime::parse_from_str(when, "%H:%M")
        .map(|time| format!("{} {} * * *", time.minute(), time.hour()));
    Cron::from_str(daily.as_deref().unwrap_or(when)).map_err(|_| {
        format!(
            "\"{when}\" is neither a time such as 02:00 nor a cron expression such as 0 2 * * 1-5"
        )
    })
}
