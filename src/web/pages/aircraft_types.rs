//! Aircraft types, and the positions that each has.

use askama::Template;

use super::FleetChoices;
use crate::actions::{self, Error};
use crate::domain::AircraftTypeId;
use crate::domain::fields::Fields;
use crate::domain::position::{Position, Side};
use crate::store::fleet::{self, AircraftType};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item};
use crate::wording::{left, right};

#[derive(Template)]
#[template(path = "aircraft/types.html")]
struct TypesPage<'a> {
    shell: PageShell,
    form: &'a Form,
    grid: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    types_page(&request, &request.form()).await
}

pub async fn add(request: RequestContext) -> Reply {
    let mut form = request.form();
    let (pool, actor) = (request.pool(), request.actor());
    let add = async |name: String| actions::fleet::save_type(pool, &actor, None, &name).await;
    match form.submit_as(type_name(&form), add).await? {
        Some(id) => see(format!("/types/{id}?done=changed")),
        None => types_page(&request, &form).await,
    }
}

async fn types_page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let aircraft = fleet::all_aircraft(db).await?;
    let positions = fleet::positions(db, None, None).await?;
    let row = |it: AircraftType| {
        let page = format!("/types/{}", it.id);
        let in_fleet = aircraft.iter().filter(|own| own.type_id == it.id).count();
        let positions = positions.iter().filter(|own| own.type_id == it.id).count();
        vec![
            Item::text(&it.name).link(page.clone()),
            Item::count(in_fleet as i64).link(url("/aircraft", [("q", it.name)])),
            Item::count(positions as i64).link(page),
        ]
    };
    let rows = fleet::types(db).await?.into_iter().map(row);
    let grid = Grid::new(&[left("Type"), right("Aircraft"), right("Positions")], rows);
    let page = TypesPage {
        shell: request.shell(),
        form,
        grid: grid.when_empty("There are no aircraft types yet. A planner can add one here."),
    };
    html_with(form, &page)
}

#[derive(Template)]
#[template(path = "aircraft/type.html")]
struct TypePage<'a> {
    shell: PageShell,
    form: &'a Form,
    name: String,
    id: AircraftTypeId,
    grid: Grid,
    components: Vec<(String, String)>,
    sides: &'static [Side],
}

/// A position's link fills the form below the table with it.
pub async fn show(request: RequestContext) -> Reply {
    let mut form = request.form();
    form.values = request.query.clone();
    type_page(&request, form).await
}

pub async fn edit(request: RequestContext) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let own = find(&request).await?;
    let action = form.values.text("action").to_owned();
    if action != "rename" {
        form.values.set("type", &own.name);
    }
    let edited = async {
        match action.as_str() {
            "rename" => actions::fleet::save_type(pool, &actor, Some(own.id), &type_name(&form)?)
                .await
                .map(drop),
            "delete" => actions::fleet::delete_position(pool, &actor, form.entry()?).await,
            _ => actions::fleet::save_position(pool, &actor, form.entry()?).await,
        }
    }
    .await;
    match form.unless_refused(edited)? {
        Some(()) => see(format!("/types/{}?done=changed", own.id)),
        None => type_page(&request, form).await,
    }
}

async fn type_page(request: &RequestContext, form: Form) -> Reply {
    let own = find(request).await?;
    let (db, shell) = (&mut *request.db().await?, request.shell());
    let positions = fleet::positions(db, Some(own.id), None).await?;
    let (ids, mut rows) = (fleet::position_ids(db, own.id).await?, Vec::new());
    for component in fleet::components(db).await? {
        let row = |it: &Position| {
            let name = it.name.clone().unwrap_or_default();
            let side = it.side.map(|side| side.to_string());
            let values = [
                ("component", component.details.name.clone()),
                ("position", it.code.clone()),
                ("name", name),
                ("side", side.clone().unwrap_or_default()),
            ];
            let id = ids
                .get(&(component.id, it.code.clone()))
                .filter(|_| shell.may_plan());
            let edit = shell
                .may_plan()
                .then(|| url(request.uri.path(), values) + "#position");
            vec![
                Item::text(&component.details.name),
                Item::text(&it.code).link(edit),
                Item::maybe(it.name.as_ref()),
                Item::maybe(side),
                Item::maybe(id.map(|_| "Rename, merge or delete"))
                    .link(id.map(|id| format!("/positions/{id}/merge"))),
            ]
        };
        let own = |it: &&Position| it.component_id == component.id;
        rows.extend(positions.iter().filter(own).map(row));
    }
    let grid = Grid::new(
        &["Component", "Position", "Name", "Side", ""].map(left),
        rows,
    );
    let page = TypePage {
        shell,
        form: &form,
        id: own.id,
        name: own.name,
        grid: grid.when_empty(
            "This type has no positions yet. Add them here, or they will be created as removals are logged.",
        ),
        components: FleetChoices::by_name(&FleetChoices::load(db).await?.components),
        sides: Side::ALL,
    };
    html_with(&form, &page)
}

async fn find(request: &RequestContext) -> actions::Result<AircraftType> {
    let id: AircraftTypeId = request.id()?;
    let types = fleet::types(&mut *request.db().await?).await?;
    let own = types.into_iter().find(|it| it.id == id);
    own.ok_or(Error::NotFound)
}

fn type_name(form: &Form) -> actions::Result<String> {
    form.read(|fields| fields.required("type", Fields::name))
}
