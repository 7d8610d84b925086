//! What the reliability report reads.

use sqlx::postgres::PgRow;
use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::rows::{RowWriter, copy};
use super::{Connection, Result, query};
use crate::domain::reliability::{PastMonth, Tally};
use crate::domain::{CategoryId, ComponentId, Date};

from_row!(Tally, |row| { exposure, scheduled, unscheduled, confirmed, no_fault_found });
from_row!(PastMonth, |row| { month, clock, is_per_aircraft, tally = FromRow::from_row(row)? });

/// A unit that keeps coming off.
#[derive(Debug, FromRow)]
pub struct Rogue {
    pub component_id: ComponentId,
    pub component: String,
    pub serial: String,
    pub removals: i64,
    /// The most that share one cause, or that have none.
    pub alike: i64,
    pub no_fault_found: i64,
    pub last_on: Date,
}

/// The unscheduled removals of one component type for one cause.
#[derive(Debug, FromRow)]
pub struct TopCause {
    pub component_id: ComponentId,
    pub component: String,
    pub category_id: Option<CategoryId>,
    pub category: Option<String>,
    pub removals: i64,
}

pub(super) async fn replace_months(
    db: &mut Connection,
    component: ComponentId,
    months: &[PastMonth],
) -> Result<()> {
    let sql = "delete from past_months where component_id = $1";
    query::run(db, sql, (component,)).await?;
    copy(db, "past_months", months, |row, it| {
        row.set("component_id", &component);
        row.set("month", &it.month);
        row.set("clock", &it.clock);
        row.set("exposure", &it.tally.exposure);
        row.set("scheduled", &it.tally.scheduled);
        row.set("unscheduled", &it.tally.unscheduled);
        row.set("confirmed", &it.tally.confirmed);
        row.set("no_fault_found", &it.tally.no_fault_found);
        row.set("is_per_aircraft", &it.is_per_aircraft);
    })
    .await
}

pub async fn months(
    db: &mut Connection,
    first: Date,
    last: Date,
) -> Result<Vec<(ComponentId, PastMonth)>> {
    let query = sqlx::query("select * from past_months where month between $1 and $2");
    let read = |row: PgRow| Ok((row.try_get("component_id")?, PastMonth::from_row(&row)?));
    let query = query.bind(first).bind(last).try_map(read);
    query.fetch_all(db).await
}

/// The commonest first. A category is a person's, or else a confident suggestion.
pub async fn top_causes(db: &mut Connection, from: Date, to: Date) -> Result<Vec<TopCause>> {
    let sql = "select r.component_id, c.name as component, k.id as category_id, k.name as category,
             count(*) as removals
         from removals r join components c on c.id = r.component_id
         left join suggestions s on s.removal_id = r.id and s.is_confident
         left join categories k on k.id = coalesce(r.category_id, s.category_id)
         where not r.voided and r.kind = 'unscheduled' and r.date between $1 and $2
         group by 1, 2, 3, 4 order by removals desc, 2, 4 limit 10";
    query::all(db, sql, (from, to)).await
}

/// Units with three like unscheduled removals between these dates, or four with no fault found.
pub async fn rogues(db: &mut Connection, from: Date, to: Date) -> Result<Vec<Rogue>> {
    let sql = "select component_id, c.name as component, serial, sum(alike)::bigint as removals,
             max(alike) as alike, sum(no_fault)::bigint as no_fault_found, max(last_on) as last_on
         from (
             select r.component_id, f.serial, count(*) as alike, max(r.date) as last_on,
                 count(*) filter (where r.finding = 'no fault found') as no_fault
             from removals r join fitments f on f.removal_id = r.id
             left join suggestions s on s.removal_id = r.id and s.is_confident
             where not r.voided and r.kind = 'unscheduled' and r.date between $1 and $2
                 and f.serial is not null
             group by 1, 2, coalesce(r.category_id, s.category_id)) as by_cause
         join components c on c.id = component_id
         group by 1, 2, 3 having max(alike) >= 3 or sum(no_fault) >= 4
         order by no_fault_found desc, removals desc, 2, 3";
    query::all(db, sql, (from, to)).await
}
