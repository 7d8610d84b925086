//! Logging a removal, on one screen.

use askama::Template;
use serde::{Deserialize, Serialize};

use super::planning::schedule;
use super::{FleetChoices, category_choices, entry, readings};
use crate::actions::Result;
use crate::actions::accounts::Secret;
use crate::actions::planning::load_usage_of;
use crate::actions::removals::{self, Submission, occupancy};
use crate::domain::ComponentId;
use crate::domain::event::Named;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::fleet::Aircraft;
use crate::domain::quantity::{Clock, Hours};
use crate::planning::supply::StockOutlook;
use crate::store::fitments::ShelfUnit;
use crate::store::{self, Connection};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{PositionDiagram, Spot};

/// The value of `type` that means that nothing came off.
const FITTING_ONLY: &str = "fit";
/// With more component types than this, the form has a box to find one.
const MOST_TO_SCAN: usize = 12;

#[derive(Template)]
#[template(path = "log.html")]
struct LogPage<'a> {
    shell: PageShell,
    form: &'a Form,
    fleet: Vec<(String, String)>,
    airframe: Option<AircraftChoices>,
    components: Vec<(String, String)>,
    categories: Vec<(String, String)>,
}

/// What the form knows of the chosen aircraft, so that it needs no signal once it is open.
struct AircraftChoices {
    registration: String,
    last_hours: String,
    last_cycles: String,
    layouts: Vec<PositionDiagram>,
    shelves: Vec<UnitsToFit>,
}

/// What there is to fit, of one component type.
struct UnitsToFit {
    component: ComponentId,
    units: Vec<ShelfUnit>,
    /// Part numbers, each with how many are on hand.
    parts: Vec<(String, i32)>,
    summary: String,
}

/// A tapped position, as the page showed it. It travels as the value of one radio button.
#[derive(Serialize, Deserialize, Default)]
struct Tapped {
    component: String,
    position: Option<String>,
    serial: String,
    occupancy: String,
}

impl Tapped {
    fn of(layout: &PositionDiagram, spot: &Spot) -> Self {
        Self {
            component: layout.component.details.name.clone(),
            position: spot.code.clone(),
            serial: spot.serial().to_owned(),
            occupancy: occupancy(spot.fitted.as_ref()),
        }
    }

    fn posted(form: &Form) -> Option<Self> {
        serde_json::from_str(form.values.get("spot")?).ok()
    }

    fn value(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

impl LogPage<'_> {
    fn value_of(&self, layout: &PositionDiagram, spot: &Spot) -> String {
        Tapped::of(layout, spot).value()
    }

    fn is_tapped(&self, layout: &PositionDiagram, spot: &Spot) -> bool {
        let own = Tapped::of(layout, spot);
        Tapped::posted(self.form).is_some_and(|it| {
            (it.component, &it.position) == (own.component, &own.position)
                && (it.position.is_some() || it.occupancy == own.occupancy)
        })
    }

    /// Component types with no diagram are folded away once there are many.
    fn is_open(&self, layouts: &[PositionDiagram], layout: &PositionDiagram) -> bool {
        layouts.len() <= 6
            || layout.has_diagram()
            || layout.spots.iter().any(|spot| self.is_tapped(layout, spot))
    }

    fn asks_about_donor(&self) -> bool {
        let is_fitted_elsewhere = |it: &Problem| it.field == "serial_on" && it.is_conflict;
        self.form.values.get("donor").is_some()
            || self.form.problems.iter().any(is_fitted_elsewhere)
    }
}

pub async fn form(request: RequestContext) -> Reply {
    let (mut form, mut db) = (request.form(), request.db().await?);
    form.values.set("date", request.today);
    form.values.set("type", "unscheduled");
    form.values
        .set("aircraft", request.query.text("aircraft").to_uppercase());
    let airframe = airframe(&mut db, &mut form, true).await?;
    let component = request.query.parsed("component");
    let is_asked = |spot: &&Spot| spot.code.as_deref() == request.query.get("position");
    let layouts = airframe.iter().flat_map(|it| &it.layouts);
    for layout in layouts.filter(|it| Some(it.component.id) == component) {
        if let Some(spot) = layout.spots.iter().find(is_asked) {
            form.values.set("spot", Tapped::of(layout, spot).value());
            form.values.set("serial_off", spot.serial());
            form.values.set(
                "type",
                if spot.is_empty {
                    FITTING_ONLY
                } else {
                    "unscheduled"
                },
            );
        }
    }
    page(&request, &mut db, form, airframe).await
}

pub async fn submit(request: RequestContext) -> Reply {
    let mut form = request.form();
    // An entry that was refused while it waited on a phone comes back to be looked at first.
    if form.values.get("review").is_none() {
        let log = async |entry| removals::log(request.pool(), &request.actor(), entry).await;
        if let Some(logged) = form.submit_as(submission(&form), log).await? {
            let done = if logged.is_repeat { "repeat" } else { "saved" };
            return see(format!("{}?done={done}", entry::url_of(logged.event)));
        }
    }
    let mut problems = form.problems.iter_mut();
    if let Some(reused) = problems.find(|it| it.field == "Idempotency-Key") {
        let why = "it has already saved an entry. Save again to log this as another";
        *reused = Problem::conflict("form", why);
        form.values.0.remove("key");
    }
    let mut db = request.db().await?;
    let airframe = airframe(&mut db, &mut form, false).await?;
    page(&request, &mut db, form, airframe).await
}

fn submission(form: &Form) -> Result<Submission> {
    let (mut values, tapped) = (form.values.clone(), Tapped::posted(form));
    if let Some(tapped) = &tapped {
        values.set("component", &tapped.component);
        values.set("position", tapped.position.as_deref().unwrap_or_default());
        if tapped.position.is_none() && values.get("serial_off").is_none() {
            values.set("serial_off", &tapped.serial);
        }
    }
    let is_fitting_only = values.get("type") == Some(FITTING_ONLY);
    if is_fitting_only {
        values.remove(&["type", "serial_off", "left_empty"]);
    }
    let submission = Fields::read(&values, form.today, |fields| {
        if fields.raw("component").is_none() {
            fields.refuse("component", "tap the position that was changed");
        }
        Submission {
            entry: Named::take(fields),
            is_fitting_only,
            key: fields.name("key"),
            seen: tapped
                .filter(|it| it.position.is_some())
                .map(|it| it.occupancy),
            donor: fields.parsed("donor"),
            acceptance: form.acceptance(),
        }
    });
    Ok(submission?)
}

async fn page(
    request: &RequestContext,
    db: &mut Connection,
    mut form: Form,
    airframe: Option<AircraftChoices>,
) -> Reply {
    if form.values.get("key").is_none() {
        form.values.set("key", Secret::new().0);
    }
    let in_service = |it: &Aircraft| {
        !it.details.is_retired_by(request.today)
            || it.details.registration == form.values.text("aircraft")
    };
    let fleet = store::fleet::all_aircraft(db).await?.into_iter();
    let fleet = fleet.filter(in_service).map(|it| it.details);
    let fleet = fleet.map(|it| (it.registration, it.type_name.unwrap_or_default()));
    let page = LogPage {
        shell: request.shell(),
        form: &form,
        fleet: fleet.collect(),
        airframe,
        components: FleetChoices::by_name(&FleetChoices::load(db).await?.components),
        categories: category_choices(db).await?,
    };
    html_with(&form, &page)
}

async fn airframe(
    db: &mut Connection,
    form: &mut Form,
    offers_totals: bool,
) -> Result<Option<AircraftChoices>> {
    let Some(aircraft) = store::fleet::aircraft_named(db, form.values.text("aircraft")).await?
    else {
        return Ok(None);
    };
    let fleet = load_usage_of(db, &[aircraft.id], form.today).await?;
    let flying = fleet.flying.of(aircraft.id);
    for clock in [Clock::Hours, Clock::Cycles] {
        if let Some((_, total)) = flying.last_reading(clock).filter(|_| offers_totals) {
            form.values.set(clock.as_str(), Hours::nearest(total));
        }
    }
    let layouts = PositionDiagram::of(db, &aircraft).await?;
    let components: Vec<_> = layouts.iter().map(|it| it.component.id).collect();
    Ok(Some(AircraftChoices {
        last_hours: readings::hint(flying, Clock::Hours),
        last_cycles: readings::hint(flying, Clock::Cycles),
        shelves: shelves(db, &components).await?,
        registration: aircraft.details.registration,
        layouts,
    }))
}

async fn shelves(db: &mut Connection, components: &[ComponentId]) -> Result<Vec<UnitsToFit>> {
    let mut units = store::fitments::on_the_shelf(db, components).await?;
    let stock = store::plans::stock::<StockOutlook>(db, components).await?;
    let shelf = |&component: &ComponentId| {
        let stock = stock.iter().find(|(id, _)| *id == component);
        let stock = stock.map(|(_, stock)| &stock.0);
        let lines = stock.iter().flat_map(|stock| &stock.lines);
        let units = units.extract_if(.., |unit| unit.component_id == component);
        let parts = lines.filter_map(|line| Some((line.part.clone()?, line.on_hand)));
        let summary = stock.map(|stock| format!("{} on hand.", stock.on_hand().max(0)));
        UnitsToFit {
            component,
            units: units.collect(),
            parts: parts.collect(),
            summary: summary.unwrap_or_default(),
        }
    };
    Ok(components.iter().map(shelf).collect())
}
