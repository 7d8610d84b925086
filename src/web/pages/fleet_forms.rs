//! The forms that add and edit aircraft and component types.

use crate::domain::AircraftId;
use std::collections::BTreeSet;

use askama::Template;

use super::type_names;
use crate::actions::{component_limits, fleet};
use crate::domain::ComponentId;
use crate::domain::criticality::Criticality;
use crate::domain::fleet::AgeFrom;
use crate::domain::quantity::Clock;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};

#[derive(Template)]
#[template(path = "aircraft/form.html")]
struct AircraftForm<'a> {
    shell: PageShell,
    form: &'a Form,
    id: Option<AircraftId>,
    types: Vec<String>,
}

pub async fn aircraft(request: RequestContext) -> Reply {
    aircraft_page(&request, request.form()).await
}

pub async fn save_aircraft(request: RequestContext) -> Reply {
    let (id, mut form) = (request.id_if_any()?, request.form());
    let save =
        async |entry| fleet::save_aircraft(request.pool(), &request.actor(), id, &entry).await;
    match form.submit(save).await? {
        Some(id) => see(format!("/aircraft/{id}?done=saved")),
        None => aircraft_page(&request, form).await,
    }
}

async fn aircraft_page(request: &RequestContext, mut form: Form) -> Reply {
    let db = &mut *request.db().await?;
    if let Some(id) = request.id_if_any()? {
        form.edit(&store::fleet::aircraft(db, id).await?.details);
    }
    let page = AircraftForm {
        shell: request.shell(),
        form: &form,
        id: request.id_if_any()?,
        types: type_names(db).await?,
    };
    html_with(&form, &page)
}

#[derive(Template)]
#[template(path = "component/form.html")]
struct ComponentForm<'a> {
    shell: PageShell,
    form: &'a Form,
    id: Option<ComponentId>,
    clocks: &'static [Clock],
    origins: &'static [AgeFrom],
    groups: Vec<String>,
}

pub async fn component(request: RequestContext) -> Reply {
    component_page(&request, request.form()).await
}

pub async fn save_component(request: RequestContext) -> Reply {
    let (id, mut form) = (request.id_if_any()?, request.form());
    let (actor, acceptance) = (request.actor(), form.acceptance());
    let save =
        async |entry| fleet::save_component(request.pool(), &actor, id, entry, &acceptance).await;
    match form.submit(save).await? {
        Some(id) => see(format!("/components/{id}?done=saved")),
        None => component_page(&request, form).await,
    }
}

async fn component_page(request: &RequestContext, mut form: Form) -> Reply {
    let (db, id) = (&mut *request.db().await?, request.id_if_any()?);
    if let Some(id) = id {
        let component = store::fleet::component(db, id).await?;
        let mut row = component_limits::as_row(db, &component, request.today).await?;
        row.details.age_from = Some(row.details.age_from());
        form.edit(&row);
    }
    let categories = store::causes::categories(db).await?;
    let mut groups: BTreeSet<_> = categories.into_iter().map(|it| it.group).collect();
    groups.extend(form.values.get("cause_group").map(str::to_owned));
    let page = ComponentForm {
        shell: request.shell(),
        form: &form,
        id,
        clocks: Clock::ALL,
        origins: AgeFrom::ALL,
        groups: groups.into_iter().collect(),
    };
    html_with(&form, &page)
}

fn criticalities() -> Vec<(String, String)> {
    Vec::from_iter(
        Criticality::ALL
            .iter()
            .map(|it| (it.to_string(), it.label())),
    )
}
