//! What an airframe's meters showed on a day.

use super::Date;
use super::fields::{Entry, Fields};
use super::quantity::Totals;

/// An airframe's total hours and cycles on a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reading {
    pub date: Date,
    pub totals: Totals,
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
        };
        if reading.totals.is_empty() && !fields.is_refused("cycles") {
            fields.refuse("hours", "is required where there are no cycles");
        }
        Self { aircraft, reading }
    }
}
