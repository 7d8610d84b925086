//! What to do about a component type, why, and what it comes to in money.

use std::collections::BTreeSet;

use super::{InWords, chosen_percent, day, estimated_percent, money, only_if, supply};
use crate::domain::quantity::{grouped, with_commas};
use crate::domain::words::counted;
use crate::models::spares::{Achieved, StockGoal};
use crate::planning::demand::DemandNote;
use crate::planning::provision::Provision;
use crate::planning::purchases::{Spending, StockLine};
use crate::planning::shortages::{FIRST_SCREEN, Shortage, ShortageBoard};
use crate::planning::spending::{Spend, SurplusLine, YearBudget};
use crate::planning::supply::{CountDoubt, LateRepair, RemedyStep, SparesNeed};

const MOST_NAMED: usize = 4;

impl InWords for RemedyStep {
    fn in_words(&self) -> String {
        let units = counted(self.quantity(), "unit");
        match self {
            Self::Count(_) => "Count the stock again".into(),
            Self::Send(..) => format!("Send {units} for repair"),
            Self::Chase(repairs, orders, loans) => {
                let each = [
                    (repairs.len(), "late repair"),
                    (orders.len(), "late order"),
                    (loans.len(), "late loan"),
                ];
                let each = each
                    .iter()
                    .filter(|it| it.0 > 0)
                    .map(|it| counted(it.0, it.1));
                format!("Chase {}", few(each))
            }
            Self::Transfer(transfers) => match &transfers[..] {
                [only] => format!("Transfer {units} from {} to {}", only.from, only.to),
                _ => format!("Transfer {units} between stations"),
            },
            Self::Borrow(gap) => format!("Borrow {units} by {}", day(gap.from)),
            Self::Buy(purchase) => purchase.in_words(),
        }
    }
}

/// The particulars of a step.
pub fn details(line: &StockLine, step: &RemedyStep) -> String {
    match step {
        RemedyStep::Count(CountDoubt::Overdrawn) => {
            "More have been fitted than the shelf held, so receipts or returns are missing.".into()
        }
        RemedyStep::Count(CountDoubt::Outdated(issued)) => format!(
            "The history has {} issued since the last count. It moves no stock, so there may be fewer on hand than is shown.",
            with_commas(issued)
        ),
        RemedyStep::Count(CountDoubt::Missing(serials, on_hand)) => format!(
            "The count has {on_hand}, but {} came back from repair and no fitting is on record since: {}. Look for them before you buy or borrow.",
            serials.len(),
            few(serials.iter().cloned())
        ),
        RemedyStep::Send(serials, vendor) => format!(
            "There is no repair order for {}.{}",
            few(serials.iter().cloned()),
            vendor
                .as_ref()
                .map(|it| format!(" The last unit went to {it}."))
                .unwrap_or_default()
        ),
        RemedyStep::Chase(repairs, orders, loans) => {
            let orders = orders.iter().map(|it| {
                let due = it
                    .due_on
                    .map_or("with no date".into(), |it| format!("due on {}", day(it)));
                format!(
                    "{} of order {} ({due})",
                    it.quantity,
                    it.reference.as_deref().unwrap_or("with no number")
                )
            });
            let loans = loans.iter().map(|it| {
                format!(
                    "the {} that {} owes",
                    it.quantity,
                    it.party.as_deref().unwrap_or("a borrower")
                )
            });
            format!(
                "Ask for a date for {}.",
                few(repairs
                    .iter()
                    .map(InWords::in_words)
                    .chain(orders)
                    .chain(loans))
            )
        }
        RemedyStep::Transfer(transfers) => {
            let each = transfers.iter().map(|it| {
                let part = it
                    .part
                    .as_ref()
                    .map(|it| format!(" of {it}"))
                    .unwrap_or_default();
                format!("{}{part} from {} to {}", it.quantity, it.from, it.to)
            });
            format!("Send {}.", few(each))
        }
        RemedyStep::Borrow(gap) => format!(
            "From then, an aircraft is more likely than not to be grounded. Ask for a loan, an exchange or a faster delivery, to cover the days up to {}.",
            day(gap.until)
        ),
        RemedyStep::Buy(purchase) => {
            supply::reasons(line, purchase) + &too_late(line).unwrap_or_default()
        }
    }
}

fn too_late(line: &StockLine) -> Option<String> {
    let (needed_from, arrival) = (
        line.advice()?.risk.gap?.from,
        line.arrival(line.forecast.as_of),
    );
    Some(format!(
        " An order takes until {}, and a unit is needed by {}, so ask for a faster delivery.",
        day(arrival),
        day(needed_from)
    ))
}

/// A note that the advice may rest on a mistake in the records.
pub fn doubt(line: &StockLine) -> Option<String> {
    let is_doubt = |it: &&DemandNote| {
        matches!(
            it,
            DemandNote::LimitOverrun(_) | DemandNote::IssuesStopped(_)
        )
    };
    line.forecast
        .demand_notes()
        .find(is_doubt)
        .map(InWords::in_words)
}

impl InWords for LateRepair {
    fn in_words(&self) -> String {
        let vendor = self
            .vendor
            .as_ref()
            .map(|it| format!(" at {it}"))
            .unwrap_or_default();
        format!(
            "{}{vendor} ({} late)",
            self.number.as_ref().unwrap_or(&self.serial),
            counted(self.days_late, "day")
        )
    }
}

/// The one answer, given the `next` step that is not put off.
pub fn answer(line: &StockLine, next: Option<&RemedyStep>) -> String {
    match (next, line.advice(), &line.forecast.stock) {
        (Some(step), ..) => step.in_words(),
        (_, _, None) => "Not counted".into(),
        (_, None, _) => "Being replanned".into(),
        _ if line.forecast.is_unknown() => "Demand unknown".into(),
        (_, Some(advice), _) if !advice.steps.is_empty() => "Put off".into(),
        _ => "Nothing to do".into(),
    }
}

/// Each line of the sum: its label, its figure, and what it means.
pub fn sum(line: &StockLine) -> Vec<(&'static str, String, String)> {
    let Some((stock, advice)) = line.forecast.stock.as_ref().zip(line.advice()) else {
        return Vec::new();
    };
    let SparesNeed {
        needed,
        until,
        on_hand,
        uncounted,
        coming,
        no_cover,
        short,
    } = advice.need;
    let certainty = chosen_percent(stock.service_level);
    let why = match (until.map(day), &advice.limit_dates[..]) {
        (None, _) => format!("To own, for a service level of {certainty}"),
        (Some(until), []) => format!("Enough until {until}, with {certainty} certainty"),
        (Some(until), dates) => format!(
            "Until {until}. Limits are reached on {}",
            few(dates.iter().map(|&it| day(it)))
        ),
    };
    let lines = [
        Some(("Needed", needed, why)),
        Some(("On hand", on_hand, "Serviceable and in date".into())),
        (uncounted > 0).then(|| {
            (
                "To be found",
                uncounted,
                "Back from repair by the records, but not in the count".into(),
            )
        }),
        Some((
            "Coming",
            coming,
            if line.is_rotable() {
                "In repair, on order or on the way"
            } else {
                "On order or on the way"
            }
            .into(),
        )),
        (no_cover > 0).then(|| {
            (
                "Not usable",
                no_cover,
                "Of an older standard, to be given back, or will expire or arrive too late".into(),
            )
        }),
        Some(("Short", short, only_if(short > 0, "To buy").into())),
    ];
    lines
        .into_iter()
        .flatten()
        .map(|(label, count, meaning)| (label, with_commas(count), meaning))
        .collect()
}

/// "Needed 9, on hand 2, coming 3, short 4."
pub fn brief_sum(line: &StockLine) -> String {
    let each = sum(line)
        .into_iter()
        .map(|(label, count, _)| format!("{} {count}", label.to_lowercase()));
    super::capitalised(Vec::from_iter(each).join(", ")) + "."
}

/// What doing nothing would lead to.
pub fn stake(it: &Shortage) -> String {
    let (risk, line) = (it.advice.risk, it.line);
    let days = match risk.days_short {
        ..0.5 => "under a day".into(),
        days => format!("about {}", counted(money::roughly(days), "day")),
    };
    let cost = (!it.cost_is_assumed).then(|| {
        format!(
            ", which would cost {}",
            money::estimate(it.cost, &line.rates.home)
        )
    });
    let chance = match line.component.details.criticality {
        Some(_) => "that an aircraft is grounded",
        None if line.forecast.is_of_consumable() => {
            return format!(
                "If nothing is done: {days} of waiting by {}{}.",
                day(risk.until),
                cost.unwrap_or_default()
            );
        }
        None => "that a removal finds no spare",
    };
    format!(
        "If nothing is done: {days} without the part by {}{}. The chance {chance} is {}.",
        day(risk.until),
        cost.unwrap_or_default(),
        estimated_percent(risk.chance_grounded)
    )
}

impl InWords for ShortageBoard<'_> {
    fn in_words(&self) -> String {
        match self.now.len() {
            _ if self.awaited > 0 => "The advice is still being worked out after the upgrade, so this list is not complete.".into(),
            0 => "Nothing needs to be done this week.".into(),
            1 => "One part needs action this week.".into(),
            count @ ..=FIRST_SCREEN => {
                format!("{count} parts need action this week. The costliest shortage is first.")
            }
            count => format!(
                "Start with these {FIRST_SCREEN}. They are the costliest shortages of the {} that need action this week.",
                with_commas(count)
            ),
        }
    }
}

impl InWords for Spending<'_> {
    fn in_words(&self) -> String {
        let availability =
            self.before
                .availability
                .zip(self.after.availability)
                .map(|(before, after)| {
                    format!(
                        ", and the fleet's availability from {} to {}",
                        availability(before),
                        availability(after)
                    )
                });
        let left = match self.goal {
            StockGoal::Budget(budget) if budget - self.after.spent >= 1.0 => format!(
                " The other {} {}.",
                money::amount(
                    money::to_the_cent(budget - self.after.spent),
                    &self.currency
                ),
                if self.buys_all() {
                    "is not needed: no further spare is likely to be used"
                } else {
                    "is too little for any spare that is still needed"
                }
            ),
            _ => String::new(),
        };
        format!(
            "Spending {} takes the spares expected to be short from {} to {}{}.{left}",
            money::amount(money::to_the_cent(self.after.spent), &self.currency),
            grouped(self.before.expected_backorders, 1),
            grouped(self.after.expected_backorders, 1),
            availability.unwrap_or_default(),
        )
    }
}

impl InWords for Provision {
    fn in_words(&self) -> String {
        let Achieved {
            spent,
            expected_backorders,
            ..
        } = self.achieved;
        let share = self
            .achieved
            .availability
            .map(|it| format!(", and the fleet's availability is {}", availability(it)));
        format!(
            "Buy {} for {}. On an average day, {} removals are then waiting for a spare{}.",
            counted(
                self.lines.iter().map(|it| it.spares).sum::<usize>(),
                "spare"
            ),
            money::amount(money::to_the_cent(spent), &self.currency),
            grouped(expected_backorders, 2),
            share.unwrap_or_default()
        )
    }
}

fn availability(share: f64) -> String {
    if share > 0.999 {
        "over 99.9%".into()
    } else {
        format!("{:.1}%", 100.0 * share)
    }
}

pub fn range(spend: Spend) -> String {
    let [low, high] = spend.range().map(|it| money::estimate(it, &None));
    if low == high {
        low
    } else {
        format!("{low} to {high}")
    }
}

impl InWords for YearBudget<'_> {
    fn in_words(&self) -> String {
        let [all, purchases, repairs] = [
            self.total.mean(),
            self.total.purchases.mean,
            self.total.repairs.mean,
        ]
        .map(|it| money::estimate(it, &self.currency));
        format!(
            "Expect to spend {all} ({}) in the next 12 months: {purchases} on purchases, and {repairs} on repairs.",
            range(self.total)
        )
    }
}

pub fn left_out_of_budget(budget: &YearBudget) -> Vec<String> {
    let each = budget
        .unpriced
        .iter()
        .zip(["purchases", "repairs"])
        .filter(|it| !it.0.is_empty());
    let sentence = |(names, what): (&Vec<&str>, _)| {
        format!(
            "The {what} of {} are left out, since no cost is on record in a known currency.",
            few(names.iter().map(|it| it.to_string()))
        )
    };
    each.map(sentence).collect()
}

pub fn surplus(lines: &[SurplusLine]) -> String {
    let Some(first) = lines.first() else {
        return "No counted stock is surplus.".into();
    };
    let value = lines.iter().filter_map(|it| it.value).sum();
    format!(
        "{} of {} could be sold. At the price of new ones, they are worth {}{}.",
        counted(lines.iter().map(|it| it.quantity).sum::<i64>(), "spare"),
        counted(
            BTreeSet::from_iter(lines.iter().map(|it| it.line.name())).len(),
            "component type"
        ),
        only_if(lines.iter().any(|it| it.value.is_none()), "at least "),
        money::amount(value, &first.line.rates.home)
    )
}

/// "a, b and c", or of many, the first few and how many more.
pub fn few(items: impl Iterator<Item = String>) -> String {
    let mut items = Vec::from_iter(items);
    if items.len() > MOST_NAMED + 1 {
        let more = items.split_off(MOST_NAMED).len();
        items.push(format!("{} more", with_commas(more)));
    }
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
