//! The form that corrects or voids an entry.

use askama::Template;

use super::{names, url_of};
use crate::actions::removals::corrections;
use crate::domain::event::{EventRef, Finding, InstallationRow, Named, RemovalType, ShopOutcome};
use crate::domain::fields::{Entry, Fields};
use crate::store::{self, Connection};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::{FleetChoices, category_choices};

#[derive(Template)]
#[template(path = "entry/correction.html")]
struct CorrectionPage<'a> {
    shell: PageShell,
    form: &'a Form,
    is_removal: bool,
    back: String,
    aircraft: Vec<(String, String)>,
    components: Vec<(String, String)>,
    categories: Vec<(String, String)>,
    types: &'static [RemovalType],
    findings: &'static [Finding],
    outcomes: &'static [ShopOutcome],
}

pub async fn removal_form(request: RequestContext) -> Reply {
    let (mut form, mut db) = (request.form(), request.db().await?);
    let removal = store::events::removal(&mut db, request.id()?).await?.event;
    let (aircraft, component) = names(&mut db, &removal).await?;
    form.fill(&Named::new(&aircraft, &component, removal.facts.clone()));
    page(&request, &mut db, &form, EventRef::Removal(removal.id)).await
}

pub async fn installation_form(request: RequestContext) -> Reply {
    let (mut form, mut db) = (request.form(), request.db().await?);
    let stored = store::events::installation(&mut db, request.id()?).await?;
    let (aircraft, component) = names(&mut db, &stored.event).await?;
    form.fill(&Named::new(&aircraft, &component, stored.event.row(None)));
    let event = EventRef::Installation(stored.event.id);
    page(&request, &mut db, &form, event).await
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
    let reason = |fields: &mut Fields| fields.required("reason", Fields::text);
    let corrected = async {
        match event {
            _ if is_voiding => corrections::void(pool, &actor, event, &form.read(reason)?).await,
            EventRef::Removal(id) => {
                let (entry, reason) = form.read(|fields| (Named::take(fields), reason(fields)))?;
                corrections::correct_removal(pool, &actor, id, entry, &reason).await
            }
            EventRef::Installation(id) => {
                let (row, reason) =
                    form.read(|fields| (Named::<InstallationRow>::take(fields), reason(fields)))?;
                let entry = Named {
                    aircraft: row.aircraft,
                    component: row.component,
                    facts: row.facts.installation,
                };
                corrections::correct_installation(pool, &actor, id, entry, &reason).await
            }
        }
    }
    .await;
    let done = if is_voiding { "voided" } else { "saved" };
    match form.unless_refused(corrected)? {
        Some(()) => see(format!("{}?done={done}", url_of(event))),
        None => page(request, &mut *request.db().await?, &form, event).await,
    }
}

async fn page(
    request: &RequestContext,
    db: &mut Connection,
    form: &Form,
    event: EventRef,
) -> Reply {
    let choices = FleetChoices::load(db).await?;
    let page = CorrectionPage {
        shell: request.shell(),
        form,
        is_removal: matches!(event, EventRef::Removal(_)),
        back: url_of(event),
        aircraft: FleetChoices::by_name(&choices.aircraft),
        components: FleetChoices::by_name(&choices.components),
        categories: category_choices(db).await?,
        types: RemovalType::ALL,
        findings: Finding::ALL,
        outcomes: ShopOutcome::ALL,
    };
    html_with(form, &page)
}
