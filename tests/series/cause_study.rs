use onwing::models::series::{Failure, Input, SeriesError, study_causes};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::noise;

/// Failures with random causes, whose mean time depends on the cause before and on their own.
fn failures(count: usize, mean_time: impl Fn(&str, &str) -> f64) -> Vec<Failure> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(9);
    let mut before = "Leak";
    let failure = |shock| {
        let cause = *["Leak", "Structure", "Performance"]
            .choose(&mut rng)
            .unwrap();
        let time = mean_time(before, cause) + 100.0 * shock;
        before = cause;
        Failure {
            time,
            cause: Some(cause.to_owned()),
        }
    };
    noise(count, 1).into_iter().map(failure).collect()
}

fn short_for_leaks(cause: &str) -> f64 {
    if cause == "Leak" { 500.0 } else { 1500.0 }
}

#[test]
fn a_cause_that_shortens_the_next_life_is_the_most_important_input() {
    let study = study_causes(&failures(90, |before, _| short_for_leaks(before)), 2, 15, 1).unwrap();
    assert!(study.beats_mean);
    assert_eq!(study.importances.len(), 5);
    assert_eq!(study.importances[0].input, Input::Cause("Leak".to_owned()));
    assert!(study.network.improvement_over(&study.mean).unwrap() > 0.6);
}

#[test]
fn a_failures_own_time_and_cause_are_not_inputs() {
    let study = study_causes(&failures(90, |_, own| short_for_leaks(own)), 2, 15, 1).unwrap();
    assert!(!study.beats_mean);
    assert!(study.network.rmse > 0.8 * study.mean.rmse);
}

#[test]
fn the_test_failures_change_neither_the_size_nor_the_first_forecast() {
    let mut log = failures(50, |before, _| short_for_leaks(before));
    let before = study_causes(&log, 3, 10, 1).unwrap();
    log[40..].fill(Failure {
        time: 1e6,
        cause: Some("Bird".to_owned()),
    });
    let after = study_causes(&log, 3, 10, 1).unwrap();
    assert_eq!(before.by_hidden, after.by_hidden);
    assert_eq!(before.importances, after.importances);
    assert_eq!(before.network.forecasts[0], after.network.forecasts[0]);
    assert_ne!(before.network.forecasts[1], after.network.forecasts[1]);
}

#[test]
fn the_shortest_log_works_and_one_fewer_is_refused() {
    let log = failures(33, |_, _| 1000.0);
    assert!(
        study_causes(&log, 8, 1, 1)
            .unwrap()
            .network
            .rmse
            .is_finite()
    );
    let refusal = study_causes(&log[1..], 8, 1, 1).unwrap_err();
    assert!(matches!(refusal, SeriesError::TooShort { needed: 33, .. }));
}
