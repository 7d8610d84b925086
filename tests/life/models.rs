//! Each distribution, and the choice among them.

use onwing::models::life::*;

use super::support::{assert_close, complete, fit, lives, plain, seeded, simulate, warns};

const LOGNORMAL: Lognormal = Lognormal {
    mu: 6.0,
    sigma: 0.9,
};
const DELAYED: Weibull = Weibull {
    beta: 1.6,
    eta: 900.0,
    t0: 500.0,
};

fn tires() -> Mixture {
    Mixture {
        weak_share: 0.2,
        weak: Weibull::new(1.3, 40.0),
        strong: Weibull::new(4.0, 420.0),
    }
}

fn wear_and_damage() -> Competing {
    Competing {
        causes: vec![Weibull::new(4.0, 500.0), Weibull::new(0.8, 1500.0)],
    }
}

#[test]
fn every_curve_agrees_with_itself() {
    for curve in [
        Distribution::Weibull(DELAYED),
        Distribution::Lognormal(LOGNORMAL),
        Distribution::Mixture(tires()),
        Distribution::Competing(wear_and_damage()),
    ] {
        for hazard in [1e-6, 0.1, 1.0, 30.0, 2000.0] {
            let age = curve.age_at_cumulative_hazard(hazard);
            assert_close(curve.cumulative_hazard(age), hazard, 1e-7);
            let step = age * 1e-7;
            let rise = curve.cumulative_hazard(age + step) - curve.cumulative_hazard(age - step);
            assert_close(curve.hazard(age), rise / (2.0 * step), 1e-5);
        }
        let area: f64 = (0..100_000)
            .map(|age| curve.reliability(f64::from(age) + 0.5))
            .sum();
        assert_close(curve.mean(), area, 1e-4);
        assert_eq!(
            [curve.reliability(0.0), curve.reliability(f64::INFINITY)],
            [1.0, 0.0]
        );
        assert_eq!(curve.quantile(1.0), f64::INFINITY);
    }
}

#[test]
fn a_complete_lognormal_has_the_mean_and_spread_of_the_logs() {
    let rows = [1.0, 2.0, 6.0_f64].map(|log| Life::failed(log.exp()));
    let analysis = fit(
        &rows,
        Options {
            bounds: BoundsMethod::Fisher,
            ..plain(Model::Lognormal)
        },
    )
    .unwrap();
    let sigma = (14.0_f64 / 3.0).sqrt();
    assert_close(analysis.mu.unwrap(), 3.0, 1e-9);
    assert_close(analysis.sigma.unwrap(), sigma, 1e-9);
    assert_close(
        analysis.mu_bounds.unwrap().upper,
        3.0 + 1.959_964 * sigma / 3.0_f64.sqrt(),
        1e-6,
    );
}

#[test]
fn the_exponential_mean_is_exposure_over_failures() {
    let rows = [
        Life::failed(50.0).entered_at(20.0),
        Life::failed(10.0),
        Life::suspended(30.0).times(2),
    ];
    assert_close(
        fit(&rows, plain(Model::Exponential)).unwrap().mean,
        100.0 / 2.0,
        1e-12,
    );
}

#[test]
fn a_mixture_is_recovered_from_censored_and_truncated_lives() {
    let rows = simulate(&tires(), 1000, 30.0, 1200.0, &mut seeded(1));
    let analysis = fit(&rows, plain(Model::Mixture)).unwrap();
    let Distribution::Mixture(found) = analysis.distribution else {
        panic!("not a mixture")
    };
    assert_close(found.weak_share, 0.2, 0.25);
    assert_close(found.strong.beta, 4.0, 0.1);
    assert!(
        analysis.log_likelihood.unwrap()
            > Distribution::Mixture(tires()).log_likelihood(&lives(rows))
    );
    assert!(!warns(&analysis, "two populations"));
}

#[test]
fn each_cause_sees_the_others_as_suspensions() {
    let wear = [
        Life::failed(300.0),
        Life::failed(380.0),
        Life::failed(410.0),
    ];
    let rows = wear.map(|life| (life, Some("wear"))).into_iter().chain([
        (Life::failed(500.0), None),
        (Life::suspended(350.0), Some("wear")),
    ]);
    let sample = Sample::with_causes(rows).unwrap();
    let analysis = analyse(&sample, &plain(Model::Competing)).unwrap();
    let alone = lives(wear.into_iter().chain([500.0, 350.0].map(Life::suspended)));
    assert_eq!(
        analysis.causes["wear"].beta,
        WeibullFit::maximum_likelihood(&alone).unwrap().curve().beta
    );
    // The oldest unit's failure fixes no shape, but its cause must still count.
    assert_close(analysis.causes["unknown"].eta, 1940.0, 1e-12);
    assert!(warns(&analysis, "assumed to be random"));

    let draws = uncertainty_draws(&sample, &plain(Model::Competing), 20).unwrap();
    assert!(
        draws
            .iter()
            .all(|draw| matches!(draw, Distribution::Competing(all) if all.causes.len() == 2))
    );
    assert_eq!(fit(&wear, plain(Model::Competing)), Err(NoFit::NoCauses));
}

#[test]
fn auto_finds_the_true_family_and_its_draws_match_its_bounds() {
    let mut rng = seeded(2);
    for (model, truth) in [
        (
            Model::Weibull,
            Distribution::Weibull(Weibull::new(2.5, 700.0)),
        ),
        (
            Model::Exponential,
            Distribution::Weibull(Weibull::new(1.0, 700.0)),
        ),
        (Model::Weibull3, Distribution::Weibull(DELAYED)),
        (Model::Lognormal, Distribution::Lognormal(LOGNORMAL)),
        (Model::Mixture, Distribution::Mixture(tires())),
    ] {
        let sample = lives(complete(&truth, 400, &mut rng)).into();
        let analysis = analyse(&sample, &plain(Model::Auto)).unwrap();
        assert_eq!(analysis.model, model, "{:?}", analysis.candidates);
        let bounds = analysis.median.bounds.unwrap();
        let draws = uncertainty_draws(&sample, &plain(model), 200).unwrap();
        let inside = draws
            .iter()
            .filter(|draw| bounds.contains(draw.quantile(0.5)))
            .count();
        assert!((180..=197).contains(&inside), "{model:?}: {inside} of 200");
    }
}

#[test]
fn the_verdict_follows_the_evidence() {
    let mut rng = seeded(3);
    for (beta, units, verdict) in [
        (0.5, 50, Verdict::InfantMortality),
        (1.0, 300, Verdict::Random),
        (3.0, 20, Verdict::WearOut),
        (1.0, 5, Verdict::CannotTellYet),
    ] {
        assert_eq!(
            Verdict::of(
                &lives(complete(&Weibull::new(beta, 100.0), units, &mut rng)),
                0.95
            ),
            verdict
        );
    }
}

#[test]
fn the_contour_is_a_level_of_the_likelihood() {
    let lives = lives(simulate(
        &Weibull::new(2.0, 100.0),
        20,
        30.0,
        150.0,
        &mut seeded(4),
    ));
    let fit = WeibullFit::maximum_likelihood(&lives).unwrap();
    let contour = fit.contour(0.9);
    assert!(contour.closed);
    for (beta, eta) in contour.points {
        let height = Distribution::Weibull(Weibull::new(beta, eta)).log_likelihood(&lives);
        assert_close(fit.log_likelihood() - height, 10.0_f64.ln(), 1e-6);
    }
}
