//! The spares that a plan counts on: on the shelf, on their way and in repair, and those that it leaves out.

use std::collections::{BTreeMap, BTreeSet};

use super::outlook::SupplyNote;
use super::shelf::Shelf;
use super::standards::PartStandards;
use super::terms::SupplyTerms;
use crate::domain::issue::Issue;
use crate::domain::ledger::{Ledger, Loan};
use crate::domain::lot::StockCondition::Serviceable;
use crate::domain::movement::MovementKind;
use crate::domain::repair::RepairCase;
use crate::domain::whereabouts::{UnitState, UnitStatus};
use crate::domain::{Date, days_between};
use crate::models::spares::{Away, SparesPool};
use crate::planning::repairs::{RepairTimes, has_waited_too_long};

/// All that is known of one component type's spares on one day.
pub struct StockPosition<'a> {
    pub terms: &'a SupplyTerms,
    pub ledger: &'a Ledger,
    pub shelf: &'a Shelf,
    pub standards: &'a PartStandards<'a>,
    pub units: &'a BTreeMap<String, UnitState>,
    pub repairs: &'a [RepairCase],
    pub issues: &'a [Issue],
    pub as_of: Date,
}

pub struct CountedStock {
    pub pool: SparesPool,
    /// By standard, the orders, repairs and loans that are too late for the pool to count on.
    overdue: Vec<i64>,
    pub borrowed: i64,
    /// On whatever is left out of the pool.
    pub notes: Vec<SupplyNote>,
}

impl CountedStock {
    /// By standard, wherever they are now.
    pub fn owned(&self) -> Vec<i64> {
        let mut owned = Vec::from_iter(
            self.pool
                .on_hand
                .iter()
                .zip(&self.overdue)
                .map(|(a, b)| a + b),
        );
        self.pool
            .deliveries
            .iter()
            .for_each(|it| owned[it.1] += it.2);
        self.pool.away.iter().for_each(|it| owned[it.standard] += 1);
        owned
    }
}

impl StockPosition<'_> {
    pub fn counted(&self) -> CountedStock {
        let (lines, standards) = (&self.shelf.lines, self.standards);
        let (mut on_hand, mut in_repair) = (vec![0; standards.count()], vec![0; standards.count()]);
        for line in lines {
            on_hand[standards.of(&line.part)] += i64::from(line.on_hand);
            in_repair[standards.of(&line.part)] += i64::from(line.in_repair);
        }
        let expiry = |&(date, at): &(Date, usize)| (self.day(date), standards.of(&lines[at].part));
        let mut pool = SparesPool {
            standards: standards.standards.clone(),
            on_hand,
            expiries: self.shelf.expiries.iter().map(expiry).collect(),
            repairs: self.terms.repairs(),
            lead_days: self.terms.lead_days,
            ..SparesPool::default()
        };
        let mut overdue = vec![0; standards.count()];
        let mut notes = Vec::from_iter(self.add_deliveries(&mut pool, &mut overdue));
        if let Some(times) = &self.terms.times {
            notes.extend(self.add_orders_for_repair(
                times,
                &mut in_repair,
                &mut pool,
                &mut overdue,
            ));
        }
        for (standard, mut count) in in_repair.into_iter().enumerate() {
            // Units that were fitted from an empty shelf must have come back from the shop unrecorded.
            let returned = (-pool.on_hand[standard]).clamp(0, count);
            (pool.on_hand[standard], count) = (pool.on_hand[standard] + returned, count - returned);
            // Where repairs have orders, a unit with none has not set out.
            let stated = self.terms.shop.filter(|_| self.terms.times.is_none());
            pool.away.extend(Away::spread(
                standard,
                count,
                stated.map_or(0.0, |it| it.days),
            ));
        }
        notes.extend(self.add_loans(&mut pool, &mut overdue));
        let borrowed = -pool.deliveries.iter().map(|it| it.2.min(0)).sum::<i64>();
        CountedStock {
            pool,
            overdue,
            borrowed,
            notes,
        }
    }

    pub fn day(&self, date: Date) -> f64 {
        days_between(self.as_of, date)
    }

    pub fn open_repairs(&self) -> impl Iterator<Item = &RepairCase> {
        let is_away = |it: &RepairCase| {
            self.units
                .get(&it.serial)
                .is_some_and(|it| it.status == UnitStatus::AtVendor)
        };
        self.repairs
            .iter()
            .filter(move |it| it.is_open() && is_away(it))
    }

    pub fn serials(&self, status: UnitStatus) -> impl Iterator<Item = (&String, &UnitState)> {
        self.units.iter().filter(move |it| it.1.status == status)
    }

    /// The units that came back from repair, and have not been fitted since.
    pub fn back_from_repair(&self) -> Vec<String> {
        let repaired = BTreeSet::from_iter(self.repairs.iter().map(|it| &it.serial));
        self.serials(UnitStatus::Serviceable)
            .map(|it| it.0)
            .filter(|it| repaired.contains(it))
            .cloned()
            .collect()
    }

    /// Those, where the shelf is counted as empty.
    pub fn missing_from_count(&self) -> Vec<String> {
        match (self.shelf.on_hand(), self.shelf.expired) {
            (0, 0) => self.back_from_repair(),
            _ => Vec::new(),
        }
    }

    /// By the issue history, which moves no stock.
    pub fn issued_since_count(&self) -> i64 {
        let last = self.shelf.lines.iter().map(|it| it.date).max();
        let since = self
            .issues
            .iter()
            .filter(|it| !it.is_booked && Some(it.date) > last && it.date <= self.as_of);
        since.map(|it| i64::from(it.quantity)).sum()
    }

    fn add_deliveries(&self, pool: &mut SparesPool, overdue: &mut [i64]) -> Option<SupplyNote> {
        let mut uncertain = 0;
        for order in self.ledger.orders() {
            // An order that names no part number is for the current one.
            let part = order.part.clone().or(self
                .terms
                .part_to_buy
                .as_ref()
                .map(|it| it.number.clone()));
            match self.terms.arrival(&order, self.as_of) {
                Some(day) => {
                    pool.deliveries
                        .push((day, self.standards.of(&part), order.quantity.into()))
                }
                None => {
                    uncertain += order.quantity;
                    overdue[self.standards.of(&part)] += i64::from(order.quantity);
                }
            }
        }
        let transfers = self
            .ledger
            .in_transit
            .iter()
            .filter(|it| it.route().1 == Some(Serviceable));
        pool.deliveries.extend(transfers.filter_map(|it| {
            Some((
                self.day(it.due_on?),
                self.standards.of(&it.part),
                it.quantity.into(),
            ))
        }));
        (uncertain > 0).then_some(SupplyNote::UncertainOrders(uncertain))
    }

    /// Leaves in `in_repair` those that are yet to be sent.
    fn add_orders_for_repair(
        &self,
        times: &RepairTimes,
        in_repair: &mut [i64],
        pool: &mut SparesPool,
        overdue: &mut [i64],
    ) -> Vec<SupplyNote> {
        let (mut late, mut left_out) = (0, 0);
        for case in self.open_repairs() {
            let standard = self.standards.of(&self.units[&case.serial].part);
            in_repair[standard] -= 1;
            if !times.can_foresee(case) {
                left_out += 1;
                overdue[standard] += 1;
                continue;
            }
            late += usize::from(case.days_late(self.as_of).is_some());
            pool.away.push(Away {
                standard: self
                    .standards
                    .of(&case.part.clone().or(self.units[&case.serial].part.clone())),
                days_so_far: -self.day(case.sent_on),
                route: Some(times.route(case)),
            });
        }
        // The books have only those that came off since they were opened.
        let opened_on = self.ledger.postings.first().map(|it| it.change.summary().0);
        let (mut waiting, mut forgotten) = (vec![0; in_repair.len()], 0);
        for (_, unit) in self.serials(UnitStatus::Unserviceable) {
            let standard = self.standards.of(&unit.part);
            if !has_waited_too_long(unit, self.as_of) {
                waiting[standard] += 1;
            } else if unit.since >= opened_on && in_repair[standard] > 0 {
                (in_repair[standard], forgotten) = (in_repair[standard] - 1, forgotten + 1);
            }
        }
        in_repair
            .iter_mut()
            .zip(waiting)
            .for_each(|(count, known)| *count = known.max(*count));
        let notes = [
            self.terms
                .shop
                .map(|it| SupplyNote::LearntTurnaround(it.days, times.orders)),
            (late > 0).then_some(SupplyNote::LateRepairs(late)),
            (left_out > 0).then_some(SupplyNote::UncertainRepairs(left_out)),
            (forgotten > 0).then_some(SupplyNote::NeverSent(forgotten)),
        ];
        notes.into_iter().flatten().collect()
    }

    fn add_loans(&self, pool: &mut SparesPool, overdue: &mut [i64]) -> Vec<SupplyNote> {
        let (mut borrowed, mut uncertain) = (0, 0);
        for loan @ Loan { kind, quantity, .. } in self.ledger.loans() {
            let (standard, due) = (
                self.standards.of(&loan.part),
                loan.due_on.map(|it| self.day(it)),
            );
            match (kind, due.filter(|&day| day >= 0.0)) {
                // One that is overdue, or has no date, may be called back at any time.
                (MovementKind::Borrow, due) => {
                    pool.deliveries
                        .push((due.unwrap_or(0.0), standard, (-quantity).into()));
                    borrowed += quantity;
                }
                // The core is one of those that wait for repair, and will not come back.
                (MovementKind::ExchangeIn, _) => {
                    let cores = pool.away.extract_if(.., |it| it.route.is_none());
                    cores.take(*quantity as usize).for_each(drop);
                }
                (MovementKind::Lend, Some(day)) => {
                    pool.deliveries.push((day, standard, (*quantity).into()))
                }
                (_, Some(day)) => pool.away.extend((0..*quantity).map(|_| Away {
                    standard,
                    days_so_far: -day,
                    route: None,
                })),
                (_, None) => {
                    uncertain += quantity;
                    overdue[standard] += i64::from(*quantity);
                }
            }
        }
        let notes = [
            (borrowed > 0).then_some(SupplyNote::Borrowed(borrowed)),
            (uncertain > 0).then_some(SupplyNote::UncertainLoans(uncertain)),
        ];
        notes.into_iter().flatten().collect()
    }
}
