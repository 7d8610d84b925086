//! Stock against the futures: when it runs out, what to order, and what level to hold.

use super::SEED;
use super::demand::DemandModel;
use crate::domain::fleet::ComponentDetails;
use crate::domain::horizon::date_after;
use crate::domain::ledger::{Ledger, Order};
use crate::domain::plan::{COVER_DAYS, Purchase, StockLevel, StockOutlook};
use crate::domain::stock::StockCount;
use crate::domain::{Date, days_between};
use crate::models::demand::Futures;
use crate::models::spares::{Level, Projection, Shop, Supply, pipeline_days};

/// A spare that is less likely than this to be needed has no claim on a budget.
const LEAST_NEED: f64 = 0.002;

pub struct StockProjection<'a> {
    pub projection: Projection,
    details: &'a ComponentDetails,
    as_of: Date,
    pub lines: Vec<StockCount>,
    orders: Vec<Order>,
}

/// How many days must be simulated to plan stock over a horizon of `days`.
pub fn reach(demand: &DemandModel, ledger: &Ledger, days: f64) -> f64 {
    let lead_days = details(demand).lead_time();
    let covered = match ledger.balances().is_empty() {
        true => days,
        false => days.max(lead_days) + COVER_DAYS,
    };
    covered.max(pipeline_days(shop(demand), lead_days))
}

pub fn level(demand: &DemandModel, futures: &Futures) -> StockLevel {
    let days = pipeline_days(shop(demand), details(demand).lead_time());
    let pipeline = futures.between(0.0, days).pmf();
    let level = Level::reaching(details(demand).service_level(), &pipeline);
    StockLevel {
        pipeline_days: days,
        pipeline_mean: pipeline.mean(),
        spares: level.spares,
        protection: level.protection,
        fill_rate: level.fill_rate,
    }
}

impl<'a> StockProjection<'a> {
    /// With a balance for each of `days`. None where stock has never been counted.
    pub fn project(
        demand: &DemandModel<'a>,
        ledger: &Ledger,
        futures: &Futures,
        days: &[f64],
    ) -> Option<Self> {
        let (details, as_of) = (details(demand), demand.measured.fleet.as_of());
        let lines = Some(ledger.balances()).filter(|lines| !lines.is_empty())?;
        let orders = ledger.orders();
        let delivery =
            |order: &Order| Some((arrival(order, details, as_of)?, order.quantity.into()));
        let on_hand: i64 = lines.iter().map(|line| i64::from(line.on_hand)).sum();
        let in_repair: i64 = lines.iter().map(|line| i64::from(line.in_repair)).sum();
        // Units that were fitted from an empty shelf must have come back from the shop unrecorded.
        let returned = (-on_hand).clamp(0, in_repair);
        let supply = Supply {
            on_hand: on_hand + returned,
            deliveries: orders.iter().filter_map(delivery).collect(),
            in_repair: in_repair - returned,
            shop: shop(demand),
            lead_days: details.lead_time(),
        };
        Some(Self {
            projection: Projection::new(futures, &supply, days, SEED),
            details,
            as_of,
            lines,
            orders,
        })
    }

    pub fn outlook(&self, days: f64) -> StockOutlook {
        let service_level = self.details.service_level();
        let date = |chance| {
            let day = self.projection.shortages.day_at_chance(chance);
            date_after(self.as_of, day.filter(|&day| day <= days)?)
        };
        let need = self
            .projection
            .avoidable
            .deepest_by(self.details.lead_time() + COVER_DAYS);
        let need = need.pmf();
        let chances = need.0.iter().scan(1.0, |above, exactly| {
            *above -= exactly;
            Some((*above * 1e4_f64).round() / 1e4)
        });
        StockOutlook {
            lines: self.lines.clone(),
            orders: self.orders.clone(),
            service_level,
            at_risk_from: date(1.0 - service_level),
            likely_out_on: date(0.5),
            shortfall: self
                .projection
                .shortages
                .deepest_by(days)
                .quantile(service_level),
            purchase: self.purchase(days),
            chances_of_need: chances.take_while(|&chance| chance >= LEAST_NEED).collect(),
        }
    }

    /// The spares on order that have no date to come on, or have missed it.
    pub fn uncertain_orders(&self) -> i32 {
        let orders = self.orders.iter();
        let undated = orders.filter(|it| arrival(it, self.details, self.as_of).is_none());
        undated.map(|it| it.quantity).sum()
    }

    /// An order that is in by the day before stock is at risk, and lasts [`COVER_DAYS`] from then.
    /// A shortage that will be over before any order could arrive calls for none.
    fn purchase(&self, days: f64) -> Option<Purchase> {
        let (service_level, lead_days) = (self.details.service_level(), self.details.lead_time());
        let at_risk = self
            .projection
            .avoidable
            .day_at_chance(1.0 - service_level)?;
        let needed = Some(at_risk.floor()).filter(|&day| day <= days.max(lead_days))?;
        let covered = needed + COVER_DAYS;
        Some(Purchase {
            quantity: self
                .projection
                .avoidable
                .deepest_by(covered)
                .quantile(service_level),
            order_by: date_after(self.as_of, needed - lead_days)?,
            is_late: needed == lead_days
                && self.projection.shortages.chance_by(lead_days) > 1.0 - service_level,
            covers_until: date_after(self.as_of, covered)?,
        })
    }
}

fn details<'a>(demand: &DemandModel<'a>) -> &'a ComponentDetails {
    &demand.measured.study.component.details
}

fn shop(demand: &DemandModel) -> Option<Shop> {
    details(demand).repair_days.map(|days| Shop {
        days: f64::from(days) + f64::from(demand.scenario.slower_repair),
        scrap_rate: details(demand).scrap_rate.unwrap_or(0.0),
    })
}

/// The day of its date, or else the lead time after it was placed. A late order has no day.
fn arrival(order: &Order, details: &ComponentDetails, as_of: Date) -> Option<f64> {
    let day = match (order.due_on, order.placed_on) {
        (Some(due_on), _) => days_between(as_of, due_on),
        (None, Some(placed_on)) => days_between(as_of, placed_on) + details.lead_time(),
        (None, None) => details.lead_days?.into(),
    };
    (day >= 0.0).then_some(day)
}
