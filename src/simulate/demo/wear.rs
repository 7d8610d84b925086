//! The demo's wear pins, which agree with the lives that its brakes have been given.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use super::SEED;
use super::scenario::DAYS;
use crate::simulate::{Random, SimulatedEvent};

pub const MEASURED: &str = "737 brake";
const NEW_MM: f64 = 30.0;
const ERROR_MM: f64 = 0.5;
const FIRST_DAY: usize = DAYS - 600;
const EVERY_DAYS: usize = 10;
/// The share of readings in which the tens are mistyped.
const MISTYPED: f64 = 0.004;

/// Each file's kind and text, from the events of the [`MEASURED`] type.
pub fn files(events: &[SimulatedEvent]) -> [(&'static str, String); 2] {
    let mut random = Random::seed_from_u64(SEED);
    let mut rows = vec!["aircraft,component,date,position,value".to_owned()];
    for (at, event) in events.iter().enumerate() {
        let (aircraft, position) = (event.aircraft, event.position);
        let is_there =
            |it: &&SimulatedEvent| std::ptr::eq(it.aircraft, aircraft) && it.position == position;
        let end = events[at + 1..].iter().find(is_there);
        let is_worn_out = end.is_none_or(|it| it.cause.contains("pin") || it.cause.contains("WTL"));
        let worn_at_end = if is_worn_out {
            1.0
        } else {
            random.gen_range(0.6..0.9)
        };
        // Wear runs a little ahead of its line, or behind it, in the middle of a life.
        let bow = 0.03 * random.sample::<f64, _>(StandardNormal);
        let days = event.day() + 1..end.map_or(DAYS, SimulatedEvent::day);
        for day in days.filter(|day| {
            *day >= FIRST_DAY && (DAYS - 3 + EVERY_DAYS - day).is_multiple_of(EVERY_DAYS)
        }) {
            let share = (aircraft.hours_on(day) - event.hours) / (event.on.off_at - event.hours);
            let worn = worn_at_end * share + bow * (std::f64::consts::PI * share).sin();
            let mut pin =
                NEW_MM * (1.0 - worn) + ERROR_MM * random.sample::<f64, _>(StandardNormal);
            if random.gen_bool(MISTYPED) {
                pin %= 10.0;
            }
            let (name, date, pin) = (
                &aircraft.registration,
                aircraft.date(day),
                (2.0 * pin).round().max(0.0) / 2.0,
            );
            rows.push(format!("{name},{MEASURED},{date},{position},{pin}"));
        }
    }
    let terms = format!("component,wear_new,wear_limit,wear_unit\n{MEASURED},{NEW_MM},0,mm");
    [("wear limits", terms), ("measurements", rows.join("\n"))]
}
