//! The estimators beyond the two-parameter likelihood.

mod bootstrap;
pub mod mixture;
mod regression;
mod threshold;

pub use bootstrap::bootstrap_lines;
pub use regression::{Regression, Residuals, Worksheet, WorksheetRow};
pub use threshold::{NoThreshold, ThresholdFit, ThresholdSlice};
