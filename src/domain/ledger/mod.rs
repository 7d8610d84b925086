//! The stock ledger: counts and movements in order, and the balance of each part number.

mod entering;
mod line;
mod loans;
mod orders;

use std::collections::{BTreeMap, BTreeSet};

pub use entering::{Admission, admit_counts, admit_movements};
use line::PartBalance;
pub use loans::Loan;
use loans::OpenLoans;
pub use orders::{Order, OrderLine};

use super::movement::{Movement, MovementKind};
use super::station::Stations;
use super::stock::{Booked, StockCount};
use super::{BookingId, Date};

/// All that people have entered of one component type's stock, in order of entry.
#[derive(Debug, Clone, Default)]
pub struct Books {
    pub counts: Vec<Booked<StockCount>>,
    pub movements: Vec<Booked<Movement>>,
}

impl Books {
    /// One for each day and part number, which says all that the day's counts say.
    pub fn daily_counts(&self, stations: &Stations) -> Vec<StockCount> {
        let mut daily = BTreeMap::<_, StockCount>::new();
        for count in self
            .counts
            .iter()
            .filter(|it| !it.is_reversed)
            .map(|it| &it.facts)
        {
            let key = (count.date, &count.part);
            let whole = daily
                .get(&key)
                .map(|earlier| count.after(earlier, stations));
            daily.insert(key, whole.unwrap_or(count.clone()));
        }
        daily.into_values().collect()
    }
}

/// All that a ledger is worked out from. In it the main store has no name, and every transfer has
/// its day of arrival.
#[derive(Debug, Clone, Default)]
pub struct Journal {
    pub books: Books,
    /// The movements that the log and the repair orders imply.
    pub logged: Vec<Movement>,
    pub at_vendor: Vec<VendorSpell>,
    /// Part numbers that others may not stand for, so that each has a balance of its own.
    pub kept_apart: BTreeSet<String>,
    pub as_of: Date,
}

#[derive(Debug, Clone)]
pub struct VendorSpell {
    pub part: Option<String>,
    pub from: Date,
    pub until: Option<Date>,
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
    /// The transfers that have not arrived, each under the part number of its balance.
    pub in_transit: Vec<Movement>,
    lines: BTreeMap<Option<String>, PartBalance>,
    order_lines: Vec<OrderLine>,
    /// Of every order so far, in capitals, even if it is reversed.
    order_numbers: BTreeSet<String>,
    loans: OpenLoans,
    at_vendor: Vec<VendorSpell>,
    kept_apart: BTreeSet<String>,
}

/// One day's entries.
#[derive(Clone, Default)]
struct Day<'a> {
    counts: Vec<&'a Booked<StockCount>>,
    booked: Vec<&'a Booked<Movement>>,
    logged: Vec<&'a Movement>,
    sent: Vec<&'a VendorSpell>,
}

impl Ledger {
    pub fn new(journal: &Journal) -> Self {
        let mut ledger = Self::opening(journal);
        for (date, day) in days(journal, &[]) {
            ledger.post_day(date, day);
        }
        ledger.land_transfers(journal.as_of);
        ledger
    }

    /// Each part number's balance, dated by its last movement.
    pub fn balances(&self) -> Vec<StockCount> {
        self.lines.values().map(PartBalance::with_lots).collect()
    }

    pub fn loans(&self) -> &[Loan] {
        &self.loans.0
    }

    /// Every order that was booked and is not reversed.
    pub fn order_lines(&self) -> Vec<OrderLine> {
        let mut lines = self.order_lines.clone();
        for order in self.orders() {
            order
                .line
                .into_iter()
                .for_each(|at| lines[at].open = order.quantity);
        }
        lines
    }

    /// Those still open, the earliest due first.
    pub fn orders(&self) -> Vec<Order> {
        let mut orders =
            Vec::from_iter(self.lines.values().flat_map(|it| it.orders.iter().cloned()));
        orders.sort_by_key(Order::turn);
        orders
    }

    /// The balance that a part number's movements go to: its own, or else the first, which is the
    /// unnamed one if there is one.
    pub fn line_of(&self, part: &Option<String>) -> Option<Option<String>> {
        let (first, _) = self.lines.first_key_value()?;
        let is_apart =
            first.is_some() && part.as_ref().is_some_and(|it| self.kept_apart.contains(it));
        let has_own = is_apart || self.lines.contains_key(part);
        Some(if has_own { part } else { first }.clone())
    }

    fn opening(journal: &Journal) -> Self {
        Self {
            kept_apart: journal.kept_apart.clone(),
            ..Self::default()
        }
    }

    /// What the day's last count had already seen of the log comes first. Then come the entries as
    /// they were made, and then the rest of the log.
    fn post_day(&mut self, date: Date, day: Day) {
        let rest = self.post_entries(date, day);
        self.close_day(date, rest);
    }

    fn close_day(&mut self, date: Date, rest_of_log: Vec<&Movement>) {
        for movement in rest_of_log {
            self.post_movement(None, movement.clone());
        }
        self.lines.values_mut().for_each(|it| it.raise_in_repair(0));
        self.at_vendor
            .retain(|it| it.until.is_none_or(|until| until > date));
        for (part, at_vendor) in self.away() {
            self.line(&part, date).raise_in_repair(at_vendor);
            let today = self
                .postings
                .iter_mut()
                .rev()
                .take_while(|it| it.change.summary().0 == date);
            if let Some(last) = today
                .filter_map(|it| it.balance.as_mut())
                .find(|it| it.part == part)
            {
                last.in_repair = self.lines[&part].balance.in_repair;
            }
        }
    }

    /// How many of each balance's units are at a vendor.
    fn away(&self) -> BTreeMap<Option<String>, i32> {
        let mut away = BTreeMap::new();
        for part in self
            .at_vendor
            .iter()
            .filter_map(|it| self.line_of(&it.part))
        {
            *away.entry(part).or_default() += 1;
        }
        away
    }

    /// The day's count that may have taken a logged movement in: the last of its shelf.
    fn count_of(&self, movement: &Movement, counts: &[&StockCount]) -> Option<usize> {
        let has_own = counts.iter().any(|it| it.part == movement.part);
        let own = has_own.then(|| movement.part.clone());
        let first_counted = counts.iter().map(|it| it.part.clone()).min();
        let lines = [self.line_of(&movement.part), own, first_counted]
            .into_iter()
            .flatten();
        let line = lines.min_by_key(|line| (*line != movement.part, line.clone()))?;
        counts
            .iter()
            .rposition(|it| it.part == line && it.covers(&movement.station))
    }

    /// All of a day but the rest of the log, which it returns.
    fn post_entries<'a>(&mut self, date: Date, day: Day<'a>) -> Vec<&'a Movement> {
        self.land_transfers(date);
        self.at_vendor.extend(day.sent.into_iter().cloned());
        let standing = day.counts.iter().filter(|it| !it.is_reversed);
        let counted = Vec::from_iter(standing.map(|it| &it.facts));
        let mut seen = BTreeMap::<_, i32>::new();
        let (before, after): (Vec<_>, Vec<_>) = day.logged.into_iter().partition(|movement| {
            self.count_of(movement, &counted).is_some_and(|at| {
                let seen = seen.entry((at, movement.kind)).or_default();
                *seen += 1;
                let is_return = movement.kind == MovementKind::Return;
                let returned = counted[at].returned_that_day.filter(|_| is_return);
                returned
                    .or(counted[at].issued_that_day)
                    .is_none_or(|most| *seen <= most)
            })
        });
        for movement in before {
            // One for a part number that is first counted today would land on another's line.
            let is_counted = counted.iter().any(|it| it.part == movement.part);
            if self.lines.contains_key(&movement.part) || !is_counted {
                self.post_movement(None, movement.clone());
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
            if let LedgerEntry::Movement(it) = &change
                && it.kind == MovementKind::Order
            {
                self.order_numbers.extend(it.order_number());
            }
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
        let numbers = |it: &PartBalance| {
            BTreeSet::from_iter(
                it.orders
                    .iter()
                    .filter_map(|it| Some(it.reference.as_ref()?.to_uppercase())),
            )
        };
        let before = numbers(line);
        line.count(&count);
        // The order that it has stated in their place takes their receipts.
        for replaced in before.difference(&numbers(line)) {
            self.order_numbers.remove(replaced);
        }
        let balance = Some(line.balance.clone());
        let (id, change) = (Some(id), LedgerEntry::Count(count));
        self.postings.push(Posting {
            id,
            change,
            balance,
        });
    }

    fn post_movement(&mut self, id: Option<EntryId>, movement: Movement) {
        let (kind, (from, to)) = (movement.kind, movement.route());
        let is_inward = kind == MovementKind::Order
            || (from.is_none() && to.is_some() && kind != MovementKind::RemoveForRepair);
        let opens_line = id.is_some() && is_inward && movement.part.is_some();
        let part = match self.line_of(&movement.part) {
            Some(part) if !opens_line => part,
            None if id.is_none() => return,
            _ => movement.part.clone(),
        };
        match (kind, id) {
            (MovementKind::Order, Some(EntryId::Movement(id))) => {
                self.place_order(id, &part, &movement)
            }
            (MovementKind::Receive | MovementKind::Cancel | MovementKind::Reschedule, Some(_)) => {
                self.change_orders(&movement)
            }
            (MovementKind::Transfer, _) => self.in_transit.push(Movement {
                part: part.clone(),
                ..movement.clone()
            }),
            _ => {}
        }
        self.loans.post(&movement);
        self.line(&part, Date::default())
            .apply(&movement, id.is_none());
        self.land_transfers(movement.date);
        let mut balance = self.lines[&part].balance.clone();
        balance.in_repair = balance.in_repair.max(0);
        self.postings.push(Posting {
            id,
            balance: Some(balance),
            change: LedgerEntry::Movement(movement),
        });
    }

    fn land_transfers(&mut self, date: Date) {
        let landed = self.in_transit.extract_if(.., |it| it.due_on <= Some(date));
        for transfer in Vec::from_iter(landed) {
            if let Some(condition) = transfer.route().1 {
                let line = self.line(&transfer.part, date);
                line.put(&transfer, &transfer.to_station, condition);
            }
        }
    }

    /// Opens it on `date`, if it is new.
    fn line(&mut self, part: &Option<String>, date: Date) -> &mut PartBalance {
        self.lines.entry(part.clone()).or_insert_with(|| {
            let mut line = PartBalance::default();
            (line.balance.part, line.balance.date) = (part.clone(), date);
            line
        })
    }
}

/// The ledger opens with its first entry, or on the first of the `extra` days if that is earlier.
fn days<'a>(journal: &'a Journal, extra: &[Date]) -> BTreeMap<Date, Day<'a>> {
    let mut days = BTreeMap::from_iter(extra.iter().map(|&it| (it, Day::default())));
    for count in &journal.books.counts {
        days.entry(count.facts.date).or_default().counts.push(count);
    }
    for booked in &journal.books.movements {
        days.entry(booked.facts.date)
            .or_default()
            .booked
            .push(booked);
    }
    let Some(&opens_on) = days.keys().next() else {
        return days;
    };
    for movement in journal.logged.iter().filter(|it| it.date >= opens_on) {
        days.entry(movement.date).or_default().logged.push(movement);
    }
    for spell in &journal.at_vendor {
        days.entry(spell.from.max(opens_on))
            .or_default()
            .sent
            .push(spell);
    }
    days
}
