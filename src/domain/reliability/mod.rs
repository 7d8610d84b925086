//! What the reliability report is made from: the history that refits store, and what engineers enter.

mod investigation;
mod level;
mod subject;

pub use investigation::{Investigation, StoredInvestigation};
pub use level::LevelEntry;
use serde::{Deserialize, Serialize};
pub use subject::RateSubject;

use super::event::{Finding, Removal, RemovalType};
use super::quantity::Clock;
use super::{AircraftId, AircraftTypeId, CategoryId, ComponentId, Date};

/// What one component type brings to the report.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ComponentHistory {
    pub months: Vec<PastMonth>,
    /// Each aircraft that carries it, and the day from which a removal would have been recorded.
    pub carriers: Vec<(AircraftId, Date)>,
    pub repeats: Vec<RepeatRemovals>,
}

/// One component type's month on one type of aircraft.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PastMonth {
    pub month: Date,
    pub type_id: AircraftTypeId,
    /// Hours wherever they are known.
    pub clock: Clock,
    /// The log never says how many units an aircraft carries, so the exposure counts one on each.
    pub is_per_aircraft: bool,
    /// How many serials were fitted at some time in the 12 months that end with this one.
    pub serials: i32,
    pub tally: Tally,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// What all its fitted units flew.
    pub exposure: f64,
    /// The same on the clock of the maker's MTBUR. Zero with no such figure, or where that is unknown.
    pub maker_exposure: f64,
    pub scheduled: i32,
    pub unscheduled: i32,
    /// Of the unscheduled removals, those in which the shop found a fault, and those in which it
    /// found none.
    pub confirmed: i32,
    pub no_fault_found: i32,
}

impl Tally {
    pub fn count(&mut self, removal: &Removal) {
        self.scheduled += i32::from(removal.kind == RemovalType::Scheduled);
        if removal.kind == RemovalType::Unscheduled {
            self.unscheduled += 1;
            match (removal.shop.finding, removal.shop.outcome) {
                (Some(Finding::NoFaultFound), _) => self.no_fault_found += 1,
                (Some(Finding::Confirmed), _) | (None, Some(_)) => self.confirmed += 1,
                _ => {}
            }
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            exposure: self.exposure + other.exposure,
            maker_exposure: self.maker_exposure + other.maker_exposure,
            scheduled: self.scheduled + other.scheduled,
            unscheduled: self.unscheduled + other.unscheduled,
            confirmed: self.confirmed + other.confirmed,
            no_fault_found: self.no_fault_found + other.no_fault_found,
        }
    }

    /// Unscheduled removals for each 1,000 of exposure.
    pub fn rate(self) -> Option<f64> {
        (self.exposure > 0.0).then(|| 1000.0 * f64::from(self.unscheduled) / self.exposure)
    }

    /// Of the shop's findings.
    pub fn no_fault_share(self) -> Option<f64> {
        (self.examined() > 0).then(|| f64::from(self.no_fault_found) / f64::from(self.examined()))
    }

    /// The unscheduled removals that have a shop finding.
    pub fn examined(self) -> i32 {
        self.confirmed + self.no_fault_found
    }
}

/// A unit's latest unscheduled removals, where they came much sooner than those of its type do.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RepeatRemovals {
    pub serial: String,
    pub first_on: Date,
    pub last_on: Date,
    /// That of its next unscheduled removal, from which it is judged afresh.
    pub next_on: Option<Date>,
    pub removals: i32,
    /// For a usual unit that flew as much, at the same ages.
    pub expected: f64,
    /// That a usual unit would do as badly.
    pub chance: f64,
    /// How many aircraft it came off. With one, the fault may be the aircraft's.
    pub aircraft: i32,
    /// Its unscheduled removals in the 12 months up to `last_on`, the most of them that have one cause,
    /// and those with no fault found.
    pub in_a_year: i32,
    pub alike: i32,
    pub no_fault_found: i32,
}

/// The unscheduled removals of one component type for one cause.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TopCause {
    pub component_id: ComponentId,
    pub component: String,
    pub category_id: Option<CategoryId>,
    pub category: Option<String>,
    pub removals: i64,
}

/// The delays that one component type caused on one type of aircraft, for one cause.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct DelayTotal {
    pub type_id: AircraftTypeId,
    pub component_id: ComponentId,
    pub component: String,
    pub category_id: Option<CategoryId>,
    pub category: Option<String>,
    pub month: Delays,
    /// The 12 months that end with that month.
    pub year: Delays,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Delays {
    pub count: i64,
    pub minutes: i64,
}

impl std::iter::Sum for Delays {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, it| Self {
            count: sum.count + it.count,
            minutes: sum.minutes + it.minutes,
        })
    }
}
