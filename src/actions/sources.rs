//! Records as their sending system sees them, so that a row sent again can be set against one.

use std::collections::HashMap;

use super::Result;
use super::catalogue::Catalogue;
use crate::domain::Date;
use crate::domain::event::{InstallationRow, Named, Recorded, RemovalType};
use crate::domain::fields::{FieldSource, Fields, Problem};
use crate::domain::source::{ResentRow, RowText, SOURCE_ID, SourcedKind};
use crate::files::{FileRecord, Kind};
use crate::store::sources::SourcedRecord;
use crate::store::{Connection, fleet, sources};

/// For the audit trail.
pub const REASON: &str = "Changed in the sending system";

pub fn text_of<T: FileRecord>(record: &T) -> RowText {
    let mut text = RowText::default();
    for (column, cell) in T::NAMES.iter().zip(record.cells()) {
        text.set(column, &cell.to_string());
    }
    text
}

/// With the type and the cause of its removal, which an export gives with the removals.
pub fn text_of_installation(row: &Named<InstallationRow>) -> RowText {
    let mut text = text_of(row);
    text.set("type", row.facts.kind.map_or("", RemovalType::as_str));
    text.set("cause", row.facts.cause.as_deref().unwrap_or_default());
    text
}

/// Under the present names of its aircraft and component type.
pub async fn named<T: Clone>(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    event: &Recorded<T>,
) -> Result<Named<T>> {
    let aircraft = catalogue.registration(db, event.aircraft_id).await?;
    let component = &catalogue
        .component(db, event.component_id)
        .await?
        .details
        .name;
    Ok(Named::new(&aircraft, component, event.facts.clone()))
}

/// What was sent has the present names of its aircraft and component type, since renaming one corrects no record.
pub async fn find(
    db: &mut Connection,
    kind: SourcedKind,
    ids: &[&str],
) -> Result<Vec<SourcedRecord>> {
    let mut records = sources::find(db, kind, ids).await?;
    let mut present = HashMap::new();
    for record in &mut records {
        for column in ["aircraft", "component"] {
            let key = (column, record.sent.get(column).to_owned());
            if !present.contains_key(&key) {
                let name = match column {
                    "aircraft" => fleet::aircraft_named(db, &key.1)
                        .await?
                        .map(|it| it.details.registration),
                    _ => fleet::component_named(db, &key.1)
                        .await?
                        .map(|it| it.details.name),
                };
                present.insert(key.clone(), name.unwrap_or(key.1.clone()));
            }
            record.sent.set(column, &present[&key]);
        }
    }
    Ok(records)
}

pub async fn find_one(
    db: &mut Connection,
    kind: SourcedKind,
    source_id: Option<&str>,
) -> Result<Option<SourcedRecord>> {
    Ok(find(db, kind, source_id.as_slice()).await?.pop())
}

/// Does nothing for a row that has no source id.
pub async fn remember(db: &mut Connection, kind: SourcedKind, row: &RowText) -> Result<()> {
    let row = Some(row).filter(|it| !it.get(SOURCE_ID).is_empty());
    Ok(sources::remember(db, kind, row.as_slice(), false).await?)
}

/// `now` was read from `row`.
pub fn resent(record: &SourcedRecord, now: RowText, row: &impl FieldSource) -> ResentRow {
    ResentRow {
        now: now.filled_from(&record.sent, row),
        last: record.sent.clone(),
    }
}

/// The record with the sender's changes, read by the rules of any other entry. None if it has them already.
pub fn changed<T: FileRecord>(
    kind: Kind,
    row: &ResentRow,
    record: &RowText,
    today: Date,
) -> Result<Option<T>> {
    let columns = kind.declaration().columns.iter().map(|it| it.name);
    let merged = row.applied_to(record, columns)?;
    Ok((merged != *record)
        .then(|| Fields::read(&merged, today, T::take))
        .transpose()?)
}

pub fn was_voided() -> Problem {
    Problem::conflict(
        SOURCE_ID,
        "belongs to a record that has been voided, so this row was not imported. If the event did \
         happen, send it with a new id",
    )
}
