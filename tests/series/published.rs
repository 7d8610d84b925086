//! The series of Xu, Xie, Tang and Ho, at their settings, against their errors.

use onwing::models::series::{SeriesComparison, SeriesModel, SeriesOptions, compare};

use super::{holding_back, published_column};

const TURBOCHARGER: &str = "turbocharger-reliability-series.csv";

fn settings(test: usize, lags: usize, hidden: usize) -> SeriesOptions {
    SeriesOptions {
        lags: Some(lags),
        hidden: Some(hidden),
        ..holding_back(test)
    }
}

#[track_caller]
fn assert_at_most(comparison: &SeriesComparison, limits: &[(SeriesModel, f64)]) {
    for (model, limit) in limits {
        let nrmse = comparison.models[model].score.nrmse.unwrap();
        assert!(nrmse <= *limit, "{model:?}: {nrmse} is above {limit}");
    }
}

#[test]
fn turbocharger_errors_are_below_the_papers() {
    let values = published_column(TURBOCHARGER, 0);
    let comparison = compare(&values, None, &settings(5, 3, 25)).unwrap();
    assert_at_most(
        &comparison,
        &[
            (SeriesModel::Rbf, 0.0039),
            (SeriesModel::MlpLogistic, 0.0397),
            (SeriesModel::MlpGaussian, 0.0250),
            (SeriesModel::Drift, 0.0003),
        ],
    );

    let hours = published_column(TURBOCHARGER, 1);
    let comparison = compare(&values, Some(&hours), &settings(5, 3, 10)).unwrap();
    assert_at_most(
        &comparison,
        &[
            (SeriesModel::Rbf, 0.0046),
            (SeriesModel::MlpLogistic, 0.0384),
            (SeriesModel::MlpGaussian, 0.0338),
        ],
    );
}

#[test]
fn car_engine_errors_are_below_the_papers_rbf_and_ar() {
    let values = published_column("car-engine-series.csv", 0);
    let comparison = compare(&values, None, &settings(10, 5, 16)).unwrap();
    assert_at_most(
        &comparison,
        &[
            (SeriesModel::Rbf, 0.0211),
            (SeriesModel::Arima, 0.0422),
            (comparison.chosen, 0.0211),
        ],
    );

    let json = serde_json::to_value(&comparison).unwrap();
    let chosen = &json["models"][json["chosen"].as_str().unwrap()];
    assert_eq!(json["chosen_nrmse"], chosen["nrmse"]);
    for name in ["rbf", "arima", "drift"] {
        assert!(json["models"][name]["nrmse"].is_f64());
        assert_eq!(
            json["models"][name]["forecasts"].as_array().unwrap().len(),
            10
        );
    }
    assert_eq!(
        serde_json::from_value::<SeriesComparison>(json).unwrap(),
        comparison
    );
}
