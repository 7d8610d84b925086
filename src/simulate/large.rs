//! A simulated fleet of any size. It is written a position at a time, so it needs little memory.

use std::io::{self, Write};

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, LogNormal};
use rayon::prelude::*;

use super::{Random, SimulatedAircraft, SimulatedComponent, SimulatedUnit, rows};
use crate::domain::Date;
use crate::models::life::{Curve, Weibull};

const DAYS: usize = 1825;
const SHAPES: [f64; 6] = [0.9, 1.0, 1.5, 2.2, 3.0, 4.0];
#[rustfmt::skip]
const CAUSES: [&str; 6] = ["INOP", "intermittent", "leaking", "cracked", "corroded", "fails self test"];
const COMPONENTS: &str = "component,ata,clock,unit_cost,planned_cost,failure_cost,lead_days,note";
const INSTALLATIONS: &str = "aircraft,component,position,serial,installed_on";
const REMOVALS: &str = "aircraft,component,position,date,hours,cycles,cause,serial_off,serial_on";

#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub aircraft: usize,
    pub components: usize,
    /// Fitted at any time, over the whole fleet.
    pub units: usize,
    /// Over five years. The number made is within about 1% of it.
    pub removals: usize,
}

/// Writes five years of records to the files that `create` opens, and returns how many removals.
pub fn write<W: Write>(
    size: Size,
    seed: u64,
    today: Date,
    create: impl Fn(&str) -> io::Result<W>,
) -> io::Result<usize> {
    let mut random = Random::seed_from_u64(seed);
    let fleet = Vec::from_iter((1..=size.aircraft).map(|it| SimulatedAircraft {
        registration: format!("SIM-{it:04}"),
        first_date: today - chrono::Days::new(DAYS as u64),
        last_day: DAYS - 1,
        hours_per_day: f64::from(random.gen_range(50..110)) / 10.0,
        cycles_per_hour: 0.6,
        ..SimulatedAircraft::default()
    }));
    let components = Vec::from_iter((1..=size.components).map(|it| SimulatedComponent {
        name: format!("Simulated part {it:04}"),
        ..SimulatedComponent::default()
    }));
    let spread = LogNormal::new(0.0, 0.9).expect("the spread is positive");
    let usual_life = 8.0 * DAYS as f64 * size.units as f64 / size.removals.max(1) as f64;
    let law = |&beta| Weibull::new(beta, usual_life * random.sample(spread));
    let mut laws = Vec::from_iter(SHAPES.iter().cycle().take(size.components).map(law));

    // Each aircraft type has component types of its own, with about two positions each.
    let types = 2 * size.components * size.aircraft / size.units;
    let types = types.clamp(1, size.aircraft.min(size.components));
    // Each position has a random stream of its own, so that longer lives never give more removals.
    let fly = |unit: usize, laws: &[Weibull]| {
        let (aircraft, place) = (unit % size.aircraft, unit / size.aircraft);
        let own_components = (size.components - aircraft % types).div_ceil(types);
        let component = aircraft % types + types * (place % own_components);
        let (position, law) = (
            (&fleet[aircraft], 1 + place / own_components),
            laws[component],
        );
        let random = Random::seed_from_u64(seed ^ ((unit as u64 + 1) << 20));
        components[component].fly([position], random, move |_, _, random| SimulatedUnit {
            life: law.age_at_cumulative_hazard(random.sample(Exp1)).max(0.2),
            ..SimulatedUnit::default()
        })
    };
    // Lives are scaled until the fleet gives about as many removals as were asked for.
    for _ in 0..8 {
        let units = (0..size.units).into_par_iter();
        let made: usize = units.map(|it| fly(it, &laws).count() - 1).sum();
        let factor = (made.max(1) as f64 / size.removals.max(1) as f64).powf(0.8);
        laws.iter_mut().for_each(|law| law.eta *= factor);
    }

    let start = |name: &str, header: &str| {
        let mut file = create(&format!("{name}.csv"))?;
        writeln!(file, "{header}").map(|()| file)
    };
    let mut aircraft = start(
        "aircraft",
        "aircraft,type,base,hours_per_day,cycles_per_day",
    )?;
    let mut usage = start("usage", rows::USAGE)?;
    for (index, it) in fleet.iter().enumerate() {
        let (name, hours) = (&it.registration, it.hours_per_day);
        let details = format!("Simulated {},Base {}", index % types + 1, index % 5 + 1);
        let cycles = it.cycles_at(hours);
        writeln!(aircraft, "{name},{details},{hours},{cycles:.2}")?;
        for day in (0..DAYS).rev().step_by(30) {
            writeln!(usage, "{}", it.usage_row(day))?;
        }
    }

    let mut details = start("components", COMPONENTS)?;
    let mut stock = start("stock", "component,on_hand,date")?;
    let fitted = size.units as f64 / size.components as f64;
    for (index, law @ Weibull { beta, eta, .. }) in laws.iter().enumerate() {
        let (name, ata, cost) = (
            &components[index].name,
            21 + index % 30,
            200 * (1 + index % 40),
        );
        let note = format!("Simulated. Its true β is {beta} and its true η is {eta:.0} h.");
        let costs = format!("{cost},{cost},{}", 4 * cost);
        writeln!(details, "{name},{ata},hours,{costs},45,{note}")?;
        let days_covered = 40.0 + 20.0 * (index % 15) as f64;
        let on_hand = (fitted * 8.0 * days_covered / law.mean()).min(1e5);
        writeln!(stock, "{name},{on_hand:.0},{today}")?;
    }

    let mut installations = start("installations", &format!("{INSTALLATIONS},hours,cycles"))?;
    let mut removals = start("removals", REMOVALS)?;
    let (mut random, mut count) = (Random::seed_from_u64(seed), 0);
    for unit in 0..size.units {
        let serial = |number| format!("S{unit}-{number}");
        for mut event in fly(unit, &laws) {
            if event.off.is_none() {
                writeln!(installations, "{},0,0", event.row(INSTALLATIONS, serial))?;
            } else {
                event.cause = CAUSES.choose(&mut random).unwrap_or(&"");
                writeln!(removals, "{}", event.row(REMOVALS, serial))?;
                count += 1;
            }
        }
    }
    let mut files = [aircraft, usage, details, stock, installations, removals];
    files.iter_mut().try_for_each(W::flush).map(|()| count)
}
