//! One aircraft's dated records, and the readings among them that can be trusted.

use std::collections::HashSet;
use std::sync::Arc;

use super::flights::{FlightDoubt, LoggedFlights};
use super::meter::{JoinedMeters, MeterChanges};
use super::quiet::longest_lull;
use super::restart::with_evident_changes;
use super::{Measure, Quality};
use crate::domain::quantity::Clock;
use crate::domain::reading::Reading;
use crate::domain::{Date, days_between};

/// Recent flying is averaged over at least this many days, where the readings go back so far.
pub(super) const RECENT_DAYS: f64 = 90.0;
/// A reading out of order is still believed within this many hours or cycles of the rest.
pub const TOLERANCE: f64 = 72.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReadingSource {
    Usage,
    Installation,
    Removal,
    /// Its figures are amounts flown, and not totals.
    Flight,
}

/// A day, and the airframe's total on it.
pub type DatedTotal = (Date, f64);

/// Hours and cycles a day, as the stated times on wing of an aircraft's units imply.
pub type ImpliedRates = [Option<f64>; 2];

/// All that is on record of one aircraft's flying.
#[derive(Debug, Default)]
pub struct FlyingLog {
    /// In order of date, whether or not they gave totals.
    records: Vec<(ReadingSource, Reading)>,
    pub(super) usage_days: Vec<Date>,
    pub(super) removal_days: Vec<Date>,
    /// The most days that it has gone with neither a reading nor a removal, between two of them.
    pub(super) longest_lull: Option<f64>,
    /// In hours, and in cycles.
    pub(super) readings: [Readings; 2],
}

/// The readings on one clock.
#[derive(Debug, Clone, Default)]
pub(super) struct Readings {
    /// Those that agree with each other, in order, and all as the first meter would show them.
    pub points: Arc<[DatedTotal]>,
    /// The total at the end of each day, from the first's to the last's.
    by_day: Arc<[Measure]>,
    first_day: Date,
    /// How many others are far from them.
    pub passed_over: usize,
    pub recent_rate: Option<f64>,
    /// Set where a meter has been changed.
    pub meters: Option<Arc<JoinedMeters>>,
    pub doubts: Arc<[FlightDoubt]>,
    /// Up to this day, `points` rest on flights alone, and start from no real figure.
    pub unstated_until: Option<Date>,
}

impl FlyingLog {
    pub fn new(records: Vec<(ReadingSource, Reading)>, implied: ImpliedRates) -> Self {
        let told = MeterChanges::among(records.iter().map(|it| it.1));
        let log = Self::across(&told, records, implied);
        if log.readings.iter().all(|it| it.passed_over == 0) {
            return log;
        }
        let readings = Vec::from_iter(stated(&log.records));
        Self::across(&with_evident_changes(told, &readings), log.records, implied)
    }

    /// Of totals that are all taken to be from one meter.
    pub fn of_one_meter(records: Vec<(ReadingSource, Reading)>) -> Self {
        Self::across(&MeterChanges::default(), records, [None; 2])
    }

    fn across(
        changes: &MeterChanges,
        mut records: Vec<(ReadingSource, Reading)>,
        [hours, cycles]: ImpliedRates,
    ) -> Self {
        records.sort_by_key(|(_, reading)| reading.date);
        let days_of = |sources: &[ReadingSource]| {
            let own = records.iter().filter(|it| sources.contains(&it.0));
            let mut days = Vec::from_iter(own.map(|it| it.1.date));
            days.dedup();
            days
        };
        let regular = records
            .iter()
            .filter(|it| it.0 != ReadingSource::Installation);
        Self {
            longest_lull: longest_lull(regular.map(|it| it.1.date)),
            usage_days: days_of(&[ReadingSource::Usage, ReadingSource::Flight]),
            removal_days: days_of(&[ReadingSource::Removal]),
            readings: [(Clock::Hours, hours), (Clock::Cycles, cycles)]
                .map(|(clock, implied)| Readings::new(&records, changes, clock, implied)),
            records,
        }
    }

    /// As it stood on an earlier day.
    pub fn up_to(&self, day: Date, implied: ImpliedRates) -> Self {
        let count = self.records.partition_point(|it| it.1.date <= day);
        Self::new(self.records[..count].to_vec(), implied)
    }

    pub fn records_before(&self, day: Date) -> &[(ReadingSource, Reading)] {
        &self.records[..self.records.partition_point(|it| it.1.date < day)]
    }

    pub fn first_day(&self) -> Option<Date> {
        self.records.first().map(|it| it.1.date)
    }

    pub fn last_day(&self) -> Option<Date> {
        self.records.last().map(|it| it.1.date)
    }

    pub fn shows_rate(&self, clock: Clock) -> bool {
        let readings = self.readings.get(clock as usize);
        readings.is_some_and(|it| it.recent_rate.is_some())
    }
}

impl Readings {
    fn new(
        records: &[(ReadingSource, Reading)],
        changes: &MeterChanges,
        clock: Clock,
        implied: Option<f64>,
    ) -> Self {
        let mut by_meter = changes.split(clock, stated(records).filter_map(|it| it.on(clock)));
        let mut passed_over = 0;
        for all in &mut by_meter {
            let rising = longest_rising_run(all);
            let trusted = without_leaps(&rising, clock);
            if trusted.len() < all.len() {
                passed_over += all.iter().filter(|it| is_far(it, trusted, clock)).count();
                *all = trusted.to_vec();
            }
        }
        let first_stated = by_meter.iter().find_map(|it| it.first()).map(|it| it.0);
        let is_unstated = by_meter[0].is_empty();
        let doubts = add_flights(records, clock, &mut by_meter);
        let unstated_until = (is_unstated && !by_meter[0].is_empty()).then(|| {
            first_stated
                .and_then(|it| it.pred_opt())
                .unwrap_or(Date::MAX)
        });
        let (meters, points) = match changes.is_empty() {
            true => (None, by_meter.swap_remove(0)),
            false => {
                let (meters, points) = JoinedMeters::new(changes, clock, &by_meter, implied);
                (Some(Arc::new(meters)), points)
            }
        };
        let shows_rate = meters
            .as_ref()
            .is_none_or(|it| it.has_rate || !it.has_unread_days());
        Self {
            passed_over,
            recent_rate: recent_rate(&points).filter(|_| shows_rate).or(implied),
            by_day: by_day(&points),
            first_day: points.first().map_or(Date::MIN, |it| it.0),
            points: points.into(),
            meters,
            doubts: doubts.into(),
            unstated_until,
        }
    }

    /// None before the first, and after the last. A refit asks this far too often to search.
    pub fn on(&self, date: Date) -> Option<Measure> {
        let day = usize::try_from(days_between(self.first_day, date) as i64).ok()?;
        self.by_day.get(day).copied()
    }
}

/// The records whose figures are totals.
pub fn stated(records: &[(ReadingSource, Reading)]) -> impl Iterator<Item = Reading> {
    let totals = records.iter().filter(|it| it.0 != ReadingSource::Flight);
    totals.map(|it| it.1)
}

fn add_flights(
    records: &[(ReadingSource, Reading)],
    clock: Clock,
    meters: &mut [Vec<DatedTotal>],
) -> Vec<FlightDoubt> {
    let from = |source| {
        let own = records.iter().filter(move |it| it.0 == source);
        own.filter_map(|it| it.1.on(clock))
    };
    let mut days = Vec::from_iter(from(ReadingSource::Flight));
    if days.is_empty() {
        return Vec::new();
    }
    days.dedup_by(|later, day| {
        day.1 += if later.0 == day.0 { later.1 } else { 0.0 };
        later.0 == day.0
    });
    let key = |(date, total): DatedTotal| (date, total.to_bits());
    let readings = HashSet::<_>::from_iter(from(ReadingSource::Usage).map(key));
    let flights = LoggedFlights {
        clock,
        days: &days,
        is_reading: &|total| readings.contains(&key(total)),
    };
    flights.fill(meters)
}

fn by_day(points: &[DatedTotal]) -> Arc<[Measure]> {
    let mut totals = Vec::new();
    for [from, to] in points.array_windows().filter(|[from, to]| from.0 < to.0) {
        let days = days_between(from.0, to.0);
        totals.push(Measure::recorded(from.1));
        totals.extend((1..days as u32).map(|day| Measure {
            amount: from.1 + f64::from(day) / days * (to.1 - from.1),
            quality: Quality::Interpolated,
        }));
    }
    totals.extend(points.last().map(|it| Measure::recorded(it.1)));
    totals.into()
}

/// Whether so many totals fall from one day to a later one that they must be amounts flown.
pub fn are_not_totals(readings: &[Reading], clock: Clock) -> bool {
    let totals = || readings.iter().filter_map(|it| it.on(clock));
    let meters = MeterChanges::among(readings.iter().copied()).split(clock, totals());
    let steps = meters.iter().flat_map(|it| it.windows(2));
    let falls = steps.filter(|it| it[1].1 < it[0].1).count();
    falls >= 3 && falls * 4 > totals().count()
}

pub(super) fn most_per_day(clock: Clock) -> f64 {
    if clock == Clock::Hours { 24.0 } else { 100.0 }
}

pub(super) fn is_leap(from: &DatedTotal, to: &DatedTotal, clock: Clock) -> bool {
    to.1 - from.1 > most_per_day(clock) * days_between(from.0, to.0) + TOLERANCE
}

fn is_far(point: &DatedTotal, trusted: &[DatedTotal], clock: Clock) -> bool {
    let (before, after) = trusted.split_at(trusted.partition_point(|it| it.0 < point.0));
    let jars = |from: &DatedTotal, to| is_leap(from, to, clock) || from.1 - TOLERANCE > to.1;
    let later = after.iter().find(|it| it.0 > point.0);
    before.last().is_some_and(|it| jars(it, point)) || later.is_some_and(|it| jars(point, it))
}

/// Mistyped readings at either end are in order, so only the leap to them gives them away. The
/// readings between two leaps are kept if they are most of all.
fn without_leaps(points: &[DatedTotal], clock: Clock) -> &[DatedTotal] {
    let mut pieces = points.chunk_by(|from, to| !is_leap(from, to, clock));
    let main = pieces.find(|piece| piece.len() * 2 > points.len());
    main.unwrap_or(points)
}

/// The longest subsequence whose totals never fall, by patience sorting.
fn longest_rising_run(points: &[DatedTotal]) -> Vec<DatedTotal> {
    if points.is_sorted_by_key(|point| point.1) {
        return points.to_vec();
    }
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

fn recent_rate(points: &[DatedTotal]) -> Option<f64> {
    let last = points.last()?;
    let far_enough = |point: &&DatedTotal| days_between(point.0, last.0) >= RECENT_DAYS;
    let start = points.iter().rfind(far_enough).unwrap_or(&points[0]);
    let days = days_between(start.0, last.0);
    (days > 0.0).then(|| (last.1 - start.1) / days)
}
