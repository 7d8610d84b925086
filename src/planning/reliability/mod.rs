//! The reliability report: monthly tallies made at each refit, and one month's figures from them.

mod months;
mod report;
#[cfg(test)]
mod tests;

pub use months::{flying_by_month, past_months};
pub use report::{
    ComponentTallies, EARLIER_MONTHS, MonthlyTallies, Mtbf, ReliabilityReport, Scope, USUAL_SIGMAS,
};
