//! Stated confidence is met on simulated lives.

use onwing::models::life::*;

use super::support::{complete, fit, lives, plain, seeded, simulate};

#[test]
fn likelihood_bounds_cover_the_truth() {
    let truth = Weibull::new(2.5, 1000.0);
    let confidence = Confidence::Likelihood(0.9);
    let mut rng = seeded(1);
    let mut covered = [0; 4];
    for _ in 0..1000 {
        let fit =
            WeibullFit::maximum_likelihood(&lives(simulate(&truth, 60, 400.0, 1200.0, &mut rng)))
                .unwrap();
        let hits = [
            fit.beta_bounds(confidence).contains(truth.beta),
            fit.eta_bounds(confidence).contains(truth.eta),
            fit.b_life_bounds(0.1, confidence)
                .contains(truth.quantile(0.1)),
            fit.reliability_bounds(700.0, confidence)
                .contains(truth.reliability(700.0)),
        ];
        for (count, hit) in covered.iter_mut().zip(hits) {
            *count += u32::from(hit);
        }
    }
    assert!(
        covered.iter().all(|count| (865..=930).contains(count)),
        "{covered:?}"
    );
}

#[test]
fn the_cheaper_band_of_a_large_sample_differs_by_under_a_twentieth_of_its_width() {
    let (truth, exact) = (Weibull::new(1.8, 1000.0), Confidence::Likelihood(0.95));
    let fit = |units| {
        WeibullFit::maximum_likelihood(&lives(complete(&truth, units, &mut seeded(5)))).unwrap()
    };
    assert_eq!(fit(399).for_a_band(exact), exact);
    let fit = fit(400);
    assert_eq!(fit.for_a_band(exact), Confidence::Fisher(0.95));
    for fraction in [0.001, 0.1, 0.5, 0.99] {
        let [slow, quick] = [exact, fit.for_a_band(exact)].map(|it| {
            let bounds = fit.b_life_bounds(fraction, it);
            [bounds.lower.ln(), bounds.upper.ln()]
        });
        let apart = f64::max((quick[0] - slow[0]).abs(), (quick[1] - slow[1]).abs());
        assert!(apart < 0.05 * (slow[1] - slow[0]), "{fraction}: {apart}");
    }
}

#[test]
fn draws_cover_the_truth_from_a_few_failures() {
    let mut rng = seeded(2);
    // Each design yields about five failures among 100 units.
    for (beta, latest_entry, watch) in [(0.8, 0.0, 50.0), (1.5, 500.0, 130.0), (3.0, 0.0, 600.0)] {
        let truth = Weibull::new(beta, 1000.0);
        let age = 1.25 * (latest_entry + watch);
        let risk =
            |curve: &Weibull| curve.cumulative_hazard(age) - curve.cumulative_hazard(age / 2.0);
        let samples =
            std::iter::repeat_with(|| lives(simulate(&truth, 100, latest_entry, watch, &mut rng)));
        let covers = |(lives, seed): &(Lives, u64)| {
            let draws = posterior_draws(lives, 100, *seed);
            (5..=95).contains(
                &draws
                    .iter()
                    .filter(|draw| risk(draw) < risk(&truth))
                    .count(),
            )
        };
        let covered = samples
            .filter(|lives| lives.failures() >= 3)
            .zip(0..300)
            .filter(covers)
            .count();
        assert!((255..=291).contains(&covered), "β {beta}: {covered} of 300");
    }
}

#[test]
fn draws_are_finite_where_no_fit_exists() {
    for life in [
        Life::failed(750.0).times(500),
        Life::suspended(9.0),
        Life::between(5.0, 6.0),
        Life::failed(1e9).entered_at(1e9 - 1.0),
    ] {
        let draws = posterior_draws(&lives([life]), 200, 3);
        assert_eq!(draws.len(), 200);
        assert!(
            draws
                .iter()
                .all(|draw| draw.beta.is_normal() && draw.eta.is_normal()),
            "{life:?}"
        );
    }
    assert!(posterior_draws(&Lives::default(), 200, 3).is_empty());
}

#[test]
fn bootstrap_bounds_on_a_regression_cover_the_truth_from_eight_lives() {
    let truth = Weibull::new(2.0, 1000.0);
    let mut rng = seeded(3);
    let mut covered = [0; 2];
    for seed in 0..400 {
        let options = Options {
            method: Method::RegressionOnY,
            confidence: 0.9,
            seed,
            ..plain(Model::Weibull)
        };
        let analysis = fit(&complete(&truth, 8, &mut rng), options).unwrap();
        covered[0] += u32::from(analysis.beta_bounds.unwrap().contains(truth.beta));
        covered[1] += u32::from(analysis.b10.bounds.unwrap().contains(truth.quantile(0.1)));
    }
    assert!(
        covered.iter().all(|count| (342..=378).contains(count)),
        "{covered:?}"
    );
}

#[test]
fn the_test_of_fit_uses_every_resample_only_for_a_small_p_value() {
    let mut rng = seeded(6);
    let mut stopped_early = 0;
    for _ in 0..40 {
        let options = Options {
            test_fit: true,
            resamples: 200,
            ..plain(Model::Weibull)
        };
        let rows = complete(&Weibull::new(1.5, 1000.0), 30, &mut rng);
        let p_value = fit(&rows, options).unwrap().fit_p_value.unwrap();
        let is_of_all = (p_value * 201.0 - (p_value * 201.0).round()).abs() < 1e-9;
        assert!(is_of_all || p_value > 0.125, "{p_value}");
        stopped_early += usize::from(!is_of_all);
    }
    assert!((25..40).contains(&stopped_early), "{stopped_early}");
}

#[test]
fn the_test_of_fit_rejects_a_true_model_at_its_stated_rate() {
    let truth = Weibull::new(1.5, 1000.0);
    let mut rng = seeded(4);
    let rejects = |&seed: &u64| {
        let options = Options {
            test_fit: true,
            resamples: 100,
            seed,
            ..plain(Model::Weibull)
        };
        fit(&simulate(&truth, 30, 300.0, 1500.0, &mut rng), options)
            .unwrap()
            .fit_p_value
            .unwrap()
            < 0.2
    };
    let rejected = (0..300).filter(rejects).count();
    assert!((39..=81).contains(&rejected), "{rejected} of 300");
}
