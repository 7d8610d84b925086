//! The replacement schedule: every fitted unit, and when it is due.

use askama::Template;

use crate::domain::due::{DueUnit, Status};
use crate::domain::quantity::percent;
use crate::files::{Cell, Sheet, cells};
use crate::store::schedule::{self, ScheduleFilter};
use crate::web::format::unit_url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::pages::{FleetChoices, chosen_names};
use crate::web::widgets::{FreshnessBanner, Grid, Item, Tone, window};
use crate::wording::{day, estimated_percent, left, limit, right, schedule as words};

#[derive(Template)]
#[template(path = "planning/schedule.html")]
struct SchedulePage {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    choices: FleetChoices,
    statuses: &'static [Status],
    grid: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let filter = ScheduleFilter {
        aircraft: request.query.parsed("aircraft"),
        component: request.query.parsed("component"),
        statuses: request
            .query
            .text("status")
            .split(',')
            .filter_map(|it| it.parse().ok())
            .collect(),
        ..Default::default()
    };
    let listing = schedule::list(db, &filter, &window(&request)).await?;
    if request.wants_file() {
        let about = chosen_names(db, &request).await?;
        return request.download_about(&about, "schedule", &sheet(&listing.rows));
    }
    let grid = grid(&listing.rows).paged(&request, listing.total);
    html(&SchedulePage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: request.filters(),
        choices: FleetChoices::load(db).await?,
        statuses: Status::ALL,
        grid: grid.when_empty(
            "No fitted unit matches. Clear the filters, or log or import what is fitted.",
        ),
    })
}

pub fn grid(units: &[DueUnit]) -> Grid {
    let columns = [
        left("Component").key("component"),
        left("Aircraft").key("aircraft"),
        left("Status"),
        right("Age").key("age"),
        right("Life used").key("used"),
        right("In 30 days").key("chance"),
        left("Due").key("due"),
        left("Hard limit").key("limit"),
        right("Spare there").key("spare"),
    ];
    let row = |unit: &DueUnit| {
        let position = unit.position.iter().map(|it| format!("position {it}"));
        let parent = unit
            .parent
            .iter()
            .filter_map(|it| Some(format!("inside {}", it.serial.as_ref()?)));
        let position = Vec::from_iter(position.chain(parent)).join(", ");
        vec![
            Item::text(&unit.component)
                .link(page_of(unit))
                .note(unit.serial.clone()),
            Item::aircraft(&unit.aircraft, unit.aircraft_id).note(position),
            status(unit),
            Item::text(words::age(unit)).note(remaining(unit)),
            life_used(unit),
            Item::chance(unit.chance_in_30_days),
            due(unit),
            limit(unit),
            spare(unit),
        ]
    };
    Grid::new(&columns, units.iter().map(row))
}

/// Its own, or with no serial, that of its component type.
pub fn page_of(unit: &DueUnit) -> String {
    match &unit.serial {
        Some(serial) => unit_url(unit.component_id, serial),
        None => format!("/components/{}", unit.component_id),
    }
}

pub fn tone(unit: &DueUnit) -> Tone {
    match (unit.status, unit.driver) {
        (Status::Overdue, _) => Tone::Bad,
        (Status::DueSoon | Status::Unchecked, _) => Tone::Warn,
        (Status::Later, _) if unit.age_is_known => Tone::Good,
        _ => Tone::Quiet,
    }
}

pub fn status(unit: &DueUnit) -> Item {
    Item::text(words::status(unit))
        .tone(tone(unit))
        .note(unit.thin_data.then(|| "thin data".to_owned()))
}

pub fn life_used(unit: &DueUnit) -> Item {
    let item = |used: f64| Item::shown(format!("{:.0}%", 100.0 * used), used).meter(used);
    unit.life_used.map_or_else(Item::none, item)
}

pub fn due(unit: &DueUnit) -> Item {
    let range = words::due_range(unit);
    match unit.due_on {
        Some(date) => Item::date(date).note(range),
        None if unit.status == Status::Unchecked => Item::text("Unknown"),
        None => Item::text("Not foreseen").note(range),
    }
}

pub fn limit(unit: &DueUnit) -> Item {
    limit_date(unit).note(words::left_to_limits(unit).join("\n"))
}

pub fn limit_date(unit: &DueUnit) -> Item {
    let form = format!(
        "/schedule/unchecked?aircraft={}&component={}",
        unit.aircraft_id, unit.component_id
    );
    match unit.limit_on {
        _ if !unit.is_unchecked() => Item::date(unit.limit_on),
        Some(date) => Item::shown(format!("{} or sooner", day(date)), date).link(form),
        None => Item::shown("Unknown", Cell::Empty).link(form),
    }
}

pub fn chance(unit: &DueUnit) -> String {
    percent(unit.chance_in_30_days)
}

fn remaining(unit: &DueUnit) -> Option<String> {
    let left = unit.remaining.filter(|&left| left > 0.0)?;
    Some(format!("{} left", unit.clock.show(left)))
}

fn spare(unit: &DueUnit) -> Item {
    unit.chance_of_spare.map_or_else(Item::none, |chance| {
        let is_doubtful = chance < 0.9;
        Item::shown(estimated_percent(chance), chance)
            .tone(is_doubtful.then_some(if chance < 0.5 { Tone::Bad } else { Tone::Warn }))
            .link(format!("/components/{}/spares", unit.component_id))
    })
}

#[rustfmt::skip]
pub fn sheet<'a>(units: impl IntoIterator<Item = &'a DueUnit>) -> Sheet {
    let columns = [
        "aircraft", "component", "position", "part", "serial", "installed_on", "status", "clock", "age",
        "age_is_known", "life_used", "chance_in_30_days", "due_on", "earliest", "latest", "driver",
        "limit_on", "to_limit", "thin_data", "remaining", "chance_of_spare", "limits",
    ];
    let rounded = |number: f64| (number * 1e3).round() / 1e3;
    Sheet::new(&columns, units.into_iter().map(|it| cells![
        &it.aircraft, &it.component, &it.position, &it.part, &it.serial, it.installed_on,
        it.status.as_str(), it.clock.as_str(), rounded(it.age), it.has_known_ages(), it.life_used.map(rounded),
        rounded(it.chance_in_30_days), it.due_on, it.earliest, it.latest, it.driver.as_str(), it.limit_on,
        it.to_limit.map(rounded), it.thin_data, it.remaining.map(rounded), it.chance_of_spare.map(rounded),
        limit::in_one_line(&it.limits),
    ]))
}
