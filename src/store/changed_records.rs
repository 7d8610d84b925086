//! Every record that one change added, altered or deleted.

use serde_json::Value;
use sqlx::{AssertSqlSafe, FromRow};

use super::listing::Window;
use super::{Connection, Result, query};
use crate::domain::ChangeId;
use crate::domain::words::words;

words! {
    RecordEffect {
        Added = "added",
        Changed = "changed",
        Deleted = "deleted",
    }
}

/// The records of one table that a change did the same to.
pub struct RecordGroup {
    pub table: String,
    pub effect: RecordEffect,
    pub count: i64,
}

#[derive(FromRow)]
pub struct ChangedRecord {
    pub row_id: i64,
    /// Missing where the record was added.
    pub old_row: Option<Value>,
    /// Missing where it was deleted.
    pub new_row: Option<Value>,
}

/// A revision of a row that the change $1 did not add itself.
const OF_AN_OLDER_ROW: &str =
    "change_id = $1 and old_row ->> 'change_id' is distinct from $1::text";
/// The last revision of a row that the change $1 added, and a later one deleted.
const DELETED_SINCE: &str =
    "change_id > $1 and new_row is null and old_row ->> 'change_id' = $1::text";

/// Those that have any records, in the order that they are listed.
pub async fn groups(db: &mut Connection, change: ChangeId) -> Result<Vec<RecordGroup>> {
    // A user's row holds the hash of their password. A source row only repeats its record.
    let sql = "select relation::text from recorded_tables() where relation::text not in ('users', 'source_rows')";
    let tables: Vec<String> = query::values(db, sql, ()).await?;
    let standing = tables.iter().map(|table| {
        format!("select '{table}' as table_name, id from {table} where change_id = $1 union ")
    });
    let sql = format!(
        "select table_name, 'added', count(*) from ({}
             select table_name, row_id from revisions where {DELETED_SINCE} and table_name = any($2)) as added
         group by 1
         union all select table_name, case when new_row is null then 'deleted' else 'changed' end, count(*)
         from revisions where {OF_AN_OLDER_ROW} and table_name <> 'source_rows' group by 1, 2 order by 2, 1",
        String::from_iter(standing)
    );
    let counts: Vec<(String, String, i64)> =
        query::all(db, AssertSqlSafe(sql), (change, &tables)).await?;
    let group = |(table, effect, count): (_, String, _)| {
        let effect = effect.parse().ok()?;
        Some(RecordGroup {
            table,
            effect,
            count,
        })
    };
    Ok(counts.into_iter().filter_map(group).collect())
}

/// The `window` on the records of these groups, one group after another.
pub async fn list<'a>(
    db: &mut Connection,
    change: ChangeId,
    groups: &[&'a RecordGroup],
    window: &Window,
) -> Result<Vec<(&'a RecordGroup, ChangedRecord)>> {
    let (mut offset, mut left) = (window.offset, window.limit.unwrap_or(i64::MAX));
    let mut records = Vec::new();
    for &group in groups {
        let limit = left.min(group.count - offset);
        if limit > 0 {
            let values = (change, &group.table, offset, limit);
            let own: Vec<ChangedRecord> =
                query::all(db, AssertSqlSafe(select(group)), values).await?;
            records.extend(own.into_iter().map(|it| (group, it)));
            left -= limit;
        }
        offset = (offset - group.count).max(0);
    }
    Ok(records)
}

/// An added record is shown as it was before any later change.
fn select(RecordGroup { table, effect, .. }: &RecordGroup) -> String {
    let is_deleted = *effect == RecordEffect::Deleted;
    match effect {
        RecordEffect::Added => format!(
            "select page.id as row_id, null::jsonb as old_row, readable(coalesce(
                 (select old_row from revisions v where (table_name, row_id) = ($2, page.id) and change_id <> $1
                  order by v.id limit 1),
                 (select to_jsonb(t) from {table} t where t.id = page.id))) as new_row
             from (select id::bigint from {table} where change_id = $1
                   union select row_id from revisions where table_name = $2 and {DELETED_SINCE}
                   order by 1 offset $3 limit $4) as page
             order by 1"
        ),
        _ => format!(
            "select row_id, readable(old_row) as old_row, readable(new_row) as new_row
             from (select * from revisions where {OF_AN_OLDER_ROW} and table_name = $2
                       and (new_row is null) = {is_deleted}
                   order by id offset $3 limit $4) as page
             order by id"
        ),
    }
}
