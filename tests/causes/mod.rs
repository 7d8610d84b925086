//! Sorting causes for a new operator, with a sentence model, and in review. Every text here is made
//! up and model-labelled.

mod hub;
mod review;
mod sentence_model;
mod standard;

use serde_json::Value;

use crate::support::{Run, Site, days_ago, onwing};

/// The tests download it, into the usual cache.
const MODEL: &str = "sentence-transformers/all-MiniLM-L6-v2";

/// A log with a removal for each component, cause and category.
fn log<'a>(rows: impl IntoIterator<Item = (&'a str, &'a str, &'a str)>) -> String {
    log_of(5, rows)
}

/// The same, of so many days ago.
fn log_of<'a>(age: i64, rows: impl IntoIterator<Item = (&'a str, &'a str, &'a str)>) -> String {
    let row = |(component, cause, category)| {
        format!("N1,{component},{},{cause},{category}\n", days_ago(age))
    };
    let rows = String::from_iter(rows.into_iter().map(row));
    format!("aircraft,component,date,cause,category\n{rows}")
}

fn category_id(site: &Site, name: &str) -> String {
    site.value(&format!(
        "select id from categories where name = '{name}' and parent_id is not null"
    ))
}

/// Runs `causes suggest --json` on the first file, learning from any second one.
fn suggest(files: &[&str], flags: &[&str], variables: &[(&str, &str)]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let mut command = onwing(&["causes", "suggest", "--json"]);
    for (at, content) in files.iter().enumerate() {
        let path = folder.path().join(format!("{at}.csv"));
        std::fs::write(&path, content).unwrap();
        command.args((at > 0).then_some("--learn-from")).arg(path);
    }
    Run::of(command.args(flags).envs(variables.iter().copied()), "")
}

fn suggested(files: &[&str], flags: &[&str]) -> Value {
    serde_json::from_str(&suggest(files, flags, &[]).succeeded()).unwrap()
}

/// One key of each suggestion.
fn each(result: &Value, key: &str) -> Vec<Value> {
    let suggestions = result["suggestions"].as_array().unwrap().iter();
    suggestions.map(|it| it[key].clone()).collect()
}
