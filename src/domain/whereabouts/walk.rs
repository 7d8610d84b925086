//! One unit's way from state to state, and the movement that each change makes in the ledger.

use super::steps::UnitStep;
use super::{
    BlindSpots, Tour, UnitRecords, UnitState, UnitStatus, Whereabouts, arrival, goes_to_shop,
};
use crate::domain::Date;
use crate::domain::event::ShopOutcome;
use crate::domain::ledger::VendorSpell;
use crate::domain::lot::StockCondition::{
    self, InRepair, Quarantined, Scrap, Serviceable, Unserviceable,
};
use crate::domain::movement::{Movement, MovementKind};
use crate::domain::repair::RepairCase;

pub(super) struct Walk<'a> {
    records: &'a UnitRecords<'a>,
    blind_spots: &'a BlindSpots,
    all: &'a mut Whereabouts,
    state: UnitState,
    /// As what the ledger has it. A unit that was only moved, or is not repaired, is not there.
    held_as: Option<StockCondition>,
    /// Its arrival is on record, so it cannot arrive again unless it has left.
    has_arrived: bool,
    /// The index in the books of the transfer that it is on.
    transfer: Option<usize>,
    /// It has been booked out of the store, to be fitted.
    is_issued: bool,
}

impl<'a> Walk<'a> {
    pub fn new(
        records: &'a UnitRecords<'a>,
        blind_spots: &'a BlindSpots,
        all: &'a mut Whereabouts,
    ) -> Self {
        Self {
            records,
            blind_spots,
            all,
            state: UnitState::default(),
            held_as: None,
            has_arrived: false,
            transfer: None,
            is_issued: false,
        }
    }

    pub fn take(&mut self, date: Date, step: UnitStep) {
        self.land(date, true);
        if self.state.status == UnitStatus::OnLoan
            && matches!(step, UnitStep::On(_) | UnitStep::Sent(_))
        {
            self.take_back(date);
        }
        let status = self.state.status;
        match step {
            UnitStep::On(tour) => self.fit(date, tour),
            UnitStep::Off(tour) => self.remove(date, tour),
            UnitStep::Booked(at) => self.book(at),
            UnitStep::Listed(part) => {
                self.state.part.clone_from(part);
                self.state.status = UnitStatus::Serviceable;
            }
            // The log outranks any other record.
            _ if status == UnitStatus::Fitted => {}
            UnitStep::Sent(case) => self.send(date, case),
            UnitStep::Back(case) if status == UnitStatus::AtVendor => {
                self.leave_shop(date, case.outcome);
                self.modify(date, &case.part);
            }
            UnitStep::Report(it)
                if status == UnitStatus::Unserviceable
                    || it.shop.outcome == Some(ShopOutcome::Scrapped) =>
            {
                self.leave_shop(date, it.shop.outcome)
            }
            // Whoever enters such a date books any return by hand, unless the unit has an order.
            UnitStep::Overhauled if status == UnitStatus::Unserviceable => {
                let is_certain = self.is_still_in_repair(date);
                self.held_as.take_if(|_| !is_certain);
                self.leave_shop(date, None);
            }
            UnitStep::Scrapped => self.enter(UnitStatus::Scrapped, date, None),
            UnitStep::Counted(at, line) => self.count(date, at, line),
            UnitStep::Back(_) | UnitStep::Report(_) | UnitStep::Overhauled => {}
        }
    }

    pub fn end(mut self) -> UnitState {
        self.land(self.records.as_of, false);
        self.state
    }

    /// A unit on loan that is seen again has come back, though nobody booked that.
    fn take_back(&mut self, date: Date) {
        self.all.journal.logged.push(Movement {
            supplier: self.state.party.clone(),
            ..Movement::of(date, MovementKind::GetBack, self.state.part.clone(), 1)
        });
        self.shelve(Serviceable, date, None);
    }

    fn fit(&mut self, date: Date, tour: &Tour) {
        let (fitment, station) = (tour.fitment, &tour.stations[0]);
        if self.held_as == Some(InRepair) && self.is_still_in_repair(date) {
            self.end_spell(date);
            self.log(date, MovementKind::Return, None, station.clone());
            self.log(date, MovementKind::Issue, None, station.clone());
        } else if self.held_as != Some(InRepair) && self.is_located(date) {
            self.log(
                date,
                MovementKind::Issue,
                self.held_as,
                self.state.station.clone(),
            );
        } else {
            self.end_spell(date);
            self.state.part = fitment.unit.part.clone().or(self.state.part.take());
            if fitment.on_date.is_some()
                && !self.is_issued
                && (tour.is_from_shelf || self.held_as.is_some())
            {
                self.log(date, MovementKind::Issue, None, station.clone());
            }
        }
        self.state.part = fitment.unit.part.clone().or(self.state.part.take());
        self.enter(UnitStatus::Fitted, date, None);
    }

    fn count(&mut self, date: Date, at: usize, line: usize) {
        let count = &mut self.all.journal.books.counts[at].facts;
        let (part, counted) = (count.part.clone(), &mut count.lots[line]);
        let (condition, station) = (counted.lot.condition(), counted.lot.station.clone());
        // Many stores list a unit as unserviceable for as long as it is away.
        if self.state.status == UnitStatus::AtVendor && condition == Unserviceable {
            return counted.quantity = 0;
        }
        if self.held_as == Some(InRepair) {
            self.log(date, MovementKind::ScrapInRepair, Some(InRepair), None);
        } else if self.is_located(date) && self.state.since < Some(date) {
            // The shelf that had it has not been counted.
            self.log(
                date,
                MovementKind::Issue,
                self.held_as,
                self.state.station.clone(),
            );
        }
        self.end_spell(date);
        self.state.part = part.or(self.state.part.take());
        self.shelve(condition, date, station);
    }

    /// A unit can come back from its vendor as a newer standard.
    fn modify(&mut self, date: Date, part: &Option<String>) {
        if part.is_some() && *part != self.state.part && self.held_as.is_some() {
            self.log(date, MovementKind::Issue, None, None);
            self.state.part.clone_from(part);
            self.log(date, MovementKind::Receive, None, None);
        }
    }

    /// A count may have had it among the unserviceable units, while the log had it in repair.
    fn leave_rack(&mut self, date: Date) {
        if let Some(it) = self.blind_spots.counted_as_waiting(&self.state, date) {
            self.log(
                date,
                MovementKind::Issue,
                Some(Unserviceable),
                it.lot.station.clone(),
            );
        }
    }

    fn remove(&mut self, date: Date, tour: &Tour) {
        let Some(removal) = tour.removal else {
            return self.enter(UnitStatus::Unknown, date, None);
        };
        let status = match removal.was_only_moved() {
            true => UnitStatus::Serviceable,
            false => UnitStatus::Unserviceable,
        };
        self.enter(status, date, tour.stations[1].clone());
        if goes_to_shop(removal, self.records.is_rotable) {
            self.log(date, MovementKind::RemoveForRepair, None, None);
            self.held_as = Some(InRepair);
        }
    }

    fn send(&mut self, date: Date, case: &RepairCase) {
        self.state.part = self.state.part.take().or(case.part.clone());
        match self.held_as {
            Some(InRepair) => self.leave_rack(date),
            Some(held_as) => {
                let is_in_doubt =
                    held_as == Serviceable && self.blind_spots.may_be_rejected(&self.state, date);
                let condition = Some(held_as).filter(|_| !is_in_doubt);
                self.log(
                    date,
                    MovementKind::SendForRepair,
                    condition,
                    self.state.station.clone(),
                );
            }
            // A unit that the log has never named came off in an entry with no serial, if in any.
            None if self.state.since.is_none() => self.leave_rack(date),
            None => self.log(date, MovementKind::RemoveForRepair, None, None),
        }
        self.all.journal.at_vendor.push(VendorSpell {
            part: self.state.part.clone(),
            from: date,
            until: None,
        });
        self.enter(UnitStatus::AtVendor, date, None);
        (self.state.party, self.state.due_on) = (case.vendor.clone(), case.promised_on);
        self.held_as = Some(InRepair);
    }

    /// Repaired units come back to the main store.
    fn leave_shop(&mut self, date: Date, outcome: Option<ShopOutcome>) {
        if (self.state.status, self.held_as) == (UnitStatus::Unserviceable, Some(InRepair)) {
            self.leave_rack(date);
        }
        self.end_spell(date);
        let (held_as, is_scrapped) = (self.held_as, outcome == Some(ShopOutcome::Scrapped));
        let station = self
            .state
            .station
            .clone()
            .filter(|_| held_as != Some(InRepair));
        let (kind, status) = match is_scrapped {
            true => (MovementKind::ScrapInRepair, UnitStatus::Scrapped),
            false => (MovementKind::Return, UnitStatus::Serviceable),
        };
        if held_as.is_some() {
            self.log(date, kind, held_as, station.clone());
        }
        self.enter(status, date, station);
        self.held_as = held_as.filter(|_| !is_scrapped).map(|_| Serviceable);
    }

    /// Takes the unit from where it is, whatever the entry says.
    fn book(&mut self, at: usize) {
        let mut it = self.all.journal.books.movements[at].facts.clone();
        let (status, is_inward) = (self.state.status, it.route().0.is_none());
        let is_away = matches!(
            status,
            UnitStatus::OnLoan | UnitStatus::Gone | UnitStatus::Scrapped
        );
        let is_possible = match is_inward {
            true => {
                is_away
                    || (self.held_as.is_none()
                        && !(status == UnitStatus::Fitted && self.has_arrived))
            }
            false => !is_away && !matches!(status, UnitStatus::Fitted | UnitStatus::AtVendor),
        };
        it.part = it.part.or(self.state.part.clone());
        if !is_possible {
            it.quantity = 0;
            self.all.impossible.insert(at, self.state.clone());
        } else if is_inward && status == UnitStatus::Fitted {
            // It was fitted before its paperwork was done.
            self.has_arrived = true;
        } else {
            if !is_inward {
                self.take_from_where_it_is(at, &mut it);
            }
            self.arrive(at, &it);
        }
        self.all.journal.books.movements[at].facts = it;
    }

    fn take_from_where_it_is(&mut self, at: usize, it: &mut Movement) {
        let booked = &self.records.books.movements[at].facts;
        if self.held_as.is_none() && self.state.since.is_some() {
            // It has come off an aircraft, and only now enters the books.
            let condition = match self.state.status {
                UnitStatus::Serviceable => Serviceable,
                _ => InRepair,
            };
            self.log(
                it.date,
                MovementKind::Receive,
                Some(condition),
                self.state.station.clone(),
            );
            self.held_as = Some(condition);
        }
        if self.held_as.is_some() {
            it.part.clone_from(&self.state.part);
            it.condition = self.held_as;
        }
        if self.is_located(it.date) || (self.held_as.is_some() && booked.station.is_none()) {
            it.station.clone_from(&self.state.station);
        }
        if it.kind == MovementKind::Transfer && booked.due_on.is_none() {
            it.due_on = Some(arrival(it, self.records.stations));
        }
    }

    fn arrive(&mut self, at: usize, it: &Movement) {
        self.state.part.clone_from(&it.part);
        match (it.kind, it.route().1) {
            (MovementKind::Transfer, condition) => {
                self.enter(UnitStatus::InTransit, it.date, it.to_station.clone());
                (self.held_as, self.transfer, self.state.due_on) = (condition, Some(at), it.due_on);
            }
            (MovementKind::SendForRepair, _) => self.shelve(InRepair, it.date, None),
            (_, Some(condition)) => self.shelve(condition, it.date, it.station.clone()),
            (MovementKind::Scrap | MovementKind::ScrapInRepair, _) => {
                self.enter(UnitStatus::Scrapped, it.date, None)
            }
            (MovementKind::Lend, _) => {
                self.enter(UnitStatus::OnLoan, it.date, None);
                (self.state.party, self.state.due_on) = (it.supplier.clone(), it.due_on);
            }
            (kind, _) => {
                self.enter(UnitStatus::Gone, it.date, None);
                self.is_issued = kind == MovementKind::Issue;
            }
        }
    }

    /// Ends a transfer that is due. One that `is_seen` somewhere has arrived, even if it is early.
    fn land(&mut self, date: Date, is_seen: bool) {
        let is_due = is_seen || self.state.due_on <= Some(date);
        if let Some((at, condition)) = self.transfer.take_if(|_| is_due).zip(self.held_as) {
            let arrived_on = self.state.due_on.map_or(date, |it| it.min(date));
            self.all.journal.books.movements[at].facts.due_on = Some(arrived_on);
            self.shelve(condition, arrived_on, self.state.station.clone());
        }
    }

    fn shelve(&mut self, condition: StockCondition, date: Date, station: Option<String>) {
        let status = match condition {
            Serviceable => UnitStatus::Serviceable,
            Unserviceable | InRepair => UnitStatus::Unserviceable,
            Quarantined => UnitStatus::Quarantined,
            Scrap => UnitStatus::Scrapped,
        };
        self.enter(status, date, station);
        (self.held_as, self.has_arrived) = (Some(condition), true);
    }

    fn enter(&mut self, status: UnitStatus, date: Date, station: Option<String>) {
        self.state = UnitState {
            status,
            since: Some(date),
            part: self.state.part.take(),
            station,
            party: None,
            due_on: None,
        };
        (self.held_as, self.is_issued) = (None, false);
    }

    fn end_spell(&mut self, date: Date) {
        let spell = self.all.journal.at_vendor.last_mut();
        if let Some(spell) = spell.filter(|_| self.state.status == UnitStatus::AtVendor) {
            spell.until = Some(date);
        }
    }

    fn is_located(&self, date: Date) -> bool {
        self.held_as.is_some() && self.blind_spots.is_still_there(&self.state, date)
    }

    fn is_still_in_repair(&self, date: Date) -> bool {
        self.blind_spots.is_still_in_repair(&self.state, date)
    }

    fn log(
        &mut self,
        date: Date,
        kind: MovementKind,
        condition: Option<StockCondition>,
        station: Option<String>,
    ) {
        self.all.journal.logged.push(Movement {
            condition,
            station,
            ..Movement::of(date, kind, self.state.part.clone(), 1)
        });
    }
}
