//! The wear of all one aircraft's positions, on one screen.

use askama::Template;

use crate::actions::measurements::{self, PlaceReadings};
use crate::actions::{Fate, Result};
use crate::domain::Date;
use crate::domain::event::Named;
use crate::domain::fields::{Fields, Problem, WHOLE_FORM};
use crate::domain::fleet::Aircraft;
use crate::domain::measurement::{Measurement, MeasurementRow, value_and_unit};
use crate::store::{self, Connection};
use crate::web::format::url;
use crate::web::http::{Form, FormValues, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{PositionDiagram, Spot};
use crate::wording::{day, wear};

/// A field's name is its component type, position and serial, as JSON. So a form that has waited on
/// a phone needs no id, and a unit that was changed meanwhile gets the reading of its position.
type FieldName = (String, Option<String>, Option<String>);

#[derive(Template)]
#[template(path = "wear/walk_round.html")]
struct WalkRoundPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// Its date is only the server's guess, which the phone may better.
    offers_today: bool,
    fleet: Vec<Aircraft>,
    aircraft: Option<Aircraft>,
    groups: Vec<MeasuredType>,
}

struct MeasuredType {
    name: String,
    /// Its unit and its limit.
    terms: String,
    fields: Vec<WearField>,
}

struct WearField {
    name: String,
    label: String,
    /// The position's name, or else the serial.
    detail: String,
    last: Option<(Date, String)>,
    /// The last value, and the least worn one that the same unit could show next.
    bounds: Option<(f64, f64)>,
}

pub fn url_of(registration: &str) -> String {
    url("/walk-round", [("aircraft", registration.to_owned())])
}

pub async fn form(request: RequestContext) -> Reply {
    let form = request
        .form()
        .with("aircraft", request.query.text("aircraft"));
    page(&request, &form.with("date", request.today)).await
}

pub async fn submit(request: RequestContext) -> Reply {
    let (mut form, actor) = (request.form(), request.actor());
    let acceptance = form.acceptance();
    let enter = async |rows| measurements::enter(request.pool(), &actor, rows, &acceptance).await;
    let Some((fate, _)) = form.submit_as(rows(&form), enter).await? else {
        return page(&request, &form).await;
    };
    let done = if fate == Fate::AlreadyThere {
        "repeat"
    } else {
        "saved"
    };
    let aircraft =
        store::fleet::aircraft_named(&mut *request.db().await?, form.values.text("aircraft"))
            .await?;
    see(aircraft.map_or(format!("/wear?done={done}"), |it| {
        format!("/aircraft/{}/wear?done={done}", it.id)
    }))
}

fn rows(form: &Form) -> Result<Vec<Named<MeasurementRow>>> {
    let (aircraft, date) = form.read(|it| {
        (
            it.required("aircraft", Fields::code),
            it.required("date", Fields::past_date),
        )
    })?;
    let (mut rows, mut problems) = (Vec::new(), Vec::new());
    for (name, typed) in &form.values.0 {
        let Ok((component, position, serial)) = serde_json::from_str::<FieldName>(name) else {
            continue;
        };
        let mut reading = Measurement {
            date,
            value: 0.0,
            position,
            serial,
        };
        let own = FormValues([("value".to_owned(), typed.clone())].into());
        match Fields::read(&own, form.today, |it| value_and_unit(it, "value")) {
            Ok(None) => {}
            Ok(Some((value, unit))) => {
                reading.value = value;
                rows.push(Named::new(
                    &aircraft,
                    &component,
                    MeasurementRow { reading, unit },
                ));
            }
            Err(found) => problems.extend(found.into_iter().map(|it| {
                Problem::invalid(
                    WHOLE_FORM,
                    format!(
                        "{}: {}",
                        measurements::named(&component, &reading),
                        it.message
                    ),
                )
            })),
        }
    }
    if problems.is_empty() {
        Ok(rows)
    } else {
        Err(problems.into())
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let (shell, db) = (request.shell(), &mut *request.db().await?);
    let aircraft = store::fleet::aircraft_named(db, form.values.text("aircraft")).await?;
    let mut fleet = store::fleet::all_aircraft(db).await?;
    fleet.retain(|it| !it.details.is_retired_by(request.today));
    let page = WalkRoundPage {
        shell,
        form,
        offers_today: request.posted.0.is_empty(),
        fleet,
        groups: match &aircraft {
            Some(aircraft) => groups(db, aircraft).await?,
            None => Vec::new(),
        },
        aircraft,
    };
    html_with(form, &page)
}

async fn groups(db: &mut Connection, aircraft: &Aircraft) -> Result<Vec<MeasuredType>> {
    let (measured, mut groups) = (store::measurements::measured_types(db).await?, Vec::new());
    for layout in PositionDiagram::of(db, aircraft).await? {
        if !measured.contains(&layout.component.id) {
            continue;
        }
        let readings = PlaceReadings::load(db, &layout.component, aircraft.id).await?;
        let terms = &layout.component.details.wear;
        let stated = [("New", terms.new), ("Limit", terms.limit)];
        let stated = stated.iter().filter_map(|(what, value)| {
            Some(format!("{what} {}", wear::reading((*value)?, &terms.unit)))
        });
        let spots = layout.spots.iter().filter(|it| !it.is_empty);
        groups.push(MeasuredType {
            name: layout.component.details.name.clone(),
            terms: Vec::from_iter(stated).join(". "),
            fields: spots.map(|it| field(&readings, it)).collect(),
        });
    }
    Ok(groups)
}

fn field(readings: &PlaceReadings, spot: &Spot) -> WearField {
    let details = &readings.component.details;
    let serial = spot.fitted.as_ref().and_then(|it| it.unit.serial.clone());
    let name: FieldName = (
        details.name.clone(),
        spot.code.clone(),
        serial.clone().filter(|_| spot.code.is_none()),
    );
    let last = spot.fitted.as_ref().and_then(|it| readings.last_of(it));
    WearField {
        name: serde_json::to_string(&name).unwrap_or_default(),
        label: spot.label.clone(),
        detail: spot.name.clone().or(serial).unwrap_or_default(),
        last: last.map(|it| (it.date, wear::reading(it.value, &details.wear.unit))),
        bounds: last.and_then(|it| Some((it.value, readings.least_worn_after(it.value)?))),
    }
}
