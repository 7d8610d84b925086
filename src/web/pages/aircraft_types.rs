//! Aircraft types, and the positions that each has.

use askama::Template;

use super::Choices;
use crate::actions::{
    Error, {self},
};
use crate::domain::fields::Fields;
use crate::domain::fleet::UNSPECIFIED_TYPE;
use crate::domain::position::{Position, Side};
use crate::store::fleet::{
    AircraftType, {self},
};
use crate::web::Reply;
use crate::web::format::url;
use crate::web::frame::{Frame, html_with, see};
use crate::web::visit::Visit;
use crate::web::widgets::{Form, Grid, Item};

#[derive(Template)]
#[template(path = "aircraft/types.html")]
struct TypesPage<'a> {
    frame: Frame,
    form: &'a Form,
    grid: Grid,
}

pub async fn list(visit: Visit) -> Reply {
    types_page(&visit, &visit.form()).await
}

pub async fn add(visit: Visit) -> Reply {
    let mut form = visit.form();
    let added = async {
        actions::fleet::save_type(visit.pool(), &visit.actor(), None, &type_name(&form)?).await
    }
    .await;
    match form.unless_refused(added)? {
        Some(id) => see(format!("/types/{id}?done=changed")),
        None => types_page(&visit, &form).await,
    }
}

async fn types_page(visit: &Visit, form: &Form) -> Reply {
    let db = &mut *visit.db().await?;
    let (aircraft, positions) = (
        fleet::all_aircraft(db).await?,
        fleet::positions(db, None, None).await?,
    );
    let row = |it: AircraftType| {
        let page = format!("/types/{}", it.id);
        let in_fleet = aircraft
            .iter()
            .filter(|aircraft| aircraft.type_id == it.id)
            .count();
        let positions = positions
            .iter()
            .filter(|position| position.type_id == it.id)
            .count();
        vec![
            Item::text(&it.name).link(page.clone()),
            Item::count(in_fleet as i64).link(url("/aircraft", [("q", it.name)])),
            Item::count(positions as i64).link(page),
        ]
    };
    let grid = Grid::new(
        &[("", "Type"), ("", ">Aircraft"), ("", ">Positions")],
        fleet::types(db).await?.into_iter().map(row),
    );
    let page = TypesPage {
        frame: visit.frame(),
        form,
        grid: grid.when_empty("There are no types yet."),
    };
    html_with(form, &page)
}

#[derive(Template)]
#[template(path = "aircraft/type.html")]
struct TypePage<'a> {
    frame: Frame,
    form: &'a Form,
    name: String,
    is_unspecified: bool,
    grid: Grid,
    components: Vec<(String, String)>,
    sides: &'static [Side],
}

/// A position's link fills the form below the table with it.
pub async fn show(visit: Visit) -> Reply {
    let mut form = visit.form();
    form.values = visit.query.clone();
    type_page(&visit, form).await
}

pub async fn edit(visit: Visit) -> Reply {
    let (pool, actor, mut form) = (visit.pool(), visit.actor(), visit.form());
    let own = find(&visit).await?;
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
        None => type_page(&visit, form).await,
    }
}

async fn type_page(visit: &Visit, mut form: Form) -> Reply {
    let own = find(visit).await?;
    if form.values.get("type").is_none() {
        form.values.set("type", &own.name);
    }
    let (db, frame) = (&mut *visit.db().await?, visit.frame());
    let positions = fleet::positions(db, Some(own.id), None).await?;
    let mut rows = Vec::new();
    for component in fleet::components(db).await? {
        let row = |it: &Position| {
            let (name, side) = (
                it.name.clone().unwrap_or_default(),
                it.side.map(|side| side.to_string()),
            );
            let values = [
                ("component", component.details.name.clone()),
                ("position", it.code.clone()),
                ("name", name),
                ("side", side.clone().unwrap_or_default()),
            ];
            let edit = frame
                .may_plan()
                .then(|| url(visit.uri.path(), values) + "#position");
            vec![
                Item::text(&component.details.name),
                Item::text(&it.code).link(edit),
                Item::maybe(it.name.as_ref()),
                Item::maybe(side),
            ]
        };
        rows.extend(
            positions
                .iter()
                .filter(|it| it.component_id == component.id)
                .map(row),
        );
    }
    let grid = Grid::new(
        &[
            ("", "Component"),
            ("", "Position"),
            ("", "Name"),
            ("", "Side"),
        ],
        rows,
    );
    let page = TypePage {
        frame,
        form: &form,
        is_unspecified: own.name == UNSPECIFIED_TYPE,
        name: own.name,
        grid: grid.unstacked().when_empty(
            "This type has no positions yet. Add them here, or let the log create them.",
        ),
        components: Choices::by_name(&Choices::load(db).await?.components),
        sides: Side::ALL,
    };
    html_with(&form, &page)
}

async fn find(visit: &Visit) -> actions::Result<AircraftType> {
    let id: i32 = visit.id()?;
    let types = fleet::types(&mut *visit.db().await?).await?;
    types
        .into_iter()
        .find(|it| it.id == id)
        .ok_or(Error::NotFound)
}

fn type_name(form: &Form) -> actions::Result<String> {
    form.read(|fields| fields.required("type", Fields::name))
}
