//! Changed meters and departures, on logs solved by hand.

use super::*;
use crate::domain::AircraftTypeId;
use crate::domain::fleet::AircraftDetails;
use crate::domain::quantity::Hours;
use crate::domain::reading::Reading;

fn day(number: u64) -> Date {
    Date::from_ymd_opt(2020, 1, 1).unwrap() + chrono::Days::new(number)
}

fn read(number: u64, hours: f64) -> Reading {
    let hours = Some(Hours::nearest(hours));
    Reading::new(
        day(number),
        Totals {
            hours,
            cycles: None,
        },
    )
}

fn new_meter(number: u64, hours: f64) -> Reading {
    Reading {
        meter_changed: true,
        ..read(number, hours)
    }
}

fn flying(readings: &[Reading], hours_per_day: Option<f64>) -> Flying {
    let records = readings.iter().map(|&it| (ReadingSource::Usage, it));
    let aircraft = Aircraft {
        id: AircraftId(1),
        type_id: AircraftTypeId(1),
        details: AircraftDetails {
            hours_per_day,
            ..AircraftDetails::default()
        },
    };
    Flying::alone(
        &aircraft,
        &FlyingLog::new(records.collect(), [None; 2]),
        day(100),
    )
}

/// From the first of these readings to the last.
fn flown(readings: &[Reading], clock: Clock, hours_per_day: Option<f64>) -> (f64, Quality) {
    let [from, to] = [readings[0], readings[readings.len() - 1]].map(|it| (it.date, it.totals));
    let flown = flying(readings, hours_per_day).flown(clock, from, to);
    (flown.amount, flown.quality)
}

#[test]
fn the_days_between_two_meters_are_flown_as_usual_whatever_the_new_one_starts_at() {
    for start in [0.0, 30.0, 1150.0, 90_000.0] {
        let log = [
            read(0, 1000.0),
            read(20, 1100.0),
            new_meter(30, start),
            read(50, start + 100.0),
        ];
        assert_eq!(flown(&log, Clock::Hours, None), (250.0, Quality::Estimated));
        assert_eq!(
            flown(&log[2..], Clock::Hours, None),
            (100.0, Quality::Recorded)
        );
        let flying = flying(&log, None);
        assert_eq!(flying.rate(Clock::Hours).unwrap().per_day, 5.0);
        assert_eq!(flying.flown_between(Clock::Hours, day(25), day(60)), 175.0);
        assert_eq!(
            flying.last_reading(Clock::Hours),
            Some((day(50), start + 100.0))
        );
        assert_eq!(flying.readings_passed_over(Clock::Hours), 0);
    }
}

#[test]
fn a_new_meter_that_shows_more_than_the_usual_flying_has_flown_that() {
    let log = [read(0, 1000.0), read(20, 1100.0), new_meter(30, 90.0)];
    assert_eq!(flown(&log, Clock::Hours, None).0, 190.0);
}

#[test]
fn both_meters_read_on_one_day_leave_nothing_to_estimate() {
    for start in [3.0, 5000.0] {
        let log = [
            read(0, 1000.0),
            read(30, 1400.0),
            new_meter(30, start),
            read(30, start + 2.0),
            read(50, start + 100.0),
        ];
        assert_eq!(flown(&log, Clock::Hours, None), (500.0, Quality::Recorded));
    }
}

#[test]
fn with_one_reading_on_each_meter_the_plan_gives_the_rate_or_the_age_is_a_lower_bound() {
    let log = [read(0, 1000.0), new_meter(30, 40.0)];
    assert_eq!(
        flown(&log, Clock::Hours, Some(5.0)),
        (150.0, Quality::Estimated)
    );
    assert_eq!(flown(&log, Clock::Hours, None), (40.0, Quality::AtLeast));
    assert_eq!(flying(&log, None).rate(Clock::Hours), None);
}

#[test]
fn cycles_beside_a_new_hour_meter_start_afresh_only_if_they_do_not_follow_on() {
    let cycles_flown = |third: i32| {
        let mut log = [
            read(0, 1000.0),
            read(20, 1100.0),
            new_meter(30, 0.0),
            read(50, 100.0),
        ];
        for (reading, cycles) in log.iter_mut().zip([500, 540, third, third + 40]) {
            reading.totals.cycles = Some(cycles);
        }
        flown(&log, Clock::Cycles, None)
    };
    assert_eq!(cycles_flown(545), (85.0, Quality::Recorded));
    assert_eq!(cycles_flown(0), (100.0, Quality::Estimated));
    assert_eq!(cycles_flown(900), (100.0, Quality::Estimated));
}

#[test]
fn totals_that_go_on_from_a_new_level_are_a_restart_and_slips_are_not() {
    let cases: [(&[u32], Option<u32>); 16] = [
        (&[2000, 2100, 2200, 40, 140, 240], Some(40)),
        (&[2000, 2100, 2200, 40, 140], Some(40)),
        (&[2000, 2100, 2200, 40], Some(40)),
        (&[2000, 40, 140], Some(40)),
        (
            &[2000, 2100, 2200, 1900, 2000, 2100, 2200, 2300],
            Some(1900),
        ),
        (&[100, 200, 300, 0, 100, 200, 300, 400], Some(0)),
        (&[2000, 2100, 2200, 9000, 9100, 9200], Some(9000)),
        (&[2000, 210, 2200, 2300, 40, 140], Some(40)),
        (&[2000, 2100, 220, 2300], None),
        (&[2000, 2100, 22_000, 2300], None),
        (&[2000, 2100, 220, 230, 2400], None),
        (&[2000, 21_000, 22_000, 2300, 2400], None),
        (&[2000, 0, 0, 0, 2400], None),
        (&[2000, 2100, 2200, 23_000], None),
        (&[2000, 2100, 2200, 2190], None),
        (&[200, 2100, 2200, 2300, 2400], None),
    ];
    for (totals, restart) in cases {
        let days = (0..).step_by(30).zip(totals);
        let log = Vec::from_iter(days.map(|(day, &total)| read(day, total.into())));
        let found = Restart::all_in(&log)
            .pop()
            .map(|it| it.first_new().1 as u32);
        assert_eq!(found, restart, "{totals:?}");
    }
}

#[test]
fn a_restart_is_found_among_few_totals_and_within_a_day() {
    let start = |log: &[Reading]| Restart::all_in(log).pop().map(|it| it.first_new());
    let sparse = [
        read(0, 0.0),
        read(700, 2100.0),
        read(730, 40.0),
        read(760, 130.0),
    ];
    assert_eq!(start(&sparse), Some((day(730), 40.0)));
    let mut one_day = [
        read(0, 2000.0),
        read(30, 2100.0),
        read(60, 2200.0),
        read(60, 0.0),
        read(90, 100.0),
    ];
    assert_eq!(start(&one_day), Some((day(60), 0.0)));
    one_day[3].meter_changed = true;
    assert_eq!(start(&one_day), None);
}

#[test]
fn totals_on_record_that_plainly_start_afresh_are_joined_though_nobody_said_so() {
    let log = |totals: &[f64]| {
        Vec::from_iter(
            (0..)
                .step_by(20)
                .zip(totals)
                .map(|(day, &it)| read(day, it)),
        )
    };
    let restarted = log(&[2000.0, 2100.0, 40.0, 140.0, 240.0, 340.0]);
    assert_eq!(
        flown(&restarted, Clock::Hours, None),
        (500.0, Quality::Estimated)
    );
    let slipped = log(&[1900.0, 2000.0, 2100.0, 2200.0, 230.0, 240.0, 250.0, 2600.0]);
    assert_eq!(
        flown(&slipped, Clock::Hours, None),
        (700.0, Quality::Recorded)
    );
}

fn removals(days: impl IntoIterator<Item = u64>) -> FlyingLog {
    let record = |it| {
        (
            ReadingSource::Removal,
            Reading::new(day(it), Totals::default()),
        )
    };
    FlyingLog::new(days.into_iter().map(record).collect(), [None; 2])
}

fn monthly(until: u64) -> FlyingLog {
    removals((0..=until).step_by(30))
}

/// On day 1500, beside two others with the same log.
fn left(details: &AircraftDetails, own: &FlyingLog, others: &FlyingLog) -> Option<Date> {
    left_on(
        details,
        own,
        None,
        &Activity::of(&[own, others, others]),
        day(1500),
    )
}

#[test]
fn an_aircraft_has_left_only_if_the_rest_went_on_for_far_longer() {
    let left = |own, others| left(&AircraftDetails::default(), &own, &others);
    assert_eq!(left(monthly(600), monthly(1500)), Some(day(600)));
    assert_eq!(left(monthly(1110), monthly(1500)), Some(day(1110)));
    assert_eq!(left(monthly(1200), monthly(1500)), None, "a long check");
    assert_eq!(
        left(monthly(600), monthly(800)),
        None,
        "the whole log stops"
    );
    let resumed = removals((0..=600).step_by(30).chain([1490, 1500]));
    assert_eq!(left(monthly(600), resumed), None, "a hole in the whole log");
    let rare = removals([0, 500, 590, 680, 770, 860, 950, 1040, 1130, 1500]);
    assert_eq!(
        left(removals([0, 10, 20, 30]), rare),
        None,
        "long lulls are usual"
    );
    assert_eq!(
        left(removals([0, 30]), monthly(1500)),
        None,
        "too few to tell"
    );
    let readings = (0..=1500)
        .step_by(30)
        .map(|it| (ReadingSource::Usage, read(it, it as f64)));
    let only_read = FlyingLog::new(readings.collect(), [None; 2]);
    assert_eq!(
        left(monthly(600), only_read),
        None,
        "no removal is logged for the rest either"
    );
}

#[test]
fn what_a_planner_has_said_of_an_aircraft_outranks_its_silence() {
    let has_left = |last, say: fn(&mut AircraftDetails)| {
        let mut details = AircraftDetails::default();
        say(&mut details);
        left(&details, &monthly(last), &monthly(1500)).is_some()
    };
    assert!(has_left(600, |it| it.arrives_on = Some(day(0))));
    assert!(!has_left(600, |it| it.arrives_on = Some(day(1600))));
    assert!(!has_left(600, |it| it.retired_on = Some(day(1600))));
    assert!(!has_left(600, |it| it.hours_per_day = Some(0.0)));
    assert!(!has_left(900, |it| it.hours_per_day = Some(8.0)));
    assert!(has_left(600, |it| it.hours_per_day = Some(8.0)));

    let (own, other) = (monthly(600), monthly(1500));
    let (details, fleet) = (AircraftDetails::default(), Activity::of(&[&own, &other]));
    let vouched = |on| left_on(&details, &own, Some(day(on)), &fleet, day(1500));
    assert_eq!(
        [1700, 1200, 1100].map(vouched),
        [None, None, Some(day(600))]
    );
}
