//! Connecting to a server, migrating a database, and the settings kept in it.

use std::time::Duration;

use anyhow::{Context, bail};
use chrono::{DateTime, Utc};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sqlx::migrate::{MigrateError, Migrator};
pub use sqlx::postgres::PgConnectOptions as Address;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, ConnectOptions};

use super::{Connection, Pool, Result, query};

pub(super) static MIGRATIONS: Migrator = sqlx::migrate!();

/// Connects, and brings the schema up to date. Several processes may do so at once.
pub async fn open(address: &PgConnectOptions) -> anyhow::Result<Pool> {
    // A pool retries a refused connection until it times out, which hides the cause.
    let address = address.clone().disable_statement_logging();
    let mut first = address
        .connect()
        .await
        .context("cannot connect to PostgreSQL")?;
    match MIGRATIONS.run(&mut first).await {
        Err(MigrateError::VersionMissing(version)) => {
            bail!(
                "the database was made by a newer onwing (migration {version}); upgrade this onwing"
            )
        }
        outcome => outcome.context("cannot migrate the database")?,
    }
    sqlx::Connection::close(first).await?;
    let pool = PgPoolOptions::new()
        .max_connections(16)
        .acquire_timeout(Duration::from_secs(10))
        .test_before_acquire(false)
        .before_acquire(|db, connection| Box::pin(is_alive(db, connection.idle_for)));
    Ok(pool.connect_lazy_with(address))
}

/// A pool tests each connection that it gets back, so one that has only just come needs no more.
async fn is_alive(db: &mut Connection, idle_for: Duration) -> Result<bool> {
    Ok(idle_for < Duration::from_millis(50) || sqlx::Connection::ping(db).await.is_ok())
}

/// Says goodbye on each connection, without waiting long for one that is stuck.
pub async fn close(pool: &Pool) {
    let _ = tokio::time::timeout(Duration::from_secs(1), pool.close()).await;
}

/// One connection, outside any pool.
pub(super) async fn connect(address: &PgConnectOptions) -> anyhow::Result<Connection> {
    let db = address.clone().disable_statement_logging().connect().await;
    db.context("cannot connect to PostgreSQL")
}

/// The address of the database `name` on the same server, which is created if it is missing.
pub async fn sibling(address: &PgConnectOptions, name: &str) -> anyhow::Result<PgConnectOptions> {
    let mut db = connect(address).await?;
    query::run(&mut db, "select pg_advisory_lock(hashtext($1))", (name,)).await?;
    let exists = sqlx::query("select from pg_database where datname = $1").bind(name);
    if exists.fetch_optional(&mut db).await?.is_none() {
        let sql = "select current_user::text, rolcreatedb or rolsuper from pg_roles where rolname = current_user";
        let (role, may_create): (String, bool) = query::one(&mut db, sql, ()).await?;
        anyhow::ensure!(
            may_create,
            "cannot create the database {name}: the role {role} needs CREATEDB. \
             Have an administrator run `alter role {} createdb`, or unset DATABASE_URL",
            quoted(&role)
        );
        let create = sqlx::raw_sql(AssertSqlSafe(format!("create database {}", quoted(name))));
        create
            .execute(&mut db)
            .await
            .with_context(|| format!("cannot create the database {name}"))?;
    }
    sqlx::Connection::close(db).await?;
    Ok(address.clone().database(name))
}

pub async fn drop_sibling(address: &PgConnectOptions, name: &str) -> Result<()> {
    let drop = format!("drop database if exists {} with (force)", quoted(name));
    sqlx::raw_sql(AssertSqlSafe(drop))
        .execute(&mut address.connect().await?)
        .await?;
    Ok(())
}

/// For a transaction that fills tables: a plan made while one was small would go on scanning it.
pub async fn prefer_indexes(db: &mut Connection) -> Result<()> {
    let sql = "set local enable_seqscan = off; set local jit = off";
    sqlx::raw_sql(sql).execute(db).await.map(drop)
}

/// After many rows were added: queries would be planned for small tables until autovacuum came.
pub async fn refresh_statistics(db: &mut Connection) -> Result<()> {
    let sql = "vacuum (analyze, skip_locked) readings, units, installations, removals, fitments, flying_changes";
    sqlx::raw_sql(sql).execute(db).await.map(drop)
}

/// Holds a lock on `name` until the transaction ends.
pub async fn lock(db: &mut Connection, name: &str) -> Result<()> {
    query::run(db, "select pg_advisory_xact_lock(hashtext($1))", (name,)).await
}

/// Whether the database has a migration that this binary does not know.
pub async fn is_newer(pool: &Pool) -> Result<bool> {
    let known: Vec<_> = MIGRATIONS
        .iter()
        .map(|migration| migration.version)
        .collect();
    let query =
        sqlx::query_scalar("select exists (select from _sqlx_migrations where version <> all($1))");
    query.bind(known).fetch_one(pool).await
}

pub async fn setting<T>(db: &mut Connection, name: &str) -> Result<Option<T>>
where
    T: DeserializeOwned + Send + Unpin + 'static,
{
    let sql = "select value from settings where name = $1";
    let value: Option<Json<T>> = query::optional_value(db, sql, (name,)).await?;
    Ok(value.map(|json| json.0))
}

pub async fn set(db: &mut Connection, name: &str, value: impl Serialize + Sync) -> Result<()> {
    let sql = "insert into settings values ($1, $2)
         on conflict (name) do update set value = excluded.value";
    query::run(db, sql, (name, Json(&value))).await
}

/// When this transaction began, by the clock that all processes share.
pub async fn began_at(db: &mut Connection) -> Result<DateTime<Utc>> {
    query::value(db, "select now()", ()).await
}

/// Stores a result unless one from records read later is there already, and says whether it did.
pub async fn set_unless_newer(
    db: &mut Connection,
    name: &str,
    value: impl Serialize + Sync,
    read_at: DateTime<Utc>,
) -> Result<bool> {
    // A time to come is from another server's clock, by way of a backup.
    let sql = "insert into settings values ($1, $2, $3)
         on conflict (name) do update set (value, read_at) = (excluded.value, $3)
         where coalesce(settings.read_at not between $3 and clock_timestamp(), true)";
    Ok(query::count_changed(db, sql, (name, Json(&value), read_at)).await? == 1)
}

pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
