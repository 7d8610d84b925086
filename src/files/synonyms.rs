//! What the trade calls our columns, beyond the headings that each kind declares.

use super::Kind;
use super::unit::HeadingUnit;
use crate::domain::fields::narrowed;

/// Headings whose yes means that the unit did not fail.
pub const CENSORED: [&str; 4] = ["censored", "iscensored", "rightcensored", "suspended"];

/// Headings whose yes means that it did.
pub const FAILED: [&str; 5] = ["failed", "isfailed", "hasfailed", "failure", "fail"];

/// Our column in any kind of file, and its other names as [`key`] writes them, the surest first.
#[rustfmt::skip]
const ANYWHERE: [(&str, &str); 6] = [
    ("aircraft", "acreg aircraftreg acregistration aircraftregistration registration reg regn regno tail tailno actail ac acft acno acid aircraftid aircraftno aircraftcode"),
    ("component", "componenttype componentname comp nomenclature partname partdescription componentdescription partgroup partgroupcode item description"),
    ("position", "pos posn positionno posno positioncode"),
    ("part", "pn partno"),
    ("ata", "atachapter atacode chapter"),
    ("base", "station homebase"),
];

/// Each of a kind's columns with a key that stands for it, the surest first.
pub fn of(kind: Kind) -> impl Iterator<Item = (&'static str, &'static str)> {
    let columns = kind.declaration().columns.iter();
    let sure = columns.clone().map(|it| (it.name, it.headings));
    let less_sure = columns.map(|it| (it.name, it.less_sure));
    let shared = ANYWHERE.into_iter().filter(move |it| kind.knows(it.0));
    let names = sure.chain(less_sure).chain(shared);
    names.flat_map(|(ours, keys)| keys.split_whitespace().map(move |key| (ours, key)))
}

/// Whether `key` is one of the sure headings of this column.
pub fn is_sure(kind: Kind, column: &str, key: &str) -> bool {
    let sure = kind.column(column).map_or("", |it| it.headings);
    sure.split_whitespace().any(|it| it == key)
}

pub fn is_aircraft(key: &str) -> bool {
    key == "aircraft" || of(Kind::Aircraft).any(|it| it == ("aircraft", key))
}

/// Whether it names a unit's life, where "hours" could as well be an airframe's.
pub fn is_life(key: &str) -> bool {
    key == "time" || is_sure(Kind::Lives, "time", key)
}

/// Whether it names a count without saying of what.
pub fn is_quantity(key: &str) -> bool {
    matches!(key, "qty" | "quantity")
}

/// Whether a yes under it means scheduled, if it asks either way.
pub fn asks_if_scheduled(key: &str) -> Option<bool> {
    match key {
        "scheduled" | "sched" | "isscheduled" | "planned" => Some(true),
        "unscheduled" | "unsched" | "isunscheduled" | "unplanned" => Some(false),
        _ => None,
    }
}

/// A heading without case, punctuation or a unit: `Serial Number (Off)` is `serialnooff`.
pub fn key(heading: &str) -> String {
    whole_key(HeadingUnit::split(heading).0)
}

/// As [`key`], with the unit left in.
pub fn whole_key(heading: &str) -> String {
    let name = narrowed(heading).to_lowercase().replace('#', " no");
    let spelled = |word| match word {
        "number" | "num" | "nr" | "nbr" => "no",
        "dt" => "date",
        "cd" => "code",
        "hrs" => "hours",
        "cyc" => "cycles",
        other => other,
    };
    name.split(|c: char| !c.is_alphanumeric())
        .map(spelled)
        .collect()
}
