//! Backing a database up and restoring it, with PostgreSQL's own programs.

mod dump;
mod restore;

use anyhow::{Result, bail};
pub use dump::Dump;
pub use restore::restore;
use sqlx::postgres::PgConnectOptions;

use super::query;
use super::server::{MIGRATIONS, connect};

/// Whether onwing has never opened the database.
pub async fn is_blank(address: &PgConnectOptions) -> Result<bool> {
    let mut db = connect(address).await?;
    Ok(query::value(&mut db, "select to_regclass('fitments') is null", ()).await?)
}

/// Whether a restore would lose nothing: the database has no aircraft, component type or user.
/// One that holds another program's tables is refused outright.
pub async fn is_unused(address: &PgConnectOptions) -> Result<bool> {
    let mut db = connect(address).await?;
    let sql = "select tablename::text from pg_tables where schemaname = 'public'";
    let tables: Vec<String> = query::values(&mut db, sql, ()).await?;
    let is_ours = |table: &&String| {
        let creation = format!("create table {table} ");
        *table == "_sqlx_migrations"
            || MIGRATIONS
                .iter()
                .any(|migration| migration.sql.as_str().contains(&creation))
    };
    if let Some(foreign) = tables.iter().find(|table| !is_ours(table)) {
        bail!(
            "the database holds a table {foreign} that this version of onwing does not use; restore \
             into an empty database"
        );
    }
    let in_use = "select exists (select from aircraft union all select from components union all select from users)";
    let has_users_table = tables.iter().any(|table| table == "users");
    Ok(!has_users_table
        || !sqlx::query_scalar::<_, bool>(in_use)
            .fetch_one(&mut db)
            .await?)
}
