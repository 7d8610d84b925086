use std::collections::BTreeMap;

use super::*;
use crate::domain::event::RemovalType;
use crate::domain::fields::{Entry, Fields};
use crate::domain::life::Population;
use crate::models::life::{Life, Options};
use crate::planning::example::{Example, assert_near, day};

fn select(example: &Example, asked: &[(&str, &str)]) -> Selection {
    let asked = BTreeMap::from_iter(
        asked
            .iter()
            .map(|&(name, value)| (name.to_owned(), value.to_owned())),
    );
    let fleet = example.fleet();
    let records = AnalysisRecords {
        raw: example.records(&fleet),
        fleet: fleet.into(),
        positions: Vec::new(),
        causes: Default::default(),
    };
    records
        .select(&Fields::read(&asked, day(100), Slice::take).unwrap())
        .unwrap()
}

fn lives(selection: &Selection) -> Vec<Life> {
    let observed = selection.records.iter().flat_map(|it| &it.observed);
    observed.map(|it| it.life).collect()
}

/// 1 February is day 31, so the watch begins when N1 has flown 300 h.
#[test]
fn a_slice_from_a_day_watches_each_unit_from_the_age_that_it_had_then() {
    let selection = select(&Example::three_failures(), &[("from", "2024-02-01")]);
    let watched = [
        Life::failed(300.0).entered_at(100.0),
        Life::failed(400.0),
        Life::suspended(100.0),
        Life::suspended(1000.0).entered_at(300.0),
    ];
    assert_eq!(lives(&selection), watched);
}

#[test]
fn each_record_says_why_it_counts_as_it_does() {
    let mut example = Example::three_failures();
    example.removal(0).kind = RemovalType::Scheduled;
    example.removal(1).kind = RemovalType::Other;
    let selection = select(&example, &[("position", "1")]);
    let reasons = [
        CountedBecause::Scheduled,
        CountedBecause::Moved,
        CountedBecause::Event(Population::Failure),
        CountedBecause::StillFitted,
    ];
    assert_eq!(
        Vec::from_iter(selection.records.iter().map(|it| it.why)),
        reasons
    );
}

#[test]
fn a_serial_that_is_fitted_again_has_its_lives_end_to_end() {
    let mut example = Example::three_failures();
    example.removal(1).on.serial = Some("A".into());
    let histories = select(&example, &[]).unit_histories();
    assert_eq!(histories[0], [200.0, 600.0].map(Life::failed));
}

#[test]
fn each_position_has_a_fit_of_its_own_or_the_reason_for_none() {
    let selection = select(&Example::three_failures(), &[]);
    let [first, second] = &PositionFits::all(&selection, &Options::default())[..] else {
        panic!("there are two")
    };
    let [_, _, _, average_life, ..] = first.whole.figures.clone().unwrap();
    assert_near(average_life.unwrap(), 300.0);
    assert_eq!(
        (second.whole.suspensions, second.whole.figures.is_ok()),
        (1, false)
    );
    let timeline = Timeline::new(SeriesOf::Gaps, &selection, None, day(100));
    assert_eq!(timeline.values(), [30.0, 40.0]);
}
