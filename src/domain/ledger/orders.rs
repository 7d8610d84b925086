//! One part number's open orders.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::domain::Date;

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

impl OpenOrders {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Order> {
        self.in_turn.values()
    }

    pub fn quantity(&self) -> i32 {
        self.quantity.try_into().unwrap_or(i32::MAX)
    }

    pub fn first(&self) -> Option<Turn> {
        self.in_turn.keys().next().copied()
    }

    pub fn first_named(&self, reference: &str) -> Option<Turn> {
        self.by_reference.get(reference)?.first().copied()
    }

    pub fn add(&mut self, order: Order) -> Turn {
        let turn = (order.turn(), self.added);
        self.added += 1;
        self.quantity += i64::from(order.quantity);
        if let Some(reference) = &order.reference {
            self.by_reference
                .entry(reference.clone())
                .or_default()
                .insert(turn);
        }
        self.in_turn.insert(turn, order);
        turn
    }

    /// Takes up to `most` off an order, and returns how many.
    pub fn fill(&mut self, turn: Turn, most: i32) -> i32 {
        let Some(order) = self.in_turn.get_mut(&turn) else {
            return 0;
        };
        let filled = most.min(order.quantity);
        order.quantity -= filled;
        self.quantity -= i64::from(filled);
        if order.quantity == 0 {
            let named = order
                .reference
                .as_ref()
                .and_then(|it| self.by_reference.get_mut(it));
            named.map(|turns| turns.remove(&turn));
            self.in_turn.remove(&turn);
        }
        filled
    }
}
