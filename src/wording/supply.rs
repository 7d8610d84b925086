//! Demand against stock, and what to order.

use super::{InWords, chosen_percent, day, estimated_percent, money, only_if};
use crate::domain::quantity::{Clock, grouped, with_commas};
use crate::domain::words::counted;
use crate::planning::demand::{DemandNote, PooledFrom};
use crate::planning::life_model::Basis;
use crate::planning::plan::Forecast;
use crate::planning::purchases::{PurchaseList, StockLine};
use crate::planning::repairs::LONGEST_WAIT_DAYS;
use crate::planning::supply::{
    GROUNDED_DAY_COST, HOLDING_RATE, PRESSING_DAYS, Purchase, StationOutlook, SupplyNote,
};

impl InWords for SupplyNote {
    fn in_words(&self) -> String {
        match self {
            Self::AssumedLeadTime(days) => {
                format!(
                    "No lead time is entered, so the plan assumes {}.",
                    counted(days, "day")
                )
            }
            Self::Overdrawn(count) => format!(
                "The removal log shows {} fitted than were in stock, so some receipts or returns are \
                 missing. Count the stock before you order.",
                counted(count, "more unit")
            ),
            Self::UnnamedPart(count) => format!(
                "The stock on hand includes {} with no part number, added to the spares that have a \
                 part number. If these are the same spares, enter a count of 0 for the stock with no \
                 part number.",
                counted(count, "spare")
            ),
            Self::Expired(count) => format!(
                "The plan leaves out {} on the shelf, because an expiry date or a calendar limit has passed.",
                counted(count, "spare")
            ),
            Self::Expiring(count, first) => format!(
                "The shelf holds {} that may expire before use, and the plan takes this into account. The first of them can be fitted until {}.",
                counted(count, "spare"),
                day(*first)
            ),
            Self::UncertainOrders(count) => {
                format!(
                    "The plan leaves out {} on order, because the delivery is overdue or has no date.",
                    counted(count, "unit")
                )
            }
            Self::Superseded {
                part,
                on_hand,
                fits: 0,
                ..
            } => format!(
                "The stock of {part} ({on_hand} on hand) cannot be used, because every fitted unit is of a newer modification standard."
            ),
            Self::Superseded {
                part,
                on_hand,
                fits,
                fitted,
            } => format!(
                "The stock of {part} ({on_hand} on hand) is of an older standard, and may replace only {fits} of the {fitted} fitted units. Use this stock first where that is allowed."
            ),
            Self::UnknownStandard { spares, fitted } => {
                let each = [(*spares as usize, "spare"), (*fitted, "fitted unit")];
                let each = each
                    .iter()
                    .filter(|it| it.0 > 0)
                    .map(|it| counted(it.0, it.1));
                format!(
                    "The modification standard of {} is not on record, so the plan assumes that it is interchangeable with every other standard.",
                    Vec::from_iter(each).join(" and ")
                )
            }
            Self::LearntTurnaround(days, orders) => format!(
                "A unit that can be repaired is back on the shelf after {} on average, based on {}.",
                Clock::Days.show(days.round()),
                counted(orders, "repair order")
            ),
            Self::LateRepairs(count) => format!(
                "For {}, the plan uses the time that the vendor really takes, and not the promised date.",
                counted(count, "late repair")
            ),
            Self::UncertainRepairs(count) => format!(
                "The plan leaves out {}, because the vendor's past repairs do not show when to expect a return. Ask the vendor for a new date.",
                counted(count, "late repair")
            ),
            Self::NeverSent(count) => format!(
                "The plan leaves out {} with no repair order after {LONGEST_WAIT_DAYS} days.",
                counted(count, "unserviceable unit")
            ),
            Self::Borrowed(count) => format!(
                "The plan includes {} only until the return date. A unit is left out if its return date has passed or is unknown.",
                counted(count, "borrowed unit")
            ),
            Self::LevelFromCosts {
                service_level,
                is_assumed,
            } => format!(
                "The service level for this part is {}. Holding one more spare would cost {} of its price each year, which is more than the cost of the shortages that it would prevent.{}",
                chosen_percent(*service_level),
                chosen_percent(HOLDING_RATE),
                only_if(
                    *is_assumed,
                    &format!(
                        " A grounded aircraft is assumed to cost {} a day. To change that, enter the shortage cost.",
                        grouped(GROUNDED_DAY_COST, 0)
                    )
                )
            ),
            Self::Uncounted(count) => format!(
                "The repair orders show {} on the shelf than the stock count does. Look for the missing stock before you buy.",
                counted(count, "more unit")
            ),
            Self::UncertainLoans(count) => {
                format!(
                    "The plan leaves out {} that others owe you, because the return is overdue or has no date.",
                    counted(count, "unit")
                )
            }
        }
    }
}

impl InWords for Purchase {
    fn in_words(&self) -> String {
        match self.is_late {
            true => format!("Buy {} now", counted(self.quantity, "unit")),
            false => format!(
                "Buy {} by {}",
                counted(self.quantity, "unit"),
                day(self.order_by)
            ),
        }
    }
}

impl InWords for PurchaseList<'_> {
    fn in_words(&self) -> String {
        let pressing = self.pressing();
        match (self.to_place.len(), pressing.count) {
            (0, _) => "No part with a stock count needs ordering for the next 12 months.".into(),
            (_, 0) => format!("Nothing needs ordering within {PRESSING_DAYS} days."),
            (_, count) => format!(
                "Place {} within {PRESSING_DAYS} days, for {}{}.",
                counted(count, "order"),
                only_if(!pressing.are_all_priced, "at least "),
                pressing.cost.in_words()
            ),
        }
    }
}

/// The level to hold, and what it achieves.
pub fn level(line: &StockLine) -> String {
    let level = line.forecast.stock_level;
    let (spares, days, mean) = (
        counted(level.spares, "spare"),
        Clock::Days.show(level.pipeline_days),
        grouped(level.pipeline_mean, 1),
    );
    match line.is_rotable() {
        true => format!(
            "You should own {spares}, including units in repair and on order. It takes {days} on average to repair or replace a removed unit, and {mean} removals are expected in that time. With {spares}, a spare is available for {} of removals.",
            estimated_percent(level.fill_rate)
        ),
        false => format!(
            "Reorder when the stock on hand plus the stock on order falls to {spares}. An order takes {days} to arrive, and you are expected to use {mean} units in that time."
        ),
    }
}

pub fn expected(forecast: &Forecast) -> String {
    let (mean, range) = (grouped(forecast.total.mean, 1), forecast.total.in_words());
    format!(
        "Expect {mean} {} ({range}) by {}.",
        if forecast.is_of_consumable() {
            "units to be issued"
        } else {
            "removals"
        },
        day(forecast.until)
    )
}

/// "42 removals", or "2 removals, at a constant rate (few removals so far)".
pub fn evidence(forecast: &Forecast) -> String {
    let basis = match (forecast.pooled_from, forecast.basis) {
        (Some(PooledFrom::Maker), _) => " and the maker's MTBUR",
        (Some(PooledFrom::LikeComponents), _) => " and similar components",
        (None, Basis::ConstantRate) => ", at a constant rate",
        (None, Basis::Wear) => " and measured wear",
        (None, Basis::Life | Basis::Issues) => "",
    };
    if forecast.is_of_consumable() {
        return format!(
            "{} in which units were issued",
            counted(forecast.removals, "month")
        );
    } else if forecast
        .demand_notes()
        .any(|it| matches!(it, DemandNote::DrivenByLimits(..)))
    {
        return "the dates of its limits".into();
    }
    let warning = only_if(forecast.is_thin(), " (few removals so far)");
    // Removals for the limit say nothing of how long a unit would have lasted.
    let early = only_if(forecast.hard_limit.is_some(), " before the limit");
    format!(
        "{}{early}{basis}{warning}",
        counted(forecast.removals, "removal")
    )
}

pub fn reasons(line: &StockLine, purchase: &Purchase) -> String {
    let price = line.price().map(|it| it.times(purchase.quantity));
    let cost = match (price, line.purchase_cost()) {
        (Some(price), None) => format!(
            "Costs {}, but there is no exchange rate for that currency",
            price.in_words()
        ),
        (Some(price), Some(cost))
            if price.currency.is_some() && price.currency != line.rates.home =>
        {
            format!(
                "Costs {} ({})",
                money::amount(cost, &line.rates.home),
                price.in_words()
            )
        }
        (_, Some(cost)) => format!("Costs {}", money::amount(cost, &line.rates.home)),
        (None, None) => "No unit cost is entered".into(),
    };
    let what = what_to_buy(line).map(|it| it + " ").unwrap_or_default();
    format!(
        "{what}{cost}. The forecast is based on {}.",
        evidence(&line.forecast)
    )
}

/// "Part number 12-B from Acme."
pub fn what_to_buy(line: &StockLine) -> Option<String> {
    let part = line.part_to_buy()?;
    let supplier = part.supplier.as_ref().map(|it| format!(" from {it}"));
    Some(format!(
        "Part number {}{}.",
        part.number,
        supplier.unwrap_or_default()
    ))
}

/// None if nothing is to be moved.
pub fn transfer(station: &StationOutlook, main: &str) -> Option<String> {
    match station.to_send {
        0 => None,
        count @ 1.. => Some(format!("Send {count} from {main}")),
        count => Some(format!("Send {} back to {main}", -count)),
    }
}

/// Beside a what-if.
pub fn as_planned(line: &StockLine) -> String {
    if line.forecast.is_unknown() {
        return "In the current plan, the demand is unknown.".into();
    }
    let order = line.purchase().map(|it| format!(" {}.", it.in_words()));
    format!(
        "The current plan has {} removals, and a stock level of {}.{}",
        grouped(line.forecast.total.mean, 1),
        with_commas(line.forecast.stock_level.spares),
        order.unwrap_or_default()
    )
}
