//! The entry that put a unit inside another: correcting it, or voiding it.

use askama::Template;

use super::sheet_url;
use crate::actions::assemblies;
use crate::domain::event::Named;
use crate::domain::fields::{Entry, Fields};
use crate::store::{self, audit::AuditedEvent, placements::ListedPlacement};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::audit::Trail;
use crate::wording::day;

#[derive(Template)]
#[template(path = "assembly/placement.html")]
struct PlacementPage<'a> {
    shell: PageShell,
    form: &'a Form,
    title: String,
    entry: ListedPlacement,
    history: Trail,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn correct(request: RequestContext) -> Reply {
    let (id, actor) = (request.id()?, request.actor());
    let known = store::placements::get(&mut *request.db().await?, id).await?;
    let mut form = request.form().with("component", known.row().component);
    let is_voiding = form.holds("action", "void");
    let entry = form.read(|it| {
        let row = (!is_voiding).then(|| Named::take_installation(it, Entry::take));
        (row, it.required("reason", Fields::text))
    });
    let save = async |(row, reason): (_, String)| match row {
        Some(row) => assemblies::correct(request.pool(), &actor, id, row, &reason).await,
        None => assemblies::void(request.pool(), &actor, id, &reason).await,
    };
    if form.submit_as(entry, save).await?.is_none() {
        return page(&request, form).await;
    }
    let parent = store::placements::get(&mut *request.db().await?, id)
        .await?
        .placement
        .parent;
    let done = if is_voiding { "voided" } else { "saved" };
    see(format!(
        "{}&done={done}",
        sheet_url(parent.component, &parent.serial)
    ))
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let (db, id) = (&mut *request.db().await?, request.id()?);
    let entry = store::placements::get(db, id).await?;
    let history = Trail::of(db, AuditedEvent::placement(id)).await?;
    let (row, it) = (entry.row(), &entry.placement);
    form.edit(&row);
    let serial = it.installation.unit.serial.as_deref().unwrap_or_default();
    let page = PlacementPage {
        shell: request.shell(),
        title: format!(
            "{} {serial} into {}, {}",
            row.component,
            it.parent.serial,
            day(it.installation.date)
        ),
        form: &form,
        entry,
        history,
    };
    html_with(&form, &page)
}
