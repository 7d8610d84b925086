//! Units are conserved. A storeman who knows where each one is does random things with them, and his
//! paperwork is entered in a random order.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::ComponentRecords;
use crate::domain::event::{Removal, ShopOutcome};
use crate::domain::ledger::Ledger;
use crate::domain::lot::StockCondition;
use crate::domain::movement::{Movement, MovementKind};
use crate::domain::repair::Repair;
use crate::domain::station::{Station, Stations};
use crate::domain::stock::Booked;
use crate::domain::whereabouts::UnitStatus::{
    self, AtVendor, Fitted, InTransit, OnLoan, Quarantined, Scrapped, Serviceable, Unserviceable,
};
use crate::domain::whereabouts::Whereabouts;
use crate::domain::{BookingId, ChangeId, RepairId};
use crate::planning::example::{Example, booked, count, day, unit};

/// Each is as many days from the first as its index.
const STATIONS: [&str; 3] = ["HUB", "EAST", "WEST"];

#[derive(Debug, Clone, Copy)]
struct Place {
    status: UnitStatus,
    station: usize,
    /// Nothing more happens to the unit before this day. One in transit arrives on it.
    busy_until: u64,
}

/// What to do, to which of the units that it can be done to, where, and whether a day passes first.
type Deed = (usize, usize, usize, bool);

struct Storeman {
    example: Example,
    repairs: Vec<Repair>,
    units: BTreeMap<String, Place>,
    positions: [String; 2],
    today: u64,
}

impl Storeman {
    fn after(deeds: &[Deed]) -> Self {
        let mut example = Example::limit_only();
        (example.details.repair_days, example.books.counts) = (Some(20), vec![booked(count(0, 0))]);
        let mut it = Self {
            example,
            repairs: Vec::new(),
            units: BTreeMap::new(),
            positions: ["A", "E"].map(String::from),
            today: 0,
        };
        ["A", "E"]
            .iter()
            .for_each(|serial| it.put(serial, Fitted, 0));
        it.wait();
        for &(what, which, station, waits) in deeds {
            if waits {
                it.wait();
            }
            it.act(what, which, station);
        }
        it.example.as_of = it.today;
        it
    }

    fn wait(&mut self) {
        self.today += 1;
        let has_arrived = |it: &&mut Place| it.status == InTransit && it.busy_until <= self.today;
        self.units
            .values_mut()
            .filter(has_arrived)
            .for_each(|it| it.status = Serviceable);
    }

    fn act(&mut self, what: usize, which: usize, station: usize) -> Option<()> {
        let date = day(self.today);
        let pick = |status| {
            let free = self
                .units
                .iter()
                .filter(|it| it.1.status == status && it.1.busy_until <= self.today);
            let (serial, place) = free.clone().nth(which % free.count().max(1))?;
            Some((serial.clone(), place.station))
        };
        match what {
            0 | 1 => self.book(
                &format!("S{}", self.units.len()),
                MovementKind::Receive,
                Serviceable,
                station,
            ),
            2..=4 => {
                let ((on, here), (off, _)) = (pick(Serviceable)?, pick(Fitted)?);
                let position = self.positions.iter().position(|it| *it == off)?;
                let removal = self.example.recorded(Removal {
                    position: Some((position + 1).to_string()),
                    on: unit(&on),
                    station: Some(STATIONS[here].into()),
                    ..Removal::on(date)
                });
                self.example.events.removals.push(removal);
                self.put(&off, Unserviceable, here);
                self.put(&on, Fitted, 0);
                self.positions[position] = on;
            }
            5 | 6 => {
                let (serial, _) = pick(Unserviceable).or(pick(Quarantined))?;
                self.put(&serial, AtVendor, 0);
                self.repairs.push(Repair {
                    serial,
                    sent_on: date,
                    ..Repair::default()
                });
            }
            7 | 8 => {
                let (serial, _) = pick(AtVendor)?;
                let repair = self.repairs.iter_mut().rfind(|it| it.serial == serial)?;
                (repair.returned_on, repair.outcome) = (
                    Some(date),
                    (which.is_multiple_of(5)).then_some(ShopOutcome::Scrapped),
                );
                self.put(
                    &serial,
                    if which.is_multiple_of(5) {
                        Scrapped
                    } else {
                        Serviceable
                    },
                    0,
                );
            }
            9 | 10 => {
                let (serial, from) = pick(Serviceable).filter(|it| it.1 != station)?;
                self.book(&serial, MovementKind::Transfer, InTransit, from);
                self.example.books.movements.last_mut()?.facts.to_station =
                    Some(STATIONS[station].into());
                let place = self.units.get_mut(&serial)?;
                (place.station, place.busy_until) = (station, self.today + (from + station) as u64);
            }
            16 => {
                let (serial, _) = pick(Serviceable)?;
                let place = self.units[&serial];
                self.book(&serial, MovementKind::Scrap, Scrapped, place.station);
                self.example.books.movements.last_mut()?.is_reversed = true;
                self.units.insert(serial, place);
            }
            _ => {
                let (from, kind, to) = [
                    (Serviceable, MovementKind::Quarantine, Quarantined),
                    (Quarantined, MovementKind::Release, Serviceable),
                    (Serviceable, MovementKind::Lend, OnLoan),
                    (OnLoan, MovementKind::GetBack, Serviceable),
                    (Serviceable, MovementKind::Scrap, Scrapped),
                ][what - 11];
                let (serial, here) = pick(from)?;
                self.book(&serial, kind, to, here);
            }
        }
        Some(())
    }

    fn put(&mut self, serial: &str, status: UnitStatus, station: usize) {
        let station = if matches!(status, OnLoan | Scrapped) {
            0
        } else {
            station
        };
        self.units.insert(
            serial.into(),
            Place {
                status,
                station,
                busy_until: self.today + 1,
            },
        );
    }

    fn book(&mut self, serial: &str, kind: MovementKind, status: UnitStatus, station: usize) {
        self.example.books.movements.push(booked(Movement {
            serial: Some(serial.into()),
            station: Some(STATIONS[station].into()),
            ..Movement::of(day(self.today), kind, None, 1)
        }));
        self.put(serial, status, station);
    }

    fn entered(&mut self, seed: u64) -> Whereabouts {
        let (random, example) = (
            &mut Xoshiro256PlusPlus::seed_from_u64(seed),
            &mut self.example,
        );
        example.events.removals.shuffle(random);
        example.books.movements.shuffle(random);
        self.repairs.shuffle(random);
        for (id, it) in (2..).zip(&mut example.books.movements) {
            (it.id, it.change_id) = (BookingId(id), ChangeId(id));
        }
        let station = |(days, name): (i32, &str)| Station {
            name: name.into(),
            is_main: None,
            transit_days: Some(days),
        };
        let fleet = example.fleet();
        let records = ComponentRecords {
            stations: Stations::new((0..).zip(STATIONS).map(station).collect()),
            ..example.records(&fleet)
        };
        let repairs = (0..).map(RepairId).zip(self.repairs.clone());
        records.with_repairs(repairs.collect()).whereabouts(&fleet)
    }
}

fn station_of(name: &Option<String>) -> usize {
    STATIONS
        .iter()
        .position(|&it| Some(it) == name.as_deref())
        .unwrap_or(0)
}

/// How many units the ledger has in each state and station. Those in repair have no station.
fn in_the_books(followed: &Whereabouts) -> BTreeMap<(UnitStatus, usize), i32> {
    let (ledger, mut tally) = (Ledger::new(&followed.journal), BTreeMap::new());
    let mut add = |status, station: &Option<String>, count| {
        *tally.entry((status, station_of(station))).or_default() += count
    };
    for line in ledger.balances() {
        add(AtVendor, &None, line.in_repair);
        for it in line.holdings() {
            let is_quarantined = it.lot.condition() == StockCondition::Quarantined;
            add(
                if is_quarantined {
                    Quarantined
                } else {
                    Serviceable
                },
                &it.lot.station,
                it.quantity,
            );
        }
    }
    ledger
        .in_transit
        .iter()
        .for_each(|it| add(InTransit, &it.to_station, it.quantity));
    ledger
        .loans()
        .iter()
        .for_each(|it| add(OnLoan, &None, it.quantity));
    tally.retain(|_, count| *count != 0);
    tally
}

fn by_their_states(followed: &Whereabouts) -> BTreeMap<(UnitStatus, usize), i32> {
    let mut tally = BTreeMap::new();
    for it in followed
        .units
        .values()
        .filter(|it| !matches!(it.status, Fitted | Scrapped))
    {
        let place = match it.status {
            Unserviceable => (AtVendor, 0),
            status => (status, station_of(&it.station)),
        };
        *tally.entry(place).or_default() += 1;
    }
    tally
}

fn deeds() -> impl Strategy<Value = Vec<Deed>> {
    vec((0..17_usize, 0..60_usize, 0..3_usize, any::<bool>()), 0..90)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn each_unit_is_where_it_was_put_and_the_ledger_has_it_there_once(deeds in deeds(), order: u64) {
        let mut storeman = Storeman::after(&deeds);
        let followed = storeman.entered(order);
        let derived = followed.units.iter().map(|(serial, it)| (serial, it.status, station_of(&it.station)));
        let truth = storeman.units.iter().map(|(serial, it)| (serial, it.status, it.station));
        prop_assert_eq!(Vec::from_iter(derived), Vec::from_iter(truth));
        prop_assert_eq!(in_the_books(&followed), by_their_states(&followed));
    }

    /// Later entries then speak of units that are somewhere else.
    #[test]
    fn reversing_what_did_happen_still_leaves_each_unit_in_one_place(deeds in deeds(), order: u64, reversed in vec(0..40_usize, 1..6)) {
        let mut storeman = Storeman::after(&deeds);
        let is_not_its_arrival = |it: &&mut Booked<Movement>| it.facts.kind != MovementKind::Receive;
        let movements = storeman.example.books.movements.iter_mut().filter(is_not_its_arrival);
        for (_, it) in movements.enumerate().filter(|it| reversed.contains(&it.0)) {
            it.is_reversed = true;
        }
        let followed = storeman.entered(order);
        prop_assert_eq!(followed.units.len(), storeman.units.len());
        prop_assert_eq!(in_the_books(&followed), by_their_states(&followed));
    }
}
