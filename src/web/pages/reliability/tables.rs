//! The report's tables, as the page and the terminal show them.

use std::cmp::Reverse;

use super::cells;
use crate::domain::reliability::{DelayTotal, TopCause};
use crate::planning::reliability::{
    LevelSource, RateLine, RateWindow, ReliabilityReport, TypeReport,
};
use crate::web::format::unit_url;
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{Heading, left, reliability as words, right};

/// Of each type of aircraft. A file takes all.
pub const MOST_COMPONENTS: usize = 100;
const MOST_DELAYS: usize = 10;

/// One type's component types, by chapter.
pub struct ComponentLines<'a> {
    pub active: Vec<&'a RateLine>,
    pub quiet: Vec<&'a RateLine>,
}

impl<'a> ComponentLines<'a> {
    /// Of too many, those that matter most.
    pub fn new(it: &'a TypeReport, report: &ReliabilityReport) -> Self {
        let is_active =
            |it: &RateLine| !it.is_quiet() || report.follow_up_of(&it.subject, None).is_some();
        let mut lines = Vec::from_iter(it.components.iter().enumerate());
        lines.sort_by_cached_key(|(_, it)| {
            Reverse((it.over().is_some(), is_active(it), it.sum(12).unscheduled))
        });
        lines.truncate(MOST_COMPONENTS);
        lines.sort_by_key(|it| it.0);
        let (active, quiet) = lines
            .into_iter()
            .map(|it| it.1)
            .partition(|it| is_active(it));
        Self { active, quiet }
    }
}

pub fn types(report: &ReliabilityReport) -> Grid {
    let has_delays = !report.delays.is_empty();
    let row = |it: &TypeReport| {
        let known = |amount: f64| Item::number(Some(amount).filter(|&it| it > 0.0), 0);
        let name = Item::text(words::aircraft_type(&it.name, report.types.len() == 1));
        let filters = [
            ("aircraft_type", it.id.to_string()),
            ("type", "unscheduled".into()),
        ];
        let removals = Item::count(it.total.sum(report.month, 1).unscheduled);
        let mut row = vec![
            name.note(format!("rates per 1,000 {}", it.clock)),
            Item::count(it.aircraft),
            known(it.hours),
            known(it.cycles),
            removals.link(cells::log_url(report.month, 1, filters)),
        ];
        row.extend([1, 3, 12].map(|months| cells::rate(it.total.rate(report.month, months))));
        let delays = report.delays_in_month(it.id);
        row.extend(
            [delays.count, delays.minutes]
                .map(Item::count)
                .into_iter()
                .filter(|_| has_delays),
        );
        row
    };
    let mut headings = vec![left("Type")];
    headings.extend(
        [
            "Aircraft",
            "Hours",
            "Cycles",
            "Unscheduled",
            "Rate",
            "3-month rate",
            "12-month rate",
        ]
        .map(right),
    );
    headings.extend(
        ["Delays", "Minutes of delay"]
            .map(right)
            .into_iter()
            .filter(|_| has_delays),
    );
    Grid::new(&headings, report.types.iter().map(row))
}

pub fn chapters(it: &TypeReport) -> Grid {
    Grid::new(&rate_headings("Chapter"), it.chapters.iter().map(rate_row))
}

pub fn components(lines: &[&RateLine]) -> Grid {
    let row = |it: &&RateLine| {
        let mut row = rate_row(it);
        row.extend([
            cells::mean_time(it.tallies.mtbur(it.month)),
            cells::mtbf(it),
            cells::no_fault(it.sum(12)),
        ]);
        row
    };
    let headings = [
        rate_headings("Component"),
        ["MTBUR", "MTBF", "No fault found"].map(right).into(),
    ]
    .concat();
    Grid::new(&headings, lines.iter().map(row))
}

fn rate_headings(what: &str) -> Vec<Heading> {
    let figures = [
        "Unscheduled",
        "Rate",
        "Level",
        "3-month rate",
        "3-month level",
        "12-month rate",
    ];
    [left(what)].into_iter().chain(figures.map(right)).collect()
}

fn rate_row(it: &RateLine) -> Vec<Item> {
    let stated = matches!(it.level.source, LevelSource::Stated { .. }).then(|| "stated".to_owned());
    let mut row = vec![cells::name(it), cells::removals(it, 1)];
    for window in RateWindow::ALL {
        let level = it.level.of(window);
        row.extend([
            cells::judged_rate(it, window),
            cells::rate(level).note(level.and(stated.clone())),
        ]);
    }
    row.push(cells::rate(it.rate(12)).flag(it.is_worsening(), Tone::Warn, "getting worse"));
    row
}

/// The furthest below the maker's figure first.
pub fn against_makers(report: &ReliabilityReport) -> Grid {
    let mut lines = Vec::from_iter(report.components().filter(|it| it.maker_mtbur.is_some()));
    let share = |it: &RateLine| Some(it.against_maker()?.0.high? / it.maker_mtbur?.0);
    lines.sort_by_cached_key(|it| (1e3 * share(it).unwrap_or(f64::MAX)) as u64);
    let row = |it: &RateLine| {
        let name = Item::text(words::subject(&it.subject, report.types.len() > 1));
        let name = name.link(it.component_id.map(|id| format!("/components/{id}")));
        [
            vec![name, cells::removals(it, 12)],
            cells::against_maker(it).into(),
        ]
        .concat()
    };
    let headings = [
        left("Component"),
        right("Unscheduled"),
        right("Maker's MTBUR"),
        right("Achieved"),
        left("Against the maker's"),
    ];
    Grid::new(&headings, lines.into_iter().take(MOST_COMPONENTS).map(row))
}

/// By component type and cause, by component type, and by cause.
pub fn delays(report: &ReliabilityReport) -> [(&'static str, Grid); 3] {
    let grid = |totals: Vec<DelayTotal>, by_component: bool, by_cause: bool| {
        let row = |it: &DelayTotal| {
            let (mut row, mut filters) = (Vec::new(), vec![("delayed", "yes".to_owned())]);
            if by_component {
                row.push(Item::component(&it.component, it.component_id));
                filters.push(("component", it.component_id.to_string()));
            }
            if by_cause {
                row.push(cells::category(&it.category));
                filters.push(cells::category_filter(it.category_id));
            }
            row.push(Item::count(it.year.count).link(cells::log_url(report.month, 12, filters)));
            row.extend([it.year.minutes, it.month.minutes].map(Item::count));
            row
        };
        let mut headings = Vec::from_iter(by_component.then(|| left("Component")));
        headings.extend(by_cause.then(|| left("Cause")));
        headings.extend(["Delays", "Minutes", "Minutes this month"].map(right));
        Grid::new(&headings, totals.iter().take(MOST_DELAYS).map(row))
    };
    [
        (
            "The ten costliest",
            grid(report.costliest_delays(), true, true),
        ),
        (
            "By component",
            grid(report.delays_by(|it| it.component.clone()), true, false),
        ),
        (
            "By cause",
            grid(report.delays_by(|it| it.category.clone()), false, true),
        ),
    ]
}

pub fn causes(report: &ReliabilityReport) -> Grid {
    let row = |it: &TopCause| {
        let filters = [
            ("component", it.component_id.to_string()),
            ("type", "unscheduled".into()),
            cells::category_filter(it.category_id),
        ];
        vec![
            cells::category(&it.category).note(it.component.clone()),
            Item::count(it.removals).link(cells::log_url(report.month, 1, filters)),
        ]
    };
    let grid = Grid::new(
        &[left("Cause"), right("Removals")],
        report.causes.iter().map(row),
    );
    grid.when_empty("There was no unscheduled removal.")
}

/// The first three counts are of the 12 months up to its last removal. The rest is what it was judged on.
pub fn rogues(report: &ReliabilityReport) -> Grid {
    let rows = report.rogue_units.iter().map(|unit| {
        let it = &unit.repeats;
        vec![
            Item::text(&it.serial)
                .link(unit_url(unit.component_id, &it.serial))
                .note(unit.component.clone()),
            Item::count(it.in_a_year),
            Item::count(it.alike),
            Item::count(it.no_fault_found),
            Item::date(it.last_on),
            Item::date(it.first_on),
            Item::count(it.removals),
            Item::number(it.expected, 2),
        ]
    });
    let headings = [
        left("Unit"),
        right("Unscheduled"),
        right("For one cause"),
        right("No fault found"),
        left("Last off"),
        left("Counted from").exported_as("Judged from"),
        right("Removals since"),
        right("Usual for its flying"),
    ];
    Grid::new(&headings, rows)
}

/// All that follows the summary and is not quiet: each table's title, headings and rows.
pub fn as_text(report: &ReliabilityReport) -> Vec<(String, Vec<Heading>, Vec<Vec<String>>)> {
    let mut tables = Vec::new();
    for it in &report.types {
        let name = words::aircraft_type(&it.name, report.types.len() == 1);
        let lines = ComponentLines::new(it, report);
        tables.push((
            format!("{name}: chapters, for each 1,000 aircraft {}", it.clock),
            chapters(it),
        ));
        let title =
            format!("{name}: components that are not quiet, for each 1,000 that their units flew");
        tables.push((title, components(&lines.active)));
    }
    let [(_, costliest), ..] = delays(report);
    tables.push((
        "MTBUR against the maker's, over 12 months".into(),
        against_makers(report),
    ));
    tables.push((
        "The ten costliest causes of delay, over 12 months".into(),
        costliest,
    ));
    let tables = tables.into_iter().filter(|it| !it.1.is_empty());
    let as_text = |(title, grid): (_, Grid)| {
        let (headings, rows) = grid.texts();
        (title, headings, rows)
    };
    tables.map(as_text).collect()
}
