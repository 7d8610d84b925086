//! Airframe readings: the whole fleet's on one screen, and one aircraft's history.

use askama::Template;

use crate::actions::Result;
use crate::actions::planning::load_usage;
use crate::actions::removals::readings;
use crate::domain::AircraftId;
use crate::domain::fields::{Fields, Problem};
use crate::domain::fleet::Aircraft;
use crate::domain::flying::Flying;
use crate::domain::horizon::AsOf;
use crate::domain::quantity::{Clock, grouped};
use crate::domain::reading::Reading;
use crate::store;
use crate::web::http::{Form, FormValues, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{day, left, right};

#[derive(Template)]
#[template(path = "readings/form.html")]
struct ReadingsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    lines: Vec<ReadingFields>,
}

struct ReadingFields {
    aircraft: Aircraft,
    /// For hours and then cycles: the field's name, and the last reading.
    fields: [(String, String); 2],
    meter_field: String,
    problems: Vec<String>,
}

/// "12,345.6 on 3 May 2025".
pub fn last(flying: &Flying, clock: Clock) -> Option<String> {
    let (date, total) = flying.last_reading(clock)?;
    let total = grouped(total, usize::from(clock == Clock::Hours));
    Some(format!("{total} on {}", day(date)))
}

/// What stands under a field for the next reading.
pub fn hint(flying: &Flying, clock: Clock) -> String {
    last(flying, clock).map_or(String::new(), |it| format!("Last: {it}"))
}

pub async fn form(request: RequestContext) -> Reply {
    page(&request, &request.form().with("date", request.today)).await
}

pub async fn submit(request: RequestContext) -> Reply {
    let mut form = request.form();
    let fleet = store::fleet::all_aircraft(&mut *request.db().await?).await?;
    let (actor, acceptance) = (request.actor(), form.acceptance());
    let record = async |typed| readings::record(request.pool(), &actor, typed, &acceptance).await;
    match form.submit_as(typed(&form, &fleet), record).await? {
        Some(_) => see("/readings?done=saved"),
        None => page(&request, &form).await,
    }
}

fn typed(form: &Form, fleet: &[Aircraft]) -> Result<Vec<(AircraftId, Reading)>> {
    let date = form.read(|fields| fields.required("date", Fields::past_date))?;
    let (mut readings, mut problems) = (Vec::new(), Vec::new());
    for aircraft in fleet {
        let mut own = FormValues::default();
        for clock in [Clock::Hours, Clock::Cycles] {
            let typed = form.values.text(&field_name(clock, aircraft));
            own.set(clock.as_str(), typed);
        }
        let meter_changed = form.holds(&meter_field(aircraft), "yes");
        match Fields::read(&own, form.today, |fields| fields.totals("hours", "cycles")) {
            Ok(totals) if totals.is_empty() && meter_changed => {
                let why = format!(
                    "for {} give what the new meter shows",
                    aircraft.details.registration
                );
                problems.push(Problem::invalid("hours", why));
            }
            Ok(totals) if totals.is_empty() => {}
            Ok(totals) => readings.push((
                aircraft.id,
                Reading {
                    date,
                    totals,
                    meter_changed,
                },
            )),
            Err(found) => problems.extend(found.into_iter().map(|it| {
                let why = format!("for {} {}", aircraft.details.registration, it.message);
                Problem::invalid(it.field, why)
            })),
        }
    }
    let is_in_fleet = |id: &str| fleet.iter().any(|it| it.id.to_string() == id);
    for (name, typed) in form
        .values
        .0
        .iter()
        .filter(|(_, typed)| !typed.trim().is_empty())
    {
        if let Some((clock @ ("hours" | "cycles"), id)) = name.split_once('_')
            && !is_in_fleet(id)
        {
            problems.push(Problem::of_form(format!(
                "the aircraft for which you typed {typed} {clock} has been merged or deleted. Type that again under its present name"
            )));
        }
    }
    if readings.is_empty() && problems.is_empty() {
        let why = "give the totals of at least one aircraft";
        problems.push(Problem::invalid("hours", why));
    }
    if problems.is_empty() {
        Ok(readings)
    } else {
        Err(problems.into())
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let fleet = load_usage(db, AsOf::Today(request.today)).await?;
    let line = |aircraft: Aircraft| {
        let flying = fleet.flying.of(aircraft.id);
        let field = |clock| (field_name(clock, &aircraft), hint(flying, clock));
        let mention = format!(" {} ", aircraft.details.registration);
        let problems = form.problems.iter();
        let own = problems.filter(|it| format!(" {}", it.message).contains(&mention));
        ReadingFields {
            fields: [Clock::Hours, Clock::Cycles].map(field),
            meter_field: meter_field(&aircraft),
            problems: own.map(Problem::to_string).collect(),
            aircraft,
        }
    };
    let aircraft = store::fleet::all_aircraft(db).await?.into_iter();
    let in_service = aircraft.filter(|it| !it.details.is_retired_by(request.today));
    let page = ReadingsPage {
        shell: request.shell(),
        form,
        lines: in_service.filter(|it| fleet.has(it.id)).map(line).collect(),
    };
    html_with(form, &page)
}

fn field_name(clock: Clock, aircraft: &Aircraft) -> String {
    format!("{clock}_{}", aircraft.id)
}

fn meter_field(aircraft: &Aircraft) -> String {
    format!("meter_changed_{}", aircraft.id)
}

#[derive(Template)]
#[template(path = "readings/history.html")]
struct ReadingHistoryPage<'a> {
    shell: PageShell,
    form: &'a Form,
    aircraft: Aircraft,
    grid: Grid,
    voidable: Vec<(String, String)>,
    has_new_meter: bool,
}

pub async fn history(request: RequestContext) -> Reply {
    history_page(&request, &request.form()).await
}

pub async fn void(request: RequestContext) -> Reply {
    let mut form = request.form();
    let voided = async {
        let (id, reason) = form.read(|fields| {
            (
                fields.required("reading", Fields::id),
                fields.required("reason", Fields::text),
            )
        })?;
        readings::void(request.pool(), &request.actor(), id, &reason).await
    }
    .await;
    match form.unless_refused(voided)? {
        Some(aircraft) => see(format!("/aircraft/{aircraft}/readings?done=voided")),
        None => history_page(&request, &form).await,
    }
}

async fn history_page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let aircraft = store::fleet::aircraft(db, request.id()?).await?;
    let mut stored = store::readings::stored(db, &[aircraft.id]).await?;
    stored.reverse();
    let rows = stored.iter().map(|it| {
        let totals = it.reading.totals;
        let state = match it.voided {
            true => Item::text("Voided").tone(Tone::Bad),
            false => Item::maybe(it.reading.meter_changed.then_some("Meter changed")),
        };
        vec![
            Item::date(it.reading.date),
            Item::number(totals.on(Clock::Hours), 1),
            Item::number(totals.on(Clock::Cycles), 0),
            state,
        ]
    });
    let columns = [
        left("Date").key("date"),
        right("Hours").key("hours"),
        right("Cycles").key("cycles"),
        left("State").key("state"),
    ];
    let grid = Grid::new(&columns, rows).unstacked().sorted(request);
    if request.wants_file() {
        return request.download_about(
            &[&aircraft.details.registration],
            "readings",
            &grid.sheet(),
        );
    }
    let voidable = stored.iter().filter(|it| !it.voided).map(|it| {
        let totals = [Clock::Hours, Clock::Cycles]
            .map(|clock| it.reading.totals.on(clock).map(|total| clock.show(total)));
        let totals = Vec::from_iter(totals.into_iter().flatten()).join(", ");
        let mark = if it.reading.meter_changed {
            ", meter changed"
        } else {
            ""
        };
        let label = format!("{}: {totals}{mark}", day(it.reading.date));
        (it.id.to_string(), label)
    });
    let page = ReadingHistoryPage {
        shell: request.shell(),
        form,
        grid: grid.when_empty(
            "No reading has been entered. The totals given with removals count as readings too.",
        ),
        voidable: voidable.collect(),
        has_new_meter: stored
            .iter()
            .any(|it| it.reading.meter_changed && !it.voided),
        aircraft,
    };
    html_with(form, &page)
}
