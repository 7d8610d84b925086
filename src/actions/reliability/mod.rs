//! The reliability programme: the month's report, its issues, alert levels and investigations.

mod entries;
mod issuing;
mod report;

pub use entries::{fix_levels, investigate, state_level};
pub(super) use entries::{write_investigation, write_level};
pub use issuing::{IssueChoice, ReportEdition, issue};
pub use report::{ReportRequest, Tallies, draft, rates};

/// Held by each change to the programme.
const PROGRAMME: &str = "onwing reliability programme";
