//! The forms that add and edit aircraft and component types.

use std::collections::BTreeSet;

use askama::Template;

use crate::actions::export::{aircraft_cells, component_cells};
use crate::actions::fleet;
use crate::domain::fleet::{AgeFrom, Part, UNSPECIFIED_TYPE};
use crate::domain::quantity::Clock;
use crate::files::Kind;
use crate::store;
use crate::web::Reply;
use crate::web::frame::{Frame, html_with, see};
use crate::web::visit::Visit;
use crate::web::widgets::Form;

#[derive(Template)]
#[template(path = "aircraft/form.html")]
struct AircraftForm<'a> {
    frame: Frame,
    form: &'a Form,
    is_new: bool,
    types: Vec<String>,
}

pub async fn aircraft(visit: Visit) -> Reply {
    let mut form = visit.form();
    if let Some(id) = visit.id_if_any()? {
        let aircraft = store::fleet::aircraft(&mut *visit.db().await?, id).await?;
        form.fill(Kind::Aircraft, aircraft_cells(&aircraft.details));
    }
    aircraft_page(&visit, &form).await
}

pub async fn save_aircraft(visit: Visit) -> Reply {
    let mut form = visit.form();
    let saved = async {
        fleet::save_aircraft(
            visit.pool(),
            &visit.actor(),
            visit.id_if_any()?,
            &form.entry()?,
        )
        .await
    }
    .await;
    match form.unless_refused(saved)? {
        Some(id) => see(format!("/aircraft/{id}?done=saved")),
        None => aircraft_page(&visit, &form).await,
    }
}

async fn aircraft_page(visit: &Visit, form: &Form) -> Reply {
    let types = store::fleet::types(&mut *visit.db().await?)
        .await?
        .into_iter();
    let page = AircraftForm {
        frame: visit.frame(),
        form,
        is_new: visit.parameter.is_none(),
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
    frame: Frame,
    form: &'a Form,
    id: Option<i32>,
    clocks: &'static [Clock],
    origins: &'static [AgeFrom],
    groups: Vec<String>,
    parts: Vec<Part>,
}

pub async fn component(visit: Visit) -> Reply {
    let mut form = visit.form();
    if let Some(id) = visit.id_if_any()? {
        let component = store::fleet::component(&mut *visit.db().await?, id).await?;
        form.fill(Kind::Components, component_cells(&component.details));
    }
    component_page(&visit, &form).await
}

pub async fn save_component(visit: Visit) -> Reply {
    let mut form = visit.form();
    let saved = async {
        fleet::save_component(
            visit.pool(),
            &visit.actor(),
            visit.id_if_any()?,
            &form.entry()?,
        )
        .await
    }
    .await;
    match form.unless_refused(saved)? {
        Some(id) => see(format!("/components/{id}?done=saved")),
        None => component_page(&visit, &form).await,
    }
}

pub async fn save_part(visit: Visit) -> Reply {
    let component = store::fleet::component(&mut *visit.db().await?, visit.id()?).await?;
    let mut form = visit.form();
    form.fill(Kind::Components, component_cells(&component.details));
    let saved =
        async { fleet::save_part(visit.pool(), &visit.actor(), &form.entry()?).await }.await;
    match form.unless_refused(saved)? {
        Some(()) => see(format!("/components/{}/edit?done=saved", component.id)),
        None => component_page(&visit, &form).await,
    }
}

async fn component_page(visit: &Visit, form: &Form) -> Reply {
    let (db, id) = (&mut *visit.db().await?, visit.id_if_any()?);
    let mut groups: BTreeSet<_> = store::causes::categories(db)
        .await?
        .into_iter()
        .map(|it| it.group)
        .collect();
    groups.extend(form.values.get("cause_group").map(str::to_owned));
    let page = ComponentForm {
        frame: visit.frame(),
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
