//! The fleet, and one aircraft with its positions and its history.

use askama::Template;

use super::planning::schedule;
use super::{readings, removals};
use crate::actions::planning::load_usage_of;
use crate::domain::due::Status;
use crate::domain::fleet::Aircraft;
use crate::domain::flying::RateSource;
use crate::domain::identity::registration_holds;
use crate::domain::quantity::{Clock, with_commas};
use crate::store::listing::Window;
use crate::store::{self, removal_log};
use crate::web::format::{log_url, unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{FreshnessBanner, Grid, Item, PositionDiagram, Spot, Tone};
use crate::wording::{day, left, right};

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
        right("Planned h a day").key("hours"),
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
    layouts: Vec<PositionDiagram>,
    /// The units of the component types that have no diagram.
    others: Grid,
    history: Grid,
    removals: i64,
    has_flights: bool,
}

impl AircraftPage {
    fn log_url(&self) -> String {
        log_url(&self.aircraft.details.registration, None)
    }

    fn history_url(&self, layout: &PositionDiagram, spot: &Spot) -> String {
        let place = [
            ("aircraft", self.aircraft.id.to_string()),
            ("component", layout.component.id.to_string()),
            ("position", spot.code.clone().unwrap_or_default()),
        ];
        url("/removals", place)
    }

    /// The unit's own page, or for one with no serial, the entry that fitted it.
    fn unit_url(&self, spot: &Spot) -> Option<String> {
        let fitment = spot.fitted.as_ref()?;
        match &fitment.unit.serial {
            Some(serial) => Some(unit_url(fitment.component_id, serial)),
            None => fitment.start_event().map(super::entry::url_of),
        }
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
        let source = if is_planned { "planned" } else { "lately" };
        ("Flying", format!("{:.1} h a day, {source}", rate.per_day))
    }));
    let details = &aircraft.details;
    facts.extend(details.base.clone().map(|base| ("Base", base)));
    facts.extend(details.retired_on.map(|date| ("Retired", day(date))));

    let layouts = PositionDiagram::of(db, &aircraft).await?.into_iter();
    let (layouts, others): (Vec<_>, Vec<_>) =
        layouts.partition(|it| it.has_diagram() || it.spots.iter().any(|spot| spot.code.is_some()));
    let others = others.into_iter().flat_map(|layout| layout.spots);
    let mut others: Vec<_> = others.filter_map(|spot| spot.due).collect();
    others.sort_by_key(|unit| {
        let is_silent = unit.status == Status::NoRecentRecord;
        (is_silent, unit.due_on.is_none(), unit.due_on)
    });
    others.truncate(15);
    let own = removal_log::RemovalFilter {
        aircraft: Some(aircraft.id),
        ..Default::default()
    };
    let history = removal_log::list(db, &own, &Window::first(10)).await?;
    html(&AircraftPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        has_flights: store::flights::logged_aircraft(db)
            .await?
            .contains(&aircraft.id),
        aircraft,
        facts,
        layouts,
        others: schedule::grid(&others),
        history: removals::grid(&history.rows)
            .when_empty("No removal is on record for this aircraft."),
        removals: history.total,
    })
}
