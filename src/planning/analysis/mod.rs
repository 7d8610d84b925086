//! Life-data analysis of a file, or of any slice of a component type's records.

mod counting;
mod findings;
mod groups;
mod interval;
pub mod options;
mod positions;
mod records;
mod repairs;
mod series;
mod slice;
#[cfg(test)]
mod tests;
mod timeline;
mod undated;

pub use counting::CountedBecause;
pub use findings::{Findings, contest_and_papers, largest_groups};
pub use groups::{FactorVerdict, GroupTests};
pub use interval::AgainstInterval;
pub use positions::{PlainFit, PositionFits};
pub use records::{AnalysisRecords, Record, Selection};
pub use repairs::{end_to_end, recurrence};
pub use series::{SeriesInputs, is_a_help};
pub use slice::Slice;
pub use timeline::{Explanatory, SeriesOf, Timeline};
pub use undated::{checked_life, fails_after_its_end, first_clock};
