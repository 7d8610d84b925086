//! Flight logs, and the totals that they come to.

use serde_json::json;

use super::{TODAY, assert_copy_plans_alike, send};
use crate::support::Site;

const LOG: &str = "A/C Reg,Date,Hours Flown,Cycles Flown
    N1,2026-12-21,5:30,4\nN1,2026-12-23,1:15,1\nN1,2026-12-23,1:15,1\nN1,2026-12-24,2:00,2";

/// A pump has been on N1 since it had 1,000 hours and 500 cycles, on 20 December.
fn logged() -> Site {
    let site = Site::on(TODAY);
    site.import(&[
        "A/C Reg,Date,TAH,TAC\nN1,2026-12-20,1000,500",
        "component,clock,limit_hours,limit_cycles\npump,hours,100,50",
        "aircraft,component,installed_on,serial\nN1,pump,2026-12-20,P",
        LOG,
    ])
    .succeeded();
    site
}

/// The pump's hours and cycles.
fn flown(site: &Site) -> (f64, f64) {
    let unit = site.scheduled("P");
    let mut limits = unit["limits"].as_array().unwrap().iter();
    let cycles = limits.find(|it| it["clock"] == "cycles").unwrap();
    (
        unit["age"].as_f64().unwrap(),
        50.0 - cycles["left"].as_f64().unwrap(),
    )
}

fn import(site: &Site, file: &str) -> String {
    let run = site.import(&[file]);
    let notes = run.stderr.clone();
    run.succeeded() + &notes
}

#[test]
fn a_second_import_adds_nothing_and_a_late_or_corrected_day_moves_all_that_follows() {
    let site = logged();
    assert_eq!(flown(&site), (10.0, 8.0));
    import(&site, LOG);
    assert_eq!(site.value("select count(*) from flights"), "4");
    assert_eq!(flown(&site), (10.0, 8.0));
    import(
        &site,
        "aircraft,date,hours_flown,cycles_flown\nN1,2026-12-22,7,3",
    );
    assert_eq!(flown(&site), (17.0, 11.0));
    let said = import(
        &site,
        "aircraft,date,hours_flown,cycles_flown\nN1,2026-12-21,6.5,5",
    );
    assert!(
        said.contains("N1 on 2026-12-21, from 5.5 h and 4 cycles to 6.5 h and 5 cycles"),
        "{said}"
    );
    assert_eq!(flown(&site), (18.0, 12.0));
    import(&site, LOG);
    assert_eq!(
        flown(&site),
        (18.0, 12.0),
        "the old file takes no correction back"
    );
    assert_copy_plans_alike(&site);
    site.ok(&["imports", "undo", "3"]);
    assert_eq!(flown(&site), (17.0, 11.0));
    site.ok(&["imports", "undo", "2"]);
    assert_eq!(flown(&site), (10.0, 8.0));
}

#[test]
fn totals_are_not_taken_for_amounts_nor_amounts_for_totals() {
    let site = logged();
    site.import(&["aircraft,date,hours_flown\nN1,2026-12-22,1017"])
        .refused(&["more than can be flown in a day"]);
    site.import(&["aircraft,date,hours_flown\nN1,2026-12-22,23\nN1,2026-12-22,22"])
        .refused(&["would bring that day's total to"]);
    assert!(import(&site, "Reg,Date,FH,FC\nN1,2026-12-24,1010,508").contains("usage"));
    assert!(
        import(
            &site,
            "Reg,Date,Hours Flown,Cycles Flown,TAH,TAC\nN1,2026-12-21,5.5,4,1005.5,504"
        )
        .contains("usage")
    );
    assert!(
        import(
            &site,
            "Tail,Date,Flight No,Air Time,Landings\nN2,2026-12-21,ZZ1,1:05,1"
        )
        .contains("flights")
    );
    assert_eq!(flown(&site), (10.0, 8.0));
}

#[test]
fn where_totals_and_flights_disagree_the_import_and_the_pages_say_where() {
    let site = logged();
    let place = "hours entered for 23 Dec 2026 are 1,015.0, but the flights logged since 20 Dec 2026 give a total of 1,008.0";
    let said = import(&site, "aircraft,date,hours\nN1,2026-12-23,1015");
    assert!(said.contains(place), "{said}");
    assert_eq!(flown(&site).0, 17.0);
    assert!(
        site.ok(&["forecast"])
            .contains("The flight log of N1 does not match the recorded totals")
    );

    let (_server, client) = site.visit_as("mechanic");
    let path = "/aircraft/1/flights";
    client
        .page("/quality")
        .says(&[place, "Check the flight log"]);
    client.page(path).says(&[place, "1,017.0"]);
    let saved = client.follow(&send(
        &client,
        path,
        path,
        &[("date", "2026-12-22"), ("hours_flown", "7:00")],
    ));
    saved.omits(&["The entered total is"]);
    client
        .page("/quality?kind=flights")
        .says(&["No problem of this kind was found"]);
    client
        .page("/readings")
        .says(&["Last: 1,017.0 on 24 Dec 2026"]);
}

#[test]
fn a_new_meter_or_corrected_totals_leave_every_age_as_it_was_flown() {
    for shown in [0, 990, 1400] {
        let site = logged();
        let said = import(
            &site,
            &format!("aircraft,date,hours,meter_changed\nN1,2026-12-22,{shown},yes"),
        );
        assert!(!said.contains("The entered total is"), "{said}");
        assert_eq!(flown(&site), (10.0, 8.0), "{shown}");
        let between_sectors = f64::from(shown) + 1.25;
        import(
            &site,
            &format!(
                "aircraft,component,date,hours,serial_off,serial_on\nN1,pump,2026-12-23,{between_sectors},P,Q"
            ),
        );
        assert_eq!(site.scheduled("Q")["age"], 3.25);
    }
}

#[test]
fn the_form_and_the_api_ask_what_to_do_with_a_day_that_has_flights() {
    let site = logged();
    let token = site.ok(&["token", "create", "ops", "--role", "mechanic"]);
    let (server, client) = site.visit_as("mechanic");
    let path = "/aircraft/1/flights";
    let typed = [
        ("date", "2026-12-23"),
        ("hours_flown", "3"),
        ("cycles_flown", "3"),
    ];
    send(&client, path, path, &typed).says(&["2026-12-23 has 2.5 h and 2 cycles on record"]);
    client.follow(&send(
        &client,
        path,
        path,
        &[&typed[..], &[("day", "replace")]].concat(),
    ));
    assert_eq!(flown(&site), (10.5, 9.0));
    client.follow(&send(
        &client,
        path,
        "/aircraft/1/flights/void",
        &[("entry", "1"), ("reason", "N2's")],
    ));
    assert_eq!(flown(&site), (5.0, 5.0));

    let post = |flight, hours| {
        let row = json!({ "aircraft": "N1", "date": "2026-12-22", "flight": flight, "hours_flown": hours });
        server
            .stranger()
            .api("/api/v1/flights", &token, None, &row)
            .status
    };
    assert_eq!(
        [
            post("A", 1),
            post("A", 1),
            post("B", 1),
            post("A", 2),
            post("", 4)
        ],
        [201, 200, 201, 200, 409]
    );
    assert_eq!(flown(&site), (8.0, 7.0), "each numbered flight is a cycle");
}

#[test]
fn flights_under_two_spellings_of_an_aircraft_count_once_after_a_merge() {
    let site = logged();
    import(&site, &(LOG.replace("N1", "NI") + "\nNI,2026-12-22,7,3"));
    let (_server, client) = site.visit_as("planner");
    let page = client.page("/aircraft/2/merge");
    client.follow(&client.submit_and_confirm(
        "/aircraft/2/merge",
        &page,
        "#merge",
        &[("into", "1")],
    ));
    assert_eq!(flown(&site), (17.0, 11.0));
}

#[test]
fn a_clock_that_a_row_leaves_out_is_not_lost() {
    let site = logged();
    for _ in 0..2 {
        import(&site, "aircraft,date,hours_flown\nN1,2026-12-21,6.5");
        assert_eq!(flown(&site), (11.0, 8.0));
    }
    assert_eq!(site.value("select count(*) from flights"), "5");
    assert!(import(&site, LOG).contains("later corrected or voided"));
    site.import(&["aircraft,date,hours_flown\nN1,2026-12-23,2\nN1,2026-12-23,3"])
        .refused(&["replace flights that have cycles"]);
    let sectors = "Reg,Date,Flight No,Flight Time\nN1,2026-12-22,X1,1:00\nN1,2026-12-22,X2,1:00";
    assert!(import(&site, sectors).contains("counted 2 numbered flights with no cycles"));
    assert_eq!(flown(&site), (13.0, 10.0));
}
