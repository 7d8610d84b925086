//! An assembly's status sheet, which prints, and the forms that change its parts.

use askama::Template;

use super::tree;
use crate::actions::planning::{load_records, load_usage};
use crate::actions::{Error, Fate, assemblies};
use crate::domain::event::{Named, Removal, RemovalType, ShopReport};
use crate::domain::fields::{Entry, Fields};
use crate::domain::fleet::Component;
use crate::domain::horizon::AsOf;
use crate::domain::{ComponentId, Date};
use crate::planning::records::PartStatus;
use crate::store;
use crate::web::format::{unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::own_labels;
use crate::web::widgets::{Exports, Grid};
use crate::wording::{self, capitalised, day, limit};

#[derive(Template)]
#[template(path = "assembly/sheet.html")]
struct SheetPage {
    shell: PageShell,
    component: Component,
    serial: String,
    whereabouts: String,
    as_of: Date,
    grid: Grid,
    /// Each with its address.
    putting_in: (Form, String),
    taking_out: (Form, String),
    /// The types that may go inside it, and the parts that are there.
    types: Vec<(String, String)>,
    parts: Vec<(String, String)>,
}

pub fn url_of(component: ComponentId, serial: &str) -> String {
    at("/assembly", component, serial)
}

fn at(path: &str, component: ComponentId, serial: &str) -> String {
    url(
        path,
        [
            ("component", component.to_string()),
            ("serial", serial.to_owned()),
        ],
    )
}

fn subject(request: &RequestContext) -> Result<(ComponentId, String), Error> {
    let component = request.query.parsed("component").ok_or(Error::NotFound)?;
    Ok((
        component,
        request.query.text("serial").trim().to_uppercase(),
    ))
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn put_in(request: RequestContext) -> Reply {
    let ((component, serial), actor) = (subject(&request)?, request.actor());
    let mut form = request.form().with("parent_serial", &serial);
    let row = form.read(|it| Named::take_installation(it, Entry::take));
    let put_in = async |row| assemblies::put_in(request.pool(), &actor, row).await;
    match form.submit_as(row, put_in).await? {
        Some((Fate::AlreadyThere, _)) => see(url_of(component, &serial) + "&done=repeat"),
        Some(_) => see(url_of(component, &serial) + "&done=saved"),
        None => page(&request, form).await,
    }
}

pub async fn take_out(request: RequestContext) -> Reply {
    let ((component, serial), actor, mut form) =
        (subject(&request)?, request.actor(), request.form());
    let entry = form.read(|fields| {
        let part = fields.required("entry", |fields, name| {
            fields.with(name, |text| {
                let ids = text
                    .split_once('-')
                    .and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
                ids.ok_or("is not one of those listed".into())
            })
        });
        let removal = Removal {
            kind: fields.parsed("type").unwrap_or(RemovalType::Scheduled),
            cause: fields.text("cause"),
            shop: ShopReport::undated(fields),
            ..Removal::on(fields.required("date", Fields::past_date))
        };
        (part, removal)
    });
    let acceptance = form.acceptance();
    let take_out = async |(part, removal)| {
        assemblies::take_out(request.pool(), &actor, part, removal, acceptance).await
    };
    match form.submit_as(entry, take_out).await? {
        Some(()) => see(url_of(component, &serial) + "&done=saved"),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, posted: Form) -> Reply {
    let ((id, serial), db) = (subject(request)?, &mut *request.db().await?);
    if !store::fleet::has_unit(db, id, &serial).await? {
        return Err(Error::NotFound);
    }
    let fleet = load_usage(db, AsOf::Today(request.today)).await?;
    let records = load_records(db, &fleet, id).await?;
    let aged = records.measure(&fleet);
    let sheet = aged.status_sheet(&serial);
    let (grid, name) = (tree::grid(&sheet), &records.component.details.name);
    if request.wants_file() {
        return request.download_about(&[name, &serial], "status", &grid.sheet());
    }
    let fitted = records
        .fitments
        .iter()
        .find(|it| it.is_fitted() && it.unit.serial.as_ref() == Some(&serial));
    let whereabouts = match (fitted, aged.whereabouts().units.get(&serial)) {
        (Some(it), _) => format!(
            "Fitted to {}",
            it.place(&fleet.aircraft(it.aircraft_id).registration)
        ),
        (_, Some(state)) if sheet[0].inner.is_none() => {
            capitalised(wording::whereabouts::state(state, &records.stations))
        }
        _ => "Not on an aircraft".into(),
    };
    let mut types = store::fleet::components(db).await?;
    types.retain(|it| {
        it.details.part_of.as_ref() == Some(name)
            || records.contents.iter().any(|own| own.component.id == it.id)
    });
    let choice = |it: &PartStatus| {
        let inner = it.inner.filter(|_| it.depth == 1)?;
        Some((
            format!("{}-{}", it.unit.component_id, inner.inside.put_in_by),
            limit::related(&it.unit),
        ))
    };
    let form_at = |path: &str, date: &str| {
        let form = match request.uri.path() == path {
            true => posted.clone(),
            false => Form::new(Default::default(), posted.tokens.clone(), posted.today)
                .with(date, request.today),
        };
        (form, at(path, id, &serial))
    };
    let page = SheetPage {
        shell: request.shell(),
        component: records.component.clone(),
        whereabouts,
        as_of: fleet.as_of(),
        grid: grid.exported(
            request
                .posted
                .0
                .is_empty()
                .then(|| Exports::of_page(request)),
        ),
        putting_in: form_at("/assembly/in", "installed_on"),
        taking_out: form_at("/assembly/out", "date"),
        types: own_labels(types.iter().map(|it| &it.details.name)),
        parts: sheet.iter().filter_map(choice).collect(),
        serial: serial.clone(),
    };
    html_with(&posted, &page)
}

fn removal_types() -> Vec<(String, String)> {
    let each = [
        (RemovalType::Scheduled, "Scheduled, or at its limit"),
        (RemovalType::Unscheduled, "Failed or worn"),
        (RemovalType::Other, "Still good"),
    ];
    each.map(|(it, label)| (it.to_string(), label.to_owned()))
        .into()
}
