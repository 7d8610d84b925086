//! The one fleet simulator. It is public for the project's own tests, and is no stable API.

mod aircraft;
pub(crate) mod demo;
mod engine;
pub(crate) mod large;
mod rows;
pub(crate) mod tutorial;

pub use aircraft::SimulatedAircraft;
pub use engine::{Random, SimulatedComponent, SimulatedEvent, SimulatedUnit, SimulatedVendor};
pub use rows::{REPAIRS, shelf_on};
