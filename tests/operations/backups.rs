//! `db backup` and `db restore`.

use crate::support::Site;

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
        .refused(&["not a whole backup"]);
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
