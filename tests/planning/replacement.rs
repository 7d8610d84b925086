use serde_json::Value;

use super::{forecast_of, valves};
use crate::support::{Run, Site, assert_near, days_ago, onwing};

fn replacement(figures: &str) -> Run {
    let arguments: Vec<_> = [
        "replacement",
        "--json",
        "--eta",
        "1000",
        "--planned-cost",
        "1",
    ]
    .into_iter()
    .chain(figures.split(' '))
    .collect();
    Run::of(&mut onwing(&arguments), "")
}

fn advice(figures: &str) -> Value {
    serde_json::from_str(&replacement(figures).succeeded()).unwrap()
}

#[test]
fn the_cheapest_age_is_where_the_hazard_pays_for_the_change() {
    let advice = advice("--beta 2.5 --failure-cost 5");
    assert_near(&advice["age"], 493.047, 0.001);
    // At the optimum, C(T) = (c_f − c_p)·h(T).
    assert_near(
        &advice["cost_rate"],
        4.0 * 0.0025 * 0.493_047_f64.powf(1.5),
        1e-8,
    );
    assert_near(
        &advice["age_at_reliability"],
        1000.0 * (-0.9_f64.ln()).powf(0.4),
        1e-6,
    );
}

#[test]
fn without_wear_or_a_saving_units_run_to_failure() {
    assert_near(
        &advice("--beta 1 --failure-cost 5")["cost_rate"],
        0.005,
        1e-12,
    );
    for figures in [
        "--beta 0.7 --failure-cost 5",
        "--beta 1.2 --failure-cost 2",
        "--beta 3 --failure-cost 1",
        "--beta 2.5 --failure-cost 5 --hard-limit 400",
    ] {
        assert!(advice(figures)["age"].is_null(), "{figures}");
    }
    assert_eq!(replacement("--beta -1 --failure-cost 5").code, Some(2));
}

#[test]
fn forecast_and_schedule_follow_a_policy_from_the_day_it_is_adopted() {
    let site = valves();
    let (_server, client) = site.visit_as("planner");
    let adopt = |age| {
        client.post(
            "/components/1/replacement",
            &[("replace_at", age), ("clock", "hours")],
        )
    };
    adopt("1000").says(&[
        "below the hard limit",
        "none, so units run to failure or the hard limit",
    ]);
    client.follow(&adopt("950")).says(&["replace at 950 h"]);

    let unit = &site.json(&["schedule"])["units"][0];
    let dates = [days_ago(-5), days_ago(-10)].map(|it| it.to_string());
    assert_eq!(
        [&unit["driver"], &unit["due_on"], &unit["limit_on"]],
        ["policy", &dates[0], &dates[1]]
    );
    assert_near(&unit["remaining"], 50.0, 1e-6);
    assert_near(
        &forecast_of(&site, "valve", &["--horizon", "105d"])["mean"],
        4.0,
        0.01,
    );
    assert!(
        forecast_of(&site, "valve", &["--as-of", &days_ago(1).to_string()])["policy_age"].is_null()
    );

    client.follow(&adopt("800"));
    site.finish_jobs();
    client
        .page("/schedule")
        .says(&["Replacement age reached"])
        .omits(&["Planned soon"]);

    client
        .follow(&adopt(""))
        .says(&["in force: run to failure or the hard limit"]);
    assert_eq!(site.json(&["schedule"])["units"][0]["driver"], "hard limit");
}

#[test]
fn the_page_says_whether_its_advice_holds_across_the_bounds() {
    let lives = (1..=40).map(|at| {
        format!(
            "pump,{}\n",
            1000.0 * (-(1.0 - f64::from(at) / 41.0).ln()).powf(0.25)
        )
    });
    let site = Site::with(&[
        &format!(
            "component,time\n{}seal,300\nseal,900\nseal,1400\nlamp,10\nlamp,200\nlamp,3000",
            String::from_iter(lives)
        ),
        "component,clock,planned_cost,failure_cost\npump,hours,100,500\nseal,hours,100,300\nlamp,hours,100,300",
    ]);
    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("viewer");
    let page = |id: u32, query: &str| client.page(&format!("/components/{id}/replacement{query}"));
    page(1, "").says(&[
        "Replace at",
        "This advice is right over the whole range of the life estimate",
    ]);
    page(1, "?failure_cost=100").says(&["Run to failure"]);
    page(2, "").says(&["This advice could be wrong", "few removals so far"]);
    let lamp = site.value("select id from components where name = 'lamp'");
    page(lamp.parse().unwrap(), "")
        .says(&["no wear-out so far", "Cost of a planned change"])
        .omits(&["does not wear out"]);

    let exports = page(1, "").attributes(".pager a[href$=csv]", "href");
    let headings = ["If a failure costs,", "Reliability,"];
    assert_eq!(exports.len(), headings.len());
    for (export, heading) in exports.iter().zip(headings) {
        assert!(client.page(export).body.contains(heading), "{export}");
    }
}
