//! The watched folder.

use std::fs;

use serde_json::Value;

use super::{MAIL_PASSWORD, alerts, mail_server, serve_with_mail, subscribe, texts};
use crate::support::{Site, days_ago, eventually};

/// Of the files in a part of the folder, without the time that each begins with.
fn names(site: &Site, part: &str) -> Vec<String> {
    let files = fs::read_dir(site.folder.path().join("inbox").join(part))
        .unwrap()
        .flatten();
    let names = files.map(|it| it.file_name().into_string().unwrap());
    let mut names =
        Vec::from_iter(names.filter_map(|it| Some(it.splitn(3, '_').nth(2)?.to_owned())));
    names.sort();
    names
}

#[test]
fn a_file_that_is_dropped_changes_the_forecast_and_the_mail_names_the_shortage() {
    let log = |days: Vec<i64>| {
        String::from_iter(
            days.into_iter()
                .map(|it| format!("N{},Fuel pump,{}\n", it % 3, days_ago(it))),
        )
    };
    let site = Site::with(&[
        "component,lead_days\nFuel pump,30",
        &format!(
            "aircraft,component,date\n{}",
            log((3..=40).map(|it| it * 5).collect())
        ),
        &format!("component,on_hand,date\nFuel pump,24,{}", days_ago(14)),
    ]);
    subscribe(&site, "stores", &["--urgent"]);
    let token = format!(
        "Bearer {}",
        site.ok(&["token", "create", "reader", "--role", "viewer"])
            .trim()
    );
    let (peer, inbox) = (mail_server(), site.folder.path().join("inbox"));
    let server = serve_with_mail(
        &site,
        &peer,
        MAIL_PASSWORD,
        &["--watch", inbox.to_str().unwrap()],
    );
    let forecast = || {
        let list = server
            .stranger()
            .send(
                "GET",
                "/api/v1/forecasts",
                &[("authorization", &token)],
                b"",
            )
            .json();
        list["items"][0]["result"]["mean"]
            .as_f64()
            .unwrap_or_else(|| panic!("{list}"))
    };
    site.finish_jobs();
    let before = forecast();
    assert_eq!(peer.received(), [Value::Null; 0]);

    site.file(
        "inbox/nightly.csv",
        format!(
            "aircraft,component,date\n{}",
            log((2..26).map(|it| it / 2).collect())
        ),
    );

    let mail = peer.gets("a mail", |_| true);
    assert_eq!(mail["subject"], "Urgent: shortage, Fuel pump");
    assert!(
        mail["text"]
            .as_str()
            .unwrap()
            .contains("Fuel pump is running short"),
        "{mail}"
    );
    assert!(forecast() > 1.3 * before, "{} after {before}", forecast());
    assert_eq!(names(&site, "done"), ["nightly.csv"]);
    assert_eq!(
        site.value("select actor from changes order by id desc limit 1"),
        "watched folder"
    );
}

#[test]
fn what_is_refused_is_set_aside_with_its_reasons_and_the_rest_is_taken() {
    let site = Site::new();
    let inbox = site.folder.path().join("inbox");
    fs::create_dir(&inbox).unwrap();
    site.file(
        "inbox/log.csv",
        "aircraft,component,date\nN1,tire,2025-01-05\nN1,tire,never\nN1,tire,2025-03-05\n",
    );
    site.file(
        "inbox/letter.txt",
        "Dear all,\nthe hangar is closed on Friday.\n",
    );
    site.file(
        "inbox/next.csv.part",
        "aircraft,component,date\nN7,tire,2025-01-05\n",
    );
    std::os::unix::fs::symlink(
        site.file("private.csv", "aircraft,type\nN8,B737\n"),
        inbox.join("link.csv"),
    )
    .unwrap();
    let _server = site.serve_with(&["--watch", inbox.to_str().unwrap()]);
    eventually("the files are taken", || {
        site.value("select count(*) from feeds") == "1"
    });

    assert_eq!(names(&site, "done"), ["log.csv"]);
    assert_eq!(
        names(&site, "refused"),
        [
            "letter.txt",
            "letter.txt.reasons.txt",
            "log.csv.reasons.txt",
            "log.csv.rows-1.csv"
        ]
    );
    let refused = String::from_iter(
        fs::read_dir(inbox.join("refused"))
            .unwrap()
            .flatten()
            .map(|it| fs::read_to_string(it.path()).unwrap()),
    );
    assert!(
        refused.contains("log.csv, line 3") && refused.contains("N1,tire,never"),
        "{refused}"
    );
    assert_eq!(site.value("select count(*) from removals"), "2");
    assert_eq!(
        site.sql("select registration from aircraft").unwrap(),
        ["N1"]
    );
    assert!(
        texts(&alerts(&site), "text")
            .concat()
            .contains("2 rows or files were refused")
    );

    site.file(
        "inbox/log.csv",
        "aircraft,component,date\nN1,tire,2025-01-05\nN1,tire,2025-02-05\nN1,tire,2025-03-05\n",
    );
    eventually("the alert closes", || {
        site.value("select refused from feeds") == "0"
    });
    assert_eq!(
        (site.value("select count(*) from removals"), alerts(&site)),
        ("3".into(), Vec::new())
    );
}
