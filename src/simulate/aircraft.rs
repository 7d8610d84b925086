//! How a simulated aircraft flies.

use crate::domain::Date;

#[derive(Default)]
pub struct SimulatedAircraft {
    pub registration: String,
    /// Positions are filled on this date, which is day 0, and units come off up to `last_day`.
    pub first_date: Date,
    pub last_day: usize,
    pub hours_per_day: f64,
    pub cycles_per_hour: f64,
    /// Hours and cycles at the end of each day, which are then all that its log can show. With
    /// none, it flies steadily from new, and its log has the very hour of each removal.
    pub totals: Vec<(f64, f64)>,
    /// At the end of this day it gets a new hour meter, which starts at zero.
    pub new_meter_on: Option<usize>,
}

impl SimulatedAircraft {
    pub fn date(&self, day: usize) -> Date {
        self.first_date + chrono::Days::new(day as u64)
    }

    pub fn day_at(&self, hours: f64) -> usize {
        match self.totals[..] {
            [] => (hours / self.hours_per_day - 1e-9).ceil() as usize,
            _ => self.totals.partition_point(|it| it.0 < hours),
        }
    }

    pub(super) fn hours_on(&self, day: usize) -> f64 {
        let steady = self.hours_per_day * day as f64;
        self.totals.get(day).map_or(steady, |it| it.0)
    }

    /// What its meter shows once it has flown these hours.
    pub(super) fn shown(&self, hours: f64) -> f64 {
        let changed_at = self.new_meter_on.map(|day| self.hours_on(day));
        hours - changed_at.filter(|&it| it <= hours).unwrap_or(0.0)
    }

    pub(super) fn cycles_at(&self, hours: f64) -> f64 {
        let logged = self.totals.get(self.day_at(hours));
        logged.map_or(hours * self.cycles_per_hour, |it| it.1)
    }

    /// The nearest hours that its log can show, on either side of these.
    pub(super) fn logged_around(&self, hours: f64) -> [f64; 2] {
        let logged = || self.totals.iter().map(|it| it.0);
        let before = logged().rfind(|&it| it <= hours);
        [before, logged().find(|&it| it >= hours)].map(|it| it.unwrap_or(hours))
    }
}
