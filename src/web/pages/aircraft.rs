//! The fleet, and one aircraft with its positions and its history.

use askama::Template;

use super::planning::schedule;
use super::{readings, removals};
use crate::actions::planning::load_usage_of;
use crate::domain::Date;
use crate::domain::due::{DueUnit, Status};
use crate::domain::fleet::Aircraft;
use crate::domain::flying::RateSource;
use crate::domain::identity::registration_holds;
use crate::domain::quantity::{Clock, grouped, with_commas};
use crate::store::listing::Window;
use crate::store::{self, removal_log};
use crate::web::format::{log_url, position_history_url, unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{FreshnessBanner, GearDrawing, Grid, Item, PositionDiagram, Spot, Tone};
use crate::wording::{self, day, left, right};

/// Those after the first are folded away.
const FIRST_POSITIONS: usize = 10;
const MOST_POSITIONS: usize = 100;

#[derive(Template)]
#[template(path = "aircraft/list.html")]
struct FleetPage {
    shell: PageShell,
    filters: Form,
    grid: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let statuses = store::schedule::counts(db).await?;
    let row = |aircraft: Aircraft| {
        let (id, details) = (aircraft.id, &aircraft.details);
        let count = |status: Status, tone| {
            let own = statuses.iter().find(|it| (it.0, it.1) == (id, status));
            let count = own.map_or(0, |it| it.2);
            let query = [("aircraft", id.to_string()), ("status", status.to_string())];
            Item::count(count)
                .link((count > 0).then(|| url("/schedule", query)))
                .tone((count > 0).then_some(tone))
        };
        let retired = details.retired_on.map(|it| format!("retired {}", day(it)));
        vec![
            Item::aircraft(&details.registration, id).note(retired),
            Item::maybe(details.type_name.as_ref()).link(format!("/types/{}", aircraft.type_id)),
            Item::maybe(details.letter.as_ref()),
            Item::maybe(details.base.as_ref()),
            Item::number(details.hours_per_day, 1),
            count(Status::Overdue, Tone::Bad),
            count(Status::DueSoon, Tone::Warn),
        ]
    };
    let columns = [
        left("Aircraft").key("aircraft"),
        left("Type").key("type"),
        left("Letter").key("letter"),
        left("Base").key("base"),
        right("Planned hours a day")
            .exported_as("Planned h a day")
            .key("hours"),
        right("Overdue").key("overdue"),
        right("Due in 30 days").key("soon"),
    ];
    let wanted = request.query.text("q").trim().to_lowercase();
    let matches = |it: &Aircraft| {
        let has_it = |text: &String| text.to_lowercase().contains(&wanted);
        let mut others = it.details.type_name.iter().chain(&it.details.base);
        has_it(&it.details.registration)
            || registration_holds(&it.details.registration, &wanted)
            || others.any(has_it)
    };
    let aircraft = store::fleet::all_aircraft(db).await?.into_iter();
    let grid = Grid::new(&columns, aircraft.filter(matches).map(row)).sorted(&request);
    if request.wants_file() {
        return request.download("aircraft", &grid.sheet());
    }
    html(&FleetPage {
        shell: request.shell(),
        filters: request.filters(),
        grid: grid.when_empty("No aircraft matches. Add one, or import a file that names some."),
    })
}

#[derive(Template)]
#[template(path = "aircraft/show.html")]
struct AircraftPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    aircraft: Aircraft,
    facts: Vec<(&'static str, String)>,
    /// Each unit that is past a limit or worn out: its name, page and status.
    grounding: Vec<(String, String, String)>,
    gear: Option<GearDrawing>,
    positions: Grid,
    later_positions: Grid,
    unlisted: usize,
    history: Grid,
    removals: i64,
    has_flights: bool,
}

impl AircraftPage {
    fn log_url(&self) -> String {
        log_url(&self.aircraft.details.registration, None)
    }
}

pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let aircraft = store::fleet::aircraft(db, request.id()?).await?;
    let fleet = load_usage_of(db, &[aircraft.id], request.today).await?;
    let flying = fleet.flying.of(aircraft.id);
    let mut facts = Vec::new();
    for (label, clock) in [("Hours", Clock::Hours), ("Cycles", Clock::Cycles)] {
        facts.extend(readings::last(flying, clock).map(|reading| (label, reading)));
    }
    facts.extend(flying.rate(Clock::Hours).map(|rate| {
        let is_planned = rate.source == RateSource::Planned;
        let source = if is_planned { "planned" } else { "recently" };
        (
            "Flying",
            format!("{} h a day, {source}", grouped(rate.per_day, 1)),
        )
    }));
    let details = &aircraft.details;
    facts.extend(details.base.clone().map(|base| ("Base", base)));
    facts.extend(details.retired_on.map(|date| ("Retired", day(date))));

    let (shell, layouts) = (request.shell(), PositionDiagram::of(db, &aircraft).await?);
    let places = layouts.iter();
    let mut places =
        Vec::from_iter(places.flat_map(|it| it.spots.iter().map(move |spot| (it, spot))));
    places.sort_by_key(|(_, spot)| {
        let due = spot.due.as_ref();
        let urgency = match due.map(|it| it.status) {
            _ if due.is_some_and(DueUnit::must_come_off) => 0,
            _ if spot.is_empty => 1,
            Some(Status::DueSoon | Status::Unchecked) => 2,
            Some(Status::Later) => 3,
            _ => 4,
        };
        (urgency, due.and_then(|it| it.due_on).unwrap_or(Date::MAX))
    });
    let units = places.iter().filter_map(|it| it.1.due.as_ref());
    let grounding = Vec::from_iter(units.filter(|it| it.must_come_off()).map(|it| {
        let name = format!(
            "{} {}",
            it.component,
            it.position.as_deref().unwrap_or_default()
        );
        (
            name.trim_end().into(),
            schedule::page_of(it),
            wording::schedule::status(it),
        )
    }));
    let unlisted = places.split_off(places.len().min(MOST_POSITIONS)).len();
    let (first, later) = places.split_at(places.len().min(FIRST_POSITIONS));
    let own = removal_log::RemovalFilter {
        aircraft: Some(aircraft.id),
        ..Default::default()
    };
    let history = removal_log::list(db, &own, &Window::first(10)).await?;
    html(&AircraftPage {
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        has_flights: store::flights::logged_aircraft(db)
            .await?
            .contains(&aircraft.id),
        grounding,
        gear: GearDrawing::of(&aircraft, &layouts, shell.may_log(), shell.may_plan()),
        positions: positions(&aircraft, first),
        later_positions: positions(&aircraft, later),
        unlisted,
        shell,
        aircraft,
        facts,
        history: removals::grid(&history.rows)
            .when_empty("No removal is on record for this aircraft."),
        removals: history.total,
    })
}

fn positions(aircraft: &Aircraft, places: &[(&PositionDiagram, &Spot)]) -> Grid {
    let row = |&(layout, spot): &(&PositionDiagram, &Spot)| {
        let (id, due) = (layout.component.id, spot.due.as_ref());
        let history = |code| position_history_url(Some(aircraft.id), id, code);
        let of_unit = |cell: fn(&DueUnit) -> Item| due.map_or_else(Item::none, cell);
        let wear = due.and_then(|it| wording::wear::last_reading(it.wear.as_ref()?));
        vec![
            Item::component(&layout.component.details.name, id),
            Item::text(&spot.label)
                .link(spot.code.as_deref().map(history))
                .note(spot.name.clone()),
            Item::text(spot.content())
                .link(unit_page(spot))
                .tone(spot.fitted.is_none().then_some(Tone::Quiet)),
            of_unit(schedule::status),
            Item::maybe(due.map(wording::schedule::age)).note(wear),
            of_unit(schedule::life_used),
            of_unit(|it| Item::chance(it.chance_in_30_days)),
            of_unit(schedule::due),
            of_unit(schedule::limit_date),
        ]
    };
    let headings = [
        left("Component"),
        left("Position"),
        left("Unit"),
        left("Status"),
        right("Age"),
        right("Life used"),
        right("Chance in 30 days"),
        left("Due"),
        left("Hard limit"),
    ];
    Grid::new(&headings, places.iter().map(row))
        .when_empty("No unit is on record as fitted. Log a removal, or import your installations.")
}

/// The unit's own page, or for one with no serial, the entry that fitted it.
fn unit_page(spot: &Spot) -> Option<String> {
    let fitment = spot.fitted.as_ref()?;
    match &fitment.unit.serial {
        Some(serial) => Some(unit_url(fitment.component_id, serial)),
        None => fitment.start_event().map(super::entry::url_of),
    }
}
