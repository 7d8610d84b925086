//! Importing what the fleet is made of.

use std::collections::HashMap;

use super::{Fate, Import, Origin};
use crate::actions::{self, Result};
use crate::domain::AircraftId;
use crate::domain::catalogue::{Listed, ListedKind};
use crate::domain::fields::{Entry, FieldSource, Fields, Problem, is_blank};
use crate::domain::fleet::AircraftDetails;
use crate::domain::identity::position_key;
use crate::domain::position::{Position, PositionEntry, stored_code};
use crate::files::Kind;
use crate::store::{fleet, names};

impl<'a> Import<'a> {
    pub(super) async fn aircraft(&mut self) -> Result<()> {
        let entries = self.entries::<AircraftDetails>(Kind::Aircraft);
        let entries = self
            .respelt(entries, ListedKind::Aircraft, |it| &mut it.registration)
            .await?;
        let key = |it: &AircraftDetails| it.registration.clone();
        let is_full_export = self.is_full_export();
        let agree = |a: &AircraftDetails, b: &AircraftDetails| {
            is_full_export || a.clone().or(b) == b.clone().or(a)
        };
        for (origin, details) in self.consistent(entries, "aircraft", key, agree) {
            let db = self.change.db();
            let id = names::spelt(db, ListedKind::Aircraft, &details.registration)
                .await?
                .map(AircraftId);
            let known = match id {
                Some(id) => Some(fleet::aircraft(db, id).await?.details),
                None => None,
            };
            if let Some((id, known)) = id.zip(known.as_ref())
                && self
                    .is_merged_name(
                        &details.registration,
                        &known.registration,
                        ListedKind::Aircraft.with_id(id.0),
                    )
                    .await?
            {
                self.count(origin, Fate::AlreadyThere);
                continue;
            }
            let merged = known.iter().fold(details, AircraftDetails::or);
            let fate = Fate::of(known.as_ref(), &merged);
            if fate != Fate::AlreadyThere {
                actions::fleet::write_aircraft(&mut self.change, &mut self.catalogue, id, &merged)
                    .await?;
            }
            self.count(origin, fate);
        }
        Ok(())
    }

    /// A row about what has been merged away must not overwrite the one that stayed.
    pub(super) async fn is_merged_name(
        &mut self,
        given: &str,
        present: &str,
        it: Listed,
    ) -> Result<bool> {
        let is_merged = given.to_lowercase() != present.to_lowercase()
            && names::was_merged_into(self.change.db(), given, it).await?;
        match is_merged {
            true => self.report.notes.push(format!(
                "{given} has been merged into {present}, which keeps its own details"
            )),
            false => self.catalogue.note_name(given, present),
        }
        Ok(is_merged)
    }

    pub(super) async fn positions(&mut self) -> Result<()> {
        self.survey_positions().await?;
        let mut first_rows = HashMap::new();
        for origin in self.origins(Kind::Positions) {
            if ["component", "position"]
                .iter()
                .all(|it| origin.row.value(it).is_none_or(is_blank))
            {
                self.bare_type(origin).await?;
                continue;
            }
            let Some(entry) = self.parse(origin, PositionEntry::take) else {
                continue;
            };
            let spelling = stored_code(entry.code.clone());
            let position = self
                .catalogue
                .described_position(self.change.db(), entry)
                .await?;
            let (row, first_spelling, first) = first_rows
                .entry((
                    position.type_id,
                    position.component_id,
                    position.code.clone(),
                ))
                .or_insert((origin.row, spelling.clone(), position.clone()));
            if *first_spelling != spelling && are_described_differently(first, &position) {
                let why = format!(
                    "{spelling} is another spelling of {first_spelling}, but {}, line {} gives that \
                     position another name or side; if they are two positions, give them numbers",
                    row.table.name, row.line
                );
                self.refuse(origin, vec![Problem::conflict("position", why)]);
                continue;
            }
            let fate = actions::fleet::fill_in_position(self.change.db(), position).await?;
            self.count(origin, fate);
        }
        self.catalogue.refresh();
        Ok(())
    }

    /// A row of the positions file with nothing but a type adds that type.
    async fn bare_type(&mut self, origin: Origin<'a>) -> Result<()> {
        if let Some(name) = self.parse(origin, |fields| fields.required("type", Fields::name)) {
            let is_new = fleet::type_named(self.change.db(), &name).await?.is_none();
            self.catalogue
                .type_named(self.change.db(), Some(&name))
                .await?;
            self.count(origin, Fate::added_if(is_new));
        }
        Ok(())
    }
}

fn are_described_differently(one: &Position, other: &Position) -> bool {
    let names = one.name.as_deref().zip(other.name.as_deref());
    names.is_some_and(|(a, b)| position_key(a) != position_key(b))
        || one.side.zip(other.side).is_some_and(|(a, b)| a != b)
}
