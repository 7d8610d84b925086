//! The fleet, and one aircraft with its positions and its history.

use askama::Template;

use super::planning::schedule;
use super::{readings, removals};
use crate::actions::planning::load_usage_of;
use crate::domain::due::Status;
use crate::domain::fleet::Aircraft;
use crate::domain::flying::RateSource;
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
        let count = |status: Status, tone| {
            let count = statuses
                .iter()
                .find(|it| (it.0, it.1) == (aircraft.id, status))
                .map_or(0, |it| it.2);
            let rows = url(
                "/schedule",
                [
                    ("aircraft", aircraft.id.to_string()),
                    ("status", status.to_string()),
                ],
            );
            Item::count(count)
                .link((count > 0).then_some(rows))
                .tone((count > 0).then_some(tone))
        };
        let details = &aircraft.details;
        let retired = details
            .retired_on
            .map(|date| format!("retired {}", day(date)));
        vec![
            Item::text(&details.registration)
                .link(format!("/aircraft/{}", aircraft.id))
                .note(retired),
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
        let texts = [
            Some(&it.details.registration),
            it.details.type_name.as_ref(),
            it.details.base.as_ref(),
        ];
        texts
            .into_iter()
            .flatten()
            .any(|text| text.to_lowercase().contains(&wanted))
    };
    let aircraft = store::fleet::all_aircraft(db)
        .await?
        .into_iter()
        .filter(matches);
    let grid = Grid::new(&columns, aircraft.map(row)).sorted(&request);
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
        let own = fitment
            .unit
            .serial
            .as_ref()
            .map(|serial| unit_url(fitment.component_id, serial));
        own.or_else(|| fitment.start_event().map(super::entry::url_of))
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
        let source = if rate.source == RateSource::Planned {
            "planned"
        } else {
            "lately"
        };
        ("Flying", format!("{:.1} h a day, {source}", rate.per_day))
    }));
    facts.extend(aircraft.details.base.clone().map(|base| ("Base", base)));
    facts.extend(
        aircraft
            .details
            .retired_on
            .map(|date| ("Retired", day(date))),
    );

    let (layouts, others): (Vec<_>, Vec<_>) = PositionDiagram::of(db, &aircraft)
        .await?
        .into_iter()
        .partition(|layout| {
            layout.has_diagram() || layout.spots.iter().any(|spot| spot.code.is_some())
        });
    let mut others: Vec<_> = others
        .into_iter()
        .flat_map(|layout| layout.spots)
        .filter_map(|spot| spot.due)
        .collect();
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
        aircraft,
        facts,
        layouts,
        others: schedule::grid(&others),
        history: removals::grid(&history.rows)
            .when_empty("No removal is on record for this aircraft."),
        removals: history.total,
    })
}
