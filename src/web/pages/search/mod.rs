//! One box that finds any record, page or part of the manual.

mod pages;
mod paperwork;
mod positions;

use std::collections::BTreeMap;

use askama::Template;

use crate::actions::Result;
use crate::domain::identity::{as_seen, registration_holds};
use crate::domain::words::counted;
use crate::store::{self, Connection};
use crate::web::format::unit_url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, see};
use crate::web::widgets::{Grid, Item};
use crate::wording::{day, left};

const MOST_OF_A_KIND: usize = 40;
const MOST_EVER: usize = 1000;
/// Anything shorter is the start of a serial or a number, and would match half the manual.
const SHORTEST_WORD: usize = 3;

#[derive(Template)]
#[template(path = "search.html")]
struct SearchPage {
    shell: PageShell,
    filters: Form,
    grid: Grid,
    /// "40 units", for each kind of which there are more.
    cut: String,
    more: Option<String>,
}

struct Found {
    kind: &'static str,
    name: String,
    about: String,
    url: String,
    /// It comes last, and does not keep the search from going straight to the one other match.
    is_aside: bool,
}

impl Found {
    fn new(kind: &'static str, name: impl ToString, about: impl ToString, url: String) -> Self {
        Self {
            kind,
            name: name.to_string(),
            about: about.to_string(),
            url,
            is_aside: false,
        }
    }

    fn aside(self) -> Self {
        Self {
            is_aside: true,
            ..self
        }
    }
}

struct SearchWords<'a> {
    text: &'a str,
    words: Vec<String>,
}

impl SearchWords<'_> {
    fn are_in(&self, name: &str) -> bool {
        !self.words.is_empty() && self.words.iter().all(|word| holds(name, word))
    }

    fn start_words_of(&self, name: &str) -> bool {
        let own = words(name);
        let starts_one = |word: &String| own.iter().any(|it| it.starts_with(word));
        !self.words.is_empty() && self.words.iter().all(starts_one)
    }

    fn keep(&self, found: Found) -> Option<Found> {
        self.are_in(&found.name).then_some(found)
    }
}

pub async fn show(request: RequestContext) -> Reply {
    let most = request.query.parsed("most").unwrap_or(MOST_OF_A_KIND);
    let (mut found, most) = (Vec::new(), most.clamp(1, MOST_EVER));
    if let Some(text) = request.query.get("q") {
        let (db, words) = (&mut *request.db().await?, words(text));
        let wanted = SearchWords { text, words };
        let is_a_word = text.chars().count() >= SHORTEST_WORD;
        if is_a_word {
            found.extend(pages::in_menu(&wanted, &request.shell()));
        }
        found.extend(in_fleet(db, &wanted, most + 1).await?);
        found.extend(paperwork::find(db, &wanted, most + 1).await?);
        found.extend(pages::in_manual(&wanted));
        found.retain(|it| is_a_word || !it.is_aside);
        found.sort_by_key(|it| it.is_aside);
    }
    // The search box asks for a list while someone types.
    if found.iter().filter(|it| !it.is_aside).count() == 1 && request.query.get("list").is_none() {
        return see(&found[0].url);
    }
    let mut counts = BTreeMap::<_, usize>::new();
    found.retain(|it| {
        let count = counts.entry(it.kind).or_default();
        *count += 1;
        *count <= most
    });
    counts.retain(|_, count| *count > most);
    let cut = Vec::from_iter(
        counts
            .keys()
            .map(|kind| counted(most, &kind.to_lowercase())),
    );
    let rows = found.into_iter().map(|it| {
        vec![
            Item::text(it.name).link(it.url).note(it.kind.to_owned()),
            Item::text(it.about),
        ]
    });
    html(&SearchPage {
        shell: request.shell(),
        filters: request.filters(),
        cut: cut.join(" and the first "),
        more: (most < MOST_EVER).then(|| request.url_with(&[("most", MOST_EVER.to_string())])),
        grid: Grid::new(&[left("Found"), left("About")], rows)
            .when_empty("Nothing found. Try a registration, a position such as P3A, a part number, part of a serial, an order number, or the name of a page."),
    })
}

/// At least `most` of each kind, if there are so many.
async fn in_fleet(
    db: &mut Connection,
    wanted: &SearchWords<'_>,
    most: usize,
) -> Result<Vec<Found>> {
    let aircraft = store::fleet::all_aircraft(db).await?;
    let components = store::fleet::components(db).await?;
    let mut found = positions::find(db, wanted.text, &aircraft, &components).await?;

    let named = aircraft.iter().filter(|it| {
        let name = &it.details.registration;
        wanted.are_in(name) || registration_holds(name, wanted.text)
    });
    found.extend(named.take(most).map(|it| {
        let (url, about) = (
            format!("/aircraft/{}", it.id),
            it.details.type_name.as_deref(),
        );
        Found::new(
            "Aircraft",
            &it.details.registration,
            about.unwrap_or_default(),
            url,
        )
    }));

    let named = components
        .iter()
        .filter(|it| wanted.are_in(&it.details.name));
    found.extend(named.take(most).map(|it| {
        let about = String::from_iter(it.details.ata.iter().map(|it| format!("ATA {it}")));
        Found::new(
            "Component type",
            &it.details.name,
            about,
            format!("/components/{}", it.id),
        )
    }));

    let parts = store::parts::all(db).await?.into_iter();
    let named = parts.filter(|it| wanted.are_in(&it.number));
    found.extend(named.take(most).filter_map(|part| {
        let component = components
            .iter()
            .find(|it| it.details.name == part.component)?;
        let url = format!("/components/{}/spares", component.id);
        Some(Found::new("Part number", part.number, part.component, url))
    }));

    for unit in store::search::units(db, wanted.text, most as i64).await? {
        let aircraft = unit.aircraft;
        let state = match (unit.off_date, unit.is_fitted, unit.position) {
            (Some(date), ..) => format!("off {aircraft} since {}", day(date)),
            (None, true, Some(code)) => format!("on {aircraft} position {code}"),
            (None, true, None) => format!("on {aircraft}"),
            (None, false, _) => format!("last seen on {aircraft}"),
        };
        let (url, about) = (
            unit_url(unit.component_id, &unit.serial),
            format!("{}, {state}", unit.component),
        );
        found.push(Found::new("Unit", unit.serial, about, url));
    }
    Ok(found)
}

/// In lower case, and without the marks of "No. 3" and "#3".
fn words(text: &str) -> Vec<String> {
    let words = text
        .split_whitespace()
        .map(|it| it.trim_matches(['#', '.', ',']).to_lowercase());
    words.filter(|it| !it.is_empty()).collect()
}

fn holds(name: &str, word: &str) -> bool {
    let spelt = |text: &str| as_seen(text).to_lowercase().replace("tyre", "tire");
    spelt(name).contains(&spelt(word))
}
