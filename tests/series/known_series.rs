//! Series whose right forecasts are known.

use onwing::models::series::{SeriesModel, SeriesOptions, compare};

use super::{holding_back, noise, simulate};

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-6;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "{found:?} is not {expected:?}"
    );
}

#[test]
fn baselines_and_scores_match_a_hand_calculation() {
    let values = [1., 5., 3., 1., 5., 3., 2., 6., 4., 4., 8., 12., 3., 4.];
    let options = SeriesOptions {
        period: Some(3),
        ..holding_back(2)
    };
    let models = compare(&values, None, &options).unwrap().models;
    for (model, expected) in [
        (SeriesModel::Mean, [4.5, 4.5]),
        (SeriesModel::Naive, [12.0, 3.0]),
        (SeriesModel::Drift, [13.0, 4.0]),
        (SeriesModel::SeasonalNaive, [4.0, 8.0]),
        (SeriesModel::SeasonalMean, [2.0, 6.0]),
    ] {
        assert_close(&models[&model].score.forecasts, &expected);
    }
    // Drift's errors are 10 and 0, and the test values' squares sum to 25.
    let (drift, ar) = (
        &models[&SeriesModel::Drift],
        models[&SeriesModel::Ar].score.nrmse.unwrap(),
    );
    assert_close(
        &[
            drift.score.nrmse.unwrap(),
            drift.improvement_over_ar.unwrap(),
        ],
        &[2.0, (ar - 2.0) / ar],
    );
}

#[test]
fn a_straight_line_is_continued() {
    let values: Vec<f64> = (0..30).map(|step| 100.0 - 0.1 * f64::from(step)).collect();
    let comparison = compare(&values, None, &holding_back(3)).unwrap();
    assert_eq!(comparison.period, None);
    for (_, result) in comparison.models.range(SeriesModel::Drift..) {
        assert_close(&result.score.forecasts, &values[27..]);
    }
    assert_close(&[comparison.next.value], &[97.0]);
}

#[test]
fn a_cycle_is_found_under_a_trend() {
    let exact: Vec<f64> = (0..66)
        .map(|step| 0.5 * f64::from(step) + f64::from(step % 6))
        .collect();
    let noisy: Vec<f64> = exact
        .iter()
        .zip(noise(66, 1))
        .map(|(x, shock)| x + 0.3 * shock)
        .collect();
    let comparison = compare(&noisy, None, &holding_back(12)).unwrap();
    assert_eq!(comparison.period, Some(6));
    assert!(comparison.models[&comparison.chosen].score.rmse < 0.5);
}

#[test]
fn the_next_value_keeps_its_place_in_the_cycle_of_a_long_series() {
    let values: Vec<f64> = (0..253).map(|step| f64::from(step % 7)).collect();
    let comparison = compare(&values, None, &holding_back(4)).unwrap();
    assert_eq!(comparison.period, Some(7));
    assert_close(
        &comparison.models[&SeriesModel::PeriodicAr].score.forecasts,
        &values[249..],
    );
    assert_close(&[comparison.next.value], &[f64::from(253 % 7)]);
}

#[test]
fn arima_comes_close_to_the_true_model() {
    let shocks = noise(301, 2);
    let moving_average: Vec<f64> = shocks.windows(2).map(|e| e[1] + 0.8 * e[0]).collect();
    let mut total = 1000.0;
    let summed = moving_average.iter().map(|step| {
        total += step;
        total
    });
    // The true model's errors are the shocks themselves.
    let least = (shocks[201..].iter().map(|e| e * e).sum::<f64>() / 100.0).sqrt();
    for values in [summed.collect(), moving_average] {
        let models = compare(&values, None, &holding_back(100)).unwrap().models;
        let arima = &models[&SeriesModel::Arima];
        assert!(arima.score.rmse < 1.05 * least, "{}", arima.description);
        assert!(models[&SeriesModel::Naive].score.rmse > 1.15 * least);
    }
}

#[test]
fn a_network_wins_where_the_rule_is_not_linear() {
    let values = simulate(100, 3, |last, shock| {
        3.7 * last * (1.0 - last) + 0.005 * shock
    });
    let comparison = compare(&values, None, &holding_back(20)).unwrap();
    assert!(comparison.chosen.is_network());
    for (model, result) in comparison.models.range(SeriesModel::Rbf..) {
        assert!(result.improvement_over_ar.unwrap() > 0.7, "{model:?}");
    }
}

#[test]
fn networks_follow_a_random_walk_beyond_the_values_they_saw() {
    for seed in 0..5 {
        let values = simulate(290, seed, |last, shock| last + shock);
        let models = compare(&values, None, &holding_back(200)).unwrap().models;
        for (model, result) in models.range(SeriesModel::Rbf..) {
            assert!(result.score.rmse < 1.4, "{model:?}: {}", result.description);
        }
    }
}

#[test]
fn noise_seldom_yields_a_network_or_a_cycle() {
    let fooled = (0..20)
        .map(|seed| compare(&noise(45, seed), None, &holding_back(5)).unwrap())
        .filter(|comparison| comparison.chosen.is_network() || comparison.period.is_some())
        .count();
    assert!(fooled <= 5, "fooled {fooled} times in 20");
}

#[test]
fn sparse_counts_give_no_negative_forecast_and_no_false_nrmse() {
    let mut values = [0.0; 24];
    values[17] = 9.0;
    values[18] = 1.0;
    let comparison = compare(&values, None, &holding_back(4)).unwrap();
    assert_eq!(comparison.chosen_nrmse, None);
    for result in comparison.models.values() {
        assert!(
            result
                .score
                .forecasts
                .iter()
                .all(|&forecast| forecast >= 0.0)
        );
    }
}

#[test]
fn the_unit_of_measure_does_not_matter() {
    let values = simulate(40, 4, |last, shock| 0.6 * last + shock);
    let plain = compare(&values, None, &holding_back(5)).unwrap();
    for unit in [2_f64.powi(-60), 2_f64.powi(200)] {
        let scaled: Vec<f64> = values.iter().map(|value| value * unit).collect();
        let scaled = compare(&scaled, None, &holding_back(5)).unwrap();
        assert_eq!(scaled.chosen, plain.chosen);
        for (a, b) in scaled.models.values().zip(plain.models.values()) {
            assert_close(&[a.score.nrmse.unwrap()], &[b.score.nrmse.unwrap()]);
        }
    }
}

#[test]
fn one_wild_value_does_not_make_the_next_explode() {
    for seed in 0..8 {
        let mut values = simulate(48, seed, |last, shock| 0.5 * last + 3.0 * shock);
        values.extend([8.0, 200.0]);
        let next = compare(&values, None, &holding_back(5)).unwrap().next;
        assert!((-100.0..220.0).contains(&next.value), "{seed}: {next:?}");
    }
}
