//! One-step-ahead forecasts of a series.
//!
//! [`compare`] sets neural networks against ARIMA and plain baselines, and [`study_causes`] asks
//! whether a failure's cause says anything about the time to the next. Both hold back the last
//! values as a test, and settle every scale, setting and choice on the values before them.

mod arima;
mod autoregression;
mod baselines;
mod cause_study;
mod comparison;
mod error;
mod history;
mod method;
mod network;
mod score;
mod season;
mod tuning;
mod validation;

pub use cause_study::{CauseStudy, Failure, Importance, Input, study_causes};
pub use comparison::{Comparison, ModelResult, NextValue, Options, compare};
pub use error::SeriesError;
pub use method::Model;
pub use score::Score;
pub use tuning::{Sensitivity, Trial};
