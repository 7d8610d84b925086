//! Stating exchange rates.

use super::change::Change;
use super::{Fate, Result};
use crate::domain::Date;
use crate::domain::account::Actor;
use crate::domain::money::ExchangeRate;
use crate::store::{self, Connection, Pool};

pub async fn enter(pool: &Pool, actor: &Actor, rate: &ExchangeRate) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, None).await?;
    let fate = write(change.db(), rate).await?;
    if fate != Fate::AlreadyThere {
        change
            .commit(&format!(
                "Set the rate of {} to {}",
                rate.currency, rate.rate
            ))
            .await?;
    }
    Ok(fate)
}

/// The currencies that amounts on record are in, and that have no rate on this day.
pub async fn without_rate(db: &mut Connection, date: Date) -> Result<Vec<String>> {
    let (rates, in_use) = (
        store::money::rates(db, date).await?,
        store::money::currencies_in_use(db).await?,
    );
    Ok(in_use
        .into_iter()
        .flatten()
        .filter(|it| !rates.has(it))
        .collect())
}

pub(super) async fn write(db: &mut Connection, rate: &ExchangeRate) -> Result<Fate> {
    let stated = store::money::stated(db).await?;
    let known = stated
        .iter()
        .find(|it| (&it.currency, it.date) == (&rate.currency, rate.date));
    let fate = Fate::of(known, rate);
    if fate != Fate::AlreadyThere {
        store::money::save(db, rate).await?;
    }
    Ok(fate)
}
