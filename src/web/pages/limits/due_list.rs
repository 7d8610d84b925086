//! What must come off each aircraft in the next 30, 90 or 365 days, and what is expected to.

use askama::Template;

use crate::actions::planning::stored::stock_lines;
use crate::domain::due::{DueUnit, DueWindow, Status, sort_due_list};
use crate::domain::quantity::with_commas;
use crate::domain::words::counted;
use crate::domain::{AircraftId, Date};
use crate::planning::purchases::StockLine;
use crate::store::schedule::{self as stored, ScheduleFilter};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::pages::planning::schedule;
use crate::web::pages::{FleetChoices, chosen_names};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item, RecordDoubts};
use crate::wording::{day, left, limit};

const PERIODS: [i32; 3] = [30, 90, 365];
/// A page takes this many units, in whole aircraft where it can. A file takes all.
const MOST_UNITS: i64 = 1500;

#[derive(Template)]
#[template(path = "limits/due_list.html")]
struct DueListPage<'a> {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: &'a Form,
    choices: FleetChoices,
    periods: Vec<(String, String)>,
    as_of: Date,
    window: DueWindow,
    aircraft: Vec<DueOnAircraft>,
    doubts: RecordDoubts,
    total: i64,
    left_out: i64,
    exports: Exports,
}

struct DueOnAircraft {
    id: AircraftId,
    registration: String,
    units: usize,
    overdue: usize,
    grid: Grid,
}

impl DueListPage<'_> {
    fn with_overdue(&self) -> Vec<&DueOnAircraft> {
        self.aircraft.iter().filter(|it| it.overdue > 0).collect()
    }
}

pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let freshness = FreshnessBanner::of_fleet(db, request.today).await?;
    let (as_of, mut filters) = (freshness.as_of.unwrap_or(request.today), request.filters());
    let asked = filters.accepted(|it| (it.whole("days", 1..=1827), it.yes_or_no("limits_only")))?;
    let (days, limits_only) = asked.unwrap_or_default();
    let days = days.unwrap_or(PERIODS[0]);
    let window = DueWindow::new(as_of, days.unsigned_abs(), limits_only.unwrap_or(false));
    let filter = ScheduleFilter {
        aircraft: request.query.parsed("aircraft"),
        component: request.query.parsed("component"),
        due_list: Some(window),
        ..Default::default()
    };
    let is_file = request.wants_file() && filters.problems.is_empty();
    let mut listing = stored::by_aircraft(db, &filter, (!is_file).then_some(MOST_UNITS)).await?;
    let units = &mut listing.rows;
    if let Some(cut) = units
        .last()
        .map(|it| it.aircraft_id)
        .filter(|_| listing.total > units.len() as i64)
        && units[0].aircraft_id != cut
    {
        units.retain(|it| it.aircraft_id != cut);
    }
    sort_due_list(units);
    if is_file {
        let mut about = chosen_names(db, &request).await?;
        about.push(format!("next {days} days"));
        return request.download_about(&about, "due-list", &schedule::sheet(&*units));
    }
    let section = |own: &[DueUnit]| DueOnAircraft {
        id: own[0].aircraft_id,
        registration: own[0].aircraft.clone(),
        units: own.len(),
        overdue: own.iter().filter(|it| it.status == Status::Overdue).count(),
        grid: grid(own),
    };
    let periods = PERIODS
        .into_iter()
        .chain((!PERIODS.contains(&days)).then_some(days));
    let lines = stock_lines(db, request.today).await?;
    let is_listed = |line: &&StockLine| units.iter().any(|it| it.component_id == line.component.id);
    let page = DueListPage {
        shell: request.shell(),
        freshness,
        filters: &filters.clone().with("days", days),
        choices: FleetChoices::load(db).await?,
        periods: periods
            .map(|it| (it.to_string(), counted(it, "day")))
            .collect(),
        as_of,
        window,
        aircraft: units
            .chunk_by(|a, b| a.aircraft_id == b.aircraft_id)
            .map(section)
            .collect(),
        doubts: RecordDoubts::of(lines.iter().filter(is_listed)),
        total: listing.total,
        left_out: listing.total - units.len() as i64,
        exports: Exports::of_page(&request),
    };
    html_with(&filters, &page)
}

fn grid(units: &[DueUnit]) -> Grid {
    let columns = [
        left("Component"),
        left("Unit"),
        left("Status"),
        left("Limit reached"),
        left("Each limit: what is left"),
        left("Expected off"),
    ];
    let row = |unit: &DueUnit| {
        let position = unit.position.as_ref().map(|it| format!("position {it}"));
        let each = Vec::from_iter(unit.limits.iter().map(limit::standing));
        vec![
            Item::component(&unit.component, unit.component_id).note(position),
            Item::maybe(unit.serial.as_ref())
                .link_to_unit(unit.component_id, unit.serial.as_deref())
                .note(unit.part.clone()),
            schedule::status(unit),
            schedule::limit_date(unit),
            Item::maybe(each.first()).note(each.get(1..).map(|rest| rest.join("\n"))),
            schedule::due(unit),
        ]
    };
    Grid::new(&columns, units.iter().map(row))
}
