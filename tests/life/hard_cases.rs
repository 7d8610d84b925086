//! Inputs of kinds that have broken life-data libraries.

use onwing::models::life::*;

use super::support::{assert_close, assert_weibull, fit, lives, plain, read, warns};

fn case(name: &str) -> Vec<Life> {
    read(&format!("tests/data/hard-cases/{name}.csv"))
}

#[test]
fn the_optimum_is_found() {
    for (name, beta, eta) in [
        ("heavy-censoring", 0.283502676, 4.4488929e14),
        ("one-failure-then-suspensions", 2.27596332, 8266.30008),
        ("bounds-outside-0-1", 1.64898865, 8709.6897),
        ("zero-suspension", 1.8612885, 1315.02994),
        ("zero-failure", 1.8612885, 1315.02994),
        ("scale-1e9", 1.91152612, 5897170750.0),
        ("left-truncation", 2.34226801, 5568.10072),
    ] {
        let analysis = fit(&case(name), plain(Model::Weibull)).unwrap();
        assert_weibull(&analysis, beta, eta, 1e-6);
        assert_eq!(analysis.dead_on_fit, u64::from(name == "zero-failure"));
    }
}

#[test]
fn lives_with_no_optimum_are_refused_by_name() {
    let late_and_early = [
        Life::failed(101.0),
        Life::failed(103.0),
        Life::suspended(900.0).times(3),
    ];
    let fewer_failed_later = [
        Life::between(0.0, 10.0).times(3),
        Life::suspended(10.0),
        Life::between(0.0, 20.0),
        Life::suspended(20.0),
    ];
    for (rows, refusal) in [
        (case("one-failure-is-oldest"), NoFit::NoSpread),
        (case("all-equal"), NoFit::NoSpread),
        (case("weibayes-no-failures"), NoFit::NoFailures),
        (vec![Life::suspended(0.0)], NoFit::NoLives),
        (
            vec![Life::between(0.0, 5.0), Life::between(0.0, 9.0)],
            NoFit::NoSurvivors,
        ),
        (
            vec![Life::between(1.0, 5.0), Life::between(4.0, 9.0)],
            NoFit::NoSpread,
        ),
        (
            late_and_early.map(|life| life.entered_at(100.0)).to_vec(),
            NoFit::TooFlat,
        ),
        (fewer_failed_later.to_vec(), NoFit::TooFlat),
    ] {
        for model in [
            Model::Weibull,
            Model::Weibull3,
            Model::Lognormal,
            Model::Mixture,
            Model::Auto,
        ] {
            assert_eq!(
                fit(&rows, plain(model)).unwrap_err(),
                refusal,
                "{model:?} {rows:?}"
            );
        }
    }
}

#[test]
fn impossible_lives_are_refused() {
    assert_eq!(
        Lives::new(case("negative")),
        Err(InvalidLife::Negative(-40.0))
    );
    for life in [
        Life::failed(f64::NAN),
        Life::suspended(f64::INFINITY),
        Life::between(5.0, 4.0),
        Life::failed(3.0).entered_at(4.0),
    ] {
        assert!(life.check().is_err(), "{life:?}");
    }
}

#[test]
fn contradictory_options_are_refused() {
    for options in [
        Options {
            shape: Some(2.0),
            ..plain(Model::Lognormal)
        },
        Options {
            shape: Some(f64::NAN),
            ..plain(Model::Weibull)
        },
        Options {
            t0_factor: Some(1.0),
            ..plain(Model::Weibull)
        },
        Options {
            method: Method::RegressionOnX,
            ..plain(Model::Mixture)
        },
        Options {
            confidence: 95.0,
            ..plain(Model::Weibull)
        },
    ] {
        assert!(
            matches!(fit(&case("3p-regular"), options), Err(NoFit::BadOptions(_))),
            "{options:?}"
        );
    }
}

#[test]
fn t0_is_an_interior_peak_or_zero() {
    let regular = fit(&case("3p-regular"), plain(Model::Weibull3)).unwrap();
    assert_close(regular.t0.unwrap(), 599.61, 1e-4);
    assert_weibull(&regular, 2.43158, 1423.263, 1e-4);
    assert_close(regular.log_likelihood.unwrap(), -195.3838, 1e-6);

    let small = fit(&case("3p-small-sample"), plain(Model::Weibull3)).unwrap();
    assert_eq!(small.t0, Some(0.0));
    assert_weibull(&small, 3.583249, 1898.381, 1e-5);
    assert!(warns(&small, "no peak"));
}

#[test]
fn ties_are_ranked_whatever_their_order() {
    let options = Options {
        method: Method::RegressionOnX,
        ..plain(Model::Weibull)
    };
    assert_weibull(
        &fit(&case("rank-ties-unsorted"), options).unwrap(),
        1.502673,
        1161.489,
        1e-5,
    );
}

#[test]
fn no_failures_give_only_a_lower_limit() {
    let options = Options {
        shape: Some(3.0),
        ..Options::default()
    };
    let analysis = fit(&case("weibayes-no-failures"), options).unwrap();
    assert_weibull(&analysis, 3.0, 4058.353, 1e-6);
    let bounds = analysis.eta_bounds.unwrap();
    assert_close(bounds.lower, 4058.353 / 40.0_f64.ln().cbrt(), 1e-6);
    assert_eq!(bounds.upper, f64::INFINITY);
    assert_eq!(analysis.verdict, Verdict::CannotTellYet);
    let stored = serde_json::to_string(&analysis).unwrap();
    assert_eq!(serde_json::from_str::<Analysis>(&stored).unwrap(), analysis);
}

/// Lines through a given B10 life have two peaks of likelihood here, and the nearer is the lower.
#[test]
fn late_entrants_do_not_shorten_a_bound() {
    let lives = lives([
        Life::failed(34020.0),
        Life::suspended(38186.0),
        Life::suspended(3094.0).entered_at(2.6).times(2000),
    ]);
    let fit = WeibullFit::maximum_likelihood(&lives).unwrap();
    let b10 = fit.b_life_bounds(0.1, Confidence::Likelihood(0.95)).upper;
    let height = |step| {
        let beta = 1.01_f64.powi(step);
        let eta = b10 / Weibull::new(beta, 1.0).quantile(0.1);
        Distribution::Weibull(Weibull::new(beta, eta)).log_likelihood(&lives)
    };
    let highest = (-400..500).map(height).fold(f64::MIN, f64::max);
    assert_close(fit.log_likelihood() - highest, 3.841_459 / 2.0, 1e-3);
}

#[test]
fn bounds_stay_inside_their_range() {
    for bounds in [
        BoundsMethod::Likelihood,
        BoundsMethod::Fisher,
        BoundsMethod::Bootstrap,
    ] {
        for name in [
            "bounds-outside-0-1",
            "heavy-censoring",
            "one-failure-then-suspensions",
        ] {
            let analysis = fit(
                &case(name),
                Options {
                    bounds,
                    plots: true,
                    ..plain(Model::Weibull)
                },
            )
            .unwrap();
            assert!(analysis.beta_bounds.unwrap().lower > 0.0);
            for point in analysis.plots.unwrap().curve {
                let Bounds { lower, upper } = point.reliability_bounds.unwrap();
                assert!(
                    0.0 <= lower && lower < upper && upper <= 1.0,
                    "{name} {bounds:?} {point:?}"
                );
            }
        }
    }
}
