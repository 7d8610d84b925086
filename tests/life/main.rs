//! The life-data engine, through its public interface.

mod by_hand;
mod calibration;
mod groups;
mod hard_cases;
mod models;
mod papers;
mod properties;
mod recurrence;
mod support;
