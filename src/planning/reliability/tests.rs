use chrono::Months;

use super::*;
use crate::domain::quantity::Clock;
use crate::domain::reliability::{ComponentHistory, LevelEntry, PastMonth, RateSubject, Tally};
use crate::domain::{AircraftTypeId, ComponentId};
use crate::planning::example::{Example, N1, assert_near, day};
use crate::planning::life_model::LifeModel;
use crate::planning::records::FleetUsage;

pub(super) fn month(index: usize) -> Date {
    day(0) + Months::new(index as u32)
}

pub(super) fn records(month: Date, history: ComponentHistory) -> ReportRecords {
    ReportRecords {
        month,
        types: vec![(AircraftTypeId(1), "ATR".into())],
        components: vec![(Example::with_new_units().component(), history)],
        ..ReportRecords::default()
    }
}

pub(super) fn report_of(example: &Example, month: Date) -> ReliabilityReport {
    let history = example.aged(|it| history(it, &LifeModel::split_of(it)));
    let mut records = records(month, history);
    records.components[0].0 = example.component();
    ReliabilityReport::new(&records, &example.fleet(), &Programme::default())
}

/// Valves that fly 1,000 hours each month.
pub(super) struct Valves(FleetUsage);

impl Valves {
    pub fn new() -> Self {
        let mut example = Example::with_new_units();
        example.as_of = 1500;
        Self(example.fleet())
    }

    /// Of the last of these months.
    pub fn report(&self, unscheduled: &[i32], programme: &Programme) -> ReliabilityReport {
        let past = |(index, &unscheduled)| PastMonth {
            month: month(index),
            type_id: AircraftTypeId(1),
            clock: Clock::Hours,
            is_per_aircraft: false,
            serials: 0,
            tally: Tally {
                exposure: 1000.0,
                unscheduled,
                ..Tally::default()
            },
        };
        let history = ComponentHistory {
            months: unscheduled.iter().enumerate().map(past).collect(),
            carriers: vec![(N1, day(0))],
            repeats: Vec::new(),
        };
        ReliabilityReport::new(
            &records(month(unscheduled.len() - 1), history),
            &self.0,
            programme,
        )
    }

    pub fn line(&self, unscheduled: &[i32], programme: &Programme) -> RateLine {
        self.report(unscheduled, programme)
            .types
            .remove(0)
            .components
            .remove(0)
    }
}

pub(super) fn valve() -> RateSubject {
    RateSubject {
        component: Some("valve".into()),
        ..RateSubject::default()
    }
}

#[test]
fn each_month_has_its_flying_and_its_removals() {
    let mut example = Example::three_failures();
    example.details.maker_mtbur = Some(5000.0);
    assert_eq!(usual_month(&example.fleet()), day(60));
    let report = report_of(&example, day(60));
    let (line, total) = (&report.types[0].components[0], &report.types[0].total);
    // Two units, for 30 days of January, 29 of February and 31 of March.
    let months = Vec::from_iter(
        line.tallies
            .0
            .values()
            .map(|it| (it.exposure, it.unscheduled)),
    );
    assert_eq!(months, [(600.0, 1), (580.0, 1), (620.0, 1)]);
    assert_near(total.rate(day(60), 1).unwrap(), 1000.0 / 310.0);
    assert_near(line.rate(3).unwrap(), 3000.0 / 1800.0);
    let (achieved, verdict) = line.against_maker().unwrap();
    assert_eq!(
        (achieved.value, verdict),
        (Some(600.0), AgainstMaker::Below)
    );
    assert_eq!(
        (line.component_id, report.units_looked_at),
        (Some(ComponentId(1)), 5)
    );
    assert_eq!(report.records_end, None);
    assert_eq!(report_of(&example, day(91)).records_end, Some(day(100)));
}

/// Rates of 1 and 3 in turn have the mean 2 and the variance 12/11.
#[test]
fn mean_plus_sigmas_rests_on_the_twelve_months_before() {
    let programme = Programme {
        sigmas: Some(2.0),
        ..Programme::default()
    };
    let valves = Valves::new();
    let ending_with =
        |last| valves.line(&[&[9][..], &[1, 3].repeat(6), &[last]].concat(), &programme);
    assert_near(
        ending_with(9).level.month.unwrap(),
        2.0 + 2.0 * (12.0_f64 / 11.0).sqrt(),
    );
    assert_eq!(
        [4, 5].map(|last| ending_with(last).over()),
        [None, Some(RateWindow::Month)]
    );
}

#[test]
fn one_removal_is_never_an_alert_and_a_lasting_rise_is_one_before_any_month_is() {
    let (valves, usual) = (Valves::new(), Programme::default());
    let after = |rate, last: &[i32]| valves.line(&[&[rate; 24], last].concat(), &usual);
    assert_eq!(after(0, &[0, 0, 1]).over(), None);
    assert_eq!(after(0, &[0, 0, 2]).over(), Some(RateWindow::Month));
    assert_eq!(after(2, &[2, 2, 5]).over(), None);
    assert_eq!(after(2, &[5, 5, 5]).over(), Some(RateWindow::ThreeMonths));
    let slow = after(2, &[4, 4, 4, 4, 4, 4]);
    assert!(slow.is_worsening() && slow.risen_from == Some(2.0));
    assert_eq!(
        valves.line(&[2, 2, 2, 2, 2, 9, 9, 9], &usual).level.month,
        None
    );
}

#[test]
fn a_stated_level_outranks_any_method_until_it_ends() {
    let entry = |subject, level, sigmas, from, until: Option<usize>| LevelEntry {
        subject,
        level,
        level_3_months: None,
        clock: None,
        sigmas,
        from: month(from),
        until: until.map(month),
        reason: "manual".into(),
    };
    let in_cycles = LevelEntry {
        clock: Some(Clock::Cycles),
        ..entry(valve(), Some(99.0), None, 16, None)
    };
    let programme = Programme {
        levels: vec![
            entry(valve(), Some(1.5), None, 13, Some(14)),
            entry(RateSubject::default(), None, Some(3.0), 14, None),
            in_cycles,
        ],
        ..Programme::default()
    };
    let valves = Valves::new();
    let levels = (12..=16).map(|last| {
        valves
            .line(&vec![2; last + 1], &programme)
            .level
            .month
            .unwrap()
    });
    assert_eq!(Vec::from_iter(levels), [7.5, 1.5, 1.5, 2.0, 2.0]);
}

#[test]
fn a_correction_names_what_has_changed_and_nothing_else() {
    let (valves, usual) = (Valves::new(), Programme::default());
    let report =
        |early, last| valves.report(&[&[early; 6], &[2; 18][..], &[last]].concat(), &usual);
    let (issued, subject) = (
        report(2, 2),
        report(2, 2).types[0].components[0].subject.clone(),
    );
    assert_eq!(issued.corrections_to(&issued), []);
    assert_eq!(
        report(2, 9).corrections_to(&issued),
        [
            ReportCorrection::Alert(subject.clone(), true),
            ReportCorrection::Removals(subject, 1, [2, 9])
        ]
    );
    assert_eq!(
        report(5, 2).corrections_to(&issued),
        [ReportCorrection::RatesOrLevels(1)]
    );
}

#[test]
fn the_mtbf_allows_for_removals_that_wait_for_a_finding() {
    let confirmed = |confirmed| {
        let tally = Tally {
            exposure: 12_000.0,
            unscheduled: 4,
            confirmed,
            ..Tally::default()
        };
        MonthlyTallies([(day(0), tally)].into())
    };
    let all_four = confirmed(4).mtbur(day(0)).unwrap();
    assert_eq!(all_four.value, Some(3000.0));
    assert_eq!(confirmed(4).mtbf(day(0)), Mtbf::Known(Some(all_four)));
    let Mtbf::Waiting(mtbf, 1) = confirmed(3).mtbf(day(0)) else {
        panic!("one waits")
    };
    assert_eq!((mtbf.value, mtbf.low), (Some(4000.0), all_four.low));
    assert_eq!(confirmed(1).mtbf(day(0)), Mtbf::TooFewFindings);
}
