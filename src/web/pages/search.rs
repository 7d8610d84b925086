//! One box for registrations, positions, component types, part numbers and serials.

use std::collections::HashMap;

use askama::Template;

use crate::actions::Result;
use crate::domain::fleet::{Aircraft, Component};
use crate::domain::position::Notation;
use crate::store::{self, Connection};
use crate::web::format::{unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, see};
use crate::web::widgets::{Grid, Item};
use crate::wording::{day, left};

const MOST_OF_A_KIND: usize = 40;

#[derive(Template)]
#[template(path = "search.html")]
struct SearchPage {
    shell: PageShell,
    filters: Form,
    grid: Grid,
}

struct Found {
    kind: &'static str,
    name: String,
    about: String,
    url: String,
}

pub async fn show(request: RequestContext) -> Reply {
    let found = match request.query.get("q") {
        Some(text) => find(&mut *request.db().await?, text).await?,
        None => Vec::new(),
    };
    if let [only] = &found[..] {
        return see(&only.url);
    }
    let rows = found.into_iter().map(|it| {
        vec![
            Item::text(it.name).link(it.url).note(it.kind.to_owned()),
            Item::text(it.about),
        ]
    });
    html(&SearchPage {
        shell: request.shell(),
        filters: request.filters(),
        grid: Grid::new(&[left("Found"), left("About")], rows)
            .when_empty("Nothing found. Try a registration, a position such as P3A, a part number, or part of a serial."),
    })
}

async fn find(db: &mut Connection, text: &str) -> Result<Vec<Found>> {
    let matches = |name: &str| name.to_lowercase().contains(&text.to_lowercase());
    let aircraft = store::fleet::all_aircraft(db).await?;
    let components = store::fleet::components(db).await?;
    let mut found = positions(db, text, &aircraft, &components).await?;

    let named = aircraft
        .iter()
        .filter(|it| matches(&it.details.registration));
    found.extend(named.take(MOST_OF_A_KIND).map(|it| Found {
        kind: "Aircraft",
        name: it.details.registration.clone(),
        about: it.details.type_name.clone().unwrap_or_default(),
        url: format!("/aircraft/{}", it.id),
    }));

    let named = components.iter().filter(|it| matches(&it.details.name));
    found.extend(named.take(MOST_OF_A_KIND).map(|it| {
        Found {
            kind: "Component type",
            name: it.details.name.clone(),
            about: it
                .details
                .ata
                .iter()
                .map(|it| format!("ATA {it}"))
                .collect(),
            url: format!("/components/{}", it.id),
        }
    }));

    let parts = store::fleet::parts(db, None).await?.into_iter();
    let named = parts.filter(|it| matches(&it.number));
    found.extend(named.take(MOST_OF_A_KIND).filter_map(|part| {
        let component = components
            .iter()
            .find(|it| it.details.name == part.component)?;
        Some(Found {
            kind: "Part number",
            name: part.number,
            about: part.component,
            url: format!("/components/{}/spares", component.id),
        })
    }));

    for unit in store::search::units(db, text, MOST_OF_A_KIND as i64).await? {
        let aircraft = unit.aircraft;
        let state = match (unit.off_date, unit.is_fitted, unit.position) {
            (Some(date), ..) => format!("off {aircraft} since {}", day(date)),
            (None, true, Some(code)) => format!("on {aircraft} position {code}"),
            (None, true, None) => format!("on {aircraft}"),
            (None, false, _) => format!("last seen on {aircraft}"),
        };
        found.push(Found {
            kind: "Unit",
            about: format!("{}, {state}", unit.component),
            url: unit_url(unit.component_id, &unit.serial),
            name: unit.serial,
        });
    }
    Ok(found)
}

/// `P3A` on one aircraft, `B4` across the fleet, or a position by its name.
async fn positions(
    db: &mut Connection,
    text: &str,
    fleet: &[Aircraft],
    components: &[Component],
) -> Result<Vec<Found>> {
    let notation = Notation::parse(text);
    let by_id: HashMap<_, _> = components.iter().map(|it| (it.id, it)).collect();
    let mut found = Vec::<Found>::new();
    for position in store::fleet::positions(db, None, None).await? {
        let Some(component) = by_id.get(&position.component_id) else {
            continue;
        };
        let name = position.name.as_ref();
        let is_named = name.is_some_and(|name| name.eq_ignore_ascii_case(text));
        let is_meant = |it: &&Notation| {
            component.details.symbol.as_ref() == Some(&it.symbol)
                && it.number.to_string() == position.code
        };
        let notation = notation.as_ref().filter(is_meant);
        let aircraft = match notation.and_then(|it| it.letter.as_ref()) {
            Some(letter) => {
                let lettered = |it: &&Aircraft| {
                    it.type_id == position.type_id && it.details.letter.as_ref() == Some(letter)
                };
                fleet.iter().filter(lettered).map(Some).collect()
            }
            None if is_named || notation.is_some() => vec![None],
            None => Vec::new(),
        };
        for aircraft in aircraft {
            let id = aircraft.map(|it| it.id.to_string());
            let place = [
                ("aircraft", id.unwrap_or_default()),
                ("component", component.id.to_string()),
                ("position", position.code.clone()),
            ];
            found.push(Found {
                kind: "Position",
                name: format!("{} {}", component.details.name, position.code),
                about: aircraft.map_or("across the fleet".into(), |it| {
                    format!("on {}", it.details.registration)
                }),
                url: url("/removals", place),
            });
        }
    }
    found.truncate(MOST_OF_A_KIND);
    Ok(found)
}
