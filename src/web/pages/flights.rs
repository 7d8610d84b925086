//! One aircraft's flight log, with the totals that it comes to.

use askama::Template;

use crate::actions::Fate;
use crate::actions::flights::{self, DayChoice};
use crate::actions::planning::load_usage_of;
use crate::domain::Date;
use crate::domain::fields::{Entry, Fields};
use crate::domain::fleet::Aircraft;
use crate::domain::quantity::Clock;
use crate::store::{self, flights::StoredFlight};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item, Tone, window};
use crate::wording::{InWords, capitalised, day, left, right};

const MOST_DOUBTS: usize = 10;

#[derive(Template)]
#[template(path = "readings/flights.html")]
struct FlightsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// The form that voids a flight was posted.
    is_voiding: bool,
    aircraft: Aircraft,
    /// The latest first.
    doubts: Vec<String>,
    choices: Vec<(String, String)>,
    grid: Grid,
    /// Those on this page of the list.
    voidable: Vec<(String, String)>,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form().with("date", request.today)).await
}

pub async fn enter(request: RequestContext) -> Reply {
    let aircraft = store::fleet::aircraft(&mut *request.db().await?, request.id()?).await?;
    let (mut form, actor) = (
        request
            .form()
            .with("aircraft", aircraft.details.registration),
        request.actor(),
    );
    let entry = form.read(|fields| (Entry::take(fields), fields.parsed("day")));
    let enter = async |(row, day)| flights::enter(request.pool(), &actor, &row, day).await;
    match form.submit_as(entry, enter).await? {
        Some((Fate::AlreadyThere, _)) => see(format!("{}?done=repeat", request.uri.path())),
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, &form).await,
    }
}

pub async fn void(request: RequestContext) -> Reply {
    let (aircraft, mut form, actor) = (request.id()?, request.form(), request.actor());
    let entry = form.read(|it| {
        (
            it.required("entry", Fields::id),
            it.required("reason", Fields::text),
        )
    });
    let void = async |(id, reason): (_, String)| {
        flights::void(request.pool(), &actor, aircraft, id, &reason).await
    };
    match form.submit_as(entry, void).await? {
        Some(()) => see(format!("/aircraft/{aircraft}/flights?done=voided")),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let aircraft = store::fleet::aircraft(db, request.id()?).await?;
    let fleet = load_usage_of(db, &[aircraft.id], request.today).await?;
    let flying = fleet.flying.of(aircraft.id);
    let until: Option<Date> = request.query.parsed("to");
    let listing = store::flights::list(db, aircraft.id, until, &window(request)).await?;
    let row = |StoredFlight { flight, voided, .. }: &StoredFlight| {
        let total = |clock| {
            flight
                .flown
                .on(clock)
                .and(flying.total_on(clock, flight.date))
                .filter(|_| !voided)
        };
        vec![
            Item::date(flight.date).note(flight.number.clone()),
            Item::number(flight.flown.on(Clock::Hours), 1),
            Item::number(flight.flown.on(Clock::Cycles), 0),
            Item::number(total(Clock::Hours), 1),
            Item::number(total(Clock::Cycles), 0),
            Item::maybe(voided.then_some("Voided")).tone(Tone::Quiet),
        ]
    };
    let columns = [
        left("Date").key("date"),
        right("Hours flown"),
        right("Cycles flown"),
        right("Total hours"),
        right("Total cycles"),
        left("State"),
    ];
    let grid = Grid::new(&columns, listing.rows.iter().map(row))
        .unstacked()
        .paged(request, listing.total);
    if request.wants_file() {
        return request.download_about(&[&aircraft.details.registration], "flights", &grid.sheet());
    }
    let label = |it: &StoredFlight| {
        let number = it
            .flight
            .number
            .as_ref()
            .map(|it| format!(", flight {it}"))
            .unwrap_or_default();
        (
            it.id.to_string(),
            format!(
                "{}{number}: {}",
                day(it.flight.date),
                it.flight.flown.in_words()
            ),
        )
    };
    let doubts = flying.flight_doubts().into_iter().rev().take(MOST_DOUBTS);
    let choices = [
        (DayChoice::Add, "Add to them"),
        (DayChoice::Replace, "Replace them"),
    ];
    let page = FlightsPage {
        shell: request.shell(),
        form,
        is_voiding: request.uri.path().ends_with("/void"),
        doubts: doubts.map(|it| capitalised(it.in_words())).collect(),
        choices: choices
            .map(|(it, label)| (it.to_string(), label.to_owned()))
            .into(),
        grid: grid.when_empty("No flight is logged. Log one here, or import a flights file."),
        voidable: listing
            .rows
            .iter()
            .filter(|it| !it.voided)
            .map(label)
            .collect(),
        aircraft,
    };
    html_with(form, &page)
}
