//! What must hold for any lives at all.

use onwing::models::life::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::support::{assert_close, fit, lives, plain};

/// Small sets with ties, zeros, counts, late entries and intervals.
fn any_lives() -> impl Strategy<Value = Vec<Life>> {
    let life =
        (0..8, 0..40, 1..20, -40..10_i32, 1..4_u32).prop_map(|(kind, age, width, entry, count)| {
            let age = f64::from(age);
            let life = match kind {
                0 => Life::between(age, age + f64::from(width)),
                1..=4 => Life::failed(age),
                _ => Life::suspended(age),
            };
            life.entered_at(age * f64::from(entry.max(0)) / 10.0)
                .times(count)
        });
    prop::collection::vec(life, 0..12)
}

fn any_model() -> impl Strategy<Value = Model> {
    prop::sample::select(vec![
        Model::Weibull,
        Model::Weibull3,
        Model::Lognormal,
        Model::Exponential,
    ])
}

fn rescaled(life: &Life, unit: f64) -> Life {
    let end = match life.end {
        End::Failed(age) => End::Failed(age * unit),
        End::Suspended(age) => End::Suspended(age * unit),
        End::Between(lower, upper) => End::Between(lower * unit, upper * unit),
    };
    Life {
        entry: life.entry * unit,
        end,
        count: life.count,
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn order_and_grouping_of_rows_change_nothing(
        (rows, shuffled) in any_lives().prop_flat_map(|rows| (Just(rows.clone()), Just(rows).prop_shuffle())),
    ) {
        let singly: Vec<Life> =
            shuffled.iter().flat_map(|life| vec![life.times(1); life.count as usize]).collect();
        let options = Options { bounds: BoundsMethod::Bootstrap, ..plain(Model::Weibull) };
        prop_assert_eq!(fit(&rows, options), fit(&singly, options));
    }

    #[test]
    fn the_unit_of_time_only_scales_the_ages(rows in any_lives(), model in any_model(), power in -12..12) {
        let unit = 1.7 * 10.0_f64.powi(power);
        let scaled: Vec<Life> = rows.iter().map(|life| rescaled(life, unit)).collect();
        match (fit(&rows, plain(model)), fit(&scaled, plain(model))) {
            (Ok(one), Ok(other)) => {
                assert_close(other.median.age, one.median.age * unit, 1e-4);
                assert_close(other.b10.age, one.b10.age * unit, 1e-4);
                prop_assert_eq!(one.verdict, other.verdict);
            }
            (one, other) => prop_assert_eq!(one.err(), other.err()),
        }
    }

    #[test]
    fn no_nearby_weibull_is_likelier(rows in any_lives(), tilt in -0.5..0.5_f64, shift in -0.5..0.5_f64) {
        let lives = lives(rows);
        if let Ok(fit) = WeibullFit::maximum_likelihood(&lives) {
            let best = fit.curve();
            let height = |curve| Distribution::Weibull(curve).log_likelihood(&lives);
            assert_close(height(best), fit.log_likelihood(), 1e-9);
            for reach in [1.0, 0.01] {
                let other = Weibull::new(best.beta * (tilt * reach).exp(), best.eta * (shift * reach).exp());
                prop_assert!(height(other) <= height(best) + 1e-10);
            }
        }
    }

    #[test]
    fn an_analysis_survives_json(rows in any_lives(), model in any_model()) {
        if let Ok(analysis) = fit(&rows, Options { plots: model != Model::Weibull3, ..plain(model) }) {
            let stored = serde_json::to_string(&analysis).unwrap();
            prop_assert_eq!(serde_json::from_str::<Analysis>(&stored).unwrap(), analysis);
        }
    }
}
