//! Simulated fleets of tires, with ages in days.

use std::collections::HashMap;

use chrono::{Days, NaiveDate};
use onwing::models::life::{Curve, Life, Lives, WeibullFit};
use onwing::simulate::{Random, SimulatedUnit};
use rand::{Rng, SeedableRng};

use crate::fleets::{self, file, fly, lasting};
use crate::support::{Site, assert_near};

const BETA: f64 = 4.0;
const AS_OF: u64 = 600;

struct Simulated {
    site: Site,
    /// As known on the day of the forecast.
    lives: Vec<Life>,
    /// The day on which each unit was fitted and the day on which it came off, by serial.
    stays: HashMap<String, (u64, u64)>,
}

fn date(day: u64) -> NaiveDate {
    NaiveDate::from_ymd_opt(2022, 1, 1).unwrap() + Days::new(day)
}

/// `unit` gives the part number and η of a tire, from its position and the day of its fitting.
fn simulate(unit: impl Fn(usize, usize) -> (&'static str, f64)) -> Simulated {
    let fleet = fleets::steady("N", 1..11, date(0), AS_OF as usize, 1.0);
    let (tire, random) = (fleets::plain("tire"), &mut Random::seed_from_u64(7));
    let events = fly(&tire, &fleet, 6, random, |position, day, random| {
        let (part, eta) = unit(position, day);
        let life = (eta * (-random.r#gen::<f64>().ln()).powf(BETA.recip())).ceil();
        SimulatedUnit {
            part,
            ..lasting(life)
        }
    });
    // The file goes on past the day of the forecast, to each fitted unit's removal.
    let columns = "aircraft,component,position,part,installed_on";
    let (mut rows, mut lives, mut stays) = (Vec::new(), Vec::new(), HashMap::new());
    for (number, event) in events.iter().enumerate() {
        let [on, off] = fleets::days(event).map(|day| day as u64);
        rows.push(format!(
            "{},{},S{number}",
            fleets::row(columns, event),
            date(off)
        ));
        let end = if off <= AS_OF {
            Life::failed
        } else {
            Life::suspended
        };
        lives.push(end((off.min(AS_OF) - on) as f64));
        stays.insert(format!("S{number}"), (on, off));
    }
    let rows = file(&format!("{columns},removed_on,serial"), rows);
    let site = Site::with(&["component,clock\ntire,days", &rows]);
    Simulated { site, lives, stays }
}

impl Simulated {
    fn notes(&self) -> String {
        let forecast = self.site.json(&[
            "forecast",
            "--horizon",
            "30d",
            "--as-of",
            &date(AS_OF).to_string(),
        ]);
        forecast["components"]["tire"]["notes"].to_string()
    }
}

#[test]
fn nose_tires_that_differ_are_planned_apart_and_their_dates_are_better_for_it() {
    let fleet = simulate(|position, _| ("T1", if position > 4 { 50.0 } else { 150.0 }));
    let notes = fleet.notes();
    assert!(
        notes.contains("Units in position 5 or 6 fail sooner")
            && notes.contains("separate life estimates"),
        "{notes}"
    );

    let pooled = WeibullFit::maximum_likelihood(&Lives::new(fleet.lives).unwrap())
        .unwrap()
        .curve();
    let schedule = fleet
        .site
        .json(&["schedule", "--as-of", &date(AS_OF).to_string()]);
    let (mut split_error, mut pooled_error) = (0.0, 0.0);
    for unit in schedule["units"].as_array().unwrap() {
        let (on, off) = fleet.stays[unit["serial"].as_str().unwrap()];
        let due: NaiveDate = unit["due_on"].as_str().unwrap().parse().unwrap();
        split_error += (due - date(off)).num_days().abs() as f64;
        let hazard = pooled.cumulative_hazard((AS_OF - on) as f64) + 2_f64.ln();
        pooled_error += (pooled.age_at_cumulative_hazard(hazard) - (off - on) as f64).abs();
    }
    println!(
        "mean error in days: {} split, {} pooled",
        split_error / 60.0,
        pooled_error / 60.0
    );
    assert!(
        split_error < 0.75 * pooled_error,
        "{split_error} against {pooled_error}"
    );

    fleet.site.ok(&["refit"]);
    let (_server, client) = fleet.site.visit_as("viewer");
    let id = fleet.site.value("select id::text from components");
    client
        .page(&format!("/components/{id}"))
        .says(&["Not all units are alike", "position 5 or 6"]);
    client
        .page(&format!("/components/{id}/replacement"))
        .says(&[
            "one age for all units, but the units are not alike",
            "position 5 or 6",
        ]);
}

#[test]
fn like_tires_are_not_split() {
    let notes = simulate(|position, _| (["T1", "T2"][position % 2], 100.0)).notes();
    assert!(
        notes.starts_with('[') && !notes.contains("the others"),
        "{notes}"
    );
}

#[test]
fn part_numbers_in_a_steady_mix_are_planned_apart() {
    let notes = simulate(|_, day| [("T1", 80.0), ("T2", 120.0)][day % 2]).notes();
    assert!(
        notes.contains("part number") && notes.contains("separate life estimates"),
        "{notes}"
    );
}

#[test]
fn a_changeover_to_a_shorter_lived_part_is_said_to_outrun_the_forecast() {
    let before_the_change = |day: usize| [("OLD", 400.0), ("NEW", 60.0)][day % 2];
    let notes = simulate(|_, day| {
        if day < 450 {
            before_the_change(day)
        } else {
            ("NEW", 60.0)
        }
    })
    .notes();
    assert!(
        notes.contains("differs from the mix now on the aircraft")
            && notes.contains("% above the forecast"),
        "{notes}"
    );
}

#[test]
fn makers_are_searched_and_life_used_is_against_the_units_own_group() {
    const PARTS: [&str; 8] = ["A0", "A1", "A2", "A3", "B0", "B1", "B2", "B3"];
    let fleet = simulate(|_, day| (PARTS[day % 8], [80.0, 120.0][day % 8 / 4]));
    let makers = PARTS.map(|part| format!("tire,{part},Maker {}\n", &part[..1]));
    let parts = format!("component,part,maker\n{}", makers.concat());
    fleet.site.import(&[&parts]).succeeded();
    let notes = fleet.notes();
    assert!(notes.contains("Units made by Maker"), "{notes}");

    let as_of = date(AS_OF).to_string();
    let schedule = fleet.site.json(&["schedule", "--as-of", &as_of]);
    for unit in schedule["units"].as_array().unwrap() {
        let is_short_lived = unit["part"].as_str().unwrap().starts_with('A');
        let median = if is_short_lived { 73.0 } else { 109.5 };
        let share = unit["age"].as_f64().unwrap() / median;
        assert_near(&unit["life_used"], share, 0.001 + 0.08 * share);
    }
}
