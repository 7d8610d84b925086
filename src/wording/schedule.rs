//! A fitted unit's age, and how near it is to coming off.

use chrono::Datelike;

use super::{day, limit, month, only_if};
use crate::domain::days_between;
use crate::domain::due::{Driver, DueUnit, Status};
use crate::domain::limit::Interval;
use crate::domain::quantity::percent;

/// A forecast whose range is wider than these is given to the month, or to the year.
const WIDEST_TO_THE_DAY: f64 = 120.0;
const WIDEST_TO_THE_MONTH: f64 = 1095.0;

pub fn age(unit: &DueUnit) -> String {
    let bound = only_if(!unit.age_is_known, "at least ");
    format!("{bound}{}", unit.clock.show(unit.age))
}

/// "Overdue by 3.2 h".
pub fn status(unit: &DueUnit) -> String {
    let words = match (unit.status, unit.driver) {
        (Status::Overdue, _) => {
            return match unit.limits.iter().find(|it| it.is_passed()) {
                Some(it) if it.limit.is_none() => {
                    format!("Expired {} ago", it.clock.show(-it.left))
                }
                Some(it) => format!("Overdue by {}", it.clock.show(-it.left)),
                None => format!(
                    "Overdue by {}",
                    unit.clock.show(-unit.to_limit.unwrap_or(0.0))
                ),
            };
        }
        (Status::NoRecentRecord, _) => "No recent record",
        _ if unit.wear.as_ref().is_some_and(|it| it.is_at_limit) => "Worn to its limit",
        (Status::DueSoon, _) if is_only_likely(unit) => "Likely to come off",
        (Status::DueSoon, Driver::HardLimit) => "Limit soon",
        (Status::DueSoon, _) if unit.is_unchecked() => "Limit not checked",
        (Status::DueSoon, Driver::Policy) if unit.remaining == Some(0.0) => {
            "Replacement age reached"
        }
        (Status::DueSoon, Driver::Policy) => "Planned soon",
        (Status::DueSoon, Driver::MeasuredWear) => "Worn out soon",
        (Status::DueSoon, _) => "Expected soon",
        (Status::Unchecked, _) => "Limit not checked",
        (Status::Later, _) if !unit.age_is_known => "Age unknown",
        (Status::Later, _) => "In service",
    };
    words.into()
}

fn is_only_likely(unit: &DueUnit) -> bool {
    unit.at_random.is_some() && unit.chance_in_30_days < 1.0 && !unit.is_unchecked()
}

/// The days between the ends of a forecast's range. A limit or a policy has one day.
fn range_width(unit: &DueUnit) -> f64 {
    match (unit.driver, unit.earliest.zip(unit.latest)) {
        (Driver::HardLimit | Driver::Policy, _) => 0.0,
        (_, Some((from, to))) => days_between(from, to),
        (_, None) if unit.due_on == unit.earliest => 0.0,
        (_, None) => f64::INFINITY,
    }
}

pub fn is_due_to_the_day(unit: &DueUnit) -> bool {
    range_width(unit) <= WIDEST_TO_THE_DAY
}

/// When it is due, and no more exactly than that is known: "4 May 2027", "About May 2028".
pub fn due(unit: &DueUnit) -> String {
    match (unit.due_on, range_width(unit)) {
        (Some(date), ..=WIDEST_TO_THE_DAY) => day(date),
        (Some(date), ..=WIDEST_TO_THE_MONTH) => format!("About {}", month(date)),
        (Some(date), _) => format!("About {}", date.year()),
        (None, _) if unit.status == Status::Unchecked => "Unknown".into(),
        (None, _) => "No due date".into(),
    }
}

/// "79%". Past the median life a share would read as if the unit were overdue.
pub fn life_used(unit: &DueUnit) -> Option<String> {
    let used = unit.life_used?;
    let is_past_a_set_age = unit.status == Status::Overdue || unit.remaining == Some(0.0);
    Some(match used > 1.0 && !is_past_a_set_age {
        true => "Past usual life".into(),
        false => format!("{:.0}%", 100.0 * used),
    })
}

/// "5% chance of removal in 30 days".
pub fn chance(unit: &DueUnit) -> String {
    format!(
        "{} chance of removal in 30 days",
        percent(unit.chance_in_30_days)
    )
}

/// What sets its due date: "hard limit of HP disk D1".
pub fn driver(unit: &DueUnit) -> String {
    if unit.at_random.is_some() && unit.due_on.is_none() {
        return "no sign of wear with age".into();
    }
    let inner = unit
        .limited_by()
        .filter(|_| unit.driver == Driver::HardLimit);
    inner.map_or(unit.driver.to_string(), |it| {
        format!("{} of {}", unit.driver, limit::related(it))
    })
}

/// What goes with its due date.
pub fn due_range(unit: &DueUnit) -> String {
    match (unit.earliest, unit.latest) {
        (Some(from), Some(to)) if from == to => driver(unit),
        (Some(from), Some(_)) if matches!(unit.driver, Driver::HardLimit | Driver::Policy) => {
            format!("{}; may fail from {}", driver(unit), day(from))
        }
        (Some(from), Some(to)) => {
            let range = match range_width(unit) {
                ..=WIDEST_TO_THE_DAY => super::days(from, to),
                ..=WIDEST_TO_THE_MONTH => format!("{} to {}", month(from), month(to)),
                _ => format!("{} to {}", from.year(), to.year()),
            };
            only_if(unit.driver == Driver::MeasuredWear, "measured wear; ").to_owned() + &range
        }
        (Some(from), None) => format!("{} or later", month(from)),
        (None, _) if unit.at_random.is_some() && unit.status != Status::Unchecked => driver(unit),
        (None, _) => String::new(),
    }
}

/// What is left on each limit, the first to be reached first. A unit's only limit needs no name if
/// it is the plain one that its age is shown against.
pub fn left_to_limits(unit: &DueUnit) -> Vec<String> {
    match &unit.limits[..] {
        [] => Vec::from_iter(left_to_limit(unit)),
        [_] if has_plain_limit(unit) => Vec::from_iter(left_to_limit(unit)),
        limits => limit::briefly(limits),
    }
}

pub fn has_plain_limit(unit: &DueUnit) -> bool {
    unit.limits.iter().all(|it| {
        let is_by_age =
            |(interval, _): (Interval, _)| (interval.nominal() - it.left - unit.age).abs() < 0.5;
        let is_plain = it.part.is_none()
            && it.in_force_from.is_none()
            && it.missing.is_none()
            && it.of_inner.is_none();
        unit.limits.len() == 1
            && is_plain
            && it.clock == unit.clock
            && it.limit.is_some_and(is_by_age)
    })
}

fn left_to_limit(unit: &DueUnit) -> Option<String> {
    let left = unit.clock.show(unit.to_limit.filter(|&left| left >= 0.0)?);
    let bound = only_if(!unit.age_is_known, "at most ");
    Some(format!("{bound}{left} left"))
}

/// "its part number, and the date of its last overhaul".
pub fn missing(unit: &DueUnit) -> String {
    let mut missing = Vec::from_iter(unit.limits.iter().filter_map(limit::missing));
    missing.sort();
    missing.dedup();
    missing.join(", and ")
}
