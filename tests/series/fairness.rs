//! Nothing is learnt from a value before it has been forecast.

use onwing::models::series::{SeriesModel, SeriesOptions, compare};

use super::{holding_back, noise};

#[test]
fn the_test_values_change_neither_the_choice_nor_the_first_forecast() {
    let cycle = [0.0, 4.0, 1.0, 7.0].iter().cycle();
    let mut values: Vec<f64> = noise(48, 1)
        .iter()
        .zip(cycle)
        .map(|(x, lift)| 20.0 + x + lift)
        .collect();
    let mut explanatory = noise(48, 2);
    let before = compare(&values, Some(&explanatory), &holding_back(8)).unwrap();
    for value in values[40..].iter_mut().chain(&mut explanatory[40..]) {
        *value *= -1000.0;
    }
    let after = compare(&values, Some(&explanatory), &holding_back(8)).unwrap();

    assert_eq!(before.models.len(), 12, "every model takes part");
    assert_eq!((before.chosen, before.period), (after.chosen, after.period));
    for (before, after) in before.models.values().zip(after.models.values()) {
        assert_eq!(before.score.forecasts[0], after.score.forecasts[0]);
        assert_eq!(before.description, after.description);
        assert_eq!(before.validation_rmse, after.validation_rmse);
        assert_eq!(before.sensitivity, after.sensitivity);
        assert_ne!(before.score.rmse, after.score.rmse);
    }
}

#[test]
fn the_explanatory_variable_is_used_one_step_behind() {
    let driver = noise(61, 3);
    let error = |values: &[f64], model| {
        let comparison = compare(values, Some(&driver[1..]), &holding_back(15)).unwrap();
        comparison.models[model].score.rmse
    };
    for model in [&SeriesModel::ArExplanatory, &SeriesModel::MlpLogistic] {
        assert!(error(&driver[..60], model) < 0.1, "{model:?} missed it");
        assert!(error(&driver[1..], model) > 0.5, "{model:?} saw the answer");
    }
}

#[test]
fn charts_cover_the_given_sizes_and_mark_the_chosen_ones() {
    let options = SeriesOptions {
        hidden: Some(7),
        ..holding_back(5)
    };
    let comparison = compare(&noise(40, 4), None, &options).unwrap();
    for (model, result) in &comparison.models {
        assert_eq!(result.sensitivity.is_some(), model.is_network());
        if let Some(chart) = &result.sensitivity {
            let by_lags = chart.by_lags.iter();
            let best = by_lags.min_by(|a, b| a.validation_rmse.total_cmp(&b.validation_rmse));
            assert_eq!(best.unwrap().size, chart.lags);
            assert_eq!(chart.hidden, 7);
            assert!(chart.by_hidden.iter().any(|trial| trial.size == 7));
        }
    }
}

#[test]
fn a_long_series_is_fitted_on_its_latest_values() {
    let values = noise(100_000, 5);
    let options = SeriesOptions {
        lags: Some(1),
        hidden: Some(2),
        ..holding_back(10)
    };
    let whole = compare(&values, None, &options).unwrap();
    let latest = &values[values.len() - whole.training_length - 10..];
    assert_eq!(latest.len(), 250);
    assert_eq!(whole, compare(latest, None, &options).unwrap());
}
