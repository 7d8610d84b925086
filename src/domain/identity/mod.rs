//! When two spellings name one thing. Each kind of thing has one key, which all its spellings share.

mod likeness;
mod position;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use icu_normalizer::ComposingNormalizerBorrowed;
pub use likeness::likely_twins;
pub use position::{is_direction, position_key};

use super::catalogue::ListedKind;
use super::fields::{is_invisible, narrowed};
use super::undated_life::UndatedLife;

impl ListedKind {
    /// What all the spellings of one name have in common.
    pub fn key(self, name: &str) -> String {
        match self {
            Self::Aircraft => registration_key(name),
            Self::Position => position_key(name),
            Self::AircraftType | Self::Component => title_key(name),
            Self::Category => name.to_lowercase(),
        }
    }

    /// The spelling to put on record for something new, given how often each is used. Their order
    /// does not matter.
    pub fn best_spelling<'a>(
        self,
        uses: impl IntoIterator<Item = (&'a str, u64)>,
    ) -> Option<&'a str> {
        let is_usual = |name: &str| match self {
            Self::Aircraft => name.contains('-') && !name.contains([' ', '.']),
            // Only a plain number can be written as P2A, and has a usual side.
            Self::Position => name.parse::<u32>().is_ok(),
            _ => !name.ends_with('.'),
        };
        let rank =
            |&(name, uses): &(&'a str, u64)| (is_usual(name), uses, Reverse((name.len(), name)));
        uses.into_iter().max_by_key(rank).map(|(name, _)| name)
    }
}

/// How often each spelling is used, by its key.
pub struct SpellingTally {
    kind: ListedKind,
    uses: HashMap<String, HashMap<String, u64>>,
}

impl SpellingTally {
    pub fn new(kind: ListedKind, names: impl IntoIterator<Item = (String, u64)>) -> Self {
        let mut uses = HashMap::<_, HashMap<_, _>>::new();
        for (name, count) in names {
            let own = uses.entry(kind.key(&name)).or_default();
            *own.entry(name).or_default() += count;
        }
        Self { kind, uses }
    }

    pub fn best<'a>(&'a self, name: &'a str) -> &'a str {
        let own = self.uses.get(&self.kind.key(name)).into_iter().flatten();
        let best = self
            .kind
            .best_spelling(own.map(|(it, &uses)| (&**it, uses)));
        best.unwrap_or(name)
    }

    /// The spellings that share their key with another.
    pub fn rivals(&self) -> impl Iterator<Item = &String> {
        let shared = self.uses.values().filter(|it| it.len() > 1);
        shared.flat_map(HashMap::keys)
    }
}

/// Gives each aircraft and each position of these lives one spelling.
pub fn with_one_spelling(mut lives: Vec<UndatedLife>) -> Vec<UndatedLife> {
    let mut unify = |kind, column: fn(&mut UndatedLife) -> &mut Option<String>| {
        let names = Vec::from_iter(lives.iter_mut().filter_map(|it| column(it).as_mut()));
        let tally = SpellingTally::new(kind, names.iter().map(|it| (it.to_string(), 1)));
        if tally.rivals().next().is_some() {
            for name in names {
                *name = tally.best(name).to_owned();
            }
        }
    };
    unify(ListedKind::Aircraft, |it| &mut it.aircraft);
    unify(ListedKind::Position, |it| &mut it.position);
    lives
}

/// A name as it is seen. Earlier releases stored invisible characters, and accents apart from
/// their letters.
pub fn as_seen(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    Vec::from_iter(narrowed(name).split_whitespace()).join(" ")
}

/// For each stored name that is not [`as_seen`], a spelling that can be typed and is no other's.
pub fn visible_spellings<'a>(names: impl Iterator<Item = &'a str>) -> HashMap<&'a str, String> {
    let (plain, unseen): (Vec<_>, Vec<_>) = names.partition(|&it| as_seen(it) == it);
    let mut taken = HashSet::<_>::from_iter(plain.iter().map(|it| it.to_lowercase()));
    taken.insert(String::new());
    let mut spellings = HashMap::new();
    for name in unseen {
        spellings.entry(name).or_insert_with(|| {
            let mut spelling = as_seen(name);
            while !taken.insert(spelling.to_lowercase()) {
                spelling.push('.');
            }
            spelling
        });
    }
    spellings
}

/// A stored name, with what tells it from one that looks the same.
pub fn told_apart(name: &str) -> String {
    let is_composed = ComposingNormalizerBorrowed::new_nfc().is_normalized(name);
    match (name.contains(is_invisible), is_composed) {
        (true, _) => format!("{} (with an invisible character)", as_seen(name)),
        (_, false) => format!("{name} (with its accents stored apart)"),
        _ => name.to_owned(),
    }
}

/// Without hyphens, spaces and dots. One between two digits counts, since fleet numbers 1-12 and
/// 11-2 are two aircraft, unless it ends a country's prefix, as in P4-787.
pub fn registration_key(registration: &str) -> String {
    let seen = as_seen(registration).to_uppercase();
    let is_gap = |it: char| {
        matches!(it, '-' | '.' | '\u{2012}'..='\u{2015}' | '\u{2212}') || it.is_whitespace()
    };
    let mut key = String::new();
    for part in seen.split(is_gap).filter(|it| !it.is_empty()) {
        let is_digit = |it: char| it.is_ascii_digit();
        let follows_prefix = matches!(key.as_bytes(), [b'A'..=b'Z', _]) && part.len() >= 3;
        if key.ends_with(is_digit) && part.starts_with(is_digit) && !follows_prefix {
            key.push('-');
        }
        key.push_str(part);
    }
    if key.is_empty() { seen } else { key }
}

/// Whether `text` is part of a registration, however either is spelt.
pub fn registration_holds(registration: &str, text: &str) -> bool {
    let part = registration_key(text);
    !part.is_empty() && registration_key(registration).contains(&part)
}

/// Of a component type or an aircraft type: without case or a final full stop.
fn title_key(name: &str) -> String {
    let seen = as_seen(name).to_lowercase();
    match seen.trim().trim_end_matches(['.', ' ']) {
        "" => seen,
        key => key.to_owned(),
    }
}
