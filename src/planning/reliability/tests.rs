use super::*;
use crate::domain::ComponentId;
use crate::domain::reliability::Tally;
use crate::planning::example::{Example, assert_near, day};

#[test]
fn each_month_has_its_flying_and_its_removals() {
    let example = Example::three_failures();
    let past = example.aged(past_months);
    let months = Vec::from_iter(
        past.iter()
            .map(|it| (it.tally.exposure, it.tally.unscheduled)),
    );
    // Two units, for 30 days of January, 29 of February, 31 of March and 10 of April.
    assert_eq!(months, [(600.0, 1), (580.0, 1), (620.0, 1), (200.0, 0)]);

    let flying = flying_by_month(&example.fleet());
    let march = ReliabilityReport::usual_month(&flying, day(100));
    assert_eq!(march, day(60));
    let past = past.into_iter().take(3).map(|it| (ComponentId(1), it));
    let report = ReliabilityReport::new(march, &flying, vec![example.component()], past.collect());
    assert_near(report.fleet.month().rate().unwrap(), 1000.0 / 310.0);
    assert_near(
        report.components[0].tallies.mtbur().unwrap().value.unwrap(),
        600.0,
    );
}

fn tallies(unscheduled: [i32; 13]) -> MonthlyTallies {
    MonthlyTallies(unscheduled.map(|unscheduled| Tally {
        exposure: 1000.0,
        unscheduled,
        ..Tally::default()
    }))
}

/// Rates of 1 and 3 in turn have the mean 2 and the variance 12/11.
#[test]
fn the_alert_level_rests_on_the_twelve_months_before() {
    let ending_with = |last| tallies([1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3, last]);
    let level = ending_with(9).alert_level(2.0).unwrap();
    assert_near(level, 2.0 + 2.0 * (12.0_f64 / 11.0).sqrt());
    assert_eq!(
        [4, 5].map(|last| ending_with(last).is_alert(2.0)),
        [false, true]
    );
}

#[test]
fn the_mtbf_allows_for_removals_that_wait_for_a_finding() {
    let confirmed = |count| {
        let mut year = tallies([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 4]);
        year.0[12].confirmed = count;
        year
    };
    let all_four = confirmed(4).mtbur().unwrap();
    assert_eq!(all_four.value, Some(3000.0));
    assert_eq!(confirmed(4).mtbf(), Mtbf::Known(Some(all_four)));
    let Mtbf::Waiting(mtbf, 1) = confirmed(3).mtbf() else {
        panic!("one waits")
    };
    assert_eq!((mtbf.value, mtbf.low), (Some(4000.0), all_four.low));
    assert_eq!(confirmed(1).mtbf(), Mtbf::TooFewFindings);
}
