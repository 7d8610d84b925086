//! The form that corrects or voids an entry.

use askama::Template;

use super::{names, url_of};
use crate::actions::removals::corrections::{self, Grounds};
use crate::domain::event::{EventRef, Finding, InstallationRow, Named, RemovalType, ShopOutcome};
use crate::domain::fields::{Entry, Fields};
use crate::store::{self};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::{FleetChoices, category_choices};

#[derive(Template)]
#[template(path = "entry/correction.html")]
struct CorrectionPage<'a> {
    shell: PageShell,
    form: &'a Form,
    is_removal: bool,
    back: String,
    /// Those that a program was given when it sent the entry.
    unread_warnings: Vec<String>,
    aircraft: Vec<(String, String)>,
    components: Vec<(String, String)>,
    categories: Vec<(String, String)>,
    types: &'static [RemovalType],
    findings: &'static [Finding],
    outcomes: &'static [ShopOutcome],
}

pub async fn removal_form(request: RequestContext) -> Reply {
    page(&request, request.form(), EventRef::Removal(request.id()?)).await
}

pub async fn installation_form(request: RequestContext) -> Reply {
    page(
        &request,
        request.form(),
        EventRef::Installation(request.id()?),
    )
    .await
}

pub async fn correct_removal(request: RequestContext) -> Reply {
    correct(&request, EventRef::Removal(request.id()?)).await
}

pub async fn correct_installation(request: RequestContext) -> Reply {
    correct(&request, EventRef::Installation(request.id()?)).await
}

async fn correct(request: &RequestContext, event: EventRef) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let is_voiding = form.values.get("action") == Some("void");
    let grounds = |fields: &mut Fields| Grounds {
        reason: fields.required("reason", Fields::text),
        acceptance: form.acceptance(),
    };
    let corrected = async {
        match event {
            _ if is_voiding => corrections::void(pool, &actor, event, &form.read(grounds)?)
                .await
                .map(drop),
            EventRef::Removal(id) => {
                let (entry, grounds) =
                    form.read(|fields| (Named::take(fields), grounds(fields)))?;
                corrections::correct_removal(pool, &actor, id, entry, &grounds).await
            }
            EventRef::Installation(id) => {
                let (row, grounds) =
                    form.read(|fields| (Named::<InstallationRow>::take(fields), grounds(fields)))?;
                let entry = Named {
                    aircraft: row.aircraft,
                    component: row.component,
                    facts: row.facts.installation,
                };
                corrections::correct_installation(pool, &actor, id, entry, &grounds).await
            }
        }
    }
    .await;
    let done = if is_voiding { "voided" } else { "saved" };
    match form.unless_refused(corrected)? {
        Some(()) => see(format!("{}?done={done}", url_of(event))),
        None => page(request, form, event).await,
    }
}

async fn page(request: &RequestContext, mut form: Form, event: EventRef) -> Reply {
    let db = &mut *request.db().await?;
    match event {
        EventRef::Removal(id) => {
            let removal = store::events::removal(db, id).await?.event;
            let (aircraft, component) = names(db, &removal).await?;
            form.edit(&Named::new(&aircraft, &component, removal.facts));
        }
        EventRef::Installation(id) => {
            let installation = store::events::installation(db, id).await?.event;
            let (aircraft, component) = names(db, &installation).await?;
            form.edit(&Named::new(&aircraft, &component, installation.row(None)));
        }
    }
    let form = &form;
    let choices = FleetChoices::load(db).await?;
    let page = CorrectionPage {
        shell: request.shell(),
        form,
        is_removal: matches!(event, EventRef::Removal(_)),
        back: url_of(event),
        unread_warnings: store::receipts::unread_warnings(db, event.id()).await?,
        aircraft: FleetChoices::by_name(&choices.aircraft),
        components: FleetChoices::by_name(&choices.components),
        categories: category_choices(db).await?,
        types: RemovalType::ALL,
        findings: Finding::ALL,
        outcomes: ShopOutcome::ALL,
    };
    html_with(form, &page)
}
