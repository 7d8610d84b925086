//! One component type's part numbers.

use askama::Template;

use crate::actions::parts;
use crate::domain::part::{Interchange, Part, Parts};
use crate::store;
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{left, right};

#[derive(Template)]
#[template(path = "supply/parts.html")]
struct PartsPage<'a> {
    shell: PageShell,
    header: Header,
    form: &'a Form,
    parts: Grid,
    interchanges: &'static [Interchange],
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, request.offered_form()).await
}

pub async fn save(request: RequestContext) -> Reply {
    let mut form = own_form(&request).await?;
    let gaps = form.gaps();
    let save = async |part| parts::enter(request.pool(), &request.actor(), part, gaps).await;
    match form.submit(save).await? {
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let db = &mut *request.db().await?;
    let (header, _) = Header::load(request, db).await?;
    let parts = store::parts::of_component(db, header.component.id).await?;
    if let Some(part) = request.query.get("part").and_then(|it| parts.get(it)) {
        form.edit(part);
    }
    let row = |it: &Part| {
        let edit = url(request.uri.path(), [("part", it.number.clone())]);
        let currency = it
            .currency
            .clone()
            .or(header.component.details.currency.clone());
        vec![
            Item::text(&it.number).link(request.shell().may_plan().then(|| edit + "#part")),
            standard(it, &parts),
            Item::maybe(it.maker.as_ref()),
            Item::maybe(it.supplier.as_ref()),
            Item::money(it.unit_cost, &currency),
            it.lead_days.map_or_else(Item::none, Item::count),
        ]
    };
    let headings = [
        left("Part number").key("part"),
        left("Standard"),
        left("Maker").key("maker"),
        left("Supplier").key("supplier"),
        right("Price").key("price"),
        right("Lead time, days").key("lead"),
    ];
    let grid = Grid::new(&headings, parts.iter().map(row)).sorted(request);
    if request.wants_file() {
        return request.download_about(&[&header.component.details.name], "parts", &grid.sheet());
    }
    let page = PartsPage {
        shell: request.shell(),
        header,
        form: &form,
        parts: grid.when_empty("No part number is on record."),
        interchanges: Interchange::ALL,
    };
    html_with(&form, &page)
}

fn standard(part: &Part, parts: &Parts) -> Item {
    let Some(newer) = &part.replaced_by else {
        return Item::maybe(parts.is_in_chain(&part.number).then_some("Current")).tone(Tone::Good);
    };
    let rule = match parts.may_replace(&part.number, newer) {
        true => "either may replace the other",
        false => "this part may not replace the newer part",
    };
    Item::text(format!("Replaced by {newer}")).note(rule.to_owned())
}
