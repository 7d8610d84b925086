//! How the forecast would have done.

use std::collections::BTreeMap;

use super::{InWords, money};
use crate::domain::quantity::{grouped, percent};
use crate::domain::words::counted;
use crate::planning::backtest::{Backtest, ForecastMethod, HEADLINE_FILL, IssueBacktest};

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
        format!(
            "Over {}, onwing scored {} than the usual method (MTBUR and Poisson). The stock that onwing advised was enough {} of the time, compared with {} for the usual method.{}",
            counted(self.cases.len(), "past forecast"),
            change(ours.gain_over(usual), ["better", "worse"]),
            percent(ours.stock_held),
            percent(usual.stock_held),
            self.spoilt_by()
                .map_or(String::new(), |(name, gain)| format!(
                    " Without {name}, onwing scored {}. Read the notes on that part's Spares tab.",
                    change(gain, ["better", "worse"])
                )),
        )
    }
}

impl InWords for IssueBacktest {
    fn in_words(&self) -> String {
        format!(
            "For the last {} months of {}, onwing scored {} than the usual method for such parts (SBA). The stock that onwing advised for a 95% service level was enough {} of the time, compared with {} for SBA.",
            self.months,
            counted(self.parts, "consumable"),
            change(
                1.0 - self.onwing.scaled_crps / self.sba.scaled_crps.max(1e-9),
                ["better", "worse"]
            ),
            percent(self.onwing.stock_held),
            percent(self.sba.stock_held),
        )
    }
}

/// None unless both methods can fill that share. `prices` are in the home `currency`, by component type.
pub fn equal_fill(
    backtest: &Backtest,
    prices: &BTreeMap<String, f64>,
    currency: &Option<String>,
) -> Option<String> {
    let methods = [ForecastMethod::Blend, ForecastMethod::MtburPoisson];
    let [ours, usual] = methods.map(|it| backtest.units_for_fill(it, HEADLINE_FILL));
    let (ours, usual) = ours.zip(usual)?;
    let [our_value, usual_value] =
        methods.map(|it| backtest.value_for_fill(it, HEADLINE_FILL, prices));
    let worth = our_value.zip(usual_value).map(|(ours, usual)| {
        format!(
            " In an average quarter that stock is worth {}, compared with {}.",
            money::estimate(ours, currency),
            money::estimate(usual, currency)
        )
    });
    Some(format!(
        "To fill {HEADLINE_FILL}% of the demand, onwing needed {} stock than MTBUR and Poisson: {} units for each part in each quarter, compared with {}.{}",
        change(1.0 - ours / usual, ["less", "more"]),
        grouped(ours, 1),
        grouped(usual, 1),
        worth.unwrap_or_default()
    ))
}

fn change(gain: f64, [if_gained, if_lost]: [&str; 2]) -> String {
    let share = match gain.abs() {
        ..0.005 => "under 1".into(),
        size => grouped(100.0 * size, 0),
    };
    format!("{share}% {}", if gain < 0.0 { if_lost } else { if_gained })
}
