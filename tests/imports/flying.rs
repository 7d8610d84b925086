//! Changed meters, aircraft whose records stop, and logs that name no position.

use serde_json::Value;

use super::records;
use crate::support::{Client, Page, Site, assert_near};

const TODAY: &str = "2026-12-23";
const MAIN: &str = "main form[method=post]:first-of-type";
const PUMP: [&str; 2] = [
    "component,clock,hard_limit\nVacuum pump,hours,600",
    "aircraft,component,position,installed_on,hours\nN11ZZ,Vacuum pump,1,2026-03-01,2000",
];
const OLD_METER: &str = "aircraft,date,hours
    N11ZZ,2026-04-20,2120\nN11ZZ,2026-05-20,2200\nN11ZZ,2026-06-20,2280";

fn fault(name: &str) -> String {
    format!("tests/data/faults/{name}")
}

fn site_with(files: &[&str]) -> Site {
    let site = Site::on(TODAY);
    site.import(files).succeeded();
    site
}

fn site_of(name: &str) -> Site {
    let site = Site::on(TODAY);
    site.ok(&["import", &fault(name)]);
    site
}

fn exported_and_imported(site: &Site) -> Site {
    let (export, copy) = (site.file("all.zip", ""), Site::on(TODAY));
    site.ok(&["export", "all", "--output", &export]);
    copy.ok(&["import", &export]);
    assert_eq!(records(&copy), records(site));
    copy
}

fn units(site: &Site) -> Vec<Value> {
    serde_json::from_value(site.json(&["schedule"])["units"].take()).unwrap()
}

fn forecast(site: &Site, component: &str, flags: &[&str]) -> Value {
    site.json(&[&["forecast"], flags].concat())["components"][component].take()
}

fn notes(site: &Site, component: &str) -> String {
    forecast(site, component, &[])["notes"].to_string()
}

#[test]
fn a_replaced_meter_is_asked_about_and_once_told_the_unit_is_overdue() {
    let (site, workbook) = (Site::on(TODAY), fault("meter-hard-limit.xlsx"));
    site.run(&["import", &workbook]).refused(&[
        "line 5",
        "fall from 2,280 h on 2026-06-20 to 40.0 h on 2026-07-20",
        "aircraft,date,hours,meter_changed and the row N11ZZ,2026-07-20,40,yes",
    ]);
    let told = "Reg,Date,Hours,Meter replaced\nN11ZZ,2026-07-20,40,Y\n";
    site.ok(&["import", &workbook, &site.file("told.csv", told)]);

    // 280 h on the old meter, 400 on the new, 30 days between at 520 h in 203 days, and 3 days since.
    let unit = units(&site).remove(0);
    assert_eq!(unit["status"], "overdue");
    assert_near(&unit["age"], 764.8, 0.1);
    assert!(notes(&site, "Vacuum pump").contains("hours of N11ZZ restart from a lower figure"));
    assert_eq!(units(&exported_and_imported(&site)), [unit]);

    let before = records(&site);
    site.ok(&["import", &workbook]);
    assert_eq!(records(&site), before);
}

#[test]
fn a_fall_is_refused_wherever_it_is_stated_and_a_slip_in_the_middle_loads() {
    let site = site_with(&[PUMP[0], PUMP[1], OLD_METER]);
    let before = records(&site);
    for file in [
        "aircraft,date,hours\nN11ZZ,2026-07-20,40",
        "aircraft,date,hours\nN11ZZ,2026-07-20,40\nN11ZZ,2026-08-20,120",
        "aircraft,component,date,hours\nN11ZZ,Magneto,2026-07-20,40",
        "aircraft,component,installed_on,hours\nN11ZZ,Magneto,2026-07-20,40",
        "aircraft,date,hours\nN11ZZ,2025-01-01,7000\nN11ZZ,2025-02-01,7100",
    ] {
        site.import(&[file])
            .refused(&["line 2", "fall from", "meter_changed"]);
        site.import_with(&[file], &["--skip-bad-rows"]);
        assert_eq!(site.ok(&["export", "usage"]).lines().count(), 4, "{file}");
        assert_eq!(records(&site), before, "{file}");
    }
    site.import(&["aircraft,date,hours\nN11ZZ,2026-07-20,236\nN11ZZ,2026-08-20,2440"])
        .succeeded();
}

#[test]
fn a_log_across_a_replaced_meter_loads_once_told_with_its_lives_right() {
    let (site, log) = (Site::on(TODAY), fault("meter-replaced.csv"));
    site.run(&["import", &log]).refused(&[
        "line 9",
        "meter_changed and the row N11ZZ,2025-11-10,137,yes",
    ]);
    site.import(&["aircraft,date,hours,meter_changed\nN11ZZ,2025-11-10,137,yes"])
        .succeeded();
    site.ok(&["import", &log]);

    // Eleven lives from 280 h to 336 h. The one across the change is 95 days at the usual rate.
    let fit = site.json(&["refit"])["components"]["Vacuum pump"]["fits"][0].take();
    assert_eq!(fit["failures"], 11);
    assert_near(&fit["weibull"]["eta"]["value"], 313.0, 4.0);
    assert!(
        fit["weibull"]["beta"]["value"].as_f64() > Some(12.0),
        "{fit}"
    );

    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("viewer");
    client
        .page("/quality?kind=disorder")
        .says(&["No problem of this kind was found"]);
    client.page("/removals").omits(&["3,678"]);

    site.run(&["imports", "undo", "1"])
        .refused(&["without the meter change on 2025-11-10"]);
    site.ok(&["imports", "undo", "2"]);
    site.ok(&["imports", "undo", "1"]);
    assert_eq!(records(&site), records(&Site::new()));
}

#[test]
fn a_higher_meter_told_afterwards_adds_no_hours_until_that_is_undone() {
    let site = site_with(&[
        PUMP[0],
        PUMP[1],
        OLD_METER,
        "aircraft,component,position,date,hours\nN11ZZ,Vacuum pump,1,2026-07-20,2900",
    ]);
    let spanning = || site.value("select count(*) from fitments where spans_meters");
    let flown = || notes(&site, "Vacuum pump");
    let untold = flown();
    site.import(&["aircraft,date,hours,New meter\nN11ZZ,2026-06-20,2820,yes"])
        .succeeded();
    assert_eq!(spanning(), "1");
    // 360 h in the 141 days to the removal; since then, 156 days at 2.6 h.
    assert_near(&units(&site)[0]["age"], 410.0, 5.0);
    site.ok(&["imports", "undo", "2"]);
    assert_eq!((spanning(), flown()), ("0".into(), untold));
}

#[test]
fn the_row_that_a_refusal_gives_restarts_the_cycles_too() {
    let site = site_with(&[
        "component,clock,hard_limit\nTyre,cycles,250",
        "aircraft,component,position,installed_on,hours,cycles\nN1,Tyre,1,2026-09-24,5000,3000",
    ]);
    let usage = "aircraft,date,hours,cycles
        N1,2026-10-24,5060,3090\nN1,2026-11-23,10,15\nN1,2026-12-23,70,105";
    site.import(&[usage])
        .refused(&["hours,cycles,meter_changed and the row N1,2026-11-23,10,15,yes"]);
    site.import(&[
        usage,
        "aircraft,date,hours,meter_changed\nN1,2026-11-23,10,yes",
    ])
    .refused(&["cycles: the totals of N1 fall from 3,090 cycles"]);
    site.import(&[
        usage,
        "aircraft,date,hours,cycles,meter_changed\nN1,2026-11-23,10,15,yes",
    ])
    .succeeded();
    let unit = units(&site).remove(0);
    assert_eq!(
        (&unit["status"], &unit["age"]),
        (&"overdue".into(), &270.0.into())
    );
}

#[test]
fn events_on_the_day_of_a_change_pair_in_the_order_of_their_meters() {
    let site = site_with(&[
        PUMP[0],
        PUMP[1],
        "aircraft,date,hours,meter_changed\nN11ZZ,2026-07-20,0,yes",
        "aircraft,component,position,date,hours,serial_on
         N11ZZ,Vacuum pump,1,2026-07-20,2,LATER\nN11ZZ,Vacuum pump,1,2026-07-20,2360,EARLIER",
        "aircraft,date,hours\nN11ZZ,2026-12-23,402",
    ]);
    let unit = units(&site).remove(0);
    assert_eq!(
        (&unit["serial"], &unit["age"]),
        (&"LATER".into(), &400.0.into())
    );
}

fn enter_reading(client: &Client, fields: &[(&str, &str)]) -> Page {
    client.submit("/readings", &client.page("/readings"), MAIN, fields)
}

#[test]
fn a_changed_meter_is_entered_on_the_form_and_later_totals_are_judged_by_the_new_one() {
    let site = site_with(&[PUMP[0], PUMP[1], OLD_METER]);
    site.add_user("planner");
    let token = site.ok(&["token", "create", "erp", "--role", "mechanic"]);
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    let first = [
        ("date", "2026-07-20"),
        ("hours_1", "40"),
        ("meter_changed_1", "yes"),
    ];
    enter_reading(&client, &first[..2]).says(&["is below the 2,280 h", "Meter changed"]);
    enter_reading(&client, &[first[0], first[2]]).says(&["give what the new meter shows"]);
    assert_eq!(enter_reading(&client, &first).status, 303);
    client
        .page("/readings")
        .says(&["Last: 40.0 on 20 Jul 2026"]);
    client
        .page("/audit")
        .says(&["with a changed meter on N11ZZ"]);
    let bearer = format!("Bearer {}", token.trim());
    let listed = client
        .send("GET", "/api/v1/usage", &[("authorization", &bearer)], b"")
        .json();
    assert_eq!(
        [2, 3].map(|at| &listed["items"][at]["meter_changed"]),
        [false, true]
    );

    enter_reading(&client, &[("date", "2026-08-20"), ("hours_1", "2440")])
        .says(&["unusually far above the 40.0 h"]);
    let removal = serde_json::json!(
        {"aircraft": "N11ZZ", "component": "Vacuum pump", "position": 1, "date": "2026-08-20", "hours": 120});
    let logged = client.api("/api/v1/removals", token.trim(), None, &removal);
    assert_eq!(logged.status, 201, "{}", logged.body);
    assert_eq!(logged.json()["warnings"], serde_json::json!([]));

    let history = "/aircraft/1/readings";
    let void = || {
        let page = client.page(history);
        page.says(&["Meter changed", "flown as usual"]);
        client.submit(
            history,
            &page,
            MAIN,
            &[("reading", "4"), ("reason", "wrong day")],
        )
    };
    void().says(&["Without the meter change on 2026-07-20"]);
    assert_eq!(
        enter_reading(
            &client,
            &[("date", "2026-07-05"), ("hours_1", "0"), first[2]]
        )
        .status,
        303
    );
    assert_eq!(void().status, 303);
}

#[test]
fn a_file_whose_mistyped_total_has_been_voided_imports_again() {
    let slip = "aircraft,date,hours\nN11ZZ,2026-07-20,236";
    let site = site_with(&[
        OLD_METER,
        slip,
        "aircraft,date,hours\nN11ZZ,2026-08-20,2440",
    ]);
    site.add_user("mechanic");
    let server = site.serve_with(&["--no-worker"]);
    let (client, history) = (server.sign_in("mechanic"), "/aircraft/1/readings");
    for id in ["4", "5"] {
        let fields = [("reading", id), ("reason", "mistyped")];
        assert_eq!(
            client
                .submit(history, &client.page(history), MAIN, &fields)
                .status,
            303
        );
    }
    site.import(&[OLD_METER, slip]).succeeded();
    assert_eq!(site.ok(&["export", "usage"]).lines().count(), 4);
}

#[track_caller]
fn assert_tyres(site: &Site, flags: &[&str], flying: f64) {
    assert_near(
        &forecast(site, "Tyre", flags)["mean"],
        9.4 * flying,
        0.8 * flying,
    );
}

#[test]
fn aircraft_silent_for_far_longer_than_the_rest_draw_no_spares() {
    let site = site_of("departed-aircraft.csv");
    assert_tyres(&site, &[], 2.0);
    assert!(notes(&site, "Tyre").contains("The forecast leaves out N12ZZ, N13ZZ"));
    let units = units(&site);
    let undated = units.iter().filter(|it| it["due_on"].is_null());
    let undated = Vec::from_iter(undated.map(|it| [&it["aircraft"], &it["status"]]));
    assert_eq!(
        undated,
        [["N12ZZ", "no recent record"], ["N13ZZ", "no recent record"]]
    );

    // Before their silence told anything, and long after the whole log's end.
    assert_eq!(
        forecast(&site, "Tyre", &["--as-of", "2024-12-31"])["fitted_units"],
        4
    );
    assert_tyres(&site, &["--as-of", "2029-01-01"], 2.0);

    site.import(&["aircraft,month,until,hours\nN12ZZ,2026-12,2027-12,50"])
        .succeeded();
    assert_tyres(&site, &[], 3.0);
    site.import(&["component,clock,hard_limit\nTyre,days,400"])
        .succeeded();
    let is_overdue = |it: &Value| it["aircraft"] == "N13ZZ" && it["status"] == "overdue";
    assert!(self::units(&site).iter().any(is_overdue));
}

#[test]
fn the_dashboard_retires_a_silent_aircraft_or_hears_that_it_still_flies() {
    let site = site_of("departed-aircraft.csv");
    ["planner", "viewer"]
        .iter()
        .for_each(|role| site.add_user(role));
    let server = site.serve_with(&["--no-worker"]);
    let offer = server.sign_in("viewer").page("/");
    offer
        .says(&["N12ZZ has no record since 24 Feb 2024"])
        .omits(&["It still flies"]);

    let client = server.sign_in("planner");
    let offered = || client.page("/").texts("#departures strong");
    let id = |name| {
        site.value(&format!(
            "select id from aircraft where registration = '{name}'"
        ))
    };
    let answer = |name, typed| {
        let path = format!("/aircraft/{}/departure", id(name));
        let form = format!("form[action='{path}']");
        assert_eq!(
            client
                .submit(&path, &client.page("/"), &form, &[("action", typed)])
                .status,
            303
        );
    };
    answer("N12ZZ", "retire");
    assert_eq!(offered(), ["N13ZZ"]);
    assert!(
        site.ok(&["export", "aircraft"])
            .contains("N12ZZ,,,,,,2024-02-24")
    );
    assert_tyres(&site, &[], 2.0);
    answer("N13ZZ", "still flies");
    assert_eq!(offered(), [""; 0]);
    assert_tyres(&site, &[], 3.0);
    client.page("/audit").says(&[
        "Retired N12ZZ on 2024-02-24",
        "Confirmed that N13ZZ still flies",
    ]);

    let edit = format!("/aircraft/{}/edit", id("N12ZZ"));
    client.submit(&edit, &client.page(&edit), MAIN, &[("retired_on", "")]);
    assert_eq!(offered(), ["N12ZZ"]);
}

const TYPED: &str = "aircraft,type\nN11ZZ,C172\nN12ZZ,C172";
const ONE_BATTERY: &str = "type,component,position\nC172,Battery,1";

fn has_life_model(site: &Site) -> bool {
    let (has_model, notes) = (
        site.value("select count(*) from fitments where is_guessed") == "0",
        notes(site, "Battery"),
    );
    assert_eq!(
        !notes.contains("There is no life model"),
        has_model,
        "{notes}"
    );
    has_model
}

#[test]
fn a_log_with_no_positions_has_a_life_model_while_its_type_has_just_one() {
    let site = site_of("single-position.csv");
    site.import(&[TYPED]).succeeded();
    let log = site.ok(&["export", "removals"]);
    assert!(!has_life_model(&site));
    site.import(&[ONE_BATTERY]).succeeded();
    assert!(has_life_model(&site) && has_life_model(&exported_and_imported(&site)));
    let fit = site.json(&["refit"])["components"]["Battery"]["fits"][0].take();
    assert_eq!([&fit["failures"], &fit["suspensions"]], [25, 2]);
    assert_eq!(site.ok(&["export", "removals"]), log);

    site.import(&["type,component,position\nC172,Battery,2"])
        .succeeded();
    assert!(!has_life_model(&site));
    site.ok(&["imports", "undo", "4"]);
    assert!(has_life_model(&site));
    site.ok(&["imports", "undo", "3"]);
    assert!(!has_life_model(&site));
    assert_eq!(site.value("select count(*) from positions"), "0");
}

#[test]
fn the_only_position_may_be_declared_before_the_log_or_on_the_types_page() {
    let site = site_with(&[ONE_BATTERY]);
    site.ok(&["import", &fault("single-position.csv")]);
    site.import(&[TYPED]).succeeded();
    assert!(has_life_model(&site));
    site.import(&["aircraft,type\nN11ZZ,PA28\nN12ZZ,PA28"])
        .succeeded();
    assert!(!has_life_model(&site));

    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    let path = format!(
        "/types/{}",
        site.value("select id from aircraft_types where name = 'PA28'")
    );
    let fields = [("component", "Battery"), ("position", "1")];
    assert_eq!(
        client
            .submit(&path, &client.page(&path), "#position", &fields)
            .status,
        303
    );
    assert!(has_life_model(&site));
    client
        .page("/aircraft/1")
        .says(&["Fitted 4 Nov 2026"])
        .omits(&["No record"]);
}

#[test]
fn one_position_that_only_the_log_has_shown_is_not_taken_for_the_only_one() {
    let site = site_of("single-position.csv");
    site.import(&[
        TYPED,
        "aircraft,component,position,date\nN11ZZ,Battery,1,2026-12-20",
    ])
    .succeeded();
    assert!(!has_life_model(&site) && !has_life_model(&exported_and_imported(&site)));
    site.import(&[ONE_BATTERY]).succeeded();
    assert!(has_life_model(&site));
    site.import(&["aircraft,component,position,date\nN12ZZ,Battery,2,2026-12-21"])
        .succeeded();
    assert!(!has_life_model(&site));
}

#[test]
fn two_units_on_record_at_once_outrank_a_type_with_one_position() {
    let both = "aircraft,component,serial,installed_on\nN11ZZ,Battery,A,2026-01-01\nN11ZZ,Battery,B,2026-01-01";
    assert_eq!(units(&site_with(&[TYPED, ONE_BATTERY, both])).len(), 2);
}
