use chrono::{Datelike, Months};

use super::{forecast_of, valves};
use crate::support::{FLEET, Site, assert_near, days_ago};

/// A site with those of the simulated fleet's rows that `keep` keeps, in the order it leaves them.
fn fleet_with(keep: impl Fn(&str, &mut Vec<&str>)) -> Site {
    let texts = FLEET.map(|path| {
        let text = std::fs::read_to_string(path).unwrap();
        let (header, rows) = text.split_once('\n').unwrap();
        let mut rows: Vec<_> = rows.lines().collect();
        keep(header, &mut rows);
        format!("{header}\n{}", rows.join("\n"))
    });
    Site::with(&texts.each_ref().map(String::as_str))
}

#[test]
fn neither_later_records_nor_the_order_of_entry_change_a_forecast() {
    let as_of = "2022-06-30";
    let whole = Site::with_fleet();
    whole
        .import(&[
            "aircraft,component,date,hours\nLATE,brake,2023-05-01,100\nLATE,pump,2023-06-01,300",
        ])
        .succeeded();
    whole
        .import(&["component,on_hand,date\nbrake,3,2023-01-01"])
        .succeeded();
    let earlier = fleet_with(|header, rows| {
        if let Some(at) = header.split(',').position(|it| it == "date") {
            rows.retain(|row| row.split(',').nth(at).unwrap() <= as_of);
        }
        rows.reverse();
    });
    let [whole, earlier] = [whole, earlier]
        .map(|site| site.json(&["forecast", "--as-of", as_of, "--horizon", "3000h"]));
    assert_eq!(whole["until"], earlier["until"]);
    for component in ["brake", "main tire", "starter", "radio"] {
        assert_eq!(
            whole["components"][component],
            earlier["components"][component]
        );
        assert!(whole["components"][component]["mean"].as_f64() > Some(0.0));
    }
}

#[test]
fn the_backtest_counts_what_came_and_beats_mtbur_on_a_wearing_fleet() {
    let site = Site::with_fleet();
    let backtest = site.json(&["backtest", "--quarters", "4"]);
    let cases = backtest["cases"].as_array().unwrap();
    let last = cases
        .iter()
        .rfind(|it| it["component"] == "main tire")
        .unwrap();
    assert_eq!(
        [&last["as_of"], &last["until"]],
        ["2023-09-30", "2023-12-31"]
    );
    let actual = site.value(
        "select count(*) from removals r join components c on c.id = component_id
         where name = 'main tire' and kind <> 'other' and date between '2023-10-01' and '2023-12-31'",
    );
    assert_eq!(last["actual"].to_string(), actual);
    let crps = |method: &str| backtest["methods"][method]["crps"].as_f64().unwrap();
    assert!(
        crps("blend") < crps("mtbur_poisson"),
        "{}",
        backtest["methods"]
    );
    valves().run(&["backtest"]).refused(&["nothing to replay"]);
}

#[test]
fn forecasts_follow_the_flying_plan_and_arrivals() {
    let site = valves();
    let mean = |horizon| forecast_of(&site, "valve", &["--horizon", horizon])["mean"].take();
    assert_near(&mean("215d"), 6.0, 0.01);
    assert_near(&mean("2300h"), 4.0, 0.01);

    let (_server, client) = site.visit_as("planner");
    let month = days_ago(0).with_day(1).unwrap();
    let (first, last) = (month.to_string(), (month + Months::new(11)).to_string());
    let grounded = [
        ("aircraft", "N2"),
        ("month", &first),
        ("until", &last),
        ("hours", "0"),
    ];
    client
        .follow(&client.post("/schedule/flying", &grounded))
        .says(&["0.0 h"]);
    assert_near(&mean("215d"), 3.0, 0.01);
    assert_near(&mean("2300h"), 3.0, 0.01);
    let too_much = client.post(
        "/schedule/flying",
        &[&grounded[..], &[("hours", "745")]].concat(),
    );
    too_much.says(&["more than there are in a month"]);

    let arrives = days_ago(-100).to_string();
    let new = [
        ("aircraft", "N3"),
        ("type", "jet"),
        ("hours_per_day", "10"),
        ("arrives_on", &arrives),
    ];
    client.follow(&client.post("/aircraft/new", &new));
    site.import(&["aircraft,base\nN3,North"]).succeeded();
    assert!(
        client
            .page("/aircraft/3/edit")
            .fields("form.card")
            .contains(&("arrives_on".into(), arrives))
    );
    assert_near(&mean("215d"), 4.0, 0.01);
}

#[test]
fn a_part_with_no_removals_borrows_and_says_from_where() {
    let (fitted, today) = (days_ago(100), days_ago(0));
    let mut stays =
        format!("aircraft,component,position,installed_on,removed_on\nN1,new,1,{today},\n");
    for peer in ["a", "b", "c"] {
        stays += &format!("N1,{peer},1,{fitted},{0}\nN1,{peer},1,{0},\n", days_ago(50));
    }
    let components = "component,ata,clock\nnew,32-41,hours\na,32,hours\nb,32,hours\nc,3210,hours";
    let site = Site::with(&["aircraft,hours_per_day\nN1,10", components, &stays]);
    let forecast = forecast_of(&site, "new", &["--horizon", "100d"]);
    assert_eq!(forecast["borrowed"], "like components");
    assert!(
        forecast["notes"]
            .to_string()
            .contains("3 other component types in ATA 32")
    );
    assert_near(&forecast["mean"], 1.0, 0.06);

    let (_server, client) = site.visit_as("planner");
    let edit = format!(
        "/components/{}/edit",
        site.value("select id from components where name = 'new'")
    );
    client.follow(&client.submit(
        &edit,
        &client.page(&edit),
        "form.card",
        &[("maker_mtbur", "250")],
    ));
    site.import(&["component,unit_cost\nnew,5"]).succeeded();
    let forecast = forecast_of(&site, "new", &["--horizon", "100d"]);
    assert_eq!(forecast["borrowed"], "maker's mtbur");
    assert_near(&forecast["mean"], 4.0, 0.15);
}

#[test]
fn removals_with_no_unit_now_on_record_still_give_a_forecast() {
    let stays =
        (0..36).map(|at| format!("N1,pump,{},{}\n", days_ago(10 * at + 10), days_ago(10 * at)));
    let site = Site::with(&[&format!(
        "aircraft,component,installed_on,removed_on\n{}",
        String::from_iter(stays)
    )]);
    let forecast = forecast_of(&site, "pump", &["--horizon", "100d"]);
    assert_eq!(forecast["fitted_units"], 0);
    assert_near(&forecast["mean"], 10.0, 0.6);
}

#[test]
fn positions_that_a_removal_log_has_not_shown_yet_are_allowed_for() {
    let rows = [
        (1, 1, 100),
        (1, 1, 60),
        (1, 1, 5),
        (1, 2, 90),
        (1, 2, 10),
        (1, 3, 95),
        (2, 1, 2),
    ];
    let rows = rows.map(|(aircraft, position, ago)| {
        format!("N{aircraft},pump,{position},{}\n", days_ago(ago))
    });
    let site = Site::with(&[&format!(
        "aircraft,component,position,date\n{}",
        rows.concat()
    )]);
    let forecast = forecast_of(&site, "pump", &[]);
    assert_eq!(forecast["fitted_units"], 4);
    assert!(
        forecast["notes"]
            .to_string()
            .contains("includes 2 positions"),
        "{}",
        forecast["notes"]
    );
}
