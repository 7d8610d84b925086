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

// The names that 0.1.0 gave these.
pub use SensitivityPoint as Trial;
pub use SeriesComparison as Comparison;
pub use SeriesModel as Model;
pub use SeriesOptions as Options;
pub use cause_study::{CauseStudy, Failure, Importance, Input, study_causes};
pub use comparison::{ModelResult, NextValue, SeriesComparison, SeriesOptions, compare};
pub use error::SeriesError;
pub use method::SeriesModel;
pub use score::Score;
pub use tuning::{Sensitivity, SensitivityPoint};
