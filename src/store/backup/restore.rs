//! Loading a backup. `pg_restore` only turns it into SQL, which runs on this process's own
//! connection: if the process dies, nothing is left that could commit.

use std::fs::File;
use std::io::BufRead;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use sqlx::postgres::PgConnectOptions;
use sqlx::{AssertSqlSafe, Connection as _};

use crate::store::private::tools::{PipedProgram, client_programs};
use crate::store::server::{self, MIGRATIONS};
use crate::store::{Connection, query};

const BYTES_SENT_AT_ONCE: usize = 64 << 10;

/// Has the server notice a dead client even amid a statement, and let go of its locks.
const WATCH_THE_CLIENT: &str = "do $$ begin
         set local client_connection_check_interval = 500;
     exception when invalid_parameter_value then -- The server's system cannot.
     end $$;";

/// The schema and its extensions stay, since they may be the administrator's and not this role's.
const EMPTY_THE_SCHEMA: &str = "set local client_min_messages = error;
     do $$ declare statement text; begin
         foreach statement in array array(
             select format('drop %s if exists %s cascade', type, identity)
             from pg_depend d, pg_identify_object(classid, objid, 0)
             where refclassid = 'pg_namespace'::regclass and refobjid = 'public'::regnamespace
                 and classid <> 'pg_extension'::regclass
                 and not exists (
                     select from pg_depend part
                     where (part.classid, part.objid, part.objsubid) = (d.classid, d.objid, 0)
                         and part.deptype in ('a', 'e', 'i')))
         loop execute statement; end loop;
     end $$;";

/// Replaces all that onwing keeps in the database with a backup, in one transaction.
pub async fn restore(address: &PgConnectOptions, file: &Path) -> Result<()> {
    let mut db = server::connect(address).await?;
    let mut transaction = db.begin().await?;
    let loaded = async {
        load(&mut transaction, RestoreScript::of(file)?).await?;
        check(&mut transaction).await
    };
    loaded.await.context("nothing was restored")?;
    transaction.commit().await?;
    Ok(db.close().await?)
}

async fn load(db: &mut Connection, mut script: RestoreScript<'_>) -> Result<()> {
    let settings: Vec<String> =
        query::values(db, "select lower(name) from pg_settings", ()).await?;
    let mut statements = [WATCH_THE_CLIENT, EMPTY_THE_SCHEMA, ""].join("\n");
    let mut line = Vec::new();
    while script.read_line(&mut line)? {
        let text = String::from_utf8(std::mem::take(&mut line))?;
        if text.starts_with("COPY ") && text.ends_with(" FROM stdin;\n") {
            run(db, std::mem::take(&mut statements)).await?;
            copy_rows(db, &text, &mut script).await?;
        } else if !is_left_out(text.trim_end(), &settings) {
            statements.push_str(&text);
        }
    }
    run(db, statements).await
}

/// Lines meant for psql, those that would end the transaction, and settings of a newer PostgreSQL.
fn is_left_out(line: &str, settings: &[String]) -> bool {
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["\\restrict" | "\\unrestrict", _] | ["BEGIN;" | "COMMIT;"] => true,
        ["SET", name, "=", _] => !settings.iter().any(|it| it == name),
        _ => false,
    }
}

async fn run(db: &mut Connection, statements: String) -> Result<()> {
    sqlx::raw_sql(AssertSqlSafe(statements)).execute(db).await?;
    Ok(())
}

async fn copy_rows(
    db: &mut Connection,
    statement: &str,
    script: &mut RestoreScript<'_>,
) -> Result<()> {
    let mut copy = db.copy_in_raw(statement).await?;
    let (mut rows, mut line) = (Vec::new(), Vec::new());
    while script.read_line(&mut line)? {
        if line == b"\\.\n" {
            copy.send(rows).await?;
            copy.finish().await?;
            return Ok(());
        }
        rows.append(&mut line);
        if rows.len() >= BYTES_SENT_AT_ONCE {
            copy.send(std::mem::take(&mut rows)).await?;
        }
    }
    bail!(
        "{} ends in the middle of a table's rows",
        script.file.display()
    )
}

async fn check(db: &mut Connection) -> Result<()> {
    let sql = "select to_regclass('public.fitments') is not null";
    let is_ours: bool = query::value(db, sql, ()).await?;
    ensure!(is_ours, "this is not a backup of onwing");
    let sql = "select max(version) from public._sqlx_migrations";
    let version: Option<i64> = query::value(db, sql, ()).await?;
    ensure!(
        version <= MIGRATIONS.iter().map(|it| it.version).max(),
        "the backup was made by a newer onwing; upgrade this onwing"
    );
    Ok(())
}

/// A backup as SQL, read while `pg_restore` writes it.
struct RestoreScript<'a> {
    file: &'a Path,
    program: PipedProgram,
}

impl<'a> RestoreScript<'a> {
    fn of(file: &'a Path) -> Result<Self> {
        let name = file.display();
        ensure!(
            file.exists() && !file.is_dir(),
            "{name}: there is no such file"
        );
        let backup = File::open(file).with_context(|| format!("cannot read {name}"))?;
        // The newest can read the backups of all the others.
        let (_, newest) = client_programs("pg_restore").pop_last().context(
            "pg_restore is not installed. Run `sudo apt-get install postgresql-client`, \
             or set ONWING_PG_BIN to its folder",
        )?;
        let mut unpack = Command::new(newest);
        unpack.args(["--no-owner", "--no-privileges", "--file=-"]);
        let program = PipedProgram::start(unpack.env("LC_ALL", "C").stdin(backup))?;
        Ok(Self { file, program })
    }

    /// Returns false at the end of a whole backup, and fails at the end of any other file.
    fn read_line(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        line.clear();
        self.program.output.read_until(b'\n', line)?;
        if line.ends_with(b"\n") {
            return Ok(true);
        }
        let Err(error) = self.program.finish() else {
            return Ok(false);
        };
        let fault = match error.to_string().contains("unsupported version") {
            true => "was made by a newer PostgreSQL; install that version's pg_restore",
            false => "is not a complete backup of onwing",
        };
        Err(error.context(format!("{} {fault}", self.file.display())))
    }
}
