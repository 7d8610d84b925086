//! What can be done about a shortage, and a planner's decision to leave it for now.

use super::Date;
use super::fields::{Entry, Fields};
use super::words::words;

/// Unless a date is given, advice is put off for this long.
pub const PUT_OFF_DAYS: u64 = 7;

words! {
    /// The cheapest first.
    Remedy {
        Count = "count",
        Send = "send" | "send for repair",
        Chase = "chase",
        Transfer = "transfer",
        Borrow = "borrow",
        Buy = "buy" | "order",
    }
}

/// It replaces any earlier one about the same component type and remedy.
#[derive(Debug, Clone, PartialEq)]
pub struct PlannerDecision {
    pub component: String,
    pub remedy: Remedy,
    pub date: Date,
    /// The day on which the advice comes back.
    pub until: Date,
    pub reason: String,
}

impl Entry for PlannerDecision {
    fn take(fields: &mut Fields) -> Self {
        let date = fields.past_date("date").unwrap_or(fields.today);
        let until = fields
            .date("until")
            .or(date.checked_add_days(chrono::Days::new(PUT_OFF_DAYS)))
            .unwrap_or(date);
        if until < date {
            fields.refuse("until", format!("is before {date}"));
        }
        Self {
            component: fields.required("component", Fields::name),
            remedy: fields
                .required("action", |fields, name| fields.parsed(name).map(Some))
                .unwrap_or(Remedy::Buy),
            reason: fields.required("reason", Fields::name),
            date,
            until,
        }
    }
}
