//! Records by their source ids, and what the sending system last said of each.

use sqlx::types::Json;
use sqlx::{AssertSqlSafe, FromRow};

use super::{Connection, Result, query};
use crate::domain::source::{RowText, SourcedKind};

const ROWS_AT_ONCE: usize = 10_000;

#[derive(Clone, FromRow)]
pub struct SourcedRecord {
    pub source_id: String,
    /// Of the event or the repair order.
    pub id: i64,
    pub voided: bool,
    #[sqlx(json)]
    pub sent: RowText,
    pub in_our_layout: bool,
}

/// Where a voided record and a standing one share an id, it gives the standing one.
pub async fn find(
    db: &mut Connection,
    kind: SourcedKind,
    ids: &[&str],
) -> Result<Vec<SourcedRecord>> {
    if ids.is_empty() {
        return Ok(Vec::new());
    }
    let sql = format!(
        "select distinct on (r.source_id) r.source_id, r.id, voided, coalesce(sent, '{{}}') as sent,
             coalesce(in_our_layout, false) as in_our_layout
         from {kind} r left join source_rows s on (s.kind, s.source_id) = ($1, r.source_id)
         where r.source_id = any($2) order by r.source_id, voided, r.id desc"
    );
    query::all(db, AssertSqlSafe(sql), (kind, ids)).await
}

/// Passes over a row whose id no record has taken. The ids must differ.
pub async fn remember(
    db: &mut Connection,
    kind: SourcedKind,
    rows: &[&RowText],
    in_our_layout: bool,
) -> Result<()> {
    for rows in rows.chunks(ROWS_AT_ONCE) {
        let sql = format!(
            "insert into source_rows (kind, source_id, sent, in_our_layout)
             select $1, sent ->> 'source_id', sent, $3 from jsonb_array_elements($2) as sent
             where exists (select from {kind} where source_id = sent ->> 'source_id')
             on conflict (kind, source_id) do update set (sent, in_our_layout) = (excluded.sent, $3)"
        );
        query::run(db, AssertSqlSafe(sql), (kind, Json(rows), in_our_layout)).await?;
    }
    Ok(())
}
