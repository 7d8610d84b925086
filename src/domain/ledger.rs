//! The stock ledger: counts and movements in order, and the balance of each part number.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::pairing::agree;
use super::stock::{Booked, Movement, MovementKind, StockCount};
use super::{BookingId, Date};

/// All that people have entered of one component type's stock, in order of entry.
#[derive(Debug, Clone, Default)]
pub struct Books {
    pub counts: Vec<Booked<StockCount>>,
    pub movements: Vec<Booked<Movement>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum EntryId {
    Count(BookingId),
    Movement(BookingId),
}

/// What is still to come of an order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub part: Option<String>,
    pub quantity: i32,
    pub due_on: Option<Date>,
    pub reference: Option<String>,
    /// When it was booked. An order that a count stated has no such date.
    pub placed_on: Option<Date>,
}

#[derive(Debug, Clone)]
pub enum LedgerEntry {
    Count(StockCount),
    Movement(Movement),
}

impl LedgerEntry {
    /// Its date, what it is, its part number and its quantity.
    pub fn summary(&self) -> (Date, &'static str, Option<&str>, i32) {
        match self {
            Self::Count(it) => (it.date, "count", it.part.as_deref(), it.on_hand),
            Self::Movement(it) => (it.date, it.kind.as_str(), it.part.as_deref(), it.quantity),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Posting {
    /// Missing where the log implies it.
    pub id: Option<EntryId>,
    pub change: LedgerEntry,
    /// The balance of its part number after it. Missing once it is reversed.
    pub balance: Option<StockCount>,
    /// How many more it took than the shelf or the shop held.
    pub overdrawn: i32,
}

#[derive(Debug, Clone, Default)]
pub struct Ledger {
    /// From the first count or receipt on.
    pub postings: Vec<Posting>,
    lines: BTreeMap<Option<String>, PartBalance>,
}

#[derive(Debug, Clone, Default)]
struct PartBalance {
    balance: StockCount,
    orders: Vec<Order>,
}

/// One day's entries.
#[derive(Default)]
struct Day<'a> {
    counts: Vec<&'a Booked<StockCount>>,
    booked: Vec<&'a Booked<Movement>>,
    logged: Vec<Movement>,
}

impl Ledger {
    /// `logged` are the movements that the log implies.
    pub fn new(books: &Books, logged: Vec<Movement>) -> Self {
        let mut days = BTreeMap::<Date, Day>::new();
        for count in &books.counts {
            days.entry(count.facts.date).or_default().counts.push(count);
        }
        for booked in &books.movements {
            days.entry(booked.facts.date)
                .or_default()
                .booked
                .push(booked);
        }
        let opens_on = days.keys().next().copied().unwrap_or(Date::MAX);
        for movement in logged.into_iter().filter(|it| it.date >= opens_on) {
            days.entry(movement.date).or_default().logged.push(movement);
        }
        let mut ledger = Self::default();
        days.into_values().for_each(|day| ledger.post_day(day));
        ledger
    }

    /// Each part number's balance, dated by its last movement.
    pub fn balances(&self) -> Vec<StockCount> {
        self.lines.values().map(|it| it.balance.clone()).collect()
    }

    pub fn in_repair_on(&self, part: &Option<String>, date: Date) -> i32 {
        let mut balances = self.postings.iter().filter_map(|it| it.balance.as_ref());
        let last = balances.rfind(|it| it.part == *part && it.date <= date);
        last.map_or(0, |it| it.in_repair)
    }

    /// Those still open, the earliest due first.
    pub fn orders(&self) -> Vec<Order> {
        let mut orders = Vec::from_iter(self.lines.values().flat_map(|it| it.orders.clone()));
        orders.sort_by_key(Order::turn);
        orders
    }

    /// What the day's last count had already seen of the log comes first. Then come the entries as
    /// they were made, and then the rest of the log.
    fn post_day(&mut self, day: Day) {
        let standing = day.counts.iter().filter(|it| !it.is_reversed);
        let counted: BTreeMap<_, _> = standing.map(|it| (&it.facts.part, &it.facts)).collect();
        let mut seen = BTreeMap::<_, i32>::new();
        let (before, after): (Vec<_>, Vec<_>) = day.logged.into_iter().partition(|movement| {
            let lines = self.lines.keys().chain(counted.keys().copied());
            let count = drawn_on(lines, &movement.part).and_then(|part| counted.get(part));
            count.is_some_and(|count| {
                let seen = seen.entry((&count.part, movement.kind)).or_default();
                *seen += 1;
                count.issued_that_day.is_none_or(|issued| *seen <= issued)
            })
        });
        for movement in before {
            // One for a part number that is first counted today would land on another's line.
            if self.lines.contains_key(&movement.part) || !counted.contains_key(&movement.part) {
                self.post_movement(None, movement);
            }
        }

        let movements = day.booked.iter().map(|it| {
            let (id, change) = (
                EntryId::Movement(it.id),
                LedgerEntry::Movement(it.facts.clone()),
            );
            (it.change_id, it.is_reversed, id, change)
        });
        let counts = day.counts.iter().map(|it| {
            let (id, change) = (EntryId::Count(it.id), LedgerEntry::Count(it.facts.clone()));
            (it.change_id, it.is_reversed, id, change)
        });
        let mut entries: Vec<_> = counts.chain(movements).collect();
        entries.sort_by_key(|entry| entry.0);
        for (_, is_reversed, id, change) in entries {
            match change {
                _ if is_reversed => self.record(Some(id), change, None, 0),
                LedgerEntry::Count(count) => self.post_count(id, count),
                LedgerEntry::Movement(movement) => self.post_movement(Some(id), movement),
            }
        }
        for movement in after {
            self.post_movement(None, movement);
        }
    }

    fn post_count(&mut self, id: EntryId, count: StockCount) {
        let line = self.lines.entry(count.part.clone()).or_default();
        line.count(&count);
        let balance = Some(line.balance.clone());
        self.record(Some(id), LedgerEntry::Count(count), balance, 0);
    }

    fn post_movement(&mut self, id: Option<EntryId>, movement: Movement) {
        let is_inward = matches!(movement.kind, MovementKind::Order | MovementKind::Receive);
        let opens_line = is_inward && (movement.part.is_some() || self.lines.is_empty());
        let part = match drawn_on(self.lines.keys(), &movement.part) {
            _ if opens_line => movement.part.clone(),
            Some(part) => part.clone(),
            None if id.is_some() => movement.part.clone(),
            None => return,
        };
        if movement.kind == MovementKind::Receive {
            self.fill_orders(&movement);
        }
        let line = self.lines.entry(part.clone()).or_default();
        line.balance.part = part;
        let overdrawn = line.apply(&movement, id.is_none());
        let balance = Some(line.balance.clone());
        self.record(id, LedgerEntry::Movement(movement), balance, overdrawn);
    }

    /// The order that the receipt names is filled first, then its part's, then those that name no
    /// part, each by when it is due. A receipt that names no part can fill any.
    fn fill_orders(&mut self, receipt: &Movement) {
        let is_named = |it: &Order| it.reference.is_some() && it.reference == receipt.reference;
        let orders = self.lines.values_mut().flat_map(|line| &mut line.orders);
        let mut in_turn =
            Vec::from_iter(orders.filter(|it| is_named(it) || agree(&it.part, &receipt.part)));
        in_turn.sort_by_key(|it| (!is_named(it), it.part != receipt.part, it.turn()));
        let mut left = receipt.quantity;
        for order in in_turn {
            let filled = left.min(order.quantity);
            (order.quantity, left) = (order.quantity - filled, left - filled);
        }
        for line in self.lines.values_mut() {
            line.orders.retain(|order| order.quantity > 0);
            line.total_orders();
        }
    }

    fn record(
        &mut self,
        id: Option<EntryId>,
        change: LedgerEntry,
        balance: Option<StockCount>,
        overdrawn: i32,
    ) {
        self.postings.push(Posting {
            id,
            change,
            balance,
            overdrawn,
        });
    }
}

/// A part's own line, or else the first: the unnamed one, if there is one.
fn drawn_on<'a>(
    lines: impl Iterator<Item = &'a Option<String>>,
    part: &Option<String>,
) -> Option<&'a Option<String>> {
    lines.min_by_key(|&line| (line != part, line))
}

impl Order {
    fn turn(&self) -> Date {
        self.due_on.unwrap_or(Date::MAX)
    }
}

impl PartBalance {
    /// A count that states another quantity on order replaces the orders. One that states none
    /// cancels those that an earlier count stated, but no booked order.
    fn count(&mut self, count: &StockCount) {
        self.orders
            .retain(|order| count.keeps_orders || order.placed_on.is_some());
        let booked: i32 = self.orders.iter().map(|order| order.quantity).sum();
        if count.on_order > 0 && count.on_order != booked {
            self.orders = vec![Order {
                part: count.part.clone(),
                quantity: count.on_order,
                due_on: count.due_on,
                reference: None,
                placed_on: None,
            }];
        }
        self.balance = StockCount {
            keeps_orders: false,
            ..count.clone()
        };
        self.total_orders();
    }

    /// Returns how many more it took than there were.
    fn apply(&mut self, movement: &Movement, is_logged: bool) -> i32 {
        let (to_shelf, to_shop) = match movement.kind {
            MovementKind::Order => (0, 0),
            MovementKind::Receive => (1, 0),
            MovementKind::Issue | MovementKind::Scrap => (-1, 0),
            MovementKind::RemoveForRepair => (0, 1),
            MovementKind::SendForRepair => (-1, 1),
            MovementKind::Return => (1, -1),
            MovementKind::ScrapInRepair => (0, -1),
        };
        let it = &mut self.balance;
        if movement.date > it.date {
            (it.date, it.issued_that_day) = (movement.date, Some(0));
        }
        if is_logged && movement.kind == MovementKind::Issue {
            it.issued_that_day = it.issued_that_day.map(|issued| issued + 1);
        }
        it.on_hand = it.on_hand.saturating_add(to_shelf * movement.quantity);
        it.in_repair = it.in_repair.saturating_add(to_shop * movement.quantity);
        let left = if to_shelf < 0 {
            it.on_hand
        } else {
            it.in_repair
        };
        it.in_repair = it.in_repair.max(0);
        if movement.kind == MovementKind::Order {
            self.place_order(movement);
        }
        (-left).clamp(0, movement.quantity)
    }

    fn place_order(&mut self, movement: &Movement) {
        self.orders.push(Order {
            part: self.balance.part.clone(),
            quantity: movement.quantity,
            due_on: movement.due_on,
            reference: movement.reference.clone(),
            placed_on: Some(movement.date),
        });
        self.orders.sort_by_key(Order::turn);
        self.total_orders();
    }

    fn total_orders(&mut self) {
        self.balance.on_order = self.orders.iter().map(|order| order.quantity).sum();
        self.balance.due_on = self.orders.last().and_then(|order| order.due_on);
    }
}
