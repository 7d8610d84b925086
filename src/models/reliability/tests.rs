use super::*;

fn count(events: u64, exposure: f64) -> EventCount {
    EventCount { events, exposure }
}

fn usual(counts: impl IntoIterator<Item = u64>) -> UsualRate {
    UsualRate::new(counts.into_iter().map(|it| count(it, 1.0))).unwrap()
}

#[track_caller]
fn assert_near(got: f64, want: f64) {
    assert!((got / want - 1.0).abs() < 1e-6, "{got} is not {want}");
}

#[test]
fn a_rate_that_is_known_exactly_has_the_poisson_limit() {
    assert_eq!(usual([9_900_000; 6]).limit(1e-6, 0.05), 15);
}

/// With no event in 9 periods, the next has none with the chance (9/10)^½.
#[test]
fn few_periods_leave_a_wider_limit() {
    assert_near(usual([0; 9]).chance_of(count(1, 1.0)), 1.0 - 0.9_f64.sqrt());
    assert!(usual([10; 6]).limit(3.0, 0.025) > usual([10; 600]).limit(3.0, 0.025));
    assert!(UsualRate::new([count(1, 1.0); 5].into_iter().chain([count(1, 0.0)])).is_none());
}

/// Counts of 0 and 8 in turn have χ² = 48 on 11 degrees of freedom.
#[test]
fn only_bunches_beyond_chance_widen_the_limit() {
    let [bunched, even] = [[0, 8], [2, 6]].map(|it| usual(it.repeat(6)));
    assert_near(bunched.dispersion, 48.0 / 11.0);
    assert_eq!(even.dispersion, 1.0);
    assert!(bunched.limit(1.0, 0.005) > 2 * even.limit(1.0, 0.005));
}

#[test]
fn one_burst_among_even_periods_is_no_part_of_the_usual_rate() {
    let with_burst = usual([2; 23].into_iter().chain([30]));
    assert_eq!(
        (with_burst.total, with_burst.dispersion),
        (count(46, 23.0), 1.0)
    );
}

fn failed(group: usize, exit: f64) -> Run {
    Run {
        group,
        entry: 0.0,
        exit,
        is_removal: true,
    }
}

/// Four removals make one band. The two short runs have a tenth of its flying.
#[test]
fn with_few_removals_a_unit_is_judged_by_its_share_of_the_flying() {
    let runs = [5.0, 5.0, 40.0, 50.0].map(|it| failed(0, it));
    let peers = PeerRuns::new(&runs);
    assert_near(peers.expected(&runs[0]), 0.2);
    assert_near(
        peers.chance_of(&runs[..2]),
        1.0 - 0.9_f64.powi(4) - 4.0 * 0.1 * 0.9_f64.powi(3),
    );
}

/// Five of ten runs end at age 1, so the first band has ten equal shares.
#[test]
fn short_runs_are_no_surprise_where_many_die_young_or_in_their_own_group() {
    let runs = Vec::from_iter([1.0, 1000.0].repeat(5).into_iter().map(|it| failed(0, it)));
    let chance = PeerRuns::new(&runs).chance_of(&[runs[0], runs[2]]);
    assert_near(chance, 1.0 - 0.8_f64.powi(5) - 5.0 * 0.2 * 0.8_f64.powi(4));

    let runs = [failed(0, 1000.0), failed(1, 1.0), failed(1, 1.0)];
    assert_near(PeerRuns::new(&runs).chance_of(&runs[1..]), 1.0);
}

fn evidence(alert: u64, waiting: EventCount, after: EventCount) -> BeforeAndAfter {
    BeforeAndAfter {
        usual: Some(usual([2; 24])),
        alert: count(alert, 3.0),
        fewest_to_alert: 12,
        waiting,
        after,
        periods_after: after.exposure as u32,
        is_final: after.exposure >= 12.0,
    }
}

/// Of 14 events in two equal spells, 12, 13 or 14 fall in the first in 91, 14 and 1 ways.
#[test]
fn a_fall_is_judged_given_that_the_alert_was_raised() {
    let none = EventCount::default();
    assert_near(
        evidence(13, none, count(1, 3.0)).chance_of_fall(),
        15.0 / 106.0,
    );
    assert_near(evidence(12, none, count(2, 3.0)).chance_of_fall(), 1.0);
}

#[test]
fn each_course_of_events_has_its_outcome() {
    let none = EventCount::default();
    for (alert, waiting, after, effect) in [
        (30, none, count(0, 2.0), Effect::TooEarly),
        (12, none, count(8, 3.0), Effect::TooEarly),
        (12, none, count(12, 9.0), Effect::FallMayBeChance),
        (30, none, count(12, 6.0), Effect::Worked),
        (12, count(20, 3.0), count(12, 6.0), Effect::Worked),
        (12, none, count(3, 9.0), Effect::Worked),
        (45, none, count(30, 6.0), Effect::Helped),
        (18, none, count(35, 6.0), Effect::NotWorked),
        (12, none, count(32, 12.0), Effect::NoClearChange),
    ] {
        assert_eq!(
            evidence(alert, waiting, after).effect(),
            effect,
            "{alert} {waiting:?} {after:?}"
        );
    }
}
