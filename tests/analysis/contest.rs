//! The contest in the refit, on simulated fleets of pumps with ages in days.

use std::fmt::Write;

use chrono::NaiveDate;
use onwing::models::life::{Curve, Weibull};
use onwing::simulate::Random;
use rand::{Rng, SeedableRng};
use serde_json::Value;

use crate::fleets::{self, file, fly, lasting};
use crate::support::{Client, Site, days_ago};

const DAYS: i64 = 500;
const COMPONENT: &str = "component,clock\npump,days";
const CONTESTS: &str = "select string_agg(digest || held_at, ',' order by digest) from contests";

fn humps() -> [Weibull; 3] {
    [(6.0, 30.0), (12.0, 100.0), (20.0, 180.0)].map(|(beta, eta)| Weibull::new(beta, eta))
}

fn date(day: i64) -> NaiveDate {
    days_ago(DAYS - day)
}

/// Up to today. Each life is drawn from one of `laws`, at random.
fn installations(laws: &[Weibull]) -> String {
    let fleet = fleets::steady("N", 0..15, date(0), DAYS as usize, 1.0);
    let (pump, random) = (fleets::plain("pump"), &mut Random::seed_from_u64(1));
    let events = fly(&pump, &fleet, 4, random, |_, _, random| {
        let law = laws[random.gen_range(0..laws.len())];
        lasting(law.quantile(random.r#gen()).ceil())
    });
    let columns = "aircraft,component,position,installed_on";
    let rows = events.iter().map(|event| {
        let off = fleets::days(event)[1] as i64;
        let removed = (off <= DAYS).then(|| date(off).to_string());
        format!(
            "{},{}",
            fleets::row(columns, event),
            removed.unwrap_or_default()
        )
    });
    file(&format!("{columns},removed_on"), rows)
}

fn fleet(laws: &[Weibull]) -> Site {
    Site::with(&[COMPONENT, &installations(laws)])
}

fn forecast(site: &Site, flags: &[&str]) -> Value {
    site.json(&[&["forecast"], flags].concat())["components"]["pump"].clone()
}

fn life_tab(site: &Site) -> String {
    site.value("select '/components/' || id from components")
}

fn pin(site: &Site, client: &Client, model: &str) {
    let answer = client.post(&life_tab(site), &[("model", model)]);
    assert_eq!(answer.status, 303, "{}", answer.body);
    site.finish_jobs();
}

/// The mean distance of each unit's chance of removal in 30 days from its true chance.
fn error_of_schedule(site: &Site) -> f64 {
    let surviving = |age: f64| humps().iter().map(|it| it.reliability(age)).sum::<f64>();
    let error = |unit: &Value| {
        let age = unit["age"].as_f64().unwrap();
        let truth = 1.0 - surviving(age + 30.0) / surviving(age);
        (unit["chance_in_30_days"].as_f64().unwrap() - truth).abs()
    };
    let schedule = site.json(&["schedule"]);
    let units = schedule["units"].as_array().unwrap();
    units.iter().map(error).sum::<f64>() / units.len() as f64
}

#[test]
fn on_three_humps_a_network_drives_better_plans_until_the_weibull_is_pinned() {
    let site = fleet(&humps());
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let won = [
        "network: it had",
        "also better at predicting later removals",
    ];
    client.page(&life_tab(&site)).says(&won);
    let by_network = error_of_schedule(&site);
    assert_eq!(site.value("select count(*)::text from life_models"), "1");

    // Stored results change nothing: the command, the page and a new database all agree.
    site.ok(&["refit"]);
    let said = forecast(&site, &[]);
    let stored = site.value("select detail #>> '{forecast,pmf}' from plans");
    assert_eq!(said["pmf"], stored.parse::<Value>().unwrap());
    let exported = ["components", "installations", "removals"].map(|it| site.ok(&["export", it]));
    let copy = Site::with(&exported.each_ref().map(String::as_str));
    assert_eq!(said, forecast(&copy, &[]));

    pin(&site, &client, "weibull");
    let pinned = ["Plans use the Weibull: a planner chose this model by hand"];
    client.page(&life_tab(&site)).says(&pinned);
    client
        .page("/audit")
        .says(&["Chose the Weibull by hand for pump"]);
    let by_weibull = error_of_schedule(&site);
    println!("error of the chances: network {by_network:.3}, Weibull {by_weibull:.3}");
    assert!(by_network < 0.5 * by_weibull, "{by_network}, {by_weibull}");

    // Neither today's pin nor today's winner reaches back.
    for day in [40, 400] {
        let as_of = ["--as-of", &date(day).to_string()].map(str::to_owned);
        let as_of = as_of.each_ref().map(String::as_str);
        assert_eq!(forecast(&site, &as_of), forecast(&copy, &as_of));
    }
    pin(&site, &client, "");
    assert_eq!(said, forecast(&site, &[]));
}

#[test]
fn on_weibull_lives_the_weibull_stays_and_the_contest_waits_for_enough_change() {
    let site = fleet(&[Weibull::new(2.5, 110.0)]);
    site.ok(&["refit"]);
    let notes = forecast(&site, &[])["notes"].to_string();
    assert!(notes.contains("Plans use the Weibull"), "{notes}");

    let held = site.value(CONTESTS);
    let remove_from = |places: std::ops::Range<u32>| {
        let row = |it| format!("N{},pump,{},{}\n", it / 4, it % 4 + 1, days_ago(0));
        let rows = String::from_iter(places.map(row));
        site.import(&[&format!("aircraft,component,position,date\n{rows}")])
            .succeeded();
        site.ok(&["refit"]);
        site.value(CONTESTS)
    };
    assert_eq!(remove_from(0..1), held);
    assert_ne!(remove_from(1..60), held);
}

#[test]
fn a_past_campaign_of_removals_wins_the_contest_but_not_the_plans() {
    let mut rows = installations(&[Weibull::new(1.5, 150.0)]);
    for unit in 0..100 {
        let (on, off) = (date(0), date(60 + unit % 3));
        writeln!(rows, "OLD{unit},pump,{},{on},{off}", unit % 4 + 1).unwrap();
    }
    let notes = forecast(&Site::with(&[COMPONENT, &rows]), &[])["notes"].to_string();
    assert!(
        notes.contains("but was not better at predicting later removals"),
        "{notes}"
    );
}

#[test]
fn a_pin_needs_a_planner_and_a_model_that_the_lives_can_support() {
    let lives = "component,time\npump,10\npump,25\npump,31\npump,50";
    let fitted = format!("aircraft,component,installed_on\nN1,pump,{}", days_ago(5));
    let site = Site::with(&[COMPONENT, lives, &fitted]);
    let (_, viewer) = &site.visit_as("viewer");
    assert_eq!(
        viewer.post(&life_tab(&site), &[("model", "rbf")]).status,
        403
    );
    let (_server, client) = site.visit_as("planner");
    for model in ["gamma", "neural_with_covariates"] {
        assert_eq!(
            client.post(&life_tab(&site), &[("model", model)]).status,
            422
        );
    }
    pin(&site, &client, "neural");
    let page = client.page(&life_tab(&site));
    page.says(&["Plans use the Weibull", "a network needs 10 failures"]);
    pin(&site, &client, "lognormal");
    let page = client.page(&life_tab(&site));
    page.says(&["Plans use the lognormal", "may be too narrow"]);
}
