//! What each idempotency key recorded, and the warnings that only a program has been given.

use serde_json::Value;
use sqlx::FromRow;

use super::{Connection, Result, query};
use crate::domain::EventId;

#[derive(FromRow)]
pub struct StoredReceipt {
    pub request_hash: Vec<u8>,
    pub event_id: EventId,
    /// Missing in those that release 472f8bd stored.
    pub remarks: Option<Value>,
}

pub async fn get(db: &mut Connection, sender: &str, key: &str) -> Result<Option<StoredReceipt>> {
    let sql = "select request_hash, event_id, remarks from receipts where sender = $1 and key = $2";
    query::optional(db, sql, (sender, key)).await
}

pub async fn save(db: &mut Connection, sender: &str, key: &str, it: StoredReceipt) -> Result<()> {
    let sql = "insert into receipts values ($1, $2, $3, $4, $5)";
    query::run(
        db,
        sql,
        (sender, key, it.request_hash, it.event_id, it.remarks),
    )
    .await
}

pub async fn save_unread_warnings(
    db: &mut Connection,
    removal: EventId,
    warnings: &[String],
) -> Result<()> {
    let sql = "insert into unread_warnings select $1, unnest($2::text[])";
    query::run(db, sql, (removal, warnings)).await
}

pub async fn unread_warnings(db: &mut Connection, removal: EventId) -> Result<Vec<String>> {
    let sql = "select detail from unread_warnings where removal_id = $1";
    query::values(db, sql, (removal,)).await
}

pub async fn forget_unread_warnings(db: &mut Connection, removal: EventId) -> Result<()> {
    query::run(
        db,
        "delete from unread_warnings where removal_id = $1",
        (removal,),
    )
    .await
}
