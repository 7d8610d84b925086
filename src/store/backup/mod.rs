//! Backing a database up and restoring it, with PostgreSQL's own programs.

use std::fs::{self, File};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use super::private::tools::{client_program, run};
use super::query;
use super::server::MIGRATIONS;

/// Writes one consistent snapshot, while work goes on. The file appears only once it is whole.
///
/// The queue is left out: a restore asks for every job afresh.
pub async fn backup(address: &PgConnectOptions, file: &Path) -> Result<()> {
    let partial = Scratch::beside(file, "partial")?;
    let mut dump = client("pg_dump", address).await?;
    dump.args([
        "--format=custom",
        "--exclude-schema=graphile_worker",
        "--no-owner",
        "--no-privileges",
        "--no-comments",
    ]);
    run(dump.stdout(partial.file.try_clone()?))?;
    partial.file.sync_all()?;
    fs::rename(&partial.path, file).with_context(|| format!("cannot write {}", file.display()))
}

/// Replaces all that onwing keeps in the database with a backup, in one transaction.
pub async fn restore(address: &PgConnectOptions, file: &Path) -> Result<()> {
    ensure!(file.is_file(), "{}: there is no such file", file.display());
    // The whole script is made first: psql would commit one that broke off halfway.
    let script = Scratch::beside(&std::env::temp_dir().join("onwing-restore"), "sql")?;
    let mut unpack = client("pg_restore", address).await?;
    unpack
        .args(["--no-owner", "--no-privileges", "--file=-", "--"])
        .arg(file);
    let not_a_backup = || format!("{} is not a whole backup of onwing", file.display());
    run(unpack.stdout(script.file.try_clone()?)).with_context(not_a_backup)?;

    let newest = MIGRATIONS
        .iter()
        .map(|migration| migration.version)
        .max()
        .unwrap_or(0);
    let check = format!(
        "do $$ begin
             if to_regclass('public.fitments') is null then
                 raise 'this is not a backup of onwing';
             elsif exists (select from public._sqlx_migrations where version > {newest}) then
                 raise 'the backup was made by a newer onwing; upgrade this one';
             end if;
         end $$"
    );
    let clear = "set client_min_messages = error; drop schema public cascade; create schema public";
    let mut load = client("psql", address).await?;
    load.args([
        "--no-psqlrc",
        "--quiet",
        "--single-transaction",
        "--set=ON_ERROR_STOP=1",
        "--command",
        clear,
    ]);
    run(load
        .arg("--file")
        .arg(&script.path)
        .args(["--command", &check]))
    .context("nothing was restored")
}

/// Whether onwing has never opened the database.
pub async fn is_blank(address: &PgConnectOptions) -> Result<bool> {
    let mut db = address
        .connect()
        .await
        .context("cannot connect to PostgreSQL")?;
    Ok(query::value(&mut db, "select to_regclass('fitments') is null", ()).await?)
}

/// Whether a restore would lose nothing: the database has no aircraft, component type or user.
/// One that holds another program's tables is refused outright.
pub async fn is_unused(address: &PgConnectOptions) -> Result<bool> {
    let mut db = address
        .connect()
        .await
        .context("cannot connect to PostgreSQL")?;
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
            "the database holds a table {foreign} that is not this onwing's; restore into an empty one"
        );
    }
    let in_use = "select exists (select from aircraft union all select from components union all select from users)";
    let has_users_table = tables.iter().any(|table| table == "users");
    Ok(!has_users_table
        || !sqlx::query_scalar::<_, bool>(in_use)
            .fetch_one(&mut db)
            .await?)
}

/// The address goes by the environment, where other users cannot read the password.
async fn client(program: &str, address: &PgConnectOptions) -> Result<Command> {
    let mut db = address
        .connect()
        .await
        .context("cannot connect to PostgreSQL")?;
    let sql =
        "select current_setting('server_version_num')::integer / 10000, current_database()::text";
    let (version, database): (i32, String) = query::one(&mut db, sql, ()).await?;
    sqlx::Connection::close(db).await?;

    let mut command = Command::new(client_program(program, version.unsigned_abs())?);
    let host = address
        .get_socket()
        .map_or(address.get_host().into(), PathBuf::clone);
    let ssl_mode = match address.get_ssl_mode() {
        PgSslMode::Disable => "disable",
        PgSslMode::Allow => "allow",
        PgSslMode::Prefer => "prefer",
        PgSslMode::Require => "require",
        PgSslMode::VerifyCa => "verify-ca",
        PgSslMode::VerifyFull => "verify-full",
    };
    command
        .env("PGHOST", host)
        .env("PGPORT", address.get_port().to_string())
        .env("PGSSLMODE", ssl_mode);
    command
        .env("PGUSER", address.get_username())
        .env("PGDATABASE", database);
    // The options give their password away only as part of a URL, and a socket's path may not make one.
    let as_url = address.clone().socket("/").to_url_lossy();
    if let Some(encoded) = as_url.password() {
        command.envs(serde_urlencoded::from_str::<Vec<(String, String)>>(
            &format!("PGPASSWORD={encoded}"),
        )?);
    }
    Ok(command)
}

/// A file that only its owner can read, and that is removed when dropped.
struct Scratch {
    path: PathBuf,
    file: File,
}

impl Scratch {
    fn beside(path: &Path, extension: &str) -> Result<Self> {
        let path = path.with_added_extension(format!("{}.{extension}", std::process::id()));
        let file = File::options()
            .write(true)
            .create_new(true)
            .mode(0o600)
            .open(&path);
        let file = file.with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path, file })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
