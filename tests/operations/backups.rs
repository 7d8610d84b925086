//! `db backup` and `db restore`.

use std::os::unix::fs::MetadataExt;
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::{after_shell, hung_statements, wait_for_the_hang};
use crate::support::{Run, Site, eventually};

/// Writing past a file's first block fails.
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 1";

fn file_names(site: &Site) -> Vec<String> {
    let entries = site.folder.path().read_dir().unwrap();
    let mut names = Vec::from_iter(entries.map(|it| it.unwrap().file_name().display().to_string()));
    names.sort();
    names
}

/// A hash of every row of each table that is not only about running processes.
fn contents(site: &Site) -> Vec<(String, String)> {
    let tables = site
        .sql(
            "select tablename::text from pg_tables
             where schemaname = 'public' and tablename <> 'job_requests' order by 1",
        )
        .unwrap();
    let hash = |table: &String| {
        site.value(&format!(
            "select md5(string_agg(t::text, '' order by t::text)) from {table} t"
        ))
    };
    tables
        .iter()
        .map(|table| (table.clone(), hash(table)))
        .collect()
}

fn back_up(site: &Site) -> String {
    let file = site
        .folder
        .path()
        .join("fleet.backup")
        .display()
        .to_string();
    site.ok(&["db", "backup", &file]);
    file
}

#[test]
fn a_restored_database_holds_the_same_rows_and_goes_on_working() {
    let site = Site::with_fleet();
    site.add_user("mechanic");
    site.import(&["component,hard_limit\nbrake,3000"])
        .succeeded();
    site.ok(&["refit"]);
    let (file, copy) = (back_up(&site), Site::blank());
    copy.ok(&["db", "restore", &file]);
    assert_eq!(contents(&copy), contents(&site));

    copy.serve()
        .sign_in("mechanic")
        .page("/components/2")
        .says(&["Wears out"]);
    copy.import(&["aircraft,component,position,date\nN701TX,brake,1,2024-01-02"])
        .succeeded();
    assert!(
        copy.sql("delete from removals").is_err(),
        "the triggers came too"
    );
}

#[test]
fn a_restore_replaces_records_only_when_told_to_and_only_with_a_whole_backup() {
    let file = {
        let source = Site::with(&["aircraft\nOLD"]);
        std::fs::read(back_up(&source)).unwrap()
    };
    let site = Site::with(&["aircraft\nNEW"]);
    let (whole, cut) = (
        site.file("whole", &file),
        site.file("cut", &file[..file.len() - 300]),
    );
    let before = contents(&site);
    site.run(&["db", "restore", &whole])
        .refused(&["already holds records"]);
    site.run(&["db", "restore", &cut, "--replace"])
        .refused(&["not a complete backup"]);
    assert_eq!(contents(&site), before);

    site.ok(&["db", "restore", &whole, "--replace"]);
    assert_eq!(site.value("select registration from aircraft"), "OLD");
    site.sql("create table payroll (id integer)").unwrap();
    site.run(&["db", "restore", &whole, "--replace"])
        .refused(&["payroll"]);
}

#[test]
fn a_backup_from_a_newer_release_is_refused() {
    let newer = Site::with(&["aircraft\nN1"]);
    newer
        .sql("insert into _sqlx_migrations values (9999, 'from the future', now(), true, '', 0)")
        .unwrap();
    let site = Site::blank();
    site.run(&["db", "restore", &back_up(&newer)])
        .refused(&["made by a newer onwing"]);
    assert_eq!(site.ok(&["export", "aircraft"]).lines().count(), 1);
}

#[test]
fn a_killed_restore_changes_nothing_and_leaves_nothing_behind() {
    let (source, site) = (
        Site::with(&["aircraft\nOLD"]),
        Site::with(&["aircraft\nNEW"]),
    );
    let (file, before) = (back_up(&source), contents(&site));
    // Triggers come after the rows.
    site.sql(
        "create schema trap;
         create function trap.hang() returns event_trigger language plpgsql as 'begin perform pg_sleep(600); end';
         create event trigger hang on ddl_command_end when tag in ('CREATE TRIGGER') execute function trap.hang()",
    )
    .unwrap();
    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        let mut restore = site.command(&["db", "restore", &file, "--replace"]);
        let mut restore = restore.env("TMPDIR", site.folder.path()).spawn().unwrap();
        wait_for_the_hang(&site);
        kill(Pid::from_raw(restore.id() as i32), signal).unwrap();
        restore.wait().unwrap();
        eventually("its locks are gone", || hung_statements(&site) == "0");
        assert_eq!(contents(&site), before);
        assert_eq!(file_names(&site), ["0.csv"]);
    }
}

#[test]
fn a_full_disk_or_a_kill_leaves_the_earlier_file_and_no_other() {
    let site = Site::with_fleet();
    let (backup, export) = (site.file("a.backup", "old"), site.file("a.csv", "old"));
    let (report, folder) = (
        site.file("a.html", "old"),
        site.folder.path().to_str().unwrap(),
    );
    let lives = site.file("lives.csv", "hours\n100\n220\n310\n450\n520");
    let before = file_names(&site);
    for (file, arguments) in [
        (&backup, &["db", "backup", &backup][..]),
        (&export, &["export", "removals", "--output", &export]),
        (&report, &["fit", &lives, "--report", &report]),
    ] {
        let run = |shell| Run::of(&mut after_shell(shell, &site.command(arguments)), "");
        run(FULL_DISK).refused(&[file, "cannot be written", "too large"]);
        assert_eq!(run("ulimit -c 0; ulimit -f 1").code, None, "it is killed");
        assert_eq!(std::fs::read_to_string(file).unwrap(), "old");
        assert_eq!(file_names(&site), before);
    }
    let simulate = site.command(&["simulate", folder]);
    Run::of(&mut after_shell(FULL_DISK, &simulate), "").refused(&["too large"]);
    assert_eq!(file_names(&site), before);

    site.ok(&["db", "backup", &backup]);
    assert_eq!(std::fs::metadata(&backup).unwrap().mode() & 0o777, 0o600);
}

#[test]
fn a_backup_goes_through_a_pipe_and_its_restore_needs_no_disk() {
    let (source, site) = (Site::with(&["aircraft\nÅ\\N1"]), Site::blank());
    let mut backup = source.command(&["db", "backup", "/dev/stdout"]);
    let mut backup = backup.stdout(Stdio::piped()).spawn().unwrap();
    let mut restore = after_shell(FULL_DISK, &site.command(&["db", "restore", "/dev/stdin"]));
    let restored = restore
        .stdin(backup.stdout.take().unwrap())
        .output()
        .unwrap();
    assert!(
        backup.wait().unwrap().success() && restored.status.success(),
        "{restored:?}"
    );
    assert_eq!(contents(&site), contents(&source));
}

#[test]
fn a_role_that_owns_neither_the_schema_nor_the_extension_can_do_all_but_the_demo() {
    let (source, site) = (Site::with(&["aircraft\nOLD"]), Site::blank());
    // As on PostgreSQL 14. The one who logs in gets every right from `options`.
    site.sql(&format!(
        "do $$ begin
             create role ordinary; create role guest login noinherit in role ordinary;
         exception when duplicate_object then end $$;
         alter schema public owner to onwing; create extension btree_gist;
         grant create on schema public to ordinary; grant create on database {} to ordinary",
        site.value("select current_database()")
    ))
    .unwrap();
    let url = site.database_url() + "&user=guest&options=-c%20role%3Dordinary";
    let run = |arguments: &[&str]| Run::of(site.command(arguments).env("DATABASE_URL", &url), "");
    let own = site.file("own.backup", "");
    run(&["db", "restore", &back_up(&source)]).succeeded();
    run(&["db", "backup", &own]).succeeded();
    run(&["db", "restore", &own, "--replace"]).succeeded();
    assert_eq!(contents(&site), contents(&source));
    run(&["export", "aircraft", "--demo"]).refused(&["the role ordinary needs CREATEDB"]);
}

#[test]
fn a_newer_pg_dump_is_refused_and_a_newer_pg_restore_works() {
    let (source, site) = (Site::with(&["aircraft\nOLD"]), Site::blank());
    let file = back_up(&source);
    // They stand in for a later PostgreSQL, whose scripts have settings that this one lacks.
    for name in ["pg_dump", "pg_restore"] {
        let script = format!(
            "#!/bin/sh\n[ \"$1\" = --version ] && exec echo '{name} (PostgreSQL) 99.1'\n\
             echo 'SET later_timeout = 0;'; exec '{}/{name}' \"$@\"",
            site.value("select setting from pg_config where name = 'BINDIR'")
        );
        // Written by another process, since a file that this one has open for writing cannot be run.
        let mut install = Command::new("install");
        install.arg(site.file("script", script));
        Run::of(install.arg(site.folder.path().join(name)), "").succeeded();
    }
    let run = |arguments: &[&str]| {
        Run::of(
            site.command(arguments)
                .env("ONWING_PG_BIN", site.folder.path()),
            "",
        )
    };
    run(&["db", "restore", &file]).succeeded();
    assert_eq!(contents(&site), contents(&source));
    run(&["db", "backup", &file]).refused(&["(found: 99)", "install postgresql-client-"]);

    let mut later_format = std::fs::read(&file).unwrap();
    later_format["PGDMP".len() + 1] = 99;
    site.run(&[
        "db",
        "restore",
        &site.file("later", later_format),
        "--replace",
    ])
    .refused(&["made by a newer PostgreSQL"]);
}
