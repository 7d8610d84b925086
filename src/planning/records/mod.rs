//! The records as they stood on one day, and the ages that follow from them.

mod component;
pub mod exposure;
#[cfg(test)]
mod tests;
mod usage;

pub use component::{AgedRecords, ComponentRecords};
pub use usage::{FleetPlan, FleetUsage, FlyingLogs};
