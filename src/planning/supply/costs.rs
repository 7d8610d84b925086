//! What it costs to hold a spare and to be without one, and the service level that follows.

use rust_decimal::prelude::ToPrimitive;

use crate::domain::fleet::ComponentDetails;
use crate::domain::part::Part;

/// Of its price, for each year: capital, storage and insurance.
pub const HOLDING_RATE: f64 = 0.2;
/// Stands in where the cost of a shortage is not given.
pub const GROUNDED_DAY_COST: f64 = 10_000.0;
/// Those in which that figure is about right.
const LIKE_THE_DOLLAR: [&str; 9] = ["$", "USD", "EUR", "GBP", "CHF", "CAD", "AUD", "NZD", "SGD"];
/// Simulations cannot tell a rarer shortage.
const HIGHEST_SERVICE: f64 = 0.998;
const LOWEST_SERVICE: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub struct BreakEven {
    /// A spare pays for itself if it is needed on a greater share of the days than this.
    pub share: f64,
    pub is_assumed: bool,
}

impl BreakEven {
    /// None where a service level is stated, or the two costs are not known in one currency.
    pub fn of(details: &ComponentDetails, part: Option<&Part>) -> Option<Self> {
        let mut prices = [part, None]
            .into_iter()
            .filter_map(|it| details.price_of(it));
        let (price, daily) = match (details.service_level, details.shortage_cost) {
            (Some(_), _) => return None,
            (_, Some(cost)) => (
                prices.find(|it| it.currency == details.currency)?,
                cost.to_f64()?,
            ),
            (_, None) => (
                prices.find(|it| {
                    it.currency
                        .as_deref()
                        .is_none_or(|it| LIKE_THE_DOLLAR.contains(&it))
                })?,
                GROUNDED_DAY_COST * details.criticality?.weight(),
            ),
        };
        Some(Self {
            share: (HOLDING_RATE / 365.0 * price.amount.to_f64()? / daily).min(1.0),
            is_assumed: details.shortage_cost.is_none(),
        })
    }

    /// A cost that is only assumed may lower the `usual` level, but never raises it.
    pub fn service_level(self, usual: f64) -> f64 {
        let highest = if self.is_assumed {
            usual
        } else {
            HIGHEST_SERVICE
        };
        ((1e4 * (1.0 - self.share)).round() / 1e4).clamp(LOWEST_SERVICE, highest)
    }
}
