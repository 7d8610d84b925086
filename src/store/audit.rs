//! Who changed what, when and why.

use super::names::push_holds;
use chrono::{DateTime, Utc};
use serde_json::Value;
use sqlx::types::Json;
use sqlx::{FromRow, Postgres, QueryBuilder};

use super::listing::{Listing, Window};
use super::queue::{JobRequest, ask_for_jobs};
use super::{Connection, Result, query};
use crate::domain::account::{Actor, Channel};
use crate::domain::event::EventRef;
use crate::domain::{ChangeId, EventId, ImportId};

#[derive(Debug, FromRow)]
pub struct ChangeRow {
    pub id: ChangeId,
    pub made_at: DateTime<Utc>,
    pub actor: String,
    pub channel: Channel,
    pub summary: String,
    pub reason: Option<String>,
}

#[derive(Debug, FromRow)]
pub struct Revision {
    pub change_id: ChangeId,
    pub table_name: String,
    pub row_id: i64,
    pub old_row: Value,
    /// Missing where the row was deleted.
    pub new_row: Option<Value>,
}

/// Opens a change, which every write in this transaction is then put down to.
pub async fn open(db: &mut Connection, actor: &Actor, reason: Option<&str>) -> Result<()> {
    let sql = "with opened as (
             insert into changes (actor, channel, summary, reason) values ($1, $2, '', $3) returning id)
         select set_config('onwing.change_id', id::text, true) from opened";
    query::run(db, sql, (&actor.name, actor.channel, reason)).await
}

/// Gives the open change its summary, and asks for the jobs that must follow it.
pub async fn close(db: &mut Connection, summary: &str, jobs: &[JobRequest]) -> Result<()> {
    let sql = concat!(
        "with described as (update changes set summary = $2 where id = current_change()) ",
        ask_for_jobs!()
    );
    query::run(db, sql, (Json(jobs), summary)).await
}

/// Changes whose author, summary or reason holds `text`, newest first.
pub async fn list(
    db: &mut Connection,
    text: Option<&str>,
    window: &Window,
) -> Result<Listing<ChangeRow>> {
    let select = |columns: &'static str| {
        let mut query = QueryBuilder::<Postgres>::new(columns);
        if let Some(text) = text {
            push_holds(
                query.push(" where concat_ws(' ', actor, summary, reason)"),
                text,
            );
        }
        query
    };
    let mut count = select("select count(*) from changes");
    let total = count.build_query_scalar().fetch_one(&mut *db).await?;
    let query = select("select * from changes");
    let columns = [("when", "id"), ("who", "lower(actor)"), ("how", "channel")];
    let rows = window.fetch(db, query, &columns, "id desc").await?;
    Ok(Listing { rows, total })
}

pub async fn get(db: &mut Connection, id: ChangeId) -> Result<ChangeRow> {
    query::one(db, "select * from changes where id = $1", (id,)).await
}

/// The import that each of these changes made or undid, and whether it made it.
pub async fn imports(
    db: &mut Connection,
    changes: &[ChangeId],
) -> Result<Vec<(ChangeId, ImportId, bool)>> {
    let sql = "select imported_by, id, true from imports where imported_by = any($1)
         union all select undone_by, id, false from imports where undone_by = any($1)";
    query::all(db, sql, (changes,)).await
}

/// The change that recorded an event, then each that altered it.
pub async fn history(db: &mut Connection, event: AuditedEvent) -> Result<Vec<ChangeRow>> {
    let sql = "select * from changes where id in (
             select change_id from removals where id = $2
             union select change_id from installations where id = $2
             union select change_id from placements where id = $2
             union select change_id from revisions where table_name = $1 and row_id = $2)
         order by id";
    query::all(db, sql, (event.table, event.id)).await
}

/// The removal that each of these changes logged, where it was a single entry.
pub async fn entries(
    db: &mut Connection,
    changes: &[ChangeId],
) -> Result<Vec<(ChangeId, EventId)>> {
    // One import can hold most removals, and then only a range makes PostgreSQL use the index.
    let sql = "select c.id, min(r.id) from changes c, lateral (
             select id, change_id from removals where change_id >= c.id order by change_id limit 2) as r
         where c.id = any($1) and c.channel <> 'import' and r.change_id = c.id group by c.id";
    query::all(db, sql, (changes,)).await
}

/// What these changes replaced: in one event, or in the first `most` rows of each.
pub async fn revisions(
    db: &mut Connection,
    changes: &[ChangeId],
    of: Option<AuditedEvent>,
    most: i64,
) -> Result<Vec<Revision>> {
    let (table, id) = of.map(|it| (it.table, it.id)).unzip();
    let sql = "select v.change_id, table_name, row_id, readable(old_row) as old_row, readable(new_row) as new_row
         from unnest($1::bigint[]) as wanted(id), lateral (
             select * from revisions where change_id = wanted.id and table_name <> 'source_rows'
                 and ($2::text is null or (table_name, row_id) = ($2, $3))
             order by id limit $4) as v";
    query::all(db, sql, (changes, table, id, most)).await
}

/// The row that holds an event.
#[derive(Clone, Copy)]
pub struct AuditedEvent {
    table: &'static str,
    id: EventId,
}

impl AuditedEvent {
    pub fn placement(id: EventId) -> Self {
        let table = "placements";
        Self { table, id }
    }
}

impl From<EventRef> for AuditedEvent {
    fn from(event: EventRef) -> Self {
        let (table, id) = match event {
            EventRef::Installation(id) => ("installations", id),
            EventRef::Removal(id) => ("removals", id),
        };
        Self { table, id }
    }
}

/// The last change, and how many of the latest have been committed. One may commit after a later one
/// has, and then only the count moves.
pub async fn latest(db: &mut Connection) -> Result<(i64, i64)> {
    let sql = "select coalesce(max(id), 0), count(*) from changes where id > (select max(id) - 5000 from changes)";
    query::one(db, sql, ()).await
}

pub async fn last_id(db: &mut Connection) -> Result<i64> {
    query::value(db, "select coalesce(max(id), 0) from changes", ()).await
}
