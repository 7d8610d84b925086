//! Programs that write: one row of any kind, or a whole file.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{KINDS, Site};

/// One of each kind, each after those that it needs.
fn rows() -> Vec<(&'static str, Value)> {
    vec![
        (
            "aircraft",
            json!({ "aircraft": "N1", "type": "B737", "hours_per_day": 8 }),
        ),
        (
            "components",
            json!({ "component": "tire", "clock": "hours", "wear_new": 12, "wear_limit": 2 }),
        ),
        (
            "positions",
            json!({ "type": "B737", "component": "tire", "position": "1" }),
        ),
        (
            "categories",
            json!({ "category": "Hail", "group": "Tires", "terms": "hail" }),
        ),
        ("stations", json!({ "station": "OSL", "main": true })),
        ("currencies", json!({ "currency": "USD", "rate": 1 })),
        ("parts", json!({ "component": "tire", "part": "P-1" })),
        (
            "limits",
            json!({ "component": "tire", "clock": "hours", "limit": 9000 }),
        ),
        (
            "units",
            json!({ "component": "tire", "serial": "T1", "made_on": "2024-01-01" }),
        ),
        (
            "usage",
            json!({ "aircraft": "N1", "date": "2025-01-01", "hours": 1000 }),
        ),
        (
            "flights",
            json!({ "aircraft": "N1", "date": "2025-01-02", "hours_flown": 2 }),
        ),
        (
            "installations",
            json!({ "aircraft": "N1", "component": "tire", "position": 1, "serial": "T1", "installed_on": "2025-01-01" }),
        ),
        (
            "measurements",
            json!({ "aircraft": "N1", "component": "tire", "position": 1, "date": "2025-02-01", "value": 9 }),
        ),
        (
            "removals",
            json!({ "aircraft": "N1", "component": "tire", "position": 1, "date": "2025-03-01", "serial_off": "T1", "serial_on": "T2" }),
        ),
        (
            "repairs",
            json!({ "component": "tire", "serial": "T1", "vendor": "Acme", "sent_on": "2025-03-02" }),
        ),
        (
            "stock",
            json!({ "component": "tire", "on_hand": 4, "date": "2025-04-01" }),
        ),
        (
            "movements",
            json!({ "component": "tire", "movement": "receipt", "quantity": 2, "date": "2025-04-02" }),
        ),
        (
            "demand",
            json!({ "component": "tire", "date": "2025-01-01", "quantity": 3 }),
        ),
        ("lives", json!({ "component": "tire", "hours": 700 })),
        (
            "flying",
            json!({ "aircraft": "N1", "month": "2025-08", "hours": 200 }),
        ),
        (
            "policies",
            json!({ "component": "tire", "replace_at": 800 }),
        ),
        (
            "decisions",
            json!({ "component": "tire", "action": "buy", "until": "2025-07-01", "reason": "budget" }),
        ),
        (
            "levels",
            json!({ "component": "tire", "level": 2.5, "reason": "manual" }),
        ),
        (
            "investigations",
            json!({ "component": "tire", "month": "2025-05", "owner": "Engineering" }),
        ),
    ]
}

#[test]
fn every_kind_is_written_once_for_each_key_and_refused_by_the_rules_of_its_form() {
    assert_eq!(
        BTreeSet::from_iter(rows().iter().map(|it| it.0)),
        BTreeSet::from(KINDS)
    );
    let site = Site::on("2025-06-01");
    let token = site.ok(&["token", "create", "erp", "--role", "planner"]);
    let server = site.serve_with(&["--no-worker"]);
    let (client, changes) = (server.stranger(), || {
        site.value("select count(*) from changes")
    });
    for (kind, row) in rows() {
        let send = |row: &Value| client.api(&format!("/api/v1/{kind}"), &token, Some(kind), row);
        let (count, empty) = (site.ok(&["export", kind]).lines().count(), send(&json!({})));
        assert!(
            empty.status == 422 && empty.json()["field"].is_string(),
            "{kind}: {}",
            empty.body
        );
        let first = send(&row);
        assert_eq!(
            (first.status, &first.json()["ignored"]),
            (201, &json!([])),
            "{kind}: {}",
            first.body
        );
        let (before, again) = (changes(), send(&row));
        assert_eq!(
            (again.status, again.json(), changes()),
            (200, first.json(), before),
            "{kind}"
        );
        assert_eq!(
            site.ok(&["export", kind]).lines().count(),
            count + 1,
            "{kind}"
        );
    }
    let other = client.api(
        "/api/v1/aircraft",
        &token,
        Some("aircraft"),
        &json!({ "aircraft": "N2" }),
    );
    assert_eq!(
        (other.status / 100, &other.json()["field"]),
        (4, &json!("Idempotency-Key"))
    );
}

#[test]
fn a_removal_is_corrected_and_voided_with_a_reason() {
    let site = Site::with(&["aircraft,component,position,date,cause\nN1,tire,1,2025-01-05,worn"]);
    let token = site.ok(&["token", "create", "erp", "--role", "mechanic"]);
    let server = site.serve_with(&["--no-worker"]);
    let id = site.value("select id from removals");
    let send = |verb: &str, body: Value| {
        server
            .stranger()
            .api(
                &format!("/api/v1/removals/{id}/{verb}"),
                &token,
                None,
                &body,
            )
            .status
    };
    assert_eq!(send("correct", json!({ "date": "2025-01-06" })), 422);
    assert_eq!(
        send("correct", json!({ "date": "2999-01-06", "reason": "typo" })),
        422
    );
    assert_eq!(
        send("correct", json!({ "date": "2025-01-06", "reason": "typo" })),
        200
    );
    assert_eq!(
        site.value("select concat_ws(' ', position, date, cause) from removals"),
        "1 2025-01-06 worn"
    );
    assert_eq!(
        [
            send("void", json!({})),
            send("void", json!({ "reason": "never happened" }))
        ],
        [422, 200]
    );
    assert_eq!(site.value("select voided from removals"), "true");
    assert_eq!(
        site.value(
            "select count(*) from changes c where actor = 'erp' and c::text ~ 'typo|never happened'"
        ),
        "2"
    );
}

#[test]
fn a_whole_file_is_imported_with_the_flags_of_the_command() {
    let site = Site::new();
    let bearer = format!(
        "Bearer {}",
        site.ok(&["token", "create", "erp", "--role", "planner"])
            .trim()
    );
    let server = site.serve();
    let client = server.stranger();
    let send = |query: &str, key: &str| {
        let headers = [("authorization", bearer.as_str()), ("idempotency-key", key)];
        let file = "Bird,component,date\nN1,tire,05/01/2025\nN1,tire,never\n";
        let answer = client.send(
            "POST",
            &format!("/api/v1/imports?name=log.csv&map=Bird%3Daircraft&dates=dmy{query}"),
            &headers,
            file.as_bytes(),
        );
        (
            answer.status,
            answer.json(),
            answer.header("location").to_owned(),
        )
    };
    let removals = || site.sql("select date::text from removals").unwrap();
    let (status, report, _) = send("", "a");
    assert_eq!(
        (status, &report["bad_rows"][0]["line"], &report["written"]),
        (422, &json!(3), &json!(false)),
        "{report}"
    );
    assert_eq!(
        [
            send("&skip_bad_rows&dry_run", "b").0,
            send("&skip_bad_row", "c").0
        ],
        [200, 422]
    );
    assert_eq!(removals(), [""; 0]);

    let (status, report, location) = send("&skip_bad_rows=true", "d");
    assert_eq!(
        (
            status,
            &report["files"][0]["added"],
            &report["files"][0]["refused"]
        ),
        (200, &json!(1), &json!(1)),
        "{report}"
    );
    assert_eq!(send("&skip_bad_rows=true", "d").1, report);
    assert_eq!(
        client
            .send("GET", &location, &[("authorization", &bearer)], b"")
            .json(),
        report
    );
    assert_eq!(removals(), ["2025-01-05"]);
}
