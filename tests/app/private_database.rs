//! With no `DATABASE_URL`, the product runs its own PostgreSQL.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use crate::support::{Run, Server, Site, eventually, onwing};

/// A data folder whose server is stopped at the end, whatever happens.
struct DataFolder {
    path: PathBuf,
    parent: TempDir,
}

impl DataFolder {
    fn named(name: &str) -> Self {
        let parent = TempDir::new().unwrap();
        parent_mode(parent.path(), 0o777);
        std::fs::write(parent.path().join("fleet.csv"), "aircraft\nN1\n").unwrap();
        let path = parent.path().join(name);
        Self { path, parent }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = onwing(arguments);
        command
            .arg("--data-dir")
            .arg(&self.path)
            .current_dir(self.parent.path());
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments), "")
    }

    fn is_running(&self) -> bool {
        self.path.join("postgres/postmaster.pid").exists()
    }
}

impl Drop for DataFolder {
    fn drop(&mut self) {
        self.run(&["db", "stop"]);
    }
}

fn parent_mode(path: &Path, mode: u32) {
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(mode)).unwrap();
}

#[test]
fn it_keeps_records_and_runs_only_while_something_uses_it() {
    let folder = DataFolder::named(&format!("a folder with spaces, and {}", "long ".repeat(25)));
    let first_uses = std::thread::scope(|scope| {
        [(); 2]
            .map(|()| scope.spawn(|| folder.run(&["import", "fleet.csv"])))
            .map(|it| it.join().unwrap())
    });
    first_uses.into_iter().for_each(|run| drop(run.succeeded()));
    assert!(!folder.is_running());

    let server = Server::start(folder.command(&["serve", "--listen", "127.0.0.1:0"]));
    assert_eq!(
        folder
            .run(&["export", "aircraft"])
            .succeeded()
            .matches("N1")
            .count(),
        1
    );
    assert_eq!(server.stranger().get("/healthz").status, 200);
    assert!(server.stop().success() && !folder.is_running());
}

#[test]
fn it_runs_for_an_ordinary_user() {
    let folder = DataFolder::named("data");
    // Root borrows the account "nobody", which needs a copy of the binary that it can reach.
    let binary = folder.parent.path().join("onwing");
    assert!(
        Command::new("cp")
            .arg(env!("CARGO_BIN_EXE_onwing"))
            .arg(&binary)
            .status()
            .unwrap()
            .success()
    );
    let run = |arguments: &[&str]| {
        let mut command = Command::new(&binary);
        command
            .args(arguments)
            .env_remove("DATABASE_URL")
            .env_remove("ONWING_DATA_DIR")
            .current_dir(folder.parent.path());
        command
            .env("HOME", &folder.path)
            .env_remove("XDG_DATA_HOME");
        if nix::unistd::geteuid().is_root() {
            command.uid(65534).gid(65534);
        }
        Run::of(&mut command, "").succeeded()
    };
    run(&["import", "fleet.csv"]);
    assert!(run(&["export", "aircraft"]).contains("N1"));
}

#[test]
fn a_missing_server_is_explained_and_never_replaced_by_another() {
    let folder = DataFolder::named("data");
    let export = || folder.command(&["export", "aircraft"]);
    Run::of(export().env("ONWING_PG_BIN", folder.parent.path()), "")
        .refused(&["not installed", "apt-get install postgresql"]);
    let nowhere = format!("postgres:///onwing?host={}", folder.parent.path().display());
    Run::of(export().env("DATABASE_URL", nowhere), "").refused(&["cannot connect to PostgreSQL"]);
    assert!(!folder.path.join("postgres").exists());
}

#[test]
fn it_starts_again_straight_after_a_crash_and_signals_no_other_process() {
    let folder = DataFolder::named("data");
    let cluster = folder.path.join("postgres");
    folder.run(&["import", "fleet.csv"]).succeeded();
    let server = Server::start(folder.command(&["serve", "--listen", "127.0.0.1:0"]));
    let lock_files = ["postmaster.pid", ".s.PGSQL.5432.lock"].map(|name| cluster.join(name));
    let stale = std::fs::read_to_string(&lock_files[0]).unwrap();
    let (postmaster, rest) = stale.split_once('\n').unwrap();
    let has_its_records = || {
        assert!(
            folder
                .run(&["export", "aircraft"])
                .succeeded()
                .contains("N1")
        );
        assert!(!folder.is_running());
    };

    // One of its processes outlives it for a while, as a busy one does.
    let children = format!("/proc/{postmaster}/task/{postmaster}/children");
    let children = std::fs::read_to_string(children).unwrap();
    let straggler = children.split(' ').next().unwrap();
    let signal = |pid: &str, signal| kill(Pid::from_raw(pid.parse().unwrap()), signal).unwrap();
    signal(straggler, Signal::SIGSTOP);
    drop(server);
    signal(postmaster, Signal::SIGKILL);
    std::thread::scope(|scope| {
        let restart = scope.spawn(has_its_records);
        eventually("PostgreSQL has refused to start", || {
            let log = std::fs::read_to_string(cluster.join("server.log")).unwrap();
            log.contains("still in use") || restart.is_finished()
        });
        signal(straggler, Signal::SIGKILL);
    });

    // The id has gone to another program of the same account, or to another PostgreSQL.
    let owner = cluster.metadata().unwrap();
    let mut sleep = Command::new("sleep");
    sleep.arg("600").uid(owner.uid()).current_dir(&cluster);
    let mut bystander = sleep.spawn().unwrap();
    let site = Site::blank();
    let other_server = site.value("select split_part(pg_read_file('postmaster.pid'), e'\\n', 1)");
    for text in [
        format!("{}\n{rest}", bystander.id()),
        format!("{other_server}\n{rest}"),
        String::new(),
    ] {
        for file in &lock_files {
            std::fs::write(file, &text).unwrap();
        }
        assert!(folder.run(&["db", "stop"]).stderr.contains("not running"));
        has_its_records();
    }
    assert_eq!(bystander.try_wait().unwrap(), None);
    assert_eq!(site.value("select 1"), "1");
    bystander.kill().and_then(|()| bystander.wait()).unwrap();
}
