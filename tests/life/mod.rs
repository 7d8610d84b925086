//! The life-data engine, through its public interface.

mod by_hand;
mod calibration;
mod coarse_ages;
mod groups;
mod hard_cases;
mod mixed_fleets;
mod models;
mod papers;
mod properties;
mod recurrence;
mod support;
