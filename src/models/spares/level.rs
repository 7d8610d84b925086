//! How many spares to own, where each one used is repaired or bought again.

use super::Shop;
use crate::models::demand::Pmf;

/// The mean time to make good one removal: (1 − scrap)·repair time + scrap·lead time.
pub fn pipeline_days(shop: Option<Shop>, lead_days: f64) -> f64 {
    shop.map_or(lead_days, |shop| {
        (1.0 - shop.scrap_rate) * shop.days + shop.scrap_rate * lead_days
    })
}

/// What s spares give, against a demand X over the pipeline's time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub spares: usize,
    /// P(X ≤ s).
    pub protection: f64,
    /// P(X ≤ s − 1).
    pub fill_rate: f64,
}

impl Level {
    /// The fewest spares whose protection reaches `service_level`.
    pub fn reaching(service_level: f64, demand: &Pmf) -> Self {
        let spares = demand.quantile(service_level);
        Self {
            spares,
            protection: demand.below(spares + 1),
            fill_rate: demand.below(spares),
        }
    }
}
