//! The rest of the daily work on pages.

use super::{fitted, open_form, save, small_fleet};
use crate::support::{Site, days_ago};

#[test]
fn a_fleet_can_be_set_up_on_the_pages_alone() {
    let site = Site::new();
    let (_server, client) = site.visit_as("planner");
    let empty = client.page("/");
    empty.says(&["There are no records yet"]);
    assert_eq!(empty.attribute("main form", "action"), "/import");
    client.follow(&client.post(
        "/components/new",
        &[
            ("component", "Wheel"),
            ("symbol", "W"),
            ("hard_limit", "900"),
        ],
    ));
    let aircraft_type = client
        .post("/types", &[("type", "ATR 42")])
        .header("location")
        .replace("?done=changed", "");
    let position = [
        ("component", "Wheel"),
        ("position", "1"),
        ("name", "Front"),
        ("side", "nose"),
    ];
    client
        .follow(&client.post(&aircraft_type, &position))
        .says(&["Wheel 1 Front nose"]);
    let aircraft = [
        ("aircraft", "g-abcd"),
        ("type", "atr 42"),
        ("letter", "c"),
        ("hours_per_day", "6"),
    ];
    client
        .follow(&client.post("/aircraft/new", &aircraft))
        .says(&["G-ABCD", "W1C Front", "No record"]);
    client
        .post("/aircraft/new", &aircraft)
        .says(&["Aircraft: is already in the fleet"]);

    client.follow(&save(
        &client,
        &open_form(&client, "G-ABCD", 1),
        &[("type", "fit"), ("serial_on", "007"), ("hours", "10")],
    ));
    assert_eq!(fitted(&site, "007")["to_limit"], 900.0);
    let delete = [&position[..], &[("action", "delete")]].concat();
    client
        .post(&aircraft_type, &delete)
        .says(&["has units on record"]);

    let yesterday = days_ago(1).to_string();
    let form = client.page("/aircraft/1/edit");
    client
        .follow(&client.submit(
            "/aircraft/1/edit",
            &form,
            "main form",
            &[("retired_on", &yesterday)],
        ))
        .says(&["Retired"]);
    assert!(fitted(&site, "007").is_null());
}

#[test]
fn readings_for_the_fleet_go_in_on_one_screen_and_a_wrong_one_can_be_voided() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    let form = client.page("/readings");
    form.says(&["Last: 1,400.0", "Last: 5,400.0"]);
    let submit = |typed: &[(&str, &str)]| client.submit("/readings", &form, "main form", typed);
    submit(&[("hours_1", "1480"), ("hours_2", "54x")]).says(&["for N2 \"54x\" is not a number"]);
    submit(&[("hours_1", "1480"), ("hours_2", "548")])
        .says(&["548 h is below the 5,400 h that N2 had"]);
    client.follow(&submit(&[("hours_1", "1480"), ("hours_2", "5470")]));
    assert_eq!(
        [&fitted(&site, "T1")["age"], &fitted(&site, "U1")["age"]],
        [480.0, 470.0]
    );

    let reading = site.value("select id from readings where seconds = 1480 * 3600");
    client.follow(&client.post(
        "/aircraft/1/readings",
        &[("reading", &reading), ("reason", "another aircraft's")],
    ));
    assert_eq!(fitted(&site, "T1")["age"], 500.0);
}

#[test]
fn a_shop_finding_reaches_the_fit_and_the_units_history() {
    let site = small_fleet();
    let (fitted_on, removed_on) = (days_ago(50), days_ago(20));
    site.import(&[
        &format!("aircraft,component,position,serial,installed_on,hours,hours_since_new,hours_since_overhaul\nN1,pump,1,P7,{fitted_on},1000,4000,900"),
        &format!("aircraft,component,position,date,hours,finding\nN1,pump,1,{removed_on},1300,pending\nN1,tire,1,{removed_on},1300,pending"),
    ])
    .succeeded();
    let (_server, client) = site.visit_as("mechanic");
    let waiting = client.page("/findings");
    let action = |serial| {
        client
            .page(&format!("/findings?q={serial}"))
            .attribute("form.row", "action")
    };
    assert_eq!(waiting.texts("form.row strong").len(), 2);
    let export = client.page(&waiting.attribute(".title a", "href"));
    assert_eq!(export.body.lines().count(), 1 + 2);
    client.follow(&client.post(&action("T1"), &[("finding", "no fault found")]));
    client
        .follow(&client.post(
            &action("P7"),
            &[("finding", "confirmed"), ("outcome", "overhauled")],
        ))
        .says(&["No removed unit is waiting"]);

    let fits = site.json(&["refit"])["components"].clone();
    assert_eq!(
        [
            &fits["tire"]["fits"][0]["failures"],
            &fits["pump"]["fits"][0]["failures"]
        ],
        [0, 1]
    );
    let unit = client.follow(&client.get("/search?q=p7"));
    unit.says(&[
        "Serviceable since",
        "Overhaul (TSO) 0.0",
        "New (TSN) 4,300.0",
        "overhauled",
    ]);
    assert_eq!(
        open_form(&client, "N1", 1).attributes("#serials-2 option", "value"),
        ["P7"]
    );
}

#[test]
fn a_fitted_unit_shows_when_it_is_due_and_its_limit() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("viewer");
    site.finish_jobs();
    let unit = client.page("/unit?component=1&serial=T1");
    unit.says(&[
        "Status In service",
        "Due",
        "Hard limit of 2,000 h",
        "1,500 h left",
    ]);
}

#[test]
fn amounts_are_grouped_and_one_of_a_thing_is_singular() {
    let site = Site::with(&[
        "aircraft,component,position,installed_on\nN1,pump,1,2024-01-01\nN1,fan,1,2024-01-01",
        "aircraft,component,position,date,hours\nN1,pump,1,2024-01-02,\nN1,fan,1,2024-03-01,19430.5",
    ]);
    let (_server, client) = site.visit_as("viewer");
    let log = client.page("/removals");
    log.says(&["1 day"]).omits(&["1 days"]);
    client
        .page(&log.attribute("tbody a", "href"))
        .says(&["19,430.5 h"]);
}

#[test]
fn one_box_finds_registrations_positions_parts_and_serials() {
    let site = small_fleet();
    site.import(&["component,part\ntire,BF-100%"]).succeeded();
    let (_server, client) = site.visit_as("viewer");
    let leads_to = |text: &str| {
        client
            .get(&format!("/search?q={text}"))
            .header("location")
            .to_owned()
    };
    assert_eq!(leads_to("n2"), "/aircraft/2");
    assert_eq!(
        leads_to("P_3B"),
        "/removals?aircraft=2&component=1&position=3"
    );
    assert_eq!(leads_to("u3"), "/unit?component=1&serial=U3");
    assert_eq!(leads_to("%25"), "/components/1/spares");
    client.page("/search?q=zzz").says(&["Nothing found"]);
}

#[test]
fn the_log_filters_sorts_pages_and_exports() {
    let site = Site::with_fleet();
    site.import(&["component,symbol\nbrake,B"]).succeeded();
    let (_server, client) = site.visit_as("viewer");
    let count =
        site.value("select count(*) from removals where component_id = 2 and position = '4'");
    client
        .page("/removals?position=B_4")
        .says(&[&format!("1 to {count} of {count}")]);
    let second = client.page("/removals?sort=date&page=2");
    second.says(&["51 to 100 of 548"]);
    assert!(second.texts("tbody td")[0].ends_with("2021"));
    assert_eq!(
        client
            .page("/removals?component=2&format=csv")
            .body
            .lines()
            .count(),
        1 + 67
    );
    client
        .get("/removals?from=soon")
        .says(&["From: \"soon\" is not a date"]);
}

#[test]
fn qr_labels_lead_to_the_form_at_each_position() {
    let site = small_fleet();
    let (server, client) = site.visit_as("mechanic");
    let labels = client.page("/aircraft/2/labels");
    assert_eq!(
        labels.texts(".labels span"),
        ["Any position", "tire P1B", "tire P3B"]
    );
    let drawn = labels.attributes(".labels path", "d");
    let scanned = Vec::from_iter(drawn.iter().map(|path| scan(path)));
    assert_eq!(scanned, labels.attributes(".labels a", "href"));
    let form = client.page(&scanned[2].replace(&server.url, ""));
    assert_eq!(form.attribute("[name=serial_off]", "value"), "U3");
}

/// Reads a QR code that is drawn as bars, each `M{x} {y}h{length}v1H{x}z`.
fn scan(path: &str) -> String {
    let numbers = path.split(|it: char| !it.is_ascii_digit());
    let numbers: Vec<usize> = numbers.filter_map(|it| it.parse().ok()).collect();
    let (margin, bottom) = (numbers[0], numbers[numbers.len() - 4]);
    let is_dark = |x, y| {
        let mut bars = numbers.chunks(5);
        bars.any(|bar| bar[1] == y + margin && (bar[0]..bar[0] + bar[2]).contains(&(x + margin)))
    };
    let grid = rqrr::SimpleGrid::from_func(bottom - margin + 1, is_dark);
    rqrr::Grid::new(grid).decode().unwrap().1
}

#[test]
fn users_text_stays_text_on_every_page_that_shows_it() {
    let text = "<X-TAG A='1'>&\"\"; --";
    let (on, off) = (days_ago(30), days_ago(3));
    let site = Site::with(&[
        &format!("aircraft,type,base\n\"{text}\",\"{text}\",\"{text}\""),
        &format!(
            "aircraft,component,position,serial,part,installed_on\n{0},{0},{0},{0},{0},{on}",
            format_args!("\"{text}\"")
        ),
        &format!(
            "aircraft,component,position,cause,category,serial_on,date\n{0},{0},{0},{0},{0},\"2{text}\",{off}",
            format_args!("\"{text}\"")
        ),
    ]);
    let (_server, client) = site.visit_as("admin");
    site.finish_jobs();
    let removal = format!("/removals/{}", site.value("select id from removals"));
    let form = client
        .page("/aircraft/1")
        .attribute("main a[href^='/log']", "href");
    let paths = [
        "/",
        "/aircraft",
        "/aircraft/1",
        "/aircraft/1/labels",
        "/aircraft/1/edit",
        "/types/1",
        "/components",
        "/components/1",
        "/components/1/spares",
        "/schedule",
        "/spares",
        "/removals",
        &removal,
        &format!("{removal}/correct"),
        "/causes",
        "/causes/categories",
        "/readings",
        "/search?q=x-tag",
        &form,
    ];
    for path in paths {
        let page = client.page(path);
        assert!(
            page.body.contains("X-TAG") && page.texts("x-tag").is_empty(),
            "{path}"
        );
    }
}
