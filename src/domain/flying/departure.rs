//! Telling an aircraft that has left the fleet from one that has had little to record.

use super::FlyingLog;
use super::quiet::{Activity, is_unlikely_silence};
use crate::domain::fleet::AircraftDetails;
use crate::domain::{Date, days_between};

/// Longer than a heavy check, or a season in storage.
pub const SHORTEST_ABSENCE_DAYS: f64 = 365.0;
/// A planned daily rate has no date, so it vouches for an aircraft only for so long.
const ABSENCE_WITH_A_RATE_DAYS: f64 = 730.0;
const ABSENCE_OVER_LONGEST_LULL: f64 = 3.0;
/// A longer lull in the whole fleet's records may be a hole in them, and counts as this long.
const LONGEST_STEP_DAYS: f64 = 90.0;

/// The day of an aircraft's last record, if the rest of the fleet has gone on for so long since
/// that it must have left. `vouched_on` is the last day on which a plan or a planner has it flying.
pub fn left_on(
    aircraft: &AircraftDetails,
    log: &FlyingLog,
    vouched_on: Option<Date>,
    fleet: &Activity,
    as_of: Date,
) -> Option<Date> {
    let last = log.last_day()?;
    let planned_rate = aircraft.hours_per_day.or(aircraft.cycles_per_day);
    let is_explained = aircraft.retired_on.is_some()
        || aircraft.arrives_on >= Some(last)
        || planned_rate == Some(0.0)
        || days_between(vouched_on.map_or(last, |it| it.max(last)), as_of) <= SHORTEST_ABSENCE_DAYS;
    if is_explained {
        return None;
    }
    let least = planned_rate.map_or(SHORTEST_ABSENCE_DAYS, |_| ABSENCE_WITH_A_RATE_DAYS);
    let lull = log.longest_lull.unwrap_or_default().max(fleet.usual_lull);
    // It is missed only among the sort of records that it used to have.
    let streams = [
        (&log.removal_days, &fleet.removal_days),
        (&log.usage_days, &fleet.usage_days),
    ]
    .map(|(own, all)| (&own[..], days_recorded_after(last, all)));
    let is_long = |&(own, missed): &(&[Date], f64)| {
        !own.is_empty() && missed > least.max(ABSENCE_OVER_LONGEST_LULL * lull)
    };
    (streams.iter().any(is_long) && is_unlikely_silence(last, streams)).then_some(last)
}

fn days_recorded_after(day: Date, days: &[Date]) -> f64 {
    let later = &days[days.partition_point(|&it| it <= day)..];
    let steps = std::iter::once(&day).chain(later).zip(later);
    steps
        .map(|(&from, &to)| days_between(from, to).min(LONGEST_STEP_DAYS))
        .sum()
}
