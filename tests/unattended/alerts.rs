//! What raises an alert, what closes it, and a planner's answers.

use serde_json::{Value, json};

use super::{alerts, fleet_with_limits, texts};
use crate::support::{Site, days_ago};

fn of_kind(alerts: &[Value], kind: &str) -> Vec<Value> {
    alerts
        .iter()
        .filter(|it| it["kind"] == kind)
        .cloned()
        .collect()
}

#[test]
fn an_alert_keeps_its_key_and_closes_once_its_cause_has_gone() {
    let site = fleet_with_limits();
    let first = alerts(&site);
    assert_eq!(
        texts(&first, "key"),
        ["limit-passed:1:P1", "limit-near:1:P2"]
    );
    assert_eq!(
        [&first[0]["component"], &first[0]["since"]],
        [&json!("pump"), &json!(days_ago(0))]
    );
    assert!(
        texts(&first, "text")[0].starts_with("pump P1 in position 1 of N1 is past its limit"),
        "{first:?}"
    );
    assert!(
        texts(&first, "text")[1].ends_with(&days_ago(-20).format(" on %-d %b %Y.").to_string()),
        "{first:?}"
    );

    let token = site.ok(&["token", "create", "erp", "--role", "viewer"]);
    let server = site.serve_with(&["--no-worker"]);
    let bearer = format!("Bearer {}", token.trim());
    let listed = |query: &str| {
        server
            .stranger()
            .send(
                "GET",
                &format!("/api/v1/alerts{query}"),
                &[("authorization", &bearer)],
                b"",
            )
            .json()["items"]
            .clone()
    };
    assert_eq!(
        [listed(""), listed("?kind=limit+near")],
        [json!(first), json!(first[1..])]
    );

    let changed = format!(
        "aircraft,component,position,date,serial_off,left_empty\nN1,pump,1,{},P1,yes",
        days_ago(0)
    );
    site.import(&[&changed]).succeeded();
    assert_eq!(alerts(&site), first[1..]);
}

#[test]
fn a_limit_that_hovers_at_thirty_days_is_announced_once() {
    let site = fleet_with_limits();
    site.ok(&["webhook", "add", "http://receiver.invalid/"]);
    let is_open_with = |limit: u32| {
        site.import(&[&format!("component,clock,hard_limit\npump,hours,{limit}")])
            .succeeded();
        texts(&alerts(&site), "key").contains(&"limit-near:1:P2")
    };
    // P2 has flown 800 hours, so these leave it 31, 29, 31, 29, 50 and 29 days.
    assert_eq!(
        [1110, 1090, 1110, 1090, 1300, 1090].map(is_open_with),
        [false, true, true, true, false, true]
    );
    assert_eq!(
        site.value("select count(*) from messages where subject like '%P2%'"),
        "1"
    );
}

#[test]
fn late_repairs_and_orders_and_expiring_spares_raise_alerts() {
    let [sent, promised, soon] = [40, 5, -10].map(days_ago);
    let site = Site::with(&[
        &format!(
            "aircraft,component,date,serial_off,serial_on\nN1,pump,{},P1,P2",
            days_ago(41)
        ),
        &format!(
            "component,serial,order,vendor,sent_on,promised_on\npump,P1,RO-7,Acme,{sent},{promised}"
        ),
        &format!("component,on_hand,date\npump,9,{sent}"),
        &format!(
            "component,movement,quantity,date,reference,supplier,due_on\npump,order,2,{sent},PO-1,Zenith,{promised}"
        ),
        &format!("component,movement,quantity,date,serial\npump,receipt,1,{promised},P9"),
        &format!("component,serial,expires_on\npump,P9,{soon}"),
    ]);
    let open = alerts(&site);
    for (kind, words) in [
        (
            "late repair",
            "P1 is late from repair at Acme, on order RO-7",
        ),
        ("late order", "from Zenith (PO-1) is late"),
        ("expiring spare", "can be fitted until"),
    ] {
        let own = of_kind(&open, kind);
        assert!(
            own.len() == 1 && texts(&own, "text")[0].contains(words),
            "{kind}: {open:#?}"
        );
    }
    site.import(&[&format!(
        "component,serial,order,sent_on,returned_on\npump,P1,RO-7,{sent},{}",
        days_ago(0)
    )])
    .succeeded();
    assert_eq!(of_kind(&alerts(&site), "late repair"), [Value::Null; 0]);
}

#[test]
fn a_rate_over_its_alert_level_raises_an_alert() {
    let site = Site::on("2026-07-05");
    let steady = (1..=17).flat_map(|month| {
        (1..=1 + month % 2).map(move |day| (2025 + (month - 1) / 12, (month - 1) % 12 + 1, day))
    });
    let row =
        |(year, month, day): (i32, i32, i32)| format!("N1,valve,{year}-{month:02}-{day:02}\n");
    site.import(&[
        "aircraft,hours_per_day\nN1,10",
        &format!(
            "aircraft,component,date\n{}N1,valve,2026-06-01\nN1,valve,2026-07-04",
            String::from_iter(steady.map(row))
        ),
    ])
    .succeeded();
    assert_eq!(of_kind(&alerts(&site), "removal rate"), [Value::Null; 0]);
    site.import(&[&format!(
        "aircraft,component,date\n{}",
        String::from_iter((11..=18).map(|day| row((2026, 6, day))))
    )])
    .succeeded();
    let raised = of_kind(&alerts(&site), "removal rate");
    assert!(
        texts(&raised, "text")
            .concat()
            .starts_with("valve had 9 unscheduled removals in Jun"),
        "{raised:?}"
    );
}

#[test]
fn a_planner_acknowledges_puts_off_and_brings_back() {
    let site = fleet_with_limits();
    alerts(&site);
    site.add_user("planner");
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let (client, viewer) = (server.sign_in("planner"), server.sign_in("viewer"));
    client.page("/").says(&["2 alerts to answer"]);
    client
        .page("/alerts?station=bgo")
        .says(&["P2"])
        .omits(&["P1"]);
    viewer
        .page("/alerts")
        .says(&["Urgent pump P1"])
        .omits(&["Acknowledge ticked alerts"]);
    let page = client.page("/alerts");
    let boxes = page.attributes("#alerts [type=checkbox]", "name");
    let answer = |at: usize, typed: &[(&str, &str)]| {
        client.submit(
            "/alerts",
            &page,
            "#alerts",
            &[&[(boxes[at].as_str(), "yes")], typed].concat(),
        )
    };

    client
        .submit("/alerts", &page, "#alerts", &[])
        .says(&["tick at least one"]);
    let [today, later] = [0, -7].map(|it| days_ago(it).to_string());
    answer(1, &[("action", "put off"), ("until", &today)]).says(&["must be after today"]);
    answer(1, &[("action", "acknowledge"), ("until", &later)]).says(&["only for postponing"]);
    client.follow(&answer(1, &[("action", "put off"), ("until", &later)]));
    for _twice in 0..2 {
        client
            .follow(&answer(0, &[("note", "<b>AOG</b> desk knows")]))
            .says(&["No alert is waiting"]);
    }
    client.page("/").omits(&["to answer"]);
    let answered = client.page("/alerts?show=answered");
    answered.says(&[
        "Acknowledged by planner. Note: <b>AOG</b> desk knows",
        "Postponed until",
    ]);
    assert_eq!(
        site.value("select count(*) from changes where summary like 'Acknowledged the alert%P1%'"),
        "1"
    );
    assert!(
        client
            .page("/alerts?show=answered&format=csv")
            .body
            .contains("limit-near:1:P2")
    );

    client
        .follow(&client.submit(
            "/alerts",
            &answered,
            "#alerts",
            &[(&boxes[0], "yes"), ("action", "bring back")],
        ))
        .says(&["P1"])
        .omits(&["P2"]);
    // The day has come for the other.
    site.sql("update alerts set put_off_until = put_off_until - 7")
        .unwrap();
    let page = client.page("/alerts");
    page.says(&["P1", "P2"]);
    client
        .follow(&client.submit(
            "/alerts",
            &page,
            "#alerts",
            &[("action", "acknowledge all")],
        ))
        .says(&["Answered (2)"]);
}

#[test]
fn a_feed_that_stops_raises_an_alert_until_it_sends_again() {
    let site = fleet_with_limits();
    let token = site.ok(&["token", "create", "erp", "--role", "planner"]);
    let (server, client) = site.visit_as("planner");
    let send = |name: &str| {
        server
            .stranger()
            .api(
                "/api/v1/aircraft",
                &token,
                None,
                &json!({ "aircraft": name }),
            )
            .status
    };
    let stopped = || texts(&of_kind(&alerts(&site), "feed"), "text").concat();
    client.page("/feeds").says(&["No feed has sent anything"]);
    assert_eq!(send("N3"), 201);
    let page = client.page("/feeds");
    page.says(&["API token erp", "has not sent often enough"]);
    client
        .follow(&client.submit("/feeds", &page, "form.row", &[("days", "2")]))
        .says(&["more than 2 days raises an alert"]);

    site.sql("update feed_days set date = date - 2").unwrap();
    assert_eq!(stopped(), "");
    site.sql("update feed_days set date = date - 1").unwrap();
    assert!(stopped().starts_with("No data has come from the API token erp since"));
    client.page("/feeds").says(&["Silent since"]);
    assert_eq!((send("N4"), stopped()), (201, String::new()));
    client
        .follow(&client.submit(
            "/feeds",
            &client.page("/feeds"),
            "form.row",
            &[("action", "forget")],
        ))
        .says(&["No feed has sent anything"]);
}

#[test]
fn the_regional_airlines_alerts_have_its_late_repairs_and_say_when_a_limit_is_in_doubt() {
    let site = Site::on("2026-12-24");
    site.import_regional();
    let open = alerts(&site);
    let late = site.value(
        "select count(*) from repairs where returned_on is null and promised_on < '2026-12-24'",
    );
    assert_eq!(of_kind(&open, "late repair").len().to_string(), late);
    let passed = of_kind(&open, "limit passed");
    let (doubted, sure): (Vec<_>, Vec<_>) = texts(&passed, "text")
        .into_iter()
        .partition(|it| it.contains("Check whether the limit should count"));
    assert!(
        !doubted.is_empty() && doubted.iter().all(|it| it.starts_with("Main battery")),
        "{doubted:#?}"
    );
    assert!(
        !sure.is_empty() && !sure.concat().contains("Main battery"),
        "{sure:#?}"
    );
}
