//! Each aircraft's hours and cycles over time: read where recorded, estimated between.

use std::collections::HashMap;

use super::event::Reading;
use super::fleet::Aircraft;
use super::quantity::{Clock, Totals};
use super::{AircraftId, Date, days_between};

/// Recent flying is averaged over at least this many days, where the readings go back so far.
const RECENT_DAYS: f64 = 90.0;
/// A reading out of order is still believed within this many hours or cycles of the rest.
const TOLERANCE: f64 = 72.0;

/// How far an amount can be trusted, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quality {
    Recorded,
    /// Interpolated between the aircraft's readings, or carried on from them at its own rate.
    Interpolated,
    /// From dates and the aircraft's daily rate alone.
    Estimated,
    /// From dates and other aircraft's rates. Good enough to plan with, but not to fit.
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

/// All that is on record of one aircraft's flying.
#[derive(Debug, Clone, Default)]
pub struct FlyingLog {
    /// One for each dated record of the aircraft, whether or not it gave totals.
    pub readings: Vec<Reading>,
    /// Hours and cycles a day, as the stated times on wing of its units imply.
    pub implied_rates: (Option<f64>, Option<f64>),
}

/// The flying of every aircraft, as known on one day.
#[derive(Debug, Clone)]
pub struct FleetFlying {
    pub as_of: Date,
    /// Set where the whole fleet's records stop well before `as_of`.
    pub silent_since: Option<Date>,
    aircraft: HashMap<AircraftId, Flying>,
}

impl FleetFlying {
    /// `logs` must hold nothing dated after `as_of`.
    pub fn new(fleet: &[Aircraft], logs: &HashMap<AircraftId, FlyingLog>, as_of: Date) -> Self {
        let no_log = FlyingLog::default();
        let fleet_silent_since = silent_since(record_days(logs.values()), as_of);
        let flying = |aircraft: &Aircraft| {
            let log = logs.get(&aircraft.id).unwrap_or(&no_log);
            let (details, readings) = (&aircraft.details, &log.readings);
            let dates: Vec<_> = readings.iter().map(|reading| reading.date).collect();
            let track = |clock, planned, implied| Track::new(readings, clock, planned, implied);
            let flying = Flying {
                hours: track(Clock::Hours, details.hours_per_day, log.implied_rates.0),
                cycles: track(Clock::Cycles, details.cycles_per_day, log.implied_rates.1),
                first_record: dates.iter().min().copied(),
                last_record: dates.iter().max().copied(),
                silent_since: silent_since(dates, as_of).or(fleet_silent_since),
                retired_on: details.retired_on,
                as_of,
            };
            (aircraft.id, flying)
        };
        let mut aircraft: HashMap<_, _> = fleet.iter().map(flying).collect();
        lend_median_rate(aircraft.values_mut().map(|it| &mut it.hours).collect());
        lend_median_rate(aircraft.values_mut().map(|it| &mut it.cycles).collect());
        Self {
            as_of,
            silent_since: fleet_silent_since,
            aircraft,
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
    pub last_record: Option<Date>,
    /// Set where its records stop so abruptly that later removals must be missing from them.
    pub silent_since: Option<Date>,
    pub retired_on: Option<Date>,
    as_of: Date,
}

impl Flying {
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
            (Some(start), Some(end)) => Measure {
                amount: (end.amount - start.amount).max(0.0),
                quality: start.quality.max(end.quality),
            },
            _ => Measure::UNKNOWN,
        }
    }

    /// The last day on which its units age.
    pub fn flies_until(&self) -> Date {
        self.retired_on
            .map_or(self.as_of, |date| date.min(self.as_of))
    }

    /// The last day on which a fitted unit is known to have survived. Fits count no flying past
    /// the aircraft's last record, since invented survival would lengthen every life.
    pub fn observed_until(&self, clock: Clock) -> Date {
        let has_readings = self.track(clock).is_some_and(|it| !it.points.is_empty());
        let last_record = self.last_record.filter(|_| has_readings);
        let until = last_record.or(self.silent_since).unwrap_or(self.as_of);
        until.min(self.flies_until())
    }

    /// The latest reading that agrees with the others.
    pub fn last_reading(&self, clock: Clock) -> Option<(Date, f64)> {
        self.track(clock)?.points.last().copied()
    }

    /// The trusted readings on the last day before `date`, and on the first day after it.
    pub fn readings_around(&self, clock: Clock, date: Date) -> [Option<(Date, f64)>; 2] {
        let points = self.track(clock).map_or(&[][..], |track| &track.points);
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

/// The days on which any of these aircraft has a record, in order.
pub fn record_days<'a>(logs: impl Iterator<Item = &'a FlyingLog>) -> Vec<Date> {
    let mut days = Vec::new();
    for log in logs {
        days.extend(log.readings.iter().map(|reading| reading.date));
        // Both parts are in order already, so this only merges them.
        days.sort();
        days.dedup();
    }
    days
}

/// The date of the last record, if the quiet since then is too long to be chance.
///
/// With n record days over a span s, a Poisson process of unknown rate stays quiet for a further
/// g days with probability (s / (s + g))^(n − 1).
pub fn silent_since(mut dates: Vec<Date>, as_of: Date) -> Option<Date> {
    dates.sort_unstable();
    dates.dedup();
    let (&first, &last) = (dates.first()?, dates.last()?);
    let (span, gap) = (
        days_between(first, last).max(30.0),
        days_between(last, as_of),
    );
    let chance = (span / (span + gap)).powf(dates.len() as f64 - 1.0);
    (gap > 90.0 && chance < 0.01).then_some(last)
}

/// One aircraft's totals on one clock.
#[derive(Debug, Clone)]
struct Track {
    /// The readings that agree with each other, in order.
    points: Vec<(Date, f64)>,
    rate: Option<Rate>,
}

impl Track {
    fn new(readings: &[Reading], clock: Clock, planned: Option<f64>, implied: Option<f64>) -> Self {
        let point = |reading: &Reading| Some((reading.date, reading.totals.on(clock)?));
        let mut points: Vec<_> = readings.iter().filter_map(point).collect();
        points.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        points.dedup();
        drop_impossible_end(&mut points, clock);
        let points = longest_rising_run(&points);

        let rate = |source| move |per_day| Rate { per_day, source };
        let recent = recent_rate(&points)
            .or(implied)
            .map(rate(RateSource::Recent));
        let rate = planned.map(rate(RateSource::Planned)).or(recent);
        Self { points, rate }
    }

    /// The airframe's total at an event: as stated, unless that is far out of order.
    fn total(&self, date: Date, stated: Option<f64>) -> Option<Measure> {
        let Some(stated) = stated else {
            return self.estimate(date);
        };
        let that_day = &self.points[self.points.partition_point(|point| point.0 < date)..];
        let mut that_day = that_day.iter().take_while(|point| point.0 == date);
        if that_day.any(|point| point.1 == stated) {
            return Some(Measure::recorded(stated));
        }
        let disagrees = |estimate: &Measure| (estimate.amount - stated).abs() > TOLERANCE;
        let correction = self.estimate(date).filter(disagrees);
        Some(correction.unwrap_or(Measure::recorded(stated)))
    }

    fn estimate(&self, date: Date) -> Option<Measure> {
        let after = self.points.partition_point(|point| point.0 <= date);
        let before = after.checked_sub(1).map(|index| self.points[index]);
        let interpolated = |amount| Measure {
            amount,
            quality: Quality::Interpolated,
        };
        let (anchor, quality) = match (before, self.points.get(after).copied()) {
            (Some((day, total)), _) if day == date => return Some(Measure::recorded(total)),
            (Some(from), Some(to)) => {
                let share = days_between(from.0, date) / days_between(from.0, to.0);
                return Some(interpolated(from.1 + share * (to.1 - from.1)));
            }
            (Some(nearest), None) => (nearest, Quality::Interpolated),
            (None, Some(nearest)) => (nearest, Quality::Estimated),
            (None, None) => ((Date::MIN, 0.0), Quality::Estimated),
        };
        let rate = self.rate?;
        let is_borrowed = rate.source == RateSource::Fleet;
        Some(Measure {
            amount: (anchor.1 + rate.per_day * days_between(anchor.0, date)).max(0.0),
            quality: if is_borrowed {
                Quality::Guessed
            } else {
                quality
            },
        })
    }
}

/// A mistyped last reading is in order, so only its size gives it away.
fn drop_impossible_end(points: &mut Vec<(Date, f64)>, clock: Clock) {
    let most_per_day = if clock == Clock::Hours { 24.0 } else { 100.0 };
    let is_impossible = |from: (Date, f64), to: (Date, f64)| {
        to.1 - from.1 > most_per_day * days_between(from.0, to.0) + TOLERANCE
    };
    if let [.., earlier, previous, last] = points[..]
        && !is_impossible(earlier, previous)
        && earlier.1 <= previous.1
        && is_impossible(previous, last)
    {
        points.pop();
    }
}

/// The longest subsequence whose totals never fall, by patience sorting.
fn longest_rising_run(points: &[(Date, f64)]) -> Vec<(Date, f64)> {
    let mut tails: Vec<usize> = Vec::new();
    let mut previous = vec![None; points.len()];
    for (index, point) in points.iter().enumerate() {
        let length = tails.partition_point(|&tail| points[tail].1 <= point.1);
        previous[index] = length.checked_sub(1).map(|shorter| tails[shorter]);
        match tails.get_mut(length) {
            Some(tail) => *tail = index,
            None => tails.push(index),
        }
    }
    let backwards = std::iter::successors(tails.last().copied(), |&index| previous[index]);
    let mut run: Vec<_> = backwards.map(|index| points[index]).collect();
    run.reverse();
    run
}

fn recent_rate(points: &[(Date, f64)]) -> Option<f64> {
    let last = points.last()?;
    let far_enough = |point: &&(Date, f64)| days_between(point.0, last.0) >= RECENT_DAYS;
    let start = points.iter().rfind(far_enough).unwrap_or(&points[0]);
    let days = days_between(start.0, last.0);
    (days > 0.0).then(|| (last.1 - start.1) / days)
}

fn lend_median_rate(mut tracks: Vec<&mut Track>) {
    let rates = tracks.iter().filter_map(|track| track.rate);
    let mut rates: Vec<_> = rates
        .map(|rate| rate.per_day)
        .filter(|&rate| rate > 0.0)
        .collect();
    rates.sort_by(f64::total_cmp);
    let median = rates.get(rates.len() / 2).map(|&per_day| Rate {
        per_day,
        source: RateSource::Fleet,
    });
    for track in &mut tracks {
        track.rate = track.rate.or(median);
    }
}
