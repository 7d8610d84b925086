//! The forms that add and edit aircraft and component types.

use std::collections::BTreeSet;

use askama::Template;

use crate::actions::fleet;
use crate::domain::ComponentId;
use crate::domain::fleet::{AgeFrom, Part, UNSPECIFIED_TYPE};
use crate::domain::quantity::Clock;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};

#[derive(Template)]
#[template(path = "aircraft/form.html")]
struct AircraftForm<'a> {
    shell: PageShell,
    form: &'a Form,
    is_new: bool,
    types: Vec<String>,
}

pub async fn aircraft(request: RequestContext) -> Reply {
    let mut form = request.form();
    if let Some(id) = request.id_if_any()? {
        let aircraft = store::fleet::aircraft(&mut *request.db().await?, id).await?;
        form.fill(&aircraft.details);
    }
    aircraft_page(&request, &form).await
}

pub async fn save_aircraft(request: RequestContext) -> Reply {
    let mut form = request.form();
    let saved = async {
        fleet::save_aircraft(
            request.pool(),
            &request.actor(),
            request.id_if_any()?,
            &form.entry()?,
        )
        .await
    }
    .await;
    match form.unless_refused(saved)? {
        Some(id) => see(format!("/aircraft/{id}?done=saved")),
        None => aircraft_page(&request, &form).await,
    }
}

async fn aircraft_page(request: &RequestContext, form: &Form) -> Reply {
    let types = store::fleet::types(&mut *request.db().await?)
        .await?
        .into_iter();
    let page = AircraftForm {
        shell: request.shell(),
        form,
        is_new: request.parameter.is_none(),
        types: types
            .map(|it| it.name)
            .filter(|name| name != UNSPECIFIED_TYPE)
            .collect(),
    };
    html_with(form, &page)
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
    parts: Vec<Part>,
}

pub async fn component(request: RequestContext) -> Reply {
    let mut form = request.form();
    if let Some(id) = request.id_if_any()? {
        let component = store::fleet::component(&mut *request.db().await?, id).await?;
        form.fill(&component.details);
    }
    component_page(&request, &form).await
}

pub async fn save_component(request: RequestContext) -> Reply {
    let mut form = request.form();
    let saved = async {
        fleet::save_component(
            request.pool(),
            &request.actor(),
            request.id_if_any()?,
            &form.entry()?,
        )
        .await
    }
    .await;
    match form.unless_refused(saved)? {
        Some(id) => see(format!("/components/{id}?done=saved")),
        None => component_page(&request, &form).await,
    }
}

pub async fn save_part(request: RequestContext) -> Reply {
    let component = store::fleet::component(&mut *request.db().await?, request.id()?).await?;
    let mut form = request.form();
    form.fill(&component.details);
    let saved =
        async { fleet::save_part(request.pool(), &request.actor(), &form.entry()?).await }.await;
    match form.unless_refused(saved)? {
        Some(()) => see(format!("/components/{}/edit?done=saved", component.id)),
        None => component_page(&request, &form).await,
    }
}

async fn component_page(request: &RequestContext, form: &Form) -> Reply {
    let (db, id) = (&mut *request.db().await?, request.id_if_any()?);
    let mut groups: BTreeSet<_> = store::causes::categories(db)
        .await?
        .into_iter()
        .map(|it| it.group)
        .collect();
    groups.extend(form.values.get("cause_group").map(str::to_owned));
    let page = ComponentForm {
        shell: request.shell(),
        form,
        id,
        clocks: Clock::ALL,
        origins: AgeFrom::ALL,
        groups: groups.into_iter().collect(),
        parts: if id.is_some() {
            store::fleet::parts(db, id).await?
        } else {
            Vec::new()
        },
    };
    html_with(form, &page)
}
