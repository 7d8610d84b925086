//! Every wear reading of one aircraft, and voiding a wrong one.

use std::collections::HashMap;

use askama::Template;

use super::walk_round_url;
use crate::actions::measurements;
use crate::domain::fields::Fields;
use crate::domain::fleet::Aircraft;
use crate::domain::measurement::StoredMeasurement;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item, Tone, window};
use crate::wording::{day, left, right, wear};

#[derive(Template)]
#[template(path = "wear/readings.html")]
struct WearReadingsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    aircraft: Aircraft,
    grid: Grid,
    /// Those on this page of the list.
    voidable: Vec<(String, String)>,
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn void(request: RequestContext) -> Reply {
    let (mut form, actor) = (request.form(), request.actor());
    let entry = form.read(|it| {
        (
            it.required("entry", Fields::id),
            it.required("reason", Fields::text),
        )
    });
    let void = async |(id, reason): (_, String)| {
        measurements::void(request.pool(), &actor, id, &reason).await
    };
    match form.submit_as(entry, void).await? {
        Some(()) => see(format!("{}?done=voided", request.uri.path())),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let aircraft = store::fleet::aircraft(db, request.id()?).await?;
    let listing = store::measurements::list(
        db,
        aircraft.id,
        request.query.parsed("component"),
        &window(request),
    )
    .await?;
    let components = store::fleet::components(db).await?.into_iter();
    let components = HashMap::<_, _>::from_iter(components.map(|it| (it.id, it.details)));
    let value = |it: &StoredMeasurement| {
        wear::reading(it.facts.value, &components[&it.component_id].wear.unit)
    };
    let row = |it: &StoredMeasurement| {
        vec![
            Item::date(it.facts.date),
            Item::component(&components[&it.component_id].name, it.component_id)
                .note(it.facts.serial.clone()),
            Item::maybe(it.facts.position.as_ref()),
            Item::shown(value(it), it.facts.value),
            Item::maybe(it.voided.then_some("Voided")).tone(Tone::Quiet),
        ]
    };
    let columns = [
        left("Date").key("date"),
        left("Component"),
        left("Position").key("position"),
        right("Reading").key("value"),
        left("State"),
    ];
    let grid = Grid::new(&columns, listing.rows.iter().map(row)).paged(request, listing.total);
    if request.wants_file() {
        return request.download_about(
            &[&aircraft.details.registration],
            "wear-readings",
            &grid.sheet(),
        );
    }
    let label = |it: &StoredMeasurement| {
        let what = measurements::named(&components[&it.component_id].name, &it.facts);
        (
            it.id.to_string(),
            format!("{}, {what}: {}", day(it.facts.date), value(it)),
        )
    };
    let page = WearReadingsPage {
        shell: request.shell(),
        form,
        grid: grid.when_empty("No wear has been measured on this aircraft."),
        voidable: listing
            .rows
            .iter()
            .filter(|it| !it.voided)
            .map(label)
            .collect(),
        aircraft,
    };
    html_with(form, &page)
}
