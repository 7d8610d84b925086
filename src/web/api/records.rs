//! Records, as objects whose keys are the columns of their kind of file.

use serde_json::{Map, Value};

use super::paging::Query;
use crate::actions::Result;
use crate::actions::export::{export, installation_cells, removal_cells};
use crate::domain::{Date, EventId};
use crate::files::{Cell, Kind};
use crate::store::listing::Listing;
use crate::store::{Connection, events, removal_log};

/// The columns that a file writes as yes or no.
pub const FLAGS: [&str; 2] = ["left_empty", "removed"];

pub fn has_ids(kind: Kind) -> bool {
    matches!(kind, Kind::Installations | Kind::Removals)
}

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
                object(
                    kind,
                    Some(it.removal.id),
                    removal_cells(&it.aircraft, &it.component, &it.removal),
                )
            })
        }
        Kind::Installations => events::installations(db, &query.window).await?.map(|it| {
            let cells =
                installation_cells(&it.aircraft, &it.component, &it.installation, it.removed_on);
            object(kind, Some(it.installation.id), cells)
        }),
        _ => query
            .cut(export(db, kind, today).await?.rows)
            .map(|cells| object(kind, None, cells)),
    })
}

fn object(kind: Kind, id: Option<EventId>, cells: Vec<Cell>) -> Value {
    let value = |column: &str, cell: Cell| match cell {
        _ if FLAGS.contains(&column) => Value::Bool(cell == Cell::from(true)),
        Cell::Empty => Value::Null,
        Cell::Number(digits) => digits.parse().map_or(Value::Null, Value::Number),
        other => other.to_string().into(),
    };
    let values = kind
        .columns()
        .iter()
        .zip(cells)
        .map(|(&column, cell)| (column.to_owned(), value(column, cell)));
    Map::from_iter(
        id.map(|id| ("id".to_owned(), id.0.into()))
            .into_iter()
            .chain(values),
    )
    .into()
}
