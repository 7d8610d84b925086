//! A unit's own dates, on the aircraft and on the shelf.

use serde_json::{Value, json};

use super::{assert_copy_plans_alike, send, site_with};
use crate::support::Site;

/// A is fitted. It was overhauled on 10 January 2024, and then lay on the shelf for over two years.
fn slides(more: &[&str]) -> Site {
    let own = [
        "component,age_from,limit_days,repair_days,lead_days\nslide,overhaul,36 months,30,60",
        "aircraft,component,installed_on,position,serial\nN1,slide,2023-06-01,1,A",
        "aircraft,component,date,position,type,serial_off,serial_on,outcome,finding_date
         N1,slide,2023-12-01,1,scheduled,A,OLD,overhauled,2024-01-10
         N1,slide,2026-09-15,1,scheduled,OLD,A,scrapped,",
    ];
    site_with(&[&own, more].concat())
}

fn stock(site: &Site) -> Value {
    site.json(&["spares"])["components"]["slide"]["stock"].clone()
}

#[test]
fn a_calendar_limit_runs_on_the_shelf_and_an_earlier_expiry_comes_first() {
    let site = slides(&[]);
    let unit = site.scheduled("A");
    assert_eq!(
        (&unit["limit_on"], &unit["age"]),
        (&json!("2027-01-10"), &json!(1079.0))
    );
    for (expires_on, limit_on, status) in [
        ("2029-01-01", "2027-01-10", "due soon"),
        ("2026-12-24", "2026-12-24", "due soon"),
        ("2026-12-23", "2026-12-23", "overdue"),
    ] {
        site.import(&[&format!("Component,S/N,Expiry Date\nslide,A,{expires_on}")])
            .succeeded();
        let unit = site.scheduled("A");
        assert_eq!(
            (&unit["limit_on"], &unit["status"]),
            (&json!(limit_on), &json!(status))
        );
    }
    assert!(site.ok(&["schedule"]).contains("Expired 1 day ago"));
    site.ok(&["imports", "undo", "4"]);
    assert_eq!(site.scheduled("A")["limit_on"], "2026-12-24");
    site.import(&["component,serial,made_on\nslide,A,2026-12-25"])
        .refused(&["is before the unit was made"]);
}

#[test]
fn an_expired_spare_is_no_cover_and_nor_is_one_that_expires_before_it_is_needed() {
    let site = slides(&["component,on_hand\nslide,3"]);
    assert_eq!(
        (
            &stock(&site)["lines"][0]["on_hand"],
            &stock(&site)["at_risk_from"]
        ),
        (&json!(3), &json!(null))
    );
    site.import(&["component,serial,overhauled_on,expires_on
         slide,B,2023-12-01,\nslide,C,,2026-11-30\nslide,D,,2026-12-31"])
        .succeeded();
    let after = stock(&site);
    assert_eq!(
        (&after["lines"][0]["on_hand"], &after["expired"]),
        (&json!(1), &json!(2))
    );
    assert_eq!(after["likely_out_on"], "2027-01-10");
    assert!(
        site.ok(&["spares"])
            .contains("leaves out 2 spares on the shelf")
    );
    assert_copy_plans_alike(&site);

    let (_server, client) = site.visit_as("mechanic");
    let path = "/components/1/limits/units";
    assert_eq!(
        client.page(path).texts("td[data-label=Serial]"),
        ["C", "B", "D"]
    );
    client
        .page("/unit?component=1&serial=C")
        .says(&["never been on record as fitted", "expired"]);
    client.follow(&send(
        &client,
        &format!("{path}?serial=C"),
        path,
        &[("expires_on", ""), ("overhauled_on", "2026-12-20")],
    ));
    assert_eq!(stock(&site)["expired"], 1);
    client.follow(&send(
        &client,
        path,
        path,
        &[("serial", "b"), ("scrapped_on", "2026-12-24")],
    ));
    assert_eq!(stock(&site)["expired"], 0);
    assert!(
        site.ok(&["export", "units"])
            .contains("slide,B,,,2023-12-01,,2026-12-24")
    );
}

#[test]
fn the_expiry_dates_of_a_count_are_kept_and_the_first_to_expire_is_issued_first() {
    let site = slides(&["component,on_hand,date,expires_on
         slide,2,2026-09-01,2026-10-31\nslide,1,2026-09-01,2028-01-31\nslide,4,2026-09-01,"]);
    // One of the first two was fitted on 15 September, and the other has expired since.
    let after = stock(&site);
    assert_eq!(
        (&after["lines"][0]["on_hand"], &after["expired"]),
        (&json!(5), &json!(1))
    );
    assert_copy_plans_alike(&site);
    site.import(&["component,movement,quantity\nslide,scrap,1"])
        .succeeded();
    let after = stock(&site);
    assert_eq!(
        (&after["lines"][0]["on_hand"], &after["expired"]),
        (&json!(5), &json!(0))
    );
}

#[test]
fn the_logging_form_warns_before_a_unit_with_little_or_no_life_is_fitted() {
    let site = slides(&[
        "component,serial,overhauled_on,expires_on
         slide,B,2023-12-01,\nslide,C,,2026-11-30\nslide,E,2024-03-01,\nslide,GOOD,2026-01-01,2029-01-01",
        "component,serial,bin,expires_on\nslide,D,A1,2027-01-31",
    ]);
    let token = site.ok(&["token", "create", "tablet", "--role", "mechanic"]);
    let (server, client) = site.visit_as("mechanic");
    let fit = |serial| {
        let form = client.page("/log?aircraft=N1&component=1&position=1");
        client.submit(
            "/log",
            &form,
            "#log",
            &[
                ("type", "scheduled"),
                ("serial_on", serial),
                ("hours", "5000"),
                ("cycles", "2500"),
            ],
        )
    };
    for (serial, warning) in [
        ("B", "B is at 1,119 days, past its hard limit of 3 years"),
        ("C", "C expired on 30 Nov 2026"),
        ("D", "D expires on 31 Jan 2027, so it has only 38 days left"),
        ("E", "E is at 1,028 days, near its hard limit of 3 years"),
    ] {
        assert!(fit(serial).says(&[warning]).asks(), "{serial}");
    }
    client.follow(&fit("GOOD"));

    let post = |row| server.stranger().api("/api/v1/units", &token, None, &row);
    let row = json!({ "component": "slide", "serial": "GOOD", "expires_on": "2027-02" });
    assert_eq!(
        [
            post(row.clone()).json()["result"].take(),
            post(row).json()["result"].take()
        ],
        ["updated", "already there"]
    );
    assert_eq!(site.scheduled("GOOD")["limit_on"], "2027-02-28");
}

#[test]
fn the_logging_form_does_not_offer_a_unit_that_has_expired_or_was_scrapped() {
    let site = slides(&[
        "aircraft,component,date,position,type,serial_off,outcome,finding_date
         N2,slide,2026-01-05,1,scheduled,SPARE7,overhauled,2026-02-01",
    ]);
    let (_server, client) = site.visit_as("mechanic");
    for (dates, is_offered) in [
        ("expires_on\nslide,SPARE7,2026-12-23", false),
        ("expires_on\nslide,SPARE7,2026-12-24", true),
        ("scrapped_on\nslide,SPARE7,2026-12-01", false),
    ] {
        site.import(&[&format!("component,serial,{dates}")])
            .succeeded();
        let form = client.page("/log?aircraft=N1&component=1&position=1");
        assert_eq!(form.body.contains("SPARE7"), is_offered, "{dates}");
    }
}

#[test]
fn a_forecast_says_so_where_units_have_often_come_off_past_their_limit() {
    // A and B take turns of six months, and each is overhauled as it comes off.
    let log = "aircraft,component,date,position,type,serial_off,serial_on,outcome
        N1,battery,2024-07-01,1,scheduled,A,B,overhauled
        N1,battery,2025-01-01,1,scheduled,B,A,overhauled
        N1,battery,2025-07-01,1,scheduled,A,B,overhauled
        N1,battery,2026-01-01,1,scheduled,B,A,overhauled
        N1,battery,2026-07-01,1,scheduled,A,B,overhauled";
    let forecast = |origin: &str, days: u32| {
        let component = format!("component,age_from,limit_days\nbattery,{origin},{days}");
        let first = "aircraft,component,installed_on,position,serial\nN1,battery,2024-01-01,1,A";
        site_with(&[&component, first, log]).ok(&["forecast"])
    };
    let said = forecast("overhaul", 184);
    assert!(
        said.contains(
            "3 were past the limit of 184 days since overhaul. If age is counted from installation, no unit was past the limit"
        ),
        "{said}"
    );
    assert!(
        forecast("installation", 120)
            .contains("5 were past the limit of 120 days since installation. Check the limit")
    );
    for (origin, days) in [("installation", 184), ("overhaul", 365)] {
        assert!(!forecast(origin, days).contains("were past the limit"));
    }
}

#[test]
fn an_expiry_under_another_heading_is_read_or_asked_about() {
    let site = slides(&["Component,S/N,Discard Date\nslide,A,2027-01-05"]);
    assert_eq!(site.scheduled("A")["limit_on"], "2027-01-05");
    let file = |heading| format!("Component,S/N,Made,{heading}\nslide,A,2020-01-01,2027-01-02");
    site.import(&[&file("Retirement Date")])
        .refused(&["may say when a unit expires"]);
    site.import(&[&file("Date Received")]).succeeded();
}

#[test]
fn a_count_that_names_an_expired_spare_is_not_taken_to_hold_a_fresher_one() {
    let site = slides(&[
        "component,serial,overhauled_on\nslide,STALE,2022-01-01\nslide,FRESH,2026-01-01",
        "component,serial,on_hand,date\nslide,STALE,1,2026-12-20",
    ]);
    let stock = stock(&site);
    assert_eq!(
        (&stock["lines"][0]["on_hand"], &stock["expired"]),
        (&json!(0), &json!(1))
    );
}
