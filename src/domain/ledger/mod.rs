//! The stock ledger: counts and movements in order, and the balance of each part number.

mod entering;
mod orders;

use std::collections::BTreeMap;

pub use entering::{admit_counts, admit_movements};
use orders::OpenOrders;
pub use orders::Order;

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
    orders: OpenOrders,
    /// The order that the last count stated, as against those that were booked.
    stated: Option<orders::Turn>,
}

/// One day's entries.
#[derive(Clone, Default)]
struct Day<'a> {
    counts: Vec<&'a Booked<StockCount>>,
    booked: Vec<&'a Booked<Movement>>,
    logged: Vec<Movement>,
}

impl Ledger {
    /// `logged` are the movements that the log implies.
    pub fn new(books: &Books, logged: Vec<Movement>) -> Self {
        let days = days(books, logged, None);
        let mut ledger = Self::default();
        days.into_values().for_each(|day| ledger.post_day(day));
        ledger
    }

    /// Each part number's balance, dated by its last movement.
    pub fn balances(&self) -> Vec<StockCount> {
        self.lines.values().map(|it| it.balance.clone()).collect()
    }

    /// Those still open, the earliest due first.
    pub fn orders(&self) -> Vec<Order> {
        let mut orders =
            Vec::from_iter(self.lines.values().flat_map(|it| it.orders.iter().cloned()));
        orders.sort_by_key(Order::turn);
        orders
    }

    /// What the day's last count had already seen of the log comes first. Then come the entries as
    /// they were made, and then the rest of the log.
    fn post_day(&mut self, day: Day) {
        for movement in self.post_entries(day) {
            self.post_movement(None, movement);
        }
    }

    /// All of a day but the rest of the log, which it returns.
    fn post_entries(&mut self, day: Day) -> Vec<Movement> {
        let standing = day.counts.iter().filter(|it| !it.is_reversed);
        let counted: BTreeMap<_, _> = standing.map(|it| (&it.facts.part, &it.facts)).collect();
        let mut seen = BTreeMap::<_, i32>::new();
        let (before, after): (Vec<_>, Vec<_>) = day.logged.into_iter().partition(|movement| {
            let first_counted = counted.keys().next().copied();
            let own = counted
                .contains_key(&movement.part)
                .then_some(&movement.part);
            let lines = [self.drawn_on(&movement.part), own, first_counted]
                .into_iter()
                .flatten();
            let line = lines.min_by_key(|&line| (*line != movement.part, line));
            let count = line.and_then(|part| counted.get(part));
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
                _ if is_reversed => self.postings.push(Posting {
                    id: Some(id),
                    change,
                    balance: None,
                }),
                LedgerEntry::Count(count) => self.post_count(id, count),
                LedgerEntry::Movement(movement) => self.post_movement(Some(id), movement),
            }
        }
        after
    }

    fn post_count(&mut self, id: EntryId, count: StockCount) {
        let line = self.lines.entry(count.part.clone()).or_default();
        line.count(&count);
        let balance = Some(line.balance.clone());
        let (id, change) = (Some(id), LedgerEntry::Count(count));
        self.postings.push(Posting {
            id,
            change,
            balance,
        });
    }

    fn post_movement(&mut self, id: Option<EntryId>, movement: Movement) {
        let is_inward = matches!(movement.kind, MovementKind::Order | MovementKind::Receive);
        let opens_line = is_inward && (movement.part.is_some() || self.lines.is_empty());
        let part = match self.drawn_on(&movement.part) {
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
        line.apply(&movement, id.is_none());
        let balance = Some(line.balance.clone());
        let change = LedgerEntry::Movement(movement);
        self.postings.push(Posting {
            id,
            change,
            balance,
        });
    }

    /// A part's own line, or else the first: the unnamed one, if there is one.
    fn drawn_on(&self, part: &Option<String>) -> Option<&Option<String>> {
        let line = self
            .lines
            .get_key_value(part)
            .or(self.lines.first_key_value());
        line.map(|(part, _)| part)
    }

    /// The order that the receipt names is filled first, then its part's, then those that name no
    /// part, each by when it is due. A receipt that names no part can fill any.
    fn fill_orders(&mut self, receipt: &Movement) {
        let mut left = receipt.quantity;
        while left > 0 {
            let next = self.lines.iter_mut().filter_map(|(part, line)| {
                let named = receipt
                    .reference
                    .as_ref()
                    .and_then(|it| line.orders.first_named(it));
                let turn = named.or(line.orders.first().filter(|_| agree(part, &receipt.part)))?;
                Some(((named.is_none(), *part != receipt.part, turn.0), turn, line))
            });
            let Some((_, turn, line)) = next.min_by_key(|(rank, ..)| *rank) else {
                return;
            };
            left -= line.orders.fill(turn, left);
            line.total_orders();
        }
    }
}

/// The ledger opens with its first entry, or on `opens_by` if that is earlier.
fn days(books: &Books, logged: Vec<Movement>, opens_by: Option<Date>) -> BTreeMap<Date, Day<'_>> {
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
    let opens_on = days
        .keys()
        .next()
        .copied()
        .into_iter()
        .chain(opens_by)
        .min();
    for movement in logged
        .into_iter()
        .filter(|it| it.date >= opens_on.unwrap_or(Date::MAX))
    {
        days.entry(movement.date).or_default().logged.push(movement);
    }
    days
}

impl PartBalance {
    /// A count that states another quantity on order replaces the orders. One that states none
    /// cancels those that an earlier count stated, but no booked order.
    fn count(&mut self, count: &StockCount) {
        if let Some(turn) = self.stated.take_if(|_| !count.keeps_orders) {
            self.orders.fill(turn, i32::MAX);
        }
        if count.on_order > 0 && count.on_order != self.orders.quantity() {
            self.orders = OpenOrders::default();
            self.stated = Some(self.orders.add(Order {
                part: count.part.clone(),
                quantity: count.on_order,
                due_on: count.due_on,
                reference: None,
                placed_on: None,
            }));
        }
        // A count that gives no dates has not made the units on the shelf any younger.
        let mut earlier = std::mem::take(&mut self.balance.expiring);
        earlier.retain(|it| it.0 >= count.date);
        self.balance = StockCount {
            keeps_orders: false,
            ..count.clone()
        };
        if count.expiring.is_empty() {
            self.balance.expiring = earlier;
            self.balance.trim_expiring();
        }
        self.total_orders();
    }

    fn apply(&mut self, movement: &Movement, is_logged: bool) {
        let (to_shelf, to_shop) = movement.kind.effect();
        let it = &mut self.balance;
        if movement.date > it.date {
            (it.date, it.issued_that_day) = (movement.date, Some(0));
        }
        if is_logged && movement.kind == MovementKind::Issue {
            it.issued_that_day = it.issued_that_day.map(|issued| issued + 1);
        }
        it.on_hand = it.on_hand.saturating_add(to_shelf * movement.quantity);
        if to_shelf < 0 {
            let takes_expired = movement.kind != MovementKind::Issue;
            it.use_up(movement.quantity, movement.date, takes_expired);
            it.trim_expiring();
        }
        it.in_repair = it
            .in_repair
            .saturating_add(to_shop * movement.quantity)
            .max(0);
        if movement.kind == MovementKind::Order {
            self.place_order(movement);
        }
    }

    fn place_order(&mut self, movement: &Movement) {
        self.orders.add(Order {
            part: self.balance.part.clone(),
            quantity: movement.quantity,
            due_on: movement.due_on,
            reference: movement.reference.clone(),
            placed_on: Some(movement.date),
        });
        self.total_orders();
    }

    fn total_orders(&mut self) {
        self.balance.on_order = self.orders.quantity();
        self.balance.due_on = self
            .orders
            .iter()
            .next_back()
            .and_then(|order| order.due_on);
    }
}
