//! The schedule as work packages, on a timeline and in a list.

use std::collections::BTreeMap;

use askama::Template;
use chrono::Days;

use super::icalendar::{self, CalendarEvent};
use super::schedule;
use crate::domain::due::{DueUnit, Status};
use crate::domain::quantity::with_commas;
use crate::domain::words::counted;
use crate::domain::{ComponentId, Date, days_between};
use crate::files::{Cell, Sheet};
use crate::planning::schedule::{Package, packages};
use crate::store::listing::Window;
use crate::store::schedule::{
    ScheduleFilter, {self as stored},
};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::pages::{FleetChoices, chosen_names};
use crate::web::widgets::{Exports, FreshnessBanner, Grid};
use crate::wording::day;
use crate::wording::day_without_year;

const USUAL_DAYS: i32 = 60;
const USUAL_WINDOW: i32 = 14;
/// A page takes this many of the soonest units. A file takes all.
const MOST_UNITS: i64 = 500;
const TICKS: u32 = 4;

#[derive(Template)]
#[template(path = "planning/packages.html")]
struct PackagesPage<'a> {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: &'a Form,
    choices: FleetChoices,
    /// The units that are due in time, but are beyond what a page takes.
    left_out: i64,
    ticks: Vec<String>,
    lanes: BTreeMap<&'a str, Vec<Mark>>,
    cards: Vec<(String, Grid)>,
    exports: Exports,
    calendar: String,
}

/// A package on the timeline.
struct Mark {
    percent: f64,
    units: usize,
    is_binding: bool,
    /// Its place among the cards.
    index: usize,
    label: String,
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let freshness = FreshnessBanner::of_fleet(db, request.today).await?;
    let as_of = freshness.as_of.unwrap_or(request.today);
    let mut filters = request.filters();
    let asked = filters.accepted(|fields| {
        let days = fields.whole("days", 1..=1827);
        (days, fields.whole("window", 0..=365))
    })?;
    let (days, window) = asked.unwrap_or_default();
    let (days, window) = (days.unwrap_or(USUAL_DAYS), window.unwrap_or(USUAL_WINDOW));
    if filters.problems.is_empty() {
        filters.values.set("days", days);
        filters.values.set("window", window);
    }
    let until = as_of + Days::new(days.unsigned_abs().into());
    let filter = ScheduleFilter {
        aircraft: request.query.parsed("aircraft"),
        component: request.query.parsed("component"),
        statuses: Status::WITH_RECENT_RECORD.to_vec(),
        ..Default::default()
    };
    let is_file = request.wants_file() && filters.problems.is_empty();
    let rows = if is_file {
        Window::default()
    } else {
        Window::first(MOST_UNITS)
    };
    let listing = stored::list_due_by(db, &filter, Some(until), &rows).await?;
    let packages = packages(&listing.rows, window.into(), as_of);
    if is_file {
        let mut about = chosen_names(db, &request).await?;
        about.push(format!("next {}", counted(days, "day")));
        return match request.query.text("format") {
            "ics" => {
                let name = request.file_name(&about, "work-packages");
                Ok(icalendar::response(
                    name.saved_as("ics"),
                    events(&packages, filter.component),
                ))
            }
            _ => request.download_about(&about, "work-packages", &sheet(&packages)),
        };
    }

    let tick = |at: u32| as_of + Days::new((days.unsigned_abs() * at / TICKS).into());
    let page = PackagesPage {
        shell: request.shell(),
        freshness,
        filters: &filters,
        choices: FleetChoices::load(db).await?,
        left_out: listing.total - listing.rows.len() as i64,
        ticks: (0..=TICKS).map(|at| day_without_year(tick(at))).collect(),
        lanes: lanes(&packages, as_of, days.into()),
        cards: packages.iter().map(card).collect(),
        exports: Exports::of_page(&request),
        calendar: request.url_with(&[("format", "ics".into())]),
    };
    html_with(&filters, &page)
}

fn title(package: &Package) -> String {
    let units = counted(package.units.len(), "unit");
    let aircraft = &package.first().aircraft;
    format!("{aircraft}, {}: {units}", day(package.date))
}

fn card(package: &Package) -> (String, Grid) {
    let units: Vec<DueUnit> = package.units.iter().copied().cloned().collect();
    (title(package), schedule::grid(&units))
}

fn lanes<'a>(packages: &'a [Package], as_of: Date, days: f64) -> BTreeMap<&'a str, Vec<Mark>> {
    let mut lanes = BTreeMap::<_, Vec<_>>::new();
    for (index, package) in packages.iter().enumerate() {
        let lane = lanes.entry(package.first().aircraft.as_str());
        lane.or_default().push(Mark {
            percent: (1000.0 * days_between(as_of, package.date) / days).round() / 10.0,
            units: package.units.len(),
            is_binding: package.meets_a_limit(),
            index,
            label: title(package),
        });
    }
    lanes
}

fn sheet(packages: &[Package]) -> Sheet {
    let mut sheet = schedule::sheet(packages.iter().flat_map(|it| it.units.iter().copied()));
    sheet.columns.insert(0, "package_on".into());
    let dates = packages
        .iter()
        .flat_map(|it| std::iter::repeat_n(it.date, it.units.len()));
    for (row, date) in sheet.rows.iter_mut().zip(dates) {
        row.insert(0, Cell::Date(date));
    }
    sheet
}

/// An aircraft's packages are numbered in order, so that a later file replaces the events of an earlier one.
fn events(packages: &[Package], only: Option<ComponentId>) -> Vec<CalendarEvent> {
    let (mut counts, only) = (
        BTreeMap::new(),
        only.map(|it| format!("-of-{it}")).unwrap_or_default(),
    );
    let event = |package: &Package| {
        let first = package.first();
        let number = counts
            .entry(first.aircraft_id)
            .and_modify(|it| *it += 1)
            .or_insert(1);
        CalendarEvent {
            uid: format!("aircraft-{}-package-{number}{only}", first.aircraft_id),
            date: package.date,
            summary: format!(
                "{}: {} due",
                first.aircraft,
                counted(package.units.len(), "unit")
            ),
            description: Vec::from_iter(package.units.iter().map(|it| describe(it))).join("\n"),
        }
    };
    packages.iter().map(event).collect()
}

fn describe(unit: &DueUnit) -> String {
    let facts = [
        Some(unit.component.clone()),
        unit.position
            .as_ref()
            .map(|code| format!("position {code}")),
        unit.serial.clone(),
        unit.due_on
            .map(|date| format!("due {date} by {}", unit.driver)),
        unit.limit_on.map(|date| format!("hard limit {date}")),
    ];
    Vec::from_iter(facts.into_iter().flatten()).join(", ")
}
