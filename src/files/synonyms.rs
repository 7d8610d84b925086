//! What the trade calls our columns, beyond the headings that each kind declares.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::Kind;
use super::unit::HeadingUnit;
use crate::domain::fields::narrowed;

/// Headings whose yes means that the unit did not fail.
pub const CENSORED: [&str; 4] = ["censored", "iscensored", "rightcensored", "suspended"];

/// Under these, 1 is censored in JMP and failed in Minitab. A yes is censored in both.
pub const CENSOR: [&str; 4] = ["censor", "cens", "censoring", "censorcode"];
/// Words of a heading whose yes means that a removal was no failure, with the type that it was.
pub const NO_FAILURE: [(&str, &str); 2] = [
    ("scheduled planned censored censor suspended", "scheduled"),
    (
        "robbery robbed cannibalised cannibalized swap serviceable",
        "other",
    ),
];
/// Words of a heading for units in stock that can be fitted.
pub const USABLE: &str = "serviceable svc sv usable airworthy available";
/// Words of a heading for units in stock that cannot be fitted.
pub const SET_ASIDE: &str = "unserviceable unserv unsvc us scrap scrapped ber quarantine quarantined expired damaged \
    defective blocked hold reserved allocated";
/// Words of a heading for something that is measured on a unit.
pub const MEASURED: &str = "mm inch inches depth tread pin thickness reading measured measurement wear pressure psi \
    temperature egt remaining crack";
/// Words of a heading that tell of a unit being changed.
pub const OF_A_CHANGE: &str =
    "removal removed off reason cause change changed replaced replacement";
/// The columns of a removal that a list of readings or inspections would not have.
pub const OF_REMOVALS_ALONE: [&str; 7] = [
    "type",
    "action",
    "finding",
    "outcome",
    "serial_on",
    "part_on",
    "quantity",
];
/// Headings whose yes means that the unit failed.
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
    is_among(key, sure)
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
    let name = HeadingUnit::split(heading).0;
    sided_key(name).unwrap_or_else(|| whole_key(name))
}

/// "off" or "on", if the word says which unit of a change is meant.
pub fn side_of_change(word: &str) -> Option<&'static str> {
    match word {
        "off" | "removed" | "removal" | "out" | "outgoing" | "old" => Some("off"),
        "on" | "installed" | "installation" | "fitted" | "in" | "incoming" | "new" => Some("on"),
        _ => None,
    }
}

/// `Installed Unit Serial Number` is `snon`, and so are its many other forms.
fn sided_key(heading: &str) -> Option<String> {
    let mut words = words(heading);
    let at = words.iter().position(|it| side_of_change(it).is_some())?;
    let word = words.remove(at);
    words.retain(|it| !matches!(it.as_str(), "unit" | "component" | "item"));
    let rest = words.concat();
    let what = match rest
        .strip_prefix("part")
        .filter(|it| !matches!(*it, "" | "no"))
        .unwrap_or(&rest)
    {
        "pn" | "partno" => "pn",
        "sn" | "serial" | "serialno" => "sn",
        // A repair's dates in and out are not those of a change.
        _ if matches!(word.as_str(), "in" | "out" | "old" | "new") => return None,
        what @ ("hours" | "tah" | "cycles" | "tac")
            if word != "on" && side_of_change(&word) == Some("on") =>
        {
            what
        }
        what @ ("date" | "reason" | "tsn" | "tso" | "csn" | "cso") => what,
        _ => return None,
    };
    Some(format!("{what}{}", side_of_change(&word)?))
}

/// Whether any kind has a column of this name or heading.
pub fn is_known(heading: &str) -> bool {
    static KEYS: LazyLock<HashSet<String>> = LazyLock::new(|| {
        let own = Kind::ALL
            .iter()
            .flat_map(|it| it.declaration().columns)
            .map(|it| it.name);
        let trade = Kind::ALL.iter().flat_map(|&it| of(it)).map(|(_, key)| key);
        own.chain(trade).map(|it| it.replace('_', "")).collect()
    });
    KEYS.contains(&key(heading)) || KEYS.contains(&whole_key(heading))
}

/// As [`key`], with the unit left in.
pub fn whole_key(heading: &str) -> String {
    words(heading).concat()
}

/// In lower case, and each in one spelling. `QtyRemoved` is two words.
pub fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for character in narrowed(heading).chars() {
        if last.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        last = character;
    }
    let spelled = |word| match word {
        "number" | "num" | "nr" | "nbr" => "no",
        "dt" => "date",
        "cd" => "code",
        "hrs" => "hours",
        "cyc" => "cycles",
        other => other,
    };
    let spaced = spaced.replace('#', " no");
    let words = spaced.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|it| !it.is_empty())
        .map(|it| spelled(it).to_owned())
        .collect()
}

/// Whether `word` is one of those that spaces part in `list`.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|it| it == word)
}

/// Whether the heading has any of the words in `list`. One there may be two here: "shelflife".
pub fn says_any(heading: &str, list: &str) -> bool {
    let words = words(heading);
    let mut all = words
        .iter()
        .cloned()
        .chain(words.windows(2).map(<[_]>::concat));
    all.any(|it| is_among(&it, list))
}
