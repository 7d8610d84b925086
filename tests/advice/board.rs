use serde_json::json;

use super::{actions, site_with, stock, sum};
use crate::support::{Client, Page, Site, assert_near};

const BOARD: &str = "/shortages";
const VALVE: &str = "component,lead_days,unit_cost\nvalve,30,100";
const ROTABLE: &str = "component,lead_days,unit_cost,repair_days\nvalve,90,100,20";
const NONE: &str = "component,on_hand\nvalve,0";

fn click(client: &Client, page: &Page) -> Page {
    client.submit(BOARD, page, ".choices > form", &[("decision", "do")])
}

fn follow_first(site: &Site, client: &Client) {
    site.finish_jobs();
    client
        .follow(&click(client, &client.page(BOARD)))
        .says(&["Saved"]);
}

#[test]
fn every_page_gives_the_same_answer_and_its_sum() {
    // The second removal finds none on day 50. An order for then lasts to day 140, and so for the third too.
    let site = site_with(VALVE, &["component,on_hand\nvalve,1"]);
    assert_eq!(sum(&stock(&site, "valve")), [3, 1, 0, 0, 2]);
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    for path in [BOARD, "/spares", "/purchases", "/components/1/spares"] {
        client
            .page(path)
            .says(&["Buy 2 units by 13 Jan 2027"])
            .omits(&["Another", "Hold ", "at risk from"]);
    }
    assert_eq!(
        client.page("/components/1/spares").texts(".sum dt + dd"),
        ["3", "1", "0", "2"]
    );
    client
        .page(BOARD)
        .says(&["You need 3 spares. You have 1 on hand and 0 coming, so you are 2 short."]);
}

#[test]
fn the_ranking_follows_criticality_and_then_a_stated_cost() {
    let types = "component,lead_days,criticality\nkettle,30,D\npump,30,NO-GO\nvalve,30,MEL C";
    let site = site_with(types, &["component,on_hand\nkettle,0\npump,0\nvalve,0"]);
    assert_eq!(
        actions(&site),
        [
            "pump: borrow 1, buy 3",
            "valve: buy 3, borrow 1",
            "kettle: buy 3"
        ]
    );
    // Left for 60 days, one waits 50 of them and one 10. Category C allows each 10.
    for (component, grounded, chance) in [
        ("pump", 60.0, 1.0),
        ("valve", 40.0, 1.0),
        ("kettle", 0.0, 0.0),
    ] {
        let risk = &stock(&site, component)["risk"];
        assert_near(&risk["days_short"], 60.0, 1e-4);
        assert_eq!(
            [
                (risk["days_grounded"].as_f64().unwrap() * 100.0).round() / 100.0,
                risk["chance_grounded"].as_f64().unwrap()
            ],
            [grounded, chance]
        );
    }
    site.import(&["component,shortage_cost\nkettle,20000"])
        .succeeded();
    let first = &site.json(&["shortages"])["shortages"][0];
    assert_eq!(
        (&first["component"], &first["cost_is_assumed"]),
        (&json!("kettle"), &json!(false))
    );
    assert_near(&first["cost"], 1_200_000.0, 1e-4);
}

#[test]
fn a_late_repair_is_chased_and_then_borrowed_for_but_never_bought() {
    let site = site_with(
        ROTABLE,
        &[
            NONE,
            "component,serial,vendor,order,sent_on,promised_on\nvalve,Z,Acme,R1,2026-10-01,2026-10-21",
        ],
    );
    let valves = stock(&site, "valve");
    assert_eq!(
        (sum(&valves), &valves["purchase"]),
        ([1, 0, 1, 0, 0], &json!(null))
    );
    assert_eq!(actions(&site), ["valve: chase 1, borrow 1"]);
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    client.page(BOARD).says(&["R1 at Acme (64 days late)"]);
    follow_first(&site, &client);
    assert_eq!(actions(&site), ["valve: borrow 1"]);
    follow_first(&site, &client);
    assert_eq!(
        site.value("select kind || quantity from stock_movements"),
        "borrow1"
    );
    assert_eq!(sum(&stock(&site, "valve")), [1, 1, 1, 1, 0]);
}

#[test]
fn a_rotable_is_ordered_to_arrive_by_the_day_at_risk_or_else_at_once() {
    for (lead_days, order_by, is_late) in [(4, "2026-12-30", false), (90, "2026-12-24", true)] {
        let site = site_with(&ROTABLE.replace("90", &lead_days.to_string()), &[NONE]);
        let valves = stock(&site, "valve");
        let purchase = &valves["purchase"];
        assert_eq!(valves["at_risk_from"], "2027-01-03");
        assert_eq!(
            (
                &purchase["quantity"],
                &purchase["order_by"],
                &purchase["is_late"]
            ),
            (&json!(1), &json!(order_by), &json!(is_late))
        );
    }
}

#[test]
fn one_click_sends_for_repair_and_one_transfers() {
    let site = site_with(
        "component,lead_days,repair_days\nvalve,90,5",
        &[
            "station,main,transit_days\nHUB,yes,0\nWEST,no,6",
            "component,serial,vendor,sent_on,returned_on\nvalve,Z,Acme,2026-10-01,2026-10-06",
            "component,serial,condition,station,date\nvalve,Y,unserviceable,HUB,2026-12-20",
        ],
    );
    assert!(actions(&site)[0].contains("send 1"), "{:?}", actions(&site));
    let (_server, client) = site.visit_as("planner");
    while !actions(&site)[0].starts_with("valve: send") {
        follow_first(&site, &client);
    }
    follow_first(&site, &client);
    assert_eq!(
        site.value("select vendor || promised_on from repairs where serial = 'Y'"),
        "Acme2026-12-29"
    );
    site.import(&["component,on_hand,station\nvalve,4,HUB"])
        .succeeded();
    assert_eq!(actions(&site), ["valve: transfer 1"]);
    follow_first(&site, &client);
    assert_eq!(stock(&site, "valve")["stations"]["WEST"]["in_transit"], 1);
    assert_eq!(actions(&site), [""; 0]);
}

#[test]
fn an_order_is_placed_once_however_many_windows_show_the_advice() {
    let site = site_with(VALVE, &["component,on_hand\nvalve,1"]);
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let windows = [(); 3].map(|()| client.page(BOARD));
    assert_eq!(
        [click(&client, &windows[0]), click(&client, &windows[0])].map(|it| it.status),
        [303, 303]
    );
    click(&client, &windows[1]).says(&["Nothing was saved"]);
    site.finish_jobs();
    click(&client, &windows[2]).says(&["Nothing was saved"]);
    assert_eq!(
        site.value("select string_agg(kind || quantity || ' ' || due_on, '') from stock_movements"),
        "order2 2027-01-23"
    );
    assert_eq!(actions(&site), [""; 0]);
}

#[test]
fn advice_is_put_off_with_a_reason_and_comes_back() {
    let site = site_with(VALVE, &["component,on_hand\nvalve,1"]);
    let (server, client) = site.visit_as("planner");
    site.finish_jobs();
    let put_off = |reason| {
        client.submit(
            BOARD,
            &client.page(BOARD),
            ".choices details form",
            &[("reason", reason)],
        )
    };
    put_off("").says(&["Reason: is required"]);
    let stale = client.page(BOARD);
    let board = client.follow(&put_off("<b>No money</b>"));
    assert_eq!(
        client
            .submit(
                BOARD,
                &stale,
                ".choices details form",
                &[("reason", "Other")]
            )
            .status,
        409
    );
    board.says(&["Until 31 Dec 2026: <b>No money</b>"]);
    client.page("/components/1/spares").says(&["Postponed."]);
    client
        .page("/audit")
        .says(&["Postponed the advice to buy valve until 2026-12-31"]);
    assert_eq!(actions(&site), [""; 0]);
    site.assert_copy_says_alike(&[&["shortages"], &["export", "decisions"]]);
    assert_eq!(
        site.json(&["shortages", "--as-of", "2026-12-31"])["shortages"][0]["component"],
        "valve"
    );
    client.submit(
        BOARD,
        &board,
        "details form.row",
        &[("until", "2026-12-24")],
    );
    assert_eq!(actions(&site), ["valve: buy 2"]);

    let token = site.ok(&["token", "create", "stores", "--role", "planner"]);
    let listed = || {
        server
            .stranger()
            .send(
                "GET",
                "/api/v1/shortages",
                &[("authorization", &format!("Bearer {}", token.trim()))],
                b"",
            )
            .json()["total"]
            .take()
    };
    assert_eq!(listed(), 1);
    let decision = json!({ "component": "valve", "action": "buy", "reason": "Later" });
    assert_eq!(
        server
            .stranger()
            .api("/api/v1/decisions", &token, None, &decision)
            .json()["result"],
        "updated"
    );
    assert_eq!(listed(), 0);
}

#[test]
fn an_order_clears_its_line_though_the_log_stopped_long_ago() {
    let site = Site::on(super::TODAY);
    let removals = (1..=12).map(|month| format!("N1,tire,2019-{month:02}-10"));
    site.import(&[
        &crate::fleets::file("aircraft,component,date", removals),
        "component,on_hand\ntire,0",
    ])
    .succeeded();
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    client.submit("/purchases", &client.page("/purchases"), "form.order", &[]);
    let next = stock(&site, "tire")["purchase"].take();
    assert!(
        next["is_late"] == false && next["order_by"].as_str() > Some("2020-02"),
        "{next}"
    );
}

#[test]
fn a_costly_spare_that_the_count_has_missed_is_looked_for_before_it_is_bought() {
    let site = site_with(
        "component,lead_days,unit_cost,repair_days,criticality\nengine,90,3000000,30,no-go",
        &[
            "component,serial,sent_on,returned_on\nengine,Z,2026-10-01,2026-10-31",
            "component,on_hand\nengine,0",
        ],
    );
    assert_eq!(actions(&site), ["engine: count 1, borrow 1"]);
    assert_eq!(stock(&site, "engine")["service_level"], 0.8356);
    let (_server, client) = site.visit_as("planner");
    follow_first(&site, &client);
    assert_eq!(actions(&site), ["engine: borrow 1, buy 1"]);
}

#[test]
fn a_rotable_that_is_lent_out_and_late_is_chased_and_not_bought() {
    let site = site_with(
        ROTABLE,
        &[
            "component,on_hand,date\nvalve,1,2026-12-01",
            "component,movement,quantity,date,due_on,supplier\nvalve,lend,1,2026-12-02,2026-12-22,Zed Air",
        ],
    );
    assert_eq!(actions(&site), ["valve: chase 1, borrow 1"]);
}
