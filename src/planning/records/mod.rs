//! The records as they stood on one day, and the ages that follow from them.

mod checks;
mod component;
pub mod exposure;
mod limits;
mod spares;
#[cfg(test)]
mod tests;
mod usage;

pub use checks::LimitCheck;
pub use component::{AgedRecords, ComponentRecords};
pub use limits::{Moment, Overrun, RECENT_LIVES};
pub use spares::DatedSpare;
pub use usage::{FleetPlan, FleetUsage, FlyingLogs};
