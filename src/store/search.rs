//! Finding units, orders and repairs by their numbers.

use sqlx::FromRow;

use super::listing::containing;
use super::{Connection, Result, query};
use crate::domain::{ComponentId, Date, RepairId};

/// A unit, and its latest fitment.
#[derive(Debug, FromRow)]
pub struct FoundUnit {
    pub component_id: ComponentId,
    pub component: String,
    pub serial: String,
    pub aircraft: String,
    pub position: Option<String>,
    pub is_fitted: bool,
    pub off_date: Option<Date>,
}

/// Up to `limit` units whose serial starts with `text`, or that are fitted under that part number.
/// Only where there are none are all serials searched for it, which takes longer.
pub async fn units(db: &mut Connection, text: &str, limit: i64) -> Result<Vec<FoundUnit>> {
    macro_rules! units_among {
        ($candidates:literal) => {
            sqlx::query_as(concat!(
                "select f.*, c.name as component, a.registration as aircraft
                 from (",
                $candidates,
                ") as found cross join lateral (
                     select *, off_date is null and not is_lost as is_fitted from fitments
                     where (component_id, serial) = (found.component_id, found.serial)
                     order by coalesce(on_date, off_date) desc, off_date desc limit 1) as f
                 join components c on c.id = f.component_id
                 join aircraft a on a.id = f.aircraft_id
                 order by f.serial limit $2"
            ))
        };
    }
    let text = text.to_uppercase();
    let by_start = units_among!(
        "(select component_id, serial from units
          where serial ~>=~ $1 and serial ~<~ ($1 || chr(1114111)) order by serial using ~<~ limit $2)
         union (select component_id, serial from fitments where part = $1 and removal_id is null and off_date is null limit $2)"
    );
    let found = by_start.bind(&text).bind(limit).fetch_all(&mut *db).await?;
    if !found.is_empty() {
        return Ok(found);
    }
    let anywhere =
        units_among!("select component_id, serial from units where serial like $1 limit $2");
    // Planned afresh each time, since only a plan that knows the text scans on several cores.
    anywhere
        .persistent(false)
        .bind(containing(&text))
        .bind(limit)
        .fetch_all(db)
        .await
}

/// The numbers of the purchase orders that hold `text`, each with its supplier.
pub async fn orders(
    db: &mut Connection,
    text: &str,
    limit: i64,
) -> Result<Vec<(String, Option<String>)>> {
    let sql = "select min(reference), min(supplier) from stock_movements
         where kind = 'order' and not voided and reference ilike $1
         group by upper(reference) order by 1 limit $2";
    query::all(db, sql, (containing(text), limit)).await
}

/// The repair orders whose number starts with `text`, each with that number and its serial.
pub async fn repairs(
    db: &mut Connection,
    text: &str,
    limit: i64,
) -> Result<Vec<(RepairId, String, String)>> {
    let sql = "select id, number, serial from repairs
         where not voided and upper(number) ~>=~ $1 and upper(number) ~<~ ($1 || chr(1114111))
         order by upper(number) using ~<~ limit $2";
    query::all(db, sql, (text.to_uppercase(), limit)).await
}
