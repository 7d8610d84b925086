//! Undated lives.

use super::columns::from_row;
use super::copy::copy;
use super::{Connection, Result};
use crate::domain::ComponentId;
use crate::domain::life::UndatedLife;

from_row!(UndatedLife, |row| {
    time, hours, cycles, days, lower, upper, failed, count, entry, mode, unit, aircraft, position,
    part, base,
});

pub async fn of_component(db: &mut Connection, component: ComponentId) -> Result<Vec<UndatedLife>> {
    let query = sqlx::query_as(
        "select * from undated_lives where component_id = $1 and not voided order by id",
    );
    query.bind(component).fetch_all(db).await
}

pub async fn insert(
    db: &mut Connection,
    component: ComponentId,
    lives: &[UndatedLife],
) -> Result<()> {
    let statement = "copy undated_lives (component_id, time, hours, cycles, days, lower, upper,
        failed, count, entry, mode, unit, aircraft, position, part, base) from stdin";
    copy(db, statement, lives, |row, it| {
        row.cell(component)
            .maybe(&it.time)
            .maybe(&it.hours)
            .maybe(&it.cycles)
            .maybe(&it.days);
        row.maybe(&it.lower)
            .maybe(&it.upper)
            .cell(it.failed)
            .cell(it.count)
            .maybe(&it.entry);
        row.maybe(&it.mode)
            .maybe(&it.unit)
            .maybe(&it.aircraft)
            .maybe(&it.position);
        row.maybe(&it.part).maybe(&it.base);
    })
    .await
}
