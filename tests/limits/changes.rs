//! Raising and lowering a limit.

use onwing::models::life::{Curve, Weibull};
use onwing::simulate::{Random, SimulatedComponent};
use rand::{Rng, SeedableRng};
use serde_json::json;

use super::{TODAY, assert_copy_plans_alike, send, site_with};
use crate::fleets;
use crate::support::Site;

const DAYS_ON_RECORD: usize = 1460;
const HOURS_A_DAY: f64 = 8.0;
const TWO_YEARS: f64 = 730.0;
const OLD_LIMIT: f64 = 1500.0;
const NEW_LIMIT: f64 = 2400.0;

fn life(random: &mut Random) -> f64 {
    Weibull::new(2.2, 3500.0).quantile(random.r#gen())
}

/// Twelve aircraft with four pumps each, whose limit was raised some days ago, or is only now. With
/// the mean removals of the next two years under the true law.
fn pumps(seed: u64, raised_days_ago: usize) -> (Site, f64) {
    let first_date =
        TODAY.parse::<chrono::NaiveDate>().unwrap() - chrono::Days::new(DAYS_ON_RECORD as u64);
    let fleet = fleets::steady("N", 0..12, first_date, DAYS_ON_RECORD, HOURS_A_DAY);
    let component = SimulatedComponent {
        hard_limit: Some(OLD_LIMIT),
        limit_change: Some((DAYS_ON_RECORD + 1 - raised_days_ago, NEW_LIMIT)),
        ..fleets::plain("pump")
    };
    let mut random = Random::seed_from_u64(seed);
    let events = fleets::fly(&component, &fleet, 4, &mut random, |_, _, random| {
        fleets::lasting(life(random))
    });
    let site = Site::on(TODAY);
    let aircraft = fleet
        .iter()
        .map(|it| format!("{},{HOURS_A_DAY}", it.registration));
    site.import(&[
        &fleets::file("aircraft,hours_per_day", aircraft),
        &format!("component,clock,hard_limit\npump,hours,{OLD_LIMIT}"),
        &fleets::installations("aircraft,component,installed_on,position,hours", &events),
        &fleets::removals("aircraft,component,date,position,hours,type", &events),
    ])
    .succeeded();

    let (now, futures) = (HOURS_A_DAY * DAYS_ON_RECORD as f64, 2000);
    let mut removals = 0;
    for fitted in events
        .iter()
        .filter(|it| it.on.off_at > now)
        .cycle()
        .take(48 * futures)
    {
        let survives =
            std::iter::repeat_with(|| life(&mut random)).find(|&it| it > now - fitted.hours);
        let mut off_at = fitted.hours + survives.unwrap().min(NEW_LIMIT);
        while off_at <= now + HOURS_A_DAY * TWO_YEARS {
            (removals, off_at) = (removals + 1, off_at + life(&mut random).min(NEW_LIMIT));
        }
    }
    (site, f64::from(removals) / futures as f64)
}

fn over_truth(site: &Site, truth: f64) -> f64 {
    site.json(&["forecast", "--horizon", "730d"])["components"]["pump"]["mean"]
        .as_f64()
        .unwrap()
        / truth
}

fn raise(site: &Site, days_ago: usize) {
    let date = TODAY.parse::<chrono::NaiveDate>().unwrap()
        - chrono::Days::new(days_ago.saturating_sub(1) as u64);
    site.import(&[&format!(
        "component,clock,limit,date\npump,hours,{NEW_LIMIT},{date}"
    )])
    .succeeded();
}

#[test]
fn after_a_limit_is_raised_the_forecast_is_within_a_tenth_of_the_true_laws() {
    for (seed, days_ago) in [(1, 0), (2, 200), (3, 500)] {
        let (site, truth) = pumps(seed, days_ago);
        raise(&site, days_ago);
        let ratio = over_truth(&site, truth);
        assert!(
            (0.9..1.1).contains(&ratio),
            "raised {days_ago} days ago: {ratio} times {truth}"
        );
    }
}

#[test]
#[ignore = "prints the figures of docs/limits.md"]
fn raised_limits_on_many_fleets() {
    for days_ago in [0, 200, 500] {
        let ratio = |seed| {
            let (site, truth) = pumps(seed, days_ago);
            raise(&site, days_ago);
            over_truth(&site, truth)
        };
        let mut ratios = Vec::from_iter((100..120).map(ratio));
        ratios.sort_by(f64::total_cmp);
        println!("raised {days_ago} days ago: {ratios:.3?}");
        assert!((0.9..1.1).contains(&ratios[10]));
    }
}

#[test]
fn editing_the_hard_limit_keeps_the_old_one_for_the_removals_that_it_caused() {
    let (site, truth) = pumps(4, 0);
    let before = site.ok(&["forecast"]);
    site.import(&[&format!("component,hard_limit\npump,{NEW_LIMIT}")])
        .succeeded();
    let ratio = over_truth(&site, truth);
    assert!((0.9..1.1).contains(&ratio), "{ratio} times {truth}");
    assert_eq!(
        site.json(&["forecast"])["components"]["pump"]["hard_limit"],
        NEW_LIMIT
    );
    assert_copy_plans_alike(&site);
    site.ok(&["imports", "undo", "2"]);
    assert_eq!(site.ok(&["forecast"]), before);
}

/// Its valves are 1,000, 700 and 200 hours old.
fn valves() -> Site {
    site_with(&[
        "component,clock,hard_limit\nvalve,hours,1500",
        "aircraft,component,installed_on,position,serial
         N1,valve,2026-09-15,1,A\nN1,valve,2026-10-15,2,B\nN1,valve,2026-12-04,3,C",
    ])
}

#[test]
fn lowering_a_limit_shows_the_units_that_are_over_it_and_voiding_it_takes_that_back() {
    let site = valves();
    let (_server, client) = site.visit_as("planner");
    let path = "/components/1/limits";
    client.follow(&send(&client, path, path, &[("limit", "600 h")]));
    site.finish_jobs();
    let page = client.page(path);
    page.says(&[
        "2 units past a limit",
        "Overdue by 400 h",
        "Overdue by 100 h",
        "Removals under these limits",
    ]);
    client.page("/").says(&["2 past a hard limit"]);
    client
        .page("/audit")
        .says(&["Set a limit of valve: 600 h since installation, from 24 Dec 2026"]);
    assert_eq!(
        site.json(&["forecast", "--horizon", "1d"])["components"]["valve"]["low"],
        2
    );
    assert_eq!(site.scheduled("A")["limit_on"], TODAY);

    client.follow(&send(
        &client,
        path,
        "/components/1/limits/void",
        &[("entry", "1"), ("reason", "typo")],
    ));
    assert_eq!(site.scheduled("A")["to_limit"], 500.0);
    site.import(&["component,clock,limit,age_from,date\nvalve,hours,600,installation,2026-12-24"])
        .succeeded();
    assert_eq!(
        site.scheduled("A")["to_limit"],
        500.0,
        "a file takes no voiding back"
    );
}

#[test]
fn the_hard_limit_field_and_column_follow_the_figure_in_force() {
    let site = valves();
    site.import(&["component,clock,limit,date\nvalve,hours,2400,2026-11-01"])
        .succeeded();
    assert!(
        site.ok(&["export", "components"])
            .contains("valve,,,hours,,2400,")
    );
    let again = site.import(&["component,clock,hard_limit,lead_days\nvalve,hours,1500,20"]);
    assert!(
        format!("{}{}", again.stdout, again.stderr)
            .contains("has been changed to 2,400 h, and this file does not change that")
    );
    assert_eq!(site.scheduled("A")["to_limit"], 1400.0);

    let (_server, client) = site.visit_as("planner");
    let edit = |changes| {
        client.follow(&send(
            &client,
            "/components/1/edit",
            "/components/1/edit",
            changes,
        ))
    };
    edit(&[("lead_days", "30")]);
    assert_eq!(site.value("select count(*)::text from limits"), "1");
    edit(&[("hard_limit", "1500")]);
    assert_eq!(site.scheduled("A")["to_limit"], 500.0);
    edit(&[("hard_limit", "")]);
    assert_eq!(site.scheduled("A")["limits"], json!([]));
    let earlier = site.json(&["forecast", "--as-of", "2026-12-01"]);
    assert_eq!(earlier["components"]["valve"]["hard_limit"], 2400.0);
    assert_copy_plans_alike(&site);
}

#[test]
fn a_cell_that_is_in_doubt_neither_lifts_a_limit_nor_moves_one() {
    let site = valves();
    for (file, why) in [
        ("limit,date\nvalve,hours,5000,TBD", "is not a usable date"),
        (
            "limit,date\nvalve,hours,5000,9999-12-31",
            "is not a usable date",
        ),
        ("limit,date\nvalve,hours,#N/A,2026-12-01", "is #N/A"),
        ("limit,UOM\nvalve,calendar,36,MO", "be the unit of a limit"),
    ] {
        site.import(&[&format!("component,clock,{file}")])
            .refused(&[why]);
    }
    assert_eq!(site.scheduled("A")["to_limit"], 500.0);
    assert!(
        site.ok(&["interval", "valve", "--limit", "9000", "--clock", "cycles"])
            .contains("any other limit that it reaches first: 1,500 h since installation")
    );
}
