//! A simulated fleet of any size, written as files that `import` reads.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use chrono::Days;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, LogNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::domain::Date;
use crate::models::life::{Curve, Weibull};

const DAYS: f64 = 1825.0;
const CYCLES_PER_HOUR: f64 = 0.6;
const SHAPES: [f64; 6] = [0.9, 1.0, 1.5, 2.2, 3.0, 4.0];
const CAUSES: [&str; 6] = [
    "INOP",
    "intermittent",
    "leaking",
    "cracked",
    "corroded",
    "fails self test",
];

#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub aircraft: usize,
    pub components: usize,
    /// Fitted at any time, over the whole fleet.
    pub units: usize,
    /// Over five years. The number made is within about 1% of it.
    pub removals: usize,
}

/// A position on an aircraft.
struct SimulatedPosition {
    aircraft: usize,
    component: usize,
    position: usize,
}

struct LargeFleet {
    seed: u64,
    first_day: Date,
    types: usize,
    hours_per_day: Vec<f64>,
    laws: Vec<Weibull>,
    slots: Vec<SimulatedPosition>,
}

/// Writes five years of records up to `today` into `folder`, and returns how many removals.
pub fn simulate(size: Size, seed: u64, today: Date, folder: &Path) -> io::Result<usize> {
    let mut fleet = LargeFleet::new(size, seed, today);
    // Lives are scaled until the fleet gives about as many removals as were asked for.
    for _ in 0..8 {
        let made: usize = (0..fleet.slots.len())
            .map(|slot| fleet.removal_hours(slot).count())
            .sum();
        let factor = ((made.max(1) as f64) / size.removals.max(1) as f64).powf(0.8);
        fleet.laws.iter_mut().for_each(|law| law.eta *= factor);
    }
    std::fs::create_dir_all(folder)?;
    let create = |name: &str| File::create_new(folder.join(name)).map(BufWriter::new);
    fleet.write_aircraft(create("aircraft.csv")?, create("usage.csv")?)?;
    fleet.write_components(create("components.csv")?, create("stock.csv")?, today)?;
    fleet.write_events(create("installations.csv")?, create("removals.csv")?)
}

impl LargeFleet {
    fn new(size: Size, seed: u64, today: Date) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        // Each aircraft type has component types of its own, with about two positions each.
        let types = (2 * size.components * size.aircraft / size.units)
            .clamp(1, size.aircraft.min(size.components));
        let slot = |unit: usize| {
            let (aircraft, place) = (unit % size.aircraft, unit / size.aircraft);
            let own_components = (size.components - aircraft % types).div_ceil(types);
            SimulatedPosition {
                aircraft,
                component: aircraft % types + types * (place % own_components),
                position: 1 + place / own_components,
            }
        };
        let spread = LogNormal::new(0.0, 0.9).expect("the spread is positive");
        let usual_life = 8.0 * DAYS * size.units as f64 / size.removals.max(1) as f64;
        Self {
            seed,
            first_day: today - Days::new(DAYS as u64),
            types,
            hours_per_day: (0..size.aircraft)
                .map(|_| f64::from(rng.gen_range(50..110)) / 10.0)
                .collect(),
            laws: (0..size.components)
                .map(|it| Weibull::new(SHAPES[it % SHAPES.len()], usual_life * rng.sample(spread)))
                .collect(),
            slots: (0..size.units).map(slot).collect(),
        }
    }

    /// The airframe hours of each removal from a slot. Each slot has a random stream of its own.
    fn removal_hours(&self, index: usize) -> impl Iterator<Item = f64> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed ^ ((index as u64 + 1) << 20));
        let (slot, mut hours) = (&self.slots[index], 0.0);
        let (law, last) = (
            self.laws[slot.component],
            self.hours_per_day[slot.aircraft] * (DAYS - 1.0),
        );
        std::iter::from_fn(move || {
            hours += law.age_at_cumulative_hazard(rng.sample(Exp1)).max(0.2);
            (hours < last).then_some(hours)
        })
    }

    /// "date,hours,cycles" of an aircraft at these hours.
    fn reading(&self, aircraft: usize, hours: f64) -> String {
        let day = (hours / self.hours_per_day[aircraft] - 1e-9).ceil();
        format!(
            "{},{hours:.1},{:.0}",
            self.first_day + Days::new(day as u64),
            hours * CYCLES_PER_HOUR
        )
    }

    fn write_aircraft(&self, mut aircraft: impl Write, mut usage: impl Write) -> io::Result<()> {
        writeln!(aircraft, "aircraft,type,base,hours_per_day,cycles_per_day")?;
        writeln!(usage, "aircraft,date,hours,cycles")?;
        for (index, hours) in self.hours_per_day.iter().enumerate() {
            let (name, cycles) = (registration(index), hours * CYCLES_PER_HOUR);
            writeln!(
                aircraft,
                "{name},Simulated {},Base {},{hours},{cycles:.2}",
                index % self.types + 1,
                index % 5 + 1
            )?;
            for day in (0..DAYS as usize).rev().step_by(30) {
                writeln!(usage, "{name},{}", self.reading(index, hours * day as f64))?;
            }
        }
        aircraft.flush().and(usage.flush())
    }

    fn write_components(
        &self,
        mut components: impl Write,
        mut stock: impl Write,
        today: Date,
    ) -> io::Result<()> {
        writeln!(
            components,
            "component,ata,clock,unit_cost,planned_cost,failure_cost,lead_days,note"
        )?;
        writeln!(stock, "component,on_hand,date")?;
        let fitted = self.slots.len() as f64 / self.laws.len() as f64;
        for (index, law) in self.laws.iter().enumerate() {
            let (name, cost) = (component_name(index), 200 * (1 + index % 40));
            let note = format!(
                "Simulated. Its true β is {} and its true η is {:.0} h.",
                law.beta, law.eta
            );
            writeln!(
                components,
                "{name},{},hours,{cost},{cost},{},45,{note}",
                21 + index % 30,
                4 * cost
            )?;
            let days_covered = 40.0 + 20.0 * (index % 15) as f64;
            writeln!(
                stock,
                "{name},{:.0},{today}",
                (fitted * 8.0 * days_covered / law.mean()).min(1e5)
            )?;
        }
        components.flush().and(stock.flush())
    }

    fn write_events(
        &self,
        mut installations: impl Write,
        mut removals: impl Write,
    ) -> io::Result<usize> {
        writeln!(
            installations,
            "aircraft,component,position,serial,installed_on,hours,cycles"
        )?;
        writeln!(
            removals,
            "aircraft,component,position,date,hours,cycles,cause,serial_off,serial_on"
        )?;
        let (mut rng, mut count) = (Xoshiro256PlusPlus::seed_from_u64(self.seed), 0);
        for (index, slot) in self.slots.iter().enumerate() {
            let place = format!(
                "{},{},{}",
                registration(slot.aircraft),
                component_name(slot.component),
                slot.position
            );
            writeln!(installations, "{place},S{index}-0,{},0,0", self.first_day)?;
            for (number, hours) in self.removal_hours(index).enumerate() {
                let (reading, cause) = (
                    self.reading(slot.aircraft, hours),
                    CAUSES.choose(&mut rng).unwrap_or(&""),
                );
                writeln!(
                    removals,
                    "{place},{reading},{cause},S{index}-{number},S{index}-{}",
                    number + 1
                )?;
                count += 1;
            }
        }
        installations.flush().and(removals.flush()).map(|()| count)
    }
}

fn registration(index: usize) -> String {
    format!("SIM-{:04}", index + 1)
}

fn component_name(index: usize) -> String {
    format!("Simulated part {:04}", index + 1)
}
