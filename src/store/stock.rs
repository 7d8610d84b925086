//! Stock counts, and the movements that people book.

use sqlx::types::Json;
use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::rows::{RowWriter, copy};
use super::{Connection, Result, fleet, query};
use crate::domain::ledger::{Books, EntryId};
use crate::domain::movement::{Movement, MovementRow};
use crate::domain::stock::{Booked, StockCount};
use crate::domain::{ChangeId, ComponentId, Date};

from_row!(StockCount, |row| {
    part, date, on_hand, due_on, issued_that_day, returned_that_day,
    in_repair = row.try_get::<Option<_>, _>("in_repair")?.unwrap_or(0),
    keeps_repairs = row.try_get::<Option<i32>, _>("in_repair")?.is_none(),
    on_order = row.try_get::<Option<_>, _>("on_order")?.unwrap_or(0),
    keeps_orders = row.try_get::<Option<i32>, _>("on_order")?.is_none(),
    expiring = row.try_get::<Option<Json<_>>, _>("expiring")?.map(|it| it.0).unwrap_or_default(),
    lots = row.try_get::<Option<Json<_>>, _>("lots")?.map(|it| it.0).unwrap_or_default(),
    only_at = Default::default(),
});
from_row!(Movement, |row| {
    date, kind, part, quantity, due_on, reference, station, to_station, bin, serial, condition, supplier,
    unit_cost, currency,
    fills_any_order = row.try_get::<Option<_>, _>("fills_any_order")?.unwrap_or(row.try_get::<&str, _>("kind")? == "receive"),
});
from_row!(Booked<StockCount>, |row| {
    id, change_id, is_reversed = row.try_get("voided")?, facts = FromRow::from_row(row)?,
});
from_row!(Booked<Movement>, |row| {
    id, is_reversed = row.try_get("voided")?, facts = FromRow::from_row(row)?,
    change_id = if row.try_get::<Option<_>, _>("precedes_count")? == Some(true) { ChangeId(0) } else { row.try_get("change_id")? },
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

/// The component types that have any order, or any with this number.
pub async fn with_orders(db: &mut Connection, number: Option<&str>) -> Result<Vec<ComponentId>> {
    let sql = "select distinct component_id from stock_movements
         where kind = 'order' and not voided and ($1::text is null or upper(reference) = upper($1)) order by 1";
    query::values(db, sql, (number,)).await
}

pub async fn with_loans(db: &mut Connection) -> Result<Vec<ComponentId>> {
    let sql = "select distinct component_id from stock_movements
         where kind in ('borrow', 'lend', 'exchange in', 'exchange out') and not voided order by 1";
    query::values(db, sql, ()).await
}

/// The first of PO-1, PO-2 and so on that is higher than any in use.
pub async fn next_order_number(db: &mut Connection) -> Result<String> {
    let sql = "select 'PO-' || coalesce(max(substring(upper(reference) from '^PO-([0-9]{1,15})$')::bigint) + 1, 1)
         from stock_movements";
    query::value(db, sql, ()).await
}

pub async fn book(
    db: &mut Connection,
    component: ComponentId,
    rows: &[&MovementRow],
) -> Result<()> {
    let parts = Vec::from_iter(rows.iter().filter_map(|it| it.movement.part.as_deref()));
    let serials = Vec::from_iter(rows.iter().filter_map(|it| it.movement.serial.as_deref()));
    fleet::register(db, component, &parts, &serials).await?;
    copy(db, "stock_movements", rows, |row, it| {
        let movement = &it.movement;
        row.set("component_id", &component);
        row.set("date", &movement.date);
        row.set("kind", &movement.kind);
        row.set("part", &movement.part);
        row.set("quantity", &movement.quantity);
        row.set("due_on", &movement.due_on);
        row.set("reference", &movement.reference);
        row.set("station", &movement.station);
        row.set("to_station", &movement.to_station);
        row.set("bin", &movement.bin);
        row.set("serial", &movement.serial);
        row.set("condition", &movement.condition);
        row.set("supplier", &movement.supplier);
        row.set("unit_cost", &movement.unit_cost);
        row.set("currency", &movement.currency);
        row.set("fills_any_order", &movement.fills_any_order);
        row.set("precedes_count", &it.precedes_count);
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
        row.set("in_repair", &count.stated_in_repair());
        row.set("on_order", &count.stated_on_order());
        row.set("due_on", &count.due_on);
        row.set("issued_that_day", &count.issued_that_day);
        row.set("returned_that_day", &count.returned_that_day);
        row.set("expiring", &json_if_any(&count.expiring));
        row.set("lots", &json_if_any(&count.lots));
    })
    .await
}

fn json_if_any(items: &[impl serde::Serialize]) -> Option<String> {
    (!items.is_empty()).then(|| serde_json::json!(items).to_string())
}
