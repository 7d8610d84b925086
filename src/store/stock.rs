//! Stock counts, and the movements that people book.

use sqlx::types::Json;
use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::rows::{RowWriter, copy};
use super::{Connection, Result, fleet, query};
use crate::domain::ledger::{Books, EntryId};
use crate::domain::stock::{Booked, Movement, StockCount};
use crate::domain::{ComponentId, Date};

from_row!(StockCount, |row| {
    part, date, on_hand, in_repair, due_on, issued_that_day,
    on_order = row.try_get::<Option<_>, _>("on_order")?.unwrap_or(0),
    expiring = row.try_get::<Option<Json<_>>, _>("expiring")?.map(|it| it.0).unwrap_or_default(),
    keeps_orders = row.try_get::<Option<i32>, _>("on_order")?.is_none(),
});
from_row!(Movement, |row| { date, kind, part, quantity, due_on, reference });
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
    Ok(Books {
        counts: query::all(db, counts, (component, as_of)).await?,
        movements: query::all(db, moves, (component, as_of)).await?,
    })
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
    Ok(query::count_changed(db, sql, (id, component)).await? > 0)
}

pub async fn book(
    db: &mut Connection,
    component: ComponentId,
    movements: &[&Movement],
) -> Result<()> {
    let parts = Vec::from_iter(movements.iter().filter_map(|it| it.part.as_deref()));
    fleet::register(db, component, &parts, &[]).await?;
    copy(db, "stock_movements", movements, |row, movement| {
        row.set("component_id", &component);
        row.set("date", &movement.date);
        row.set("kind", &movement.kind);
        row.set("part", &movement.part);
        row.set("quantity", &movement.quantity);
        row.set("due_on", &movement.due_on);
        row.set("reference", &movement.reference);
    })
    .await
}

pub async fn insert(
    db: &mut Connection,
    component: ComponentId,
    counts: &[&StockCount],
) -> Result<()> {
    let parts = Vec::from_iter(counts.iter().filter_map(|it| it.part.as_deref()));
    fleet::register(db, component, &parts, &[]).await?;
    copy(db, "stock_counts", counts, |row, count| {
        row.set("component_id", &component);
        row.set("part", &count.part);
        row.set("date", &count.date);
        row.set("on_hand", &count.on_hand);
        row.set("in_repair", &count.in_repair);
        row.set("on_order", &count.stated_on_order());
        row.set("due_on", &count.due_on);
        row.set("issued_that_day", &count.issued_that_day);
        let expiring = Some(&count.expiring).filter(|it| !it.is_empty());
        row.set(
            "expiring",
            &expiring.map(|it| serde_json::json!(it).to_string()),
        );
    })
    .await
}
