//! Purchase orders: what is still to come of each, and which of them a receipt fills.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Ledger;
use crate::domain::movement::{Movement, MovementKind};
use crate::domain::pairing::agree;
use crate::domain::{BookingId, Date};

/// What is still to come of an order.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub part: Option<String>,
    pub quantity: i32,
    pub due_on: Option<Date>,
    pub reference: Option<String>,
    /// When it was booked. An order that a count stated has no such date.
    pub placed_on: Option<Date>,
    #[serde(default)]
    pub supplier: Option<String>,
    /// Its place among the ledger's [`OrderLine`]s.
    #[serde(skip)]
    pub line: Option<usize>,
}

/// One booked line of an order, and what has become of it.
#[derive(Debug, Clone)]
pub struct OrderLine {
    pub id: BookingId,
    /// With the date that it is now due.
    pub ordered: Movement,
    pub received: i32,
    pub cancelled: i32,
    /// A count that states what is on order can also end it.
    pub open: i32,
}

/// When it is due, and then when it was added.
pub type Turn = (Date, usize);

#[derive(Debug, Clone, Default)]
pub struct OpenOrders {
    in_turn: BTreeMap<Turn, Order>,
    by_reference: BTreeMap<String, BTreeSet<Turn>>,
    added: usize,
    quantity: i64,
}

impl Order {
    pub(super) fn turn(&self) -> Date {
        self.due_on.unwrap_or(Date::MAX)
    }
}

impl Ledger {
    pub(super) fn place_order(&mut self, id: BookingId, line: &Option<String>, order: &Movement) {
        let at = self.order_lines.len();
        let own = self.line(line, Date::default());
        own.orders.add(Order {
            part: line.clone(),
            quantity: order.quantity,
            due_on: order.due_on,
            reference: order.reference.clone(),
            placed_on: Some(order.date),
            supplier: order.supplier.clone(),
            line: Some(at),
        });
        own.total_orders();
        self.order_lines.push(OrderLine {
            id,
            ordered: order.clone(),
            received: 0,
            cancelled: 0,
            open: 0,
        });
    }

    /// For a receipt, a cancellation or a new date.
    pub(super) fn change_orders(&mut self, movement: &Movement) {
        let mut left = movement.quantity;
        for (part, turn) in self.orders_for(movement) {
            let line = self.lines.get_mut(&part).expect("an order has a line");
            let order = line.orders.in_turn[&turn].clone();
            let booked = order.line.map(|at| &mut self.order_lines[at]);
            let taken = left.min(order.quantity);
            match (movement.kind, booked) {
                (MovementKind::Reschedule, booked) => {
                    let due_on = movement.due_on;
                    booked.into_iter().for_each(|it| it.ordered.due_on = due_on);
                    line.orders.fill(turn, i32::MAX);
                    line.orders.add(Order { due_on, ..order });
                }
                (kind, booked) => {
                    line.orders.fill(turn, taken);
                    match booked {
                        Some(it) if kind == MovementKind::Cancel => it.cancelled += taken,
                        Some(it) => it.received += taken,
                        None => {}
                    }
                }
            }
            line.total_orders();
            left -= taken;
            if left == 0 {
                return;
            }
        }
    }

    /// How many units are on the orders that a movement could fill or cancel.
    pub(super) fn on_order_for(&self, movement: &Movement) -> i32 {
        let quantity = |(part, turn)| self.lines[&part].orders.in_turn[&turn].quantity;
        self.orders_for(movement).into_iter().map(quantity).sum()
    }

    pub(super) fn knows_order(&self, movement: &Movement) -> bool {
        movement
            .order_number()
            .is_some_and(|it| self.order_numbers.contains(&it))
    }

    /// The orders that a movement is for, in turn and as far as its quantity reaches: those that it
    /// names, then its part's, then those that name no part, each by when it is due. A number that
    /// is on record is for that order alone, and any other for orders that have no number.
    fn orders_for(&self, movement: &Movement) -> Vec<(Option<String>, Turn)> {
        let number = movement.order_number();
        let mut found = Vec::new();
        for (part, line) in &self.lines {
            let own = &line.orders;
            let named = number.as_ref().and_then(|it| own.by_reference.get(it));
            let is_named = |turn: &Turn| named.is_some_and(|it| it.contains(turn));
            let fills_any = number.is_none() || movement.fills_any_order;
            let others = own.in_turn.iter().filter(|(turn, order)| {
                !is_named(turn) && (fills_any || order.reference.is_none())
            });
            let spills = movement.fills_any_order || !self.knows_order(movement);
            let others = others.take_while(|_| spills && agree(part, &movement.part));
            let turns = named.into_iter().flatten().chain(others.map(|it| it.0));
            let ranked = |turn| {
                (
                    (!is_named(turn), *part != movement.part, turn.0),
                    part,
                    *turn,
                )
            };
            found.extend(turns.take(movement.quantity as usize).map(ranked));
        }
        found.sort_by_key(|it| it.0);
        found.into_iter().map(|it| (it.1.clone(), it.2)).collect()
    }
}

impl OpenOrders {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Order> {
        self.in_turn.values()
    }

    pub fn quantity(&self) -> i32 {
        self.quantity.try_into().unwrap_or(i32::MAX)
    }

    pub fn add(&mut self, order: Order) -> Turn {
        let turn = (order.turn(), self.added);
        self.added += 1;
        self.quantity += i64::from(order.quantity);
        if let Some(reference) = &order.reference {
            self.by_reference
                .entry(reference.to_uppercase())
                .or_default()
                .insert(turn);
        }
        self.in_turn.insert(turn, order);
        turn
    }

    /// Takes up to `most` off an order.
    pub fn fill(&mut self, turn: Turn, most: i32) {
        let Some(order) = self.in_turn.get_mut(&turn) else {
            return;
        };
        let filled = most.min(order.quantity);
        order.quantity -= filled;
        self.quantity -= i64::from(filled);
        if order.quantity == 0 {
            let named = order
                .reference
                .as_ref()
                .and_then(|it| self.by_reference.get_mut(&it.to_uppercase()));
            named.map(|turns| turns.remove(&turn));
            self.in_turn.remove(&turn);
        }
    }
}
