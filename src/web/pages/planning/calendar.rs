//! The schedule as a calendar to subscribe to, and each person's links to it.

use askama::Template;
use chrono::Days;

use super::icalendar::{self, CalendarEvent};
use crate::actions::{Error, accounts, calendar_links};
use crate::domain::Date;
use crate::domain::account::Role;
use crate::domain::due::{Driver, DueUnit, Status, lasting_keys};
use crate::domain::fields::{Fields, Problem};
use crate::store;
use crate::store::calendar_links::CalendarLink;
use crate::store::listing::Window;
use crate::store::schedule::ScheduleFilter;
use crate::web::format::{moment, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, hash_of, html_with, see};
use crate::web::pages::FleetChoices;
use crate::wording::{self, capitalised, day, schedule};

const USUAL_DAYS: i32 = 365;
/// The soonest. Calendar programs refuse a much larger feed.
const MOST_EVENTS: i64 = 2000;

#[derive(Template)]
#[template(path = "planning/calendar.html")]
struct CalendarPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// The address of the link that has just been made.
    address: Option<String>,
    aircraft: Vec<(String, String)>,
    links: Vec<CalendarLink>,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form(), None).await
}

pub async fn edit(mut request: RequestContext) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let edited = async {
        if let Some(id) = form.read(|it| it.id("revoke"))? {
            let owner = (!is_admin(&request)).then_some(actor.name.as_str());
            return calendar_links::revoke(pool, &actor, id, owner)
                .await
                .map(|()| None);
        }
        let (name, _) = form.read(|it| (it.required("name", Fields::name), days_ahead(it)))?;
        let user = accounts::named(&mut *request.db().await?, &actor.name).await?;
        let (_, path) = calendar_links::create(pool, &actor, &name, Some(user.id)).await?;
        let choices =
            ["aircraft", "days", "limits"].map(|it| (it, form.values.text(it).to_owned()));
        Ok(Some(url(&(request.origin() + &path), choices)))
    }
    .await;
    match form.unless_refused(edited)? {
        Some(None) => see("/schedule/calendar?done=changed"),
        Some(address) => {
            let empty = request.next_form().await?;
            page(&request, &empty, address).await
        }
        None => page(&request, &form, None).await,
    }
}

async fn page(request: &RequestContext, form: &Form, address: Option<String>) -> Reply {
    let (db, own_name) = (&mut *request.db().await?, Some(request.actor().name));
    let mut links = store::calendar_links::all(db).await?;
    links.retain(|it| is_admin(request) || it.owner == own_name);
    let aircraft = FleetChoices::by_name(&FleetChoices::load(db).await?.aircraft);
    html_with(
        form,
        &CalendarPage {
            shell: request.shell(),
            form,
            address,
            aircraft,
            links,
        },
    )
}

fn is_admin(request: &RequestContext) -> bool {
    request
        .principal
        .as_ref()
        .is_some_and(|it| it.role == Role::Admin)
}

fn days_ahead(fields: &mut Fields) -> Days {
    Days::new(
        fields
            .whole("days", 1..=1827)
            .unwrap_or(USUAL_DAYS)
            .unsigned_abs()
            .into(),
    )
}

pub async fn feed(request: RequestContext) -> Reply {
    calendar_links::find(request.pool(), &request.id::<String>()?)
        .await?
        .ok_or(Error::NotFound)?;
    let (ahead, limits_only) = request
        .filters()
        .read(|it| (days_ahead(it), it.yes_or_no("limits") == Some(true)))?;
    let (db, until) = (&mut *request.db().await?, request.today + ahead);
    let aircraft = match request.query.get("aircraft") {
        Some(name) => {
            let found = store::fleet::aircraft_named(db, name).await?;
            Some(
                found
                    .ok_or_else(|| Problem::invalid("aircraft", "is not on record"))?
                    .id,
            )
        }
        None => None,
    };
    let filter = ScheduleFilter {
        aircraft,
        statuses: Status::WITH_RECENT_RECORD.to_vec(),
        at_a_limit_by: limits_only.then_some(until),
        ..Default::default()
    };
    let units = store::schedule::list_due_by(db, &filter, Some(until), &Window::first(MOST_EVENTS))
        .await?
        .rows;
    let events = units.iter().zip(lasting_keys(&units));
    let events = events.filter_map(|(unit, key)| event(unit, &key, limits_only, request.today));
    Ok(icalendar::response(
        request.file_name(&[""; 0], "schedule").shown_as("ics"),
        events,
    ))
}

/// What is overdue is shown today, where it will be seen.
fn event(unit: &DueUnit, key: &str, at_its_limit: bool, today: Date) -> Option<CalendarEvent> {
    let is_worn_out = unit.wear.as_ref().is_some_and(|it| it.is_at_limit);
    let limit_on = unit.limit_on.filter(|_| at_its_limit && !is_worn_out);
    let reason = match (unit.status, unit.driver) {
        (Status::Overdue, _) => "Past its limit",
        _ if is_worn_out => "Worn to its limit",
        _ if limit_on.is_some() => "Limit",
        (_, Driver::HardLimit) => "Limit",
        (_, Driver::Policy) => "Planned",
        _ => "Forecast",
    };
    let facts = [
        Some(format!(
            "{}, age {}",
            schedule::status(unit),
            schedule::age(unit)
        )),
        unit.due_on.map(|_| {
            format!(
                "Due: {} ({})",
                schedule::due(unit),
                schedule::due_range(unit)
            )
        }),
        unit.limit_on.map(|it| format!("Hard limit on {}", day(it))),
    ];
    let facts = facts
        .into_iter()
        .flatten()
        .chain(schedule::left_to_limits(unit).into_iter().map(capitalised));
    Some(CalendarEvent {
        uid: hex::encode(&hash_of([key.as_bytes()])[..16]),
        date: limit_on.or(unit.due_on)?.max(today),
        summary: format!("{reason}: {}", wording::alerts::fitted(unit)),
        description: Vec::from_iter(facts).join("\n"),
    })
}
