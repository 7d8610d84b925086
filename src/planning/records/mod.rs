//! The records as they stood on one day, and the ages that follow from them.

mod checks;
mod component;
#[cfg(test)]
mod conservation;
mod contents;
pub mod exposure;
mod limits;
mod spares;
mod status;
#[cfg(test)]
mod tests;
mod usage;
mod whereabouts;

pub use checks::LimitCheck;
pub use component::{AgedRecords, ComponentRecords};
pub use limits::{Moment, Overrun, RECENT_LIVES};
pub use spares::DatedSpare;
pub use status::PartStatus;
pub use usage::{FleetPlan, FleetUsage, FlyingLogs};
