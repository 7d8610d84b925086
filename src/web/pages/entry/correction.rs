//! The form that corrects or voids an entry.

use askama::Template;

use super::url_of;
use crate::actions::Result;
use crate::actions::removals::corrections;
use crate::domain::event::{
    EventRef, Finding, InstallationRow, Named, Recorded, RemovalType, ShopOutcome,
};
use crate::domain::fields::{Entry, Fields};
use crate::store::{self, Connection};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::{FleetChoices, category_choices};

#[derive(Template)]
#[template(path = "entry/correction.html")]
struct MendingPage<'a> {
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
    let installation = store::events::installation(&mut db, request.id()?)
        .await?
        .event;
    let (aircraft, component) = names(&mut db, &installation).await?;
    form.fill(&Named::new(&aircraft, &component, installation.row(None)));
    page(
        &request,
        &mut db,
        &form,
        EventRef::Installation(installation.id),
    )
    .await
}

pub async fn correct_removal(request: RequestContext) -> Reply {
    mend(&request, EventRef::Removal(request.id()?)).await
}

pub async fn correct_installation(request: RequestContext) -> Reply {
    mend(&request, EventRef::Installation(request.id()?)).await
}

async fn mend(request: &RequestContext, event: EventRef) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let is_voiding = form.values.get("action") == Some("void");
    let reason = |fields: &mut Fields| fields.required("reason", Fields::text);
    let mended = async {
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
    match form.unless_refused(mended)? {
        Some(()) => see(format!(
            "{}?done={}",
            url_of(event),
            if is_voiding { "voided" } else { "saved" }
        )),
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
    let page = MendingPage {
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

async fn names<T>(db: &mut Connection, event: &Recorded<T>) -> Result<(String, String)> {
    let aircraft = store::fleet::aircraft(db, event.aircraft_id).await?;
    let component = store::fleet::component(db, event.component_id).await?;
    Ok((aircraft.details.registration, component.details.name))
}
