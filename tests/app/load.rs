//! Large, slow and absurd work.

use serde_json::json;

use super::{at_once, open_form, save, small_fleet};
use crate::support::{Site, days_ago};

#[test]
fn during_an_import_pages_answer_and_entries_are_told_to_try_again() {
    let site = small_fleet();
    let token = site.ok(&["token", "create", "feed", "--role", "mechanic"]);
    let (_server, client) = site.visit_as("admin");
    site.finish_jobs();
    let lock = site.hold("lock table record_versions in share mode");
    let file = site.file("fleet.csv", "aircraft,type\nN3,B737");
    let mut import = site.command(&["import", &file]).spawn().unwrap();
    lock.is_waited_for();

    let entry = |number: usize| {
        let entry = json!({ "aircraft": "N1", "component": format!("light {number}"), "date": days_ago(0) });
        client.api(
            "/api/v1/removals",
            &token,
            Some(&number.to_string()),
            &entry,
        )
    };
    let answers = at_once(23, |number| match number {
        0 => client.get("/healthz"),
        1 => client.get("/schedule"),
        2 => save(
            &client,
            &open_form(&client, "N1", 1),
            &[("hours", "1500"), ("cause", "cut")],
        ),
        _ => entry(number),
    });
    assert_eq!([answers[0].status, answers[1].status], [200; 2]);
    assert_eq!(
        client
            .post("/accounts", &[("action", "token"), ("name", "new")])
            .status,
        200
    );
    for answer in &answers[2..] {
        assert_eq!(
            (answer.status, answer.header("retry-after")),
            (503, "15"),
            "{}",
            answer.body
        );
    }
    let form = save(
        &client,
        &open_form(&client, "N1", 1),
        &[("hours", "1500"), ("cause", "cut")],
    );
    form.says(&["Try again in a minute", "cut"]);

    drop(lock);
    assert!(import.wait().unwrap().success());
    assert_eq!(at_once(20, |number| entry(number).status), [201; 20]);
    client.follow(&save(&client, &form, &[]));
    assert_eq!(site.value("select count(*) from removals"), "21");
}

#[test]
fn a_row_of_endless_commas_and_a_far_date_are_refused() {
    let site = small_fleet();
    let commas = ",".repeat(5 << 20);
    for text in [commas.clone(), format!("aircraft,component,date\n{commas}")] {
        site.run(&["import", &site.file("commas.csv", text)])
            .refused(&["more than 1,000 columns"]);
    }
    for command in ["forecast", "schedule", "spares", "backtest"] {
        site.run(&[command, "--as-of", "9999-12-31"])
            .refused(&["more than 5 years after today"]);
    }
}

#[test]
fn a_limit_of_one_hour_takes_a_unit_off_every_hour() {
    let site = Site::with(&[
        "aircraft,hours_per_day\nN1,24",
        "component,clock,hard_limit\nfilter,hours,1",
        &format!(
            "aircraft,component,position,installed_on,hours\nN1,filter,1,{},100",
            days_ago(0)
        ),
    ]);
    let forecast = site.json(&["forecast", "--horizon", "10d"]);
    crate::support::assert_near(&forecast["components"]["filter"]["mean"], 240.0, 2.0);
}

#[test]
fn many_movements_in_one_file_are_judged_as_if_booked_one_by_one() {
    let site = small_fleet();
    let rows = [
        (30, "issue", 4),
        (29, "issue", 2),
        (28, "receive", 3),
        (27, "issue", 4),
        (27, "return", 1),
        (26, "order", 2),
    ];
    let rows =
        rows.map(|(age, kind, quantity)| format!("tire,{kind},{quantity},{}\n", days_ago(age)));
    let file = format!(
        "component,movement,quantity,date\n{}",
        String::from_iter(rows.into_iter().rev())
    );
    site.import(&[&file])
        .refused(&["is more than the 1 on hand", "is more than the 0 in repair"]);
    for _ in 0..2 {
        site.import_with(&[&file], &["--skip-bad-rows"]).succeeded();
        assert_eq!(
            (
                super::on_hand(&site),
                site.value("select count(*) from stock_movements")
            ),
            ("0".into(), "4".into())
        );
    }
}
