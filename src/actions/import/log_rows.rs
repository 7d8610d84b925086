//! From the rows of installations and removals files to the events that they stand for.

use std::collections::HashSet;
use std::sync::Arc;

use super::matching::{Arrival, Ending, Incoming, Stated};
use super::placements::InnerRows;
use super::{Import, Origin};
use crate::actions::Result;
use crate::domain::event::{InstallationRow, Named, Recorded};
use crate::domain::fields::{FieldSource, Fields, is_blank};
use crate::domain::log_row::{LogAction, RowEvents};
use crate::domain::words::counted;
use crate::domain::{ComponentId, Date, EventId};
use crate::files::{Kind, Row, Table};
use crate::store::events;

const ROWS_AT_ONCE: usize = 10_000;

/// A row is here once for each of its units.
pub(super) type IncomingRows<'a> = Vec<(Origin<'a>, Incoming)>;

/// How the rows of one table are parsed.
#[derive(Clone)]
pub(super) struct LogReader {
    kind: Kind,
    lists_installations: bool,
    second_halves: Arc<HashSet<u64>>,
}

impl LogReader {
    pub fn of(table: &Table) -> Self {
        let action = |row: &Row| LogAction::read(row.value("action")?);
        Self {
            kind: table.kind,
            second_halves: Arc::new(second_halves(table)),
            lists_installations: table.has("action")
                && table
                    .rows()
                    .any(|row| action(&row) == Some(LogAction::Install)),
        }
    }

    pub fn take(&self, line: u64, fields: &mut Fields) -> Named<RowEvents> {
        match self.kind {
            Kind::Installations => Named::take_installation(fields, RowEvents::of_installations),
            _ if self.second_halves.contains(&line) => {
                Named::take_with(fields, RowEvents::of_second_half)
            }
            _ => Named::take_with(fields, |fields| {
                RowEvents::of_removals(fields, self.lists_installations)
            }),
        }
    }
}

/// The lines that name only a unit going on, where another of the same day and place names only the
/// unit coming off.
fn second_halves(table: &Table) -> HashSet<u64> {
    if !table.has("serial_on") || !table.has("serial_off") || table.has("action") {
        return HashSet::new();
    }
    let names = |row: &Row, column| !row.value(column).is_none_or(is_blank);
    let with_only = |own, other| {
        table
            .rows()
            .filter(move |row| !row.is_exported() && names(row, own) && !names(row, other))
    };
    let change = |row: &Row| {
        ["aircraft", "component", "date", "position"].map(|it| row.value(it).map(str::to_lowercase))
    };
    let first_halves =
        HashSet::<_>::from_iter(with_only("serial_off", "serial_on").map(|it| change(&it)));
    let second =
        with_only("serial_on", "serial_off").filter(|it| first_halves.contains(&change(it)));
    second.map(|it| it.line).collect()
}

impl<'a> Import<'a> {
    /// Those of units that go on an aircraft, and those of units that go inside others.
    pub(super) async fn installation_rows(
        &mut self,
    ) -> Result<(Vec<(ComponentId, IncomingRows<'a>)>, InnerRows<'a>)> {
        let mut entries = Vec::new();
        for origin in self.origins(Kind::Installations) {
            let reader = self.log_readers[origin.file].clone();
            entries.extend(
                self.parse(origin, |fields| reader.take(origin.row.line, fields))
                    .map(|it| (origin, it)),
            );
        }
        let mut inner = Vec::new();
        entries.retain(|(origin, it)| match &it.facts {
            RowEvents::Installations(rows) if rows.iter().any(|it| it.parent_serial.is_some()) => {
                inner.extend(rows.iter().map(|row| {
                    (
                        *origin,
                        Named::new(&it.aircraft, &it.component, row.clone()),
                    )
                }));
                false
            }
            _ => true,
        });
        self.date_times_on_wing(&mut entries);
        Ok((self.incoming(entries).await?, inner))
    }

    /// Rows that have been parsed once, and found sound.
    pub(super) async fn removal_rows(
        &mut self,
        origins: Vec<Origin<'a>>,
    ) -> Result<IncomingRows<'a>> {
        let mut rows = Vec::new();
        for origins in origins.chunks(ROWS_AT_ONCE) {
            let mut entries = Vec::new();
            for &origin in origins {
                let reader = self.log_readers[origin.file].clone();
                entries.push((
                    origin,
                    origin
                        .row
                        .read(self.today, |fields| reader.take(origin.row.line, fields))?,
                ));
            }
            rows.extend(
                self.incoming(entries)
                    .await?
                    .into_iter()
                    .flat_map(|(_, units)| units),
            );
        }
        Ok(rows)
    }

    async fn incoming(
        &mut self,
        entries: Vec<(Origin<'a>, Named<RowEvents>)>,
    ) -> Result<Vec<(ComponentId, IncomingRows<'a>)>> {
        let ids_for = |row: &RowEvents| match row {
            RowEvents::Removals(all) => all.len(),
            RowEvents::Installations(all) => 2 * all.len(),
        };
        let count = entries.iter().map(|(_, it)| ids_for(&it.facts)).sum();
        let mut ids = events::new_ids(self.change.db(), count).await?.into_iter();
        let mut rows = Vec::new();
        for (origin, entry) in entries {
            let placed = self.catalogue.place(self.change.db(), entry).await?;
            let component = placed.component_id;
            let arrivals = self
                .arrivals(origin, placed, &mut || {
                    ids.next().expect("there is an id for each event")
                })
                .await;
            if let Some(arrivals) = self.unless_refused(origin, arrivals)? {
                let units = arrivals
                    .into_iter()
                    .map(|it| (origin, Incoming::new(origin, it)));
                rows.push((component, units.collect()));
            }
        }
        Ok(rows)
    }

    async fn arrivals(
        &mut self,
        origin: Origin<'a>,
        row: Recorded<RowEvents>,
        new_id: &mut (impl FnMut() -> EventId + Send),
    ) -> Result<Vec<Arrival>> {
        let (db, place, template) = (self.change.db(), row.place(), row.with(()));
        let mut arrivals = Vec::new();
        match row.facts {
            RowEvents::Removals(removals) => {
                for mut removal in removals {
                    self.catalogue
                        .resolve_category(db, place.component, &mut removal.category)
                        .await?;
                    self.catalogue
                        .resolve_position(db, place, &mut removal.position)
                        .await?;
                    let event = Recorded {
                        id: new_id(),
                        ..template.with(removal)
                    };
                    arrivals.push(Arrival::Removal(event, Stated::by(&origin.row)));
                }
            }
            RowEvents::Installations(rows) => {
                for InstallationRow {
                    mut installation,
                    removed_on,
                    kind,
                    cause,
                    ..
                } in rows
                {
                    self.catalogue
                        .resolve_position(db, place, &mut installation.position)
                        .await?;
                    let event = Recorded {
                        id: new_id(),
                        ..template.with(installation)
                    };
                    let id = new_id();
                    arrivals.push(Arrival::Installation(
                        event,
                        removed_on.map(|date| Ending {
                            id,
                            date,
                            kind,
                            cause,
                        }),
                    ));
                }
            }
        }
        Ok(arrivals)
    }

    /// The time on wing of a fitted unit was true on some day that files seldom give. A history
    /// was exported about when its events stop; a list of fitted units alone is taken as today's.
    fn date_times_on_wing(&mut self, entries: &mut [(Origin, Named<RowEvents>)]) {
        for file in entries.chunk_by_mut(|a, b| a.0.file == b.0.file) {
            let name = &file[0].0.row.table.name;
            let mut rows =
                Vec::from_iter(file.iter_mut().flat_map(|(_, it)| match &mut it.facts {
                    RowEvents::Installations(rows) => &mut rows[..],
                    RowEvents::Removals(_) => &mut [],
                }));
            let last_removal = rows.iter().filter_map(|it| it.removed_on).max();
            let installed = rows.iter().map(|it| it.installation.date);
            let exported_on = installed.fold(last_removal.unwrap_or(self.today), Date::max);
            rows.retain(|it| {
                it.removed_on.is_none()
                    && !it.installation.on_wing.is_empty()
                    && it.installation.on_wing_date.is_none()
            });
            if !rows.is_empty() {
                self.report.notes.push(format!(
                    "{name}: took the time on wing of {} as of {exported_on}; a column on_wing_date sets another day",
                    counted(rows.len(), "fitted unit"),
                ));
            }
            rows.into_iter()
                .for_each(|it| it.installation.on_wing_date = Some(exported_on));
        }
    }
}
