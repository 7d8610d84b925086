use chrono::Days;

use super::super::{FlightDoubt, Flying, FlyingLog, ReadingSource};
use crate::domain::fleet::{Aircraft, AircraftDetails};
use crate::domain::quantity::{Clock, Hours, Totals};
use crate::domain::reading::Reading;
use crate::domain::{AircraftId, AircraftTypeId, Date};

type Record = (ReadingSource, Reading);

fn day(number: u64) -> Date {
    Date::from_ymd_opt(2025, 1, 1).unwrap() + Days::new(number)
}

fn record(source: ReadingSource, number: u64, hours: f64) -> Record {
    let totals = Totals {
        hours: Some(Hours::nearest(hours)),
        cycles: None,
    };
    (source, Reading::new(day(number), totals))
}

fn read(number: u64, hours: f64) -> Record {
    record(ReadingSource::Usage, number, hours)
}

fn new_meter(number: u64, hours: f64) -> Record {
    let (source, reading) = read(number, hours);
    (
        source,
        Reading {
            meter_changed: true,
            ..reading
        },
    )
}

/// With 8 hours flown on each of `days`, as of day 100.
fn flying(days: impl IntoIterator<Item = u64>, stated: &[Record]) -> Flying {
    let flights = days
        .into_iter()
        .flat_map(|it| [5.0, 3.0].map(|hours| record(ReadingSource::Flight, it, hours)));
    let aircraft = Aircraft {
        id: AircraftId(1),
        type_id: AircraftTypeId(1),
        details: AircraftDetails::default(),
    };
    let log = FlyingLog::new(flights.chain(stated.iter().copied()).collect(), [None; 2]);
    Flying::alone(&aircraft, &log, day(100))
}

fn totals<const N: usize>(flying: &Flying, days: [u64; N]) -> [Option<f64>; N] {
    days.map(|it| flying.total_on(Clock::Hours, day(it)))
}

fn flown(flying: &Flying, from: u64, to: u64) -> f64 {
    flying.flown_between(Clock::Hours, day(from), day(to))
}

fn disagreement(since: u64, on: u64, stated: f64, by_flights: f64) -> Vec<FlightDoubt> {
    vec![FlightDoubt::Disagreement {
        clock: Clock::Hours,
        since: day(since),
        date: day(on),
        stated,
        by_flights,
    }]
}

#[test]
fn flights_count_on_from_a_total_and_back_from_it_and_idle_days_add_nothing() {
    let log = flying([1, 2, 3, 10], &[read(2, 1000.0)]);
    assert_eq!(
        totals(&log, [0, 2, 3, 9, 10]),
        [984.0, 1000.0, 1008.0, 1008.0, 1016.0].map(Some)
    );
    assert_eq!(log.flight_doubts(), []);
}

#[test]
fn with_no_total_at_all_the_amounts_are_known_and_no_total_is_made_up() {
    let log = flying(11..=20, &[]);
    assert_eq!((flown(&log, 12, 15), flown(&log, 0, 20)), (24.0, 160.0));
    assert_eq!(log.last_reading(Clock::Hours), None);
}

#[test]
fn a_total_from_the_middle_of_a_day_agrees_with_the_log() {
    let log = flying(
        1..=5,
        &[
            read(0, 1000.0),
            record(ReadingSource::Removal, 3, 1021.0),
            read(5, 1032.0),
        ],
    );
    assert_eq!(
        (totals(&log, [3, 5]), log.flight_doubts()),
        ([1024.0, 1040.0].map(Some), vec![])
    );
}

#[test]
fn a_higher_total_is_believed_and_what_the_log_lacks_goes_to_its_empty_days() {
    let log = flying([1, 2, 4, 5], &[read(0, 1000.0), read(4, 1032.0)]);
    assert_eq!(totals(&log, [2, 3, 5]), [1016.0, 1024.0, 1040.0].map(Some));
    assert_eq!(log.flight_doubts(), disagreement(0, 4, 1032.0, 1024.0));
}

#[test]
fn only_a_reading_can_take_back_what_the_log_shows() {
    let with = |source| flying(1..=6, &[read(0, 1000.0), record(source, 4, 1010.0)]);
    for (source, last) in [
        (ReadingSource::Usage, 1026.0),
        (ReadingSource::Removal, 1048.0),
    ] {
        assert_eq!(totals(&with(source), [6]), [Some(last)]);
        assert_eq!(
            with(source).flight_doubts(),
            disagreement(0, 4, 1010.0, 1032.0)
        );
    }
}

#[test]
fn totals_from_before_the_log_began_or_after_it_stopped_raise_no_doubt() {
    let log = flying(
        41..=50,
        &[
            read(0, 1000.0),
            read(20, 1160.0),
            read(45, 1360.0),
            read(70, 1560.0),
        ],
    );
    assert_eq!(
        (totals(&log, [30, 50, 60]), log.flight_doubts()),
        ([1240.0, 1400.0, 1480.0].map(Some), vec![])
    );
}

#[test]
fn a_long_pause_is_doubted_until_a_total_bears_it_out() {
    let pause = FlightDoubt::Pause {
        since: day(0),
        date: day(60),
    };
    assert_eq!(flying(60..=70, &[read(0, 1000.0)]).flight_doubts(), [pause]);
    assert_eq!(
        flying(60..=70, &[read(0, 1000.0), read(65, 1048.0)]).flight_doubts(),
        []
    );
}

#[test]
fn flights_carry_ages_across_a_new_meter_or_corrected_totals_exactly() {
    for shown in [0.0, 3.0, 1150.0, 1170.0, 5000.0] {
        let log = flying(
            (1..=40).filter(|it| !(18..=21).contains(it)),
            &[read(0, 1000.0), new_meter(20, shown)],
        );
        assert_eq!(flown(&log, 0, 40), 36.0 * 8.0, "{shown}");
        assert_eq!(totals(&log, [17, 40]), [1136.0, shown + 152.0].map(Some));
        assert!(log.flight_doubts().is_empty() && !log.has_unread_days(Clock::Hours));
    }
    let unread = flying(1..=40, &[new_meter(20, 0.0)]);
    assert_eq!(
        (flown(&unread, 0, 40), totals(&unread, [10, 40])),
        (320.0, [None, Some(160.0)])
    );
}
