//! Tables that hold the rows of a kind of file as they are, one for each value of a key.

use serde_json::Value;
use sqlx::AssertSqlSafe;

use super::server::quoted;
use super::{Connection, Result, query};

pub struct KeyedTable {
    pub name: &'static str,
    pub columns: Vec<&'static str>,
    /// The columns of a unique constraint, in the order that rows are listed by.
    pub key: Vec<&'static str>,
}

/// Adds a row, or updates the one with its key from the values that are not null. Returns whether
/// it is new, or none if nothing changed.
pub async fn save(db: &mut Connection, table: &KeyedTable, row: Value) -> Result<Option<bool>> {
    let (name, key) = (table.name, list(&table.key, quoted));
    let columns = list(&table.columns, quoted);
    let known = list(&table.columns, |it| format!("t.{}", quoted(it)));
    let merged = list(&table.columns, |it| {
        format!("coalesce(excluded.{0}, t.{0})", quoted(it))
    });
    let sql = format!(
        "insert into {name} as t ({columns}) select {columns} from jsonb_populate_record(null::{name}, $1)
         on conflict ({key}) do update set ({columns}) = row({merged})
         where row({known}) is distinct from row({merged}) returning xmax = 0"
    );
    query::optional_value(db, AssertSqlSafe(sql), (row,)).await
}

/// Each row's values as text, with names for ids. They go by way of JSON, whose dates are ISO's.
pub async fn rows(db: &mut Connection, table: &KeyedTable) -> Result<Vec<Vec<Option<String>>>> {
    let values = list(&table.columns, |it| {
        format!("to_jsonb({}) #>> '{{}}'", shown(it))
    });
    let (name, order) = (table.name, list(&table.key, shown));
    let sql = format!("select array[{values}] from {name} t order by {order}");
    query::values(db, AssertSqlSafe(sql), ()).await
}

fn list(columns: &[&str], sql: impl Fn(&str) -> String) -> String {
    Vec::from_iter(columns.iter().map(|it| sql(it))).join(", ")
}

fn shown(column: &str) -> String {
    match column {
        "aircraft_id" => "(select registration from aircraft where id = t.aircraft_id)".into(),
        "component_id" => "(select name from components where id = t.component_id)".into(),
        _ => quoted(column),
    }
}
