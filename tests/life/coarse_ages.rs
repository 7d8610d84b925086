//! Ages that are rounded, tied in great numbers, or known only between inspections.

use onwing::models::life::*;
use statrs::function::beta::beta_reg;

use super::support::{complete, fit, lives, plain, seeded, tested, warns};

/// How many of 60 samples of 120 lives fail the test of a Weibull, once each age is recorded so.
fn rejections(truth: &dyn Curve, record: impl Fn(usize, f64) -> Life) -> usize {
    let mut rng = seeded(1);
    let rejects = |&seed: &u64| {
        let ages = complete(truth, 120, &mut rng)
            .into_iter()
            .map(|life| life.age());
        let rows: Vec<_> = ages
            .enumerate()
            .map(|(unit, age)| record(unit, age))
            .collect();
        let options = Options {
            seed,
            resamples: 100,
            ..tested(Model::Weibull)
        };
        fit(&rows, options).unwrap().fit_p_value.unwrap() < 0.05
    };
    (0..60).filter(rejects).count()
}

fn rounded(step: f64) -> impl Fn(usize, f64) -> Life {
    move |_, age| Life::failed((age / step).round().max(1.0) * step)
}

/// Each unit is inspected at a spacing of its own.
fn inspected(unit: usize, age: f64) -> Life {
    let spacing = 150.0 + unit as f64;
    let lower = (age / spacing).floor() * spacing;
    Life::between(lower, lower + spacing)
}

#[test]
fn coarse_ages_do_not_reject_a_true_weibull() {
    let truth = Weibull::new(2.0, 1000.0);
    let rejected = [
        rejections(&truth, rounded(100.0)),
        rejections(&truth, rounded(250.0)),
        rejections(&truth, inspected),
    ];
    assert!(rejected.iter().all(|&count| count <= 7), "{rejected:?}");
}

#[test]
fn coarse_ages_still_reject_a_false_one() {
    let truth = Mixture {
        weak_share: 0.3,
        weak: Weibull::new(2.0, 250.0),
        strong: Weibull::new(6.0, 1200.0),
    };
    let rejected = [
        rejections(&truth, rounded(100.0)),
        rejections(&truth, inspected),
    ];
    assert!(rejected.iter().all(|&count| count >= 54), "{rejected:?}");
}

#[test]
fn an_inspection_table_is_tested_or_said_not_to_be() {
    let table = |times: u32| {
        let ends = [0.0, 100.0, 200.0, 300.0, 400.0, 500.0, f64::INFINITY];
        let rows = ends.array_windows().zip([40, 1, 1, 1, 55, 2]);
        let rows =
            rows.map(|(&[lower, upper], count)| Life::between(lower, upper).times(count * times));
        fit(&Vec::from_iter(rows), tested(Model::Weibull)).unwrap()
    };
    assert!(table(1).fit_p_value.unwrap() < 0.01);
    assert!(warns(&table(1), "do not follow this curve"));
    assert!(warns(&table(10_000), "too many lives to test"));
}

#[test]
fn exact_ranks_are_medians_in_a_large_sample_too() {
    for units in [60, 2000] {
        let rows = (1..=units).map(|age| Life::failed(age.into()));
        for it in plotting_positions(&lives(rows), Ranks::Exact) {
            let below = beta_reg(it.rank, f64::from(units) - it.rank + 1.0, it.probability);
            assert!((below - 0.5).abs() < 2e-6, "{it:?}: {below}");
        }
    }
}

#[test]
fn a_regression_on_great_counts_is_not_resampled() {
    let rows = [(100.0, 100_000), (200.0, 100_000), (300.0, 10_000)];
    let rows = rows.map(|(age, count)| Life::failed(age).times(count));
    let options = Options {
        method: Method::RegressionOnY,
        ..plain(Model::Weibull)
    };
    let analysis = fit(&rows, options).unwrap();
    assert!(analysis.beta.is_some() && warns(&analysis, "no bounds"));
}

/// So many are tested against smaller resamples, which must neither raise false alarms nor hide a small flaw.
#[test]
fn many_lives_are_tested_fairly_whether_rounded_censored_or_neither() {
    let p_values =
        |truth: &dyn Curve, record: &dyn Fn(usize, f64) -> Life, seeds: std::ops::Range<u64>| {
            Vec::from_iter(seeds.map(|seed| {
                let ages = complete(truth, 8000, &mut seeded(1000 + seed))
                    .into_iter()
                    .map(|it| it.age());
                let rows = Vec::from_iter(ages.enumerate().map(|(unit, age)| record(unit, age)));
                let options = Options {
                    seed,
                    resamples: 100,
                    ..tested(Model::Weibull)
                };
                fit(&rows, options).unwrap().fit_p_value.unwrap()
            }))
        };
    let censored = |unit: usize, age: f64| match 1.0 + unit as f64 / 4.0 {
        watched if watched < age => Life::suspended(watched),
        _ => Life::failed(age),
    };
    let records: [&dyn Fn(usize, f64) -> Life; 3] =
        [&|_, age| Life::failed(age), &rounded(20.0), &censored];
    let flawed = Mixture {
        weak_share: 0.04,
        weak: Weibull::new(2.0, 150.0),
        strong: Weibull::new(2.0, 1000.0),
    };
    for (kind, record) in records.into_iter().enumerate() {
        let all = [(0.7, 0..30), (2.5, 30..60)]
            .map(|(beta, seeds)| p_values(&Weibull::new(beta, 1000.0), record, seeds))
            .concat();
        let below = |level| all.iter().filter(|&&it| it < level).count();
        assert!(
            below(0.05) <= 7 && (20..=40).contains(&below(0.5)),
            "{kind}: {all:?}"
        );
        assert!(
            p_values(&flawed, record, 0..3).iter().all(|&it| it < 0.05),
            "{kind}"
        );
    }
}
