//! The life-data engine, through its public interface.

mod by_hand;
mod calibration;
mod support;
