//! What has been entered about component types' limits.

use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::rows::{BoundRow, RowWriter};
use super::{Connection, Result, fleet, query};
use crate::domain::limit::{Interval, Limit, LimitRow};
use crate::domain::{ComponentId, LimitId};

from_row!(Limit, |row| {
    clock, age_from, part, date, replaced_on,
    interval = match row.try_get::<Option<i32>, _>("months")? {
        Some(months) => Some(Interval::Months(months.unsigned_abs())),
        None => row.try_get::<Option<f64>, _>("amount")?.map(Interval::Amount),
    },
});
from_row!(LimitRow, |row| { component, limit = FromRow::from_row(row)? });

#[derive(Debug, FromRow)]
pub struct StoredLimit {
    pub id: LimitId,
    #[sqlx(flatten)]
    pub limit: Limit,
    pub voided: bool,
}

/// In order of entry, voided ones too.
pub async fn stored(db: &mut Connection, component: ComponentId) -> Result<Vec<StoredLimit>> {
    let sql = "select * from limits where component_id = $1 order by id";
    query::all(db, sql, (component,)).await
}

/// In order of entry.
pub async fn standing(db: &mut Connection, component: ComponentId) -> Result<Vec<Limit>> {
    Ok(of_each(db, &[component]).await?.take(component))
}

pub(super) async fn of_each(
    db: &mut Connection,
    ids: &[ComponentId],
) -> Result<query::ByComponent<Limit>> {
    let sql = "select * from limits where component_id = any($1) and not voided order by id";
    query::by_component(db, sql, (ids,)).await
}

/// Of every component type, by its name and then in order of entry.
pub async fn rows(db: &mut Connection) -> Result<Vec<LimitRow>> {
    let sql =
        "select c.name as component, l.* from limits l join components c on c.id = component_id
         where not voided order by lower(c.name) collate \"C\", l.id";
    query::all(db, sql, ()).await
}

/// Whether it has any entry about a limit, or any unit's dates.
pub async fn are_used(db: &mut Connection, component: ComponentId) -> Result<bool> {
    let sql = "select exists (select from limits where component_id = $1)
         or exists (select from unit_dates where component_id = $1)";
    query::value(db, sql, (component,)).await
}

pub async fn has_removals(db: &mut Connection, component: ComponentId) -> Result<bool> {
    let sql = "select exists (select from removals where component_id = $1 and not voided)";
    query::value(db, sql, (component,)).await
}

/// Updates the entry `id`, or with none, adds one.
pub async fn save(
    db: &mut Connection,
    id: Option<LimitId>,
    component: ComponentId,
    limit: &Limit,
) -> Result<LimitId> {
    fleet::register(db, component, limit.part.as_deref().as_slice(), &[]).await?;
    let (amount, months) = match limit.interval {
        Some(Interval::Amount(amount)) => (Some(amount), None),
        Some(Interval::Months(months)) => (None, Some(months.cast_signed())),
        None => (None, None),
    };
    let mut row = BoundRow::new();
    row.set("component_id", &component);
    row.set("clock", &limit.clock);
    row.set("age_from", &limit.age_from);
    row.set("part", &limit.part);
    row.set("amount", &amount);
    row.set("months", &months);
    row.set("date", &limit.date);
    row.set("replaced_on", &limit.replaced_on);
    row.save(db, "limits", id).await
}

/// None unless it was standing.
pub async fn void(
    db: &mut Connection,
    component: ComponentId,
    id: LimitId,
) -> Result<Option<Limit>> {
    let sql = "update limits set voided = true where (component_id, id) = ($1, $2) and not voided returning *";
    query::optional(db, sql, (component, id)).await
}
