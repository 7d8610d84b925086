//! The entries that name no serial, and so may have been about any unit.

use std::collections::BTreeSet;

use super::UnitState;
use crate::domain::Date;
use crate::domain::ledger::Books;
use crate::domain::lot::Holding;
use crate::domain::lot::StockCondition::{InRepair, Unserviceable};
use crate::domain::movement::MovementKind;
use crate::domain::pairing::agree;
use crate::domain::stock::StockCount;

pub(super) struct BlindSpots {
    opens_on: Option<Date>,
    /// In order of date.
    counts: Vec<StockCount>,
    transfers: BTreeSet<Date>,
    rejections: BTreeSet<Date>,
    books_returns: bool,
}

impl BlindSpots {
    /// Of the books as the ledger takes them.
    pub fn of(books: &Books) -> Self {
        let counts = books.counts.iter().filter(|it| !it.is_reversed);
        let mut counts = Vec::from_iter(counts.map(|it| it.facts.clone()));
        counts.sort_by_key(|it| it.date);
        let standing = books.movements.iter().filter(|it| !it.is_reversed);
        let unnamed = standing
            .map(|it| &it.facts)
            .filter(|it| it.serial.is_none());
        let days_of = |kind| {
            unnamed
                .clone()
                .filter(|it| it.kind == kind)
                .map(|it| it.date)
                .collect()
        };
        let days = books.counts.iter().map(|it| it.facts.date);
        Self {
            opens_on: days
                .chain(books.movements.iter().map(|it| it.facts.date))
                .min(),
            counts,
            transfers: days_of(MovementKind::Transfer),
            rejections: days_of(MovementKind::Reject),
            books_returns: unnamed.clone().any(|it| it.route().0 == Some(InRepair)),
        }
    }

    /// Whether a unit that was put on a shelf must still be there on this day.
    pub fn is_still_there(&self, unit: &UnitState, date: Date) -> bool {
        let is_recounted = |it: &StockCount| Some(it.date) > unit.since && it.covers(&unit.station);
        let last_transfer = self.transfers.range(..=date).next_back().copied();
        self.opens_on <= unit.since
            && last_transfer < unit.since
            && !self.counts_since(unit, date).any(is_recounted)
    }

    /// Whether the books must still have in repair a unit that went there.
    pub fn is_still_in_repair(&self, unit: &UnitState, date: Date) -> bool {
        !self.books_returns
            && self.opens_on <= unit.since
            && self.counts_since(unit, date).next().is_none()
    }

    pub fn may_be_rejected(&self, unit: &UnitState, date: Date) -> bool {
        self.rejections.range(..=date).next_back().copied() >= unit.since
    }

    /// The unserviceable units among which the last count may have had one that waited for repair.
    pub fn counted_as_waiting(&self, unit: &UnitState, date: Date) -> Option<&Holding> {
        let is_waiting = |it: &&Holding| {
            it.lot.serial.is_none() && it.lot.condition() == Unserviceable && it.quantity > 0
        };
        self.counts_since(unit, date)
            .next_back()?
            .lots
            .iter()
            .find(is_waiting)
    }

    /// Those of its part number, from the day on which it entered its state up to `date`.
    fn counts_since(
        &self,
        unit: &UnitState,
        date: Date,
    ) -> impl DoubleEndedIterator<Item = &StockCount> {
        let up_to = &self.counts[..self.counts.partition_point(|it| it.date <= date)];
        let since = &up_to[up_to.partition_point(|it| Some(it.date) < unit.since)..];
        let part = unit.part.clone();
        since.iter().filter(move |it| agree(&it.part, &part))
    }
}
