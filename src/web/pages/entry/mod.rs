//! One removal or installation: what it says, what came of it, and who has touched it.

mod correction;

use askama::Template;
pub use correction::{correct_installation, correct_removal, installation_form, removal_form};

use super::{audit, removals};
use crate::actions::planning::{load_records, load_usage_of};
use crate::actions::{Error, Result};
use crate::domain::event::{EventRef, PriorUse, Recorded, Removal, Unit};
use crate::domain::quantity::{Clock, Totals, with_commas};
use crate::domain::words::counted;
use crate::domain::{ComponentId, Date};
use crate::planning::plan::Plan;
use crate::store::listing::Window;
use crate::store::{self, Connection, removal_log};
use crate::web::format::log_url;
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::web::widgets::Item;
use crate::wording::fit::against_usual;
use crate::wording::{capitalised, day};

#[derive(Template)]
#[template(path = "entry/show.html")]
struct EntryPage {
    shell: PageShell,
    title: String,
    url: String,
    log_another: String,
    is_voided: bool,
    /// The life that the unit reached, and how that compares with the usual.
    life: Option<(String, String)>,
    stock_flag: Option<String>,
    facts: Vec<(&'static str, Item)>,
    history: audit::Trail,
}

pub fn url_of(event: EventRef) -> String {
    match event {
        EventRef::Removal(id) => format!("/removals/{id}"),
        EventRef::Installation(id) => format!("/installations/{id}"),
    }
}

pub async fn removal(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let filter = removal_log::RemovalFilter {
        id: Some(request.id()?),
        ..Default::default()
    };
    let mut listing = removal_log::list(db, &filter, &Window::default()).await?;
    let row = listing.rows.pop().ok_or(Error::NotFound)?;
    let (it, event) = (&row.removal, EventRef::Removal(row.removal.id));
    let plan = store::plans::of_component(db, it.component_id).await?;
    let plan = plan.map(|stored| stored.result);
    let coming_off = Unit {
        serial: row.serial.clone(),
        ..it.off.clone()
    };
    let going_on = match (it.left_empty, it.ends) {
        (true, Some(_)) => Item::none(),
        (true, None) => Item::text("None: left empty"),
        (false, _) => unit(it.component_id, &it.on),
    };
    let component = Item::component(&row.component, it.component_id);
    let cause = Item::maybe(it.cause.as_ref()).note(removals::category(&row));
    let finding = Item::maybe(it.shop.finding.map(capitalised)).note(it.shop.date.map(day));
    let installation = Item::maybe(it.ends.map(|_| "The entry for when this unit was fitted"))
        .link(it.ends.map(|id| url_of(EventRef::Installation(id))));
    let facts = vec![
        ("Aircraft", Item::aircraft(&row.aircraft, it.aircraft_id)),
        ("Component", component.note(removals::place(&row))),
        ("Date", Item::date(it.date)),
        ("Station", Item::maybe(it.station.as_ref())),
        ("Airframe totals", totals(it.totals)),
        ("Type", Item::text(capitalised(it.kind))),
        ("Cause", cause),
        (
            "Delay",
            Item::maybe(it.delay_minutes.map(|it| counted(it, "minute"))),
        ),
        ("Unit off", unit(it.component_id, &coming_off)),
        ("Unit on", going_on.note(prior_use(it.prior_use))),
        ("Shop finding", finding),
        ("Outcome", Item::maybe(it.shop.outcome.map(capitalised))),
        ("Installation", installation),
        (
            "Id in the sending system",
            Item::maybe(it.source_id.as_ref()),
        ),
    ];
    html(&EntryPage {
        shell: request.shell(),
        title: format!("{} off {}", row.component, row.aircraft),
        url: url_of(event),
        log_another: log_url(&row.aircraft, None),
        is_voided: row.voided,
        life: life(db, it, row.serial.as_deref(), plan.as_ref(), request.today).await?,
        stock_flag: stock_flag(plan.as_ref())
            .filter(|_| request.query.get("done") == Some("saved")),
        facts,
        history: audit::Trail::of(db, event.into()).await?,
    })
}

pub async fn installation(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let stored = store::events::installation(db, request.id()?).await?;
    let (it, event) = (&stored.event, EventRef::Installation(stored.event.id));
    let (aircraft, component) = names(db, it).await?;
    let going_on = unit(it.component_id, &it.unit).note(prior_use(it.prior_use));
    let on_wing = totals(it.on_wing).note(it.on_wing_date.map(day));
    let facts = vec![
        ("Aircraft", Item::aircraft(&aircraft, it.aircraft_id)),
        ("Component", Item::component(&component, it.component_id)),
        ("Position", Item::maybe(it.position.as_ref())),
        ("Date", Item::date(it.date)),
        ("Airframe totals", totals(it.totals)),
        ("Unit on", going_on),
        ("Stated time on wing", on_wing),
        (
            "Id in the sending system",
            Item::maybe(it.source_id.as_ref()),
        ),
    ];
    html(&EntryPage {
        shell: request.shell(),
        title: format!("{component} fitted to {aircraft}"),
        url: url_of(event),
        log_another: log_url(&aircraft, None),
        is_voided: stored.voided,
        life: None,
        stock_flag: None,
        facts,
        history: audit::Trail::of(db, event.into()).await?,
    })
}

/// Those of the event's aircraft and component type.
async fn names<T>(db: &mut Connection, event: &Recorded<T>) -> Result<(String, String)> {
    let aircraft = store::fleet::aircraft(db, event.aircraft_id).await?;
    let component = store::fleet::component(db, event.component_id).await?;
    Ok((aircraft.details.registration, component.details.name))
}

async fn life(
    db: &mut Connection,
    removal: &Recorded<Removal>,
    serial: Option<&str>,
    plan: Option<&Plan>,
    today: Date,
) -> Result<Option<(String, String)>> {
    let fitments = store::fitments::of_units(db, removal.component_id, serial.as_slice()).await?;
    let mut aircraft: Vec<_> = fitments.iter().map(|it| it.aircraft_id).collect();
    aircraft.push(removal.aircraft_id);
    let fleet = load_usage_of(db, &aircraft, today).await?;
    let records = load_records(db, &fleet, removal.component_id).await?;
    let aged_records = records.measure(&fleet);
    let clock = plan.map_or(aged_records.clock, |it| it.forecast.clock);
    let origin = records.component.details.age_from();
    let mut aged = aged_records.on(clock).iter();
    let Some(aged) = aged.find(|it| it.fitment.removal_id == Some(removal.id)) else {
        return Ok(None);
    };
    let age = aged.at_end().since(origin);
    if !age.is_known() {
        let why = format!(
            "The unit's age since {origin} is not on record, so this removal is left out of the life estimates."
        );
        return Ok(Some((
            "The age that this unit reached is unknown.".into(),
            why,
        )));
    }
    let usual = against_usual(plan.and_then(|it| it.fits.first()), age.amount, clock);
    let reached = format!(
        "The unit reached {} since {origin}.",
        clock.show(age.amount)
    );
    Ok(Some((reached, usual)))
}

fn stock_flag(plan: Option<&Plan>) -> Option<String> {
    let on_hand = plan?.forecast.stock.as_ref()?.on_hand();
    (on_hand <= 0).then(|| {
        "The records show no spare of this type on hand. Ask a planner to count the stock.".into()
    })
}

fn unit(component: ComponentId, unit: &Unit) -> Item {
    let names = [unit.serial.as_deref(), unit.part.as_deref()];
    let names: Vec<_> = names.into_iter().flatten().collect();
    if names.is_empty() {
        return Item::text("Not named");
    }
    Item::text(names.join(", part ")).link_to_unit(component, unit.serial.as_deref())
}

fn in_words(totals: Totals) -> Option<String> {
    let hours = totals.hours.map(|it| format!("{} h", with_commas(it)));
    let cycles = totals.on(Clock::Cycles).map(|it| Clock::Cycles.show(it));
    let known = [hours, cycles].into_iter().flatten();
    known.reduce(|hours, cycles| format!("{hours}, {cycles}"))
}

fn totals(totals: Totals) -> Item {
    Item::maybe(in_words(totals))
}

fn prior_use(prior_use: PriorUse) -> String {
    let ages = [
        (prior_use.since_new, "new"),
        (prior_use.since_overhaul, "overhaul"),
    ];
    let ages = ages
        .into_iter()
        .filter_map(|(age, origin)| Some(format!("{} since {origin}", in_words(age)?)));
    Vec::from_iter(ages).join("; ")
}
