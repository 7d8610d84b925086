use super::*;
use crate::domain::horizon::Horizon;
use crate::domain::quantity::Clock;
use crate::planning::example::{Example, N1, assert_near, day};

fn ages(records: &AgedRecords) -> Vec<f64> {
    let fitments = records.on(records.clock).iter();
    fitments.map(|it| it.flown.amount).collect()
}

#[test]
fn ages_follow_the_flying_and_an_earlier_day_forgets_what_came_later() {
    let mut example = Example::three_failures();
    example.events.removals.reverse();
    assert_eq!(example.aged(ages), [200.0, 300.0, 400.0, 100.0, 1000.0]);
    example.as_of = 40;
    assert_eq!(example.aged(ages), [200.0, 200.0, 400.0]);
}

#[test]
fn exposure_counts_each_unit_and_the_rate_counts_the_days_on_record() {
    Example::three_failures().aged(|records| {
        assert_near(exposure::unit_flying(records), 2000.0);
        let history = exposure::DemandHistory::of(records);
        assert_eq!(history.removals, [20, 50, 90].map(day));
        assert_near(history.last_years_rate(day(100)), 0.03);
    });
}

#[test]
fn a_limit_on_a_clock_with_no_records_is_not_applied_to_another() {
    let mut example = Example::limit_only();
    let limit = |it: &AgedRecords| (it.clock, it.hard_limit());
    assert_eq!(example.aged(limit), (Clock::Hours, Some(1100.0)));
    example.details.clock = Some(Clock::Cycles);
    assert_eq!(example.aged(limit), (Clock::Hours, None));
}

#[test]
fn a_policy_counts_only_where_it_comes_before_the_limit() {
    for (age, in_force) in [(900.0, Some(900.0)), (1100.0, None)] {
        let mut example = Example::limit_only();
        example.replace_at(age);
        assert_eq!(example.aged(|it| it.policy_age()), in_force);
    }
}

#[test]
fn a_horizon_in_hours_is_the_days_that_the_fleet_takes_to_fly_them() {
    let fleet = Example::limit_only().fleet();
    assert_eq!(fleet.days_in(Horizon::Flying(Clock::Hours, 250)), Ok(25.0));
    assert!(fleet.days_in(Horizon::Flying(Clock::Cycles, 250)).is_err());
    let then = fleet.as_it_was(day(40), &Default::default());
    assert_eq!(then.as_of(), day(40));
    assert_near(then.pace(N1, Clock::Hours).flown_by(3.0), 30.0);
}
