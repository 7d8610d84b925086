//! What is being done about an alert or a rogue unit.

use serde::{Deserialize, Serialize};

use super::RateSubject;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::horizon::parse_month;
use crate::domain::{Date, InvestigationId};

/// Its subject, serial and month tell it from any other.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Investigation {
    pub subject: RateSubject,
    /// Of a rogue unit.
    pub serial: Option<String>,
    /// That of the report which raised it.
    pub month: Date,
    pub owner: Option<String>,
    pub finding: Option<String>,
    pub action: Option<String>,
    pub due_on: Option<Date>,
    /// The day from which the action was in effect.
    pub done_on: Option<Date>,
    pub closed_on: Option<Date>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredInvestigation {
    pub id: InvestigationId,
    pub facts: Investigation,
    /// The last unscheduled removal of its unit since the action.
    pub off_again_on: Option<Date>,
}

impl Investigation {
    /// With the gaps filled from `known`.
    pub fn or(self, known: &Self) -> Self {
        let known = known.clone();
        Self {
            owner: self.owner.or(known.owner),
            finding: self.finding.or(known.finding),
            action: self.action.or(known.action),
            due_on: self.due_on.or(known.due_on),
            done_on: self.done_on.or(known.done_on),
            closed_on: self.closed_on.or(known.closed_on),
            ..self
        }
    }

    /// What it must have by now. A row need not repeat what is on record, so this is asked of the whole.
    pub fn lacks(&self) -> Vec<Problem> {
        let lacks = [
            ("owner", self.owner.is_none(), "is required"),
            (
                "action",
                self.action.is_none() && self.done_on.is_some(),
                "is required once the action is done",
            ),
            (
                "finding",
                self.finding.is_none() && self.closed_on.is_some(),
                "is required to close the investigation",
            ),
        ];
        let lacks = lacks.into_iter().filter(|it| it.1);
        lacks
            .map(|(field, _, why)| Problem::invalid(field, why))
            .collect()
    }

    pub fn is_late_on(&self, day: Date) -> bool {
        self.done_on.or(self.closed_on).is_none() && self.due_on.is_some_and(|due| due < day)
    }
}

impl Entry for Investigation {
    fn take(fields: &mut Fields) -> Self {
        let it = Self {
            subject: RateSubject::take(fields),
            serial: fields.code("serial"),
            month: fields.required("month", |fields, name| fields.with(name, parse_month)),
            owner: fields.name("owner"),
            finding: fields.text("finding"),
            action: fields.text("action"),
            due_on: fields.date("due_on"),
            done_on: fields.past_date("done_on"),
            closed_on: fields.past_date("closed_on"),
        };
        if it.subject.is_general() && !fields.is_refused("chapter") {
            fields.refuse("component", "or a chapter is required");
        } else if it.serial.is_some() && it.subject.component.is_none() {
            fields.refuse("component", "is required with a serial");
        }
        if it.month > fields.today {
            fields.refuse("month", "is in the future");
        }
        for (field, date) in [("done_on", it.done_on), ("closed_on", it.closed_on)] {
            if date.is_some_and(|date| date < it.month) {
                fields.refuse(field, "is before the month of the alert");
            }
        }
        it
    }
}
