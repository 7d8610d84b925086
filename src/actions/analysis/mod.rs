//! Life-data analysis of a file, or of any slice of a component type's records.

mod counting;
mod findings;
mod labels;
mod observed;
pub mod options;
mod records;
mod slice;
mod split;
mod timeline;
pub mod wording;

pub use findings::Findings;
pub use observed::{ObservedLife, ObservedLives, end_to_end, recurrence};
pub use records::{AnalysisRecords, Record, Selection};
pub use slice::Slice;
pub use split::Split;
pub use timeline::{Explanatory, SeriesOf, Timeline};
