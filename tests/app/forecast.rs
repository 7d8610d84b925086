use serde_json::Value;

use super::{open_form, save, small_fleet};
use crate::support::{Site, assert_near, days_ago};

fn assert_within_bounds(bounded: &Value, truth: f64) {
    let (low, high) = (
        bounded["low"].as_f64().unwrap(),
        bounded["high"].as_f64().unwrap(),
    );
    assert!(
        (low..=high).contains(&truth),
        "{truth} is outside {bounded}"
    );
}

#[test]
fn the_fits_agree_with_the_true_laws_although_the_records_stopped_years_ago() {
    let site = Site::with_fleet();
    let refit = site.json(&["refit"]);
    for (component, beta, eta) in [
        ("brake", 5.0, 2300.0),
        ("starter", 2.2, 5200.0),
        ("radio", 1.0, 6000.0),
    ] {
        let fits = &refit["components"][component]["fits"];
        assert_within_bounds(&fits[0]["weibull"]["beta"], beta);
        assert_within_bounds(&fits[0]["weibull"]["eta"], eta);
        assert_eq!(
            (&fits[0]["clock"], &fits[1]["clock"]),
            (&"hours".into(), &"cycles".into())
        );
    }
    let (_server, client) = site.visit_as("viewer");
    client.page("/").says(&["The records stop on 1 Jan 2024"]);
    client
        .page("/components/2")
        .says(&["Wears out", "67 failures and 20 suspensions"]);
}

#[test]
fn a_forecast_from_the_past_covers_what_then_happened() {
    let site = Site::with_fleet();
    let forecast = site.json(&["forecast", "--as-of", "2022-12-31", "--horizon", "12m"]);
    for component in ["brake", "main tire", "starter", "radio"] {
        let actual = site.value(&format!(
            "select count(*) from removals r join components c on c.id = component_id
             where name = '{component}' and date between '2023-01-01' and '2023-12-31'"
        ));
        let own = &forecast["components"][component];
        let pmf: Vec<_> = own["pmf"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it.as_f64().unwrap())
            .collect();
        let actual: usize = actual.parse().unwrap();
        let (below, up_to): (f64, f64) = (
            pmf.iter().take(actual).sum(),
            pmf.iter().take(actual + 1).sum(),
        );
        assert!(
            below < 0.995 && up_to > 0.005,
            "{component}: {actual} against {}",
            own["mean"]
        );
        assert_near(&pmf.iter().sum::<f64>().into(), 1.0, 1e-9);
        assert_near(
            &own["mean"],
            pmf.iter()
                .enumerate()
                .map(|(k, chance)| k as f64 * chance)
                .sum(),
            1e-6,
        );
    }
}

#[test]
fn no_unit_is_due_after_its_hard_limit() {
    let site = Site::with(&[
        "aircraft,hours_per_day\nN1,10",
        "component,clock,age_from,hard_limit\nturbine,hours,overhaul,6000",
        "aircraft,component,position,serial,installed_on,hours,hours_since_overhaul
         N1,turbine,1,NEAR,2024-01-01,100,5800
         N1,turbine,2,PAST,2024-01-01,100,5903.2
         N1,turbine,3,AGELESS,2024-01-01,100,",
        "aircraft,date,hours\nN1,2024-01-11,200",
    ]);
    let as_of = ["--as-of", "2024-01-11"];
    let schedule = site.json(&["schedule", as_of[0], as_of[1]]);
    let unit = |serial: &str| {
        schedule["units"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["serial"] == serial)
            .unwrap()
    };
    assert_eq!(
        [
            &unit("NEAR")["due_on"],
            &unit("NEAR")["latest"],
            &unit("NEAR")["limit_on"]
        ],
        ["2024-01-21"; 3]
    );
    assert_eq!(
        (&unit("NEAR")["driver"], &unit("NEAR")["chance_in_30_days"]),
        (&"hard limit".into(), &1.0.into())
    );
    assert_eq!(unit("AGELESS")["age_is_known"], false);
    assert!(
        site.ok(&["schedule", as_of[0], as_of[1]])
            .contains("Overdue by 3.2 h")
    );

    let pmf = &site.json(&["forecast", as_of[0], as_of[1], "--horizon", "10d"])["components"]["turbine"]
        ["pmf"];
    assert_eq!(
        [&pmf[0], &pmf[1]],
        [0.0, 0.0],
        "both limits fall within 10 days"
    );
}

#[test]
fn too_few_failures_give_a_stated_fallback_and_a_wide_range() {
    let site = small_fleet();
    let fit = &site.json(&["refit"])["components"]["tire"]["fits"][0];
    assert!(fit["weibull"].is_null() && fit["refusal"].as_str().unwrap().contains("needs 3"));
    let forecast = &site.json(&["forecast", "--horizon", "90d"])["components"]["tire"];
    assert_eq!(forecast["basis"], "constant rate");
    assert!(
        forecast["high"].as_i64() > forecast["low"].as_i64(),
        "{forecast}"
    );
    let (_server, client) = site.visit_as("viewer");
    client
        .page("/components/1")
        .says(&["No life estimate yet", "few removals so far"]);
    client
        .page("/components/1/spares")
        .says(&["few removals so far", "constant rate"]);
}

#[test]
fn a_removal_log_alone_gives_a_forecast_and_says_what_it_assumed() {
    let rows = (0..72).map(|index| format!("N{},tire,{}\n", index % 2, days_ago(5 * index)));
    let site = Site::with(&[&format!(
        "aircraft,component,date\n{}",
        String::from_iter(rows)
    )]);
    let forecast = &site.json(&["forecast"])["components"]["tire"];
    assert_near(&forecast["mean"], 73.0, 6.0);
    let notes = forecast["notes"].to_string();
    assert!(
        notes.contains("calendar days") && notes.contains("no position or serial"),
        "{notes}"
    );
}

#[test]
fn a_retired_aircraft_needs_no_spares() {
    let site = small_fleet();
    site.import(&[&format!("aircraft,retired_on\nN2,{}", days_ago(1))])
        .succeeded();
    let units = site.json(&["schedule"])["units"].clone();
    assert_eq!(
        Vec::from_iter(units.as_array().unwrap().iter().map(|it| &it["aircraft"])),
        ["N1", "N1"]
    );
}

#[test]
fn a_logged_removal_reaches_the_stored_forecast_unattended() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("mechanic");
    site.finish_jobs();
    let verdict = || {
        client
            .page("/components/1/spares")
            .texts(".verdict")
            .concat()
    };
    let (before, fits_before) = (verdict(), site.value("select max(id) from fits"));

    client.follow(&save(
        &client,
        &open_form(&client, "N1", 1),
        &[("hours", "1500"), ("serial_on", "T9")],
    ));
    site.finish_jobs();
    assert_ne!(verdict(), before);
    client
        .page("/schedule")
        .says(&["T9", "Updated under a minute ago"]);
    let failures = |id: &str| {
        site.value(&format!(
            "select detail ->> 'failures' from fits where id = {id}"
        ))
    };
    assert_eq!(
        [
            failures(&fits_before),
            failures("(select max(id) from fits)")
        ],
        ["0", "1"]
    );
}

#[test]
fn wrong_usage_exits_with_2_and_no_result_with_1() {
    let site = Site::new();
    for arguments in [
        ["forecast", "--horizon", "soon"],
        ["forecast", "--as-of", "yesterday"],
        ["export", "things", "--json"],
    ] {
        assert_eq!(site.run(&arguments).code, Some(2));
    }
    site.run(&["forecast"]).refused(&["no records"]);
    small_fleet()
        .run(&["forecast", "--horizon", "6y"])
        .refused(&["5 years"]);
}
