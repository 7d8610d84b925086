//! The advice that planners have put off.

use super::columns::from_row;
use super::{Connection, Result, query};
use crate::domain::decision::PlannerDecision;
use crate::domain::{ComponentId, Date};

from_row!(PlannerDecision, |row| { component, date, until, reason, remedy = sqlx::Row::try_get(row, "action")? });

/// The last of each day, in order of date.
pub async fn all(db: &mut Connection) -> Result<Vec<PlannerDecision>> {
    let sql = "select distinct on (date, name, action) name as component, d.* from decisions d
         join components c on c.id = component_id order by date, name, action, d.id desc";
    query::all(db, sql, ()).await
}

pub async fn in_force(db: &mut Connection, today: Date) -> Result<Vec<PlannerDecision>> {
    let sql = "select name as component, d.* from (
             select distinct on (component_id, action) * from decisions where date <= $1
             order by component_id, action, date desc, id desc) d
         join components c on c.id = component_id where until > $1";
    query::all(db, sql, (today,)).await
}

/// Replaces any of the same day. Says whether there was one, and whether it differed.
pub async fn save(
    db: &mut Connection,
    component: ComponentId,
    it: &PlannerDecision,
) -> Result<(bool, bool)> {
    let sql =
        "with known as (select * from decisions where (component_id, action, date) = ($1, $2, $3)),
         changed as (update decisions set (until, reason) = ($4, $5)
             where id in (select id from known) and (until, reason) <> ($4, $5) returning id),
         added as (insert into decisions (component_id, action, date, until, reason)
             select $1, $2, $3, $4, $5 where not exists (select from known))
         select exists (select from known), exists (select from changed)";
    query::one(
        db,
        sql,
        (component, it.remedy, it.date, it.until, &it.reason),
    )
    .await
}
