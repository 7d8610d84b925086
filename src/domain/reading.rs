//! What an airframe's meters showed on a day.

use super::Date;
use super::fields::{Entry, Fields};
use super::quantity::{Clock, Totals};

/// Ends a message about totals that are far from the last.
pub const IF_METER_CHANGED: &str = ". If the meter was changed, enter its first reading under Flight hours and tick \"Meter changed\"";

/// An airframe's total hours and cycles on a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reading {
    pub date: Date,
    pub totals: Totals,
    /// The totals that it gives start afresh with it.
    pub meter_changed: bool,
}

impl Reading {
    pub fn new(date: Date, totals: Totals) -> Self {
        Self {
            date,
            totals,
            meter_changed: false,
        }
    }

    pub fn on(self, clock: Clock) -> Option<(Date, f64)> {
        Some((self.date, self.totals.on(clock)?))
    }

    /// Whether it says nothing that `known` does not.
    pub fn repeats(self, known: impl Fn(Self) -> bool) -> bool {
        known(self)
            || known(Self {
                meter_changed: true,
                ..self
            })
    }
}

/// A row of the usage file.
#[derive(Debug, Clone)]
pub struct ReadingRow {
    pub aircraft: String,
    pub reading: Reading,
}

impl Entry for ReadingRow {
    fn take(fields: &mut Fields) -> Self {
        let aircraft = fields.required("aircraft", Fields::code);
        let reading = Reading {
            date: fields.required("date", Fields::past_date),
            totals: fields.totals("hours", "cycles"),
            meter_changed: fields.yes_or_no("meter_changed").unwrap_or(false),
        };
        if reading.totals.is_empty() && !fields.is_refused("cycles") {
            fields.refuse("hours", "is required where there are no cycles");
        }
        Self { aircraft, reading }
    }
}
