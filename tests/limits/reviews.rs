//! What if the interval were another?

use onwing::models::life::{Curve, Weibull};
use onwing::simulate::{Random, SimulatedComponent};
use rand::{Rng, SeedableRng};

use super::TODAY;
use crate::fleets;
use crate::support::Site;

const LAW: Weibull = Weibull {
    beta: 2.5,
    eta: 2200.0,
    t0: 0.0,
};
/// Of 60 pumps at 8 hours a day.
const HOURS_A_YEAR: f64 = 60.0 * 8.0 * 365.0;

fn pumps() -> Site {
    let fleet = fleets::steady("N", 0..15, "2022-12-25".parse().unwrap(), 1460, 8.0);
    let component = SimulatedComponent {
        hard_limit: Some(1500.0),
        ..fleets::plain("pump")
    };
    let draw = |_, _, random: &mut Random| fleets::lasting(LAW.quantile(random.r#gen()));
    let events = fleets::fly(&component, &fleet, 4, &mut Random::seed_from_u64(5), draw);
    let site = Site::on(TODAY);
    site.import(&[
        &fleets::file("aircraft,hours_per_day", fleet.iter().map(|it| format!("{},8", it.registration))),
        "component,clock,hard_limit,planned_cost,failure_cost,repair_days\npump,hours,1500,1000,5000,30",
        &fleets::installations("aircraft,component,installed_on,position,hours", &events),
        &fleets::removals("aircraft,component,date,position,hours,type", &events),
    ])
    .succeeded();
    site
}

/// Removals and failures in a year, in the long run: the flying over the mean life, cut at `limit`.
fn true_year(limit: f64) -> [f64; 2] {
    let mean_life: f64 = (0..limit as u32)
        .map(|age| LAW.reliability(f64::from(age) + 0.5))
        .sum();
    [1.0, LAW.probability_of_failure(limit)].map(|share| share * HOURS_A_YEAR / mean_life)
}

#[test]
fn a_review_holds_the_true_figures_and_says_how_far_it_reaches() {
    let site = pumps();
    let review = site.json(&["interval", "pump", "--limit", "2400"]);
    for (which, limit) in [("today", 1500.0), ("tried", 2400.0)] {
        let ([removals, failures], year) = (true_year(limit), &review[which]["later_years"]);
        let cost = 5000.0 * failures + 1000.0 * (removals - failures);
        for (figure, truth) in [
            ("removals", removals),
            ("failures", failures),
            ("cost", cost),
        ] {
            let [low, high] = ["low", "high"].map(|it| year[figure][it].as_f64().unwrap());
            assert!(
                (low..=high).contains(&truth) && high < 1.4 * low,
                "{which} {figure}: {truth} and {year}"
            );
        }
    }
    assert!(
        review["tried"]["later_years"]["spares"].as_u64()
            < review["today"]["later_years"]["spares"].as_u64()
    );
    assert_eq!(
        (&review["oldest_life"], &review["beyond_oldest_life"]),
        (&1500.0.into(), &900.0.into())
    );
    site.run(&["interval", "pump", "--limit", "5 years", "--clock", "hours"])
        .refused(&["is in days"]);
    site.run(&["interval", "pumps", "--limit", "900"])
        .refused(&["not a component type"]);

    let token = site.ok(&["token", "create", "reader", "--role", "viewer"]);
    let (_server, client) = site.visit_as("viewer");
    let changes = site.value("select count(*)::text from changes");
    let path = "/components/1/limits/what-if";
    let cost = review["tried"]["next_year"]["cost"]["mean"]
        .as_f64()
        .unwrap();
    client.page(&format!("{path}?limit=2,400")).says(&[
        "2,400 h is 900 h (60%) more than the longest life on record, which is 1,500 h",
        "Today: 1,500 h",
        "Failures in service",
        "Spares to hold",
        "Each failure in service is assumed to cost 5,000, and every other removal 1,000",
        &format!("{:.0},000", cost / 1000.0),
    ]);
    client.page(&format!("{path}?limit=800")).says(&[
        "is within the longest life on record",
        "over the limit immediately",
    ]);
    client
        .page(&format!("{path}?limit="))
        .says(&["With no limit in hours since installation"]);
    assert_eq!(client.get(&format!("{path}?limit=soon")).status, 422);
    assert!(
        client
            .page(&format!("{path}?limit=2400&format=csv"))
            .body
            .contains("Failures in service")
    );
    let bearer = format!("Bearer {}", token.trim());
    let served = client.send(
        "GET",
        "/api/v1/interval?component=pump&clock=hours&limit=2400",
        &[("authorization", &bearer)],
        b"",
    );
    assert_eq!(served.json(), review);
    assert_eq!(site.value("select count(*)::text from changes"), changes);
}
