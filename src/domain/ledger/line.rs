//! One part number's stock: what lies where, what is in repair, and what is on order.

use super::orders::{OpenOrders, Order, Turn};
use crate::domain::Date;
use crate::domain::lot::StockCondition::{self, InRepair, Serviceable, Unserviceable};
use crate::domain::lot::{Holding, Lot};
use crate::domain::movement::{Movement, MovementKind};
use crate::domain::stock::StockCount;

#[derive(Debug, Clone, Default)]
pub(super) struct PartBalance {
    /// Without its lots.
    pub balance: StockCount,
    /// Only the serviceable can be below zero.
    holdings: Vec<Holding>,
    pub orders: OpenOrders,
    /// The order that the last count stated, as against those that were booked.
    stated: Option<Turn>,
}

impl PartBalance {
    pub fn with_lots(&self) -> StockCount {
        let mut lots = Holding::by_shelf(self.holdings.iter().cloned());
        if lots.iter().all(|it| it.lot.is_plain()) {
            lots.clear();
        }
        StockCount {
            lots,
            ..self.balance.clone()
        }
    }

    pub fn held(&self, station: &Option<String>, condition: StockCondition) -> i32 {
        let is_there =
            |it: &&Holding| (&it.lot.station, it.lot.condition()) == (station, condition);
        match condition {
            InRepair => self.balance.in_repair,
            _ => self
                .holdings
                .iter()
                .filter(is_there)
                .map(|it| it.quantity)
                .sum(),
        }
    }

    pub fn count(&mut self, count: &StockCount) {
        self.count_orders(count);
        // A count that names no condition has not looked at what is set aside.
        let is_of_all = count.lots.iter().any(|it| it.lot.condition.is_some());
        self.holdings
            .retain(|it| !count.covers(&it.lot.station) || !(is_of_all || it.is_serviceable()));
        let kept = self.holdings.iter().filter(|it| it.is_serviceable());
        let elsewhere = StockCount {
            on_hand: kept.clone().map(|it| it.quantity).sum(),
            expiring: Vec::from_iter(kept.filter_map(|it| Some((it.lot.expires_on?, it.quantity)))),
            ..StockCount::default()
        };
        let mut counted = count.holdings();
        counted.retain(|it| it.lot.is_usable(count.date) || !it.is_serviceable());
        self.holdings.extend(counted);

        // A count that gives no dates has not made the units on the shelf any younger.
        let mut earlier = std::mem::take(&mut self.balance.expiring);
        earlier.retain(|it| it.0 >= count.date);
        let whole = count.plus(&elsewhere);
        self.balance = StockCount {
            part: count.part.clone(),
            date: count.date,
            on_hand: whole.on_hand,
            in_repair: count.stated_in_repair().unwrap_or(self.balance.in_repair),
            issued_that_day: count.issued_that_day,
            returned_that_day: count.returned_that_day,
            expiring: whole.expiring,
            ..StockCount::default()
        };
        if count.expiring.is_empty() {
            self.balance.expiring = earlier;
            self.balance.trim_expiring();
        }
        self.total_orders();
    }

    /// A count that states another quantity on order replaces the orders. One that states none
    /// cancels those that an earlier count stated, but no booked order.
    fn count_orders(&mut self, count: &StockCount) {
        if let Some(turn) = self.stated.take_if(|_| !count.keeps_orders) {
            self.orders.fill(turn, i32::MAX);
        }
        if count.on_order > 0 && count.on_order != self.orders.quantity() {
            self.orders = OpenOrders::default();
            self.stated = Some(self.orders.add(Order {
                part: count.part.clone(),
                quantity: count.on_order,
                due_on: count.due_on,
                ..Order::default()
            }));
        }
    }

    /// The units of a transfer leave, and arrive only by [`put`](Self::put).
    pub fn apply(&mut self, movement: &Movement, is_logged: bool) {
        let it = &mut self.balance;
        if movement.date > it.date {
            (it.date, it.issued_that_day, it.returned_that_day) = (movement.date, Some(0), None);
        }
        if is_logged && movement.kind == MovementKind::Issue {
            it.issued_that_day = it.issued_that_day.map(|issued| issued + 1);
        }
        if is_logged && movement.kind == MovementKind::Return {
            *it.returned_that_day.get_or_insert(0) += 1;
        }
        let (mut from, to) = movement.route();
        let may_be_rejected = is_logged
            && movement.kind == MovementKind::SendForRepair
            && movement.condition.is_none();
        if may_be_rejected && self.held(&movement.station, Unserviceable) > 0 {
            from = Some(Unserviceable);
        }
        if let Some(condition) = from {
            self.take(movement, condition);
        }
        if let Some(condition) = to.filter(|_| movement.kind != MovementKind::Transfer) {
            self.put(movement, &movement.station, condition);
        }
    }

    pub fn put(
        &mut self,
        movement: &Movement,
        station: &Option<String>,
        condition: StockCondition,
    ) {
        let (balance, mut left) = (&mut self.balance, movement.quantity);
        match condition {
            InRepair => return balance.in_repair = balance.in_repair.saturating_add(left),
            Serviceable => balance.on_hand = balance.on_hand.saturating_add(left),
            _ => {}
        }
        let mut own = self.shelves(station, condition);
        for it in own.iter_mut().filter(|it| it.quantity < 0) {
            let owed = left.min(-it.quantity);
            (it.quantity, left) = (it.quantity + owed, left - owed);
        }
        let usual_bin = || own.iter().find_map(|it| it.lot.bin.clone());
        let lot = Lot {
            station: station.clone(),
            bin: movement.bin.clone().or_else(usual_bin),
            condition: Some(condition).filter(|&it| it != Serviceable),
            ..Lot::default()
        };
        self.add(lot, left);
    }

    /// Units that are known to be at a vendor are in repair, whatever the last count said.
    pub fn raise_in_repair(&mut self, at_vendor: i32) {
        self.balance.in_repair = self.balance.in_repair.max(at_vendor);
    }

    pub fn total_orders(&mut self) {
        self.balance.on_order = self.orders.quantity();
        let last = self.orders.iter().next_back();
        self.balance.due_on = last.and_then(|order| order.due_on);
    }

    /// From the bin that is named, and then those that expire first.
    fn take(&mut self, movement: &Movement, condition: StockCondition) {
        let (balance, mut left) = (&mut self.balance, movement.quantity);
        match condition {
            // It may be below zero until the day is closed, since the log is posted last.
            InRepair => return balance.in_repair -= left,
            Serviceable => {
                balance.on_hand = balance.on_hand.saturating_sub(left);
                // Units that only change station keep their dates.
                if movement.kind != MovementKind::Transfer {
                    balance.use_up(left, movement.date, movement.kind != MovementKind::Issue);
                    balance.trim_expiring();
                }
            }
            _ => {}
        }
        let mut own = self.shelves(&movement.station, condition);
        own.sort_by_key(|it| {
            (
                it.lot.bin != movement.bin,
                it.lot.expires_on.unwrap_or(Date::MAX),
            )
        });
        for it in own {
            let taken = left.min(it.quantity).max(0);
            (it.quantity, left) = (it.quantity - taken, left - taken);
        }
        if condition == Serviceable {
            let station = movement.station.clone();
            self.add(
                Lot {
                    station,
                    ..Lot::default()
                },
                -left,
            );
        }
    }

    fn shelves(
        &mut self,
        station: &Option<String>,
        condition: StockCondition,
    ) -> Vec<&mut Holding> {
        let all = self.holdings.iter_mut();
        Vec::from_iter(
            all.filter(|it| (&it.lot.station, it.lot.condition()) == (station, condition)),
        )
    }

    fn add(&mut self, lot: Lot, quantity: i32) {
        match self.holdings.iter_mut().find(|it| it.lot == lot) {
            Some(it) => it.quantity = it.quantity.saturating_add(quantity),
            None => self.holdings.push(Holding { lot, quantity }),
        }
    }
}
