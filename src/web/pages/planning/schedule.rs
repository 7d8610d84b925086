//! The replacement schedule: every fitted unit, and when it is due.

use askama::Template;

use crate::domain::due::{Driver, DueUnit, Status};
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
        right("Chance in 30 days").key("chance"),
        left("Due").key("due"),
        left("Hard limit").key("limit"),
        right("Spare available").key("spare"),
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

pub fn status(unit: &DueUnit) -> Item {
    // A limit is as sure with few removals as with many.
    let is_unsure = unit.thin_data && unit.estimate().driver != Driver::HardLimit;
    Item::text(words::status(unit))
        .tone(Tone::of_unit(unit))
        .note(is_unsure.then(|| "few removals so far".to_owned()))
}

pub fn life_used(unit: &DueUnit) -> Item {
    let item = |(text, used): (String, f64)| Item::shown(text, used).meter(used);
    let shown = words::life_used(unit).zip(unit.life_used);
    shown.map_or_else(Item::none, item)
}

pub fn due(unit: &DueUnit) -> Item {
    Item::shown(words::due(unit).replace(' ', "\u{a0}"), unit.due_on).note(words::due_range(unit))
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
        "limit_on", "to_limit", "thin_data", "remaining", "chance_of_spare", "limits", "at_random",
    ];
    let rounded = |number: f64| (number * 1e3).round() / 1e3;
    Sheet::new(&columns, units.into_iter().map(|it| (it, it.estimate())).map(|(it, median)| cells![
        &it.aircraft, &it.component, &it.position, &it.part, &it.serial, it.installed_on,
        it.status.as_str(), it.clock.as_str(), rounded(it.age), it.has_known_ages(), median.life_used.map(rounded),
        rounded(it.chance_in_30_days), median.due_on, median.earliest, median.latest, median.driver.as_str(), it.limit_on,
        it.to_limit.map(rounded), it.thin_data, median.remaining.map(rounded), median.chance_of_spare.map(rounded),
        limit::in_one_line(&it.limits), it.at_random.is_some(),
    ]))
}
