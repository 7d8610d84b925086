//! One box for registrations, positions, component types, part numbers and serials.

use crate::domain::position::Position;
use crate::domain::words::counted;
use std::collections::{BTreeMap, HashMap, HashSet};

use askama::Template;

use crate::actions::Result;
use crate::domain::fleet::{Aircraft, Component};
use crate::domain::identity::{as_seen, position_key, registration_holds, registration_key};
use crate::domain::position::Notation;
use crate::store::{self, Connection};
use crate::web::format::{unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, see};
use crate::web::widgets::{Grid, Item};
use crate::wording::{day, left};

const MOST_OF_A_KIND: usize = 40;
const MOST_EVER: usize = 1000;
/// Words that say only that a position follows.
const FILLERS: [&str; 6] = ["position", "pos", "no", "nr", "number", "on"];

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
}

pub async fn show(request: RequestContext) -> Reply {
    let most = request
        .query
        .parsed("most")
        .unwrap_or(MOST_OF_A_KIND)
        .clamp(1, MOST_EVER);
    let mut found = match request.query.get("q") {
        Some(text) => find(&mut *request.db().await?, text, most + 1).await?,
        None => Vec::new(),
    };
    if let [only] = &found[..] {
        return see(&only.url);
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
            .when_empty("Nothing found. Try a registration, a position such as P3A, a part number, or part of a serial."),
    })
}

/// At least `most` of each kind, if there are so many.
async fn find(db: &mut Connection, text: &str, most: usize) -> Result<Vec<Found>> {
    let words = words(text);
    let matches = |name: &str| !words.is_empty() && words.iter().all(|word| holds(name, word));
    let aircraft = store::fleet::all_aircraft(db).await?;
    let components = store::fleet::components(db).await?;
    let mut found = positions(db, text, &aircraft, &components).await?;

    let named = aircraft
        .iter()
        .map(|it| (it, &it.details.registration))
        .filter(|(_, name)| matches(name) || registration_holds(name, text));
    found.extend(named.take(most).map(|(it, name)| Found {
        kind: "Aircraft",
        name: name.clone(),
        about: it.details.type_name.clone().unwrap_or_default(),
        url: format!("/aircraft/{}", it.id),
    }));

    let named = components.iter().filter(|it| matches(&it.details.name));
    found.extend(named.take(most).map(|it| {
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

    let parts = store::parts::all(db).await?.into_iter();
    let named = parts.filter(|it| matches(&it.number));
    found.extend(named.take(most).filter_map(|part| {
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

    for unit in store::search::units(db, text, most as i64).await? {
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

/// `P3A` on one aircraft, `B4` across the fleet, a position by its name, or "main tire 3" with or
/// without a registration.
async fn positions(
    db: &mut Connection,
    text: &str,
    fleet: &[Aircraft],
    components: &[Component],
) -> Result<Vec<Found>> {
    let mut words = words(text);
    let registered = take_aircraft(&mut words, fleet);
    words.retain(|word| !FILLERS.contains(&word.as_str()));
    let notation = Notation::parse(&words.join(" "));
    let by_id: HashMap<_, _> = components.iter().map(|it| (it.id, it)).collect();
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for position in store::fleet::positions(db, None, None).await? {
        let Some(component) = by_id.get(&position.component_id) else {
            continue;
        };
        let is_meant = |it: &&Notation| {
            component.details.symbol.as_ref() == Some(&it.symbol)
                && it.number.to_string() == position.code
        };
        let notation = notation.as_ref().filter(is_meant);
        if notation.is_none() && !is_described(&position, &component.details.name, &words) {
            continue;
        }
        let letter = notation.and_then(|it| it.letter.as_ref());
        let is_asked = |it: &&Aircraft| {
            it.type_id == position.type_id
                && registered.is_none_or(|own| own.id == it.id)
                && letter.is_none_or(|letter| it.details.letter.as_ref() == Some(letter))
        };
        let aircraft = match letter.is_some() || registered.is_some() {
            true => fleet.iter().filter(is_asked).map(Some).collect(),
            false => vec![None],
        };
        for aircraft in aircraft {
            let place = [
                (
                    "aircraft",
                    aircraft.map(|it| it.id.to_string()).unwrap_or_default(),
                ),
                ("component", component.id.to_string()),
                ("position", position.code.clone()),
            ];
            let url = url("/removals", place);
            found.extend(seen.insert(url.clone()).then(|| Found {
                kind: "Position",
                name: format!("{} {}", component.details.name, position.code),
                about: aircraft.map_or("across the fleet".into(), |it| {
                    format!("on {}", it.details.registration)
                }),
                url,
            }));
        }
    }
    Ok(found)
}

/// Some words give its code or its name, and all the others are in its component type's.
fn is_described(position: &Position, component: &str, words: &[String]) -> bool {
    let own = self::words(&format!(
        "{} {}",
        position.code,
        position.name.as_deref().unwrap_or_default()
    ));
    if is_spelt_otherwise(position, component, words) {
        return true;
    }
    let (of_position, rest): (Vec<_>, Vec<_>) = words.iter().partition(|word| own.contains(word));
    let is_whole_name = position
        .name
        .as_ref()
        .is_some_and(|name| self::words(name) == words);
    let names_a_place = of_position
        .iter()
        .any(|word| !holds(component, word) || **word == position.code.to_lowercase());
    is_whole_name
        || (names_a_place && !rest.is_empty() && rest.iter().all(|word| holds(component, word)))
}

/// As "brake left hand" and "L/H brake" are for the brake's position LH.
fn is_spelt_otherwise(position: &Position, component: &str, words: &[String]) -> bool {
    let own = [Some(&position.code), position.name.as_ref()];
    let is_meant = |of_component: &[String], of_position: &[String]| {
        of_component.iter().all(|word| holds(component, word)) && {
            let key = position_key(&of_position.join(" "));
            own.iter().flatten().any(|it| position_key(it) == key)
        }
    };
    let mut cuts = (1..words.len()).map(|at| words.split_at(at));
    cuts.any(|(first, last)| is_meant(first, last) || is_meant(last, first))
}

/// The aircraft that one or two of the words name, which are then taken out. An exact spelling wins.
fn take_aircraft<'a>(words: &mut Vec<String>, fleet: &'a [Aircraft]) -> Option<&'a Aircraft> {
    let keys = Vec::from_iter(
        fleet
            .iter()
            .map(|it| registration_key(&it.details.registration)),
    );
    let spans = [2, 1].map(|length| (length..=words.len()).map(move |end| end - length..end));
    let (span, aircraft) = spans.into_iter().flatten().find_map(|span| {
        let typed = words[span.clone()].join(" ").to_uppercase();
        let key = registration_key(&typed);
        let exact = fleet.iter().position(|it| it.details.registration == typed);
        let at = exact.or_else(|| keys.iter().position(|it| *it == key))?;
        Some((span, &fleet[at]))
    })?;
    words.drain(span);
    Some(aircraft)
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
