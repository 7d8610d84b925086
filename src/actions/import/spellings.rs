//! Looking over all of an import's spellings first, so that the order of its rows does not choose one.

use std::collections::{HashMap, HashSet};

use super::{Import, Origin};
use crate::actions::Result;
use crate::actions::named_columns::{SPELT_KINDS, column, refers_to};
use crate::actions::respelling::PositionScope;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::{FieldSource, Fields};
use crate::domain::identity::{SpellingTally, position_key, visible_spellings};
use crate::domain::position::{plain_code, stored_code};
use crate::files::{Kind, Row};
use crate::store::{fleet, names};

/// A full export of any release has a table of each, even if it is empty.
const IN_EVERY_FULL_EXPORT: [Kind; 7] = [
    Kind::Components,
    Kind::Aircraft,
    Kind::Positions,
    Kind::Categories,
    Kind::Usage,
    Kind::Installations,
    Kind::Removals,
];

impl<'a> Import<'a> {
    /// Twins in a full export were two records, whose events may contradict each other once
    /// joined. So they stay apart, until a person merges them.
    pub(super) async fn survey_spellings(&mut self) -> Result<()> {
        let is_full_export = self.is_full_export();
        for kind in SPELT_KINDS {
            let tally = SpellingTally::new(kind, self.spellings(kind));
            let respelling = &mut self.catalogue.respelling;
            if is_full_export {
                // The export may be this database's own, in which some names were made visible.
                let stored = names::all(self.change.db(), kind).await?;
                let visible = visible_spellings(stored.iter().map(|(_, name)| name.as_str()));
                let stored = HashMap::<_, _>::from_iter(visible.into_iter().map(|(a, b)| (b, a)));
                for name in tally.rivals() {
                    respelling.keep_apart(kind, name, stored.get(name).unwrap_or(&name.as_str()));
                }
            }
            respelling.expected.insert(kind, tally);
        }
        Ok(())
    }

    /// Each aircraft type has its own positions, so this waits until the aircraft have their types.
    pub(super) async fn survey_positions(&mut self) -> Result<()> {
        let all = &self.catalogue.respelling.expected[&ListedKind::Position];
        let contested = HashSet::<_>::from_iter(all.rivals().map(|it| position_key(it)));
        if contested.is_empty() {
            return Ok(());
        }
        let fleet = fleet::all_aircraft(self.change.db()).await?.into_iter();
        let types = HashMap::<_, _>::from_iter(fleet.map(|it| {
            let key = ListedKind::Aircraft.key(&it.details.registration);
            (key, it.details.type_name)
        }));
        let mut codes = HashMap::<_, Vec<_>>::new();
        let columns = ["aircraft", "type", "component", "position"];
        for (row, uses) in self.distinct(ListedKind::Position, columns) {
            let code = self.spelling(row, ListedKind::Position);
            let Some(code) = code.filter(|it| contested.contains(&position_key(it))) else {
                continue;
            };
            let type_name = match self.spelling(row, ListedKind::Aircraft) {
                Some(it) => types.get(&ListedKind::Aircraft.key(&it)).cloned().flatten(),
                None => self.spelling(row, ListedKind::AircraftType),
            };
            let component = self.spelling(row, ListedKind::Component);
            let scope = PositionScope::new(type_name.as_deref(), &component.unwrap_or_default());
            codes.entry(scope).or_default().push((code, uses));
        }
        let tally = |(scope, codes)| (scope, SpellingTally::new(ListedKind::Position, codes));
        self.catalogue.respelling.expected_positions = codes.into_iter().map(tally).collect();
        Ok(())
    }

    /// These entries, each with its name in the spelling on record. Rows can then be compared by name.
    pub(super) async fn respelt<T>(
        &mut self,
        mut entries: Vec<(Origin<'a>, T)>,
        kind: ListedKind,
        name: fn(&mut T) -> &mut String,
    ) -> Result<Vec<(Origin<'a>, T)>> {
        let mut known = HashMap::<String, String>::new();
        for (_, entry) in &mut entries {
            let name = name(entry);
            if !known.contains_key(name) {
                let (spelling, _) = self.catalogue.look_up(self.change.db(), kind, name).await?;
                known.insert(name.clone(), spelling);
            }
            *name = known[name].clone();
        }
        Ok(entries)
    }

    pub(super) fn is_full_export(&self) -> bool {
        let has = |&kind: &Kind| self.tables.iter().any(|it| it.kind == kind);
        IN_EVERY_FULL_EXPORT.iter().all(has) && self.origins(Kind::Categories).next().is_some()
    }

    fn spellings(&self, kind: ListedKind) -> Vec<(String, u64)> {
        let rows = self.distinct(kind, [column(kind)]);
        let named = |(row, uses)| Some((self.spelling(row, kind)?, uses));
        let mut spellings = Vec::from_iter(rows.filter_map(named));
        // Case makes no second spelling, and the first that was met is kept.
        let mut first = HashMap::new();
        for (name, _) in &mut spellings {
            *name = first
                .entry(name.to_lowercase())
                .or_insert(name.clone())
                .clone();
        }
        spellings
    }

    /// The first row with each set of values in `columns`, and how many have them, among the
    /// tables that name things of this kind.
    fn distinct<const N: usize>(
        &self,
        kind: ListedKind,
        columns: [&'static str; N],
    ) -> impl Iterator<Item = (Row<'a>, u64)> + use<'a, N> {
        let mut found: Vec<(Row, u64)> = Vec::new();
        let tables = Kind::STORED.iter().filter(|it| refers_to(**it, kind));
        for &table in tables {
            let mut places = HashMap::<Vec<u8>, usize>::new();
            let mut values = Vec::new();
            for Origin { row, .. } in self.origins(table) {
                values.clear();
                for name in columns {
                    values.extend(row.value(name).unwrap_or_default().bytes());
                    values.push(0);
                }
                match places.get(&values) {
                    Some(&at) => found[at].1 += 1,
                    None => {
                        places.insert(values.clone(), found.len());
                        found.push((row, 1));
                    }
                }
            }
        }
        found.into_iter()
    }

    fn spelling(&self, row: Row, kind: ListedKind) -> Option<String> {
        let read = |fields: &mut Fields| match kind {
            ListedKind::Aircraft => fields.code(column(kind)),
            ListedKind::Position => fields.code(column(kind)).map(|it| match row.table.kind {
                Kind::Positions => stored_code(it),
                _ => plain_code(&it),
            }),
            _ => fields.name(column(kind)),
        };
        Fields::read(&row, self.today, read).ok().flatten()
    }
}
