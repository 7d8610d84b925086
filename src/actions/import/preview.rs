//! The first rows of each table, as they are stored.

use crate::domain::catalogue::ListedKind;
use crate::domain::{AircraftId, ComponentId};
use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Import;
use crate::actions::Result;
use crate::domain::event::{Named, Place};
use crate::domain::fields::FieldSource;
use crate::domain::log_row::RowEvents;
use crate::files::{Cell, FileRecord, Kind, Row, Sheet};
use crate::store::fleet;

const ROWS_SHOWN: usize = 5;

/// A table of removals may give one of these for its removals, and one for its installations.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct FirstRows {
    pub file: String,
    pub kind: Kind,
    /// Each row has its line first. No column is empty.
    pub sheet: Sheet,
}

impl Import<'_> {
    pub(super) async fn preview(&mut self) -> Result<()> {
        for (file, table) in self.tables.iter().enumerate() {
            let refused = self
                .report
                .bad_rows
                .iter()
                .filter(|it| it.file == table.name);
            let refused: HashSet<_> = refused.map(|it| it.line).collect();
            let mut records = Vec::new();
            for row in table
                .rows()
                .filter(|it| !refused.contains(&it.line))
                .take(ROWS_SHOWN)
            {
                for (kind, mut cells) in self.records_of(file, row)?.into_iter().take(ROWS_SHOWN) {
                    self.spell_as_stored(kind, &mut cells).await?;
                    records.push((kind, row, cells));
                }
            }
            for &kind in Kind::STORED {
                let own = Vec::from_iter(
                    records
                        .iter()
                        .filter(|it| it.0 == kind)
                        .map(|it| (it.1, &it.2[..])),
                );
                let preview = || FirstRows {
                    file: table.name.clone(),
                    kind,
                    sheet: sheet(kind, &own),
                };
                self.report.previews.extend((!own.is_empty()).then(preview));
            }
        }
        Ok(())
    }

    fn records_of(&self, file: usize, row: Row) -> Result<Vec<(Kind, Vec<Cell>)>> {
        let kind = row.table.kind;
        if !matches!(kind, Kind::Removals | Kind::Installations) {
            // A row of positions with nothing but a type is no record of its kind.
            let cells = row.read(self.today, kind.declaration().read);
            return Ok(Vec::from_iter(cells.ok().map(|it| (kind, it))));
        }
        let Named {
            aircraft,
            component,
            facts,
        } = row.read(self.today, |fields| {
            self.log_readers[file].take(row.line, fields)
        })?;
        Ok(match facts {
            RowEvents::Removals(all) => all
                .into_iter()
                .map(|it| {
                    (
                        Kind::Removals,
                        Named::new(&aircraft, &component, it).cells(),
                    )
                })
                .collect(),
            RowEvents::Installations(all) => all
                .into_iter()
                .map(|it| {
                    (
                        Kind::Installations,
                        Named::new(&aircraft, &component, it).cells(),
                    )
                })
                .collect(),
        })
    }

    async fn spell_as_stored(&mut self, kind: Kind, cells: &mut [Cell]) -> Result<()> {
        let at = |name| kind.columns().iter().position(|&it| it == name);
        let (db, mut ids) = (self.change.db(), (None, None));
        if let Some(at) = at("aircraft").filter(|_| kind != Kind::Lives)
            && let (_, Some(id)) = self
                .catalogue
                .look_up(db, ListedKind::Aircraft, &cells[at].to_string())
                .await?
        {
            let it = fleet::aircraft(db, AircraftId(id)).await?;
            (ids.0, cells[at]) = (Some(it.id), it.details.registration.into());
        }
        let mut clock = None;
        if let Some(at) = at("component")
            && let (_, Some(id)) = self
                .catalogue
                .look_up(db, ListedKind::Component, &cells[at].to_string())
                .await?
        {
            let it = fleet::component(db, ComponentId(id)).await?;
            (ids.1, clock, cells[at]) = (Some(it.id), it.details.clock, it.details.name.into());
        }
        if let ((Some(aircraft), Some(component)), Some(at)) = (ids, at("position")) {
            let mut code = Some(cells[at].to_string()).filter(|it| !it.is_empty());
            self.catalogue
                .resolve_position(
                    db,
                    Place {
                        component,
                        aircraft,
                    },
                    &mut code,
                )
                .await?;
            cells[at] = code.into();
        }
        if let Some(at) =
            at("clock").filter(|&at| kind == Kind::Policies && cells[at] == Cell::Empty)
        {
            cells[at] = clock.map(|it| it.as_str()).into();
        }
        Ok(())
    }
}

/// A count of stock is shown with what told its lines apart, though only their sum is stored.
fn sheet(kind: Kind, records: &[(Row, &[Cell])]) -> Sheet {
    let only_read = kind.declaration().columns[kind.columns().len()..]
        .iter()
        .map(|it| it.name);
    let only_read = Vec::from_iter(only_read.filter(|_| kind == Kind::Stock));
    let row = |&(row, cells): &(Row, &[Cell])| {
        let written = only_read
            .iter()
            .map(|name| Cell::from(row.value(name).filter(|it| !it.is_empty())));
        Vec::from_iter(
            [Cell::from(row.line)]
                .into_iter()
                .chain(cells.iter().cloned())
                .chain(written),
        )
    };
    let rows = Vec::from_iter(records.iter().map(row));
    let names = [&["line"], kind.columns(), &only_read].concat();
    let is_said = |&at: &usize| {
        rows.iter().any(|it| {
            it[at] != Cell::Empty && (names[at], &it[at]) != ("left_empty", &false.into())
        })
    };
    let filled = Vec::from_iter((0..names.len()).filter(is_said));
    let rows = rows
        .iter()
        .map(|row| filled.iter().map(|&at| row[at].clone()).collect());
    Sheet::new(&Vec::from_iter(filled.iter().map(|&at| names[at])), rows)
}
