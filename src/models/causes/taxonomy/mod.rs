//! The categories that a new installation starts with. They come in editions, each of which only
//! adds categories and terms, so that a database can be given what it has not yet had.

mod any_part;
mod first;
mod systems;

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The upper level of the taxonomy: the causes that suit one kind of part.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Group {
    pub name: String,
    pub categories: Vec<Category>,
}

/// A cause of removal, and the words or phrases that point to it. Its name counts as a term.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Category {
    pub name: String,
    pub terms: Vec<String>,
}

impl Category {
    pub fn new(name: &str, terms: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            name: name.to_owned(),
            terms: terms.into_iter().map(Into::into).collect(),
        }
    }
}

/// The group whose categories suit every part.
pub const GENERAL: &str = "General";

/// Oldest first. Each is in one or more parts.
const EDITIONS: [&[&TermEdition]; 2] = [&[first::EDITION], &[systems::EDITION, any_part::EDITION]];
pub const LATEST_EDITION: usize = EDITIONS.len();

/// Groups with their categories.
type TermEdition = [(&'static str, &'static TermTable)];
/// Names with their comma-separated terms. Inflections, word order and shorthand need no entry.
type TermTable = [(&'static str, &'static str)];

/// A group for each system of an aircraft, and the general one last. No two categories share a name.
///
/// The first tire categories are those of Al-Garni and Jamal's Boeing 737 study, and the first
/// turbine categories those of Qattan's C-130 thesis.
pub fn shipped_taxonomy() -> Vec<Group> {
    let mut groups = editions(0..LATEST_EDITION);
    groups.sort_by_key(|it| it.name == GENERAL);
    groups
}

/// What these editions brought, counted from 0. Groups are in the order in which they came.
pub fn editions(range: Range<usize>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let parts = EDITIONS[range].iter().copied().flatten();
    for &(group, table) in parts.copied().flatten() {
        if !groups.iter().any(|it| it.name == group) {
            groups.push(Group {
                name: group.to_owned(),
                categories: Vec::new(),
            });
        }
        let own = groups.iter_mut().find(|it| it.name == group);
        let categories = &mut own.expect("it was just added").categories;
        for &(name, terms) in table {
            let new = Category::new(name, terms.split(", "));
            match categories.iter_mut().find(|it| it.name == name) {
                Some(known) => known.terms.extend(new.terms),
                None => categories.push(new),
            }
        }
    }
    groups
}
