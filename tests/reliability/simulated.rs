use chrono::NaiveDate;
use onwing::simulate::{Random, SimulatedComponent};
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;

use super::{each, report};
use crate::fleets::{file, lasting, steady};
use crate::support::Site;

/// 60 component types, from seldom to often removed, and from failing young to wearing out. Three of
/// them have a unit with a twentieth of the usual life.
#[test]
fn a_steady_fleet_raises_few_alerts_and_only_its_planted_units_are_rogues() {
    let fleet = steady(
        "N",
        0..6,
        NaiveDate::from_ymd_opt(2023, 1, 1).unwrap(),
        1094,
        8.0,
    );
    let headers = [
        "aircraft,component,position,installed_on,serial",
        "aircraft,component,position,date,serial_off,serial_on",
    ];
    let (mut random, mut rows) = (Random::seed_from_u64(1), [Vec::new(), Vec::new()]);
    let planted = [0, 13, 26];
    for index in 0..60 {
        let (beta, eta): (f64, _) = (
            [1.0, 0.8, 3.5][index % 3],
            [1500.0, 1000.0, 1200.0, 6000.0][index % 4],
        );
        let component = SimulatedComponent {
            name: format!("part {index:02}"),
            shop: Some((20, 0.0, "repaired".parse().unwrap())),
            rogue: planted.contains(&index).then_some((3, 0.05)),
            ..SimulatedComponent::default()
        };
        let draw = |_, day, random: &mut Random| {
            let life = eta * random.sample::<f64, _>(Exp1).powf(beta.recip());
            // The first units are part worn, or they would all come off together.
            lasting(
                8.0 + life
                    * if day == 0 && beta > 1.0 {
                        random.gen_range(0.0..1.0)
                    } else {
                        1.0
                    },
            )
        };
        for event in component.fly(
            fleet.iter().flat_map(|it| [(it, 1), (it, 2)]),
            &mut random,
            draw,
        ) {
            let which = usize::from(event.off.is_some());
            rows[which].push(event.row(headers[which], |number| format!("S{number}")));
        }
    }
    let [installations, removals] = rows;
    let site = Site::on("2026-01-02");
    let aircraft = file(
        "aircraft,hours_per_day",
        fleet.iter().map(|it| format!("{},8", it.registration)),
    );
    site.import(&[
        &aircraft,
        &file(headers[0], installations),
        &file(headers[1], removals),
    ])
    .succeeded();

    let reports = Vec::from_iter((5..=12).map(|month| report(&site, &format!("2025-{month:02}"))));
    let alerts: usize = reports
        .iter()
        .map(|it| it["alerts"].as_array().unwrap().len())
        .sum();
    assert!(alerts as f64 <= 0.03 * 60.0 * 8.0, "{alerts}");
    let rogues = &reports[7]["rogue_units"];
    let mut components = Vec::from_iter(
        each(rogues, "component")
            .into_iter()
            .map(|it| it.as_str().unwrap()),
    );
    components.sort_unstable();
    assert_eq!(components, ["part 00", "part 13", "part 26"]);
    assert_eq!(each(rogues, "serial"), ["S3"; 3]);
}
