//! Simulated brakes, whose true days of removal are known. Each has a lognormal rate and wears in
//! gamma steps, so the world is not the one that the model assumes.

use std::collections::HashMap;

use chrono::{Days, NaiveDate};
use rand::{Rng, SeedableRng};
use rand_distr::{Gamma, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::TODAY;
use crate::support::Site;

const HISTORY_DAYS: u64 = 730;
const PIN_MM: f64 = 25.0;

#[derive(Clone, Copy)]
struct World {
    aircraft: u32,
    /// The spread of the logarithm of the rate, and the error of a reading in mm.
    spread: f64,
    error: f64,
    /// For each landing.
    leak: f64,
    /// The readings are those of another brake, which went on on the same day and wears this many times as fast.
    misleading: Option<f64>,
}

const USUAL: World = World {
    aircraft: 60,
    spread: 0.2,
    error: 0.5,
    leak: 0.00005,
    misleading: None,
};

struct Brakes {
    log: [String; 4],
    readings: String,
    /// Of the units that are fitted today.
    removed_on: HashMap<String, NaiveDate>,
}

fn date(day: u64) -> NaiveDate {
    TODAY.parse::<NaiveDate>().unwrap() - Days::new(HISTORY_DAYS) + Days::new(day)
}

impl World {
    /// The pin at the end of each day, up to the one on which the brake comes off.
    fn pins(self, landings: f64, rng: &mut impl Rng) -> Vec<f64> {
        let rate = PIN_MM / 1500.0 * (self.spread * rng.sample::<f64, _>(StandardNormal)).exp();
        let step = Gamma::new(landings * rate / 0.05, 0.05).unwrap();
        let mut pins = vec![PIN_MM - rng.sample(step)];
        while pins[pins.len() - 1] > 0.0 && !rng.gen_bool(self.leak * landings) {
            pins.push(pins[pins.len() - 1] - rng.sample(step));
        }
        pins
    }

    fn fly(self, seed: u64) -> Brakes {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut log = [
            "component,clock,wear_new,wear_limit,wear_unit\nbrake,cycles,25,0,mm",
            "aircraft,date,cycles",
            "aircraft,component,installed_on,position,serial",
            "aircraft,component,date,position,serial_on",
        ]
        .map(str::to_owned);
        let (mut readings, mut removed_on) = (
            "aircraft,component,date,position,value".to_owned(),
            HashMap::new(),
        );
        for aircraft in 0..self.aircraft {
            let landings = 4 + u64::from(aircraft % 5);
            log[1].extend(
                (0..=HISTORY_DAYS)
                    .step_by(10)
                    .map(|day| format!("\nN{aircraft},{},{}", date(day), landings * day)),
            );
            for position in 1..=4 {
                let mut on = 0;
                while on <= HISTORY_DAYS {
                    let serial = format!("B{aircraft}-{position}-{on}");
                    log[if on == 0 { 2 } else { 3 }] +=
                        &format!("\nN{aircraft},brake,{},{position},{serial}", date(on));
                    let mut pins = self.pins(landings as f64, rng);
                    let off = on + pins.len() as u64;
                    if let Some(speed) = self.misleading {
                        pins = Self { leak: 0.0, ..self }.pins(landings as f64 * speed, rng);
                    }
                    for (day, pin) in (on + 1..off.min(HISTORY_DAYS + 1))
                        .zip(pins)
                        .filter(|it| (it.0 + u64::from(aircraft)) % 14 == 0)
                    {
                        let read = pin + self.error * rng.sample::<f64, _>(StandardNormal);
                        let read = if rng.gen_bool(0.01) {
                            PIN_MM * rng.r#gen::<f64>()
                        } else {
                            read
                        };
                        readings += &format!(
                            "\nN{aircraft},brake,{},{position},{}",
                            date(day),
                            (2.0 * read).round().max(0.0) / 2.0
                        );
                    }
                    removed_on.insert(serial, date(off));
                    on = off;
                }
            }
        }
        Brakes {
            log,
            readings,
            removed_on,
        }
    }
}

/// For each fitted unit, the days by which its due date misses, and whether its range holds.
fn misses(site: &Site, brakes: &Brakes) -> Vec<(i64, bool)> {
    let schedule = site.json(&["schedule"]);
    let miss = |unit: &serde_json::Value| {
        let [earliest, due, latest] = ["earliest", "due_on", "latest"]
            .map(|it| unit[it].as_str().unwrap().parse::<NaiveDate>().unwrap());
        let truth = brakes.removed_on[unit["serial"].as_str().unwrap()];
        (
            (due - truth).num_days().abs(),
            (earliest..=latest).contains(&truth),
        )
    };
    schedule["units"]
        .as_array()
        .unwrap()
        .iter()
        .map(miss)
        .collect()
}

/// The median miss and the share of ranges that hold, by age and then with readings; and the last backtest.
fn trial(world: World, seeds: std::ops::Range<u64>) -> ([(i64, f64); 2], serde_json::Value) {
    let (mut found, mut backtest) = ([Vec::new(), Vec::new()], serde_json::Value::Null);
    for seed in seeds {
        let (site, brakes) = (Site::on(TODAY), world.fly(seed));
        site.import(&brakes.log.each_ref().map(String::as_str))
            .succeeded();
        found[0].extend(misses(&site, &brakes));
        site.import(&[&brakes.readings]).succeeded();
        found[1].extend(misses(&site, &brakes));
        backtest = site.json(&["backtest", "--quarters", "2"])["measurements"][0].take();
    }
    let summary = |mut it: Vec<(i64, bool)>| {
        it.sort();
        (
            it[it.len() / 2].0,
            it.iter().filter(|it| it.1).count() as f64 / it.len() as f64,
        )
    };
    (found.map(summary), backtest)
}

#[test]
fn readings_halve_the_miss_of_the_due_date_and_the_range_holds_as_often_as_it_says() {
    let ([by_age, by_readings], backtest) = trial(USUAL, 1..3);
    assert!(
        2 * by_readings.0 < by_age.0,
        "{by_readings:?} against {by_age:?}"
    );
    assert!((0.75..0.87).contains(&by_readings.1), "{by_readings:?}");
    assert!(backtest["weight"].as_f64() > Some(0.9), "{backtest}");
}

#[test]
fn readings_that_did_not_help_are_not_followed() {
    for speed in [0.5, 1.0] {
        let world = World {
            aircraft: 20,
            misleading: Some(speed),
            ..USUAL
        };
        let ([by_age, by_readings], backtest) = trial(world, 1..2);
        assert!(backtest["weight"].as_f64() < Some(0.2), "{backtest}");
        assert!(backtest["miss_by_readings"].as_f64() > backtest["miss_by_age"].as_f64());
        assert!(
            by_readings.0 <= by_age.0 + 3,
            "{by_readings:?} against {by_age:?}"
        );
    }
}

#[test]
#[ignore = "prints the table in docs/wear.md"]
fn simulated_brakes() {
    let worlds = [
        ("usual", USUAL),
        (
            "alike",
            World {
                spread: 0.1,
                ..USUAL
            },
        ),
        (
            "rough readings",
            World {
                error: 1.5,
                ..USUAL
            },
        ),
        (
            "many leaks",
            World {
                leak: 0.0003,
                ..USUAL
            },
        ),
        (
            "misleading",
            World {
                misleading: Some(1.0),
                ..USUAL
            },
        ),
    ];
    for (name, world) in worlds {
        let (found, backtest) = trial(world, 10..15);
        println!("{name}: {found:.3?} {backtest}");
    }
}
