//! What a page may ask of the series models, and what is assumed where it does not say.

use super::{Explanatory, SeriesOf};
use crate::domain::fields::{Entry, Fields};
use crate::models::series::{CauseStudy, SeriesOptions};

/// Larger networks take too long for a page. `onwing series` has them.
const MOST_LAGS: i32 = 8;
const MOST_HIDDEN: i32 = 16;
const MOST_TESTED: i32 = 60;

pub struct SeriesInputs {
    pub of: SeriesOf,
    pub explanatory: Option<Explanatory>,
    test: Option<usize>,
    lags: Option<usize>,
    hidden: Option<usize>,
}

impl Entry for SeriesInputs {
    fn take(fields: &mut Fields) -> Self {
        let mut size = |name, most| fields.whole(name, 1..=most).map(|it| it as usize);
        Self {
            test: size("test", MOST_TESTED),
            lags: size("lags", MOST_LAGS),
            hidden: size("hidden", MOST_HIDDEN),
            of: fields.parsed("of").unwrap_or(SeriesOf::Gaps),
            explanatory: fields.parsed("explanatory"),
        }
    }
}

impl SeriesInputs {
    /// For a series of `length` values.
    pub fn options(&self, length: usize) -> SeriesOptions {
        SeriesOptions {
            test: self.test.unwrap_or((length / 5).clamp(1, 12)),
            lags: self.lags,
            hidden: self.hidden,
            period: (self.of == SeriesOf::Months).then_some(12),
            seed: 0,
        }
    }
}

/// The network beat the plain mean both in cross-validation and on the values held back.
pub fn is_a_help(study: &CauseStudy) -> bool {
    study.beats_mean && study.network.rmse < study.mean.rmse
}
