//! The setting for the formats of dates and numbers.

use super::Result;
use super::change::Change;
use crate::domain::account::Actor;
use crate::domain::fields::{Entry, Fields};
use crate::formats::{DateFormat, Formats, NumberFormat};
use crate::store::queue::{self, JobRequest};
use crate::store::sent_forms::FormBasis;
use crate::store::{Connection, Pool, server};

const FORMATS: &str = "formats";

impl Entry for Formats {
    fn take(fields: &mut Fields) -> Self {
        let now = Self::in_use();
        Self {
            dates: fields.with("dates", DateFormat::named).unwrap_or(now.dates),
            numbers: fields
                .with("numbers", NumberFormat::named)
                .unwrap_or(now.numbers),
        }
    }
}

/// Puts the stored formats in use. Another process may have changed them.
pub async fn follow_formats(db: &mut Connection) -> Result<()> {
    let stored: Option<(String, String)> = server::setting(db, FORMATS).await?;
    let known = stored.and_then(|(dates, numbers)| {
        Some(Formats {
            dates: DateFormat::named(&dates).ok()?,
            numbers: NumberFormat::named(&numbers).ok()?,
        })
    });
    known.unwrap_or(Formats::USUAL).put_in_use();
    Ok(())
}

pub async fn set_formats(pool: &Pool, actor: &Actor, formats: Formats) -> Result<()> {
    let (dates, numbers) = (formats.dates.name, formats.numbers.name);
    let mut change = Change::begin_aside(pool, actor).await?;
    server::lock(change.db(), FORMATS).await?;
    change.rests_on(FormBasis::Setting(FORMATS)).await?;
    server::set(change.db(), FORMATS, (dates, numbers)).await?;
    // Alerts are stored as sentences.
    queue::ask(change.db(), &[JobRequest::CHECK_ALERTS]).await?;
    let summary = format!("Set the formats to {dates} for dates and {numbers} for numbers");
    change.commit(&summary).await?;
    formats.put_in_use();
    Ok(())
}
