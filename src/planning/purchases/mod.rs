//! What to order and by when, across component types.

use std::sync::Arc;

use rust_decimal::Decimal;

use super::plan::Forecast;
use super::supply::{PRESSING_DAYS, Purchase, RemedyStep, StationOutlook, StockAdvice};
use crate::domain::criticality::Criticality;
use crate::domain::fleet::Component;
use crate::domain::horizon::date_after;
use crate::domain::ledger::Order;
use crate::domain::money::{Money, Rates, Total};
use crate::domain::part::Part;
use crate::domain::{Date, days_between};

mod budget;
#[cfg(test)]
mod tests;

pub use budget::{BasketLine, Spending};

/// What must be done within this many days is for now.
pub const THIS_WEEK_DAYS: f64 = 7.0;

/// A component type, and its forecast.
pub struct StockLine {
    pub component: Component,
    pub forecast: Arc<Forecast>,
    pub rates: Arc<Rates>,
    /// Its records have changed since the forecast.
    pub is_outdated: bool,
}

impl StockLine {
    pub fn name(&self) -> &str {
        &self.component.details.name
    }

    pub fn purchase(&self) -> Option<Purchase> {
        self.forecast.stock.as_ref()?.purchase
    }

    pub fn advice(&self) -> Option<&StockAdvice> {
        self.forecast.stock.as_ref()?.advice.as_ref()
    }

    pub fn criticality(&self) -> Criticality {
        Criticality::or_usual(
            self.component.details.criticality,
            self.forecast.is_of_consumable(),
        )
    }

    pub fn is_rotable(&self) -> bool {
        self.component.details.repair_days.is_some() || !self.forecast.outlay.repaired.is_empty()
    }

    pub fn part_to_buy(&self) -> Option<&Part> {
        self.forecast.stock.as_ref()?.part_to_buy.as_ref()
    }

    pub fn price(&self) -> Option<Money> {
        self.component.details.price_of(self.part_to_buy())
    }

    /// In the home currency. None without a price, or without a rate for it.
    pub fn cost_of(&self, quantity: i64) -> Option<Decimal> {
        self.rates.at_home(&self.price()?.times(quantity))
    }

    /// The main store first. Empty for an operator with one store.
    pub fn stations(&self) -> &[StationOutlook] {
        self.forecast.stock.as_ref().map_or(&[], |it| &it.stations)
    }

    pub fn purchase_cost(&self) -> Option<Decimal> {
        self.cost_of(self.purchase()?.quantity)
    }

    /// Of an order that is placed on this day.
    pub fn arrival(&self, placed_on: Date) -> Date {
        date_after(placed_on, self.lead_days()).unwrap_or(placed_on)
    }

    /// Something is to be done about it within [`PRESSING_DAYS`].
    pub fn is_short(&self) -> bool {
        let mut steps = self.advice().into_iter().flat_map(|it| &it.steps);
        steps.any(|it| self.days_to_take(it) <= PRESSING_DAYS)
    }

    /// An aircraft is likely to be grounded within days.
    pub fn is_urgent(&self) -> bool {
        let gap = self.advice().and_then(|it| it.risk.gap);
        gap.is_some_and(|it| self.days_until(it.from) <= THIS_WEEK_DAYS)
    }

    pub fn days_to_take(&self, step: &RemedyStep) -> f64 {
        self.days_until(step.by(self.forecast.as_of))
    }

    pub fn must_order_soon(&self) -> bool {
        self.purchase()
            .is_some_and(|it| self.days_until(it.order_by) <= PRESSING_DAYS)
    }

    /// The day on which stock is at risk, if that is too soon for any order to help.
    pub fn loan_needed_from(&self) -> Option<Date> {
        let is_late = self.purchase().is_some_and(|it| it.is_late);
        self.at_risk_from()
            .filter(|&date| is_late || self.days_until(date) < self.lead_days())
    }

    fn at_risk_from(&self) -> Option<Date> {
        self.forecast.stock.as_ref()?.at_risk_from
    }

    pub fn lead_days(&self) -> f64 {
        let own = self.part_to_buy().and_then(|it| it.lead_days);
        own.map_or(self.component.details.lead_time(), f64::from)
    }

    pub fn days_until(&self, date: Date) -> f64 {
        days_between(self.forecast.as_of, date)
    }
}

/// Those in use or with stock counted: the soonest short first, then the most in demand.
pub fn by_urgency(mut lines: Vec<StockLine>) -> Vec<StockLine> {
    let is_in_use = |it: &Forecast| it.fitted_units > 0 || it.total.mean > 0.0;
    lines.retain(|it| is_in_use(&it.forecast) || it.forecast.stock.is_some());
    lines.sort_by(|a, b| b.forecast.total.mean.total_cmp(&a.forecast.total.mean));
    lines.sort_by_key(|line| line.at_risk_from().unwrap_or(Date::MAX));
    lines
}

pub struct PurchaseList<'a> {
    /// The late ones first, and then by date.
    pub to_place: Vec<(&'a StockLine, Purchase)>,
    /// The earliest due first.
    pub on_order: Vec<(&'a StockLine, &'a Order)>,
}

/// The orders to place within [`PRESSING_DAYS`].
#[derive(Debug, PartialEq)]
pub struct PressingOrders {
    pub count: usize,
    pub cost: Total,
    /// Otherwise they cost more.
    pub are_all_priced: bool,
}

impl<'a> PurchaseList<'a> {
    pub fn new(lines: &'a [StockLine]) -> Self {
        let mut to_place = Vec::from_iter(lines.iter().filter_map(|it| Some((it, it.purchase()?))));
        to_place.sort_by_key(|(_, it)| (!it.is_late, it.order_by));
        let mut on_order = Vec::new();
        for line in lines {
            let orders = line.forecast.stock.iter().flat_map(|stock| &stock.orders);
            on_order.extend(orders.map(|order| (line, order)));
        }
        on_order.sort_by_key(|(_, order)| order.due_on);
        Self { to_place, on_order }
    }

    pub fn pressing(&self) -> PressingOrders {
        let pressing = self.to_place.iter().filter(|it| it.0.must_order_soon());
        let prices =
            Vec::from_iter(pressing.map(|(line, it)| Some(line.price()?.times(it.quantity))));
        let rates = self.to_place.first().map(|it| &it.0.rates);
        let cost = rates
            .map(|it| it.total(prices.iter().flatten()))
            .unwrap_or_default();
        PressingOrders {
            count: prices.len(),
            are_all_priced: prices.iter().all(Option::is_some) && cost.missing.is_empty(),
            cost,
        }
    }
}
