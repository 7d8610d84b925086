//! The lives that statistics can take: which fitments count, as what, and with which labels.

mod gathered;
pub mod labels;
mod observed;
#[cfg(test)]
mod tests;

pub use gathered::{
    FEWEST_FAILURES, GatheredLives, Objection, demand_rule, observed_life, undated_life,
};
pub use observed::{ObservedLife, ObservedLives};

/// Why the engine cannot refuse lives that come from the records.
pub const CHECKED: &str = "ages were checked on entry";
