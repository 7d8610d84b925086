//! Storing and listing any kind of record whose declaration names a table.

use anyhow::Context;
use serde_json::{Map, json};

use super::Result;
use super::catalogue::Catalogue;
use crate::files::{Cell, Holds, Kind};
use crate::store::Connection;
use crate::store::keyed::{self, KeyedTable};

pub fn table_of(kind: Kind) -> Result<KeyedTable> {
    let declaration = kind.declaration();
    let columns = declaration.columns[..kind.columns().len()].iter();
    let name = declaration.table;
    Ok(KeyedTable {
        name: name.with_context(|| format!("{kind} has neither a table nor a step of its own"))?,
        columns: columns.clone().map(|it| it.stored_as).collect(),
        key: Vec::from_iter(columns.filter(|it| it.is_key).map(|it| it.stored_as)),
    })
}

/// Creates any aircraft or component type that the row names, and answers as [`keyed::save`] does.
pub async fn save(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    table: &KeyedTable,
    cells: Vec<Cell>,
) -> Result<Option<bool>> {
    let mut row = Map::new();
    for (&column, cell) in table.columns.iter().zip(cells) {
        let text = cell.to_string();
        let value = match column {
            _ if cell == Cell::Empty => continue,
            "aircraft_id" => json!(catalogue.aircraft_named(db, &text).await?.0),
            "component_id" => json!(catalogue.component_named(db, &text).await?.0),
            _ => json!(text),
        };
        row.insert(column.to_owned(), value);
    }
    Ok(keyed::save(db, table, row.into()).await?)
}

pub async fn rows(db: &mut Connection, kind: Kind) -> Result<Vec<Vec<Cell>>> {
    let cell = |(column, text): (&&str, Option<String>)| match (text, kind.holds(column)) {
        (None, _) => Cell::Empty,
        (Some(text), Holds::Text) => Cell::Text(text),
        (Some(text), Holds::Date | Holds::Month) => text.parse().map_or(text.into(), Cell::Date),
        (Some(text), Holds::YesOrNo) => Cell::from(text == "true"),
        (Some(text), Holds::Number | Holds::Interval | Holds::Whole | Holds::OneOrZero) => {
            Cell::Number(text)
        }
    };
    let rows = keyed::rows(db, &table_of(kind)?).await?.into_iter();
    let cells = |row| kind.columns().iter().zip(row).map(cell).collect();
    Ok(rows.map(cells).collect())
}
