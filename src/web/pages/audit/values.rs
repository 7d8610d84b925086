//! A stored row in words.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::domain::Date;
use crate::domain::quantity::Hours;

/// The columns that say which record a row is, in the order that they are read.
const NAMING: [&str; 8] = [
    "registration",
    "name",
    "component",
    "code",
    "number",
    "position",
    "aircraft",
    "type",
];
const DATING: [&str; 2] = ["date", "month"];

/// "hours: 1204.5 → 1240.5".
pub fn differences(old: &Value, new: Option<&Value>) -> String {
    let (Some(old), Some(new)) = (old.as_object(), new.and_then(Value::as_object)) else {
        return "deleted".into();
    };
    let columns: BTreeSet<_> = old.keys().chain(new.keys()).collect();
    let changed = columns
        .into_iter()
        .filter(|&column| old.get(column) != new.get(column))
        .map(|column| {
            let [old, new] = [old, new].map(|row| shown(column, row.get(column)));
            format!("{}: {old} → {new}", label(column))
        });
    Vec::from_iter(changed).join("; ")
}

/// "brake · 2 · N701".
pub fn name(row: &Value) -> String {
    let parts = NAMING.iter().filter_map(|column| row[column].as_str());
    Vec::from_iter(parts).join(" · ")
}

pub fn date(row: &Value) -> Option<Date> {
    DATING.iter().find_map(|it| row[it].as_str()?.parse().ok())
}

/// "cause: worn; hours: 1204.5", for all that is filled in and not its [`name`] or [`date`].
pub fn details(row: &Value) -> String {
    let is_told = |(column, value): &(&String, &Value)| {
        let is_id = *column == "id" || column.ends_with("_id");
        let is_empty = value.is_null() || value.as_array().is_some_and(Vec::is_empty);
        // "Voided: no" is noise, but a life that did not fail is news.
        let is_unremarkable = **value == false && *column != "failed";
        let is_said = NAMING.iter().chain(&DATING).any(|it| it == column);
        !(is_id || is_empty || is_unremarkable || is_said)
    };
    let told = row.as_object().into_iter().flatten().filter(is_told);
    let told =
        told.map(|(column, value)| format!("{}: {}", label(column), shown(column, Some(value))));
    Vec::from_iter(told).join("; ")
}

fn label(column: &str) -> String {
    let name = column.replace("seconds", "hours").replace("kind", "type");
    name.replace('_', " ")
}

fn shown(column: &str, value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => "(none)".to_owned(),
        Some(Value::String(text)) => text.clone(),
        Some(Value::Bool(is_so)) => String::from(if *is_so { "yes" } else { "no" }),
        Some(other) => match other.as_i64().filter(|_| column.starts_with("seconds")) {
            Some(seconds) => Hours { seconds }.to_string(),
            None => other.to_string(),
        },
    }
}
