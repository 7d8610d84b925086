//! Whichever limit comes first.

use serde_json::json;

use super::{assert_copy_plans_alike, each, send, site_with};
use crate::support::Site;

/// Each hub has flown 1,000 hours and 500 cycles since it was fitted.
fn hubs() -> Site {
    site_with(&[
        "Component,Age From,Limit (hours),Limit (cycles),Limit (days)\nhub,overhaul,3000,2000,6 years",
        "aircraft,component,installed_on,position,part,serial,hours_since_overhaul,cycles_since_overhaul,cycles_since_new
         N1,hub,2026-09-15,1,H-1,A,1800,100,9000
         N1,hub,2026-09-15,2,H-1,B,100,1450,1450
         N1,hub,2026-09-15,3,H-1,C,100,100,100
         N1,hub,2026-09-15,4,H-2,D,100,100,9480",
        "Component,S/N,Last Overhaul\nhub,A,2025-01-01\nhub,B,2025-01-01\nhub,C,2021-02-28\nhub,D,2025-01-01",
        "component,clock,limit,age_from,part\nhub,cycles,10000,new,H-2",
    ])
}

#[test]
fn each_unit_is_due_at_its_first_limit_and_shows_what_is_left_on_all() {
    let site = hubs();
    for (serial, limit_on, to_limit, first) in [
        ("A", "2027-01-13", 200.0, "3,000 h since overhaul"),
        ("B", "2027-01-03", 100.0, "2,000 cycles since overhaul"),
        ("C", "2027-02-28", 660.0, "6 years since overhaul"),
        (
            "D",
            "2026-12-28",
            40.0,
            "10,000 cycles since new, for part H-2",
        ),
    ] {
        let unit = site.scheduled(serial);
        assert_eq!(
            (&unit["limit_on"], &unit["to_limit"]),
            (&json!(limit_on), &json!(to_limit)),
            "{serial}"
        );
        assert_eq!(
            (unit["limits"][0]["name"].as_str(), &unit["due_on"]),
            (Some(first), &unit["limit_on"])
        );
    }
    assert_eq!(
        each(&site.scheduled("A")["limits"], "left"),
        ["200.0", "1400.0", "1469.0"]
    );
    let forecast = |horizon| {
        site.json(&["forecast", "--horizon", horizon])["components"]["hub"]["low"].clone()
    };
    assert_eq!(
        ["3d", "4d", "10d", "20d", "66d"].map(forecast),
        [0, 1, 2, 3, 4].map(|it| json!(it))
    );
    assert_copy_plans_alike(&site);

    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("viewer");
    let each = [
        "3,000 h since overhaul: 200 h left",
        "2,000 cycles since overhaul: 1,400 cycles left",
    ];
    client.page("/schedule/due?days=365").says(&each);
    client
        .page("/schedule")
        .says(&["3,000 h: 200 h left", "2,000 cycles: 1,400 cycles left"]);
    client
        .page("/unit?component=1&serial=A")
        .says(&["6 years since overhaul", "1,469 days left"]);
    client
        .page("/components/1/limits")
        .says(&["10,000 cycles since new, for part H-2"])
        .omits(&["Save the limit"]);
}

#[test]
fn an_export_of_components_alone_keeps_all_their_limits() {
    let (site, copy) = (hubs(), Site::new());
    let exported = site.ok(&["export", "components"]);
    copy.import(&[&exported]).succeeded();
    assert_eq!(copy.ok(&["export", "components"]), exported);
    assert!(
        exported.contains(",3000,") && exported.contains(",2000,72 months"),
        "{exported}"
    );
}

#[test]
fn the_due_list_has_each_period_by_aircraft_on_the_page_in_a_file_and_in_the_api() {
    let site = hubs();
    site.import(&[
        "aircraft,hours_per_day,cycles_per_day\nN2,10,5",
        "aircraft,component,installed_on,serial\nN2,hub,2026-12-01,UNAGED",
    ])
    .succeeded();
    site.ok(&["refit"]);
    let token = site.ok(&["token", "create", "reader", "--role", "viewer"]);
    let (_server, client) = site.visit_as("viewer");
    for (days, until, serials) in [
        ("10", "2027-01-03", &["D", "B", "UNAGED"][..]),
        ("30", "2027-01-23", &["D", "B", "A", "UNAGED"]),
        ("90", "2027-03-24", &["D", "B", "A", "C", "UNAGED"]),
    ] {
        assert_eq!(
            each(&site.json(&["due", "--days", days])["units"], "serial"),
            serials
        );
        let page = client.page(&format!("/schedule/due?days={days}"));
        assert_eq!(page.texts("td[data-label=Unit] a"), serials);
        assert_eq!(page.texts(".due-list h2 a"), ["N1", "N2"]);
        let file = client
            .page(&format!("/schedule/due?days={days}&format=csv"))
            .body;
        assert_eq!(
            Vec::from_iter(file.lines().skip(1).filter_map(|it| it.split(',').nth(4))),
            serials
        );
        let bearer = format!("Bearer {}", token.trim());
        let listed = client.send(
            "GET",
            &format!("/api/v1/schedule?due_by={until}"),
            &[("authorization", &bearer)],
            b"",
        );
        assert_eq!(listed.json()["total"], serials.len());
    }
    site.run(&["due", "--aircraft", "N9"])
        .refused(&["N9 is not on record"]);
}

#[test]
fn a_limit_that_would_bind_nothing_is_questioned() {
    let site = hubs();
    let notes = site.import(&["component,clock,limit,part\nhub,hours,4000,H-1\nhub,hours,900,H1"]);
    let notes = format!("{}{}", notes.stdout, notes.stderr);
    assert!(
        notes.contains("line 2: limit: is above the 3,000 h for all units"),
        "{notes}"
    );
    assert!(
        notes.contains("line 3: part: H1 is not on record"),
        "{notes}"
    );
    assert_eq!(site.scheduled("A")["limit_on"], "2027-01-13");
    site.import(&["component,clock,limit,Valid\nhub,hours,900,2027-01-31"])
        .refused(&["Valid", "in force"]);
    site.import(&["component,clock,limit\nhub,hours,900\nhub,hours,800"])
        .refused(&["also appears, with different values"]);
    site.import(&["component,clock,limit\nhub,hours,3 years"])
        .refused(&["is in days, but its clock is hours"]);

    let (_server, client) = site.visit_as("planner");
    let path = "/components/1/limits";
    send(&client, path, path, &[]).says(&["is required, unless you lift the limit"]);
    let asked = send(&client, path, path, &[("limit", "900"), ("part", "H-9")]);
    assert!(asked.says(&["H-9 is not on record"]).asks());
}

#[test]
fn a_program_can_enter_a_limit_once_and_cannot_lift_one_by_mistake() {
    let site = hubs();
    let [planner, mechanic] =
        ["planner", "mechanic"].map(|it| site.ok(&["token", "create", it, "--role", it]));
    let server = site.serve();
    let post = |token, row| server.stranger().api("/api/v1/limits", token, None, &row);
    let row = json!({ "component": "hub", "clock": "hours", "limit": 2850, "date": "2026-12-01" });
    assert_eq!(post(&mechanic, row.clone()).status, 403);
    assert_eq!(
        [
            post(&planner, row.clone()).status,
            post(&planner, row).status
        ],
        [201, 200]
    );
    assert_eq!(site.scheduled("A")["limit_on"], "2026-12-29");
    assert_eq!(
        post(
            &planner,
            json!({ "component": "hub", "clock": "hours", "limt": 1 })
        )
        .status,
        422
    );
    assert_eq!(
        post(
            &planner,
            json!({ "component": "hubb", "clock": "hours", "limit": 1 })
        )
        .status,
        422
    );
    let lifted =
        json!({ "component": "hub", "clock": "hours", "limit": null, "date": "2026-12-20" });
    assert_eq!(post(&planner, lifted).status, 201);
    assert_eq!(site.scheduled("A")["limit_on"], "2027-09-30");
}

#[test]
fn component_types_with_other_figures_for_one_limit_are_not_merged() {
    let site = hubs();
    site.import(&[
        "component,clock,age_from,limit_hours,limit_cycles\nhubs,hours,overhaul,3000,2500",
    ])
    .succeeded();
    let (_server, client) = site.visit_as("planner");
    let page = client.page("/components/2/merge");
    let answer =
        client.submit_and_confirm("/components/2/merge", &page, "#merge", &[("into", "1")]);
    answer.says(&["heir limits in cycles since overhaul differ"]);
}
