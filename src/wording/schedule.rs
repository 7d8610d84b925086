//! A fitted unit's age, and how near it is to coming off.

use super::{day, limit, only_if};
use crate::domain::due::{Driver, DueUnit, Status};
use crate::domain::limit::Interval;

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
        (Status::DueSoon, Driver::HardLimit) => "Limit soon",
        (Status::DueSoon, _) if unit.is_unchecked() => "Limit not checked",
        (Status::DueSoon, Driver::Policy) if unit.remaining == Some(0.0) => "Policy age reached",
        (Status::DueSoon, Driver::Policy) => "Planned soon",
        (Status::DueSoon, Driver::MeasuredWear) => "Worn out soon",
        (Status::DueSoon, _) => "Expected soon",
        (Status::Unchecked, _) => "Limit not checked",
        (Status::Later, _) if !unit.age_is_known => "Age unknown",
        (Status::Later, _) => "In service",
    };
    words.into()
}

/// What sets its due date: "hard limit of HP disk D1".
pub fn driver(unit: &DueUnit) -> String {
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
        (Some(from), Some(to)) if unit.driver == Driver::MeasuredWear => {
            format!("{}; {}", unit.driver, super::days(from, to))
        }
        (Some(from), Some(to)) => super::days(from, to),
        (Some(from), None) => format!("{} or later", day(from)),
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
