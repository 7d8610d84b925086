//! Airframe readings: the whole fleet's on one screen, and one aircraft's history.

use askama::Template;

use crate::actions::Result;
use crate::actions::logging::readings;
use crate::actions::planning::Fleet;
use crate::domain::AircraftId;
use crate::domain::event::Reading;
use crate::domain::fields::{Fields, Problem};
use crate::domain::fleet::Aircraft;
use crate::domain::flying::Flying;
use crate::domain::horizon::AsOf;
use crate::domain::quantity::{Clock, grouped};
use crate::store;
use crate::web::Reply;
use crate::web::format::day;
use crate::web::frame::{Frame, html_with, see};
use crate::web::visit::{Typed, Visit};
use crate::web::widgets::{Form, Grid, Item, Tone};

#[derive(Template)]
#[template(path = "readings/form.html")]
struct ReadingsPage<'a> {
    frame: Frame,
    form: &'a Form,
    lines: Vec<Line>,
}

struct Line {
    aircraft: Aircraft,
    /// For hours and then cycles: the field's name, and the last reading.
    fields: [(String, String); 2],
    problems: Vec<String>,
}

/// "12,345.6 on 3 May 2025".
pub fn last(flying: &Flying, clock: Clock) -> Option<String> {
    let (date, total) = flying.last_reading(clock)?;
    Some(format!(
        "{} on {}",
        grouped(total, usize::from(clock == Clock::Hours)),
        day(date)
    ))
}

pub async fn form(visit: Visit) -> Reply {
    let mut form = visit.form();
    form.values.set("date", visit.today);
    page(&visit, &form).await
}

pub async fn submit(visit: Visit) -> Reply {
    let mut form = visit.form();
    let fleet = store::fleet::all_aircraft(&mut *visit.db().await?).await?;
    let recorded = async {
        readings::record(
            visit.pool(),
            &visit.actor(),
            typed(&form, &fleet)?,
            &form.acceptance(),
        )
        .await
    }
    .await;
    match form.unless_refused(recorded)? {
        Some(_) => see("/readings?done=saved"),
        None => page(&visit, &form).await,
    }
}

fn typed(form: &Form, fleet: &[Aircraft]) -> Result<Vec<(AircraftId, Reading)>> {
    let date = form.read(|fields| fields.required("date", Fields::past_date))?;
    let (mut readings, mut problems) = (Vec::new(), Vec::new());
    for aircraft in fleet {
        let mut own = Typed::default();
        for clock in [Clock::Hours, Clock::Cycles] {
            own.set(
                clock.as_str(),
                form.values.text(&field_name(clock, aircraft)),
            );
        }
        match Fields::read(&own, form.today, |fields| fields.totals("hours", "cycles")) {
            Ok(totals) if totals.is_empty() => {}
            Ok(totals) => readings.push((aircraft.id, Reading { date, totals })),
            Err(found) => problems.extend(found.into_iter().map(|it| {
                Problem::invalid(
                    it.field,
                    format!("for {} {}", aircraft.details.registration, it.message),
                )
            })),
        }
    }
    if readings.is_empty() && problems.is_empty() {
        problems.push(Problem::invalid(
            "hours",
            "give the totals of at least one aircraft",
        ));
    }
    if problems.is_empty() {
        Ok(readings)
    } else {
        Err(problems.into())
    }
}

async fn page(visit: &Visit, form: &Form) -> Reply {
    let db = &mut *visit.db().await?;
    let fleet = Fleet::load(db, AsOf::Today(visit.today)).await?;
    let line = |aircraft: Aircraft| {
        let field = |clock| {
            let last = last(fleet.flying.of(aircraft.id), clock).map(|it| format!("Last: {it}"));
            (field_name(clock, &aircraft), last.unwrap_or_default())
        };
        let mention = format!(" {} ", aircraft.details.registration);
        let own = form
            .problems
            .iter()
            .filter(|it| format!(" {}", it.message).contains(&mention));
        Line {
            fields: [Clock::Hours, Clock::Cycles].map(field),
            problems: own.map(Problem::to_string).collect(),
            aircraft,
        }
    };
    let in_service = store::fleet::all_aircraft(db)
        .await?
        .into_iter()
        .filter(|it| !it.details.is_retired_by(visit.today));
    let page = ReadingsPage {
        frame: visit.frame(),
        form,
        lines: in_service.filter(|it| fleet.has(it.id)).map(line).collect(),
    };
    html_with(form, &page)
}

fn field_name(clock: Clock, aircraft: &Aircraft) -> String {
    format!("{clock}_{}", aircraft.id)
}

#[derive(Template)]
#[template(path = "readings/history.html")]
struct HistoryPage<'a> {
    frame: Frame,
    form: &'a Form,
    aircraft: Aircraft,
    grid: Grid,
    standing: Vec<(String, String)>,
}

pub async fn history(visit: Visit) -> Reply {
    history_page(&visit, &visit.form()).await
}

pub async fn void(visit: Visit) -> Reply {
    let mut form = visit.form();
    let voided = async {
        let (id, reason) = form.read(|fields| {
            let id = fields.required("reading", |fields, name| {
                fields.with(name, |text| text.parse().or(Err("is not a reading".into())))
            });
            (id, fields.required("reason", Fields::text))
        })?;
        readings::void(visit.pool(), &visit.actor(), id, &reason).await
    }
    .await;
    match form.unless_refused(voided)? {
        Some(aircraft) => see(format!("/aircraft/{aircraft}/readings?done=voided")),
        None => history_page(&visit, &form).await,
    }
}

async fn history_page(visit: &Visit, form: &Form) -> Reply {
    let db = &mut *visit.db().await?;
    let aircraft = store::fleet::aircraft(db, visit.id()?).await?;
    let mut stored = store::readings::stored(db, &[aircraft.id]).await?;
    stored.reverse();
    let rows = stored.iter().map(|it| {
        let totals = it.reading.totals;
        let state = Item::maybe(it.voided.then_some("Voided")).tone(Tone::Bad);
        vec![
            Item::date(it.reading.date),
            Item::number(totals.on(Clock::Hours), 1),
            Item::number(totals.on(Clock::Cycles), 0),
            state,
        ]
    });
    let columns = [
        ("date", "Date"),
        ("hours", ">Hours"),
        ("cycles", ">Cycles"),
        ("state", "State"),
    ];
    let grid = Grid::new(&columns, rows).unstacked().sorted(visit);
    if visit.wants_file() {
        return visit.download("readings", &grid.sheet());
    }
    let standing = stored.iter().filter(|it| !it.voided).map(|it| {
        let totals = [Clock::Hours, Clock::Cycles]
            .map(|clock| it.reading.totals.on(clock).map(|total| clock.show(total)));
        (
            it.id.to_string(),
            format!(
                "{}: {}",
                day(it.reading.date),
                Vec::from_iter(totals.into_iter().flatten()).join(", ")
            ),
        )
    });
    let page = HistoryPage {
        frame: visit.frame(),
        form,
        grid: grid.when_empty(
            "No reading has been entered. The totals given with removals count as readings too.",
        ),
        standing: standing.collect(),
        aircraft,
    };
    html_with(form, &page)
}
