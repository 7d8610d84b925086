//! Finding what weakens the forecasts.

mod twins;

use super::{Result, flights};
use crate::domain::Date;
use crate::store::{self, Pool, quality, queue};
use crate::wording::{InWords, capitalised};

/// Up to this many records, examining them is quicker than waiting for a job.
const FEW_RECORDS: i64 = 20_000;

/// Brings the stored weaknesses up to date, or asks a job to. Says whether they are up to date.
pub async fn refresh(pool: &Pool, today: Date) -> Result<bool> {
    let mut db = pool.acquire().await?;
    if quality::is_current(&mut db, today).await? {
        return Ok(true);
    }
    if quality::has_more_records_than(&mut db, FEW_RECORDS).await? {
        queue::ask(
            &mut db,
            &[queue::JobRequest::new(quality::EXAMINE_RECORDS, 0)],
        )
        .await?;
        return Ok(false);
    }
    drop(db);
    examine(pool, today).await.map(|()| true)
}

pub async fn examine(pool: &Pool, today: Date) -> Result<()> {
    let mut transaction = pool.begin().await?;
    store::server::lock(&mut transaction, quality::EXAMINE_RECORDS).await?;
    if !quality::is_current(&mut transaction, today).await? {
        quality::examine(&mut transaction, today).await?;
        for it in flights::all_doubts(&mut transaction, today).await? {
            let detail = capitalised(it.doubt.in_words());
            quality::add_flight_doubt(&mut transaction, it.aircraft, it.doubt.date(), &detail)
                .await?;
        }
        for twins in twins::find(&mut transaction).await? {
            quality::add_twins(&mut transaction, &twins).await?;
        }
    }
    Ok(transaction.commit().await?)
}
