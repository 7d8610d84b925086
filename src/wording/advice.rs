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
            "The records show more units fitted than were in stock, so some receipts or returns are missing.".into()
        }
        RemedyStep::Count(CountDoubt::Outdated(issued)) => format!(
            "The issue history shows {} issued since the last stock count. Those issues are not subtracted from the stock, so you may have fewer on hand than shown.",
            counted(issued, "unit")
        ),
        RemedyStep::Count(CountDoubt::Missing(serials, on_hand)) => format!(
            "The stock count shows {} on hand, but {} came back from repair with no installation recorded since: {}. Look for them before you buy or borrow.",
            with_commas(on_hand),
            counted(serials.len(), "unit"),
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
                    "{} on order {} ({due})",
                    counted(it.quantity, "unit"),
                    it.reference.as_deref().unwrap_or("with no number")
                )
            });
            let loans = loans.iter().map(|it| {
                format!(
                    "the {} that {} owes you",
                    counted(it.quantity, "unit"),
                    it.party.as_deref().unwrap_or("a borrower")
                )
            });
            format!(
                "Ask for a delivery date for {}.",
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
                let units = counted(it.quantity, "unit");
                format!("{units}{part} from {} to {}", it.from, it.to)
            });
            format!("Send {}.", few(each))
        }
        RemedyStep::Borrow(gap) => format!(
            "From that date, the chance that an aircraft is grounded is over 50%. Ask for a loan, an exchange or a faster delivery, to cover the days up to {}.",
            day(gap.until)
        ),
        RemedyStep::Buy(purchase) => {
            supply::reasons(line, purchase) + &too_late(line).unwrap_or_default()
        }
    }
}

pub fn too_late(line: &StockLine) -> Option<String> {
    let (needed_from, arrival) = (
        line.advice()?.risk.gap?.from,
        line.arrival(line.forecast.as_of),
    );
    Some(format!(
        " An order placed now would arrive on {}, but a unit is needed by {}. Ask for a faster delivery.",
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
        (_, None, _) => "Being updated".into(),
        _ if line.forecast.is_unknown() => "Demand unknown".into(),
        (_, Some(advice), _) if !advice.steps.is_empty() => "Postponed".into(),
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
        (None, _) => format!("The spares to own for a service level of {certainty}"),
        (Some(until), []) => format!("Enough to last until {until}, with {certainty} certainty"),
        (Some(until), dates) => format!(
            "Enough to last until {until}. Fitted units reach their limits on {}",
            few(dates.iter().map(|&it| day(it)))
        ),
    };
    let lines = [
        Some(("Needed", needed, why)),
        Some(("On hand", on_hand, "Serviceable and not expired".into())),
        (uncounted > 0).then(|| {
            (
                "To be found",
                uncounted,
                "Recorded as back from repair, but missing from the stock count".into(),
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
                "Spares that are of an older standard, must be given back, will expire or will arrive too late".into(),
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

/// "You need 9 spares. You have 2 on hand and 3 coming, so you are 4 short."
pub fn brief_sum(line: &StockLine) -> String {
    let Some((_, advice)) = line.forecast.stock.as_ref().zip(line.advice()) else {
        return String::new();
    };
    let need = advice.need;
    let to_find =
        (need.uncounted > 0).then(|| format!(", {} to be found", with_commas(need.uncounted)));
    let unusable = (need.no_cover > 0).then(|| {
        let count = with_commas(need.no_cover);
        format!(" (but {count} of these will be late, will expire, must be given back or are of an older standard)")
    });
    let result = match need.short {
        0 if need.uncounted > 0 => ". No purchase is needed if you find them".to_owned(),
        0 => ". No purchase is needed".to_owned(),
        short => format!(", so you are {} short", with_commas(short)),
    };
    format!(
        "You need {}. You have {} on hand{} and {} coming{}{result}.",
        counted(need.needed, "spare"),
        with_commas(need.on_hand),
        to_find.unwrap_or_default(),
        with_commas(need.coming),
        unusable.unwrap_or_default()
    )
}

/// What doing nothing would lead to.
pub fn stake(it: &Shortage) -> String {
    let (risk, line) = (it.advice.risk, it.line);
    let days = match risk.days_short {
        ..0.5 => "less than a day".into(),
        days => format!("about {}", counted(money::roughly(days), "day")),
    };
    let cost = (!it.cost_is_assumed).then(|| {
        format!(
            " That would cost about {}.",
            money::estimate(it.cost, &line.rates.home)
        )
    });
    let chance = match line.component.details.criticality {
        Some(_) => "that an aircraft is grounded",
        None if line.forecast.is_of_consumable() => {
            return format!(
                "If you do nothing, requests for this part will wait {days} in total, between now and {}.{}",
                day(risk.until),
                cost.unwrap_or_default()
            );
        }
        None => "that no spare is available for a removal",
    };
    format!(
        "If you do nothing, your aircraft will be without this part for {days} in total, between now and {}.{} The chance {chance} is {}.",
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
                "{} parts need action this week. Start with these {FIRST_SCREEN}, whose shortages would cost the most.",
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
                        " The fleet's availability goes from {} to {}.",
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
                    "is not needed, because no further spare is likely to be used"
                } else {
                    "is not enough to buy any spare that is still needed"
                }
            ),
            _ => String::new(),
        };
        format!(
            "If you spend {}, the average number of spares that you are short goes from {} to {}.{}{left}",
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
            .map(|it| format!(" The fleet's availability is {}.", availability(it)));
        format!(
            "Buy {} for {}. With that stock, {} removals are waiting for a spare on an average day.{}",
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
        format!("over {}%", grouped(99.9, 1))
    } else {
        format!("{}%", grouped(100.0 * share, 1))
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
            "The budget leaves out the {what} of {}, because no cost is on record in a known currency.",
            few(names.iter().map(|it| it.to_string()))
        )
    };
    each.map(sentence).collect()
}

pub fn surplus(lines: &[SurplusLine]) -> String {
    let Some(first) = lines.first() else {
        return "There are no surplus spares among the parts that have a stock count.".into();
    };
    let value = lines.iter().filter_map(|it| it.value).sum();
    format!(
        "{} of {} could be sold. At the price of new units, they are worth {}{}.",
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
