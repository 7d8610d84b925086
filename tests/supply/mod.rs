//! Part numbers, stations, repair orders, purchase orders, loans and money.

mod calibration;
mod money;
mod orders;
mod parts;
mod regional;
mod repairs;
mod stations;
mod units;

use serde_json::Value;

use crate::support::{Client, Page, Site};

const TODAY: &str = "2026-12-24";
const STATIONS: &str = "station,main,transit_days\nHUB,yes,0\nWEST,no,2";
const LEDGER: &str = "/components/1/ledger";
const SPARES: &str = "/components/1/spares";

/// Valves never fail, and come off at 1,000 hours. N1, which is based at WEST, flies 10 hours a day.
/// Its valve A, part V-1, is due off in 10 days, and its valve B, part V-2, in 50.
fn site_with(files: &[&str]) -> Site {
    let site = Site::on(TODAY);
    let fleet = [
        "aircraft,hours_per_day,base\nN1,10,West",
        "component,clock,hard_limit,lead_days,unit_cost\nvalve,hours,1000,30,100",
        "component,time,event,count\nvalve,1000,0,100000000",
        "aircraft,date,hours\nN1,2026-09-25,4100\nN1,2026-12-24,5000",
        "aircraft,component,installed_on,position,serial,part,hours
         N1,valve,2026-09-25,1,A,V-1,4100\nN1,valve,2026-11-04,2,B,V-2,4500",
    ];
    site.import(&[&fleet, files].concat()).succeeded();
    site
}

#[track_caller]
fn valves(site: &Site) -> Value {
    site.json(&["spares"])["components"]["valve"].take()
}

/// Such as "V-1 2+1+0": each part number's units on hand, in repair and on order.
#[track_caller]
fn lines(site: &Site) -> Vec<String> {
    let line = |it: &Value| {
        let part = it["part"].as_str().unwrap_or("any");
        format!(
            "{part} {}+{}+{}",
            it["on_hand"], it["in_repair"], it["on_order"]
        )
    };
    valves(site)["stock"]["lines"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect()
}

#[track_caller]
fn assert_notes(site: &Site, phrase: &str) {
    let notes = valves(site)["notes"].to_string();
    assert!(notes.contains(phrase), "no {phrase:?} in {notes}");
}

/// Posts the form of the page at `path` that has this field.
fn send(client: &Client, path: &str, field: &str, changes: &[(&str, &str)]) -> Page {
    client.submit(
        path,
        &client.page(path),
        &format!("form[method=post]:has([name={field}])"),
        changes,
    )
}

/// Saves again the form that has asked whether it is right.
#[track_caller]
fn confirm(client: &Client, path: &str, question: &Page, changes: &[(&str, &str)]) -> Page {
    assert!(question.asks(), "{}", question.texts("main").concat());
    client.follow(&client.submit(path, question, "form:has([name=warned])", changes))
}

#[track_caller]
fn assert_copy_is_alike(site: &Site) {
    let exports = [
        "stock",
        "movements",
        "repairs",
        "parts",
        "stations",
        "currencies",
    ]
    .map(|it| ["export", it]);
    let commands = [&["spares"][..], &["repairs"]]
        .into_iter()
        .chain(exports.iter().map(|it| &it[..]));
    site.assert_copy_says_alike(&Vec::from_iter(commands));
}

#[test]
fn an_operator_who_uses_none_of_it_sees_none_of_it() {
    let site = site_with(&["component,on_hand\nvalve,3"]);
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    for path in [
        "/",
        "/spares",
        "/purchases",
        SPARES,
        LEDGER,
        "/log?aircraft=N1",
        "/unit?component=1&serial=A",
    ] {
        let text = client.page(path).texts("body").concat().to_lowercase();
        for word in ["station", "vendor", "exchange rate", "loans", "in transit"] {
            assert!(!text.contains(word), "{word} at {path}");
        }
    }
}

#[test]
fn every_kind_can_be_sent_row_by_row_and_undone_as_a_file() {
    let site = site_with(&[]);
    let token = site.ok(&["token", "create", "stores", "--role", "planner"]);
    let server = site.serve();
    let rows = [
        (
            "stations",
            serde_json::json!({ "station": "hub", "main": true }),
        ),
        (
            "currencies",
            serde_json::json!({ "currency": "usd", "rate": 0.9 }),
        ),
        (
            "parts",
            serde_json::json!({ "component": "valve", "part": "V-0", "replaced_by": "V-1" }),
        ),
        (
            "stock",
            serde_json::json!({ "component": "valve", "part": "V-1", "on_hand": 4, "station": "HUB" }),
        ),
        (
            "movements",
            serde_json::json!({ "component": "valve", "movement": "quarantine", "quantity": 1, "part": "V-1" }),
        ),
        (
            "repairs",
            serde_json::json!({ "component": "valve", "serial": "Z", "sent_on": "2026-12-01", "vendor": "Acme" }),
        ),
    ];
    for (kind, row) in &rows {
        let post = || {
            server
                .stranger()
                .api(&format!("/api/v1/{kind}"), &token, None, row)
        };
        let answers = [post(), post()].map(|it| (it.status, it.json()["result"].clone()));
        assert_eq!(
            answers,
            [(201, "added".into()), (200, "already there".into())],
            "{kind}"
        );
    }
    assert_eq!(lines(&site), ["V-1 3+1+0"]);
    assert_copy_is_alike(&site);

    let exports = || rows.each_ref().map(|it| site.ok(&["export", it.0]));
    let before = exports();
    let report = site.import(&[
        "station,transit_days\nHUB,0\nWEST,2",
        "currency,rate\nUSD,0.8\nEUR,1",
        "component,part,unit_cost,replaced_by\nvalve,V-0,7,\nvalve,V-2,9,V-3",
        "component,serial,sent_on,returned_on\nvalve,Z,2026-12-01,2026-12-20\nvalve,Y,2026-12-02,",
        "component,movement,quantity,part,to_station\nvalve,transfer,1,V-1,WEST",
    ]).succeeded();
    assert!(exports().iter().zip(&before).all(|(now, then)| now != then));
    let id = report
        .split("imports undo ")
        .nth(1)
        .unwrap()
        .split('`')
        .next()
        .unwrap();
    site.ok(&["imports", "undo", id]);
    assert_eq!(exports(), before);
}
