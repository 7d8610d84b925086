//! Runs the real binary against a real PostgreSQL. Each test has a database of its own.

mod client;
mod held_lock;
mod server;
mod templates;

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use chrono::{Local, NaiveDate, TimeDelta};
pub use client::{Client, Page};
use onwing::PrivateServer;
use serde_json::Value;
pub use server::{PASSWORD, Server, eventually};
use sqlx::postgres::PgConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Row};
use tempfile::TempDir;

pub const KINDS: [&str; 24] = [
    "levels",
    "investigations",
    "measurements",
    "demand",
    "decisions",
    "aircraft",
    "components",
    "positions",
    "parts",
    "stations",
    "currencies",
    "repairs",
    "limits",
    "units",
    "categories",
    "usage",
    "flights",
    "installations",
    "removals",
    "stock",
    "lives",
    "movements",
    "flying",
    "policies",
];

pub const FLEET: [&str; 5] = [
    "tests/data/fleet/removals.csv",
    "tests/data/fleet/usage.csv",
    "tests/data/fleet/installations.csv",
    "tests/data/fleet/components.csv",
    "tests/data/fleet/aircraft.csv",
];

/// One installation of onwing: an empty database, and a folder for files.
pub struct Site {
    pub folder: TempDir,
    name: String,
    today: Option<&'static str>,
    postgres: PrivateServer,
}

/// How a command ended.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Site {
    /// With the tables of a first start, and no records.
    pub fn new() -> Self {
        Self::copy_of(&templates::MIGRATED)
    }

    /// With a database that onwing has never opened.
    pub fn blank() -> Self {
        Self::copy_of("template1")
    }

    /// Where PostgreSQL knows the case of ASCII letters only.
    pub fn in_c_locale() -> Self {
        Self::copy_of("template0 locale 'C' encoding 'UTF8'")
    }

    fn copy_of(template: &str) -> Self {
        let shared = std::env::temp_dir().join(format!("onwing-tests-{}", nix::unistd::geteuid()));
        let site = Self {
            folder: TempDir::new().unwrap(),
            name: format!("test_{}_{}", std::process::id(), next_number()),
            today: None,
            postgres: PrivateServer::start(&shared).unwrap(),
        };
        site.drop_databases();
        let create = format!("create database {} template {template}", site.name);
        query(&site.postgres.address(), &create).unwrap();
        site
    }

    /// On which it is always this day.
    pub fn on(today: &'static str) -> Self {
        let mut site = Self::new();
        site.today = Some(today);
        site
    }

    /// With these files' texts already imported.
    pub fn with(files: &[&str]) -> Self {
        let site = Self::new();
        site.import(files).succeeded();
        site
    }

    /// With the simulated fleet of 2021 to 2023.
    pub fn with_fleet() -> Self {
        Self::copy_of(&templates::WITH_FLEET)
    }

    pub fn database_url(&self) -> String {
        let socket = self
            .postgres
            .address()
            .get_socket()
            .unwrap()
            .display()
            .to_string();
        format!(
            "postgres:///{}?host={socket}&port=5432&user=onwing",
            self.name
        )
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = onwing(arguments);
        command.env("DATABASE_URL", self.database_url());
        command.envs(self.today.map(|day| ("ONWING_TODAY", day)));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments), "")
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        self.run(arguments).succeeded()
    }

    #[track_caller]
    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.ok(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// The fitted unit with this serial, as `schedule` gives it.
    #[track_caller]
    pub fn scheduled(&self, serial: &str) -> Value {
        let schedule = self.json(&["schedule"]);
        let mut units = schedule["units"].as_array().unwrap().iter();
        units.find(|it| it["serial"] == serial).unwrap().clone()
    }

    /// Writes a file, and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        path.display().to_string()
    }

    pub fn import(&self, files: &[&str]) -> Run {
        self.import_with(files, &[])
    }

    /// Returns the paths of its files.
    pub fn import_regional(&self) -> Vec<String> {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/regional"));
        let paths = folder
            .unwrap()
            .map(|it| it.unwrap().path().display().to_string());
        let paths = Vec::from_iter(paths.filter(|it| it.ends_with(".csv")));
        self.ok(&Vec::from_iter(
            ["import"]
                .into_iter()
                .chain(paths.iter().map(String::as_str)),
        ));
        paths
    }

    /// Imports files with these texts, named 0.csv, 1.csv and so on, and without their indentation.
    pub fn import_with(&self, files: &[&str], flags: &[&str]) -> Run {
        let unindented = |text: &str| {
            text.lines()
                .map(|line| format!("{}\n", line.trim_start()))
                .collect::<String>()
        };
        let paths = files
            .iter()
            .enumerate()
            .map(|(at, text)| self.file(&format!("{at}.csv"), unindented(text)));
        let paths: Vec<_> = paths.collect();
        let paths: Vec<_> = paths.iter().map(String::as_str).collect();
        self.run(&[&["import"], flags, &paths].concat())
    }

    /// A copy made by the full export must answer these commands alike, and the export is no news here.
    #[track_caller]
    pub fn assert_copy_says_alike(&self, commands: &[&[&str]]) {
        let (mut copy, path) = (Self::new(), self.file("all.zip", ""));
        copy.today = self.today;
        self.ok(&["export", "all", "--output", &path]);
        copy.ok(&["import", &path]);
        for command in commands {
            assert_eq!(copy.ok(command), self.ok(command), "{command:?}");
        }
        let changes = self.value("select count(*)::text from changes");
        self.ok(&["import", &path]);
        assert_eq!(self.value("select count(*)::text from changes"), changes);
    }

    /// The first column, which must be text, of each row; or the error.
    pub fn sql(&self, sql: &str) -> sqlx::Result<Vec<String>> {
        query(&self.postgres.address().database(&self.name), sql)
    }

    /// Gives a name the spelling that an earlier release could store, though it makes a twin.
    #[track_caller]
    pub fn respell(&self, table: &str, from: &str, to: &str) {
        let column = match table {
            "aircraft" => "registration",
            "positions" => "code",
            _ => "name",
        };
        let mut places = vec![(table, column)];
        if table == "positions" {
            places.extend(["installations", "removals", "fitments"].map(|it| (it, "position")));
        }
        let updates = places.iter().map(|(table, column)| {
            format!("update {table} set {column} = '{to}' where {column} = '{from}';")
        });
        self.sql(&format!(
            "with opened as (insert into changes (actor, channel, summary)
                 select actor, channel, 'Respelt' from changes limit 1 returning id)
             select set_config('onwing.change_id', id::text, true) from opened;
             {} delete from former_names where name = '{from}'",
            String::from_iter(updates)
        ))
        .unwrap();
    }

    /// The one value that `select` gives, as text.
    #[track_caller]
    pub fn value(&self, select: &str) -> String {
        self.sql(&format!("select coalesce(({select})::text, 'null')"))
            .unwrap()
            .remove(0)
    }

    pub fn serve(&self) -> Server {
        self.serve_with(&[])
    }

    pub fn serve_with(&self, flags: &[&str]) -> Server {
        Server::start(self.command(&[&["serve", "--listen", "127.0.0.1:0"], flags].concat()))
    }

    /// Adds a user named after their role, with [`PASSWORD`].
    pub fn add_user(&self, role: &str) {
        self.add_user_named(role, role);
    }

    pub fn add_user_named(&self, name: &str, role: &str) {
        let mut add = self.command(&["user", "add", name, "--role", role, "--password-stdin"]);
        Run::of(&mut add, PASSWORD).succeeded();
    }

    pub fn visit_demo(&self) -> (Server, Client) {
        let mut server = self.serve_with(&["--demo"]);
        let link = server.printed_link().replace(&server.url, "");
        let mut client = server.stranger();
        client.keep_session(&client.get(&link));
        (server, client)
    }

    /// A running server, and a client signed in to it with this role.
    pub fn visit_as(&self, role: &str) -> (Server, Client) {
        self.add_user(role);
        let server = self.serve();
        let client = server.sign_in(role);
        (server, client)
    }

    /// Waits until no job that is due is left, and fails if one has failed.
    #[track_caller]
    pub fn finish_jobs(&self) {
        eventually("the jobs finish", || {
            let errors = self
                .sql("select last_error from graphile_worker.jobs where last_error is not null");
            assert_eq!(errors.unwrap(), [""; 0]);
            self.value(
                "select count(*) + (select count(*) from job_requests)
                 from graphile_worker.jobs where run_at < now() + interval '5 s'",
            ) == "0"
        });
    }

    fn drop_databases(&self) {
        for suffix in ["", "_demo"] {
            let drop = format!("drop database if exists {}{suffix} with (force)", self.name);
            let _ = query(&self.postgres.address(), &drop);
        }
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        self.drop_databases();
    }
}

impl Run {
    pub fn of(command: &mut Command, input: &str) -> Self {
        let piped = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Its standard output.
    #[track_caller]
    pub fn succeeded(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    /// It exited with 1, and its message holds each of `phrases`.
    #[track_caller]
    pub fn refused(self, phrases: &[&str]) {
        assert_eq!(self.code, Some(1), "{self:?}");
        for phrase in phrases {
            assert!(
                self.stderr.contains(phrase),
                "no {phrase:?} in: {}",
                self.stderr
            );
        }
    }
}

/// The binary, with no database set. `ONWING_BINARY` names another build of it.
pub fn onwing(arguments: &[&str]) -> Command {
    let mut command =
        Command::new(std::env::var("ONWING_BINARY").unwrap_or(env!("CARGO_BIN_EXE_onwing").into()));
    command
        .args(arguments)
        .env_remove("DATABASE_URL")
        .env_remove("ONWING_TODAY")
        .env_remove("ONWING_DATA_DIR");
    command
}

pub fn install_peers() {
    static INSTALL: std::sync::Once = std::sync::Once::new();
    INSTALL.call_once(|| drop(Run::of(&mut Command::new("scripts/install-peers"), "").succeeded()));
}

pub fn days_ago(days: i64) -> NaiveDate {
    Local::now().date_naive() - TimeDelta::days(days)
}

#[track_caller]
pub fn assert_near(got: &Value, want: f64, tolerance: f64) {
    let is_near = got
        .as_f64()
        .is_some_and(|got| (got - want).abs() <= tolerance);
    assert!(is_near, "{got} is not within {tolerance} of {want}");
}

fn next_number() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// On a thread of its own, so that it also works inside an async test.
fn query(address: &PgConnectOptions, sql: &str) -> sqlx::Result<Vec<String>> {
    let run = async {
        let mut db = address.connect().await?;
        let rows = sqlx::raw_sql(AssertSqlSafe(sql)).fetch_all(&mut db).await?;
        sqlx::Connection::close(db).await?;
        rows.iter().map(|row| row.try_get(0)).collect()
    };
    let runtime = || {
        tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()
            .unwrap()
    };
    std::thread::scope(|scope| scope.spawn(|| runtime().block_on(run)).join().unwrap())
}
