//! `db backup` and `db restore`, and the promise that a release's data keeps opening.

use std::collections::BTreeMap;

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
    let (file, copy) = (back_up(&site), Site::new());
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
fn each_releases_backup_opens_whole_and_its_export_imports() {
    let releases = std::fs::read_dir("tests/data/releases")
        .unwrap()
        .map(|it| it.unwrap().path());
    let releases: Vec<_> = releases.filter(|path| path.is_dir()).collect();
    assert!(!releases.is_empty());
    for release in releases {
        let path = |name: &str| release.join(name).display().to_string();
        let (restored, imported) = (Site::new(), Site::new());
        restored.ok(&["db", "restore", &path("onwing.backup")]);
        imported.ok(&["import", &path("export.zip")]);

        // Each table has the rows that it had, and each value that was exported is still there.
        for line in std::fs::read_to_string(path("rows.txt")).unwrap().lines() {
            let (table, rows) = line.split_once(' ').unwrap();
            assert_eq!(
                restored.value(&format!("select count(*) from {table}")),
                rows,
                "{table}"
            );
        }
        let again = restored
            .folder
            .path()
            .join("again.zip")
            .display()
            .to_string();
        restored.ok(&["export", "all", "--output", &again]);
        let (then, now) = (cells(&path("export.zip")), cells(&again));
        assert!(
            then.len() > 500
                && then
                    .iter()
                    .all(|(place, value)| now.get(place) == Some(value))
        );
        assert_eq!(
            imported.ok(&["export", "removals"]),
            restored.ok(&["export", "removals"])
        );

        // Its stored results and its accounts work before any refit.
        let server = restored.serve_with(&["--no-worker"]);
        let client = server.sign_in("admin");
        for page in [
            "/",
            "/schedule",
            "/spares",
            "/purchases",
            "/backtest",
            "/reliability",
            "/components/1",
            "/components/1/analysis",
            "/audit",
            "/import",
        ] {
            client.page(page);
        }
        restored.ok(&["refit"]);
    }
}

/// Each value of a full export, by its file, row and column.
fn cells(export: &str) -> BTreeMap<(String, usize, String), String> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(export).unwrap()).unwrap();
    let mut cells = BTreeMap::new();
    for index in 0..archive.len() {
        let file = archive.by_index(index).unwrap();
        let name = format!("{:?}", file.name());
        let mut reader = csv::Reader::from_reader(file);
        for (row, record) in reader.deserialize::<BTreeMap<String, String>>().enumerate() {
            cells.extend(
                record
                    .unwrap()
                    .into_iter()
                    .map(|(column, value)| ((name.clone(), row, column), value)),
            );
        }
    }
    cells
}

#[test]
fn a_backup_from_a_newer_release_is_refused() {
    let newer = Site::with(&["aircraft\nN1"]);
    newer
        .sql("insert into _sqlx_migrations values (9999, 'from the future', now(), true, '', 0)")
        .unwrap();
    let site = Site::new();
    site.run(&["db", "restore", &back_up(&newer)])
        .refused(&["made by a newer onwing"]);
    assert_eq!(site.ok(&["export", "aircraft"]).lines().count(), 1);
}
