//! The replacement policies that planners adopt.

use serde::{Deserialize, Serialize};

use super::Date;
use super::fields::{Entry, Fields, Problem};
use super::fleet::ComponentDetails;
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
    /// Otherwise its age is on the component's own clock.
    pub names_clock: bool,
}

impl PolicyRow {
    pub fn policy_for(&self, component: &ComponentDetails) -> Result<Policy, Problem> {
        if self.names_clock || self.policy.age.is_none() {
            return Ok(self.policy);
        }
        let why = || {
            format!(
                "is required with an age, since {} has no clock",
                component.name
            )
        };
        let clock = component
            .clock
            .ok_or_else(|| Problem::invalid("clock", why()))?;
        Ok(Policy {
            clock,
            ..self.policy
        })
    }
}

impl Entry for PolicyRow {
    fn take(fields: &mut Fields) -> Self {
        let (age, clock) = (fields.amount("replace_at"), fields.parsed("clock"));
        if age.is_some_and(|age| age < 1.0) {
            fields.refuse(
                "replace_at",
                "must be at least 1; leave it empty to run to failure",
            );
        }
        Self {
            component: fields.required("component", Fields::name),
            names_clock: clock.is_some(),
            policy: Policy {
                date: fields.past_date("date").unwrap_or(fields.today),
                age,
                clock: clock.unwrap_or(Clock::Hours),
            },
        }
    }
}
