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
            Self::Superseded {
                part,
                on_hand,
                fits: 0,
                ..
            } => format!(
                "The {on_hand} of {part} on hand are no cover: every fitted unit is of a newer standard."
            ),
            Self::Superseded {
                part,
                on_hand,
                fits,
                fitted,
            } => format!(
                "The {on_hand} of {part} on hand are of an older standard, and may replace only {fits} of the {fitted} fitted units. Use them first where that is allowed."
            ),
            Self::UnknownStandard { spares, fitted } => {
                let each = [(*spares as usize, "spare"), (*fitted, "fitted unit")];
                let each = each
                    .iter()
                    .filter(|it| it.0 > 0)
                    .map(|it| counted(it.0, it.1));
                format!(
                    "The modification standard of {} is not on record, so it is taken to suit any other.",
                    Vec::from_iter(each).join(" and ")
                )
            }
            Self::LearntTurnaround(days, orders) => format!(
                "A removed unit is back on the shelf after {} on average, as learnt from {}.",
                Clock::Days.show(days.round()),
                counted(orders, "repair order")
            ),
            Self::LateRepairs(count) => format!(
                "For {}, the plan goes by how long the vendor really takes, and not by the promise.",
                counted(count, "late repair")
            ),
            Self::UncertainRepairs(count) => format!(
                "The plan leaves out {}, since the vendor's record cannot tell when to expect a return. Ask for a new date.",
                counted(count, "late repair")
            ),
            Self::NeverSent(count) => format!(
                "The plan leaves out {} with no repair order after {LONGEST_WAIT_DAYS} days.",
                counted(count, "unserviceable unit")
            ),
            Self::Borrowed(count) => format!(
                "The plan counts on {} only up to the day of return, and not at all if that is past or unknown.",
                counted(count, "borrowed unit")
            ),
            Self::LevelFromCosts {
                service_level,
                is_assumed,
            } => format!(
                "Its service level is {}. A further spare would cost more to hold, at {} of its price a year, than the shortages that it prevents.{}",
                chosen_percent(*service_level),
                chosen_percent(HOLDING_RATE),
                only_if(
                    *is_assumed,
                    &format!(
                        " A grounded aircraft is taken to cost {} a day; give the shortage cost to change that.",
                        grouped(GROUNDED_DAY_COST, 0)
                    )
                )
            ),
            Self::Uncounted(count) => format!(
                "By the repair orders, {} more should be on the shelf than were counted. Look for them before you buy.",
                with_commas(count)
            ),
            Self::UncertainLoans(count) => {
                format!(
                    "The plan leaves out {count} that others owe, for being overdue or undated."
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
            (0, _) => "Nothing that is counted needs ordering for the next 12 months.".into(),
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
        with_commas(level.spares),
        Clock::Days.show(level.pipeline_days),
        grouped(level.pipeline_mean, 1),
    );
    match line.is_rotable() {
        true => format!(
            "Own {spares}, counting those in repair and on order. A removed unit is away for {days}, in which {mean} removals are expected. With that many, {} of removals find a spare.",
            estimated_percent(level.fill_rate)
        ),
        false => format!(
            "Reorder when those on hand and on order fall to {spares}. An order takes {days}, in which {mean} are expected to be used."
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

/// "42 removals", or "2 removals, constant rate: thin data".
pub fn evidence(forecast: &Forecast) -> String {
    let basis = match (forecast.pooled_from, forecast.basis) {
        (Some(PooledFrom::Maker), _) => " and the maker's MTBUR",
        (Some(PooledFrom::LikeComponents), _) => " and like components",
        (None, Basis::ConstantRate) => ", constant rate",
        (None, Basis::Wear) => ", from measured wear",
        (None, Basis::Life | Basis::Issues) => "",
    };
    if forecast.is_of_consumable() {
        return format!("{} with issues", counted(forecast.removals, "month"));
    } else if forecast
        .demand_notes()
        .any(|it| matches!(it, DemandNote::DrivenByLimits(..)))
    {
        return "the dates of its limits".into();
    }
    let warning = only_if(forecast.is_thin(), ": thin data");
    format!("{}{basis}{warning}", counted(forecast.removals, "removal"))
}

pub fn reasons(line: &StockLine, purchase: &Purchase) -> String {
    let price = line.price().map(|it| it.times(purchase.quantity));
    let cost = match (price, line.purchase_cost()) {
        (Some(price), None) => format!(
            "Costs {}, for which there is no exchange rate",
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
        (None, None) => "No unit cost is given".into(),
    };
    let what = what_to_buy(line).map(|it| it + " ").unwrap_or_default();
    format!("{what}{cost}. Learnt from {}.", evidence(&line.forecast))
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
