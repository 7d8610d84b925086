//! Where each unit is, and in what condition: one state, derived from all that is on record of it.
//!
//! Following the units gives both their states and the movements between those states. The ledger
//! adds the movements up, so it cannot disagree with a unit's own page.

mod blind_spots;
mod steps;
mod walk;

use std::collections::BTreeMap;

use blind_spots::BlindSpots;
use walk::Walk;

use super::Date;
use super::age::AgedFitment;
use super::event::{Removal, ShopOutcome, Unit};
use super::fitment::Fitment;
use super::ledger::{Books, Journal};
use super::movement::{Movement, MovementKind};
use super::part::Parts;
use super::repair::RepairCase;
use super::station::Stations;
use super::unit_dates::DatesBySerial;
use super::words::words;

words! {
    UnitStatus {
        Fitted = "fitted",
        Serviceable = "serviceable",
        Unserviceable = "unserviceable",
        Quarantined = "quarantined",
        InTransit = "in transit",
        AtVendor = "at a vendor",
        OnLoan = "on loan",
        Scrapped = "scrapped",
        /// Issued with no entry in the log, exchanged, or given back to its lender.
        Gone = "no longer in stock",
        /// No record places it, or its removal is missing from the log.
        Unknown = "not on record",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct UnitState {
    pub status: UnitStatus,
    pub since: Option<Date>,
    pub part: Option<String>,
    /// Where it is or is going, if that is an outstation.
    pub station: Option<String>,
    /// The vendor or the borrower.
    pub party: Option<String>,
    /// When it should arrive, or be back.
    pub due_on: Option<Date>,
}

impl Default for UnitState {
    fn default() -> Self {
        Self {
            status: UnitStatus::Unknown,
            since: None,
            part: None,
            station: None,
            party: None,
            due_on: None,
        }
    }
}

impl UnitState {
    /// It may be fitted, once it has arrived.
    pub fn is_spare(&self) -> bool {
        matches!(self.status, UnitStatus::Serviceable | UnitStatus::InTransit)
    }
}

/// A fitment, as far as stock is concerned.
#[derive(Debug, Clone)]
pub struct Tour<'a> {
    pub fitment: &'a Fitment,
    pub removal: Option<&'a Removal>,
    /// Rather than from another position, or with the aircraft.
    pub is_from_shelf: bool,
    /// The outstations at which it went on and came off.
    pub stations: [Option<String>; 2],
}

impl<'a> Tour<'a> {
    /// `fitted_by` is the removal that put it on.
    pub fn new(
        aged: &AgedFitment<'a>,
        fitted_by: Option<&Removal>,
        base: Option<&str>,
        stations: &Stations,
    ) -> Self {
        let at = |it: Option<&Removal>| {
            stations.of_removal(it.and_then(|it| it.station.as_deref()), base)
        };
        Self {
            fitment: aged.fitment,
            removal: aged.removal,
            is_from_shelf: !aged.was_moved && !aged.came_with_aircraft,
            stations: [at(fitted_by), at(aged.removal)],
        }
    }
}

/// What is on record of one component type's units, up to a day.
pub struct UnitRecords<'a> {
    pub tours: Vec<Tour<'a>>,
    pub repairs: &'a [RepairCase],
    pub books: &'a Books,
    pub dates: &'a DatesBySerial,
    pub parts: &'a Parts,
    pub stations: &'a Stations,
    /// Every removed unit goes for repair.
    pub is_rotable: bool,
    pub as_of: Date,
}

#[derive(Debug, Clone, Default)]
pub struct Whereabouts {
    pub units: BTreeMap<String, UnitState>,
    pub journal: Journal,
    /// The booked movements that name a unit which was not there to be moved, by their index in the
    /// books, with where it was. They move nothing.
    pub impossible: BTreeMap<usize, UnitState>,
}

impl Whereabouts {
    pub fn follow(records: &UnitRecords) -> Self {
        let mut all = Self {
            journal: opening_journal(records),
            ..Self::default()
        };
        for tour in records
            .tours
            .iter()
            .filter(|it| it.fitment.unit.serial.is_none())
        {
            all.journal
                .logged
                .extend(unnamed_movements(tour, records.is_rotable));
        }
        let blind_spots = BlindSpots::of(&all.journal.books);
        for (serial, steps) in steps::of_each_unit(records) {
            let mut walk = Walk::new(records, &blind_spots, &mut all);
            steps
                .into_iter()
                .for_each(|(date, step)| walk.take(date, step));
            let state = walk.end();
            all.units.insert(serial.to_owned(), state);
        }
        all.journal.logged.sort();
        all
    }
}

/// The books, with each station as the ledger knows it.
fn opening_journal(records: &UnitRecords) -> Journal {
    let (books, stations, parts) = (records.books, records.stations, records.parts);
    let counts = books
        .counts
        .iter()
        .map(|it| it.with(it.facts.placed(stations)));
    let movements = books
        .movements
        .iter()
        .map(|it| it.with(placed(&it.facts, stations)));
    let named = parts
        .iter()
        .flat_map(|it| Some([&it.number, it.replaced_by.as_ref()?]));
    Journal {
        books: Books {
            counts: counts.collect(),
            movements: movements.collect(),
        },
        kept_apart: named.flatten().cloned().collect(),
        as_of: records.as_of,
        ..Journal::default()
    }
}

fn placed(booked: &Movement, stations: &Stations) -> Movement {
    let mut movement = Movement {
        station: stations.outstation(booked.station.as_deref()),
        to_station: stations.outstation(booked.to_station.as_deref()),
        ..booked.clone()
    };
    if movement.kind == MovementKind::Transfer {
        movement
            .due_on
            .get_or_insert(arrival(&movement.clone(), stations));
    }
    movement
}

fn arrival(transfer: &Movement, stations: &Stations) -> Date {
    let days = stations.transit_days(transfer.station.as_deref(), transfer.to_station.as_deref());
    transfer.date + chrono::Duration::days(days.into())
}

/// A unit with no serial goes through the same states, but cannot be followed to its next tour.
fn unnamed_movements(tour: &Tour, is_rotable: bool) -> Vec<Movement> {
    let Unit { part, .. } = &tour.fitment.unit;
    let one = |date, kind| Movement::of(date, kind, part.clone(), 1);
    let fitted_on = tour.fitment.on_date.filter(|_| tour.is_from_shelf);
    let mut movements = Vec::from_iter(fitted_on.map(|date| Movement {
        station: tour.stations[0].clone(),
        ..one(date, MovementKind::Issue)
    }));
    if let Some(removal) = tour.removal.filter(|it| goes_to_shop(it, is_rotable)) {
        movements.push(one(removal.date, MovementKind::RemoveForRepair));
        let left_shop = removal.shop.date.unwrap_or(removal.date);
        movements.extend(
            removal
                .shop
                .is_settled()
                .then(|| match removal.shop.outcome {
                    Some(ShopOutcome::Scrapped) => one(left_shop, MovementKind::ScrapInRepair),
                    _ => one(left_shop, MovementKind::Return),
                }),
        );
    }
    movements
}

/// A unit of a type that is not repaired as a rule does so if the shop has passed it.
fn goes_to_shop(removal: &Removal, is_rotable: bool) -> bool {
    let is_passed =
        removal.shop.is_settled() && removal.shop.outcome != Some(ShopOutcome::Scrapped);
    removal.takes_spare() && (is_rotable || is_passed)
}
