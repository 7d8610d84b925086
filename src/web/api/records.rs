//! Records, as objects whose keys are the columns of their kind of file.

use serde_json::{Map, Value, json};

use super::paging::Query;
use crate::actions::Result;
use crate::actions::export::{self, installation_cells, removal_cells};
use crate::domain::{Date, EventId};
use crate::files::{Cell, FileRecord, Holds, Kind};
use crate::store::listing::{Listing, Window};
use crate::store::{Connection, events, placements, removal_log};

pub async fn list(
    db: &mut Connection,
    kind: Kind,
    query: &Query,
    today: Date,
) -> Result<Listing<Value>> {
    Ok(match kind {
        Kind::Removals => {
            let filter = removal_log::RemovalFilter {
                aircraft: query.aircraft,
                component: query.component,
                from: query.from,
                to: query.to,
                ..Default::default()
            };
            let log = removal_log::list(db, &filter, &query.window).await?;
            log.map(|it| {
                let cells = removal_cells(&it.aircraft, &it.component, &it.removal);
                object(kind, Some(it.removal.id), cells)
            })
        }
        Kind::Installations => installations(db, &query.window).await?,
        _ => query
            .cut(export::rows(db, kind, today).await?)
            .map(|cells| object(kind, None, cells)),
    })
}

/// Those on an aircraft, and then those inside other units.
async fn installations(db: &mut Connection, window: &Window) -> Result<Listing<Value>> {
    let kind = Kind::Installations;
    let mut listing = events::installations(db, window).await?.map(|it| {
        let cells =
            installation_cells(&it.aircraft, &it.component, &it.installation, it.removed_on);
        object(kind, Some(it.installation.id), cells)
    });
    let inner = placements::all(db).await?;
    let room = window
        .limit
        .map_or(inner.len(), |it| it as usize - listing.rows.len());
    let shown = inner
        .iter()
        .skip((window.offset - listing.total).max(0) as usize)
        .take(room);
    listing
        .rows
        .extend(shown.map(|it| object(kind, Some(it.placement.id), it.row().cells())));
    listing.total += inner.len() as i64;
    Ok(listing)
}

pub fn schema(kind: Kind) -> Value {
    let mut properties = properties(kind);
    if matches!(kind, Kind::Installations | Kind::Removals) {
        properties.insert("id".into(), json!({ "type": "integer" }));
    }
    json!({ "type": "object", "properties": properties })
}

/// A request is read as a file's row is, so a position may be 2 and hours "1234:30".
pub fn accepted(kind: Kind) -> Map<String, Value> {
    let mut properties = properties(kind);
    for (column, schema) in &mut properties {
        schema["type"] = match kind.holds(column) {
            Holds::YesOrNo => json!(["boolean", "string", "null"]),
            Holds::Text | Holds::Number | Holds::Interval => json!(["string", "number", "null"]),
            Holds::Whole | Holds::OneOrZero => json!(["string", "integer", "null"]),
            Holds::Date | Holds::Month => continue,
        };
    }
    properties
}

fn properties(kind: Kind) -> Map<String, Value> {
    let schema = |column| match kind.holds(column) {
        Holds::Text => json!({ "type": ["string", "null"] }),
        Holds::Date | Holds::Month => json!({ "type": ["string", "null"], "format": "date" }),
        Holds::Number => json!({ "type": ["number", "null"] }),
        Holds::Interval => json!({ "type": ["number", "string", "null"] }),
        Holds::Whole => json!({ "type": ["integer", "null"] }),
        Holds::YesOrNo => json!({ "type": "boolean" }),
        Holds::OneOrZero => json!({ "type": "integer", "enum": [0, 1] }),
    };
    let columns = kind.columns().iter();
    columns.map(|&it| (it.to_owned(), schema(it))).collect()
}

pub fn object(kind: Kind, id: Option<EventId>, cells: Vec<Cell>) -> Value {
    let mut object = Map::from_iter(id.map(|id| ("id".to_owned(), id.0.into())));
    for (column, cell) in kind.declaration().columns.iter().zip(cells) {
        let value = match cell {
            _ if column.holds == Holds::YesOrNo => Value::Bool(cell == Cell::from(true)),
            Cell::Empty => Value::Null,
            Cell::Number(digits) => digits.parse().map_or(Value::Null, Value::Number),
            other => other.to_string().into(),
        };
        object.insert(column.name.to_owned(), value);
    }
    object.into()
}
