//! How the forecast would have done.

use super::InWords;
use crate::domain::quantity::percent;
use crate::domain::words::counted;
use crate::planning::backtest::{Backtest, ForecastMethod};

impl InWords for ForecastMethod {
    fn in_words(&self) -> String {
        let name = match self {
            Self::Blend => "onwing",
            Self::MtburPoisson => "MTBUR and Poisson",
            Self::LastYear => "Last year's average",
            Self::AgeAware => "Ages alone",
            Self::RecentRate => "Recent rate alone",
        };
        name.into()
    }
}

impl InWords for Backtest {
    /// There must be cases.
    fn in_words(&self) -> String {
        let [ours, usual] =
            [ForecastMethod::Blend, ForecastMethod::MtburPoisson].map(|it| self.score(it));
        let gain = ours.gain_over(usual);
        format!(
            "Over {}, onwing scored {:.0}% {} than MTBUR and Poisson. Its stock was enough {} of \
             the time, and theirs {}.",
            counted(self.cases.len(), "past forecast"),
            100.0 * gain.abs(),
            if gain < 0.0 { "worse" } else { "better" },
            percent(ours.stock_held),
            percent(usual.stock_held),
        )
    }
}
