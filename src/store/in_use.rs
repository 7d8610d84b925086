//! Which optional parts of the product an operator uses. Pages keep the rest out of sight.

use sqlx::FromRow;

use super::{Connection, Result, query};

#[derive(Debug, Clone, Copy, Default, FromRow)]
pub struct FeaturesInUse {
    pub stations: bool,
    pub repairs: bool,
    pub orders: bool,
    pub loans: bool,
    pub currencies: bool,
    pub stock: bool,
    pub prices: bool,
    pub wear: bool,
    pub feeds: bool,
    pub limits: bool,
}

pub async fn features(db: &mut Connection) -> Result<FeaturesInUse> {
    let sql = "select exists (select from stations) as stations,
         exists (select from repairs where not voided) as repairs,
         exists (select from stock_movements where kind = 'order' and not voided) as orders,
         exists (select from stock_movements where kind in ('borrow', 'lend', 'exchange in', 'exchange out') and not voided) as loans,
         exists (select from exchange_rates) as currencies,
         exists (select from stock_counts where not voided) or exists (select from stock_movements where not voided) as stock,
         exists (select from components where unit_cost is not null) or exists (select from parts where unit_cost is not null) as prices,
         exists (select from components where wear_limit is not null) or exists (select from measurements) as wear,
         exists (select from feeds) as feeds,
         exists (select from components where hard_limit is not null) or exists (select from limits) or exists (select from unit_dates) as limits";
    query::one(db, sql, ()).await
}
