//! The reliability report: each component type's history, made at a refit, and a month's report from
//! those. An issued report is kept for good, so its types' fields and variants keep their names.

#[cfg(test)]
mod calibration;
mod corrections;
mod doubts;
mod flying;
mod follow_up;
mod history;
mod levels;
mod lines;
mod repeats;
mod report;
mod tallies;
#[cfg(test)]
mod tests;
mod watches;

pub use corrections::ReportCorrection;
pub use doubts::ReportDoubt;
pub use follow_up::{ActionCheck, FollowUp, SpellRate};
pub use history::history;
pub use levels::{AlertLevel, LevelSource, RateWindow};
pub use lines::{RateLine, TypeReport};
pub use report::{Programme, ReliabilityReport, ReportRecords, RogueUnit, usual_month};
pub use tallies::{AgainstMaker, MonthlyTallies, Mtbf};

use chrono::Months;

use crate::domain::Date;

fn months_before(month: Date, count: u32) -> Date {
    month - Months::new(count)
}

/// Both ends are included.
fn each_month(first: Date, last: Date) -> impl Iterator<Item = Date> {
    let months = std::iter::successors(Some(first), |&it| Some(it + Months::new(1)));
    months.take_while(move |&it| it <= last)
}
