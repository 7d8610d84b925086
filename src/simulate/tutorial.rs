//! The tutorial's three small spreadsheets: four aircraft, and two years of removals.

use chrono::Days;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;

use super::{Random, SimulatedAircraft, SimulatedComponent, SimulatedUnit};
use crate::domain::Date;
use crate::models::life::{Curve, Weibull};

const DAYS: usize = 730;
const HOURS_PER_DAY: f64 = 6.0;
const REMOVALS: &str = "aircraft,component,date,position,cause";
const STOCK: &str = "component,on_hand\nMain tire,6\nLanding light,40\nVHF radio,6";
const COMPONENTS: &str = "component,lead_days,unit_cost,currency
Main tire,30,1900,EUR
Landing light,14,85,EUR
VHF radio,45,9500,EUR";

type Causes = &'static [(&'static str, u32, &'static str)];

/// Each with its positions on an aircraft, its β and its η in hours.
#[rustfmt::skip]
const TYPES: [(&str, usize, f64, f64, Causes); 3] = [
    ("Main tire", 4, 3.5, 600.0, &[("worn to limits", 8, ""), ("deep cut in tread", 1, ""), ("flat spot", 1, "")]),
    ("Landing light", 2, 1.0, 500.0, &[("inoperative", 1, "")]),
    ("VHF radio", 2, 1.0, 3000.0, &[("no power", 2, ""), ("intermittent", 1, "")]),
];

/// Each file's name and text. The removal log comes first.
pub fn files(today: Date) -> [(&'static str, String); 3] {
    let mut random = Random::seed_from_u64(1);
    let fleet = ["SIM-A", "SIM-B", "SIM-C", "SIM-D"].map(|name| SimulatedAircraft {
        registration: name.into(),
        first_date: today - Days::new(DAYS as u64),
        last_day: DAYS,
        hours_per_day: HOURS_PER_DAY,
        ..SimulatedAircraft::default()
    });
    let mut rows = Vec::new();
    for (name, positions, beta, eta, causes) in TYPES {
        let component = SimulatedComponent {
            name: name.into(),
            causes,
            ..SimulatedComponent::default()
        };
        let places = fleet
            .iter()
            .flat_map(|it| (1..=positions).map(move |at| (it, at)));
        let draw = |_, _, random: &mut Random| SimulatedUnit {
            life: HOURS_PER_DAY
                + Weibull::new(beta, eta).age_at_cumulative_hazard(random.sample(Exp1)),
            ..SimulatedUnit::default()
        };
        let removals = component
            .fly(places, &mut random, draw)
            .filter(|it| it.off.is_some());
        rows.extend(removals.map(|it| (it.day(), it.row(REMOVALS, |_| String::new()))));
    }
    rows.sort();
    let log = rows
        .iter()
        .fold(REMOVALS.to_owned(), |log, it| log + "\n" + &it.1);
    [
        ("removals.csv", log),
        ("stock.csv", STOCK.into()),
        ("components.csv", COMPONENTS.into()),
    ]
}
