//! How one component type's spares are repaired or bought, and the level to hold that follows.

use super::outlook::{COVER_DAYS, StockLevel};
use crate::domain::fleet::ComponentDetails;
use crate::domain::ledger::{Ledger, Order};
use crate::domain::{Date, days_between};
use crate::models::demand::Futures;
use crate::models::spares::{Level, Shop, pipeline_days};

#[derive(Debug, Clone, Copy)]
pub struct SupplyTerms {
    pub lead_days: f64,
    /// None was given, so the usual one stands in.
    pub lead_time_is_assumed: bool,
    /// Set for a rotable.
    pub shop: Option<Shop>,
    pub service_level: f64,
}

impl SupplyTerms {
    pub fn new(details: &ComponentDetails, days_added_to_repairs: u32) -> Self {
        let shop = |days| Shop {
            days: f64::from(days) + f64::from(days_added_to_repairs),
            scrap_rate: details.scrap_rate.unwrap_or(0.0),
        };
        Self {
            lead_days: details.lead_time(),
            lead_time_is_assumed: details.lead_days.is_none(),
            shop: details.repair_days.map(shop),
            service_level: details.service_level(),
        }
    }

    /// How many days must be simulated to plan stock over a horizon of `days`.
    pub fn reach(&self, ledger: &Ledger, days: f64) -> f64 {
        let covered = match ledger.balances().is_empty() {
            true => days,
            false => days.max(self.lead_days) + COVER_DAYS,
        };
        covered.max(pipeline_days(self.shop, self.lead_days))
    }

    pub fn level(&self, futures: &Futures) -> StockLevel {
        let days = pipeline_days(self.shop, self.lead_days);
        let pipeline = futures.between(0.0, days).pmf();
        let level = Level::reaching(self.service_level, &pipeline);
        StockLevel {
            pipeline_days: days,
            pipeline_mean: pipeline.mean(),
            spares: level.spares,
            protection: level.protection,
            fill_rate: level.fill_rate,
        }
    }

    /// The day of its date, or else the lead time after it was placed. A late order has no day.
    pub fn arrival(&self, order: &Order, as_of: Date) -> Option<f64> {
        let day = match (order.due_on, order.placed_on) {
            (Some(due_on), _) => days_between(as_of, due_on),
            (None, Some(placed_on)) => days_between(as_of, placed_on) + self.lead_days,
            (None, None) if self.lead_time_is_assumed => return None,
            (None, None) => self.lead_days,
        };
        (day >= 0.0).then_some(day)
    }
}
