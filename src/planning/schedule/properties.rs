//! The first limit reached, against a plain count of one unit's life, day by day.

use std::sync::Arc;

use chrono::{Days, Months};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::due_units;
use crate::domain::due::{DueUnit, Status};
use crate::domain::event::{
    Events, Installation, PriorUse, Recorded, Removal, RemovalType, ShopOutcome, Unit,
};
use crate::domain::fleet::{AgeFrom, Aircraft, AircraftDetails, Component, ComponentDetails};
use crate::domain::flying::{FlyingLog, ReadingSource};
use crate::domain::horizon::AsOf;
use crate::domain::limit::{Interval, Limit};
use crate::domain::quantity::{Clock, Hours, Totals};
use crate::domain::reading::Reading;
use crate::domain::unit_dates::UnitDates;
use crate::domain::{AircraftId, AircraftTypeId, ComponentId, Date, EventId};
use crate::planning::demand::{DemandModel, FleetPriors, Scenario};
use crate::planning::example::day;
use crate::planning::life_model::LifeModel;
use crate::planning::records::{ComponentRecords, FleetPlan, FleetUsage};

const AIRCRAFT: usize = 3;
/// The log begins on this day, after the unit was made and overhauled.
const FIRST: u64 = 400;
const TODAY: u64 = FIRST + 150;
const LAST: u64 = TODAY + 3000;
const PART: &str = "P-1";

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shop {
    None,
    Repair,
    Overhaul,
}

#[derive(Debug, Clone)]
struct Move {
    days_fitted: u64,
    shop: Shop,
    days_off: u64,
    to: usize,
}

#[derive(Debug, Clone)]
struct Story {
    /// For each aircraft: hours and cycles on each day of the log, and on each day to come.
    flights: Vec<(Vec<[u32; 2]>, [u32; 2])>,
    /// Hours and cycles since overhaul, and before that.
    prior: [[u32; 2]; 2],
    overhauled_on: u64,
    expires_on: Option<u64>,
    moves: Vec<Move>,
    clock: Clock,
    limits: Vec<Limit>,
}

fn stories() -> impl Strategy<Value = Story> {
    let any_of = |all| prop::sample::select(all);
    let flown = prop_oneof![1 => Just([0, 0]), 4 => [1..14u32, 1..9u32]];
    let flights = vec(
        (vec(flown, (TODAY - FIRST) as usize), [1..12u32, 1..8u32]),
        AIRCRAFT,
    );
    let shop = prop::sample::select(&[Shop::None, Shop::Repair, Shop::Overhaul][..]);
    let moves = (1..25u64, shop, 0..12u64, 0..AIRCRAFT);
    let moves = moves.prop_map(|(days_fitted, shop, days_off, to)| Move {
        days_fitted,
        shop,
        days_off,
        to,
    });
    let interval = prop_oneof![
        1 => Just(None),
        6 => (20..2500u32).prop_map(|it| Some(Interval::Amount(it.into()))),
        2 => (1..40u32).prop_map(|it| Some(Interval::Months(it))),
    ];
    let part = option::weighted(0.3, prop::sample::select(&[PART, "P-2"][..]));
    let date = option::of(FIRST..TODAY + 200);
    let limit = (
        any_of(Clock::ALL),
        prop::sample::select(AgeFrom::ALL),
        part,
        interval,
        date,
    );
    let limit = limit.prop_map(|(clock, age_from, part, interval, date)| Limit {
        clock: if matches!(interval, Some(Interval::Months(_))) {
            Clock::Days
        } else {
            clock
        },
        age_from: Some(age_from),
        part: part.map(str::to_owned),
        interval,
        date: date.map(day),
        replaced_on: None,
    });
    let prior = [[1..400u32, 1..400u32], [1..400u32, 1..400u32]];
    let dates = (1..FIRST, option::weighted(0.3, FIRST..TODAY + 600));
    let all = (
        flights,
        prior,
        dates,
        vec(moves, 0..4),
        any_of(Clock::ALL),
        vec(limit, 0..9),
    );
    all.prop_map(
        |(flights, prior, (overhauled_on, expires_on), moves, clock, limits)| Story {
            flights,
            prior,
            overhauled_on,
            expires_on,
            moves,
            clock,
            limits,
        },
    )
}

fn totals([hours, cycles]: [u32; 2]) -> Totals {
    Totals {
        hours: Some(Hours::nearest(hours.into())),
        cycles: Some(cycles as i32),
    }
}

/// Since installation, overhaul and new, at the end of one day.
#[derive(Clone, Copy)]
struct Counters {
    flown: [[u32; 2]; 3],
    started: [Date; 3],
}

impl Story {
    /// For each move: the day off, the day on, and itself.
    fn dated_moves(&self) -> impl Iterator<Item = (u64, u64, &Move)> {
        self.moves.iter().scan(FIRST, |on, it| {
            let off = *on + it.days_fitted;
            *on = off + it.days_off;
            Some((off, *on, it))
        })
    }

    /// From the first day of the log to the last that is looked at. A unit flies on the day when it
    /// comes off, and not on the day when it goes on.
    fn count(&self) -> Vec<Counters> {
        let [since_overhaul, before] = self.prior;
        let mut now = Counters {
            flown: [
                [0, 0],
                since_overhaul,
                [0, 1].map(|at| since_overhaul[at] + before[at]),
            ],
            started: [FIRST, self.overhauled_on, 0].map(day),
        };
        let (mut days, mut fitted_to) = (vec![now], Some(0));
        for number in FIRST + 1..=LAST {
            if let Some((logged, planned)) = fitted_to.map(|at| &self.flights[at]) {
                let [hours, cycles] = logged.get((number - FIRST - 1) as usize).unwrap_or(planned);
                now.flown = now.flown.map(|it| [it[0] + hours, it[1] + cycles]);
            }
            for (off, on, it) in self.dated_moves() {
                if number == off {
                    fitted_to = None;
                }
                if number == off + it.days_off / 2 && it.shop == Shop::Overhaul {
                    (now.flown[1], now.started[1]) = ([0, 0], day(number));
                }
                if number == on {
                    fitted_to = Some(it.to);
                    if it.shop != Shop::None {
                        (now.flown[0], now.started[0]) = ([0, 0], day(number));
                    }
                }
            }
            days.push(now);
        }
        days
    }

    /// The day on which each of its limits is reached, and whether it is past that today.
    fn reached(&self) -> Vec<(Date, bool)> {
        let (counted, fitted_on) = (
            self.count(),
            self.dated_moves().last().map_or(FIRST, |it| it.1),
        );
        let mut keys = Vec::from_iter(self.limits.iter().map(|it| it.key(AgeFrom::New)));
        keys.retain(|it| it.is_for(Some(PART)));
        keys.sort();
        keys.dedup();
        let reached = keys.iter().filter_map(|key| {
            let in_force = |number| {
                let own = self.limits.iter().filter(|it| it.key(AgeFrom::New) == *key);
                own.filter(|it| it.date <= Some(day(number)))
                    .max_by_key(|it| it.date)
            };
            let over = |number: u64, interval| {
                let (it, origin) = (
                    counted[(number.max(fitted_on) - FIRST) as usize],
                    key.age_from as usize,
                );
                let ends = match (key.clock, interval) {
                    (_, Interval::Months(months)) => it.started[origin] + Months::new(months),
                    (Clock::Days, Interval::Amount(days)) => {
                        it.started[origin] + Days::new(days as u64)
                    }
                    (clock, Interval::Amount(most)) => {
                        let over = i64::from(it.flown[origin][clock as usize]) - most as i64;
                        return if number < fitted_on { -1 } else { over };
                    }
                };
                (day(number) - ends).num_days()
            };
            // A figure that has been replaced by today no longer counts.
            let counts = |number: u64| {
                in_force(number).filter(|it| number >= TODAY || Some(*it) == in_force(TODAY))
            };
            let excess = |number| Some(over(number, counts(number)?.interval?));
            let is_current = |number: &u64| {
                *number >= TODAY || in_force(TODAY).is_some_and(|it| it.date <= Some(day(*number)))
            };
            let first = (0..=LAST)
                .filter(is_current)
                .find(|&it| excess(it) >= Some(0))?;
            Some((day(first), excess(TODAY) > Some(0)))
        });
        reached
            .chain(self.expires_on.map(|it| (day(it), it < TODAY)))
            .collect()
    }

    fn fleet(&self) -> FleetUsage {
        let (mut plan, mut logs) = (FleetPlan::default(), Vec::new());
        for (id, (logged, [hours, cycles])) in (0..).map(AircraftId).zip(&self.flights) {
            let details = AircraftDetails {
                registration: format!("N{id}"),
                hours_per_day: Some((*hours).into()),
                cycles_per_day: Some((*cycles).into()),
                ..AircraftDetails::default()
            };
            plan.aircraft.push(Aircraft {
                id,
                type_id: AircraftTypeId(1),
                details,
            });
            let flights = (FIRST + 1..)
                .zip(logged)
                .filter(|&(number, &it)| it != [0, 0] || number == TODAY);
            let flights = flights.map(|(number, &it)| {
                (ReadingSource::Flight, Reading::new(day(number), totals(it)))
            });
            let opening = (
                ReadingSource::Usage,
                Reading::new(day(FIRST), totals([9000, 7000])),
            );
            logs.push((
                id,
                Arc::new(FlyingLog::new(
                    flights.chain([opening]).collect(),
                    [None; 2],
                )),
            ));
        }
        FleetUsage::new(plan, logs.into_iter().collect(), AsOf::Day(day(TODAY)))
    }

    fn events(&self) -> Events {
        fn recorded<T>(id: usize, aircraft: usize, facts: T) -> Recorded<T> {
            let (id, aircraft_id) = (EventId(id as i64), AircraftId(aircraft as i32));
            Recorded {
                id,
                aircraft_id,
                component_id: ComponentId(1),
                facts,
            }
        }
        let unit = Unit {
            serial: Some("S".into()),
            part: Some(PART.into()),
        };
        let fitting = |number, position: usize| Installation {
            date: day(number),
            position: Some(position.to_string()),
            unit: unit.clone(),
            ..Installation::default()
        };
        let [_, since_overhaul, since_new] = self.count()[0].flown.map(totals);
        let first = Installation {
            prior_use: PriorUse {
                since_new,
                since_overhaul,
            },
            ..fitting(FIRST, 0)
        };
        let (mut events, mut from) = (Events::default(), 0);
        events.installations.push(recorded(0, from, first));
        for (at, (off, on, it)) in self.dated_moves().enumerate() {
            let mut removal = Removal {
                position: Some(at.to_string()),
                off: unit.clone(),
                left_empty: true,
                ..Removal::on(day(off))
            };
            match it.shop {
                Shop::None => removal.kind = RemovalType::Other,
                Shop::Repair => removal.shop.outcome = Some(ShopOutcome::Repaired),
                Shop::Overhaul => removal.shop.outcome = Some(ShopOutcome::Overhauled),
            }
            removal.shop.date = removal.shop.outcome.map(|_| day(off + it.days_off / 2));
            events.removals.push(recorded(2 * at + 1, from, removal));
            events
                .installations
                .push(recorded(2 * at + 2, it.to, fitting(on, at + 1)));
            from = it.to;
        }
        events
    }

    fn scheduled(&self) -> DueUnit {
        let details = ComponentDetails {
            clock: Some(self.clock),
            ..ComponentDetails::default()
        };
        let dates = UnitDates {
            made_on: Some(day(0)),
            overhauled_on: Some(day(self.overhauled_on)),
            expires_on: self.expires_on.map(day),
            ..UnitDates::default()
        };
        let (fleet, component) = (
            self.fleet(),
            Component {
                id: ComponentId(1),
                details,
            },
        );
        let records = ComponentRecords {
            limits: self.limits.clone(),
            unit_dates: [("S".into(), dates)].into(),
            ..ComponentRecords::new(component, self.events(), Default::default(), &fleet)
        };
        let records = records.measure(&fleet);
        let model = LifeModel::learn(&records);
        let demand = DemandModel::learn(
            &records,
            model,
            &FleetPriors::default(),
            &Scenario::default(),
        );
        due_units(&demand, None).remove(0)
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_limit_is_reached_on_the_day_that_a_plain_count_finds(story in stories()) {
        let (unit, mut reached) = (story.scheduled(), story.reached());
        reached.sort();
        let found = Vec::from_iter(unit.limits.iter().map(|it| (it.reached_on.unwrap(), it.is_passed())));
        prop_assert_eq!(unit.limit_on, reached.first().map(|it| it.0));
        prop_assert_eq!(unit.status == Status::Overdue, reached.iter().any(|it| it.1));
        prop_assert!(unit.limit_on.is_none() || (unit.due_on.is_some() && unit.latest <= unit.limit_on));
        prop_assert!(found.is_sorted_by_key(|it| it.0));
        prop_assert_eq!(found.len(), reached.len());
        prop_assert!(reached.iter().all(|it| found.contains(it)), "{found:?} against {reached:?}");
    }
}
