//! The file to import next, and what it would give.

use super::InWords;
use crate::domain::words::counted;
use crate::planning::next_file::{MissingFile, NextFile};

/// Its kind, what people call it, and the columns that matter.
pub fn describe(file: MissingFile) -> (&'static str, &'static str, &'static str) {
    match file {
        MissingFile::Removals => ("removals", "your removal log", "aircraft, component, date"),
        MissingFile::Stock => ("stock", "a stock count", "component, on_hand"),
        MissingFile::Components => (
            "components",
            "lead times and prices",
            "component, lead_days, unit_cost, repair_days",
        ),
        MissingFile::Flights => ("usage", "flight hours", "aircraft, date, hours, cycles"),
        MissingFile::Installations => (
            "installations",
            "the units that are fitted now",
            "aircraft, component, installed_on, position, serial",
        ),
        MissingFile::Repairs => (
            "repairs",
            "your repair orders",
            "component, serial, sent_on, vendor, promised_on, returned_on",
        ),
        MissingFile::Limits => (
            "limits",
            "life limits, if your parts have any",
            "component, clock, limit",
        ),
    }
}

impl InWords for NextFile {
    fn in_words(&self) -> String {
        let types = counted(self.helps, "component type");
        match self.file {
            MissingFile::Removals => "No removal is expected from the records so far. A forecast needs the removals of the past, and a year or more is best.".into(),
            MissingFile::Stock => format!("Stock has not been counted for {types}. With a count, onwing can say when you will run out, and how many to buy."),
            MissingFile::Components => format!("A lead time or a price is missing for {types}. With both, the order dates follow your suppliers, and each purchase has a cost."),
            MissingFile::Flights => format!("Flight hours are missing for {types}. With them, an aircraft that flies more is expected to need more spares."),
            MissingFile::Installations => format!("For {types}, some fitted units have no known age. With their installation dates, onwing can say which units will come off next."),
            MissingFile::Repairs => format!("Repairs of {types} are assumed to come back on time. With the repair orders, onwing uses each vendor's real turnaround, and lists the repairs to chase."),
            MissingFile::Limits => "No limit is on record. With limits, the due list shows each unit that must come off, and the forecast includes those removals.".into(),
        }
    }
}
