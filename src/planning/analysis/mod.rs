//! Life-data analysis of a file, or of any slice of a component type's records.

mod counting;
mod findings;
pub mod options;
mod positions;
mod records;
mod repairs;
mod slice;
#[cfg(test)]
mod tests;
mod timeline;

pub use counting::CountedBecause;
pub use findings::{Findings, GroupTests, contest_and_papers, largest_groups, oddest};
pub use positions::{PlainFit, PositionFits};
pub use records::{AnalysisRecords, Record, Selection};
pub use repairs::{end_to_end, recurrence};
pub use slice::Slice;
pub use timeline::{Explanatory, SeriesOf, Timeline};
