use super::*;
use crate::domain::event::{Finding, RemovalType};
use crate::domain::life::{CensoringRule, Factor, LeftOut, Population};
use crate::planning::example::Example;

fn gather(example: &Example, population: Population) -> GatheredLives {
    example.aged(|records| {
        let rule = CensoringRule {
            population,
            ..demand_rule(records)
        };
        GatheredLives::gather(records, rule, records.clock)
    })
}

fn counts(example: &Example, population: Population) -> (u64, u64) {
    let lives = gather(example, population).lives;
    (lives.failures(), lives.suspensions())
}

#[test]
fn no_fault_found_is_no_failure_but_still_takes_a_spare() {
    let mut example = Example::three_failures();
    assert_eq!(counts(&example, Population::Failure), (3, 2));
    assert_eq!(gather(&example, Population::Failure).objection(), None);
    example.removal(0).shop.finding = Some(Finding::NoFaultFound);
    assert_eq!(counts(&example, Population::Demand), (3, 2));
    assert_eq!(counts(&example, Population::Failure), (2, 3));
    let objection = gather(&example, Population::Failure).objection();
    assert_eq!(objection, Some(Objection::TooFewFailures(2)));
}

#[test]
fn a_scheduled_removal_is_a_suspension_only_near_the_limit() {
    let mut example = Example::three_failures();
    example.details.hard_limit = Some(420.0);
    // 400 h is over nine tenths of the limit, and 200 h is not.
    example.removal(0).kind = RemovalType::Scheduled;
    example.removal(2).kind = RemovalType::Scheduled;
    assert_eq!(counts(&example, Population::Demand), (2, 3));
}

#[test]
fn a_unit_first_seen_coming_off_is_left_out_and_counted() {
    let mut example = Example::three_failures();
    example.events.installations.remove(0);
    let gathered = gather(&example, Population::Failure);
    assert_eq!(gathered.lives.failures(), 2);
    assert_eq!(
        gathered.left_out,
        [(LeftOut::InstallationUnrecorded, 1)].into()
    );
}

#[test]
fn a_fitment_is_labelled_with_only_what_is_on_record() {
    let labels = Example::three_failures()
        .aged(|it| labels::of_fitment(&it.raw.fitments[4], it.fleet, it.raw));
    let known = [
        (Factor::Position, "2".into()),
        (Factor::Aircraft, "N1".into()),
    ];
    assert_eq!(labels, known.into());
}
