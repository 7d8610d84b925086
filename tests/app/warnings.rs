//! What a form asks about before it saves, and what the API says of the same.

use serde_json::json;

use super::{edit_tire, fitted, log, on_hand, on_wing, open_form, save, small_fleet};
use crate::support::{Client, Page, Site, days_ago};

const NOW: (&str, &str) = ("hours", "1500");

#[track_caller]
fn asks(answer: Page, phrases: &[&str]) {
    assert!(
        answer.asks(),
        "{} {:?}",
        answer.status,
        answer.texts(".problems")
    );
    answer.says(phrases);
}

fn correct(client: &Client, path: &str, typed: &[(&str, &str)]) -> Page {
    client.submit(
        path,
        &client.page(path),
        "main form",
        &[&[("reason", "checked")], typed].concat(),
    )
}

fn correct_anyway(client: &Client, path: &str, typed: &[(&str, &str)]) {
    let typed = [&[("reason", "checked")], typed].concat();
    client.follow(&client.submit_and_confirm(path, &client.page(path), "main form", &typed));
}

#[test]
fn a_unit_that_cannot_be_going_on_or_coming_off_is_asked_about() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let tire_3 = |typed: &[(&str, &str)]| {
        save(
            &client,
            &open_form(&client, "N1", 3),
            &[&[NOW], typed].concat(),
        )
    };
    asks(
        tire_3(&[("serial_on", "t3")]),
        &["T3 is the unit that has just come off"],
    );
    asks(
        tire_3(&[("serial_off", ""), ("serial_on", "T3")]),
        &["has just come off"],
    );

    let first = log(&client, "N1", 1, &[NOW, ("left_empty", "yes")]);
    asks(
        tire_3(&[("serial_on", "T1")]),
        &["T1 is on record as unserviceable"],
    );
    let from_empty = save(
        &client,
        &open_form(&client, "N1", 1),
        &[NOW, ("type", "unscheduled")],
    );
    asks(from_empty, &["has been empty since", "log a fitting only"]);

    let finding = first
        .replace("removals", "findings")
        .replace("/correct", "");
    log(&client, "N1", 3, &[NOW, ("serial_on", "T1")]);
    let scrapped = [("finding", "confirmed"), ("outcome", "scrapped")];
    asks(
        client.post(&finding, &scrapped),
        &["T1 has been fitted to N1 position 3"],
    );
    asks(
        correct(&client, &first, &scrapped),
        &["cannot have been scrapped"],
    );
    client.follow(&client.post(
        &finding,
        &[("finding", "confirmed"), ("outcome", "repaired")],
    ));
}

#[test]
fn a_lower_reading_of_the_same_day_is_asked_about() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let enter = |hours| {
        client.submit(
            "/readings",
            &client.page("/readings"),
            "main form",
            &[("hours_1", hours)],
        )
    };
    client.follow(&enter("1500"));
    asks(
        enter("1490"),
        &["N1 already has 1,500 h", "would change nothing"],
    );
    client.follow(&enter("1505"));
}

#[test]
fn a_mistyped_position_joins_the_type_only_when_a_person_says_so() {
    let site = small_fleet();
    let token = site.ok(&["token", "create", "feed", "--role", "mechanic"]);
    let (_server, client) = site.visit_as("mechanic");
    let positions = || site.value("select string_agg(code, ' ' order by code) from positions");
    let typed = [
        NOW,
        ("spot", ""),
        ("component", "tire"),
        ("position", "33"),
        ("serial_off", ""),
    ];
    asks(
        save(&client, &open_form(&client, "N1", 1), &typed),
        &["the B737 has no tire position 33, only 1, 3"],
    );
    let mistake = log(&client, "N1", 1, &typed);
    assert_eq!(positions(), "1 3 33");
    correct_anyway(&client, &mistake, &[("position", "3")]);
    assert_eq!(positions(), "1 3");

    let entry = json!({ "aircraft": "N2", "component": "tire", "position": 33, "date": days_ago(0), "category": "Hail" });
    let [first, again] =
        [0, 1].map(|_| client.api("/api/v1/removals", &token, Some("key"), &entry));
    assert_eq!([first.status, again.status], [201, 200]);
    assert_eq!(first.json()["warnings"][0]["field"], "position");
    assert_eq!(
        first.json()["created"],
        json!([{ "kind": "category", "name": "Hail" }])
    );
    assert_eq!(first.json(), again.json());
    let bearer = format!("Bearer {}", token.trim());
    let stored = client.send(
        "GET",
        again.header("location"),
        &[("authorization", &bearer)],
        b"",
    );
    assert_eq!(stored.json()["position"], "33");

    log(&client, "N2", 1, &[("hours", "5500")]);
    site.import(&[&format!(
        "aircraft,component,position,date\nN2,tire,3,{}",
        days_ago(1)
    )])
    .succeeded();
    assert_eq!(positions(), "1 3");
    client
        .page("/quality?kind=position")
        .says(&["The B737 has no position 33"]);
    let listed = client.page("/quality?kind=warning");
    let path = listed
        .says(&["no tire position 33"])
        .attribute("tbody a[href$=correct]", "href");
    client.page(&path).says(&["A program sent this entry"]);
    correct_anyway(&client, &path, &[("action", "void")]);
    client
        .page("/quality?kind=warning")
        .says(&["No problem of this kind was found"]);
}

#[test]
fn a_refused_row_leaves_nothing_behind() {
    let site = small_fleet();
    let day = days_ago(1);
    let removals = format!(
        "aircraft,component,position,serial_on,date,category\nN9,tire,1,T1,{day},Hail\nN8,tire,1,X,{day},"
    );
    let report = site
        .import_with(
            &[&removals, "component,movement,quantity\npump,issue,1"],
            &["--skip-bad-rows"],
        )
        .succeeded();
    let names = "select string_agg(name, ' ' order by name) from (select registration from aircraft union
         select name from components union select name from categories where name = 'Hail') as listed (name)";
    assert_eq!(site.value(names), "N1 N2 N8 tire");
    assert!(
        report.contains("N8") && !report.contains("pump"),
        "{report}"
    );
}

#[test]
fn a_correction_is_asked_about_what_it_makes_odd_and_nothing_else() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let earlier = days_ago(20).to_string();
    let first = log(
        &client,
        "N1",
        1,
        &[("date", &earlier), ("hours", "1300"), ("serial_on", "T8")],
    );
    let second = log(&client, "N1", 1, &[NOW, ("serial_on", "T9")]);

    asks(
        correct(&client, &second, &[("hours", "87,700")]),
        &["87,700 h is unusually far above"],
    );
    asks(
        correct(&client, "/installations/3/correct", &[("hours", "87700")]),
        &["87,700 h is above"],
    );
    for typed in [("serial_on", "T7"), ("action", "void")] {
        asks(
            correct(&client, &first, &[typed]),
            &["takes off T8", "both lives would be left out"],
        );
    }
    correct_anyway(&client, &second, &[("hours", "87700")]);
    client.follow(&correct(&client, &second, &[("cause", "worn")]));
}

fn robbery() -> (Site, crate::support::Server, Client, String) {
    let site = small_fleet();
    let (server, client) = site.visit_as("mechanic");
    let path = log(
        &client,
        "N1",
        1,
        &[NOW, ("serial_on", "U3"), ("donor", "left empty")],
    );
    assert_eq!(on_wing(&site), ["N1 1 U3", "N1 3 T3", "N2 1 U1"]);
    (site, server, client, path)
}

#[test]
fn correcting_the_unit_of_a_robbery_corrects_where_it_came_from() {
    let (site, _server, client, path) = robbery();
    asks(
        correct(&client, &path, &[("serial_on", "U1")]),
        &["U3 goes back", "U1 is taken from N2 position 1"],
    );
    correct_anyway(&client, &path, &[("serial_on", "U1")]);
    assert_eq!(on_wing(&site), ["N1 1 U1", "N1 3 T3", "N2 3 U3"]);
    correct_anyway(&client, &path, &[("serial_on", "NEW")]);
    assert_eq!(
        on_wing(&site),
        ["N1 1 NEW", "N1 3 T3", "N2 1 U1", "N2 3 U3"]
    );
    assert_eq!(on_hand(&site), "4");
}

#[test]
fn the_far_half_of_a_fitting_carries_the_fitting_with_it() {
    let (site, _server, client, _) = robbery();
    log(
        &client,
        "N2",
        3,
        &[
            ("hours", "5500"),
            ("serial_on", "T3"),
            ("donor", "left empty"),
        ],
    );
    let far = format!(
        "/removals/{}/correct",
        site.value("select max(id) from removals")
    );
    let day = days_ago(0).to_string();
    correct_anyway(
        &client,
        &far,
        &[("aircraft", "N2"), ("position", "1"), ("serial_off", "U1")],
    );
    assert_eq!(on_wing(&site), ["N1 1 U3", "N1 3 T3", "N2 3 U1"]);
    correct_anyway(&client, &far, &[("action", "void")]);
    assert_eq!(on_wing(&site), ["N1 1 U3", "N1 3 T3", "N2 1 U1"]);
    assert_eq!(
        site.value(&format!(
            "select count(*) from installations where date = '{day}' and voided"
        )),
        "1"
    );
}

#[test]
fn the_type_must_suit_what_became_of_the_unit_coming_off() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let form = open_form(&client, "N1", 1);
    let with = |typed: &[(&str, &str)]| save(&client, &form, &[&[NOW], typed].concat());
    asks(
        with(&[("serial_on", "U3"), ("donor", "swapped")]),
        &[
            "T1 goes on in the other position",
            "restarts the unit's age",
        ],
    );
    let robbed = [
        ("type", "other"),
        ("serial_on", "U3"),
        ("donor", "left empty"),
    ];
    asks(with(&robbed), &["T1 is listed as a serviceable spare"]);
    asks(
        with(&[
            ("type", "other"),
            ("left_empty", "yes"),
            ("cause", "cord showing"),
        ]),
        &["names a fault"],
    );

    log(
        &client,
        "N1",
        1,
        &[
            NOW,
            ("type", "other"),
            ("left_empty", "yes"),
            ("cause", "cord showing"),
        ],
    );
    client.follow(&save(
        &client,
        &open_form(&client, "N1", 3),
        &[NOW, ("type", "other"), ("left_empty", "yes")],
    ));
    assert_eq!(
        open_form(&client, "N2", 1).attributes("#serials-1 option", "value"),
        ["T3"]
    );
}

#[test]
fn data_quality_asks_for_the_missing_event_and_records_no_other() {
    let site = small_fleet();
    let removal = format!(
        "aircraft,component,position,date,serial_off,serial_on\nN1,tire,1,{},T7,T8",
        days_ago(5)
    );
    site.import(&[&removal, "type,component,position\nB737,tire,2"])
        .succeeded();
    let (_server, client) = site.visit_as("mechanic");
    let remedy = |kind: &str| {
        client.page(
            &client
                .page(&format!("/quality?kind={kind}"))
                .attribute("tbody a[href^='/log']", "href"),
        )
    };
    let send = |form: &Page, typed: &[(&str, &str)]| {
        client.follow(&client.submit_and_confirm("/log", form, "#log", typed))
    };

    send(&remedy("empty"), &[("serial_on", "T2")]);
    let (form, day) = (remedy("lost"), days_ago(20).to_string());
    save(&client, &form, &[]).says(&["Date: is required"]);
    send(
        &form,
        &[("date", &day), ("type", "scheduled"), ("left_empty", "yes")],
    );
    send(remedy("age").says(&["T7 came off on"]), &[("date", &day)]);

    assert_eq!(
        site.value(
            "select string_agg(serial_off || ' ' || kind, ', ' order by date) from removals"
        ),
        "T1 scheduled, T7 unscheduled"
    );
    assert_eq!(
        site.value("select count(*) from fitments where is_lost or on_date is null"),
        "0"
    );
    assert_eq!(fitted(&site, "T2")["position"], "2");
}

#[test]
fn a_change_of_clock_does_not_reinterpret_a_limit_unasked() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    let edit = |typed: &[(&str, &str)]| edit_tire(&client, typed);
    asks(
        edit(&[("clock", "cycles")]),
        &["2,000 h would become 2,000 cycles"],
    );
    asks(edit(&[("age_from", "new")]), &["would count from new"]);
    site.import(&["component,clock\ntire,cycles"])
        .refused(&["is 2,000 h on record", "give it in cycles too"]);
    client.follow(&edit(&[("clock", "cycles"), ("hard_limit", "900")]));
}

#[test]
fn a_donor_that_is_not_found_or_is_given_a_failed_unit_is_asked_about() {
    let site = small_fleet();
    site.import(&[&format!(
        "aircraft,component,serial,installed_on\nN1,vest,V1,{}",
        days_ago(9)
    )])
    .succeeded();
    let (_server, client) = site.visit_as("mechanic");
    let form = open_form(&client, "N1", 1);
    let with = |typed: &[(&str, &str)]| save(&client, &form, &[&[NOW], typed].concat());
    asks(
        with(&[("donor", "left empty"), ("serial_on", "U33")]),
        &["U33 is not on record as fitted elsewhere"],
    );
    asks(
        with(&[("donor", "swapped"), ("type", "other")]),
        &["no other position would be changed"],
    );
    let swap = [
        ("donor", "swapped"),
        ("type", "other"),
        ("serial_on", "U3"),
        ("cause", "failed, leaking"),
    ];
    asks(
        with(&swap),
        &["names a fault, but T1 goes on in the other position"],
    );
    asks(
        with(&[("spot", ""), ("component", "vest"), ("serial_off", "NOPE")]),
        &["NOPE is not on record as fitted to this aircraft"],
    );
}

#[test]
fn the_far_half_of_a_robbery_never_changes_the_failure_unasked() {
    let (site, _server, client, _) = robbery();
    let far = format!(
        "/removals/{}/correct",
        site.value("select max(id) from removals")
    );
    asks(
        correct(&client, &far, &[("action", "void")]),
        &["the entry for N1 position 1 is voided too"],
    );
    client.follow(&correct(
        &client,
        &far,
        &[
            ("left_empty", ""),
            ("serial_on", "NEW"),
            ("cause", "robbed"),
        ],
    ));
    assert_eq!(
        on_wing(&site),
        ["N1 1 U3", "N1 3 T3", "N2 1 U1", "N2 3 NEW"]
    );
    assert_eq!(
        site.value("select serial_off from removals where kind = 'unscheduled'"),
        "T1"
    );
}

#[test]
fn a_move_can_be_taken_back_at_the_same_hours() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let moved = |hours, position, kind, serial, donor| {
        log(
            &client,
            "N1",
            position,
            &[
                ("hours", hours),
                ("type", kind),
                ("serial_on", serial),
                ("donor", donor),
            ],
        );
        on_wing(&site).join(", ").replace(", N2 1 U1, N2 3 U3", "")
    };
    assert_eq!(
        moved("1500", 1, "other", "T3", "swapped"),
        "N1 1 T3, N1 3 T1"
    );
    assert_eq!(
        moved("1500", 1, "other", "T1", "swapped"),
        "N1 1 T1, N1 3 T3"
    );

    assert_eq!(
        moved("1501", 3, "unscheduled", "T1", "left empty"),
        "N1 3 T1"
    );
    assert_eq!(moved("1501", 1, "fit", "T1", "left empty"), "N1 1 T1");

    assert_eq!(moved("1502", 3, "fit", "NEW", ""), "N1 1 T1, N1 3 NEW");
    assert_eq!(
        moved("1502", 1, "unscheduled", "NEW", "left empty"),
        "N1 1 NEW"
    );
    assert_eq!(
        site.value("select count(*) from fitments where is_lost or on_date is null"),
        "0"
    );
}

#[test]
fn an_entry_that_an_earlier_one_of_the_same_hours_would_undo_is_asked_about() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    log(&client, "N1", 1, &[NOW, ("serial_on", "T9")]);
    log(
        &client,
        "N1",
        1,
        &[NOW, ("type", "other"), ("left_empty", "yes")],
    );
    let refit = |hours| {
        save(
            &client,
            &open_form(&client, "N1", 1),
            &[("hours", hours), ("serial_on", "T9")],
        )
    };
    asks(refit("1500"), &["another entry on the same day removes T9"]);
    client.follow(&refit("1502"));
    assert_eq!(fitted(&site, "T9")["position"], "1");
}
