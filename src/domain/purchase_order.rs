//! The lines that share an order number, across component types.

use std::collections::BTreeMap;

use super::Date;
use super::fleet::Component;
use super::ledger::OrderLine;
use super::money::Money;
use super::words::words;

words! {
    /// The most pressing first.
    OrderStatus {
        Late = "late",
        PartReceived = "part received",
        Open = "open",
        Received = "received",
        /// Some was received, and the rest will not come.
        Closed = "closed",
        Cancelled = "cancelled",
    }
}

#[derive(Debug, Clone)]
pub struct PurchaseOrder {
    pub number: String,
    pub supplier: Option<String>,
    pub placed_on: Date,
    /// In order of entry.
    pub lines: Vec<(Component, OrderLine)>,
}

impl PurchaseOrder {
    /// The newest first. A line with no number is in none.
    pub fn gather(mut lines: Vec<(Component, OrderLine)>) -> Vec<Self> {
        lines.sort_by_key(|it| (it.1.ordered.date, it.1.id));
        let mut orders = BTreeMap::new();
        for (component, line) in lines {
            let Some((key, number)) = line
                .ordered
                .order_number()
                .zip(line.ordered.reference.clone())
            else {
                continue;
            };
            let order = orders.entry(key).or_insert(Self {
                number,
                supplier: None,
                placed_on: line.ordered.date,
                lines: Vec::new(),
            });
            order.supplier = order.supplier.take().or(line.ordered.supplier.clone());
            order.lines.push((component, line));
        }
        let mut orders = Vec::from_iter(orders.into_values());
        orders.sort_by_key(|it| std::cmp::Reverse(it.placed_on));
        orders
    }

    pub fn open(&self) -> i32 {
        self.lines.iter().map(|it| it.1.open).sum()
    }

    /// Of the first line that is still to come.
    pub fn due_on(&self) -> Option<Date> {
        let open = self.lines.iter().filter(|it| it.1.open > 0);
        open.filter_map(|it| it.1.ordered.due_on).min()
    }

    pub fn status(&self, today: Date) -> OrderStatus {
        let has_received = self.lines.iter().any(|it| it.1.received > 0);
        match (self.open() > 0, has_received) {
            (true, _) if self.due_on().is_some_and(|it| it < today) => OrderStatus::Late,
            (true, true) => OrderStatus::PartReceived,
            (true, false) => OrderStatus::Open,
            (false, true)
                if self
                    .lines
                    .iter()
                    .all(|it| it.1.received == it.1.ordered.quantity) =>
            {
                OrderStatus::Received
            }
            (false, true) => OrderStatus::Closed,
            (false, false) => OrderStatus::Cancelled,
        }
    }

    /// Of each line, less what is cancelled. None for one that has no price.
    pub fn amounts(&self) -> Vec<Option<Money>> {
        let amount = |it: &OrderLine| Some(it.ordered.price()?.times(it.received + it.open));
        self.lines.iter().map(|it| amount(&it.1)).collect()
    }
}
