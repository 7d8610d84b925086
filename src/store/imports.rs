//! Imports, their uploaded files, and the mappings that are remembered from them.

use chrono::{DateTime, Utc};
use serde_json::Value;
use sqlx::{FromRow, QueryBuilder};

use super::listing::{Listing, Window};
use super::{Connection, Result, query, queue};
use crate::domain::words::words;
use crate::domain::{ChangeId, ComponentId, ImportId};

pub const ADVANCE_IMPORT: &str = "advance_import";

words! {
    Stage {
        Checking = "checking",
        /// Previewed, and waiting to be accepted.
        Checked = "checked",
        Importing = "importing",
        Imported = "imported",
        Undoing = "undoing",
        Undone = "undone",
    }
}

impl Stage {
    pub fn is_busy(self) -> bool {
        matches!(self, Self::Checking | Self::Importing | Self::Undoing)
    }
}

#[derive(Debug, FromRow)]
pub struct ImportRow {
    pub id: ImportId,
    pub started_at: DateTime<Utc>,
    pub actor: String,
    pub files: Vec<String>,
    pub stage: Stage,
    pub asked_by: Option<String>,
    pub choices: Value,
    pub tables: Value,
    pub summary: Option<Value>,
    pub progress: i32,
    pub error: Option<String>,
    pub imported_by: Option<ChangeId>,
}

macro_rules! select_imports {
    ($rest:literal) => {
        concat!(
            "select id, started_at, actor, files, stage, asked_by, choices, tables, summary, progress,
                 error, imported_by from imports ",
            $rest
        )
    };
}

pub async fn get(db: &mut Connection, id: ImportId) -> Result<ImportRow> {
    query::one(db, select_imports!("where id = $1"), (id,)).await
}

/// Holds the import until the transaction ends, and returns its stage.
pub async fn lock(db: &mut Connection, id: ImportId) -> Result<Stage> {
    let sql = "select stage from imports where id = $1 for no key update";
    query::value(db, sql, (id,)).await
}

/// Newest first.
pub async fn list(db: &mut Connection, window: &Window) -> Result<Listing<ImportRow>> {
    let total = query::value(db, "select count(*) from imports", ()).await?;
    let query = QueryBuilder::new(select_imports!(""));
    let columns = [("when", "id"), ("who", "lower(actor)"), ("state", "stage")];
    let rows = window.fetch(db, query, &columns, "id desc").await?;
    Ok(Listing { rows, total })
}

pub async fn begin(
    db: &mut Connection,
    actor: &str,
    files: &[&str],
    stage: Stage,
) -> Result<ImportId> {
    let sql = "insert into imports (actor, files, stage) values ($1, $2, $3) returning id";
    query::value(db, sql, (actor, files, stage)).await
}

/// Moves an import on, if it is at one of the stages `from`, and says whether it was.
pub async fn advance(
    db: &mut Connection,
    id: ImportId,
    from: &[Stage],
    to: Stage,
    error: Option<&str>,
) -> Result<bool> {
    let sql =
        "update imports set stage = $3, error = $4, progress = 0 where id = $1 and stage = any($2)";
    let error = error.map(|it| it.replace('\0', " "));
    Ok(query::count_changed(db, sql, (id, from, to, error)).await? > 0)
}

/// Asks a worker to do what the import's stage calls for, on behalf of `actor`.
pub async fn ask_for_work(
    db: &mut Connection,
    id: ImportId,
    actor: &str,
    choices: Option<Value>,
) -> Result<()> {
    let sql = "update imports set asked_by = $2, choices = coalesce($3, choices) where id = $1";
    query::run(db, sql, (id, actor, choices)).await?;
    // Someone is waiting, so it goes ahead of any refit.
    let request = queue::JobRequest::new(ADVANCE_IMPORT, id.0).with_priority(-5);
    queue::ask(db, &[request]).await
}

pub async fn set_progress(db: &mut Connection, id: ImportId, percent: i32) -> Result<()> {
    let sql = "update imports set progress = $2 where id = $1";
    query::run(db, sql, (id, percent)).await
}

pub async fn save_tables(db: &mut Connection, id: ImportId, tables: Value) -> Result<()> {
    let sql = "update imports set tables = $2, summary = null, refused_rows = null where id = $1";
    query::run(db, sql, (id, tables)).await
}

pub async fn save_outcome(
    db: &mut Connection,
    id: ImportId,
    summary: Value,
    refused_rows: &[u8],
) -> Result<()> {
    let sql = "update imports set summary = $2, refused_rows = $3 where id = $1";
    query::run(db, sql, (id, summary, refused_rows)).await
}

pub async fn refused_rows(db: &mut Connection, id: ImportId) -> Result<Vec<u8>> {
    let sql = "select refused_rows from imports where id = $1 and refused_rows is not null";
    query::value(db, sql, (id,)).await
}

/// Puts the import down to the open change, and lets its files go.
pub async fn mark_imported(db: &mut Connection, id: ImportId) -> Result<()> {
    let sql = "with gone as (delete from uploads where import_id = $1)
         update imports set imported_by = current_change() where id = $1";
    query::run(db, sql, (id,)).await
}

pub async fn add_upload(
    db: &mut Connection,
    id: ImportId,
    name: &str,
    content: &[u8],
) -> Result<()> {
    let sql = "insert into uploads (import_id, name, content) values ($1, $2, $3)";
    query::run(db, sql, (id, name, content)).await
}

/// Each file's name and content.
pub async fn uploads(db: &mut Connection, id: ImportId) -> Result<Vec<(String, Vec<u8>)>> {
    let sql = "select name, content from uploads where import_id = $1 order by id";
    query::all(db, sql, (id,)).await
}

/// Forgets this upload, and any that has waited a week, unless they were imported.
pub async fn discard(db: &mut Connection, id: Option<ImportId>) -> Result<()> {
    let sql = "delete from imports
         where imported_by is null and (id = $1 or started_at < now() - interval '7 days')";
    query::run(db, sql, (id,)).await
}

/// Each remembered mapping, by the hash of its header.
pub async fn remembered(db: &mut Connection) -> Result<Vec<(Vec<u8>, Value)>> {
    let sql = "select header_hash, mapping from remembered_mappings";
    query::all(db, sql, ()).await
}

pub async fn remember(db: &mut Connection, header_hash: &[u8], mapping: Value) -> Result<()> {
    let sql = "insert into remembered_mappings values ($1, $2)
         on conflict (header_hash) do update set mapping = excluded.mapping";
    query::run(db, sql, (header_hash, mapping)).await
}

/// The summary of the latest standing change that builds on `change`: one that altered a record
/// which it had updated, an import that altered one which it had added, one that ended a fitment
/// which it had begun, or a merge that joined its records with others.
pub async fn built_on_by(db: &mut Connection, change: ChangeId) -> Result<Option<String>> {
    let sql = "select c.summary from changes c
         where c.id <> $1
             and not exists (select from imports where undone_by is not null and c.id in (imported_by, undone_by))
             and c.id in (
                 select later.change_id from revisions own join revisions later using (table_name, row_id)
                 where own.change_id = $1 and later.id > own.id and own.old_row ->> 'change_id' <> $1::text
                 union select change_id from revisions join imports on imported_by = change_id
                 where old_row ->> 'change_id' = $1::text
                 union select r.change_id from removals r join installations i on i.id = r.ends_installation_id
                 where i.change_id = $1
               union select merge from merge_sources where source = $1)
         order by c.id desc limit 1";
    query::optional_value(db, sql, (change,)).await
}

/// Puts back what `change` replaced and deletes its events. Returns the component types whose
/// fitments went with them, to be paired again.
pub async fn take_back_events(db: &mut Connection, change: ChangeId) -> Result<Vec<ComponentId>> {
    let sql = "select component_id from installations where change_id = $1
         union select component_id from removals where change_id = $1
         union select component_id from placements where change_id = $1
         union select (old_row ->> 'component_id')::integer from revisions
         where change_id = $1 and table_name in ('installations', 'removals', 'placements')";
    let components: Vec<ComponentId> = query::values(db, sql, (change,)).await?;
    let sql = "with guesses as (delete from suggestions where removal_id in (select id from removals where change_id = $1))
         delete from fitments where component_id = any($2)";
    query::run(db, sql, (change, &components)).await?;
    // Categories are the only records that an import can delete.
    let sql = "insert into categories overriding system value
         select old.* from revisions, jsonb_populate_record(null::categories, old_row) as old
         where revisions.change_id = $1 and table_name = 'categories' and new_row is null and old.change_id <> $1";
    query::run(db, sql, (change,)).await?;
    query::run(db, "select take_back_events($1)", (change,)).await?;
    Ok(components)
}

/// Deletes what `change` created and no other record refers to, with any refit that waits for it.
pub async fn take_back_catalogue(
    db: &mut Connection,
    id: ImportId,
    change: ChangeId,
) -> Result<()> {
    query::run(db, "select take_back_catalogue($1)", (change,)).await?;
    let sql = "with withdrawn as (
             delete from job_requests where task = $1 and subject not in (select id from components))
         select graphile_worker.remove_job(key) is null from graphile_worker.jobs
         where task_identifier = $1 and split_part(key, ':', 2) not in (select id::text from components)";
    query::run(db, sql, (queue::REFIT_COMPONENT,)).await?;
    let sql = "update imports set undone_by = current_change() where id = $1";
    query::run(db, sql, (id,)).await
}
