//! The contest keeps a true Weibull, and leaves a false one.

use onwing::models::contest::{Contender, Contest, Entrant, FittedModel, Settings};
use onwing::models::life::{Life, NoFit};
use onwing::models::neural::{Cohort, Covariates, NoModel};

use super::support::*;

#[test]
fn true_weibull_lives_keep_the_weibull_nine_times_in_ten() {
    let watches = [
        Watch::ToFailure,
        Watch::Censored,
        Watch::Truncated,
        Watch::Censored,
        Watch::Inspected,
    ];
    let mut rng = seeded(1);
    let kept = (watches.into_iter().cycle().take(20))
        .map(|watch| contest(&cohort(simulate(&[WEAR_OUT], 40, watch, &mut rng))))
        .filter(|contest| contest.chosen == Entrant::Weibull)
        .count();
    assert!(kept >= 18, "kept {kept} times in 20");
}

#[test]
fn a_position_that_matters_is_found() {
    let contest = contest(&Cohort::new(two_positions(60, &mut seeded(2))).unwrap());
    assert_eq!(contest.chosen, Entrant::NeuralWithCovariates);
    assert!(contest.reason.contains("less error than the Weibull"));
}

#[test]
fn a_set_changed_together_does_not_give_its_own_answer_away() {
    let sets = simulate(&[WEAR_OUT], 20, Watch::ToFailure, &mut seeded(11));
    let rows = sets.into_iter().zip(0..).map(|(life, aircraft)| {
        let aircraft = Some(format!("{aircraft}"));
        (
            life.times(8),
            Covariates {
                aircraft,
                ..Covariates::default()
            },
        )
    });
    assert_eq!(
        contest(&Cohort::new(rows).unwrap()).chosen,
        Entrant::Weibull
    );
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_order_of_rows() {
    let mut rows = two_positions(10, &mut seeded(3));
    let forwards = Cohort::new(rows.clone()).unwrap();
    rows.reverse();
    let first = contest(&forwards);
    assert_eq!(first, contest(&Cohort::new(rows).unwrap()));
    let settings = Settings {
        seed: 1,
        ..Settings::default()
    };
    assert_ne!(
        first.models,
        Contest::run(&forwards, settings).unwrap().models
    );

    let stored = serde_json::to_string(&first).unwrap();
    assert_eq!(first, serde_json::from_str(&stored).unwrap());
}

#[test]
fn few_failures_keep_the_weibull_and_say_why() {
    let lives = [120.0, 340.0, 410.0].map(Life::failed);
    let contest = contest(&cohort(
        lives.into_iter().chain([Life::suspended(500.0).times(9)]),
    ));
    assert_eq!(
        contest.reason,
        "The Weibull is used: comparing models needs 15 failures, and the records have 3."
    );
    assert_eq!(contest.models[&Entrant::Weibull].held_out_score, None);
    assert!(contest.left_out.contains_key(&Entrant::Mixture));
}

#[test]
fn with_no_failures_there_is_no_contest_but_the_weibull_still_forecasts() {
    let (cohort, settings) = (
        cohort([Life::suspended(500.0).times(9)]),
        Settings::default(),
    );
    assert_eq!(
        Contest::run(&cohort, settings),
        Err(NoFit::NoFailures.into())
    );
    let pinned = FittedModel::new(Entrant::Neural, &cohort, settings);
    assert!(matches!(
        pinned,
        Err(NoModel::TooFewFailures { found: 0, .. })
    ));
    let fallback = FittedModel::new(Entrant::Weibull, &cohort, settings).unwrap();
    assert_eq!(fallback.draws(&Covariates::default()).len(), 400);
}

#[test]
fn names_agree_in_json_and_in_forms() {
    for entrant in Entrant::ALL {
        assert_eq!(serde_json::to_value(entrant).unwrap(), entrant.key());
        assert_eq!(entrant.key().parse(), Ok(entrant));
    }
}

#[test]
fn the_regression_network_is_judged_on_unseen_lives_like_the_rest() {
    let run = |laws: &[_]| {
        let lives = cohort(simulate(laws, 300, Watch::Censored, &mut seeded(7)));
        Contest::of_all(&lives, Settings::default()).unwrap()
    };
    let (plain, humps) = (run(&[WEAR_OUT]), run(&HUMPS));
    let grnn = &plain.models[&Contender::Grnn];
    assert!(grnn.in_sample_mape < plain.models[&Contender::WEIBULL].in_sample_mape);
    assert_eq!(plain.chosen, Contender::WEIBULL);
    let grnn = &humps.models[&Contender::Grnn];
    assert!(
        grnn.gain.unwrap() > humps.margin * grnn.gain_standard_error.unwrap(),
        "{grnn:?}"
    );

    let stored = serde_json::to_value(&humps).unwrap();
    assert!(stored["models"]["grnn"].is_object() && stored["models"]["weibull"].is_object());
    assert_eq!(humps, serde_json::from_value(stored).unwrap());
}
