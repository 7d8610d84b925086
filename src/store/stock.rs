//! Stock counts, and the movements that people book.

use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::{Connection, Result, fleet};
use crate::domain::ledger::{Books, EntryId};
use crate::domain::stock::{Booked, Movement, StockCount};
use crate::domain::{ComponentId, Date};

from_row!(StockCount, |row| {
    part, date, on_hand, in_repair, due_on, issued_that_day,
    on_order = row.try_get::<Option<_>, _>("on_order")?.unwrap_or(0),
    keeps_orders = row.try_get::<Option<i32>, _>("on_order")?.is_none(),
});
from_row!(Movement, |row| {
    date, part, quantity, due_on, reference,
    kind = row.try_get::<&str, _>("kind")?.parse().map_err(|why: String| sqlx::Error::Decode(why.into()))?,
});
from_row!(Booked<StockCount>, |row| {
    id, change_id, is_reversed = row.try_get("voided")?, facts = FromRow::from_row(row)?,
});
from_row!(Booked<Movement>, |row| {
    id, change_id, is_reversed = row.try_get("voided")?, facts = FromRow::from_row(row)?,
});

/// A component type's counts and booked movements up to `as_of`, in order of entry.
pub async fn books(db: &mut Connection, component: ComponentId, as_of: Date) -> Result<Books> {
    let counts = "select * from stock_counts where component_id = $1 and date <= $2 order by id";
    let moves = "select * from stock_movements where component_id = $1 and date <= $2 order by id";
    let counts = sqlx::query_as(counts).bind(component).bind(as_of);
    let movements = sqlx::query_as(moves).bind(component).bind(as_of);
    Ok(Books {
        counts: counts.fetch_all(&mut *db).await?,
        movements: movements.fetch_all(db).await?,
    })
}

pub async fn book(db: &mut Connection, component: ComponentId, movement: &Movement) -> Result<()> {
    fleet::register(db, component, movement.part.as_deref().as_slice(), &[]).await?;
    sqlx::query(
        "insert into stock_movements (component_id, date, kind, part, quantity, due_on, reference)
         values ($1, $2, $3, $4, $5, $6, $7)",
    )
    .bind(component)
    .bind(movement.date)
    .bind(movement.kind.as_str())
    .bind(&movement.part)
    .bind(movement.quantity)
    .bind(movement.due_on)
    .bind(&movement.reference)
    .execute(db)
    .await
    .map(drop)
}

/// Says whether it was still standing.
pub async fn reverse(db: &mut Connection, component: ComponentId, entry: EntryId) -> Result<bool> {
    let (sql, id) = match entry {
        EntryId::Count(id) => (
            "update stock_counts set voided = true where id = $1 and component_id = $2 and not voided",
            id,
        ),
        EntryId::Movement(id) => (
            "update stock_movements set voided = true where id = $1 and component_id = $2 and not voided",
            id,
        ),
    };
    let reversed = sqlx::query(sql)
        .bind(id)
        .bind(component)
        .execute(db)
        .await?;
    Ok(reversed.rows_affected() > 0)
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
    .bind(count.stated_on_order())
    .bind(count.due_on)
    .bind(count.issued_that_day)
    .execute(db)
    .await
    .map(drop)
}
