//! Alert levels that someone has stated, or the method by which they are worked out.

use super::RateSubject;
use crate::domain::Date;
use crate::domain::fields::{Entry, Fields};
use crate::domain::horizon::{month_of, parse_month};
use crate::domain::quantity::Clock;

/// It holds until a later one about the same subject. With no level and no sigmas, it brings back
/// the usual method.
#[derive(Debug, Clone, PartialEq)]
pub struct LevelEntry {
    pub subject: RateSubject,
    /// Of the month's rate, and of the 3-month rate.
    pub level: Option<f64>,
    pub level_3_months: Option<f64>,
    /// The levels hold only while the rate is on this clock. With none, on any.
    pub clock: Option<Clock>,
    /// Levels are the mean plus this many standard deviations.
    pub sigmas: Option<f64>,
    /// Its first and last months.
    pub from: Date,
    pub until: Option<Date>,
    pub reason: String,
}

impl LevelEntry {
    pub fn states_a_level(&self) -> bool {
        self.level.or(self.level_3_months).is_some()
    }

    pub fn holds_in(&self, month: Date) -> bool {
        self.from <= month && self.until.is_none_or(|until| month <= until)
    }
}

impl Entry for LevelEntry {
    fn take(fields: &mut Fields) -> Self {
        let it = Self {
            subject: RateSubject::take(fields),
            level: fields.number("level", 0.0..=1e6),
            level_3_months: fields.number("level_3_months", 0.0..=1e6),
            clock: fields.parsed("clock"),
            sigmas: fields.number("sigmas", 1.0..=4.0),
            from: fields
                .with("from", parse_month)
                .unwrap_or(month_of(fields.today)),
            until: fields.with("until", parse_month),
            reason: fields.required("reason", Fields::text),
        };
        if it.states_a_level() && it.subject.is_general() {
            fields.refuse("component", "or a chapter is required for a level");
        }
        if it.states_a_level() && it.sigmas.is_some() {
            fields.refuse("sigmas", "must be empty where a level is stated");
        }
        if it.until.is_some_and(|until| until < it.from) {
            fields.refuse("until", "is before the first month");
        }
        it
    }
}
