//! One repair order: opening it, recording its return, correcting it and voiding it.

use askama::Template;

use super::vendors;
use crate::actions::{Result, repairs};
use crate::domain::RepairId;
use crate::domain::event::{Finding, ShopOutcome};
use crate::domain::fields::Fields;
use crate::domain::fleet::Component;
use crate::domain::repair::{RepairCase, RepairRow};
use crate::store;
use crate::web::format::{unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::FleetChoices;
use crate::web::widgets::{Grid, Item};
use crate::wording::{capitalised, day, left, right};

#[derive(Template)]
#[template(path = "supply/repair.html")]
struct RepairPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// The page of its unit, once the order is stored.
    unit: Option<String>,
    components: Vec<(String, String)>,
    vendors: Vec<String>,
    findings: &'static [Finding],
    outcomes: &'static [ShopOutcome],
}

pub fn new_url(component: &Component, serial: &str) -> String {
    url(
        "/repairs/new",
        [
            ("component", component.details.name.clone()),
            ("serial", serial.to_owned()),
        ],
    )
}

pub fn number(case: &RepairCase) -> Item {
    Item::text(case.number.as_deref().unwrap_or("No number")).link(format!("/repairs/{}", case.id))
}

/// For a unit's own page.
pub fn unit_orders<'a>(cases: impl Iterator<Item = &'a RepairCase>) -> Grid {
    let row = |it: &RepairCase| {
        let returned = match (it.returned_on, it.back_by) {
            (None, None) => Item::text("Still out")
                .note(it.promised_on.map(|it| format!("promised for {}", day(it)))),
            (None, Some(_)) => Item::text("Not on record"),
            (date, _) => Item::date(date),
        };
        vec![
            number(it),
            vendors::link(it.vendor.as_deref()),
            Item::date(it.sent_on),
            returned,
            Item::maybe(it.finding.map(capitalised)).note(it.outcome.map(|it| it.to_string())),
            Item::money(it.cost, &it.currency),
        ]
    };
    let headings = [
        left("Order"),
        left("Vendor"),
        left("Sent"),
        left("Returned"),
        left("Finding"),
        right("Cost"),
    ];
    Grid::new(&headings, cases.map(row))
}

pub async fn show(request: RequestContext) -> Reply {
    let form = match request.id_if_any::<RepairId>()? {
        Some(_) => request.form(),
        None => request.offered_form().with("sent_on", request.today),
    };
    page(&request, form).await
}

pub async fn save(request: RequestContext) -> Reply {
    let mut form = request.form();
    let outcome = apply(&request, &form).await;
    match form.unless_refused(outcome)? {
        Some(done) => see(format!("/repairs?done={done}")),
        None => page(&request, form).await,
    }
}

async fn apply(request: &RequestContext, form: &Form) -> Result<&'static str> {
    let (pool, actor, id) = (request.pool(), &request.actor(), request.id_if_any()?);
    if let Some(id) = id.filter(|_| form.holds("action", "void")) {
        let reason = form.read(|fields| fields.required("reason", Fields::text))?;
        return repairs::void(pool, actor, id, &reason)
            .await
            .map(|()| "voided");
    }
    repairs::enter(pool, actor, id, form.entry()?, &form.acceptance())
        .await
        .map(|_| "saved")
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let (db, mut unit) = (&mut *request.db().await?, None);
    if let Some(id) = request.id_if_any()? {
        let stored = store::repairs::one(db, id).await?;
        unit = Some(unit_url(stored.component_id, &stored.repair.serial));
        form.edit(&RepairRow {
            component: store::fleet::component(db, stored.component_id)
                .await?
                .details
                .name,
            repair: stored.repair,
        });
    }
    let page = RepairPage {
        shell: request.shell(),
        form: &form,
        unit,
        components: FleetChoices::by_name(&FleetChoices::load(db).await?.components),
        vendors: store::repairs::vendors(db).await?,
        findings: Finding::ALL,
        outcomes: ShopOutcome::ALL,
    };
    html_with(&form, &page)
}
