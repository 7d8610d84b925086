//! `POST /api/v1/removals`.

use serde_json::{Value, json};

use super::{fitted, small_fleet};
use crate::support::days_ago;

const PATH: &str = "/api/v1/removals";

fn removal(changes: Value) -> Value {
    let mut removal = json!({
        "aircraft": "n1", "component": "Tire", "position": "P1A", "date": days_ago(0), "hours": 1500.5,
        "serial_off": "T1", "serial_on": "T9", "left_empty": false, "cause": null,
    });
    removal
        .as_object_mut()
        .unwrap()
        .extend(changes.as_object().unwrap().clone());
    removal
}

#[test]
fn a_removal_is_created_once_for_each_key() {
    let site = small_fleet();
    let token = site.ok(&["token", "create", "tablet", "--role", "mechanic"]);
    let server = site.serve();
    let post = |key, changes| server.stranger().api(PATH, &token, key, &removal(changes));

    let (first, again) = (post(Some("k1"), json!({})), post(Some("k1"), json!({})));
    assert_eq!([first.status, again.status], [201, 200]);
    assert_eq!(first.json()["id"], again.json()["id"]);
    assert_eq!(fitted(&site, "T9")["position"], "1");
    assert_eq!(
        site.value("select actor || ' ' || channel from changes order by id desc limit 1"),
        "tablet api"
    );

    let reused = post(Some("k1"), json!({ "hours": 1501 }));
    assert_eq!(
        (reused.status, &reused.json()["field"]),
        (409, &"Idempotency-Key".into())
    );
    let twice = post(None, json!({ "serial_on": "T8" }));
    assert_eq!(
        (twice.status, &twice.json()["field"]),
        (409, &"serial_off".into())
    );
    assert_eq!(site.value("select count(*) from removals"), "1");
}

#[test]
fn a_refusal_names_the_field_and_the_cause_and_writes_nothing() {
    let site = small_fleet();
    let token = site.ok(&["token", "create", "tablet", "--role", "mechanic"]);
    let server = site.serve();
    let cases = [
        (json!({ "date": "soon" }), 422, "date", "not a date"),
        (json!({ "aircraft": "" }), 422, "aircraft", "is required"),
        (json!({ "cycles": [1] }), 422, "cycles", "must be text"),
        (
            json!({ "cause": "a\u{0}b" }),
            422,
            "cause",
            "control character",
        ),
        (json!({ "position": "P1B" }), 422, "position", "lettered A"),
        (
            json!({ "hours": 900 }),
            409,
            "hours",
            "less than the 1,000 hours",
        ),
        (
            json!({ "serial_on": "U1" }),
            409,
            "serial_on",
            "fitted to N2 position 1",
        ),
        (
            json!({ "serial_off": "T7" }),
            409,
            "serial_off",
            "the record has T1",
        ),
    ];
    for (changes, status, field, cause) in cases {
        let answer = server.stranger().api(PATH, &token, None, &removal(changes));
        assert_eq!(
            (answer.status, answer.json()["field"].as_str()),
            (status, Some(field)),
            "{}",
            answer.body
        );
        assert!(
            answer.json()["cause"].as_str().unwrap().contains(cause),
            "{}",
            answer.body
        );
    }
    assert_eq!(
        server
            .stranger()
            .api(PATH, &token, None, &json!([1]))
            .status,
        422
    );
    assert_eq!(site.value("select count(*) from removals"), "0");

    let insisted = removal(json!({ "serial_off": "T7", "accept_warnings": true }));
    let answer = server.stranger().api(PATH, &token, None, &insisted);
    assert_eq!(
        (answer.status, &answer.json()["warnings"][0]["field"]),
        (201, &"serial_off".into())
    );
}

#[test]
fn a_token_is_stored_hashed_and_can_be_revoked() {
    let site = small_fleet();
    let token = site.ok(&["token", "create", "tablet", "--role", "mechanic"]);
    let stored = site.value("select t::text || encode(secret_hash, 'escape') from api_tokens t");
    assert!(token.lines().count() == 1 && !stored.contains(&token.trim()[7..]));
    site.ok(&["token", "revoke", "tablet"]);
    assert_eq!(
        site.serve()
            .stranger()
            .api(PATH, &token, None, &removal(json!({})))
            .status,
        401
    );
}
