//! Comparing groups, and searching for those that differ.

use onwing::models::life::*;
use rand::Rng;

use super::support::{Random, assert_close, complete, lives, seeded, simulate};

/// Four bases with three aircraft each, and two positions. `truth` gives each base's curve.
fn fleet(
    units_per_base: usize,
    truth: impl Fn(usize) -> Distribution,
    rng: &mut Random,
) -> Vec<LabelledLife> {
    let mut fleet = Vec::new();
    for base in 0..4 {
        // The bases opened at different times, so their units are of different ages.
        for life in simulate(
            &truth(base),
            units_per_base,
            0.0,
            300.0 * (base + 1) as f64,
            rng,
        ) {
            let labels = [
                ("base", base),
                ("aircraft", 3 * base + rng.gen_range(0..3)),
                ("position", rng.gen_range(0..2)),
            ];
            let labels = labels
                .map(|(factor, level)| (factor.to_owned(), level.to_string()))
                .into();
            fleet.push(LabelledLife { life, labels });
        }
    }
    fleet
}

fn weibull(beta: f64, eta: f64) -> Distribution {
    Distribution::Weibull(Weibull::new(beta, eta))
}

#[test]
fn an_odd_base_is_reported_once() {
    let fleet = fleet(
        100,
        |base| weibull(2.0, if base == 2 { 600.0 } else { 1800.0 }),
        &mut seeded(1),
    );
    let search = find_differences(&fleet, 0.05).unwrap();
    assert_eq!(search.groups_tried, 4 + 12 + 1);
    let found: Vec<String> = search
        .differences
        .iter()
        .map(Difference::to_string)
        .collect();
    assert_eq!(found, ["Units with base 2 fail sooner than the others."]);
    assert_close(search.differences[0].curve.unwrap().eta, 600.0, 0.2);
}

#[test]
fn crossing_hazards_are_found() {
    let mut rng = seeded(2);
    let mut maker = |name: &'static str, beta| {
        let labelled = move |life| LabelledLife {
            life,
            labels: [("maker".to_owned(), name.to_owned())].into(),
        };
        complete(&Weibull::new(beta, 500.0), 80, &mut rng)
            .into_iter()
            .map(labelled)
    };
    let both: Vec<_> = maker("A", 1.0).chain(maker("B", 4.0)).collect();
    assert_eq!(
        find_differences(&both, 0.05).unwrap().differences[0].contrast,
        Contrast::AgesDifferently
    );
}

#[test]
fn like_units_raise_few_false_alarms_even_if_they_are_no_weibull() {
    let mixed = Mixture {
        weak_share: 0.2,
        weak: Weibull::new(1.0, 30.0),
        strong: Weibull::new(5.0, 700.0),
    };
    let mut rng = seeded(3);
    for truth in [weibull(2.0, 2000.0), Distribution::Mixture(mixed)] {
        let alarm = |_: &u32| {
            !find_differences(&fleet(30, |_| truth.clone(), &mut rng), 0.1)
                .unwrap()
                .differences
                .is_empty()
        };
        let alarms = (0..400).filter(alarm).count();
        assert!(alarms <= 40, "{alarms} of 400");
    }
}

#[test]
fn the_statistic_is_twice_the_gain_from_fitting_apart() {
    let mut rng = seeded(4);
    let [short, long] = [400.0, 900.0].map(|eta| complete(&Weibull::new(3.0, eta), 15, &mut rng));
    let height = |rows: &[Life]| {
        WeibullFit::maximum_likelihood(&lives(rows.to_vec()))
            .unwrap()
            .log_likelihood()
    };
    let gain = height(&short) + height(&long) - height(&[short.clone(), long.clone()].concat());
    let comparison = compare_groups(
        &[
            ("A".to_owned(), lives(short)),
            ("B".to_owned(), lives(long)),
        ]
        .into(),
    )
    .unwrap();
    assert_close(comparison.statistic, 2.0 * gain, 1e-9);
    assert_eq!(comparison.degrees_of_freedom, 2);
    assert_eq!(comparison.to_string(), "The groups differ (p < 0.001).");
}

#[test]
fn a_group_with_no_failures_can_be_compared() {
    let failing = lives(complete(&Weibull::new(3.0, 400.0), 15, &mut seeded(5)));
    let sound = lives([Life::suspended(600.0).times(10)]);
    let comparison =
        compare_groups(&[("A".to_owned(), failing), ("B".to_owned(), sound)].into()).unwrap();
    assert!(comparison.common_shape && comparison.p_value < 0.001);
    assert_eq!(comparison.groups["B"].curve, None);
}

#[test]
fn like_groups_differ_at_the_stated_rate() {
    let mut rng = seeded(6);
    for units in [4, 8] {
        let differ = |_: &u32| {
            let groups = ["A", "B", "C"].map(|name| {
                (
                    name.to_owned(),
                    lives(complete(&Weibull::new(2.0, 9.0), units, &mut rng)),
                )
            });
            compare_groups(&groups.into()).unwrap().p_value < 0.05
        };
        let alarms = (0..2000).filter(differ).count();
        assert!(
            (65..=135).contains(&alarms),
            "{units} units: {alarms} of 2000"
        );
    }
}
