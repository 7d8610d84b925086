//! A handful of records that can be solved by hand, for the stages' tests.

use std::sync::Arc;

use chrono::Days;

use super::demand::{FleetPriors, Scenario};
use super::plan::Planner;
use super::records::{AgedRecords, ComponentRecords, FleetPlan, FleetUsage};
use crate::domain::event::{Events, Installation, Recorded, Removal, Unit};
use crate::domain::fleet::{Aircraft, AircraftDetails, Component, ComponentDetails};
use crate::domain::flying::{FlyingLog, ReadingSource};
use crate::domain::horizon::AsOf;
use crate::domain::ledger::Books;
use crate::domain::limit::Limit;
use crate::domain::measurement::{Measurement, StoredMeasurement};
use crate::domain::policy::Policy;
use crate::domain::quantity::{Clock, Hours, Totals};
use crate::domain::reading::Reading;
use crate::domain::stock::{Booked, StockCount};
use crate::domain::undated_life::UndatedLife;
use crate::domain::unit_dates::DatesBySerial;
use crate::domain::{AircraftId, AircraftTypeId, BookingId, ChangeId, ComponentId, Date, EventId};

pub const N1: AircraftId = AircraftId(1);

/// Day 0 is 1 January 2024.
pub fn day(number: u64) -> Date {
    Date::from_ymd_opt(2024, 1, 1).unwrap() + Days::new(number)
}

#[track_caller]
pub fn assert_near(got: f64, want: f64) {
    assert!(
        (got - want).abs() <= 1e-6 * want.abs(),
        "{got} is not {want}"
    );
}

/// Valves on the aircraft N1, which flies 10 hours a day from day 0.
pub struct Example {
    pub as_of: u64,
    pub details: ComponentDetails,
    pub events: Events,
    pub undated: Vec<UndatedLife>,
    pub measurements: Vec<StoredMeasurement>,
    pub books: Books,
    pub policies: Vec<Policy>,
    pub limits: Vec<Limit>,
    pub unit_dates: DatesBySerial,
}

impl Example {
    /// Position 1 has lost A at 200 h, B at 300 h and C at 400 h, and D is 100 h old on day 100.
    /// E has been in position 2 for all 1,000 h.
    pub fn three_failures() -> Self {
        let mut example = Self::with_new_units();
        for (on_day, serial_on) in [(20, "B"), (50, "C"), (90, "D")] {
            let removal = example.recorded(Removal {
                totals: totals(on_day),
                position: Some("1".into()),
                on: unit(serial_on),
                ..Removal::on(day(on_day))
            });
            example.events.removals.push(removal);
        }
        example
    }

    /// A and E are 1,000 h into a limit of 1,100 h on day 100. Valves all but never fail, so a pair
    /// comes off in 10 days, the next in 120, and so on. One is in stock, and takes 30 days to buy.
    pub fn limit_only() -> Self {
        let mut example = Self::with_new_units();
        (example.details.hard_limit, example.details.lead_days) = (Some(1100.0), Some(30));
        example.undated.push(UndatedLife {
            time: Some(1100.0),
            count: 1_000_000_000,
            ..UndatedLife::default()
        });
        example.books.counts.push(booked(count(100, 1)));
        example
    }

    pub fn removal(&mut self, index: usize) -> &mut Removal {
        &mut self.events.removals[index].facts
    }

    pub fn measure(&mut self, on_day: u64, position: &str, value: f64) {
        self.measurements.push(StoredMeasurement {
            id: Default::default(),
            aircraft_id: N1,
            component_id: ComponentId(1),
            voided: false,
            facts: Measurement {
                date: day(on_day),
                value,
                position: Some(position.into()),
                serial: None,
            },
        });
    }

    pub fn replace_at(&mut self, age: f64) {
        self.policies.push(Policy {
            date: day(0),
            age: Some(age),
            clock: Clock::Hours,
        });
    }

    pub fn component(&self) -> Component {
        Component {
            id: ComponentId(1),
            details: self.details.clone(),
        }
    }

    pub fn fleet(&self) -> FleetUsage {
        let reading = |source, number| (source, Reading::new(day(number), totals(number)));
        let usage = (0..=self.as_of).map(|number| reading(ReadingSource::Usage, number));
        let log = Arc::new(FlyingLog::new(usage.collect(), [None; 2]));
        let details = AircraftDetails {
            registration: "N1".into(),
            hours_per_day: Some(10.0),
            ..AircraftDetails::default()
        };
        let aircraft = vec![Aircraft {
            id: N1,
            type_id: AircraftTypeId(1),
            details,
        }];
        let plan = FleetPlan {
            aircraft,
            ..FleetPlan::default()
        };
        FleetUsage::new(plan, [(N1, log)].into(), AsOf::Day(day(self.as_of)))
    }

    pub fn records(&self, fleet: &FleetUsage) -> ComponentRecords {
        ComponentRecords {
            undated: self.undated.clone(),
            measurements: self.measurements.clone(),
            books: self.books.clone(),
            policies: self.policies.clone(),
            limits: self.limits.clone(),
            unit_dates: self.unit_dates.clone(),
            ..ComponentRecords::new(
                self.component(),
                self.events.clone(),
                Default::default(),
                fleet,
            )
        }
    }

    pub fn aged<T>(&self, read: impl FnOnce(&AgedRecords) -> T) -> T {
        let fleet = self.fleet();
        read(&self.records(&fleet).measure(&fleet))
    }

    /// For the 365 days to come.
    pub fn planned<T>(&self, read: impl FnOnce(Planner) -> T) -> T {
        let (priors, scenario) = (FleetPriors::default(), Scenario::default());
        self.aged(|records| read(Planner::new(records, &priors, &scenario, 365.0)))
    }

    /// A and E have been on since day 0.
    pub fn with_new_units() -> Self {
        let details = ComponentDetails {
            name: "valve".into(),
            clock: Some(Clock::Hours),
            ..ComponentDetails::default()
        };
        let mut example = Self {
            as_of: 100,
            details,
            events: Events::default(),
            undated: Vec::new(),
            measurements: Vec::new(),
            books: Books::default(),
            policies: Vec::new(),
            limits: Vec::new(),
            unit_dates: DatesBySerial::new(),
        };
        for (position, serial) in [("1", "A"), ("2", "E")] {
            let installation = example.recorded(Installation {
                date: day(0),
                totals: totals(0),
                position: Some(position.into()),
                unit: unit(serial),
                ..Installation::default()
            });
            example.events.installations.push(installation);
        }
        example
    }

    pub fn recorded<T>(&self, facts: T) -> Recorded<T> {
        let count = self.events.installations.len() + self.events.removals.len();
        Recorded {
            id: EventId(count as i64),
            aircraft_id: N1,
            component_id: ComponentId(1),
            facts,
        }
    }
}

pub fn count(on_day: u64, on_hand: i32) -> StockCount {
    StockCount {
        date: day(on_day),
        on_hand,
        ..StockCount::default()
    }
}

pub fn booked<T>(facts: T) -> Booked<T> {
    Booked {
        id: BookingId(1),
        change_id: ChangeId(1),
        is_reversed: false,
        facts,
    }
}

fn totals(on_day: u64) -> Totals {
    Totals {
        hours: Some(Hours::nearest(10.0 * on_day as f64)),
        cycles: None,
    }
}

pub fn unit(serial: &str) -> Unit {
    Unit {
        serial: Some(serial.into()),
        part: None,
    }
}
