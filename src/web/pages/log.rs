//! Logging a removal, on one screen.

use crate::domain::Date;
use crate::domain::typed_number::unambiguous;
use crate::wording::day;
use askama::Template;
use serde::{Deserialize, Serialize};

use super::{FleetChoices, category_choices, entry, readings};
use crate::actions::Result;
use crate::actions::accounts::Secret;
use crate::actions::planning::load_usage_of;
use crate::actions::removals::{self, Submission, occupancy};
use crate::actions::whereabouts;
use crate::domain::ComponentId;
use crate::domain::event::Named;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::fleet::Aircraft;
use crate::domain::quantity::{Clock, Hours};
use crate::domain::station::Stations;
use crate::domain::whereabouts::UnitState;
use crate::planning::supply::StockOutlook;
use crate::store::{self, Connection};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{PositionDiagram, Spot};

/// The value of `type` that means that nothing came off.
const FITTING_ONLY: &str = "fit";
/// With more component types than this, the form has a box to find one.
const MOST_TO_SCAN: usize = 12;
/// Of one component type, the serials that are offered.
const MOST_SPARES: usize = 20;

#[derive(Template)]
#[template(path = "log.html")]
struct LogPage<'a> {
    shell: PageShell,
    form: &'a Form,
    fleet: Vec<(String, String)>,
    airframe: Option<AircraftChoices>,
    /// Its date is only the server's guess, which the phone may better.
    offers_today: bool,
    /// What data quality has asked for.
    gap: Option<String>,
    /// The key of an entry on the phone that is to be corrected.
    entry: Option<&'a str>,
    components: Vec<(String, String)>,
    categories: Vec<(String, String)>,
}

/// What the form knows of the chosen aircraft, so that it needs no signal once it is open.
struct AircraftChoices {
    registration: String,
    last_hours: String,
    last_cycles: String,
    /// The last on record, and their day.
    totals: Vec<(Clock, String)>,
    read_on: Option<Date>,
    layouts: Vec<PositionDiagram>,
    shelves: Vec<UnitsToFit>,
    stations: Vec<(String, String)>,
}

/// What there is to fit, of one component type.
struct UnitsToFit {
    component: ComponentId,
    /// By serial, those at the aircraft's base first.
    units: Vec<(String, UnitState)>,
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
    let (shell, mut form, mut db) = (request.shell(), request.form(), request.db().await?);
    let (query, is_earlier) = (&request.query, gap(&request).is_some());
    form.values
        .set("aircraft", query.text("aircraft").to_uppercase());
    let airframe = airframe(&mut db, &mut form, !is_earlier).await?;
    let (component, missing) = (query.parsed("component"), query.get("missing"));
    let mut layouts = airframe.iter().flat_map(|it| &it.layouts);
    let layout = layouts.find(|it| Some(it.component.id) == component);
    let is_asked = |spot: &&Spot| {
        spot.code.as_deref() == query.get("position") && (spot.code.is_some() || !is_earlier)
    };
    let spot = layout.and_then(|it| it.spots.iter().find(is_asked));
    if let Some((layout, spot)) = layout.zip(spot) {
        form.values.set("spot", Tapped::of(layout, spot).value());
    } else if let Some(id) = component.filter(|_| missing.is_some()) {
        form.values.set(
            "component",
            store::fleet::component(&mut db, id).await?.details.name,
        );
        form.values.set("position", query.text("position"));
    }
    let (kind, field, serial) = match (missing, spot) {
        (Some("fitting"), _) => (FITTING_ONLY, "serial_on", query.text("serial")),
        (Some(_), _) => ("unscheduled", "serial_off", query.text("serial")),
        (None, Some(spot)) if spot.is_empty => (FITTING_ONLY, "serial_off", ""),
        (None, spot) => ("unscheduled", "serial_off", spot.map_or("", Spot::serial)),
    };
    form.values.set("type", kind);
    form.values.set(field, serial);
    if !is_earlier {
        form.values.set("date", request.today);
    }
    page(&request, shell, &mut db, form, airframe).await
}

/// For an entry that is missing from an earlier day, whose date and totals must not be today's.
fn gap(request: &RequestContext) -> Option<String> {
    let known = day(request.query.parsed("beside")?);
    let unit = request
        .query
        .get("serial")
        .filter(|it| it.len() <= 40 && !it.contains(' '));
    let unit = unit.unwrap_or("The unit");
    Some(match request.query.get("missing")? {
        "fitting" => format!(
            "{unit} came off on {known}. Give the earlier date and totals at which it was fitted."
        ),
        _ => format!(
            "{unit} was fitted on {known}. Give the date and totals at which it came off, and why."
        ),
    })
}

pub async fn submit(request: RequestContext) -> Reply {
    let mut form = request.form();
    // This asks for the form with these values in it, and saves nothing.
    if form.values.get("review").is_none() {
        let log = async |entry| removals::log(request.pool(), &request.actor(), entry).await;
        if let Some(logged) = form.submit_as(submission(&form), log).await? {
            let done = if logged.is_repeat { "repeat" } else { "saved" };
            return see(format!("{}?done={done}", entry::url_of(logged.event)));
        }
    }
    let mut problems = form.problems.iter_mut();
    if let Some(reused) = problems.find(|it| it.field == "Idempotency-Key") {
        let why =
            "this form has already saved an entry. Save again to log this as a separate entry";
        *reused = Problem::of_form(why);
        form.values.0.remove("key");
    }
    let (shell, mut db) = (request.shell(), request.db().await?);
    let airframe = airframe(&mut db, &mut form, false).await?;
    page(&request, shell, &mut db, form, airframe).await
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

/// The shell is made first, so that the page holds every entry saved before the shell's time.
async fn page(
    request: &RequestContext,
    shell: PageShell,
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
        shell,
        offers_today: request.posted.0.is_empty() && form.values.get("date").is_some(),
        gap: gap(request),
        entry: request.query.get("entry"),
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
    let (mut totals, mut read_on) = (Vec::new(), None);
    for clock in [Clock::Hours, Clock::Cycles] {
        if let Some((date, total)) = flying.last_reading(clock) {
            totals.push((clock, unambiguous(Hours::nearest(total).to_string())));
            read_on = read_on.max(Some(date));
        }
    }
    for (clock, total) in totals.iter().filter(|_| offers_totals) {
        form.values.set(clock.as_str(), total);
    }
    let layouts = PositionDiagram::of(db, &aircraft).await?;
    let components: Vec<_> = layouts.iter().map(|it| it.component.id).collect();
    let stations = store::stations::all(db).await?;
    let base = stations.outstation(aircraft.details.base.as_deref());
    if let Some(name) = stations
        .name_of(base.as_deref())
        .filter(|_| form.values.get("station").is_none())
    {
        form.values.set("station", name);
    }
    Ok(Some(AircraftChoices {
        stations: super::supply::stations::choices(db).await?,
        last_hours: readings::hint(flying, Clock::Hours),
        last_cycles: readings::hint(flying, Clock::Cycles),
        shelves: shelves(db, &components, &stations, &base, form.today).await?,
        totals,
        read_on,
        registration: aircraft.details.registration,
        layouts,
    }))
}

async fn shelves(
    db: &mut Connection,
    components: &[ComponentId],
    stations: &Stations,
    base: &Option<String>,
    today: Date,
) -> Result<Vec<UnitsToFit>> {
    let mut spares = whereabouts::spares(db, components, today).await?;
    let stock = store::plans::stock::<StockOutlook>(db, components).await?;
    let shelf = |&component: &ComponentId| {
        let stock = stock.iter().find(|(id, _)| *id == component);
        let stock = stock.map(|(_, stock)| &stock.0);
        let lines = stock.iter().flat_map(|stock| &stock.lines);
        let mut units = spares.remove(&component).unwrap_or_default();
        units.sort_by_key(|it| it.1.station != *base);
        units.truncate(MOST_SPARES);
        let parts = lines.filter_map(|line| Some((line.part.clone()?, line.on_hand)));
        let summary = stock.map(|stock| {
            let (all, name) = (stock.on_hand().max(0), stations.name_of(base.as_deref()));
            match stock
                .stations
                .iter()
                .find(|it| Some(it.name.as_str()) == name)
            {
                Some(here) => format!(
                    "{} on hand at {}, {all} in all.",
                    here.on_hand.max(0),
                    here.name
                ),
                None => format!("{all} on hand."),
            }
        });
        UnitsToFit {
            component,
            units,
            parts: parts.collect(),
            summary: summary.unwrap_or_default(),
        }
    };
    Ok(components.iter().map(shelf).collect())
}
