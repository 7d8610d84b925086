//! Short ways to describe a fleet to the simulator, and to take its files.

use std::ops::Range;

use chrono::NaiveDate;
use onwing::simulate::{
    Random, SimulatedAircraft, SimulatedComponent, SimulatedEvent, SimulatedUnit,
};

/// Like aircraft. At one hour a day, lives are in days.
pub fn steady(
    prefix: &str,
    numbers: Range<usize>,
    first_date: NaiveDate,
    last_day: usize,
    hours_a_day: f64,
) -> Vec<SimulatedAircraft> {
    let aircraft = |it| SimulatedAircraft {
        registration: format!("{prefix}{it}"),
        first_date,
        last_day,
        hours_per_day: hours_a_day,
        ..SimulatedAircraft::default()
    };
    numbers.map(aircraft).collect()
}

pub fn plain(name: &str) -> SimulatedComponent {
    SimulatedComponent {
        name: name.into(),
        ..SimulatedComponent::default()
    }
}

/// A new unit with no part number.
pub fn lasting(life: f64) -> SimulatedUnit {
    SimulatedUnit {
        life,
        ..SimulatedUnit::default()
    }
}

/// The days on which an event's unit goes on and comes off.
pub fn days(event: &SimulatedEvent) -> [usize; 2] {
    [event.hours, event.on.off_at].map(|hours| event.aircraft.day_at(hours))
}

pub fn row(header: &str, event: &SimulatedEvent) -> String {
    event.row(header, |_| {
        unreachable!("positions that are flown apart number their units alike")
    })
}

/// The events of each position in turn. They share no spares.
pub fn fly<'a>(
    component: &'a SimulatedComponent,
    fleet: &'a [SimulatedAircraft],
    positions: usize,
    random: &mut Random,
    draw: impl Fn(usize, usize, &mut Random) -> SimulatedUnit,
) -> Vec<SimulatedEvent<'a>> {
    let mut events = Vec::new();
    for aircraft in fleet {
        for number in 1..=positions {
            events.extend(component.fly([(aircraft, number)], &mut *random, &draw));
        }
    }
    events
}

pub fn file(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    let lines = [header.to_owned()].into_iter().chain(rows);
    lines.map(|it| it + "\n").collect()
}

/// Of each position's first unit.
pub fn installations(header: &str, events: &[SimulatedEvent]) -> String {
    let first = events.iter().filter(|it| it.off.is_none());
    file(header, first.map(|it| row(header, it)))
}

pub fn removals(header: &str, events: &[SimulatedEvent]) -> String {
    let later = events.iter().filter(|it| it.off.is_some());
    file(header, later.map(|it| row(header, it)))
}
