//! Stock counts.

use super::columns::from_row;
use super::{Connection, Result, fleet};
use crate::domain::stock::StockCount;
use crate::domain::{ComponentId, Date};

from_row!(StockCount, |row| {
    part, date, on_hand, in_repair, on_order, due_on, issued_that_day,
});

/// A component type's counts up to `as_of`, in order of entry.
pub async fn counts(
    db: &mut Connection,
    component: ComponentId,
    as_of: Date,
) -> Result<Vec<StockCount>> {
    let query = sqlx::query_as(
        "select * from stock_counts where component_id = $1 and date <= $2 and not voided order by id",
    );
    query.bind(component).bind(as_of).fetch_all(db).await
}

pub async fn insert(db: &mut Connection, component: ComponentId, count: &StockCount) -> Result<()> {
    fleet::register(db, component, count.part.as_deref().as_slice(), &[]).await?;
    sqlx::query(
        "insert into stock_counts
             (component_id, part, date, on_hand, in_repair, on_order, due_on, issued_that_day)
         values ($1, $2, $3, $4, $5, $6, $7, $8)",
    )
    .bind(component)
    .bind(&count.part)
    .bind(count.date)
    .bind(count.on_hand)
    .bind(count.in_repair)
    .bind(count.on_order)
    .bind(count.due_on)
    .bind(count.issued_that_day)
    .execute(db)
    .await
    .map(drop)
}
