//! The lock on all records. Entries share it, and an import or a merge holds it alone.

use super::{Connection, Pool, Result, Transaction, query};

const NAME: &str = "onwing import";

/// Says whether it was free. It is not while someone waits to hold it alone.
pub async fn try_to_share(db: &mut Connection) -> Result<bool> {
    let sql = "select pg_try_advisory_xact_lock_shared(hashtext($1))";
    query::value(db, sql, (NAME,)).await
}

pub async fn share(db: &mut Connection) -> Result<()> {
    let sql = "select pg_advisory_xact_lock_shared(hashtext($1))";
    query::run(db, sql, (NAME,)).await
}

pub async fn hold_alone(db: &mut Connection) -> Result<()> {
    super::server::lock(db, NAME).await
}

/// A transaction that fails rather than wait long for any lock.
pub async fn begin_impatient(pool: &Pool) -> Result<Transaction> {
    pool.begin_with("begin; set local lock_timeout = '5s'")
        .await
}
