//! Backups on a schedule, and proving one.

use std::fs;

use super::fleet_with_limits;
use crate::support::eventually;

#[test]
fn a_missed_backup_is_taken_the_oldest_are_deleted_and_the_newest_is_proved() {
    let site = fleet_with_limits();
    let folder = site.folder.path().join("backups");
    fs::create_dir(&folder).unwrap();
    let old = [
        "monday.backup",
        "onwing-20200101T013000Z.backup",
        "onwing-20200102T013000Z.backup",
    ];
    old.iter()
        .for_each(|it| drop(site.file(&format!("backups/{it}"), "not a backup")));
    let path = folder.to_str().unwrap();
    site.run(&["db", "verify", path])
        .refused(&["20200102T013000Z.backup could not be verified"]);

    let _server = site.serve_with(&["--backups", path, "--keep-backups", "2"]);
    eventually("the oldest is deleted", || !folder.join(old[1]).exists());
    assert!(folder.join(old[0]).exists() && folder.join(old[2]).exists());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    let proved = site.json(&["db", "verify", path]);
    assert_eq!(
        [
            &proved["records"]["installations"],
            &proved["records"]["aircraft"]
        ],
        [3, 2]
    );

    let whole = fs::read(proved["file"].as_str().unwrap()).unwrap();
    site.run(&[
        "db",
        "verify",
        &site.file("cut.backup", &whole[..whole.len() - 500]),
    ])
    .refused(&["could not be verified"]);
    assert_eq!(
        site.value("select count(*) from pg_database where datname like 'onwing_verify%'"),
        "0"
    );
}

#[test]
fn a_backup_that_fails_is_an_urgent_alert_until_one_works() {
    let site = fleet_with_limits();
    let folder = format!("{}/backups", site.file("in-the-way", ""));
    let is_raised = || {
        site.value(
            "select count(*) from alerts where kind = 'backup' and is_urgent and closed_on is null",
        ) == "1"
    };
    let server = site.serve_with(&["--backups", &folder]);
    eventually("it is an alert", is_raised);
    server.stop();
    fs::remove_file(site.folder.path().join("in-the-way")).unwrap();
    let _server = site.serve_with(&["--backups", &folder]);
    eventually("the alert closes", || !is_raised());
}
