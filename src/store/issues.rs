//! The issue histories of consumables.

use std::collections::BTreeMap;

use sqlx::FromRow;

use super::columns::from_row;
use super::query::ByComponent;
use super::rows::{RowWriter, copy};
use super::{Connection, Result, query};
use crate::domain::ComponentId;
use crate::domain::issue::{Issue, IssueRow};

from_row!(Issue, |row| { date, quantity, part, station, is_booked });
from_row!(IssueRow, |row| { component, issue = FromRow::from_row(row)?, terms = Default::default() });

/// With those that the ledger has booked, and a zero on the day of its first count.
macro_rules! select_issues {
    ($condition:literal) => {
        concat!(
            "with booked as (select component_id, date, quantity, part, station from stock_movements i
                 where kind = 'issue' and not voided and ", $condition, ")
             select component_id, date, quantity, part, station, false as is_booked from demand i where ", $condition, "
             union all select *, true from booked
             union all select component_id, min(date), 0, null, null, true from stock_counts
                 where component_id in (select component_id from booked) and not voided group by component_id
             order by date, quantity desc"
        )
    };
}

pub(super) async fn of_each(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<ByComponent<Issue>> {
    query::by_component(db, select_issues!("component_id = any($1)"), (components,)).await
}

pub async fn of_consumables(db: &mut Connection) -> Result<BTreeMap<ComponentId, Vec<Issue>>> {
    let sql = select_issues!(
        "not exists (select from fitments where component_id = i.component_id)
         and not exists (select from undated_lives where component_id = i.component_id)"
    );
    Ok(query::by_component(db, sql, ())
        .await?
        .into_each()
        .collect())
}

pub async fn count(db: &mut Connection) -> Result<usize> {
    Ok(query::value::<i64>(db, "select count(*) from demand", ()).await? as usize)
}

/// Those of one component type or of all, added up by date, part number and station.
pub async fn stated(db: &mut Connection, component: Option<ComponentId>) -> Result<Vec<IssueRow>> {
    let sql = "select name as component, date, sum(quantity)::integer as quantity, part, station, false as is_booked
         from demand join components c on c.id = component_id where component_id between $1 and $2
         group by name, date, part, station order by lower(name) collate \"C\", date, part, station";
    query::all(db, sql, component.map_or((0, i32::MAX), |it| (it.0, it.0))).await
}

pub async fn add(db: &mut Connection, component: ComponentId, issues: &[&Issue]) -> Result<()> {
    copy(db, "demand", issues, |row, it| {
        row.set("component_id", &component);
        row.set("date", &it.date);
        row.set("quantity", &it.quantity);
        row.set("part", &it.part);
        row.set("station", &it.station);
    })
    .await
}

/// Makes the rows of its date, part number and station add up to its quantity.
pub async fn restate(db: &mut Connection, component: ComponentId, it: &Issue) -> Result<()> {
    let sql = "with own as (select id from demand
             where (component_id, date) = ($1, $2) and (part, station) is not distinct from ($3, $4))
         update demand set quantity = case when id = (select min(id) from own) then $5 else 0 end
         where id in (select id from own)";
    query::run(
        db,
        sql,
        (component, it.date, &it.part, &it.station, it.quantity),
    )
    .await
}
