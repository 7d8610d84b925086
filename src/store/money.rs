//! Exchange rates.

use super::columns::from_row;
use super::{Connection, Result, query};
use crate::domain::Date;
use crate::domain::money::{ExchangeRate, Rates};

from_row!(ExchangeRate, |row| { currency, rate, date });

/// In order of entry.
pub async fn stated(db: &mut Connection) -> Result<Vec<ExchangeRate>> {
    query::all(db, "select * from exchange_rates order by id", ()).await
}

pub async fn rates(db: &mut Connection, date: Date) -> Result<Rates> {
    let (stated, in_use) = (stated(db).await?, currencies_in_use(db).await?);
    Ok(Rates::on(date, &stated, &in_use))
}

/// With none among them if any amount names no currency.
pub async fn currencies_in_use(db: &mut Connection) -> Result<Vec<Option<String>>> {
    let sql = "select currency from components where num_nonnulls(unit_cost, planned_cost, failure_cost, shortage_cost) > 0
         union select coalesce(p.currency, c.currency) from parts p
             join components c on c.id = p.component_id where p.unit_cost is not null
         union select currency from repairs where cost is not null and not voided
         union select currency from stock_movements where unit_cost is not null and not voided
         order by 1";
    query::values(db, sql, ()).await
}

/// Replaces any of the same currency and date.
pub async fn save(db: &mut Connection, it: &ExchangeRate) -> Result<()> {
    let sql = "insert into exchange_rates (currency, rate, date) values ($1, $2, $3)
         on conflict (currency, coalesce(date, '-infinity')) do update set rate = $2";
    query::run(db, sql, (&it.currency, it.rate, it.date)).await
}
