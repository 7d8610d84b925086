//! Repaired units, against closed forms.

use onwing::models::life::*;

use super::support::{assert_close, lives};

fn unit(failures: &[f64], until: f64) -> Lives {
    lives(
        failures
            .iter()
            .copied()
            .map(Life::failed)
            .chain([Life::suspended(until)]),
    )
}

#[test]
fn the_mean_counts_only_units_still_watched() {
    let points =
        Recurrence::of(&[unit(&[1.0, 1.0, 6.0], 8.0), unit(&[3.0], 4.0)], 0.95).mean_cumulative;
    let means: Vec<_> = points.iter().map(|point| (point.age, point.mean)).collect();
    assert_eq!(means, [(1.0, 1.0), (3.0, 1.5), (6.0, 2.5)]);
    // At age 1 the units have had 2 failures and none, so each pulls on the mean by a half.
    assert_close(
        points[0].bounds.unwrap().upper,
        (1.959_964 * 0.5_f64.sqrt()).exp(),
        1e-6,
    );
}

/// With one watch T for all k units, β = n / Σ ln(T/t), and n/k failures are expected by T.
#[test]
fn the_power_law_and_trend_match_their_closed_forms() {
    let (one, other) = ([60.0, 85.0, 85.0, 95.0], [70.0, 90.0, 99.0]);
    let recurrence = Recurrence::of(&[unit(&one, 100.0), unit(&other, 100.0)], 0.95);
    let ages = || one.iter().chain(&other);
    let law = recurrence.crow_amsaa.unwrap();
    assert_close(
        law.beta,
        7.0 / ages().map(|age| (100.0 / age).ln()).sum::<f64>(),
        1e-9,
    );
    assert_close(law.expected_failures(100.0), 3.5, 1e-9);
    let test = recurrence.trend.unwrap();
    assert_close(
        test.statistic,
        (ages().sum::<f64>() / 7.0 - 50.0) / (100.0 / 84.0_f64.sqrt()),
        1e-12,
    );
    assert_eq!(test.trend, Trend::Worsening);
}

#[test]
fn a_failure_that_ends_the_watch_is_no_sign_of_a_trend() {
    let steady = lives([10.0, 20.0, 30.0, 40.0].map(Life::failed));
    let test = Recurrence::of(&[steady], 0.95).trend.unwrap();
    assert_eq!((test.statistic, test.trend), (0.0, Trend::NoneShown));
}
