//! The replacement policies that planners adopt.

use serde::{Deserialize, Serialize};

use super::Date;
use super::fields::{Entry, Fields};
use super::quantity::Clock;

/// In force from its date until the next one's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Policy {
    pub date: Date,
    /// The age at which units are replaced. With none, they run to failure or to the hard limit.
    pub age: Option<f64>,
    pub clock: Clock,
}

impl Policy {
    pub fn age_on(&self, clock: Clock) -> Option<f64> {
        self.age.filter(|_| self.clock == clock)
    }
}

/// A policy as it is entered.
#[derive(Debug, Clone)]
pub struct PolicyRow {
    pub component: String,
    pub policy: Policy,
}

impl Entry for PolicyRow {
    fn take(fields: &mut Fields) -> Self {
        let (age, clock) = (fields.amount("replace_at"), fields.parsed("clock"));
        if age.is_some_and(|age| age < 1.0) {
            fields.refuse(
                "replace_at",
                "must be at least 1; leave it empty to run to failure",
            );
        } else if age.is_some() && clock.is_none() {
            fields.refuse("clock", "is required with an age");
        }
        Self {
            component: fields.required("component", Fields::name),
            policy: Policy {
                date: fields.past_date("date").unwrap_or(fields.today),
                age,
                clock: clock.unwrap_or(Clock::Hours),
            },
        }
    }
}
