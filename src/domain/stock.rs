//! Stock counts, and the balances that follow from them and from the log.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Date;
use super::age::Service;
use super::event::{Finding, Outcome};
use super::fields::{Entry, Fields};

/// What was on the shelf, in the shop and on order on one day.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StockCount {
    pub part: Option<String>,
    pub date: Date,
    /// Below zero where more units were fitted than the last count had.
    pub on_hand: i32,
    pub in_repair: i32,
    pub on_order: i32,
    pub due_on: Option<Date>,
    /// How many of that day's issues had been made by the count. All of them, if not given.
    pub issued_that_day: Option<i32>,
}

/// A row of the stock file.
#[derive(Debug, Clone)]
pub struct StockRow {
    pub component: String,
    pub count: StockCount,
}

impl Entry for StockRow {
    fn take(fields: &mut Fields) -> Self {
        const MOST: i32 = 1_000_000;
        let on_hand = fields.required("on_hand", |fields, name| fields.whole(name, 0..=MOST));
        let overdrawn = fields.whole("overdrawn", 0..=MOST).unwrap_or(0);
        Self {
            component: fields.required("component", Fields::name),
            count: StockCount {
                part: fields.code("part"),
                date: fields.past_date("date").unwrap_or(fields.today),
                on_hand: on_hand - overdrawn,
                in_repair: fields.whole("in_repair", 0..=MOST).unwrap_or(0),
                on_order: fields.whole("on_order", 0..=MOST).unwrap_or(0),
                due_on: fields.date("due_on"),
                issued_that_day: fields.whole("issued_that_day", 0..=MOST),
            },
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MovementKind {
    Issue,
    ToRepair,
    Returned,
    Scrapped,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Movement {
    pub date: Date,
    pub kind: MovementKind,
    pub part: Option<String>,
}

/// The movements that the log implies. Since they are derived, correcting or voiding an entry
/// corrects the stock.
pub fn movements(services: &[Service], is_rotable: bool) -> Vec<Movement> {
    let mut movements = Vec::new();
    for service in services {
        let mut add = |date, kind| {
            let part = service.fitment.unit.part.clone();
            movements.push(Movement { date, kind, part });
        };
        if let Some(date) = service.fitment.on_date.filter(|_| !service.was_moved) {
            add(date, MovementKind::Issue);
        }
        let Some(removal) = service.removal.filter(|it| is_rotable && it.takes_spare()) else {
            continue;
        };
        add(removal.date, MovementKind::ToRepair);
        let left_shop = removal.shop.date.unwrap_or(removal.date);
        match (removal.shop.outcome, removal.shop.finding) {
            (Some(Outcome::Scrapped), _) => add(left_shop, MovementKind::Scrapped),
            (Some(_), _) | (_, Some(Finding::NoFaultFound)) => {
                add(left_shop, MovementKind::Returned)
            }
            _ => {}
        }
    }
    movements.sort();
    movements
}

/// Each part number's last count, brought up to date and dated by its last movement.
/// Of two counts on one day, the later in `counts` holds.
pub fn balances(counts: &[StockCount], movements: &[Movement]) -> Vec<StockCount> {
    let mut in_date_order: Vec<_> = counts.iter().collect();
    in_date_order.sort_by_key(|count| count.date);
    let last_counts: BTreeMap<_, _> = in_date_order.iter().map(|it| (&it.part, *it)).collect();

    // A movement of an uncounted or unnamed part draws on the first line: the unnamed one, if any.
    let first_line = last_counts.keys().next().copied();
    let draws_on = |movement: &Movement, line: &Option<String>| {
        movement.part == *line
            || (!last_counts.contains_key(&movement.part) && first_line == Some(line))
    };
    let balance = |count: &&StockCount| {
        let own = |it: &&Movement| it.date >= count.date && draws_on(it, &count.part);
        bring_forward(count, movements.iter().filter(own))
    };
    last_counts.values().map(balance).collect()
}

fn bring_forward<'a>(count: &StockCount, since: impl Iterator<Item = &'a Movement>) -> StockCount {
    let mut balance = count.clone();
    let mut seen_that_day = BTreeMap::<MovementKind, i32>::new();
    for movement in since {
        if movement.date > balance.date {
            (balance.date, balance.issued_that_day) = (movement.date, Some(0));
        } else if movement.date == count.date {
            let seen = seen_that_day.entry(movement.kind).or_default();
            *seen += 1;
            if count.issued_that_day.is_none_or(|counted| *seen <= counted) {
                continue;
            }
        }
        match movement.kind {
            MovementKind::Issue => {
                balance.on_hand -= 1;
                balance.issued_that_day = balance.issued_that_day.map(|issued| issued + 1);
            }
            MovementKind::ToRepair => balance.in_repair += 1,
            MovementKind::Returned | MovementKind::Scrapped => {
                balance.on_hand += i32::from(movement.kind == MovementKind::Returned);
                balance.in_repair = (balance.in_repair - 1).max(0);
            }
        }
    }
    balance
}
