//! Each aircraft's hours and cycles over time: read where recorded, estimated between.

mod departure;
mod flights;
mod log;
mod meter;
mod quiet;
mod restart;
#[cfg(test)]
mod tests;
mod track;

use std::collections::HashMap;
use std::sync::Arc;

pub use departure::{SHORTEST_ABSENCE_DAYS, left_on};
pub use flights::FlightDoubt;
pub use log::{FlyingLog, ImpliedRates, ReadingSource, TOLERANCE, are_not_totals, stated};
pub use meter::MeterChanges;
pub use quiet::Activity;
pub use restart::Restart;
use track::Track;

use super::fleet::Aircraft;
use super::quantity::{Clock, Totals};
use super::{AircraftId, Date, days_between};

/// How far an amount can be trusted, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    Recorded,
    /// Interpolated between the aircraft's readings, or carried on from them at its own rate.
    Interpolated,
    /// From dates and a daily rate alone.
    Estimated,
    /// From dates and other aircraft's rates, with no reading. Good enough to plan with, but not to fit.
    Guessed,
    /// Some of it is unknown, and the true amount is at least this.
    AtLeast,
}

/// An amount on some clock.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measure {
    pub amount: f64,
    pub quality: Quality,
}

impl Measure {
    pub const ZERO: Self = Self::recorded(0.0);
    pub const UNKNOWN: Self = Self {
        amount: 0.0,
        quality: Quality::AtLeast,
    };

    pub const fn recorded(amount: f64) -> Self {
        let quality = Quality::Recorded;
        Self { amount, quality }
    }

    pub fn is_known(self) -> bool {
        self.quality <= Quality::Estimated
    }
}

impl std::ops::Add for Measure {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            amount: self.amount + other.amount,
            quality: self.quality.max(other.quality),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rate {
    pub per_day: f64,
    pub source: RateSource,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RateSource {
    Planned,
    Recent,
    /// The median of the aircraft that have a rate.
    Fleet,
}

/// The flying of every aircraft, as known on one day.
#[derive(Debug, Clone)]
pub struct FleetFlying {
    pub as_of: Date,
    /// Set where the whole fleet's records, or its removals alone, stop well before `as_of`.
    pub silent_since: Option<Date>,
    /// The spells between two removals in which others must have gone unlogged.
    pub gaps: Arc<[(Date, Date)]>,
    aircraft: HashMap<AircraftId, Flying>,
}

impl FleetFlying {
    /// The logs, of which `activity` is made, must hold nothing dated after `as_of`.
    pub fn new(fleet: &[(&Aircraft, &FlyingLog)], activity: &Activity, as_of: Date) -> Self {
        let flying = |&(aircraft, log): &(&Aircraft, &FlyingLog)| {
            (aircraft.id, Flying::new(aircraft, log, activity, as_of))
        };
        let mut all: Vec<_> = fleet.iter().map(flying).collect();
        Track::lend_rates(all.iter_mut().map(|it| &mut it.1.hours).collect());
        Track::lend_rates(all.iter_mut().map(|it| &mut it.1.cycles).collect());

        let hours = |from, to| {
            all.iter()
                .map(|it| it.1.flown_between(Clock::Hours, from, to))
                .sum()
        };
        let mut gaps = activity.gaps(as_of, hours);
        let log_ends = gaps.pop_if(|gap| gap.1 == as_of && !activity.has_removal_on(as_of));
        let silent_since = log_ends.map(|gap| gap.0).or(activity.silent_since(as_of));
        let gaps: Arc<[_]> = gaps.into();
        for (_, flying) in &mut all {
            flying.silent_since = flying.silent_since.into_iter().chain(silent_since).min();
            flying.gaps = Arc::clone(&gaps);
        }
        Self {
            as_of,
            silent_since,
            gaps,
            aircraft: all.into_iter().collect(),
        }
    }

    /// Panics for an aircraft that was not in the fleet given to [`Self::new`].
    pub fn of(&self, aircraft: AircraftId) -> &Flying {
        &self.aircraft[&aircraft]
    }
}

#[derive(Debug, Clone)]
pub struct Flying {
    hours: Track,
    cycles: Track,
    pub first_record: Option<Date>,
    pub first_usage: Option<Date>,
    /// Set where its records stop so abruptly that later removals must be missing from them.
    pub silent_since: Option<Date>,
    gaps: Arc<[(Date, Date)]>,
    pub arrives_on: Option<Date>,
    pub retired_on: Option<Date>,
    /// The day of the whole fleet's last record.
    records_end: Date,
    fleet_has_usage: bool,
    as_of: Date,
}

impl Flying {
    /// With no regard to the rest of the fleet.
    pub fn alone(aircraft: &Aircraft, log: &FlyingLog, as_of: Date) -> Self {
        Self::new(aircraft, log, &Activity::of(&[log]), as_of)
    }

    fn new(aircraft: &Aircraft, log: &FlyingLog, activity: &Activity, as_of: Date) -> Self {
        let details = &aircraft.details;
        Self {
            hours: Track::new(&log.readings[0], details.hours_per_day),
            cycles: Track::new(&log.readings[1], details.cycles_per_day),
            first_record: log.first_day(),
            first_usage: log.usage_days.first().copied(),
            silent_since: activity.aircraft_silent_since(log, as_of),
            gaps: Arc::default(),
            arrives_on: details.arrives_on,
            retired_on: details.retired_on,
            records_end: activity.last_day.unwrap_or(as_of),
            fleet_has_usage: activity.has_usage(),
            as_of,
        }
    }

    /// What it will fly each day: planned, else recent, else as the rest of the fleet does.
    pub fn rate(&self, clock: Clock) -> Option<Rate> {
        let calendar = Rate {
            per_day: 1.0,
            source: RateSource::Planned,
        };
        self.track(clock).map_or(Some(calendar), |track| track.rate)
    }

    /// What it flew between two moments, each a date with any totals stated for it.
    pub fn flown(&self, clock: Clock, from: (Date, Totals), to: (Date, Totals)) -> Measure {
        let Some(track) = self.track(clock) else {
            return Measure::recorded(days_between(from.0, to.0).max(0.0));
        };
        let total = |(date, totals): (Date, Totals)| track.total(date, totals.on(clock));
        match (total(from), total(to)) {
            (Some(start), Some(end)) => {
                let read = Measure {
                    amount: (end.amount - start.amount).max(0.0),
                    quality: start.quality.max(end.quality),
                };
                read + track.unread_between(from.0, to.0)
            }
            _ => Measure::UNKNOWN,
        }
    }

    /// What it flew between the ends of two days.
    pub fn flown_between(&self, clock: Clock, from: Date, to: Date) -> f64 {
        let [from, to] = [from, to.max(from)].map(|date| (date, Totals::default()));
        self.flown(clock, from, to).amount
    }

    /// The same, less what it flew while removals went unlogged.
    pub fn flown_watched(&self, clock: Clock, from: Date, to: Date) -> f64 {
        let unwatched =
            |gap: &(Date, Date)| self.flown_between(clock, gap.0.max(from), gap.1.min(to));
        (self.flown_between(clock, from, to) - self.gaps.iter().map(unwatched).sum::<f64>())
            .max(0.0)
    }

    /// The last day on which its units age.
    pub fn flies_until(&self) -> Date {
        self.retired_on
            .map_or(self.as_of, |date| date.min(self.as_of))
    }

    /// The last day on which a removal would have been recorded.
    ///
    /// Where flying is known by readings, that is the day of the fleet's last record: going on
    /// would invent survival, and stopping at the aircraft's own last removal would leave it out.
    pub fn observed_until(&self, clock: Clock) -> Date {
        let goes_by_readings = self.track(clock).is_some_and(|track| {
            let is_planned = track
                .rate
                .is_some_and(|it| it.source == RateSource::Planned);
            !track.points().is_empty() && (self.fleet_has_usage || !is_planned)
        });
        let until = self
            .silent_since
            .or(goes_by_readings.then_some(self.records_end));
        until.unwrap_or(self.as_of).min(self.flies_until())
    }

    /// The day from which a unit fitted on `date` may have come off unrecorded, if there is one.
    pub fn unwatched_from(&self, date: Date) -> Option<Date> {
        let gap = self.gaps.iter().map(|gap| gap.0).find(|&from| from >= date);
        gap.into_iter()
            .chain(self.silent_since.map(|it| it.max(date)))
            .min()
    }

    /// The latest reading that agrees with the others.
    pub fn last_reading(&self, clock: Clock) -> Option<(Date, f64)> {
        self.track(clock)?.last_reading()
    }

    /// Whether some of its flying fell between two meters, and is estimated.
    pub fn has_unread_days(&self, clock: Clock) -> bool {
        let meters = self.track(clock).and_then(|it| it.readings.meters.as_ref());
        meters.is_some_and(|it| it.has_unread_days())
    }

    /// Where its flight log and its totals leave a doubt, in order of date.
    pub fn flight_doubts(&self) -> Vec<FlightDoubt> {
        let mut doubts = self.hours.readings.doubts.to_vec();
        let of_cycles = self.cycles.readings.doubts.iter();
        doubts.extend(of_cycles.filter(|it| !self.hours.readings.doubts.contains(it)));
        doubts.sort_by_key(|it| it.date());
        doubts
    }

    /// What its meter showed at the end of a day, or would have.
    pub fn total_on(&self, clock: Clock, date: Date) -> Option<f64> {
        self.track(clock)?.shown_on(date)
    }

    /// How many readings are too far out of order to be used.
    pub fn readings_passed_over(&self, clock: Clock) -> usize {
        self.track(clock).map_or(0, |it| it.readings.passed_over)
    }

    /// The trusted readings on the last day before `date`, and on the first day after it. They
    /// are as the meter showed them only in a [`FlyingLog::of_one_meter`].
    pub fn readings_around(&self, clock: Clock, date: Date) -> [Option<(Date, f64)>; 2] {
        let points = self.track(clock).map_or(&[][..], Track::points);
        let before = points.iter().rfind(|point| point.0 < date);
        [before, points.iter().find(|point| point.0 > date)].map(|point| point.copied())
    }

    fn track(&self, clock: Clock) -> Option<&Track> {
        match clock {
            Clock::Hours => Some(&self.hours),
            Clock::Cycles => Some(&self.cycles),
            Clock::Days => None,
        }
    }
}
