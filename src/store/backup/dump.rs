//! Taking a backup with `pg_dump`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use sqlx::ConnectOptions;
use sqlx::postgres::PgConnectOptions;

use crate::store::private::tools::{PipedProgram, client_programs};
use crate::store::{query, server};

/// One consistent snapshot, taken while work goes on.
///
/// The queue is left out: a restore asks for every job afresh.
pub struct Dump(PipedProgram);

impl Dump {
    pub async fn start(address: &PgConnectOptions) -> Result<Self> {
        let mut db = server::connect(address).await?;
        let sql = "select current_setting('server_version_num')::integer / 10000, current_database()::text";
        let (version, database): (i32, String) = query::one(&mut db, sql, ()).await?;
        sqlx::Connection::close(db).await?;

        let mut dump = Command::new(matching_program(version.unsigned_abs())?);
        dump.args([
            "--format=custom",
            "--exclude-schema=graphile_worker",
            "--no-owner",
            "--no-privileges",
            "--no-comments",
            "--no-password",
        ]);
        // Either could lead pg_dump to another server than onwing's.
        dump.env_remove("PGSERVICE").env_remove("PGHOSTADDR");
        dump.envs(environment(&address.clone().database(&database))?);
        PipedProgram::start(&mut dump).map(Self)
    }

    pub fn copy_to(&mut self, file: &mut impl Write) -> io::Result<u64> {
        io::copy(&mut self.0.output, file)
    }

    /// Fails unless what was copied is a whole backup.
    pub fn finish(mut self) -> Result<()> {
        self.0.finish()
    }
}

/// An older `pg_dump` refuses the server, and a newer one writes what the server may not load.
fn matching_program(version: u32) -> Result<PathBuf> {
    let mut programs = client_programs("pg_dump");
    programs.remove(&version).with_context(|| {
        let others = programs.keys().map(|it| format!(" (found: {it})"));
        format!(
            "the server is PostgreSQL {version}, and pg_dump {version} is not installed{}. Run \
             `sudo apt-get install postgresql-client-{version}`, or set ONWING_PG_BIN to its folder",
            String::from_iter(others)
        )
    })
}

/// The address goes by the environment, where other users cannot read the password.
fn environment(address: &PgConnectOptions) -> Result<Vec<(&'static str, String)>> {
    let host = match address.get_socket() {
        Some(socket) => socket.display().to_string(),
        None => address.get_host().trim_matches(['[', ']']).to_owned(),
    };
    let mut variables = vec![
        ("PGHOST", host),
        ("PGPORT", address.get_port().to_string()),
        ("PGUSER", address.get_username().to_owned()),
    ];
    variables.extend(address.get_database().map(|it| ("PGDATABASE", it.into())));
    variables.extend(address.get_options().map(|it| ("PGOPTIONS", it.into())));

    // sqlx gives the rest away only in a URL, and not every socket or user name can be part of one.
    let url = address.clone().socket("/").username("_").to_url_lossy();
    if let Some(encoded) = url.password() {
        let decoded: Vec<(String, String)> = serde_urlencoded::from_str(&format!("_={encoded}"))?;
        variables.extend(decoded.into_iter().map(|(_, it)| ("PGPASSWORD", it)));
    }
    for (key, value) in url.query_pairs() {
        let file = || {
            let why = format!("pg_dump needs {key} as the name of a file, not as its text");
            value.strip_prefix("file: ").context(why)
        };
        let (variable, value) = match &*key {
            "hostaddr" if address.get_socket().is_none() => ("PGHOSTADDR", &*value),
            "sslmode" => ("PGSSLMODE", &*value),
            "sslrootcert" => ("PGSSLROOTCERT", file()?),
            "sslcert" => ("PGSSLCERT", file()?),
            "sslkey" => ("PGSSLKEY", file()?),
            _ => continue,
        };
        variables.push((variable, value.to_owned()));
    }
    Ok(variables)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_of_the_address_reaches_pg_dump() {
        let url = "postgres://a%2Fb:p%26%2B%20w@[::1]:6432/fleet?sslmode=verify-full&hostaddr=::1\
            &sslrootcert=/my%20ca.pem&sslcert=me.pem&sslkey=me.key&options=-c%20role%3Downer";
        let variables = environment(&url.parse().unwrap()).unwrap();
        for (name, value) in [
            ("PGHOST", "::1"),
            ("PGHOSTADDR", "::1"),
            ("PGPORT", "6432"),
            ("PGUSER", "a/b"),
            ("PGPASSWORD", "p&+ w"),
            ("PGDATABASE", "fleet"),
            ("PGOPTIONS", "-c role=owner"),
            ("PGSSLMODE", "verify-full"),
            ("PGSSLROOTCERT", "/my ca.pem"),
            ("PGSSLCERT", "me.pem"),
            ("PGSSLKEY", "me.key"),
        ] {
            assert!(variables.contains(&(name, value.into())), "{name}");
        }
    }

    #[test]
    fn a_certificate_given_as_text_is_refused_rather_than_dropped() {
        let address = PgConnectOptions::new().ssl_root_cert_from_pem(b"-----BEGIN".into());
        let error = environment(&address).unwrap_err().to_string();
        assert!(error.contains("sslrootcert as the name of a file"));
    }
}
