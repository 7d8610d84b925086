//! Whether one curve serves all units, or makers, positions and bases differ.

mod comparison;
mod log_rank;
mod search;

pub use comparison::{Comparison, GroupFit, compare_groups};
pub use search::{Contrast, Difference, LabelledLife, Search, find_differences};
