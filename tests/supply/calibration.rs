//! A simulated operator with a slow vendor and a superseded part. Its own future says how often it
//! runs out: it has to buy a unit whenever no spare on the shelf may go on.

use chrono::NaiveDate;
use onwing::simulate::{
    REPAIRS, Random, SimulatedComponent, SimulatedEvent, SimulatedUnit, SimulatedVendor, shelf_on,
};
use rand::{Rng, SeedableRng};
use rand_distr::Weibull;

use crate::fleets::{file, plain, steady};
use crate::support::Site;

/// Day 730, the last on record, is 31 December 2025.
const LAST_DAY: usize = 730;
/// The months of the forecast that are scored, and the day on which each ends.
const HORIZONS: [(usize, usize); 3] = [(3, 90), (6, 181), (12, 365)];
const INSTALLATIONS: &str = "aircraft,component,installed_on,position,part,serial";
const REMOVALS: &str = "aircraft,component,date,position,part_on,serial_on";

#[rustfmt::skip]
const VENDORS: &[SimulatedVendor] = &[
    SimulatedVendor { name: "Quick", slowness: 0.9, life_factor: 1.0 },
    SimulatedVendor { name: "Fair", slowness: 1.0, life_factor: 1.0 },
    SimulatedVendor { name: "Slow", slowness: 2.2, life_factor: 1.0 },
];

/// For each horizon, each component type's stated chance of running out, and whether it did.
type Outcomes = [Vec<(f64, bool)>; 3];

/// Without its repair orders and its part numbers' chain, and then with them.
fn operate(types: usize, seed: u64) -> (Site, [Outcomes; 2]) {
    let first_date = NaiveDate::from_ymd_opt(2024, 1, 1).unwrap();
    let (fleet, mut random) = (
        steady("N", 0..5, first_date, LAST_DAY + 365, 1.0),
        Random::seed_from_u64(seed),
    );
    let components = Vec::from_iter((0..types).map(|it| SimulatedComponent {
        shop: Some((30, 0.0, "repaired".parse().unwrap())),
        vendors: VENDORS,
        superseded: Some("OLD"),
        ..plain(&format!("type {it:03}"))
    }));
    let [mut installations, mut removals, mut repairs, mut stock] = [(); 4].map(|()| Vec::new());
    let mut runs_out = Vec::new();
    for component in &components {
        let law = Weibull::new(random.gen_range(200.0..400.0), random.gen_range(1.0..2.5)).unwrap();
        let draw = |_, day, random: &mut Random| SimulatedUnit {
            part: if day < 120 { "OLD" } else { "NEW" },
            life: 1.0 + random.sample(law),
            ..SimulatedUnit::default()
        };
        let positions = fleet.iter().flat_map(|it| [(it, 1), (it, 2)]);
        let events = Vec::from_iter(component.fly(positions, &mut random, draw));
        let (past, future) = events.split_at(events.partition_point(|it| it.day() <= LAST_DAY));
        let (first, later) = past.split_at(past.partition_point(|it| it.off.is_none()));
        let serial = |number| format!("S{number}");
        installations.extend(first.iter().map(|it| it.row(INSTALLATIONS, serial)));
        removals.extend(later.iter().map(|it| it.row(REMOVALS, serial)));
        repairs.extend(later.iter().map(|it| {
            match it.back_on <= LAST_DAY {
                true => it.repair_row(serial),
                false => {
                    it.repair_row(serial)
                        .rsplitn(4, ',')
                        .last()
                        .unwrap()
                        .to_owned()
                        + ",,,"
                }
            }
        }));
        let shelf = shelf_on(past, LAST_DAY);
        stock.extend(["OLD", "NEW"].map(|part| {
            let on_hand = shelf.iter().filter(|it| it.part == part).count();
            let is_away = |it: &&SimulatedEvent| {
                it.back_on > LAST_DAY && it.off.is_some_and(|it| it.part == part)
            };
            format!(
                "{},{part},{on_hand},{}",
                component.name,
                later.iter().filter(is_away).count()
            )
        }));
        runs_out.push(
            future
                .iter()
                .find(|it| it.is_bought)
                .map(|it| it.day() - LAST_DAY),
        );
    }
    let site = Site::on("2025-12-31");
    let each = |header, rest| {
        file(
            header,
            components.iter().map(|it| format!("{},{rest}", it.name)),
        )
    };
    let outcomes = || {
        let forecast = site.json(&["forecast"]);
        HORIZONS.map(|(month, days)| {
            let outcome = |(component, day): (&SimulatedComponent, &Option<usize>)| {
                let months = forecast["components"][&component.name]["months"]
                    .as_array()
                    .unwrap();
                let chance = months[months.len() + month - 13]["chance_short"]
                    .as_f64()
                    .unwrap();
                (chance, day.is_some_and(|it| it <= days))
            };
            components.iter().zip(&runs_out).map(outcome).collect()
        })
    };
    site.import(&[
        &each("component,clock,repair_days", "days,30"),
        &file(INSTALLATIONS, installations),
        &file(REMOVALS, removals),
        &file("component,part,on_hand,in_repair", stock),
    ])
    .succeeded();
    let without = outcomes();
    site.import(&[
        &each("component,part,replaced_by", "OLD,NEW"),
        &file(REPAIRS, repairs),
    ])
    .succeeded();
    let with = outcomes();
    (site, [without, with])
}

/// How many were expected to run out, how many did, and the difference in standard errors.
fn score<'a>(outcomes: impl IntoIterator<Item = &'a (f64, bool)>) -> (f64, f64, f64) {
    let add = |sum: [f64; 3], &(chance, did): &(f64, bool)| {
        [
            sum[0] + chance,
            sum[1] + f64::from(did),
            sum[2] + chance * (1.0 - chance),
        ]
    };
    let [expected, actual, variance] = outcomes.into_iter().fold([0.0; 3], add);
    (
        expected,
        actual,
        (actual - expected) / variance.sqrt().max(1.0),
    )
}

fn check(types: usize, seed: u64) {
    let ((site, [without, with]), mut worst) = (operate(types, seed), 0.0);
    for ((month, _), (without, with)) in HORIZONS.iter().zip(without.iter().zip(&with)) {
        println!(
            "{month} months: {:.1?}, and without the supply chain {:.1?}",
            score(with),
            score(without)
        );
        for band in [0.0..0.1, 0.1..0.3, 0.3..0.6, 0.6..1.1, 0.0..1.1] {
            let own = score(with.iter().filter(|it| band.contains(&it.0)));
            println!("  {band:?}: {own:.1?}");
            worst = own.2.abs().max(worst);
        }
    }
    assert!(worst < 3.0, "{worst} standard errors");
    assert!(score(&without[2]).2 > 3.0, "the test can tell");
    let findings = site.json(&["repairs"])["findings"].take();
    assert_eq!(findings.as_array().unwrap().len(), 1, "{findings}");
    assert!(findings[0].as_str().unwrap().starts_with("Slow is slow"));
}

#[test]
fn the_stated_chance_of_running_out_is_how_often_it_happens() {
    check(150, 1);
}

#[test]
#[ignore = "takes minutes; docs/supply.md has its figures"]
fn a_thousand_component_types_run_out_as_often_as_stated() {
    check(1000, 2);
}
