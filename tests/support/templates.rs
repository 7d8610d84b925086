//! Databases that are made once for each build and then copied, since making them takes longer than
//! many a test.

use std::sync::LazyLock;
use std::time::UNIX_EPOCH;

use super::{FLEET, Site, onwing, query};

const KEPT_SECONDS: u64 = 86_400;

pub static MIGRATED: LazyLock<String> =
    LazyLock::new(|| template("migrated", |site| drop(site.ok(&["imports", "list"]))));

/// It has no plans, but has the contests that a refit would hold. Those only save time: a result is
/// found again by the very lives that it was learnt from.
pub static WITH_FLEET: LazyLock<String> = LazyLock::new(|| {
    template("fleet", |site| {
        site.ok(&[&["import"], &FLEET[..]].concat());
        let refitted = Site::copy_of(&site.name);
        refitted.ok(&["refit"]);
        let held = refitted.value("select json_agg(contests) from contests");
        let rows = format!("json_populate_recordset(null::contests, $json${held}$json$)");
        site.sql(&format!("insert into contests select * from {rows}"))
            .unwrap();
    })
});

/// Returns its name. Those of older builds are dropped.
fn template(kind: &str, fill: impl FnOnce(&Site)) -> String {
    let built = std::fs::metadata(onwing(&[]).get_program()).and_then(|it| it.modified());
    let built = built.unwrap().duration_since(UNIX_EPOCH).unwrap().as_secs();
    let (name, site) = (format!("template_{built}_{kind}"), Site::blank());
    let run = |sql: &str| query(&site.postgres.address(), sql);
    let all = run("select datname::text from pg_database where datname ~ '^template_'").unwrap();
    let oldest_kept = format!("template_{}", built.saturating_sub(KEPT_SECONDS));
    // Another process may be doing the same, so neither step has to succeed.
    for old in all.iter().filter(|it| **it < oldest_kept) {
        let _ = run(&format!("drop database {old}"));
    }
    if !all.contains(&name) {
        fill(&site);
        let _ = run(&format!("create database {name} template {}", site.name));
    }
    name
}
