//! Assemblies on pages, in forms and in the API.

use serde_json::json;

use super::*;

fn sheet(site: &Site, component: &str, serial: &str) -> String {
    let id = site.value(&format!(
        "select id from components where name = '{component}'"
    ));
    format!("?component={id}&serial={serial}")
}

#[test]
fn correcting_or_voiding_the_move_of_an_engine_reaches_its_disk() {
    let site = site_with(&[]);
    let (_server, client) = site.visit_as("mechanic");
    let correct = |serial_on: &str, form: &str, typed: &[(&str, &str)]| {
        let id = site.value(&format!(
            "select id from removals where serial_on = '{serial_on}'"
        ));
        let path = format!("/removals/{id}/correct");
        let saved = client.submit_and_confirm(&path, &client.page(&path), form, typed);
        assert_eq!(saved.status, 303, "{:?}", saved.texts(".problems"));
    };
    // Ten days later on to N2, and five days sooner off N1.
    correct(
        "E1",
        "main form",
        &[("date", "2026-06-10"), ("reason", "wrong day")],
    );
    assert_eq!(disks(&site, &[])[0], "D1 N2 2 14788");
    correct(
        "E3",
        "main form",
        &[("date", "2026-04-06"), ("reason", "wrong day")],
    );
    assert_eq!(disks(&site, &[]), ["D1 N2 2 14738", "D3 N1 1 2620"]);
    site.finish_jobs();
    client
        .page(&format!("/unit{}", sheet(&site, "disk", "D1")))
        .says(&["14,738", "came off with M1", "module M1"]);
    client
        .page("/schedule")
        .says(&["disk D1, 15,000 cycles since new: 262 cycles left"]);

    correct(
        "E1",
        "main form",
        &[("action", "void"), ("reason", "never happened")],
    );
    assert_eq!(disks(&site, &[]), ["D2 N2 2 1528", "D3 N1 1 2620"]);
    client.page("/aircraft/2").says(&["D2"]).omits(&["D1"]);
}

#[test]
fn the_status_sheet_shows_the_tree_on_wing_and_off_and_parts_are_changed_there() {
    let site = site_with(&[]);
    let (_server, client) = site.visit_as("mechanic");
    let page =
        |component, serial| client.page(&format!("/assembly{}", sheet(&site, component, serial)));
    let on_wing = page("engine", "E1");
    on_wing.says(&[
        "Fitted to N2 position 2",
        "14,828",
        "172 cycles left",
        "the earliest limit in the assembly",
    ]);
    assert_eq!(
        on_wing.texts("tbody td:first-child"),
        ["engine", "module", "disk"]
    );
    page("engine", "E2")
        .says(&["Serviceable", "14,300 cycles left"])
        .omits(&["the earliest limit in the assembly"]);
    let file = client.page(&format!(
        "/assembly{}&format=csv",
        sheet(&site, "engine", "E1")
    ));
    assert!(file.body.contains(". . disk"), "{}", file.body);

    let send = |way: &str, form: &str, typed: &[(&str, &str)]| {
        let path = format!("/assembly/{way}{}", sheet(&site, "module", "M2"));
        client.submit_and_confirm(&path, &page("module", "M2"), form, typed)
    };
    let entry = page("module", "M2")
        .attributes("#take-out [name=entry] option", "value")
        .remove(1);
    let (window, path) = (
        page("module", "M2"),
        format!("/assembly/out{}", sheet(&site, "module", "M2")),
    );
    let take_out = |date| {
        client.submit(
            &path,
            &window,
            "#take-out",
            &[("entry", &entry), ("date", date), ("outcome", "scrapped")],
        )
    };
    for _ in 0..2 {
        client
            .follow(&take_out("2026-12-01"))
            .says(&["None on record"]);
    }
    take_out("2026-12-02").says(&["no longer on record as inside"]);
    assert_eq!(
        site.value("select count(*) from removals where serial_off = 'D2'"),
        "1"
    );
    send("in", "#put-in", &[("serial", "D1")]).says(&["D1 has been inside M1"]);
    client
        .follow(&send(
            "in",
            "#put-in",
            &[("serial", "D8"), ("cycles_since_new", "1490")],
        ))
        .says(&["13,510 cycles left"]);

    let path = page("module", "M2").attribute("a[href^='/placements']", "href");
    let correct =
        |typed| client.follow(&client.submit(&path, &client.page(&path), "main form", typed));
    correct(&[
        ("cycles_since_new", "14900"),
        ("reason", "a digit was lost"),
    ])
    .says(&["100 cycles left"]);
    client.page(&path).says(&["a digit was lost"]);

    // The mechanic who fits that engine is told what is inside it.
    let token = site.ok(&["token", "create", "line", "--role", "mechanic"]);
    let change = json!({ "aircraft": "N1", "component": "engine", "date": TODAY, "position": "1", "serial_on": "E2" });
    let answer = client.api("/api/v1/removals", token.trim(), Some("1"), &change);
    assert!(
        answer
            .body
            .contains("contains disk D8, which is near or past its limit"),
        "{}",
        answer.body
    );
    assert_eq!(disks(&site, &[])[1], "D8 N1 1 14900");
    correct(&[("action", "void"), ("reason", "never went in")]).says(&["None on record"]);
    assert_eq!(disks(&site, &[]), ["D1 N2 2 14828"]);
}

#[test]
fn the_api_puts_a_part_in_once_and_a_removal_by_position_takes_it_out() {
    let site = site_with(&[]);
    let (_server, client) = site.visit_as("planner");
    let token = site.ok(&["token", "create", "shop", "--role", "mechanic"]);
    let row = json!({ "component": "disk", "installed_on": "2026-12-14", "serial": "D5", "parent_serial": "M3", "cycles_since_new": 7 });
    let change = json!({ "aircraft": "N1", "component": "disk", "date": "2026-12-14", "position": "1", "left_empty": true });
    assert_eq!(
        client
            .api("/api/v1/removals", token.trim(), Some("1"), &change)
            .status,
        201
    );
    assert_eq!(
        [(); 2].map(|()| client
            .api("/api/v1/installations", token.trim(), None, &row)
            .status),
        [201, 200]
    );
    assert_eq!(disks(&site, &[])[1], "D5 N1 1 107");
    let bearer = format!("Bearer {}", token.trim());
    let listed = client.send(
        "GET",
        "/api/v1/installations",
        &[("authorization", &bearer)],
        &[],
    );
    assert_eq!(listed.body.matches(r#""parent_serial":"M"#).count(), 4);

    let id = site.value("select id from components where name = 'disk'");
    let (path, engine) = (
        format!("/components/{id}/merge"),
        site.value("select id from components where name = 'engine'"),
    );
    client
        .submit_and_confirm(&path, &client.page(&path), "#merge", &[("into", &engine)])
        .says(&["Nothing was saved"]);
    let id = site.value("select id from components where name = 'module'");
    let path = format!("/components/{id}/merge");
    client.submit_and_confirm(&path, &client.page(&path), "#rename", &[("name", "core")]);
    assert_eq!(
        site.value("select part_of from components where name = 'disk'"),
        "core"
    );
}
