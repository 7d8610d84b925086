//! Demand against stock, and what to order.

use super::{InWords, chosen_percent, day, estimated_percent, money, only_if};
use crate::domain::quantity::{Clock, grouped, with_commas};
use crate::domain::words::counted;
use crate::planning::demand::PooledFrom;
use crate::planning::life_model::Basis;
use crate::planning::plan::Forecast;
use crate::planning::purchases::{PRESSING_DAYS, PurchaseList, Spending, StockLine};
use crate::planning::supply::{Purchase, StockLevel, SupplyNote};

impl InWords for SupplyNote {
    fn in_words(&self) -> String {
        match self {
            Self::AssumedLeadTime(days) => {
                format!("No lead time is given, so {days} days is assumed.")
            }
            Self::Overdrawn(count) => format!(
                "The log has fitted {count} more than the shelf held, so receipts or returns are \
                 missing. Count the stock before you order."
            ),
            Self::UnnamedPart(count) => format!(
                "The {count} on hand with no part number are added to those with one. If they are \
                 the same spares, count them as 0."
            ),
            Self::Expired(count) => format!(
                "The plan leaves out {} on the shelf, for being past an expiry date or a calendar limit.",
                counted(count, "spare")
            ),
            Self::Expiring(count, first) => format!(
                "It allows for {} on the shelf that will expire unless fitted, the first after {first}.",
                counted(count, "spare")
            ),
            Self::UncertainOrders(count) => {
                format!("The plan leaves out {count} on order, for being overdue or undated.")
            }
        }
    }
}

impl InWords for Purchase {
    fn in_words(&self) -> String {
        match self.is_late {
            true => format!("Order {} now", self.quantity),
            false => format!("Order {} by {}", self.quantity, day(self.order_by)),
        }
    }
}

impl InWords for PurchaseList<'_> {
    fn in_words(&self) -> String {
        let pressing = self.pressing();
        match (self.to_place.len(), pressing.count) {
            (0, _) => "Nothing that is counted needs ordering for the next 12 months.".into(),
            (_, 0) => format!("Nothing needs ordering within {PRESSING_DAYS} days."),
            (_, count) => format!(
                "Place {} within {PRESSING_DAYS} days, for {}{}.",
                counted(count, "order"),
                only_if(!pressing.are_all_priced, "at least "),
                money(pressing.cost)
            ),
        }
    }
}

impl InWords for Spending<'_> {
    fn in_words(&self) -> String {
        format!(
            "Spending {} takes the spares expected to be short from {} to {}, and the average \
             chance of not running short from {} to {}.",
            grouped(self.after.spent, 0),
            grouped(self.before.expected_backorders, 1),
            grouped(self.after.expected_backorders, 1),
            estimated_percent(self.before.service),
            estimated_percent(self.after.service),
        )
    }
}

impl InWords for StockLevel {
    fn in_words(&self) -> String {
        format!(
            "Hold {}, counting those in repair and on order. A used spare takes {} to make good, \
             in which {} removals are expected.",
            with_commas(self.spares),
            Clock::Days.show(self.pipeline_days),
            grouped(self.pipeline_mean, 1),
        )
    }
}

/// What the level to hold achieves.
pub fn service(forecast: &Forecast) -> Option<String> {
    (forecast.fitted_units > 0).then(|| {
        format!(
            "With that many, {} of removals find a spare at once. On any one day, the chance of \
             being short is {}.",
            estimated_percent(forecast.stock_level.fill_rate),
            estimated_percent(1.0 - forecast.stock_level.protection),
        )
    })
}

pub fn expected(forecast: &Forecast) -> String {
    let (mean, range) = (grouped(forecast.total.mean, 1), forecast.total.in_words());
    format!(
        "Expect {mean} removals ({range}) by {}.",
        day(forecast.until)
    )
}

/// "42 removals", or "2 removals, constant rate: thin data".
pub fn evidence(forecast: &Forecast) -> String {
    let basis = match (forecast.pooled_from, forecast.basis) {
        (Some(PooledFrom::Maker), _) => " and the maker's MTBUR",
        (Some(PooledFrom::LikeComponents), _) => " and like components",
        (None, Basis::ConstantRate) => ", constant rate",
        (None, Basis::Life) => "",
    };
    let warning = only_if(forecast.is_thin(), ": thin data");
    format!("{}{basis}{warning}", counted(forecast.removals, "removal"))
}

pub fn cover(line: &StockLine) -> String {
    let Some(stock) = &line.forecast.stock else {
        return "Stock has not been counted, so no shortage can be foreseen.".into();
    };
    let certainty = chosen_percent(stock.service_level);
    let year = format!("the 12 months with {certainty} certainty");
    let more = with_commas(stock.shortfall);
    match (stock.at_risk_from.map(day), line.loan_needed_from()) {
        (None, _) => format!("Stock covers {year}."),
        (_, Some(_)) => format!("Another {more} on the shelf now would cover {year}."),
        (Some(day), _) => {
            format!("Stock is at risk from {day}. Another {more} would cover {year}.")
        }
    }
}

/// Orders leave out a shortage that they would come too late for, so it needs words of its own.
pub fn too_soon(line: &StockLine) -> Option<String> {
    Some(format!(
        "Stock is{} at risk from {}, before any order could arrive: look for a loan or an exchange.",
        only_if(line.purchase().is_some(), " also"),
        day(line.loan_needed_from()?)
    ))
}

pub fn reasons(line: &StockLine, purchase: &Purchase) -> String {
    let costs = |cost| format!("Costs {}", money(cost));
    let cost = line
        .purchase_cost()
        .map_or("No unit cost is given".into(), costs);
    let (until, evidence) = (day(purchase.covers_until), evidence(&line.forecast));
    format!("{cost}. Lasts to {until}. Learnt from {evidence}.")
}

/// Beside a what-if.
pub fn as_planned(line: &StockLine) -> String {
    if line.forecast.is_unknown() {
        return "As planned, the demand is unknown.".into();
    }
    let order = line.purchase().map(|it| format!(" {}.", it.in_words()));
    format!(
        "As planned: {} removals, and a level of {}.{}",
        grouped(line.forecast.total.mean, 1),
        line.forecast.stock_level.spares,
        order.unwrap_or_default()
    )
}
