//! Working out ahead what the first visitor of the day would otherwise wait for.

use std::time::Duration;

use super::count_cache::is_log_long;
use super::pages::{causes, reliability, today};
use crate::actions::calendar::Calendar;
use crate::actions::reliability::ReportRequest;
use crate::actions::{Result, planning};
use crate::domain::Date;
use crate::store::Pool;

const EVERY: Duration = Duration::from_secs(30 * 60);

/// Runs for as long as the server does.
pub async fn keep_warm(pool: Pool, calendar: Calendar) {
    loop {
        if let Err(error) = warm_up(&pool, calendar.today()).await {
            tracing::debug!("the pages could not be prepared: {error:#}");
        }
        tokio::time::sleep(EVERY).await;
    }
}

async fn warm_up(pool: &Pool, today: Date) -> Result<()> {
    if !is_log_long(&mut *pool.acquire().await?).await? {
        return Ok(());
    }
    today::warm_up(pool, today).await?;
    planning::warm_up(pool, today).await?;
    reliability::draft(pool, ReportRequest::new(None, today)).await?;
    causes::warm_up(pool).await
}
