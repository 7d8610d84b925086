//! The whole report as worksheets. Programs read these, so a new column goes after the others.

use super::{cells, tables};
use crate::actions::reliability::ReportEdition;
use crate::files::{FileRecord, Kind, Sheet, cells as row_of};
use crate::planning::reliability::{RateLine, RateWindow, ReliabilityReport};
use crate::web::format::moment;
use crate::web::widgets::{Grid, Item};
use crate::wording::{InWords, left, reliability as words};

pub fn workbook(edition: &ReportEdition) -> [(&'static str, Sheet); 10] {
    let report = &edition.report;
    let chapters = report.types.iter().flat_map(|it| &it.chapters);
    let alerts = report.over_level().into_iter();
    let of_component = |it: &RateLine| {
        let mut row = vec![Item::number(it.sum(1).exposure, 0)];
        row.extend(of_month(it));
        row.extend([
            cells::mean_time(it.tallies.mtbur(it.month)),
            cells::mtbf(it),
            cells::no_fault(it.sum(12)),
        ]);
        row
    };
    let of_chapter = |it: &RateLine| {
        [
            of_month(it),
            vec![
                Item::count(it.sum(1).scheduled),
                cells::rate(it.rate(12)),
                cells::no_fault(it.sum(12)),
            ],
        ]
        .concat()
    };
    [
        (
            "components",
            lines(
                "Component|Flown by units|Unscheduled|Rate|Alert level|MTBUR|MTBF|No fault found",
                report.components(),
                of_component,
            ),
        ),
        (
            "alerts",
            lines(
                "Above its alert level|Unscheduled|Rate|Alert level",
                alerts,
                of_month,
            ),
        ),
        (
            "chapters",
            lines(
                "Chapter|Unscheduled|Rate|Alert level|Scheduled|12-month rate|No fault found",
                chapters,
                of_chapter,
            ),
        ),
        ("causes", tables::causes(report).sheet()),
        ("rogues", tables::rogues(report).sheet()),
        ("summary", summary(edition)),
        ("types", tables::types(report).sheet()),
        ("months", months(report)),
        ("delays", delays(report)),
        ("follow-up", follow_ups(report)),
    ]
}

fn of_month(it: &RateLine) -> Vec<Item> {
    vec![
        cells::removals(it, 1),
        cells::judged_rate(it, RateWindow::Month),
        cells::rate(it.level.month),
    ]
}

/// Each line's name, its own cells, and then those that all three sheets have.
fn lines<'a>(
    headings: &str,
    lines: impl Iterator<Item = &'a RateLine>,
    own: impl Fn(&RateLine) -> Vec<Item>,
) -> Sheet {
    let shared = "Aircraft type|Unscheduled in 3 months|Rate in 3 months|Alert level for 3 months|Unscheduled in 12 months|\
        Rate in 12 months|Usual rate|Level is|Maker's MTBUR|MTBUR on the maker's clock|Against the maker's";
    let row = |it: &RateLine| {
        let shared = vec![
            Item::maybe(it.subject.aircraft_type.as_ref()),
            cells::removals(it, 3),
            cells::judged_rate(it, RateWindow::ThreeMonths),
            cells::rate(it.level.three_months),
            cells::removals(it, 12),
            cells::rate(it.rate(12)),
            cells::rate(it.usual_rate),
            Item::text(it.level.source.in_words()),
        ];
        let code = it
            .subject
            .chapter
            .as_ref()
            .map(|code| Item::text(format!("ATA {code}")));
        [
            vec![code.unwrap_or_else(|| cells::name(it))],
            own(it),
            shared,
            cells::against_maker(it).into(),
        ]
        .concat()
    };
    let headings = Vec::from_iter(headings.split('|').chain(shared.split('|')).map(left));
    Grid::new(&headings, lines.map(row)).sheet()
}

fn summary(edition: &ReportEdition) -> Sheet {
    let report = &edition.report;
    let mut rows = vec![("Month", words::long_month(report.month))];
    match &edition.issue {
        Some(it) => {
            rows.extend([
                ("Revision", it.revision.to_string()),
                ("Issued by", it.issued_by.clone()),
                ("Issued at", moment(it.issued_at)),
            ]);
            rows.extend(it.reason.clone().map(|it| ("Reason", it)));
        }
        None => rows.push(("Revision", "Draft, not issued".into())),
    }
    rows.extend(
        edition
            .revised
            .iter()
            .map(|it| ("Changed in this revision", it.in_words())),
    );
    rows.extend(
        words::cautions(report)
            .into_iter()
            .map(|it| ("Caution", it)),
    );
    rows.extend(
        report
            .types
            .iter()
            .map(|it| ("Flying", words::flying(it, report))),
    );
    for part in words::summary(report) {
        rows.extend(
            part.lines
                .iter()
                .map(|it| (part.heading, format!("{} {}", it.name, it.text))),
        );
        rows.extend(
            part.lines
                .is_empty()
                .then_some((part.heading, part.when_empty)),
        );
    }
    Sheet::new(
        &["Subject", "Text"],
        rows.into_iter().map(|(what, text)| row_of![what, text]),
    )
}

/// All that the rates and the levels rest on, so that they can be checked.
fn months(report: &ReliabilityReport) -> Sheet {
    let rows = report.lines().flat_map(|line| {
        line.tallies.0.iter().map(move |(&month, it)| {
            let flown = (it.exposure * 10.0).round() / 10.0;
            let (subject, unit) = (&line.subject, words::exposure(line));
            row_of![
                &subject.aircraft_type,
                &line.chapter,
                &subject.component,
                month,
                flown,
                unit,
                it.unscheduled,
                it.scheduled,
                it.confirmed,
                it.no_fault_found
            ]
        })
    });
    let columns = [
        "Aircraft type",
        "Chapter",
        "Component",
        "Month",
        "Flown",
        "Flown in",
        "Unscheduled",
        "Scheduled",
        "Confirmed",
        "No fault found",
    ];
    Sheet::new(&columns, rows)
}

fn delays(report: &ReliabilityReport) -> Sheet {
    let totals = report.delays_by(|it| (it.type_id, it.component.clone(), it.category.clone()));
    let rows = totals.iter().map(|it| {
        let name = report
            .types
            .iter()
            .find(|own| own.id == it.type_id)
            .map(|it| it.name.as_str());
        row_of![
            name,
            &it.component,
            &it.category,
            it.month.count,
            it.month.minutes,
            it.year.count,
            it.year.minutes
        ]
    });
    Sheet::new(
        &[
            "Aircraft type",
            "Component",
            "Cause",
            "Delays",
            "Minutes",
            "Delays in 12 months",
            "Minutes in 12 months",
        ],
        rows,
    )
}

fn follow_ups(report: &ReliabilityReport) -> Sheet {
    let rows = report
        .follow_ups
        .iter()
        .map(|it| [it.investigation.facts.cells(), row_of![it.in_words()]].concat());
    Sheet::new(
        &[Kind::Investigations.columns(), &["outcome"]].concat(),
        rows,
    )
}
