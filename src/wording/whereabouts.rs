//! Where a unit is, and what is on loan.

use super::{InWords, day};
use crate::domain::ledger::Loan;
use crate::domain::movement::MovementKind;
use crate::domain::station::Stations;
use crate::domain::whereabouts::{UnitState, UnitStatus};

/// "serviceable at YYC since 3 May 2025", to follow "is".
pub fn state(it: &UnitState, stations: &Stations) -> String {
    let before =
        |word: &str, name: Option<&str>| name.map(|it| format!(" {word} {it}")).unwrap_or_default();
    let (station, party) = (stations.name_of(it.station.as_deref()), it.party.as_deref());
    let (since, due) = (it.since.map(day), it.due_on.map(day));
    let (since, due) = (since.as_deref(), due.as_deref());
    let (place, promise) = match it.status {
        UnitStatus::Scrapped => return format!("scrapped{}", before("since", since)),
        UnitStatus::Unknown => return "at an unknown location".into(),
        UnitStatus::Fitted | UnitStatus::Gone => (it.status.to_string(), ""),
        UnitStatus::InTransit => (format!("in transit{}", before("to", station)), "due on"),
        UnitStatus::AtVendor => (
            format!("at {} for repair", party.unwrap_or("a vendor")),
            "promised for",
        ),
        UnitStatus::OnLoan => (format!("on loan{}", before("to", party)), "due back on"),
        status => (format!("{status}{}", before("at", station)), ""),
    };
    let promise = due
        .map(|due| format!(", {promise} {due}"))
        .unwrap_or_default();
    format!("{place}{}{promise}", before("since", since))
}

impl InWords for Loan {
    fn in_words(&self) -> String {
        let party = self.party.as_deref().unwrap_or("another party");
        match self.kind {
            MovementKind::Borrow => format!("Borrowed from {party}"),
            MovementKind::Lend => format!("Lent to {party}"),
            MovementKind::ExchangeIn => format!("Core owed to {party}"),
            _ => format!("Core owed by {party}"),
        }
    }
}
