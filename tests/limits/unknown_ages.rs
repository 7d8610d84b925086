//! A limit that cannot be checked is a problem, and never a quiet date.

use serde_json::json;

use super::{each, site_with};
use crate::support::Site;

#[test]
fn each_missing_figure_is_on_the_dashboard_and_its_form_settles_it() {
    let site = site_with(&[
        "component,clock,age_from,limit_hours,limit_days\nhub,hours,overhaul,3000,\nraft,days,new,,3650\npump,hours,,,",
        "aircraft,component,installed_on,position,part,serial
         N1,hub,2026-09-15,1,,H\nN1,raft,2026-09-15,1,,\nN1,pump,2026-09-15,1,,P\nN1,pump,2026-09-15,2,P-2,Q",
        "aircraft,component,date,position,serial_off,serial_on\nN1,hub,2026-12-04,1,H,H2",
        "component,clock,limit,part\npump,hours,1100,P-1",
    ]);
    let units = site.json(&["due"])["units"].take();
    assert_eq!(each(&units, "status"), ["limit not checked"; 3]);
    for key in ["limit_on", "due_on", "to_limit", "life_used"] {
        assert_eq!(each(&units, key), ["null"; 3], "{key}");
    }
    assert_eq!(each(&units, "age_is_known"), ["false"; 3]);
    let notes = site.ok(&["forecast"]);
    assert!(
        notes.contains("A hard limit may be reached sooner than shown")
            && notes.contains("A limit cannot be checked on 1 fitted unit")
    );

    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("mechanic");
    client.page("/").says(&[
        "3 with a limit that cannot be checked",
        "hub (1)",
        "raft (1)",
    ]);
    client
        .page("/schedule")
        .says(&["Limit not checked", "3,000 h: age unknown"]);
    let give = |field: &str, typed: &[(&str, &str)]| {
        let page = client.page("/schedule/unchecked");
        client.submit(
            "/schedule/unchecked",
            &page,
            &format!("form.unchecked:has([name={field}])"),
            typed,
        )
    };
    give("part", &[]).says(&["No figure was given"]);
    give("hours_since_overhaul", &[("hours_since_overhaul", "many")]).says(&["is not a number"]);
    give("made_on", &[("made_on", "2017-01-15")])
        .says(&["is required, since dates belong to one unit"]);
    client.follow(&give(
        "hours_since_overhaul",
        &[("hours_since_overhaul", "2,900")],
    ));
    client.follow(&give(
        "made_on",
        &[("made_on", "2017-01-15"), ("serial", "R")],
    ));
    client.follow(&give("part", &[("part", "p-1")]));
    site.finish_jobs();
    for (serial, limit_on, status) in [
        ("H2", "2026-12-14", "overdue"),
        ("R", "2027-01-13", "due soon"),
        ("P", "2027-01-03", "due soon"),
    ] {
        let unit = site.scheduled(serial);
        assert_eq!(
            (&unit["limit_on"], &unit["status"], &unit["age_is_known"]),
            (&json!(limit_on), &json!(status), &json!(true))
        );
    }
    client
        .page("/")
        .says(&["1 past a hard limit"])
        .omits(&["cannot be checked"]);
}

#[test]
fn a_unit_of_unknown_age_is_still_overdue_by_what_it_has_flown_here() {
    let site = site_with(&[
        "component,clock,age_from,hard_limit\nhub,hours,overhaul,900",
        "aircraft,component,installed_on,serial\nN1,hub,2026-09-15,H",
    ]);
    let unit = site.scheduled("H");
    assert_eq!(
        (&unit["status"], &unit["limit_on"]),
        (&json!("overdue"), &json!("2026-12-14"))
    );
}

#[test]
fn a_limit_on_a_clock_that_is_not_on_record_is_a_problem_too() {
    let site = Site::on(super::TODAY);
    site.import(&[
        "component,clock,hard_limit\ndisk,cycles,15000",
        "aircraft,component,installed_on,serial,hours\nN1,disk,2026-09-15,D,4000",
        "aircraft,date,hours\nN1,2026-12-24,5000",
    ])
    .succeeded();
    assert!(
        site.ok(&["forecast"])
            .contains("THE HARD LIMIT OF 15,000 cycles IS NOT CHECKED")
    );
    assert_eq!(
        site.scheduled("D")["limits"][0]["missing"],
        "aircraft totals"
    );
    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("mechanic");
    client
        .page("/")
        .says(&["1 with a limit that cannot be checked"]);
    client.page("/schedule/unchecked").says(&[
        "the cycles that the aircraft has flown",
        "Enter the aircraft's totals",
    ]);
}

#[test]
fn an_expiry_date_settles_only_a_calendar_limit_that_could_end_on_it() {
    let site = site_with(&[
        "component,age_from,limit_days\nbattery,overhaul,180",
        "aircraft,component,installed_on,position,serial\nN1,battery,2026-12-01,1,A\nN1,battery,2026-12-01,2,B",
        "component,serial,expires_on\nbattery,A,2027-04-01\nbattery,B,2030-01-01",
    ]);
    let (a, b) = (site.scheduled("A"), site.scheduled("B"));
    assert_eq!(
        (&a["status"], &a["limit_on"]),
        (&json!("later"), &json!("2027-04-01"))
    );
    assert_eq!(
        (&b["status"], &b["limit_on"]),
        (&json!("limit not checked"), &json!(null))
    );
}

#[test]
fn a_unit_that_is_expected_off_soon_still_shows_that_its_limit_is_not_checked() {
    let days = ["10-01", "10-14", "10-30", "11-12", "11-30", "12-15"];
    let log = days.map(|day| format!("N1,lamp,2026-{day},1")).join("\n");
    let site = site_with(&[
        "component,clock,limit,age_from\nlamp,days,3650,new",
        &format!("aircraft,component,date,position\n{log}"),
    ]);
    assert_eq!(
        each(&site.json(&["schedule"])["units"], "status"),
        ["due soon"]
    );
    assert!(site.ok(&["schedule"]).contains("Limit not checked"));
}
