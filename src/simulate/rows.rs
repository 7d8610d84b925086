//! What an operator would write down, as rows of the files that `import` reads.

use std::fmt::{Display, Write};

use super::{SimulatedAircraft, SimulatedEvent, SimulatedUnit};

pub const USAGE: &str = "aircraft,date,hours,cycles";
pub const FLIGHTS: &str = "aircraft,date,hours_flown,cycles_flown";
pub const METERS: &str = "aircraft,date,hours,meter_changed";

impl SimulatedAircraft {
    pub(super) fn usage_row(&self, day: usize) -> String {
        let (name, date, hours) = (&self.registration, self.date(day), self.hours_on(day));
        format!(
            "{name},{date},{:.1},{:.0}",
            self.shown(hours),
            self.cycles_at(hours)
        )
    }

    /// Any day but the first.
    pub(super) fn flight_row(&self, day: usize) -> String {
        let [before, after] = [day - 1, day].map(|it| self.hours_on(it));
        let cycles = self.cycles_at(after) - self.cycles_at(before);
        format!(
            "{},{},{:.1},{cycles:.0}",
            self.registration,
            self.date(day),
            after - before
        )
    }

    /// The old meter's last reading, and the new one's first.
    pub(super) fn meter_rows(&self, day: usize) -> [String; 2] {
        let (name, date) = (&self.registration, self.date(day));
        [
            format!("{name},{date},{:.1},", self.hours_on(day)),
            format!("{name},{date},0,yes"),
        ]
    }
}

pub const REPAIRS: &str =
    "component,serial,part,vendor,sent_on,promised_on,returned_on,finding,outcome";

impl SimulatedEvent<'_> {
    pub fn day(&self) -> usize {
        self.aircraft.day_at(self.hours)
    }

    /// The order for the unit that came off, under [`REPAIRS`].
    pub fn repair_row(&self, serial: impl Fn(usize) -> String) -> String {
        self.row(
            &REPAIRS.replace("serial,part", "serial_off,part_off"),
            serial,
        )
    }

    /// Its cells under a header of installations, removals or repairs. `serial` names a unit by its number.
    pub fn row(&self, header: &str, serial: impl Fn(usize) -> String) -> String {
        let (aircraft, on, off, shop) = (self.aircraft, self.on, self.off, self.shop);
        let age = self.component.hard_limit.and(Some(on.age));
        let mut row = String::with_capacity(2 * header.len());
        let mut put = |cell: &dyn Display| write!(row, "{cell},").expect("a string takes any text");
        for column in header.as_bytes().split(|&it| it == b',') {
            match column {
                b"aircraft" => put(&aircraft.registration),
                b"component" => put(&self.component.name),
                b"position" => put(&self.position),
                b"date" | b"installed_on" | b"sent_on" => put(&aircraft.date(self.day())),
                b"vendor" => put(&text(self.vendor.map(|it| it.name))),
                b"promised_on" => put(&text(
                    self.component
                        .shop
                        .map(|it| aircraft.date(self.day() + it.0)),
                )),
                b"hours" => put(&format_args!("{:.1}", aircraft.shown(self.hours))),
                b"cycles" => put(&(aircraft.cycles_at(self.hours).round_ties_even() as u64)),
                b"serial" | b"serial_on" => put(&serial(on.number)),
                b"serial_off" => put(&off.map_or(String::new(), |it| serial(it.number))),
                b"part" | b"part_on" => put(&on.part),
                b"part_off" => put(&off.map_or("", |it| it.part)),
                b"hours_since_overhaul" | b"hours_since_overhaul_on" => put(&text(age)),
                b"type" if off.is_some_and(|it| it.fails) => put(&"unscheduled"),
                b"type" => put(&"scheduled"),
                b"cause" if self.cause.contains(',') => put(&format_args!("\"{}\"", self.cause)),
                b"cause" => put(&self.cause),
                b"category" => put(&self.category),
                b"finding" => put(&text(shop.finding)),
                b"outcome" => put(&text(shop.outcome)),
                b"finding_date" | b"returned_on" => put(&text(shop.date)),
                _ => panic!("the simulator lacks a column of {header}"),
            }
        }
        row.pop();
        row
    }
}

pub fn text(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}

/// The units that are back from the shop at the end of `day`, and not fitted again.
pub fn shelf_on(events: &[SimulatedEvent], day: usize) -> Vec<SimulatedUnit> {
    let mut shelf = Vec::<SimulatedUnit>::new();
    for event in events.iter().filter(|it| it.day() <= day) {
        shelf.retain(|it| it.number != event.on.number);
        shelf.extend(event.off.filter(|_| event.back_on <= day));
    }
    shelf
}
