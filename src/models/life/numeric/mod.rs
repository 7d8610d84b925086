//! Numerical tools that know nothing of lives.

mod jet;
pub mod normal;
mod solve;

pub use jet::Jet;
pub use solve::{Beyond, evenly, falling_root, peak_between};
