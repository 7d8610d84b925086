//! The demo's simulated fleet, as the files that its operator would keep.

mod advice;
mod assemblies;
mod limits;
mod reliability;
mod scenario;
mod supply;
mod wear;

use chrono::Days;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use scenario::{DAYS, DemoComponent, LOST_FLIGHTS, NEW_METER, REFERENCE, TYPES};

use super::{Random, SimulatedAircraft, SimulatedComponent, SimulatedUnit, rows};
use crate::domain::Date;
use crate::domain::event::Finding;
use crate::models::life::{Curve, Weibull};

const SEED: u64 = 3;
const AIRCRAFT: &str = "aircraft,type,letter,hours_per_day,cycles_per_day,base";
const INSTALLATIONS: &str =
    "aircraft,component,installed_on,position,part,serial,hours,cycles,hours_since_overhaul";
const REMOVALS: &str = "aircraft,component,date,position,hours,cycles,type,cause,category,finding,\
    part_off,serial_off,part_on,serial_on,outcome,finding_date,hours_since_overhaul_on";
const STOCK: &str = "component,on_hand,part,date,in_repair,on_order,due_on";

/// Each file's kind and text.
pub fn files(today: Date) -> impl Iterator<Item = (&'static str, String)> {
    let mut random = Random::seed_from_u64(SEED);
    let mut delays = random.clone();
    let kinds = [
        "aircraft",
        "usage",
        "meters",
        "flights",
        "installations",
        "removals",
        "stock",
    ];
    let headers = [
        AIRCRAFT,
        rows::USAGE,
        rows::METERS,
        rows::FLIGHTS,
        INSTALLATIONS,
        &format!("{REMOVALS},delay_minutes"),
        STOCK,
    ];
    let mut files = headers.map(|it| vec![it.to_owned()]);
    let [
        aircraft,
        usage,
        meters,
        flights,
        installations,
        removals,
        stock,
    ] = &mut files;
    let (mut fleets, mut measured) = (Vec::new(), Vec::new());
    for kind in TYPES {
        let mut fleet = Vec::new();
        for &(name, letter, base, hours) in kind.aircraft {
            let mut total: f64 = random.gen_range(9_000.0..30_000.0);
            let fly_a_day = |_| {
                total += hours * random.gen_range(0.5..1.5);
                (tenths(total), (total * kind.cycles_per_hour).floor())
            };
            let it = SimulatedAircraft {
                registration: name.into(),
                first_date: today - Days::new(DAYS as u64),
                last_day: DAYS - 1,
                totals: (0..=DAYS).map(fly_a_day).collect(),
                new_meter_on: (name == NEW_METER.0).then_some(NEW_METER.1),
                ..SimulatedAircraft::default()
            };
            let (type_name, cycles) = (kind.name, tenths(hours * kind.cycles_per_hour));
            aircraft.push(format!(
                "{name},{type_name},{letter},{hours},{cycles},{base}"
            ));
            if kind.logs_flights {
                usage.push(it.usage_row(0));
                let logged = (1..DAYS).filter(|&day| (name, day) != LOST_FLIGHTS);
                flights.extend(logged.map(|day| it.flight_row(day)));
            } else {
                let weekly = (it.last_day % 7..DAYS).step_by(7);
                usage.extend(weekly.map(|day| it.usage_row(day)));
            }
            meters.extend(
                it.new_meter_on
                    .into_iter()
                    .flat_map(|day| it.meter_rows(day)),
            );
            fleet.push(it);
        }
        for it in kind.components {
            let component = SimulatedComponent {
                name: it.name.into(),
                hard_limit: it.hard_limit,
                // So that Today has an overdue unit to show.
                overlooked_from: Some(DAYS - 44),
                shop: it.shop,
                causes: it.causes,
                ..SimulatedComponent::default()
            };
            let positions = |aircraft| (1..=it.etas.len()).map(move |at| (aircraft, at));
            let draw = |at, day, random: &mut _| it.draw(at, day, random);
            let serial = |number| format!("{}{:04}", it.serial_prefix, number + 1);
            let mut in_repair = 0;
            let events =
                Vec::from_iter(component.fly(fleet.iter().flat_map(positions), &mut random, draw));
            if it.name == wear::MEASURED {
                measured.extend(wear::files(&events));
            }
            for event in events {
                in_repair += usize::from(event.shop.finding == Some(Finding::Pending));
                match event.off {
                    None => installations.push(event.row(INSTALLATIONS, serial)),
                    Some(_) => removals.push(reliability::with_delay(
                        &event,
                        event.row(REMOVALS, serial),
                        &mut delays,
                    )),
                }
            }
            let (name, part, (on_hand, on_order)) = (it.name, it.parts[0].0, it.stock);
            let due_on = rows::text((on_order > 0).then(|| today + Days::new(18)));
            stock.push(format!(
                "{name},{on_hand},{part},{today},{in_repair},{on_order},{due_on}"
            ));
        }
        fleets.push(fleet);
    }
    let files = kinds.into_iter().zip(files.map(|rows| rows.join("\n")));
    let files = files.chain(REFERENCE.map(|(kind, text)| (kind, text.into())));
    let files = files.chain(limits::files(&fleets[0], &fleets[1], today));
    files
        .chain(supply::files(&fleets[0], today))
        .chain(advice::files(today))
        .chain(reliability::files(&fleets[0], today))
        .chain(measured)
        .chain(assemblies::files(&fleets[1]))
}

impl DemoComponent {
    fn draw(&self, position: usize, day: usize, random: &mut Random) -> SimulatedUnit {
        let (eta, mut unit) = (self.etas[position - 1], SimulatedUnit::default());
        // Or else the first units would all meet their limit together.
        if let (0, Some(limit)) = (day, self.hard_limit) {
            unit.age = (limit.min(eta) * random.gen_range(0.0..0.8)).round();
        }
        let &(part, factor) = self.parts.choose(random).expect("each has parts");
        let law = Weibull::new(self.beta, eta * factor);
        let hazard = law.cumulative_hazard(unit.age) + random.sample::<f64, _>(Exp1);
        (unit.part, unit.life) = (part, law.age_at_cumulative_hazard(hazard));
        unit
    }
}

fn tenths(number: f64) -> f64 {
    (number * 10.0).round() / 10.0
}
