//! Each serialised unit's own dates.

use sqlx::FromRow;

use super::columns::from_row;
use super::rows::{BoundRow, RowWriter};
use super::{Connection, Result, fleet, query};
use crate::domain::ComponentId;
use crate::domain::unit_dates::{DatesBySerial, UnitDates};

from_row!(UnitDates, |row| { part, made_on, overhauled_on, expires_on, scrapped_on });

#[derive(FromRow)]
pub struct StoredDates {
    pub id: i64,
    pub serial: String,
    #[sqlx(flatten)]
    pub dates: UnitDates,
}

pub async fn of_component(db: &mut Connection, component: ComponentId) -> Result<DatesBySerial> {
    let all = of_each(db, &[component]).await?.take(component);
    Ok(all.into_iter().map(|it| (it.serial, it.dates)).collect())
}

pub(super) async fn of_each(
    db: &mut Connection,
    ids: &[ComponentId],
) -> Result<query::ByComponent<StoredDates>> {
    let sql = "select * from unit_dates where component_id = any($1)";
    query::by_component(db, sql, (ids,)).await
}

pub async fn of_unit(
    db: &mut Connection,
    component: ComponentId,
    serial: &str,
) -> Result<Option<StoredDates>> {
    let sql = "select * from unit_dates where (component_id, serial) = ($1, $2)";
    query::optional(db, sql, (component, serial)).await
}

/// Updates the row `id`, or with none, adds one.
pub async fn save(
    db: &mut Connection,
    id: Option<i64>,
    component: ComponentId,
    serial: &str,
    dates: &UnitDates,
) -> Result<i64> {
    fleet::register(db, component, dates.part.as_deref().as_slice(), &[serial]).await?;
    let mut row = BoundRow::new();
    row.set("component_id", &component);
    row.set("serial", &serial.to_owned());
    row.set("part", &dates.part);
    row.set("made_on", &dates.made_on);
    row.set("overhauled_on", &dates.overhauled_on);
    row.set("expires_on", &dates.expires_on);
    row.set("scrapped_on", &dates.scrapped_on);
    row.save(db, "unit_dates", id).await
}

/// Where two component types that are to be merged both have a unit, the heir takes the earlier of
/// each date, so that no limit is put off.
pub async fn combine(db: &mut Connection, id: ComponentId, heir: ComponentId) -> Result<()> {
    let sql = "update unit_dates h set (made_on, overhauled_on, expires_on, scrapped_on) = (
             least(h.made_on, u.made_on), least(h.overhauled_on, u.overhauled_on),
             least(h.expires_on, u.expires_on), least(h.scrapped_on, u.scrapped_on))
         from unit_dates u where (u.component_id, h.component_id, h.serial) = ($1, $2, u.serial)";
    query::run(db, sql, (id, heir)).await
}
