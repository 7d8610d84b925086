//! Small histories solved by hand, and the property that the order of entry does not matter.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::age::{self, Ages};
use super::event::{
    Events, Finding, Installation, Recorded, Removal, RemovalType, ShopOutcome, Unit,
};
use super::fitment::units_in_two_places;
use super::fleet::{AgeFrom, Aircraft, AircraftDetails, ComponentDetails};
use super::flying::{Activity, FleetFlying, FlyingLog, Quality, ReadingSource};
use super::life::{CensoringRule, LeftOut, Observation, Population};
use super::pairing::{Airframes, pair};
use super::quantity::{Clock, Hours, Totals};
use super::reading::Reading;
use super::{AircraftId, AircraftTypeId, ComponentId, Date, EventId, position};

fn day(number: u64) -> Date {
    Date::from_ymd_opt(2024, 1, 1).unwrap() + chrono::Days::new(number)
}

fn hours(hours: f64) -> Totals {
    Totals {
        hours: Some(Hours::nearest(hours)),
        cycles: None,
    }
}

fn unit(serial: &str) -> Unit {
    Unit {
        serial: (!serial.is_empty()).then(|| serial.to_owned()),
        part: None,
    }
}

/// One component type on one aircraft.
#[derive(Debug, Clone, Default)]
struct TestLog {
    events: Events,
    readings: Vec<Reading>,
}

impl TestLog {
    fn recorded<T>(&self, facts: T) -> Recorded<T> {
        Recorded {
            id: EventId((self.events.installations.len() + self.events.removals.len()) as i64),
            aircraft_id: AircraftId(1),
            component_id: ComponentId(1),
            facts,
        }
    }

    fn install(
        &mut self,
        (date, total): (u64, f64),
        position: u32,
        serial: &str,
    ) -> &mut Installation {
        let event = self.recorded(Installation {
            date: day(date),
            totals: hours(total),
            position: Some(position.to_string()),
            unit: unit(serial),
            ..Installation::default()
        });
        &mut self.events.installations.push_mut(event).facts
    }

    fn remove(
        &mut self,
        (date, total): (u64, f64),
        position: u32,
        off: &str,
        on: &str,
    ) -> &mut Removal {
        let event = self.recorded(Removal {
            totals: hours(total),
            position: Some(position.to_string()),
            off: unit(off),
            on: unit(on),
            ..Removal::on(day(date))
        });
        &mut self.events.removals.push_mut(event).facts
    }

    fn read(&mut self, date: u64, total: f64) {
        let (date, totals) = (day(date), hours(total));
        self.readings.push(Reading::new(date, totals));
    }

    fn flying(&self, as_of: u64) -> FleetFlying {
        let record = |source, date, totals| (source, Reading::new(date, totals));
        let (installations, removals) = (&self.events.installations, &self.events.removals);
        let mut records =
            Vec::from_iter(self.readings.iter().map(|&it| (ReadingSource::Usage, it)));
        records.extend(
            installations
                .iter()
                .map(|it| record(ReadingSource::Installation, it.date, it.totals)),
        );
        records.extend(
            removals
                .iter()
                .map(|it| record(ReadingSource::Removal, it.date, it.totals)),
        );
        let log = FlyingLog::new(records, [None; 2]);
        let aircraft = Aircraft {
            id: AircraftId(1),
            type_id: AircraftTypeId(1),
            details: AircraftDetails::default(),
        };
        FleetFlying::new(&[(&aircraft, &log)], &Activity::of(&[&log]), day(as_of))
    }

    /// What `read` makes of each fitment, by serial and then in date order.
    fn fitments<T>(&self, as_of: u64, read: impl Fn(&age::AgedFitment) -> T) -> Vec<(String, T)> {
        let pairing = pair(&self.events, &Airframes::default());
        assert_eq!(pairing.conflicts, []);
        assert_eq!(
            units_in_two_places(&pairing.fitments, |_| String::new()),
            []
        );
        let flying = self.flying(as_of);
        let mut aged_fitments = age::measure(
            &pairing.fitments,
            &self.events,
            &flying,
            &Default::default(),
            Clock::Hours,
        );
        aged_fitments.sort_by_key(|it| {
            (
                &it.fitment.unit,
                it.fitment.certain_days(),
                it.fitment.on_totals,
            )
        });
        aged_fitments
            .iter()
            .map(|it| (it.fitment.unit_name().to_owned(), read(it)))
            .collect()
    }

    fn lives(
        &self,
        as_of: u64,
        population: Population,
        age_from: AgeFrom,
    ) -> Vec<Result<(f64, f64, bool), LeftOut>> {
        let question = CensoringRule {
            population,
            age_from,
            suspends_at_limits: false,
        };
        let life = |Observation {
                        entry,
                        exit,
                        is_event,
                    }| (entry, exit, is_event);
        let fitments = self.fitments(as_of, |aged| question.observe(aged).map(life));
        fitments.into_iter().map(|(_, life)| life).collect()
    }

    fn conflicting_fields(&self) -> Vec<&'static str> {
        let mut pairing = pair(&self.events, &Airframes::default());
        pairing
            .conflicts
            .extend(units_in_two_places(&pairing.fitments, |_| String::new()));
        pairing
            .conflicts
            .iter()
            .map(|conflict| conflict.parties[0].1.field)
            .collect()
    }
}

fn amounts(ages: Ages) -> [f64; 3] {
    [ages.installation, ages.overhaul, ages.new].map(|age| age.amount)
}

#[test]
fn a_repair_keeps_time_since_overhaul_and_an_overhaul_resets_it() {
    let mut log = TestLog::default();
    let first_seen = &mut log.install((0, 1000.0), 1, "A").prior_use;
    (first_seen.since_new, first_seen.since_overhaul) = (hours(5000.0), hours(200.0));
    log.remove((10, 1100.0), 1, "A", "B").shop.outcome = Some(ShopOutcome::Repaired);
    log.remove((20, 1200.0), 1, "B", "A");
    log.remove((25, 1250.0), 1, "A", "B").shop.outcome = Some(ShopOutcome::Overhauled);
    log.remove((30, 1300.0), 1, "B", "A");
    log.read(32, 1320.0);
    let ages: Vec<_> = log
        .fitments(32, |it| amounts(it.at_end()))
        .into_iter()
        .map(|it| it.1)
        .collect();
    assert_eq!(
        ages[..3],
        [
            [100.0, 300.0, 5100.0],
            [50.0, 350.0, 5150.0],
            [20.0, 20.0, 5170.0]
        ]
    );
    assert_eq!(
        log.lives(32, Population::Overhaul, AgeFrom::Overhaul),
        [
            Ok((200.0, 300.0, false)),
            Ok((300.0, 350.0, true)),
            Ok((0.0, 20.0, false)),
            Err(LeftOut::AgeUnknown),
            Err(LeftOut::AgeUnknown),
        ]
    );
}

#[test]
fn swapped_units_keep_their_ages() {
    let mut log = TestLog::default();
    log.install((0, 0.0), 1, "A");
    log.install((5, 50.0), 2, "B");
    log.remove((10, 100.0), 1, "A", "B").kind = RemovalType::Other;
    log.remove((10, 100.0), 2, "B", "A").kind = RemovalType::Other;
    log.remove((30, 300.0), 2, "A", "").left_empty = true;
    assert_eq!(
        log.lives(30, Population::Failure, AgeFrom::Installation),
        [
            Ok((0.0, 100.0, false)),
            Ok((100.0, 300.0, true)),
            Ok((0.0, 50.0, false)),
            Ok((50.0, 250.0, false))
        ]
    );
}

#[test]
fn no_fault_found_takes_a_spare_but_is_no_failure() {
    let mut log = TestLog::default();
    log.install((0, 0.0), 1, "A");
    log.remove((1, 10.0), 1, "A", "B").shop.finding = Some(Finding::NoFaultFound);
    log.remove((2, 20.0), 1, "B", "C").kind = RemovalType::Scheduled;
    log.remove((3, 30.0), 1, "C", "D");
    let events = |population| {
        let lives = log.lives(3, population, AgeFrom::Installation);
        lives
            .into_iter()
            .map(|life| life.unwrap().2)
            .collect::<Vec<_>>()
    };
    assert_eq!(events(Population::Failure), [false, false, true, false]);
    assert_eq!(events(Population::Demand), [true, true, true, false]);
}

#[test]
fn a_missing_removal_loses_two_lives_until_it_is_entered() {
    let mut log = TestLog::default();
    log.install((0, 0.0), 1, "A");
    log.remove((20, 200.0), 1, "B", "C");
    let lives = |log: &TestLog| log.lives(20, Population::Failure, AgeFrom::Installation);
    assert_eq!(
        lives(&log)[..2],
        [
            Err(LeftOut::RemovalUnrecorded),
            Err(LeftOut::InstallationUnrecorded)
        ]
    );
    log.remove((8, 80.0), 1, "A", "B");
    assert_eq!(
        lives(&log)[..2],
        [Ok((0.0, 80.0, true)), Ok((0.0, 120.0, true))]
    );
}

#[test]
fn changes_on_one_day_follow_their_serials_when_no_hours_order_them() {
    let mut log = TestLog::default();
    log.install((0, 0.0), 1, "Z");
    log.remove((5, 0.0), 1, "A", "M").totals = Totals::default();
    log.remove((5, 0.0), 1, "Z", "A").totals = Totals::default();
    let fitted = log.fitments(5, |it| {
        (it.fitment.is_fitted(), it.fitment.on_date.is_some())
    });
    assert_eq!(
        fitted,
        [
            ("A".into(), (false, true)),
            ("M".into(), (true, true)),
            ("Z".into(), (false, true))
        ]
    );
}

#[test]
fn contradictions_are_conflicts() {
    let with = |add: fn(&mut TestLog)| {
        let mut log = TestLog::default();
        log.install((10, 100.0), 1, "A");
        add(&mut log);
        log.conflicting_fields()
    };
    assert_eq!(
        with(|log| _ = log.install((20, 200.0), 1, "B")),
        ["position"]
    );
    assert_eq!(with(|log| _ = log.install((20, 200.0), 2, "A")), ["serial"]);
    assert_eq!(
        with(|log| _ = log.remove((20, 90.0), 1, "A", "B")),
        ["hours"]
    );
    assert_eq!(
        with(|log| _ = log.remove((20, 200.0), 2, "A", "B")),
        ["serial_off"]
    );
    assert_eq!(with(|log| _ = log.remove((5, 50.0), 1, "A", "")), ["date"]);
    assert_eq!(with(|log| _ = log.remove((5, 50.0), 1, "X", "")), [""; 0]);
}

#[test]
fn hours_are_interpolated_past_a_mistyped_reading() {
    let mut log = TestLog::default();
    for (date, total) in [
        (0, 1000.0),
        (10, 1100.0),
        (20, 12_000.0),
        (30, 1300.0),
        (40, 1400.0),
        (50, 15_000.0),
    ] {
        log.read(date, total);
    }
    let flying = log.flying(50);
    let flown = |from, to| {
        flying.of(AircraftId(1)).flown(
            Clock::Hours,
            (day(from), Totals::default()),
            (day(to), Totals::default()),
        )
    };
    assert_eq!(
        (flown(5, 25).amount, flown(5, 25).quality),
        (200.0, Quality::Interpolated)
    );
    assert_eq!(flown(40, 50).amount, 100.0);
}

#[test]
fn mistyped_readings_at_either_end_are_passed_over() {
    let mut log = TestLog::default();
    let totals = [110.0, 1100.0, 1200.0, 1300.0, 1400.0, 15_000.0, 15_100.0];
    for (date, total) in (0..).step_by(10).zip(totals) {
        log.read(date, total);
    }
    let fleet = log.flying(60);
    assert_eq!(
        fleet.of(AircraftId(1)).readings_passed_over(Clock::Hours),
        3
    );
    assert_eq!(
        fleet
            .of(AircraftId(1))
            .flown_between(Clock::Hours, day(0), day(60)),
        600.0
    );
}

#[test]
fn a_unit_moved_in_from_nobody_knows_where_has_no_known_age() {
    let mut log = TestLog::default();
    log.install((0, 0.0), 1, "A");
    log.remove((10, 100.0), 1, "A", "").kind = RemovalType::Other;
    assert_eq!(
        log.lives(10, Population::Failure, AgeFrom::Installation),
        [Err(LeftOut::AgeUnknown), Ok((0.0, 100.0, false))]
    );
}

#[test]
fn a_unit_is_at_least_as_old_as_its_last_overhaul() {
    let mut log = TestLog::default();
    log.install((0, 0.0), 1, "A").prior_use.since_overhaul = hours(2900.0);
    log.read(10, 100.0);
    let age = log.fitments(10, |it| it.at_end().new)[0].1;
    assert_eq!((age.amount, age.quality), (3000.0, Quality::AtLeast));
}

#[test]
fn an_installation_the_day_after_a_removal_fills_its_place_without_a_position() {
    let mut log = TestLog::default();
    for (date, serial) in [(0, "A"), (11, "B"), (21, "C")] {
        log.install((date, 0.0), 1, serial).position = None;
    }
    for (date, serial) in [(10, "A"), (20, "B")] {
        log.remove((date, 0.0), 1, serial, "").position = None;
    }
    let fitted = log.fitments(30, |it| it.fitment.is_fitted());
    assert_eq!(
        fitted,
        [("A".into(), false), ("B".into(), false), ("C".into(), true)]
    );
}

#[test]
fn a_fit_counts_no_flying_past_the_last_record() {
    let mut log = TestLog::default();
    log.install((0, 0.0), 1, "A");
    log.read(10, 100.0);
    assert_eq!(
        log.lives(1000, Population::Failure, AgeFrom::Installation),
        [Ok((0.0, 100.0, false))]
    );
    assert_eq!(log.fitments(20, |it| it.flown.amount)[0].1, 200.0);
}

#[test]
fn hours_are_exact_however_they_are_written() {
    let read = |text: &str| text.parse::<Hours>().unwrap();
    assert_eq!(read("1234:30"), read("1234.5"));
    assert_eq!(read("0:20").seconds * 3, read("1").seconds);
    assert_eq!(read(&read("1234:20").to_string()), read("1234:20"));
}

#[test]
fn positions_are_read_in_the_papers_notation() {
    let aircraft = AircraftDetails {
        letter: Some("A".into()),
        ..AircraftDetails::default()
    };
    let tire = ComponentDetails {
        symbol: Some("P".into()),
        ..ComponentDetails::default()
    };
    let resolve = |typed| position::resolve(typed, &aircraft, &tire, &[]);
    for typed in ["3", "03", "P3A", "p_3a", "P_3"] {
        assert_eq!(resolve(typed).unwrap(), "3");
    }
    assert_eq!(resolve("L1").unwrap(), "L1");
    assert!(resolve("P3B").unwrap_err().contains("lettered A"));
    assert!(resolve("B_4").unwrap_err().contains("symbol is P"));
}

/// A possible history of three positions: each step is days on, hours on, a position, and whether
/// a unit comes back from the shop, is overhauled, or is swapped with the next position's.
fn history() -> impl Strategy<Value = TestLog> {
    prop::collection::vec((0..3_u64, 1..20_u32, 0..3_usize, 0..4_u8), 1..25).prop_map(|steps| {
        let (mut log, mut now) = (TestLog::default(), (0, 0.0));
        let mut fitted = ["A", "B", "C"].map(String::from);
        let mut shelf = Vec::new();
        for (position, serial) in fitted.iter().enumerate() {
            log.install(now, position as u32, serial)
                .prior_use
                .since_new = hours(0.0);
        }
        for (number, (days, flown, at, what)) in steps.into_iter().enumerate() {
            now = (now.0 + days, now.1 + f64::from(flown));
            if what == 0 {
                let other = (at + 1) % 3;
                log.remove(now, at as u32, &fitted[at], &fitted[other]).kind = RemovalType::Other;
                log.remove(now, other as u32, &fitted[other], &fitted[at])
                    .kind = RemovalType::Other;
                fitted.swap(at, other);
            } else {
                let next = shelf
                    .pop_if(|_| what > 1)
                    .unwrap_or_else(|| format!("N{number}"));
                let outcome = if what == 2 {
                    ShopOutcome::Overhauled
                } else {
                    ShopOutcome::Repaired
                };
                log.remove(now, at as u32, &fitted[at], &next).shop.outcome = Some(outcome);
                shelf.push(std::mem::replace(&mut fitted[at], next));
            }
        }
        log
    })
}

/// A history, and the same events entered in another order, under other ids.
fn history_twice() -> impl Strategy<Value = (TestLog, TestLog)> {
    history().prop_flat_map(|log| {
        let installations = Just(log.events.installations.clone()).prop_shuffle();
        let removals = Just(log.events.removals.clone()).prop_shuffle();
        (Just(log), installations, removals).prop_map(|(log, mut installations, mut removals)| {
            removals
                .iter_mut()
                .zip(0..)
                .for_each(|(event, id)| event.id = EventId(id));
            installations
                .iter_mut()
                .zip(100..)
                .for_each(|(event, id)| event.id = EventId(id));
            let events = Events {
                installations,
                removals,
            };
            (
                log,
                TestLog {
                    events,
                    readings: Vec::new(),
                },
            )
        })
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_same_events_in_any_order_give_the_same_ages((log, shuffled) in history_twice()) {
        let ages = |log: &TestLog| log.fitments(60, |it| (it.fitment.position.clone(), it.at_start, it.observed));
        prop_assert_eq!(ages(&log), ages(&shuffled));

        // No hour is lost or counted twice: each position was filled for all the time flown.
        let total = log.events.removals.iter().filter_map(|it| it.totals.on(Clock::Hours)).fold(0.0, f64::max);
        let flown: f64 = ages(&shuffled).iter().map(|(_, (_, _, flown))| flown.amount).sum();
        prop_assert_eq!(flown, 3.0 * total);
    }
}
