//! Every fitted model gives curves that a forecast can rely on.

use onwing::models::contest::{Entrant, FittedModel, Settings};
use onwing::models::life::{Curve, Life, WeibullFit};
use onwing::models::neural::{Architecture, Cohort, Covariates};

use super::support::*;

fn draws(entrant: Entrant, cohort: &Cohort, covariates: &Covariates) -> Vec<Box<dyn Curve>> {
    let model = FittedModel::new(entrant, cohort, Settings::default());
    model.unwrap().draws(covariates)
}

#[test]
fn network_curves_are_proper_invertible_and_survive_storage() {
    let cohort = Cohort::new(two_positions(15, &mut seeded(5))).unwrap();
    let network = Architecture::new(2, 3).unwrap();
    let settings = Settings {
        network,
        ..Settings::default()
    };
    for entrant in Entrant::ALL.into_iter().filter(|it| it.is_network()) {
        let model = FittedModel::new(entrant, &cohort, settings).unwrap();
        assert_eq!(model, FittedModel::new(entrant, &cohort, settings).unwrap());
        let stored = serde_json::to_string(&model).unwrap();
        assert_eq!(model, serde_json::from_str(&stored).unwrap());
        for curve in &model.draws(&at("left"))[..50] {
            assert_proper(curve.as_ref());
        }
    }
}

fn assert_proper(curve: &dyn Curve) {
    assert_eq!(curve.cumulative_hazard(0.0), 0.0);
    assert_eq!(curve.age_at_cumulative_hazard(0.0), 0.0);
    assert_eq!(curve.reliability(f64::INFINITY), 0.0);
    assert!(curve.reliability(1e5) < 1e-6 && curve.mean() < 5000.0);
    let mut last = 0.0;
    for age in (0..100).map(|step| 1.1_f64.powi(step)) {
        let reached = curve.cumulative_hazard(age);
        assert!(reached > last && reached.is_finite(), "at {age}");
        assert!((curve.age_at_cumulative_hazard(reached) / age - 1.0).abs() < 1e-9);
        let slope = (curve.cumulative_hazard(age * (1.0 + 1e-8)) - reached) / (age * 1e-8);
        assert!((slope / curve.hazard(age) - 1.0).abs() < 1e-3, "at {age}");
        last = reached;
    }
}

#[test]
fn the_hazard_network_agrees_with_the_weibull_on_weibull_lives() {
    for watch in [Watch::Censored, Watch::Truncated, Watch::Inspected] {
        let cohort = cohort(simulate(&[WEAR_OUT], 600, watch, &mut seeded(6)));
        let draws = draws(Entrant::Neural, &cohort, &Covariates::default());
        let weibull = WeibullFit::maximum_likelihood(cohort.lives())
            .unwrap()
            .curve();
        for fraction in [0.1, 0.5, 0.9] {
            let [_, fitted, _] = spread(&draws, |curve| curve.quantile(fraction));
            let error = fitted / weibull.quantile(fraction) - 1.0;
            assert!(error.abs() < 0.04, "{watch:?}, {fraction}: {error}");
        }
    }
}

#[test]
fn doubt_beyond_the_oldest_unit_is_like_the_weibulls() {
    let lives = simulate(&[WEAR_OUT], 300, Watch::ToFailure, &mut seeded(7));
    let young = |life: Life| {
        if life.age() < 400.0 {
            life
        } else {
            Life::suspended(400.0)
        }
    };
    let cohort = cohort(lives.into_iter().map(young));
    let [network, weibull] = [Entrant::Neural, Entrant::Weibull].map(|entrant| {
        let draws = draws(entrant, &cohort, &Covariates::default());
        let [low, _, high] = spread(&draws, |curve| curve.quantile(0.5));
        (high / low).ln()
    });
    assert!(
        (0.7..2.0).contains(&(network / weibull)),
        "{network} against {weibull}"
    );
}

#[test]
fn an_unseen_position_lies_between_the_known_ones_with_more_doubt() {
    let rows = two_positions(100, &mut seeded(8));
    let [left_alone, right_alone] = [&rows[..100], &rows[100..]].map(|rows| {
        let own = cohort(rows.iter().map(|row| row.0));
        WeibullFit::maximum_likelihood(own.lives())
            .unwrap()
            .curve()
            .eta
    });
    let cohort = Cohort::new(rows).unwrap();
    let model =
        FittedModel::new(Entrant::NeuralWithCovariates, &cohort, Settings::default()).unwrap();
    let [left, right, nose] = ["left", "right", "nose"]
        .map(|position| spread(&model.draws(&at(position)), |curve| curve.quantile(0.632)));
    assert!((left[1] / left_alone - 1.0).abs() < 0.05, "{left:?}");
    assert!((right[1] / right_alone - 1.0).abs() < 0.05, "{right:?}");
    assert!(left[1] < nose[1] && nose[1] < right[1], "{nose:?}");
    assert!(nose[0] < left[1] && right[1] < nose[2], "{nose:?}");
}

#[test]
fn a_sample_of_a_huge_fleet_keeps_its_share_of_failures() {
    let failures = (1..=50).map(|step| Life::failed(20.0 * f64::from(step)).times(200));
    let cohort = cohort(failures.chain([Life::suspended(1000.0).times(90_000)]));
    let draws = draws(Entrant::Neural, &cohort, &Covariates::default());
    let [_, failed, _] = spread(&draws, |curve| curve.probability_of_failure(1000.0));
    assert!((failed - 0.1).abs() < 0.003, "{failed}");
}
