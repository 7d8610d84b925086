//! What each month brought, as refits store it for the reliability report.

use serde::{Deserialize, Serialize};

use super::Date;
use super::event::{Finding, Removal, RemovalType};
use super::quantity::Clock;

/// One component type's month.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PastMonth {
    pub month: Date,
    /// Hours wherever they are known.
    pub clock: Clock,
    /// The log never says how many units an aircraft carries, so the exposure counts one on each.
    pub is_per_aircraft: bool,
    pub tally: Tally,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    /// What all its fitted units flew.
    pub exposure: f64,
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

/// The whole fleet's month.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct FleetMonth {
    pub month: Date,
    pub aircraft: u32,
    pub aircraft_days: f64,
    pub hours: f64,
    pub cycles: f64,
}

impl FleetMonth {
    pub fn flown(&self, clock: Clock) -> f64 {
        match clock {
            Clock::Hours => self.hours,
            Clock::Cycles => self.cycles,
            Clock::Days => self.aircraft_days,
        }
    }
}
