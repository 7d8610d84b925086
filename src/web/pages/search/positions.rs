//! Finding a position by any way of writing it.

use std::collections::{HashMap, HashSet};

use super::{Found, holds, words};
use crate::actions::Result;
use crate::domain::fleet::{Aircraft, Component};
use crate::domain::identity::{position_key, registration_key};
use crate::domain::position::{Notation, Position};
use crate::store::{self, Connection};
use crate::web::format::position_history_url;

/// Words that say only that a position follows.
const FILLERS: [&str; 6] = ["position", "pos", "no", "nr", "number", "on"];

/// `P3A` on one aircraft, `B4` across the fleet, a position by its name, or "main tire 3" with or
/// without a registration.
pub async fn find(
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
            let url = position_history_url(aircraft.map(|it| it.id), component.id, &position.code);
            let name = format!("{} {}", component.details.name, position.code);
            let about = aircraft.map_or("across the fleet".into(), |it| {
                format!("on {}", it.details.registration)
            });
            found.extend(
                seen.insert(url.clone())
                    .then(|| Found::new("Position", name, about, url)),
            );
        }
    }
    Ok(found)
}

/// Some words give its code or its name, and all the others are in its component type's.
fn is_described(position: &Position, component: &str, words: &[String]) -> bool {
    let own = super::words(&format!(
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
        .is_some_and(|name| super::words(name) == words);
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
