//! Mandatory limits on a unit's age, and how they change over time.

mod calendar;
mod entry;
mod history;
mod interval;
#[cfg(test)]
mod tests;

pub use calendar::{Certainty, Start, UnitCalendar, calendars};
pub use entry::{ComponentRow, LimitRow};
pub use history::{LimitHistory, LimitKey, Limits, Term, first_reached};
pub use interval::Interval;

use super::Date;
use super::fleet::AgeFrom;
use super::quantity::Clock;

/// Past this share of a limit, a unit has little life left, and a scheduled removal is put down to it.
pub const NEAR_LIMIT: f64 = 0.9;
/// The same for an expiry date, in days before it.
pub const NEAR_EXPIRY_DAYS: f64 = 90.0;

/// One entry about one limit.
#[derive(Debug, Clone, PartialEq)]
pub struct Limit {
    pub clock: Clock,
    /// With none, it counts from where the component type's ages do.
    pub age_from: Option<AgeFrom>,
    /// With none, it is for all units of the type.
    pub part: Option<String>,
    /// With none, the limit is lifted.
    pub interval: Option<Interval>,
    /// With none, it has always been in force.
    pub date: Option<Date>,
    /// Set on a figure with no date that another has replaced. It binds nothing, but explains the
    /// removals that were made for it.
    pub replaced_on: Option<Date>,
}

impl Limit {
    /// For all units, with no date.
    pub fn always(clock: Clock, interval: Option<Interval>) -> Self {
        Self {
            clock,
            age_from: None,
            part: None,
            interval,
            date: None,
            replaced_on: None,
        }
    }

    pub fn key(&self, usual_origin: AgeFrom) -> LimitKey {
        LimitKey {
            part: self.part.clone(),
            clock: self.clock,
            age_from: self.age_from.unwrap_or(usual_origin),
        }
    }
}
