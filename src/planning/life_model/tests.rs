use super::*;
use crate::domain::life::Factor;
use crate::domain::undated_life::UndatedLife;
use crate::models::contest::Contender;
use crate::models::life::{Contrast, Warning};
use crate::planning::OrSentence;
use crate::planning::example::{Example, assert_near};

#[test]
fn two_removals_give_a_constant_rate_and_three_a_weibull() {
    let mut example = Example::three_failures();
    let model = example.aged(LifeModel::learn);
    assert_eq!((model.basis, model.removals), (Basis::Life, 3));
    let choice = ModelChoice {
        model: Contender::WEIBULL,
        why: ChoiceReason::TooFewRemovals,
    };
    assert_eq!(model.planned_with, [ModelNote::AllUnits(choice)]);

    example.as_of = 60;
    let model = example.aged(LifeModel::learn);
    assert_eq!((model.basis, model.removals), (Basis::ConstantRate, 2));
    assert_near(model.exposure, 2.0 * 600.0);
    let why = Objection::TooFewFailures(2);
    assert_eq!(model.planned_with, [ModelNote::ConstantRate(why)]);
}

#[test]
fn units_come_off_at_the_limit_or_the_policy_whichever_is_first() {
    let mut example = Example::limit_only();
    assert_eq!(
        example.aged(LifeModel::learn).renewal.hard_limit,
        Some(1100.0)
    );
    example.replace_at(1050.0);
    assert_eq!(
        example.aged(LifeModel::learn).renewal.hard_limit,
        Some(1050.0)
    );
}

/// At the maximum, η^β = Σt^β / r and 1/β = Σ(t^β ln t) / Σt^β − the failures' mean ln t.
#[test]
fn the_stored_fit_solves_the_likelihood_equations() {
    let (fits, plots) = Example::three_failures().aged(|it| fit_all(it, &LifeModel::learn(it)));
    let (fit, weibull) = (&fits[0], fits[0].weibull.unwrap());
    let (beta, ages) = (weibull.beta.value, [200.0, 300.0, 400.0, 100.0, 1000.0]);
    let sum = |of: &dyn Fn(f64) -> f64, count| ages.into_iter().take(count).map(of).sum::<f64>();
    let powers = sum(&|age| age.powf(beta), 5);
    assert_near(weibull.eta.value.powf(beta), powers / 3.0);
    let weighted = sum(&|age| age.powf(beta) * age.ln(), 5) / powers;
    assert_near(beta.recip(), weighted - sum(&f64::ln, 3) / 3.0);
    assert_eq!((fits.len(), plots[0].points.len()), (1, 3));
    assert!(
        fit.warnings
            .contains(&OrSentence::Note(Warning::FewFailures(3)))
    );
}

#[test]
fn a_position_that_lasts_a_tenth_as_long_gets_a_model_of_its_own() {
    let mut example = Example::three_failures();
    for (position, scale) in [("1", 20.0), ("2", 200.0), ("3", 200.0)] {
        example.undated.extend((10..22).map(|step| UndatedLife {
            time: Some(scale * f64::from(step)),
            failed: true,
            count: 1,
            position: Some(position.into()),
            ..UndatedLife::default()
        }));
    }
    example.aged(|records| {
        let model = LifeModel::learn(records);
        let SplitNote::Differs {
            group, contrast, ..
        } = &model.split.notes[0]
        else {
            panic!("{:?}", model.split.notes)
        };
        assert_eq!(*group, GroupName::With(Factor::Position, vec!["1".into()]));
        assert_eq!(*contrast, Contrast::FailsSooner);
        let [first, second] =
            [3, 4].map(|at| model.median_lives[model.group_of(&records.raw.fitments[at])]);
        assert!((280.0..340.0).contains(&first), "{first}");
        assert!((2800.0..3400.0).contains(&second), "{second}");
    });
}
