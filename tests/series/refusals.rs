use onwing::models::series::{SeriesError, SeriesOptions, compare};
use proptest::prelude::*;

use super::{holding_back, noise};

#[test]
fn unusable_input_is_refused_with_its_reason() {
    let good = noise(20, 1);
    let mut holed = good.clone();
    holed[18] = f64::NAN;
    let flat_until_the_test = [&[7.0; 15][..], &good[..5]].concat();
    let plain = holding_back(5);
    for (values, explanatory, options, reason) in [
        (&[][..], None, plain, "has 0 values"),
        (&good, None, holding_back(13), "need 21"),
        (&good, None, holding_back(usize::MAX), "has 20 values"),
        (&good, None, holding_back(0), "test is empty"),
        (&flat_until_the_test, None, plain, "is 7"),
        (&holed, None, plain, "value 19"),
        (&[f64::INFINITY; 20], None, plain, "value 1 "),
        (&good, Some(&holed[..]), plain, "explanatory value 19"),
        (&good, Some(&good[1..]), plain, "19 explanatory"),
        (
            &good,
            None,
            SeriesOptions {
                lags: Some(9),
                ..plain
            },
            "from 1 to 6",
        ),
        (
            &good,
            None,
            SeriesOptions {
                hidden: Some(0),
                ..plain
            },
            "hidden size",
        ),
        (
            &good,
            None,
            SeriesOptions {
                period: Some(1),
                ..plain
            },
            "period",
        ),
    ] {
        let message = compare(values, explanatory, &options)
            .unwrap_err()
            .to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn eight_values_are_enough_even_for_the_largest_network() {
    let options = SeriesOptions {
        lags: Some(2),
        hidden: Some(64),
        ..holding_back(2)
    };
    let comparison = compare(&noise(10, 1), None, &options).unwrap();
    assert_eq!(comparison.training_length, 8);
    assert!(
        comparison
            .models
            .values()
            .all(|it| it.score.rmse.is_finite())
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn short_lumpy_series_give_finite_numbers(
        values in prop::collection::vec(prop_oneof![4 => Just(0.0), 2 => Just(0.1), 1 => -1e9..1e9], 9..32),
        lags in prop::option::of(1..13_usize),
        period in prop::option::of(2..16_usize),
    ) {
        match compare(&values, Some(&values), &SeriesOptions { lags, period, ..holding_back(1) }) {
            Ok(comparison) => {
                prop_assert!(comparison.next.value.is_finite());
                for result in comparison.models.values() {
                    prop_assert!((result.score.rmse + result.validation_rmse).is_finite());
                }
            }
            Err(SeriesError::Constant(_) | SeriesError::OutOfRange { .. }) => {}
            Err(error) => prop_assert!(false, "{error}"),
        }
    }
}
