//! What has changed since a report was issued.

use super::{aircraft_type, subject};
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::planning::reliability::ReportCorrection;
use crate::wording::InWords;

impl InWords for ReportCorrection {
    fn in_words(&self) -> String {
        let now_or_not = |is_so: &bool| if *is_so { "now" } else { "no longer" };
        match self {
            Self::Alert(it, is_over) => format!("{} is {} over its alert level.", subject(it, true), now_or_not(is_over)),
            Self::Rogue(component, serial, is_named) => format!("{component} {serial} is {} a rogue unit.", now_or_not(is_named)),
            Self::Removals(it, months, [was, now]) => {
                let span = if *months == 1 { "the month".into() } else { counted(months, "month") };
                format!("{} now has {} in {span}. The issued report had {was}.", subject(it, true), counted(now, "unscheduled removal"))
            }
            Self::Flying(name, both) => {
                let [was, now] = both.map(|it| format!("{} hours and {} cycles", grouped(it[0], 0), grouped(it[1], 0)));
                format!("{} flew {now}. The issued report had {was}.", aircraft_type(name, false))
            }
            Self::Delays([was, now]) => format!("The 12 months now have {}. The issued report had {}.", now.in_words(), was.in_words()),
            Self::RatesOrLevels(lines) => format!("Other figures have changed in {} of the tables.", counted(lines, "row")),
            Self::Findings => "Shop findings have been added or changed. They change the MTBF and the share of removals with no fault found.".into(),
            Self::Causes => "Some removals are now in another category of cause.".into(),
        }
    }
}
