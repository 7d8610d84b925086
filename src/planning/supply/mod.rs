//! Stock against the futures: when it runs out, what to order, and what level to hold.

mod outlook;
mod shelf;
mod terms;
#[cfg(test)]
mod tests;

pub use outlook::{COVER_DAYS, Purchase, StockLevel, StockOutlook, SupplyNote};
use shelf::Shelf;
pub use terms::SupplyTerms;

use super::SEED;
use super::demand::DemandSimulation;
use super::records::DatedSpare;
use crate::domain::horizon::date_after;
use crate::domain::ledger::{Ledger, Order};
use crate::domain::stock::StockCount;
use crate::domain::{Date, days_between};
use crate::models::spares::{Projection, Supply};

/// A spare that is less likely than this to be needed has no claim on a budget.
const LEAST_NEED: f64 = 0.002;

pub struct StockProjection {
    /// With a balance for the end of each month of the horizon.
    pub projection: Projection,
    terms: SupplyTerms,
    as_of: Date,
    lines: Vec<StockCount>,
    orders: Vec<Order>,
    expired: i32,
    /// Of the spares on hand, up to the end of the horizon.
    expiries: Vec<Date>,
}

impl StockProjection {
    /// None where stock has never been counted.
    pub fn new(
        terms: SupplyTerms,
        ledger: &Ledger,
        spares: &[DatedSpare],
        demand: &DemandSimulation,
    ) -> Option<Self> {
        let lines = Some(ledger.balances()).filter(|lines| !lines.is_empty())?;
        let (as_of, orders) = (demand.as_of, ledger.orders());
        let Shelf {
            lines,
            expired,
            mut expiries,
        } = Shelf::new(lines, spares, as_of);
        let expiry_days = Vec::from_iter(expiries.iter().map(|&it| days_between(as_of, it)));
        expiries.retain(|&it| days_between(as_of, it) <= demand.days);
        let delivery = |order: &Order| Some((terms.arrival(order, as_of)?, order.quantity.into()));
        let on_hand: i64 = lines.iter().map(|line| i64::from(line.on_hand)).sum();
        let in_repair: i64 = lines.iter().map(|line| i64::from(line.in_repair)).sum();
        // Units that were fitted from an empty shelf must have come back from the shop unrecorded.
        let returned = (-on_hand).clamp(0, in_repair);
        let supply = Supply {
            on_hand: on_hand + returned,
            deliveries: orders.iter().filter_map(delivery).collect(),
            in_repair: in_repair - returned,
            shop: terms.shop,
            lead_days: terms.lead_days,
        };
        let ends = demand.months().into_iter().map(|month| month.end);
        let days = Vec::from_iter(ends.chain([demand.reach]));
        Some(Self {
            projection: Projection::with_expiries(
                &demand.futures,
                &supply,
                &expiry_days,
                &days,
                SEED,
            ),
            expired,
            expiries,
            terms,
            as_of,
            lines,
            orders,
        })
    }

    pub fn notes(&self) -> impl Iterator<Item = SupplyNote> {
        let on_hand: i32 = self.lines.iter().map(|it| it.on_hand).sum();
        let has_several = self.lines.len() > 1;
        let is_unnamed = |it: &&StockCount| it.part.is_none() && it.on_hand > 0;
        let unnamed = self.lines.iter().find(is_unnamed).filter(|_| has_several);
        let is_uncertain = |it: &&Order| self.terms.arrival(it, self.as_of).is_none();
        let uncertain = self.orders.iter().filter(is_uncertain);
        let uncertain = uncertain.map(|it| it.quantity).sum();
        let is_assumed = self.terms.lead_time_is_assumed;
        let notes = [
            is_assumed.then_some(SupplyNote::AssumedLeadTime(self.terms.lead_days)),
            (on_hand < 0).then_some(SupplyNote::Overdrawn(-on_hand)),
            unnamed.map(|line| SupplyNote::UnnamedPart(line.on_hand)),
            (uncertain > 0).then_some(SupplyNote::UncertainOrders(uncertain)),
            (self.expired > 0).then_some(SupplyNote::Expired(self.expired)),
            self.expiries
                .first()
                .map(|&it| SupplyNote::Expiring(self.expiries.len(), it)),
        ];
        notes.into_iter().flatten()
    }

    pub fn outlook(&self, days: f64) -> StockOutlook {
        let service_level = self.terms.service_level;
        let (shortages, avoidable) = (&self.projection.shortages, &self.projection.avoidable);
        let date = |chance| {
            let day = shortages.day_at_chance(chance);
            date_after(self.as_of, day.filter(|&day| day <= days)?)
        };
        let need = avoidable
            .deepest_by(self.terms.lead_days + COVER_DAYS)
            .pmf();
        let chances = need.0.iter().scan(1.0, |above, exactly| {
            *above -= exactly;
            Some((*above * 1e4_f64).round() / 1e4)
        });
        StockOutlook {
            lines: self.lines.clone(),
            orders: self.orders.clone(),
            expired: self.expired,
            service_level,
            at_risk_from: date(1.0 - service_level),
            likely_out_on: date(0.5),
            shortfall: shortages.deepest_by(days).quantile(service_level),
            purchase: self.purchase(days),
            chances_of_need: chances.take_while(|&chance| chance >= LEAST_NEED).collect(),
        }
    }

    /// An order that is in by the day before stock is at risk, and lasts [`COVER_DAYS`] from then.
    /// A shortage that will be over before any order could arrive calls for none.
    fn purchase(&self, days: f64) -> Option<Purchase> {
        let (service_level, lead_days) = (self.terms.service_level, self.terms.lead_days);
        let (shortages, avoidable) = (&self.projection.shortages, &self.projection.avoidable);
        let at_risk = avoidable.day_at_chance(1.0 - service_level)?;
        let needed = Some(at_risk.floor()).filter(|&day| day <= days.max(lead_days))?;
        let covered = needed + COVER_DAYS;
        Some(Purchase {
            quantity: avoidable.deepest_by(covered).quantile(service_level),
            order_by: date_after(self.as_of, needed - lead_days)?,
            is_late: needed == lead_days && shortages.chance_by(lead_days) > 1.0 - service_level,
            covers_until: date_after(self.as_of, covered)?,
        })
    }
}
