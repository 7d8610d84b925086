//! What reliability engineers enter: alert levels, investigations and issued reports.

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::types::Json;
use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::rows::{BoundRow, RowWriter};
use super::{Connection, Result, query};
use crate::domain::reliability::{Investigation, LevelEntry, RateSubject, StoredInvestigation};
use crate::domain::{AircraftTypeId, ComponentId, Date, InvestigationId};

from_row!(RateSubject, |row| { component, chapter, aircraft_type });
from_row!(LevelEntry, |row| {
    level, level_3_months, clock, sigmas, until, reason,
    subject = FromRow::from_row(row)?, from = row.try_get("month")?,
});
from_row!(Investigation, |row| {
    serial, month, owner, finding, action, due_on, done_on, closed_on, subject = FromRow::from_row(row)?,
});
from_row!(StoredInvestigation, |row| { id, off_again_on, facts = FromRow::from_row(row)? });

/// Those of what a [`RateSubject`] names.
#[derive(Clone, Copy)]
pub struct SubjectIds {
    pub component: Option<ComponentId>,
    pub aircraft_type: Option<AircraftTypeId>,
}

/// One issue of a month's report. The first is revision 0.
#[derive(Debug, Clone, FromRow)]
pub struct ReportIssue {
    pub month: Date,
    pub revision: i32,
    pub issued_by: String,
    pub issued_at: DateTime<Utc>,
    pub reason: Option<String>,
}

/// In order of their first months.
pub async fn levels(db: &mut Connection) -> Result<Vec<LevelEntry>> {
    let sql = "select l.*, c.name as component, t.name as aircraft_type from alert_levels l
         left join components c on c.id = component_id left join aircraft_types t on t.id = type_id
         order by month, t.name nulls first, c.name nulls first, chapter, l.id";
    query::all(db, sql, ()).await
}

/// The one about this very subject from this very month.
pub async fn level_like(
    db: &mut Connection,
    ids: SubjectIds,
    it: &LevelEntry,
) -> Result<Option<(i64, LevelEntry)>> {
    let sql = "select *, $5::text as component, $6::text as aircraft_type from alert_levels
         where (component_id, chapter, type_id, month) is not distinct from ($1, $2, $3, $4) order by id desc limit 1";
    let RateSubject {
        component,
        chapter,
        aircraft_type,
    } = &it.subject;
    let query = sqlx::query(sql)
        .bind(ids.component)
        .bind(chapter)
        .bind(ids.aircraft_type)
        .bind(it.from);
    let row = query
        .bind(component)
        .bind(aircraft_type)
        .fetch_optional(db)
        .await?;
    row.map(|row| Ok((row.try_get("id")?, LevelEntry::from_row(&row)?)))
        .transpose()
}

pub async fn save_level(
    db: &mut Connection,
    id: Option<i64>,
    ids: SubjectIds,
    it: &LevelEntry,
) -> Result<()> {
    let mut row = subject_row(ids, &it.subject, it.from);
    row.set("level", &it.level);
    row.set("level_3_months", &it.level_3_months);
    row.set("clock", &it.clock);
    row.set("sigmas", &it.sigmas);
    row.set("until", &it.until);
    row.set("reason", &it.reason);
    row.save(db, "alert_levels", id).await.map(drop)
}

/// The open ones first, and then the latest.
pub async fn investigations(db: &mut Connection) -> Result<Vec<StoredInvestigation>> {
    let sql = "select i.*, c.name as component, t.name as aircraft_type, (
             select max(r.date) from fitments f join removals r on r.id = f.removal_id
             where (f.component_id, f.serial) = (i.component_id, i.serial)
                 and r.kind = 'unscheduled' and r.date > i.done_on) as off_again_on
         from investigations i
         left join components c on c.id = component_id left join aircraft_types t on t.id = type_id
         order by closed_on is not null, month desc, c.name, chapter, t.name, serial, i.id";
    query::all(db, sql, ()).await
}

pub async fn investigation_like(
    db: &mut Connection,
    ids: SubjectIds,
    it: &Investigation,
) -> Result<Vec<InvestigationId>> {
    let sql = "select id from investigations
         where (component_id, chapter, type_id, serial, month) is not distinct from ($1, $2, $3, $4, $5) order by id";
    query::values(
        db,
        sql,
        (
            ids.component,
            &it.subject.chapter,
            ids.aircraft_type,
            &it.serial,
            it.month,
        ),
    )
    .await
}

pub async fn save_investigation(
    db: &mut Connection,
    id: Option<InvestigationId>,
    ids: SubjectIds,
    it: &Investigation,
) -> Result<InvestigationId> {
    let mut row = subject_row(ids, &it.subject, it.month);
    row.set("serial", &it.serial);
    row.set("owner", &it.owner);
    row.set("finding", &it.finding);
    row.set("action", &it.action);
    row.set("due_on", &it.due_on);
    row.set("done_on", &it.done_on);
    row.set("closed_on", &it.closed_on);
    row.save(db, "investigations", id).await
}

/// Of one month, or of all. The latest month comes first, and its latest revision.
pub async fn issues(db: &mut Connection, month: Option<Date>) -> Result<Vec<ReportIssue>> {
    let sql = "select * from issued_reports where month = coalesce($1, month) order by month desc, revision desc";
    query::all(db, sql, (month,)).await
}

pub async fn issued<T>(db: &mut Connection, issue: &ReportIssue) -> Result<T>
where
    T: DeserializeOwned + Send + Unpin + 'static,
{
    let sql = "select report from issued_reports join issued_figures on report_id = id where (month, revision) = ($1, $2)";
    Ok(
        query::value::<Json<T>>(db, sql, (issue.month, issue.revision))
            .await?
            .0,
    )
}

pub async fn issue(
    db: &mut Connection,
    (month, revision): (Date, i32),
    by: &str,
    reason: Option<&str>,
    report: &(impl Serialize + Sync),
) -> Result<()> {
    let sql = "with issued as (
             insert into issued_reports (month, revision, issued_by, reason) values ($1, $2, $3, $4) returning id)
         insert into issued_figures select id, $5 from issued";
    query::run(db, sql, (month, revision, by, reason, Json(report))).await
}

fn subject_row(ids: SubjectIds, subject: &RateSubject, month: Date) -> BoundRow {
    let mut row = BoundRow::new();
    row.set("component_id", &ids.component);
    row.set("chapter", &subject.chapter);
    row.set("type_id", &ids.aircraft_type);
    row.set("month", &month);
    row
}
