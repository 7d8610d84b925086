//! Fleets with two populations or several causes: the fit, its bounds and the verdict.

use onwing::models::life::*;

use super::support::{assert_close, complete, fit, lives, plain, seeded, simulate, tested};

fn mixture(weak_share: f64, weak: (f64, f64), strong: (f64, f64)) -> Mixture {
    Mixture {
        weak_share,
        weak: Weibull::new(weak.0, weak.1),
        strong: Weibull::new(strong.0, strong.1),
    }
}

fn fitted_mixture(rows: &[Life]) -> Option<Mixture> {
    let sample = lives(rows.iter().copied()).into();
    match point_estimate(&sample, &plain(Model::Mixture))
        .ok()?
        .distribution
    {
        Distribution::Mixture(found) => Some(found),
        _ => None,
    }
}

/// Failures at evenly spaced quantiles.
fn typical(curve: impl Curve, units: u32) -> impl Iterator<Item = Life> {
    let share = move |rank| (f64::from(rank) + 0.5) / f64::from(units);
    (0..units).map(move |rank| Life::failed(curve.quantile(share(rank))))
}

/// One Weibull through these has a β near 1.
fn bathtub() -> Vec<Life> {
    let early = typical(Weibull::new(1.0, 50.0), 15);
    early
        .chain(typical(Weibull::new(8.0, 1000.0), 35))
        .collect()
}

#[test]
fn a_steep_population_with_many_failures_is_no_spike() {
    let ages = [
        1, 4, 15, 40, 110, 300, 880, 930, 960, 980, 1000, 1010, 1030, 1050, 1070, 1100,
    ];
    let rows = ages.map(|age| Life::failed(age.into()));
    let found = fitted_mixture(&rows).unwrap();
    assert_close(found.weak_share, 0.377, 2e-3);
    assert_close(found.weak.beta, 0.595, 2e-3);
    assert_close(found.weak.eta, 54.4, 2e-3);
    assert_close(found.strong.beta, 18.56, 1e-3);
    assert_close(found.strong.eta, 1030.0, 1e-3);
    assert_close(
        Distribution::Mixture(found).log_likelihood(&lives(rows)),
        -96.71,
        1e-4,
    );
}

#[test]
fn a_bathtub_fit_is_at_least_as_likely_as_the_truth() {
    let mut rng = seeded(1);
    for (share, steepness) in [(0.15, 15.0), (0.3, 30.0), (0.6, 20.0), (0.3, 80.0)] {
        let truth = mixture(share, (0.5, 50.0), (steepness, 1000.0));
        let rows = simulate(&truth, 120, 0.0, 4000.0, &mut rng);
        let [found, truth] = [fitted_mixture(&rows).unwrap(), truth]
            .map(|it| Distribution::Mixture(it).log_likelihood(&lives(rows.clone())));
        assert!(found >= truth, "β {steepness}: {found} against {truth}");
    }
}

#[test]
fn a_few_close_failures_are_not_taken_for_a_population() {
    let cluster = [700.0, 700.5, 701.0, 701.5].map(Life::failed);
    let rows: Vec<_> = typical(Weibull::new(2.0, 1000.0), 40)
        .chain(cluster)
        .collect();
    assert!(fitted_mixture(&rows).is_none_or(|it| it.weak.beta.max(it.strong.beta) < 60.0));
}

#[test]
fn bounds_on_a_mixtures_earliest_failures_cover_the_truth() {
    let truth = mixture(0.15, (1.0, 100.0), (4.0, 1000.0));
    let mut rng = seeded(2);
    let covers = |seed| {
        let options = Options {
            seed,
            resamples: 400,
            ..plain(Model::Mixture)
        };
        let analysis = fit(&simulate(&truth, 80, 0.0, 2000.0, &mut rng), options).ok()?;
        Some(analysis.b1.bounds?.contains(truth.quantile(0.01)))
    };
    let covered = (0..).filter_map(covers).take(60).filter(|&it| it).count();
    assert!(covered >= 53, "{covered} of 60");
}

#[test]
fn a_mixture_is_judged_by_its_populations() {
    let verdict = |rows: &[Life]| fit(rows, plain(Model::Auto)).unwrap().verdict;
    assert_eq!(verdict(&bathtub()), Verdict::Bathtub);
    let two_makes = mixture(0.5, (5.0, 50.0), (5.0, 1000.0));
    assert_eq!(
        verdict(&complete(&two_makes, 100, &mut seeded(3))),
        Verdict::WearOut
    );
}

#[test]
fn competing_causes_are_judged_one_by_one() {
    let verdict = |other: Weibull| {
        let (mut rng, wear) = (seeded(4), Weibull::new(8.0, 1000.0));
        let ends = complete(&wear, 100, &mut rng).into_iter();
        let rows = ends
            .zip(complete(&other, 100, &mut rng))
            .map(|(worn, hit)| {
                if worn.age() < hit.age() {
                    (worn, Some("wear"))
                } else {
                    (hit, Some("other"))
                }
            });
        let sample = Sample::with_causes(rows).unwrap();
        analyse(&sample, &plain(Model::Competing)).unwrap().verdict
    };
    assert_eq!(verdict(Weibull::new(0.5, 3000.0)), Verdict::Bathtub);
    assert_eq!(verdict(Weibull::new(1.0, 1000.0)), Verdict::WearOut);
}

#[test]
fn a_rejected_fit_is_never_called_random() {
    assert_eq!(Verdict::of(&lives(bathtub()), 0.95), Verdict::Random);
    for model in [Model::Weibull, Model::Exponential, Model::Lognormal] {
        let analysis = fit(&bathtub(), tested(model)).unwrap();
        assert_eq!(analysis.verdict, Verdict::Irregular);
        assert!(analysis.warnings.iter().any(|it| rejects_fit(it)));
    }
    let level = Vec::from_iter(typical(Weibull::new(1.0, 100.0), 100));
    assert_eq!(
        fit(&level, tested(Model::Auto)).unwrap().verdict,
        Verdict::Random
    );
}

#[test]
fn spellings_of_a_cause_are_one_cause() {
    let spellings = ["wear", "Wear", "WEAR", "Wear.", "Wear"];
    let rows = typical(Weibull::new(3.0, 100.0), 5).zip(spellings.map(Some));
    let analysis = analyse(
        &Sample::with_causes(rows).unwrap(),
        &plain(Model::Competing),
    )
    .unwrap();
    assert_eq!(Vec::from_iter(analysis.causes.keys()), ["Wear"]);
    assert_eq!(analysis.causes["Wear"].failures, 5);
}
