//! Reading a name as the spelling that is on record, or that is about to be.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use super::Result;
use crate::domain::catalogue::ListedKind;
use crate::domain::fleet::UNSPECIFIED_TYPE;
use crate::domain::identity::{SpellingTally, told_apart};
use crate::store::{Connection, names};

/// The keys of an aircraft type and a component type, within which a position's code is unique.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct PositionScope(String, String);

impl PositionScope {
    pub fn new(type_name: Option<&str>, component: &str) -> Self {
        Self(
            ListedKind::AircraftType.key(type_name.unwrap_or(UNSPECIFIED_TYPE)),
            ListedKind::Component.key(component),
        )
    }
}

/// What one change knows of spellings.
#[derive(Default)]
pub struct Respelling {
    /// The spelling of each key. A kind's are read once, so that a long import stays linear.
    settled: HashMap<ListedKind, HashMap<String, String>>,
    /// What an import brings, from which the spelling of something new is chosen.
    pub expected: HashMap<ListedKind, SpellingTally>,
    pub expected_positions: HashMap<PositionScope, SpellingTally>,
    /// Spellings that share a key but each stand for a record of their own, with that one's.
    kept_apart: HashMap<(ListedKind, String), String>,
    notes: BTreeSet<String>,
}

impl Respelling {
    /// For a name that nothing has or had in just this spelling.
    pub async fn name(
        &mut self,
        db: &mut Connection,
        kind: ListedKind,
        name: &str,
    ) -> Result<String> {
        if let Some(own) = self.kept_apart(kind, name) {
            return Ok(own.to_owned());
        }
        let settled = match self.settled.entry(kind) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(names::by_key(db, kind).await?),
        };
        let best = self.expected.get(&kind).map_or(name, |it| it.best(name));
        let spelling = settled
            .entry(kind.key(name))
            .or_insert_with(|| best.to_owned());
        let spelling = spelling.clone();
        self.note("", name, &spelling);
        Ok(spelling)
    }

    /// The code of a position: `known` if it is on record in some spelling, or else the one to give it.
    pub fn position(
        &mut self,
        type_name: Option<&str>,
        component: &str,
        given: &str,
        known: Option<&str>,
    ) -> String {
        let expected = self
            .expected_positions
            .get(&PositionScope::new(type_name, component));
        let code = match self.kept_apart(ListedKind::Position, given).or(known) {
            Some(known) => known,
            None => expected.map_or(given, |it| it.best(given)),
        };
        let code = code.to_owned();
        self.note_position(component, given, &code);
        code
    }

    pub fn note_position(&mut self, component: &str, given: &str, code: &str) {
        self.note(&format!("{component} position "), given, code);
    }

    pub fn keep_apart(&mut self, kind: ListedKind, name: &str, stored: &str) {
        self.kept_apart
            .insert((kind, name.to_owned()), stored.to_owned());
        // Two aircraft types may well spell a position differently.
        if kind != ListedKind::Position {
            self.notes.insert(format!(
                "the {kind} {} was kept apart from another spelling of it, since this full export \
                 has both; you can merge them on the Data quality page",
                told_apart(name)
            ));
        }
    }

    fn kept_apart(&self, kind: ListedKind, name: &str) -> Option<&str> {
        self.kept_apart
            .get(&(kind, name.to_owned()))
            .map(String::as_str)
    }

    /// One for each spelling that was read as another.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.notes.iter().cloned()
    }

    fn note(&mut self, what: &str, given: &str, spelling: &str) {
        if given.to_lowercase() != spelling.to_lowercase() {
            let (given, spelling) = (told_apart(given), told_apart(spelling));
            let note = format!("{what}{given} was read as {spelling}, another spelling of it");
            self.notes.insert(note);
        }
    }
}
