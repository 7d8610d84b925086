//! Undated lives.

use super::columns::from_row;
use super::rows::{RowWriter, copy};
use super::{Connection, Result, query};
use crate::domain::ComponentId;
use crate::domain::undated_life::UndatedLife;

from_row!(UndatedLife, |row| {
    time, hours, cycles, days, lower, upper, failed, count, entry, mode, unit, aircraft, position,
    part, base,
});

pub async fn of_component(db: &mut Connection, component: ComponentId) -> Result<Vec<UndatedLife>> {
    Ok(of_each(db, &[component]).await?.take(component))
}

pub(super) async fn of_each(
    db: &mut Connection,
    ids: &[ComponentId],
) -> Result<query::ByComponent<UndatedLife>> {
    let sql = "select * from undated_lives where component_id = any($1) and not voided order by id";
    query::by_component(db, sql, (ids,)).await
}

pub async fn insert(
    db: &mut Connection,
    component: ComponentId,
    lives: &[UndatedLife],
) -> Result<()> {
    copy(db, "undated_lives", lives, |row, it| {
        row.set("component_id", &component);
        row.set("time", &it.time);
        row.set("hours", &it.hours);
        row.set("cycles", &it.cycles);
        row.set("days", &it.days);
        row.set("lower", &it.lower);
        row.set("upper", &it.upper);
        row.set("failed", &it.failed);
        row.set("count", &it.count);
        row.set("entry", &it.entry);
        row.set("mode", &it.mode);
        row.set("unit", &it.unit);
        row.set("aircraft", &it.aircraft);
        row.set("position", &it.position);
        row.set("part", &it.part);
        row.set("base", &it.base);
    })
    .await
}
