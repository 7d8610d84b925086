//! The form that corrects or voids an entry.

use askama::Template;

use super::url_of;
use crate::actions::Result;
use crate::actions::export::{installation_cells, removal_cells};
use crate::actions::logging::corrections;
use crate::domain::event::{
    EventId, Finding, InstallationRow, Named, Outcome, Recorded, RemovalType,
};
use crate::domain::fields::{Entry, Fields};
use crate::files::Kind;
use crate::store::{
    Connection, {self},
};
use crate::web::Reply;
use crate::web::frame::{Frame, html_with, see};
use crate::web::pages::{Choices, category_choices};
use crate::web::visit::Visit;
use crate::web::widgets::Form;

#[derive(Template)]
#[template(path = "entry/mend.html")]
struct MendingPage<'a> {
    frame: Frame,
    form: &'a Form,
    is_removal: bool,
    back: String,
    aircraft: Vec<(String, String)>,
    components: Vec<(String, String)>,
    categories: Vec<(String, String)>,
    types: &'static [RemovalType],
    findings: &'static [Finding],
    outcomes: &'static [Outcome],
}

pub async fn removal_form(visit: Visit) -> Reply {
    let (mut form, mut db) = (visit.form(), visit.db().await?);
    let removal = store::events::removal(&mut db, visit.id()?).await?.event;
    let (aircraft, component) = names(&mut db, &removal).await?;
    form.fill(
        Kind::Removals,
        removal_cells(&aircraft, &component, &removal),
    );
    page(&visit, &mut db, &form, EventId::Removal(removal.id)).await
}

pub async fn installation_form(visit: Visit) -> Reply {
    let (mut form, mut db) = (visit.form(), visit.db().await?);
    let installation = store::events::installation(&mut db, visit.id()?)
        .await?
        .event;
    let (aircraft, component) = names(&mut db, &installation).await?;
    form.fill(
        Kind::Installations,
        installation_cells(&aircraft, &component, &installation, None),
    );
    page(
        &visit,
        &mut db,
        &form,
        EventId::Installation(installation.id),
    )
    .await
}

pub async fn mend_removal(visit: Visit) -> Reply {
    mend(&visit, EventId::Removal(visit.id()?)).await
}

pub async fn mend_installation(visit: Visit) -> Reply {
    mend(&visit, EventId::Installation(visit.id()?)).await
}

async fn mend(visit: &Visit, event: EventId) -> Reply {
    let (pool, actor, mut form) = (visit.pool(), visit.actor(), visit.form());
    let is_voiding = form.values.get("action") == Some("void");
    let reason = |fields: &mut Fields| fields.required("reason", Fields::text);
    let mended = async {
        match event {
            _ if is_voiding => corrections::void(pool, &actor, event, &form.read(reason)?).await,
            EventId::Removal(id) => {
                let (entry, reason) = form.read(|fields| (Named::take(fields), reason(fields)))?;
                corrections::correct_removal(pool, &actor, id, entry, &reason).await
            }
            EventId::Installation(id) => {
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
        None => page(visit, &mut *visit.db().await?, &form, event).await,
    }
}

async fn page(visit: &Visit, db: &mut Connection, form: &Form, event: EventId) -> Reply {
    let choices = Choices::load(db).await?;
    let page = MendingPage {
        frame: visit.frame(),
        form,
        is_removal: matches!(event, EventId::Removal(_)),
        back: url_of(event),
        aircraft: Choices::by_name(&choices.aircraft),
        components: Choices::by_name(&choices.components),
        categories: category_choices(db).await?,
        types: RemovalType::ALL,
        findings: Finding::ALL,
        outcomes: Outcome::ALL,
    };
    html_with(form, &page)
}

async fn names<T>(db: &mut Connection, event: &Recorded<T>) -> Result<(String, String)> {
    let aircraft = store::fleet::aircraft(db, event.aircraft_id).await?;
    let component = store::fleet::component(db, event.component_id).await?;
    Ok((aircraft.details.registration, component.details.name))
}
