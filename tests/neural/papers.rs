//! The papers' in-sample figures, from their own tables.

use onwing::models::contest::{Contest, Entrant, Settings};
use onwing::models::life::{Life, Ranks};
use onwing::models::neural::{Architecture, Cohort, NoModel, Study};

use super::support::cohort;

fn published(name: &str) -> Cohort {
    let text = std::fs::read_to_string(format!("data/published/{name}.csv")).unwrap();
    let age = |line: &str| line.split(',').next().unwrap().parse().unwrap();
    cohort(text.lines().skip(1).map(age).map(Life::failed))
}

fn assert_matches(name: &str, network: &str, ranks: Ranks, printed_mape: f64) {
    let network = network.parse().unwrap();
    let contest = Contest::run(
        &published(name),
        Settings {
            network,
            ranks,
            seed: 0,
        },
    )
    .unwrap();
    let json = serde_json::to_value(&contest).unwrap();
    let figure = |model: &str, key: &str| json["models"][model][key].as_f64().unwrap();
    let mape = figure("backprop", "in_sample_mape");
    assert!(
        mape <= printed_mape && mape < figure("weibull", "in_sample_mape"),
        "{mape}"
    );
    for model in ["weibull", "backprop", "rbf"] {
        assert!(
            figure(model, "held_out_score") > figure(model, "in_sample_score"),
            "{model}"
        );
    }
    // Learning the ranks by heart earns nothing on unseen lives.
    assert!(![Entrant::Backprop, Entrant::Rbf].contains(&contest.chosen));
}

#[test]
fn dash_8_tire() {
    assert_matches("dash8-tire-p5a", "3,6", Ranks::Mean, 5.66);
}

#[test]
fn boeing_737_brake() {
    assert_matches("b737-brake-b4", "3,6", Ranks::Mean, 4.6);
}

#[test]
fn c_130_total_time() {
    assert_matches("c130-turbine-total-time", "4,20", Ranks::Benard, 0.96);
}

#[test]
fn c_130_since_overhaul() {
    assert_matches("c130-turbine-since-overhaul", "4,20", Ranks::Benard, 0.84);
}

#[test]
fn the_study_gives_the_figure_the_tables_and_the_validation() {
    let tires = published("dash8-tire-p5a");
    let study = Study::new(tires.lives(), Architecture::default(), Ranks::Mean, 0).unwrap();
    assert_eq!(study.figure.len(), 27);
    assert!((study.figure[0].actual - 1.0 / 28.0).abs() < 1e-12);
    for (ours, printed) in study.by_inputs.iter().zip([19.84, 8.56, 5.66]) {
        assert!(ours.mape <= printed, "{ours:?}");
    }
    assert!(study.by_hidden[5].mape < study.by_hidden[0].mape);
    assert!(study.by_centres.last().unwrap().mape < 0.01);
    let validation = study.validation;
    assert_eq!(validation.held_back.len(), 8);
    assert!(validation.held_back_mape > validation.training_mape);
}

#[test]
fn suspensions_adjust_the_ranks() {
    let failures = [10.0, 30.0, 40.0].map(Life::failed);
    let cohort = cohort(failures.into_iter().chain([Life::suspended(20.0)]));
    let study = Study::new(cohort.lives(), Architecture::default(), Ranks::Mean, 0).unwrap();
    for (point, rank) in study.figure.iter().zip([1.0, 7.0 / 3.0, 11.0 / 3.0]) {
        assert!((point.actual - rank / 5.0).abs() < 1e-12);
    }
}

#[test]
fn a_size_out_of_range_is_refused() {
    for text in ["3", "0,6", "3,101", "three,6"] {
        assert_eq!(text.parse::<Architecture>(), Err(NoModel::Architecture));
    }
}
