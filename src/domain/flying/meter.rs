//! Changed meters: which one a total was read on, and one running total across them all.

use super::log::{DatedTotal, RECENT_DAYS, TOLERANCE, is_leap, most_per_day};
use super::{Measure, Quality};
use crate::domain::quantity::Clock;
use crate::domain::reading::Reading;
use crate::domain::{Date, days_between};

/// A new meter that shows more than this many times the usual flying did not start at zero.
const MOST_OVER_USUAL: f64 = 3.0;

/// The readings with which one aircraft's totals start afresh.
#[derive(Debug, Clone, Default)]
pub struct MeterChanges(Vec<Reading>);

impl MeterChanges {
    pub fn among(readings: impl IntoIterator<Item = Reading>) -> Self {
        let mut changes = Vec::from_iter(readings.into_iter().filter(|it| it.meter_changed));
        changes.sort();
        Self(changes)
    }

    pub fn with(self, reading: Reading) -> Self {
        Self::among(self.0.into_iter().chain([reading]))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The meter that a total was read on. The first is 0, and later ones have higher numbers. On
    /// the day of a change, the new meter has the totals within a day's flying of its reading.
    pub fn meter(&self, clock: Clock, (date, total): DatedTotal) -> usize {
        let has_begun = |change: &Reading| {
            change.totals.on(clock).is_some_and(|first| {
                change.date < date
                    || (change.date == date && (total - first).abs() <= most_per_day(clock))
            })
        };
        self.0.iter().rposition(has_begun).map_or(0, |at| at + 1)
    }

    /// Each meter's totals, in order of date and then of amount.
    pub fn split(
        &self,
        clock: Clock,
        totals: impl IntoIterator<Item = DatedTotal>,
    ) -> Vec<Vec<DatedTotal>> {
        let mut meters = vec![Vec::new(); self.0.len() + 1];
        for total in totals {
            meters[self.meter(clock, total)].push(total);
        }
        for own in &mut meters {
            own.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            own.dedup();
        }
        meters
    }

    /// `other`, without the totals that cannot be compared with those of `own`.
    pub fn comparable(&self, own: Reading, mut other: Reading) -> Reading {
        let meter = |clock, it: Reading| Some(self.meter(clock, it.on(clock)?));
        let [hours, cycles] =
            [Clock::Hours, Clock::Cycles].map(|clock| meter(clock, own) != meter(clock, other));
        other.totals.hours.take_if(|_| hours);
        other.totals.cycles.take_if(|_| cycles);
        Reading::new(other.date, other.totals)
    }
}

/// How the meters of one clock follow on from each other.
#[derive(Debug)]
pub(super) struct JoinedMeters {
    changes: MeterChanges,
    clock: Clock,
    /// By meter, what to add to its totals.
    offsets: Vec<f64>,
    unread: Vec<Unread>,
    /// False where no meter shows a daily rate, so the offsets hold only the least that was flown.
    pub has_rate: bool,
}

/// The days between a meter's last reading and the next one's first.
#[derive(Debug)]
struct Unread {
    from: Date,
    to: Date,
    flown: f64,
}

impl JoinedMeters {
    /// Takes each meter's trusted totals, and gives them as one rising run too.
    pub fn new(
        changes: &MeterChanges,
        clock: Clock,
        meters: &[Vec<DatedTotal>],
        implied_rate: Option<f64>,
    ) -> (Self, Vec<DatedTotal>) {
        let any_rate = rate_over(meters.iter().map(Vec::as_slice)).or(implied_rate);
        let (mut offsets, mut unread, mut run) = (Vec::new(), Vec::new(), Vec::new());
        let (mut offset, mut old): (f64, &[DatedTotal]) = (0.0, &[]);
        for (meter, new) in meters.iter().enumerate() {
            if let Some((last, first)) = old.last().zip(new.first()) {
                let days = days_between(last.0, first.0);
                let usual = rate_around(old, new).or(any_rate).map(|rate| rate * days);
                // A row for a new hour meter often gives the cycles too, which carry on.
                let may_carry_on =
                    clock == Clock::Cycles && changes.0[meter - 1].totals.hours.is_some();
                if !(may_carry_on && carries_on(last, first, usual, clock)) {
                    let flown = flown_unread(first.1, days, usual, clock);
                    offset += last.1 + flown - first.1;
                    let (from, to) = (last.0, first.0);
                    unread.extend((days > 0.0).then_some(Unread { from, to, flown }));
                }
            }
            offsets.push(offset);
            run.extend(new.iter().map(|&(date, total)| (date, total + offset)));
            if !new.is_empty() {
                old = new;
            }
        }
        let joined = Self {
            changes: changes.clone(),
            clock,
            offsets,
            unread,
            has_rate: any_rate.is_some(),
        };
        (joined, run)
    }

    /// What to add to a total as its meter showed it.
    pub fn offset(&self, shown: DatedTotal) -> f64 {
        self.offsets[self.changes.meter(self.clock, shown)]
    }

    /// The same for the meter that is in use at the end of a day.
    pub fn offset_after(&self, date: Date) -> f64 {
        self.offsets[self.changes.0.partition_point(|it| it.date <= date)]
    }

    pub fn has_unread_days(&self) -> bool {
        !self.unread.is_empty()
    }

    /// What the running total lacks between two days, and how far it can be trusted there.
    /// `other_rate` is the plan's or the fleet's.
    pub fn unread_between(&self, from: Date, to: Date, other_rate: Option<f64>) -> Measure {
        let part = |it: &Unread| {
            let days = days_between(from.max(it.from), to.min(it.to));
            let counted = it.flown / days_between(it.from, it.to);
            let (amount, quality) = match other_rate {
                _ if days <= 0.0 => return Measure::ZERO,
                _ if self.has_rate => (0.0, Quality::Estimated),
                Some(rate) => ((rate - counted).max(0.0) * days, Quality::Estimated),
                None => return Measure::UNKNOWN,
            };
            Measure { amount, quality }
        };
        let parts = self.unread.iter().map(part);
        parts.fold(Measure::ZERO, |all, it| all + it)
    }
}

fn carries_on(last: &DatedTotal, first: &DatedTotal, usual: Option<f64>, clock: Clock) -> bool {
    let rise = first.1 - last.1;
    rise >= 0.0
        && !is_leap(last, first, clock)
        && usual.is_none_or(|usual| rise <= 2.0 * usual + TOLERANCE)
}

/// The usual flying, or what the new meter shows if that is more and it could have started at zero.
fn flown_unread(shown: f64, days: f64, usual: Option<f64>, clock: Clock) -> f64 {
    let is_from_zero = shown <= most_per_day(clock) * days
        && usual.is_none_or(|usual| shown <= TOLERANCE.max(MOST_OVER_USUAL * usual));
    let least = if is_from_zero { shown } else { 0.0 };
    least.max(usual.unwrap_or_default())
}

/// Over the old meter's last months and the new one's first.
fn rate_around(old: &[DatedTotal], new: &[DatedTotal]) -> Option<f64> {
    let (ends, begins) = (old.last()?.0, new.first()?.0);
    let from = old
        .iter()
        .rposition(|it| days_between(it.0, ends) >= RECENT_DAYS);
    let to = new
        .iter()
        .position(|it| days_between(begins, it.0) >= RECENT_DAYS);
    rate_over([
        &old[from.unwrap_or(0)..],
        &new[..to.map_or(new.len(), |at| at + 1)],
    ])
}

/// What was flown each day within these runs of totals.
pub(super) fn rate_over<'a>(runs: impl IntoIterator<Item = &'a [DatedTotal]>) -> Option<f64> {
    let (mut flown, mut days) = (0.0, 0.0);
    for (first, last) in runs.into_iter().filter_map(|it| it.first().zip(it.last())) {
        flown += last.1 - first.1;
        days += days_between(first.0, last.0);
    }
    (days > 0.0).then(|| flown / days)
}
