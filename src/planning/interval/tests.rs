use super::*;
use crate::planning::example::Example;

fn review(example: &Example, hours: Option<f64>) -> IntervalReview {
    let question = IntervalQuestion {
        limit: Limit::always(Clock::Hours, hours.map(Interval::Amount)),
        planned_cost: Some(10.0),
        failure_cost: Some(70.0),
    };
    example
        .aged(|it| IntervalReview::new(it, &FleetPriors::default(), &question))
        .unwrap()
}

#[test]
fn a_shorter_interval_brings_a_wave_and_then_more_removals_each_year() {
    // Today a pair comes off on days 10, 120, 230 and 340. At 900 h it is on days 0, 90, … 360.
    let review = review(&Example::limit_only(), Some(900.0));
    let (today, tried) = (&review.today, &review.tried);
    assert_eq!((today.units_over, tried.units_over), (0, 2));
    for (year, removals) in [
        (&today.next_year, 8.0),
        (&tried.next_year, 10.0),
        (&tried.later_years, 8.0),
    ] {
        assert_eq!(
            (year.removals.low, year.removals.high, year.failures.high),
            (removals, removals, 0.0)
        );
        assert_eq!(year.cost.unwrap().high, 10.0 * removals);
    }
    assert_eq!(review.beyond_oldest(), Some(-200.0));
}

#[test]
fn with_no_limit_every_removal_is_a_failure_and_a_limit_prevents_some() {
    let review = review(&Example::three_failures(), Some(100.0));
    let (today, tried) = (&review.today.later_years, &review.tried.later_years);
    assert_eq!(today.failures, today.removals);
    assert!((today.cost.unwrap().mean - 70.0 * today.removals.mean).abs() < 1e-6);
    assert!(tried.removals.low >= 73.0 && tried.failures.mean < tried.removals.mean / 3.0);
    assert_eq!(
        (review.evidence.oldest, review.evidence.reached_by),
        (Some(1000.0), 5)
    );
}

#[test]
fn a_clock_with_no_records_cannot_be_tried() {
    let question = IntervalQuestion {
        limit: Limit::always(Clock::Cycles, Some(Interval::Amount(500.0))),
        planned_cost: None,
        failure_cost: None,
    };
    let review = Example::limit_only()
        .aged(|it| IntervalReview::new(it, &FleetPriors::default(), &question));
    assert_eq!(review.err().map(|it| it.field), Some("clock"));
}
