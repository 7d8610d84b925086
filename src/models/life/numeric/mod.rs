//! Numerical tools that know nothing of lives.

pub mod gamma;
mod jet;
pub mod normal;
mod solve;

pub use jet::Jet;
pub use solve::{Beyond, evenly, falling_root, peak_between};
