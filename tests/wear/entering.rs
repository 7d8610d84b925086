//! Readings by file, form and API, and the pages that show them.

use serde_json::json;

use super::TODAY;
use crate::support::Site;

const READINGS: &str = "select concat_ws(' ', date, position, value) from measurements where not voided order by date desc, position, value";
const ONE: &str = r#"["brake","1",null]"#;
const TWO: &str = r#"["brake","2",null]"#;

/// Ten cycles a day. B1 and an unnamed brake lose 0.1 mm a day, and so have 10 mm left today. B3 loses 0.18.
fn site() -> Site {
    let site = Site::on(TODAY);
    let mut readings = "A/C Reg,Component,Pos,Date,Pin (mm)".to_owned();
    for (date, days) in [
        ("2026-10-05", 20.0),
        ("2026-10-25", 40.0),
        ("2026-11-14", 60.0),
        ("2026-12-04", 80.0),
    ] {
        for (position, rate) in [(1, 0.1), (2, 0.1), (3, 0.18), (4, 0.1), (5, 0.1), (6, 0.1)] {
            readings += &format!("\nN1,brake,{position},{date},{:.1}", 20.0 - rate * days);
        }
    }
    let fitted = (1..=6).map(|at| {
        format!(
            "\nN1,brake,2026-09-15,{at},{}",
            if at == 2 {
                String::new()
            } else {
                format!("B{at}")
            }
        )
    });
    site.import(&[
        &readings,
        "component,clock,wear_new,wear_limit,wear_unit\nbrake,cycles,20,0,mm",
        "aircraft,date,cycles\nN1,2026-09-15,0\nN1,2026-12-24,1000",
        &format!(
            "aircraft,component,installed_on,position,serial{}",
            String::from_iter(fitted)
        ),
    ])
    .succeeded();
    site
}

#[test]
fn a_file_is_taken_once_corrects_its_day_and_is_undone_and_exported() {
    let site = site();
    assert_eq!(site.value("select count(*) from removals"), "0");
    let unit = site.scheduled("B1");
    assert!(
        ("2027-04-01".."2027-04-05").contains(&unit["due_on"].as_str().unwrap()),
        "{unit}"
    );

    let header = "aircraft,component,date,position,value";
    let first = format!("{header}\nN1,brake,2026-12-20,1,10.4\nN1,brake,2026-12-20,1,10.6");
    site.import(&[&first]).succeeded();
    site.import(&[&format!("{header}\nN1,brake,2026-12-20,#1,10.5")])
        .succeeded();
    site.import(&[&first]).succeeded();
    assert_eq!(
        site.sql(READINGS).unwrap()[..2],
        ["2026-12-20 1 10.5", "2026-12-04 1 12"]
    );
    site.assert_copy_says_alike(&[&["wear"], &["export", "measurements"]]);
    site.ok(&["imports", "undo", "3"]);
    assert_eq!(
        site.sql(READINGS).unwrap()[..2],
        ["2026-12-20 1 10.4", "2026-12-20 1 10.6"]
    );
}

#[test]
fn an_import_refuses_another_unit_of_measure_and_names_what_it_cannot_use() {
    let site = site();
    for file in [
        "aircraft,component,date,position,Depth (in)\nN1,brake,2026-12-20,1,0.4",
        "aircraft,component,date,position,value,unit\nN1,brake,2026-12-20,1,0.4,inches",
    ] {
        site.import(&[file])
            .refused(&["line 2", "is in inches, but the wear of brake is in mm"]);
    }
    let run = site.import(&["aircraft,component,date,position,serial,value
        N1,brake,2026-12-20,1,,19.5
        N1,brake,2026-12-20,3,B9,3
        N1,tire,2026-12-20,1,,7"]);
    let said = format!("{}{}", run.stdout, run.stderr);
    for phrase in [
        "line 2: 19.5 mm shows less wear than the 12 mm of 4 Dec 2026",
        "line 3: 3 mm is not used, because no matching unit",
        "tire has no wear_limit",
    ] {
        assert!(said.contains(phrase), "{said}");
    }
    site.import(&[
        "aircraft,component,date,position,reason,Pin mm\nN1,brake,2026-12-22,4,worn,0.5",
    ])
    .succeeded();
    assert_eq!(site.value("select count(*) from removals"), "1");
}

#[test]
fn the_walk_round_shows_the_last_readings_and_asks_whether_a_unit_was_changed() {
    let site = site();
    let (_server, client) = site.visit_as("mechanic");
    let form = client.page("/walk-round?aircraft=n1");
    assert_eq!(
        form.texts(".last")[1..3],
        ["Last 12 mm, 4 Dec 2026", "Last 5.6 mm, 4 Dec 2026"]
    );
    let send = |typed: &[(&str, &str)]| client.submit("/walk-round", &form, "#walk-round", typed);
    send(&[]).says(&["No reading was typed"]);
    let mistyped = send(&[(ONE, "10"), (TWO, "1o")]);
    mistyped.says(&["Brake 2: \"1o\" is not a number"]);
    assert_eq!(
        mistyped.attributes(".gauges input", "value")[..2],
        ["10", "1o"]
    );
    let asked = send(&[(ONE, "19,5"), (TWO, "10")]);
    assert!(asked.asks());
    asked.says(&[
        "Brake 1: 19.5 mm shows less wear than the 12 mm",
        "Was the unit changed?",
    ]);
    assert_eq!(site.sql(READINGS).unwrap().len(), 24);

    site.import(&["aircraft,component,date,position,serial_on\nN1,brake,2026-12-20,1,NEW"])
        .succeeded();
    client
        .follow(&send(&[(ONE, "19,5"), (TWO, "10")]))
        .says(&["Saved", "19.5 mm"]);
    assert_eq!(
        site.sql(READINGS).unwrap()[..2],
        ["2026-12-24 1 19.5", "2026-12-24 2 10"]
    );
    assert_eq!(site.scheduled("NEW")["wear"]["value"], 19.5);

    let list = client.page("/aircraft/1/wear");
    let entry = list.attributes("#void option", "value").remove(1);
    client.submit(
        "/aircraft/1/wear",
        &list,
        "#void",
        &[("entry", &entry), ("reason", "wrong gauge")],
    );
    assert_eq!(site.scheduled("NEW")["wear"]["readings"], 0);
    assert_eq!(
        site.value("select reason from changes order by id desc limit 1"),
        "wrong gauge"
    );
}

#[test]
fn the_api_takes_a_reading_once_and_says_what_is_odd_about_it() {
    let site = site();
    let (_server, client) = site.visit_as("mechanic");
    let token = site.ok(&["token", "create", "gauge", "--role", "mechanic"]);
    let send = |aircraft: &str, value: f64| {
        let row = json!({ "aircraft": aircraft, "component": "brake", "date": TODAY, "serial": "B1", "value": value });
        client.api("/api/v1/measurements", token.trim(), None, &row)
    };
    let results = [10.0, 10.0, 18.0].map(|it| send("N1", it).json());
    assert_eq!(
        results.each_ref().map(|it| &it["result"]),
        ["added", "already there", "updated"]
    );
    assert!(
        results[2]["warnings"][0]["cause"]
            .as_str()
            .unwrap()
            .contains("Was the unit changed?")
    );
    assert_eq!(send("N9", 10.0).status, 422);
    assert_eq!(site.scheduled("B1")["wear"]["is_in_doubt"], true);
}

#[test]
fn the_fast_unit_is_listed_first_and_each_unit_has_its_chart() {
    let site = site();
    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("viewer");
    let list = client.page("/wear");
    list.says(&[
        "Wearing unusually fast: 1 unit",
        "There is not enough history yet",
    ]);
    assert!(list.texts("tbody tr")[0].contains("B3"));
    let links = list.attributes("tbody td:first-child a", "href");
    assert_eq!(
        links
            .iter()
            .filter(|it| it.starts_with("/wear/unit"))
            .count(),
        1
    );
    for link in links {
        let page = client.page(&link);
        page.says(&["Limit of 0 mm", "Measure next", "measured wear"]);
        assert_eq!(
            (
                page.texts(".plot .dot").len(),
                page.texts(".plot .area").len()
            ),
            (4, 1)
        );
    }
}

#[test]
fn readings_stay_with_a_position_that_is_renamed() {
    let site = site();
    let before = site.scheduled("B1")["due_on"].clone();
    let (_server, client) = site.visit_as("planner");
    client.submit_and_confirm(
        "/positions/1/merge",
        &client.page("/positions/1/merge"),
        "#rename",
        &[("name", "LH")],
    );
    let unit = site.scheduled("B1");
    assert_eq!(
        (&unit["position"], &unit["due_on"]),
        (&json!("LH"), &before)
    );
}
