//! A fitted unit's age, and how near it is to coming off.

use super::{day, only_if};
use crate::domain::due::{Driver, DueUnit, Status};

pub fn age(unit: &DueUnit) -> String {
    let bound = only_if(!unit.age_is_known, "at least ");
    format!("{bound}{}", unit.clock.show(unit.age))
}

/// "Overdue by 3.2 h".
pub fn status(unit: &DueUnit) -> String {
    let words = match (unit.status, unit.driver) {
        (Status::Overdue, _) => {
            let past = unit.clock.show(-unit.to_limit.unwrap_or(0.0));
            return format!("Overdue by {past}");
        }
        (Status::NoRecentRecord, _) => "No recent record",
        (Status::DueSoon, Driver::HardLimit) => "Limit soon",
        (Status::DueSoon, Driver::Policy) if unit.remaining == Some(0.0) => "Policy age reached",
        (Status::DueSoon, Driver::Policy) => "Planned soon",
        (Status::DueSoon, _) => "Expected soon",
        (Status::Later, _) if !unit.age_is_known => "Age unknown",
        (Status::Later, _) => "In service",
    };
    words.into()
}

/// What goes with its due date.
pub fn due_range(unit: &DueUnit) -> String {
    match (unit.earliest, unit.latest) {
        (Some(from), Some(to)) if from == to => unit.driver.to_string(),
        (Some(from), Some(_)) if unit.driver != Driver::Wear => {
            format!("{}; may fail from {}", unit.driver, day(from))
        }
        (Some(from), Some(to)) => super::days(from, to),
        (Some(from), None) => format!("{} or later", day(from)),
        (None, _) => String::new(),
    }
}

pub fn left_to_limit(unit: &DueUnit) -> Option<String> {
    let left = unit.clock.show(unit.to_limit.filter(|&left| left >= 0.0)?);
    let bound = only_if(!unit.age_is_known, "at most ");
    Some(format!("{bound}{left} left"))
}
