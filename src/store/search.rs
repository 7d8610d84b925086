//! Finding units by serial or part number.

use sqlx::FromRow;

use super::listing::containing;
use super::{Connection, Result};
use crate::domain::{ComponentId, Date};

/// A unit, and its latest stay.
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

/// Up to `limit` units whose serial holds `text` or whose part number is `text`; an exact serial
/// first, then those that are fitted.
pub async fn units(db: &mut Connection, text: &str, limit: i64) -> Result<Vec<FoundUnit>> {
    sqlx::query_as(
        "select f.*, c.name as component, a.registration as aircraft
         from (
             select distinct on (component_id, serial) *, removal_id is null and not is_lost as is_fitted
             from fitments where serial like $1 or (part = $2 and serial is not null)
             order by component_id, serial, coalesce(on_date, off_date) desc, off_date desc) as f
         join components c on c.id = f.component_id
         join aircraft a on a.id = f.aircraft_id
         order by serial = $2 desc, is_fitted desc, serial limit $3",
    )
    .bind(containing(&text.to_uppercase()))
    .bind(text.to_uppercase())
    .bind(limit)
    .fetch_all(db)
    .await
}
