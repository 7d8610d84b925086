//! One removal or installation: what it says, what came of it, and who has touched it.

mod correction;

use askama::Template;
pub use correction::{correct_installation, correct_removal, installation_form, removal_form};

use super::{audit, removals};
use crate::actions::planning::{load_records, load_usage_of};
use crate::actions::{Error, Result};
use crate::domain::event::{EventRef, PriorUse, Recorded, Removal, Unit};
use crate::domain::quantity::{Clock, Totals, with_commas};
use crate::domain::{ComponentId, Date};
use crate::planning::plan::Plan;
use crate::store::listing::Window;
use crate::store::{self, Connection, removal_log};
use crate::web::format::{log_url, unit_url};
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
    let row = removal_log::list(db, &filter, &Window::default())
        .await?
        .rows
        .pop()
        .ok_or(Error::NotFound)?;
    let (it, event) = (&row.removal, EventRef::Removal(row.removal.id));
    let plan = store::plans::of_component(db, it.component_id)
        .await?
        .map(|stored| stored.result);
    let coming_off = Unit {
        serial: row.serial.clone(),
        ..it.off.clone()
    };
    let going_on = match (it.left_empty, it.ends) {
        (true, Some(_)) => Item::none(),
        (true, None) => Item::text("None: left empty"),
        (false, _) => unit(it.component_id, &it.on),
    };
    let facts = vec![
        (
            "Aircraft",
            Item::text(&row.aircraft).link(format!("/aircraft/{}", it.aircraft_id)),
        ),
        (
            "Component",
            Item::text(&row.component)
                .link(format!("/components/{}", it.component_id))
                .note(removals::place(&row)),
        ),
        ("Date", Item::date(it.date)),
        ("Airframe totals", totals(it.totals)),
        ("Type", Item::text(capitalised(it.kind))),
        (
            "Cause",
            Item::maybe(it.cause.as_ref()).note(removals::category(&row)),
        ),
        ("Unit off", unit(it.component_id, &coming_off)),
        ("Unit on", going_on.note(prior_use(it.prior_use))),
        (
            "Shop finding",
            Item::maybe(it.shop.finding.map(capitalised)).note(it.shop.date.map(day)),
        ),
        ("Outcome", Item::maybe(it.shop.outcome.map(capitalised))),
        (
            "Installation",
            Item::maybe(it.ends.map(|_| "The entry that this came with"))
                .link(it.ends.map(|id| url_of(EventRef::Installation(id)))),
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
        history: audit::Trail::of(db, event).await?,
    })
}

pub async fn installation(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let stored = store::events::installation(db, request.id()?).await?;
    let (it, event) = (&stored.event, EventRef::Installation(stored.event.id));
    let aircraft = store::fleet::aircraft(db, it.aircraft_id)
        .await?
        .details
        .registration;
    let component = store::fleet::component(db, it.component_id)
        .await?
        .details
        .name;
    let facts = vec![
        (
            "Aircraft",
            Item::text(&aircraft).link(format!("/aircraft/{}", it.aircraft_id)),
        ),
        (
            "Component",
            Item::text(&component).link(format!("/components/{}", it.component_id)),
        ),
        ("Position", Item::maybe(it.position.as_ref())),
        ("Date", Item::date(it.date)),
        ("Airframe totals", totals(it.totals)),
        (
            "Unit on",
            unit(it.component_id, &it.unit).note(prior_use(it.prior_use)),
        ),
        (
            "Stated time on wing",
            totals(it.on_wing).note(it.on_wing_date.map(day)),
        ),
    ];
    html(&EntryPage {
        shell: request.shell(),
        title: format!("{component} on to {aircraft}"),
        url: url_of(event),
        log_another: log_url(&aircraft, None),
        is_voided: stored.voided,
        life: None,
        stock_flag: None,
        facts,
        history: audit::Trail::of(db, event).await?,
    })
}

async fn life(
    db: &mut Connection,
    removal: &Recorded<Removal>,
    serial: Option<&str>,
    plan: Option<&Plan>,
    today: Date,
) -> Result<Option<(String, String)>> {
    let fitments = store::fitments::of_units(db, removal.component_id, serial.as_slice()).await?;
    let aircraft: Vec<_> = fitments
        .iter()
        .map(|it| it.aircraft_id)
        .chain([removal.aircraft_id])
        .collect();
    let fleet = load_usage_of(db, &aircraft, today).await?;
    let records = load_records(db, &fleet, removal.component_id).await?;
    let aged_records = records.measure(&fleet);
    let (clock, origin) = (
        plan.map_or(aged_records.clock, |it| it.forecast.clock),
        records.component.details.age_from(),
    );
    let Some(aged) = aged_records
        .on(clock)
        .iter()
        .find(|it| it.fitment.removal_id == Some(removal.id))
    else {
        return Ok(None);
    };
    let age = aged.at_end().since(origin);
    if !age.is_known() {
        let why = format!(
            "Its age since {origin} is not on record, so this removal is left out of the fits."
        );
        return Ok(Some(("The life that it reached is unknown.".into(), why)));
    }
    let usual = against_usual(plan.and_then(|it| it.fits.first()), age.amount, clock);
    Ok(Some((
        format!("It reached {} since {origin}.", clock.show(age.amount)),
        usual,
    )))
}

fn stock_flag(plan: Option<&Plan>) -> Option<String> {
    let on_hand = plan?.forecast.stock.as_ref()?.on_hand();
    (on_hand <= 0).then(|| {
        "The records show no spare of this type on hand. Ask a planner to count the stock.".into()
    })
}

fn unit(component: ComponentId, unit: &Unit) -> Item {
    let names: Vec<_> = [&unit.serial, &unit.part]
        .into_iter()
        .flatten()
        .map(String::as_str)
        .collect();
    let page = unit
        .serial
        .as_ref()
        .map(|serial| unit_url(component, serial));
    if names.is_empty() {
        Item::text("Not named")
    } else {
        Item::text(names.join(", part ")).link(page)
    }
}

fn in_words(totals: Totals) -> Option<String> {
    let hours = totals
        .hours
        .map(|hours| format!("{} h", with_commas(hours)));
    let cycles = totals
        .on(Clock::Cycles)
        .map(|cycles| Clock::Cycles.show(cycles));
    [hours, cycles]
        .into_iter()
        .flatten()
        .reduce(|hours, cycles| format!("{hours}, {cycles}"))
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
