//! The serialised units that are off the aircraft and fit for use, and the days on which they expire.

use std::collections::BTreeMap;

use super::component::AgedRecords;
use crate::domain::Date;
use crate::domain::days_between;
use crate::domain::fleet::AgeFrom;
use crate::domain::horizon::date_after;
use crate::domain::limit::{UnitCalendar, first_reached};
use crate::domain::quantity::Clock;
use crate::domain::unit_dates::UnitDates;
use crate::domain::whereabouts::Whereabouts;

#[derive(Debug, Clone, PartialEq)]
pub struct DatedSpare {
    pub serial: String,
    pub part: Option<String>,
    /// The first of its own expiry date and its calendar limits.
    pub expires_on: Date,
}

impl AgedRecords<'_> {
    /// The first to expire comes first.
    pub fn dated_spares(&self, whereabouts: &Whereabouts) -> Vec<DatedSpare> {
        if self.calendars.is_empty() && self.raw.unit_dates.is_empty() {
            return Vec::new();
        }
        let mut last =
            BTreeMap::from_iter(self.raw.unit_dates.keys().map(|it| (it.as_str(), None)));
        let mut fitments = Vec::from_iter(self.raw.fitments.iter().enumerate());
        fitments.sort_by_key(|(_, it)| (it.certain_days(), it.on_totals));
        last.extend(
            fitments
                .iter()
                .filter_map(|(at, it)| Some((it.unit.serial.as_deref()?, Some(*at)))),
        );
        let spare = |(serial, at): (&str, Option<usize>)| {
            let calendar = self.on_shelf(serial, at).filter(|_| {
                whereabouts
                    .units
                    .get(serial)
                    .is_some_and(|it| it.is_spare())
            })?;
            Some(DatedSpare {
                serial: serial.to_owned(),
                expires_on: self.last_usable_day(&calendar)?,
                part: calendar.part,
            })
        };
        let mut spares = Vec::from_iter(last.into_iter().filter_map(spare));
        spares.sort_by_key(|it| it.expires_on);
        spares
    }

    /// None unless the unit is off the aircraft. `last` is the place of its last fitment.
    pub fn on_shelf(&self, serial: &str, last: Option<usize>) -> Option<UnitCalendar> {
        let earlier = match last {
            Some(at) => {
                let aged = Some(&self.on(Clock::Days)[at]).filter(|it| it.removal.is_some())?;
                Some((aged, self.calendars.get(at)?))
            }
            None => None,
        };
        let (as_of, undated) = (self.fleet.as_of(), UnitDates::default());
        let dates = self.raw.unit_dates.get(serial).unwrap_or(&undated);
        Some(UnitCalendar::on_shelf(earlier, dates, as_of))
    }

    /// Of a unit on the shelf, where it has an expiry date or a calendar limit that is running.
    pub fn last_usable_day(&self, calendar: &UnitCalendar) -> Option<Date> {
        let as_of = self.fleet.as_of();
        let running = self.limits.iter().filter(|(key, _)| {
            key.clock == Clock::Days
                && key.age_from != AgeFrom::Installation
                && key.is_for(calendar.part.as_deref())
        });
        let ends = running.filter_map(|(key, history)| {
            let start = calendar.since(key.age_from).date;
            let age = days_between(start, as_of);
            let (day, _) = first_reached(&history.terms(as_of), |it| {
                it.counted_from(Some(start)) - age
            })?;
            date_after(as_of, day)
        });
        ends.chain(calendar.expires_on).min()
    }
}
