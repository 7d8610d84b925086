//! Telling records that have stopped from a fleet that has had nothing to record.
//!
//! With n record days over a span s, a Poisson process of unknown rate stays quiet for a further
//! g days with probability (s / (s + g))^(n − 1). Installations are no evidence of a rate, since
//! a whole fleet's may be entered in one week.

use super::FlyingLog;
use crate::domain::{Date, days_between};

const SHORTEST_SILENCE_DAYS: f64 = 90.0;
const CHANCE_OF_SILENCE: f64 = 0.01;
/// Units that wear in step make a removal log lumpy, so a gap in it alone is held to much more.
const SHORTEST_GAP_DAYS: f64 = 180.0;
const FEWEST_DAYS_BEFORE_GAP: usize = 20;
const GAP_OVER_LONGEST_LULL: f64 = 3.0;

/// The days on which anything was recorded in the whole fleet.
pub struct Activity {
    first_day: Option<Date>,
    pub last_day: Option<Date>,
    pub(super) usage_days: Vec<Date>,
    pub(super) removal_days: Vec<Date>,
    /// The median of each aircraft's longest lull, in days.
    pub(super) usual_lull: f64,
}

impl Activity {
    pub fn of(logs: &[&FlyingLog]) -> Self {
        let mut lulls = Vec::from_iter(logs.iter().filter_map(|log| log.longest_lull));
        lulls.sort_by(f64::total_cmp);
        Self {
            usual_lull: lulls.get(lulls.len() / 2).copied().unwrap_or_default(),
            first_day: logs.iter().filter_map(|log| log.first_day()).min(),
            last_day: logs.iter().filter_map(|log| log.last_day()).max(),
            usage_days: merged(&Vec::from_iter(logs.iter().map(|log| &log.usage_days[..]))),
            removal_days: merged(&Vec::from_iter(
                logs.iter().map(|log| &log.removal_days[..]),
            )),
        }
    }

    pub(super) fn has_usage(&self) -> bool {
        !self.usage_days.is_empty()
    }

    pub(super) fn has_removal_on(&self, day: Date) -> bool {
        self.removal_days.binary_search(&day).is_ok()
    }

    /// The day of the fleet's last record, if the quiet since is too long to be chance.
    pub fn silent_since(&self, as_of: Date) -> Option<Date> {
        let days = merged(&[&self.usage_days, &self.removal_days]);
        silence(self.last_day?, as_of, &[(&days, as_of)])
    }

    /// The same for one aircraft. Its readings are missed only for as long as others have some.
    pub(super) fn aircraft_silent_since(&self, log: &FlyingLog, as_of: Date) -> Option<Date> {
        let readings_end = self.usage_days.last().copied().unwrap_or(as_of);
        let streams = [
            (&log.removal_days[..], as_of),
            (&log.usage_days[..], readings_end),
        ];
        silence(log.last_day()?, as_of, &streams)
    }

    /// The spells in which the fleet flew on, but its removals must have gone unlogged. Each runs
    /// from one removal to the next, or to `as_of`.
    pub(super) fn gaps(&self, as_of: Date, flown: impl Fn(Date, Date) -> f64) -> Vec<(Date, Date)> {
        let (days, mut gaps) = (&self.removal_days, Vec::new());
        let Some((begins, &first)) = self.first_day.zip(days.first()) else {
            return gaps;
        };
        let mut longest_lull = days_between(begins, first);
        let ends = days[1..].iter().copied().chain([as_of]);
        for (earlier, (&from, to)) in days.iter().zip(ends).enumerate() {
            let length = days_between(from, to);
            let least = SHORTEST_GAP_DAYS.max(GAP_OVER_LONGEST_LULL * longest_lull);
            // A grounded fleet has nothing to log, so the spell counts by what was flown in it.
            let days_flown = || days_between(first, from) * flown(from, to) / flown(first, from);
            if earlier >= FEWEST_DAYS_BEFORE_GAP
                && length > least
                && length.min(days_flown()) > least
            {
                gaps.push((from, to));
            } else {
                longest_lull = longest_lull.max(length);
            }
        }
        gaps
    }
}

/// Each stream is its days, and the day up to which more were due.
fn silence(last: Date, as_of: Date, streams: &[(&[Date], Date)]) -> Option<Date> {
    let missed = |&(days, until)| (days, days_between(last, until).max(0.0));
    let is_unlikely = is_unlikely_silence(last, streams.iter().map(missed));
    (days_between(last, as_of) > SHORTEST_SILENCE_DAYS && is_unlikely).then_some(last)
}

/// Each stream is its days, and for how many days after `last` more were due.
pub(super) fn is_unlikely_silence<'a>(
    last: Date,
    streams: impl IntoIterator<Item = (&'a [Date], f64)>,
) -> bool {
    let chance = |(days, gap): (&[Date], f64)| {
        let span = days_between(*days.first()?, last).max(SHORTEST_SILENCE_DAYS);
        Some((span / (span + gap)).powf(days.len() as f64 - 1.0))
    };
    streams.into_iter().filter_map(chance).product::<f64>() < CHANCE_OF_SILENCE
}

/// None unless there are two different days.
pub(super) fn longest_lull(days: impl Iterator<Item = Date> + Clone) -> Option<f64> {
    let lulls = days
        .clone()
        .zip(days.skip(1))
        .map(|(from, to)| days_between(from, to));
    lulls.filter(|&it| it > 0.0).reduce(f64::max)
}

/// The days in any of these lists, each of which is in order.
fn merged(lists: &[&[Date]]) -> Vec<Date> {
    let Some(&first) = lists.iter().filter_map(|days| days.first()).min() else {
        return Vec::new();
    };
    let last = lists
        .iter()
        .filter_map(|days| days.last())
        .fold(first, |a, &b| a.max(b));
    let mut is_listed = vec![false; days_between(first, last) as usize + 1];
    for &day in lists.iter().copied().flatten() {
        is_listed[days_between(first, day) as usize] = true;
    }
    let all = first.iter_days().zip(is_listed);
    all.filter_map(|(day, is_listed)| is_listed.then_some(day))
        .collect()
}
