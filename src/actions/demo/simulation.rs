//! Flies the scenario day by day, and writes down what an operator would.

use std::collections::BTreeMap;

use chrono::Days;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::scenario::{SimulatedComponent, TYPES};
use crate::actions::export::{installation_cells, removal_cells};
use crate::domain::Date;
use crate::domain::event::{
    Finding, Installation, PriorUse, Removal, RemovalType, ShopOutcome, ShopReport, Unit,
};
use crate::domain::quantity::{Hours, Totals};
use crate::files::{Cell, Kind, Sheet, cells};
use crate::models::life::{Curve, Weibull};

const DAYS: usize = 1095;
const SEED: u64 = 3;
/// The first unit to reach its limit this near to today is left on, so that one is overdue.
const OVERSIGHT_DAYS: usize = 45;

pub fn simulate(today: Date) -> Vec<(Kind, Sheet)> {
    let mut simulation = DemoSimulation {
        rng: Xoshiro256PlusPlus::seed_from_u64(SEED),
        today,
        rows: BTreeMap::new(),
        has_overlooked_a_limit: false,
    };
    for aircraft_type in TYPES {
        let mut fleet = Vec::new();
        for &(registration, letter, base, hours) in aircraft_type.aircraft {
            let cycles = (10.0 * hours * aircraft_type.cycles_per_hour).round() / 10.0;
            simulation.add(
                Kind::Aircraft,
                cells![
                    registration,
                    aircraft_type.name,
                    letter,
                    hours,
                    cycles,
                    base
                ],
            );
            fleet.push(simulation.fly(registration, hours, aircraft_type.cycles_per_hour));
        }
        for component in aircraft_type.components {
            simulation.wear(component, &fleet);
        }
    }
    let sheet = |(kind, rows): (Kind, Vec<Vec<Cell>>)| {
        (kind, Sheet::new(&kind.columns()[..rows[0].len()], rows))
    };
    simulation.rows.into_iter().map(sheet).collect()
}

struct DemoSimulation {
    rng: Xoshiro256PlusPlus,
    today: Date,
    rows: BTreeMap<Kind, Vec<Vec<Cell>>>,
    has_overlooked_a_limit: bool,
}

struct SimulatedAircraft {
    registration: &'static str,
    /// At the end of each day.
    totals: Vec<Totals>,
}

/// The units of one component type that are off the aircraft.
#[derive(Default)]
struct SparePool {
    serials_issued: usize,
    /// Each with the day on which the shop returns it.
    in_shop: Vec<(usize, Unit)>,
}

struct FittedUnit<'a> {
    airframe: &'a SimulatedAircraft,
    position: usize,
    unit: Unit,
    /// The airframe hours at which it fails, and at which it meets its limit.
    fails_at: f64,
    limit_at: f64,
}

impl DemoSimulation {
    fn add(&mut self, kind: Kind, row: Vec<Cell>) {
        self.rows.entry(kind).or_default().push(row);
    }

    fn date(&self, day: usize) -> Date {
        self.today - Days::new((DAYS - day) as u64)
    }

    fn fly(
        &mut self,
        registration: &'static str,
        hours_per_day: f64,
        cycles_per_hour: f64,
    ) -> SimulatedAircraft {
        let mut hours: f64 = self.rng.gen_range(9_000.0..30_000.0);
        let mut totals = Vec::new();
        for day in 0..=DAYS {
            hours += hours_per_day * self.rng.gen_range(0.5..1.5);
            let reading = Totals {
                hours: Some(Hours::nearest((hours * 10.0).round() / 10.0)),
                cycles: Some((hours * cycles_per_hour) as i32),
            };
            if day % 7 == (DAYS - 1) % 7 {
                self.add(
                    Kind::Usage,
                    cells![registration, self.date(day), reading.hours, reading.cycles],
                );
            }
            totals.push(reading);
        }
        SimulatedAircraft {
            registration,
            totals,
        }
    }

    fn wear(&mut self, component: &SimulatedComponent, fleet: &[SimulatedAircraft]) {
        let mut spares = SparePool::default();
        let mut fitted = Vec::new();
        for airframe in fleet {
            for (position, eta) in component.etas.iter().enumerate() {
                let age = component
                    .hard_limit
                    .map(|limit| (limit.min(*eta) * self.rng.gen_range(0.0..0.8)).round());
                let fitment = self.fit(
                    component,
                    &mut spares,
                    (airframe, position),
                    0,
                    age.unwrap_or(0.0),
                );
                let installation = Installation {
                    date: self.date(0),
                    totals: airframe.totals[0],
                    position: Some((position + 1).to_string()),
                    unit: fitment.unit.clone(),
                    prior_use: since_overhaul(age),
                    ..Installation::default()
                };
                self.add(
                    Kind::Installations,
                    installation_cells(airframe.registration, component.name, &installation, None),
                );
                fitted.push(fitment);
            }
        }
        for day in 1..DAYS {
            for fitment in &mut fitted {
                let is_failed = fitment.airframe.hours(day) >= fitment.fails_at;
                let is_at_limit = fitment.airframe.hours(day + 1) > fitment.limit_at;
                if is_at_limit && day + OVERSIGHT_DAYS > DAYS && !self.has_overlooked_a_limit {
                    self.has_overlooked_a_limit = true;
                    (fitment.fails_at, fitment.limit_at) = (f64::INFINITY, f64::INFINITY);
                } else if is_failed || is_at_limit {
                    self.replace(component, &mut spares, fitment, day, is_failed);
                }
            }
        }
        let (on_hand, on_order) = component.stock;
        let in_repair = spares
            .in_shop
            .iter()
            .filter(|(back, _)| *back > DAYS)
            .count();
        let due_on = (on_order > 0).then(|| self.today + Days::new(18));
        let part = component.parts[0].0;
        self.add(
            Kind::Stock,
            cells![
                component.name,
                on_hand,
                part,
                self.today,
                in_repair,
                on_order,
                due_on
            ],
        );
    }

    fn replace(
        &mut self,
        component: &SimulatedComponent,
        spares: &mut SparePool,
        fitment: &mut FittedUnit,
        day: usize,
        is_failed: bool,
    ) {
        let next = self.fit(
            component,
            spares,
            (fitment.airframe, fitment.position),
            day,
            0.0,
        );
        let old = std::mem::replace(fitment, next);
        let (cause, _, category) = match is_failed {
            true => *component
                .causes
                .choose_weighted(&mut self.rng, |cause| cause.1)
                .expect("each has causes"),
            false => ("time expired", 0, ""),
        };
        let mut removal = Removal {
            totals: old.airframe.totals[day],
            position: Some((old.position + 1).to_string()),
            off: old.unit.clone(),
            on: fitment.unit.clone(),
            prior_use: since_overhaul(component.hard_limit.map(|_| 0.0)),
            kind: if is_failed {
                RemovalType::Unscheduled
            } else {
                RemovalType::Scheduled
            },
            cause: Some(cause.into()),
            category: (!category.is_empty() && self.rng.gen_bool(0.4)).then(|| category.into()),
            ..Removal::on(self.date(day))
        };
        if let Some((shop_days, no_fault_share)) = component.shop {
            let back = day + shop_days as usize;
            let has_no_fault = is_failed && self.rng.gen_bool(no_fault_share);
            let work = if no_fault_share > 0.0 {
                ShopOutcome::Repaired
            } else {
                ShopOutcome::Overhauled
            };
            removal.shop.finding = Some(Finding::Pending);
            if back <= DAYS {
                removal.shop = ShopReport {
                    finding: Some(if has_no_fault {
                        Finding::NoFaultFound
                    } else {
                        Finding::Confirmed
                    }),
                    outcome: (!has_no_fault).then_some(work),
                    date: Some(self.date(back)),
                };
            }
            spares.in_shop.push((back, old.unit));
        }
        self.add(
            Kind::Removals,
            removal_cells(old.airframe.registration, component.name, &removal),
        );
    }

    /// Fits a unit that is back from the shop, or else a new one.
    fn fit<'a>(
        &mut self,
        component: &SimulatedComponent,
        spares: &mut SparePool,
        (airframe, position): (&'a SimulatedAircraft, usize),
        day: usize,
        age: f64,
    ) -> FittedUnit<'a> {
        let &(part, factor) = component
            .parts
            .choose(&mut self.rng)
            .expect("each has parts");
        let unit = match spares.in_shop.iter().position(|(back, _)| *back <= day) {
            Some(index) => spares.in_shop.remove(index).1,
            None => {
                spares.serials_issued += 1;
                Unit {
                    serial: Some(format!(
                        "{}{:04}",
                        component.serial_prefix, spares.serials_issued
                    )),
                    part: Some(part.into()),
                }
            }
        };
        let law = Weibull::new(component.beta, component.etas[position] * factor);
        let life = law
            .age_at_cumulative_hazard(law.cumulative_hazard(age) + self.rng.sample::<f64, _>(Exp1));
        let new_at = airframe.hours(day) - age;
        FittedUnit {
            airframe,
            position,
            unit,
            fails_at: new_at + life,
            limit_at: new_at + component.hard_limit.unwrap_or(f64::INFINITY),
        }
    }
}

impl SimulatedAircraft {
    fn hours(&self, day: usize) -> f64 {
        self.totals[day].hours.map_or(0.0, Hours::as_f64)
    }
}

fn since_overhaul(hours: Option<f64>) -> PriorUse {
    PriorUse {
        since_overhaul: Totals {
            hours: hours.map(Hours::nearest),
            cycles: None,
        },
        ..PriorUse::default()
    }
}
