//! What the trade calls our columns.

use super::Kind;
use super::unit::HeadingUnit;
use crate::domain::fields::narrowed;

/// Our column, and its other names as [`key`] writes them, the surest first.
pub type Names = &'static [(&'static str, &'static str)];

/// Headings whose yes means that the unit did not fail.
pub const CENSORED: [&str; 4] = ["censored", "iscensored", "rightcensored", "suspended"];

/// Headings whose yes means that it did.
pub const FAILED: [&str; 5] = ["failed", "isfailed", "hasfailed", "failure", "fail"];

#[rustfmt::skip]
const ANYWHERE: Names = &[
    ("aircraft", "acreg aircraftreg acregistration aircraftregistration registration reg regn regno tail tailno actail ac acft acno acid aircraftid aircraftno aircraftcode"),
    ("component", "componenttype componentname comp nomenclature partname partdescription componentdescription partgroup partgroupcode item description"),
    ("position", "pos posn positionno posno positioncode"),
    ("part", "pn partno"),
    ("ata", "atachapter atacode chapter"),
    ("base", "station homebase"),
];

#[rustfmt::skip]
const AIRFRAME_TOTALS: Names = &[
    ("hours", "tah actah achours aircrafthours airframehours totalaircrafthours acfh actt ttaf aftt totalhours totalfh fh flighthours"),
    ("cycles", "tac actac accycles aircraftcycles airframecycles totalaircraftcycles acfc totalcycles totalfc fc flightcycles totallandings landings ldg ldgs"),
];

#[rustfmt::skip]
const USAGE: Names = &[
    ("date", "readingdate asof asofdate"),
    ("hours", "tsn"),
    ("cycles", "csn"),
];

#[rustfmt::skip]
const INSTALLATIONS: Names = &[
    ("installed_on", "installationdate installdate dateinstalled installeddate dateofinstallation instdate fittedon datefitted fitdate dateon ondate installed"),
    ("removed_on", "removaldate dateremoved removeddate dateofremoval remdate dateoff offdate"),
    ("removed", "isremoved removedbool removedflag"),
    ("part", "pnon partnoon"),
    ("serial", "sn serialno snon serialon serialnoon"),
    ("hours_since_new", "tsn timesincenew"),
    ("cycles_since_new", "csn"),
    ("hours_since_overhaul", "tso timesinceoverhaul"),
    ("cycles_since_overhaul", "cso"),
    ("hours_on_wing", "tsi tow timeonwing timesinceinstallation"),
    ("cycles_on_wing", "csi cyclessinceinstallation"),
];

#[rustfmt::skip]
const WHY_REMOVED: Names = &[
    ("type", "removaltype typeofremoval remtype us su schedunsched scheduledunscheduled scheduled sched isscheduled planned unscheduled unsched isunscheduled unplanned"),
    ("cause", "reason removalreason reasonforremoval reasonremoved removalcause defect discrepancy snag"),
];

#[rustfmt::skip]
pub const UNIT_OFF: Names = &[
    ("part_off", "partoff pnoff offpn partnooff pnremoved removedpn pnout"),
    ("serial_off", "serialoff snoff offsn serialnooff snremoved removedsn snout"),
];

#[rustfmt::skip]
pub const UNIT_ON: Names = &[
    ("part_on", "parton pnon onpn partnoon pninstalled installedpn pnin"),
    ("serial_on", "serialon snon onsn serialnoon sninstalled installedsn snin"),
];

/// A bare TSN here is the removed unit's, and so is not that of the unit going on.
#[rustfmt::skip]
const REMOVALS: Names = &[
    ("date", "removaldate dateremoved removeddate dateofremoval remdate dateoff offdate removedon changedate replacementdate"),
    ("cause", "remarks"),
    ("finding", "shopfinding shopfindings findings"),
    ("part_off", "pn partno part"),
    ("serial_off", "sn serialno serial"),
    ("hours_since_new_on", "tsnon"),
    ("cycles_since_new_on", "csnon"),
    ("hours_since_overhaul_on", "tsoon"),
    ("cycles_since_overhaul_on", "csoon"),
];

#[rustfmt::skip]
const LIVES: Names = &[
    ("time", "timetofailure ttf failuretime timetofors stateendtime life lifetime age"),
    ("hours", "fh flighthours tsi tow timeonwing tso tsn"),
    ("cycles", "fc flightcycles csi cso csn"),
    ("landings", "ldg ldgs"),
    ("event", "fs fors statefors failed isfailed hasfailed status state censored iscensored rightcensored suspended failure fail"),
    ("count", "qty quantity noinstate"),
    ("mode", "failuremode"),
    ("unit", "sn serial serialno"),
];

#[rustfmt::skip]
const AIRCRAFT: Names = &[
    ("type", "actype aircrafttype model fleet"),
    ("hours_per_day", "fhday fhperday hoursday dailyhours"),
    ("cycles_per_day", "fcday fcperday cyclesday dailycycles"),
];

#[rustfmt::skip]
const COMPONENTS: Names = &[
    ("hard_limit", "hardtime lifelimit"),
    ("unit_cost", "unitprice price"),
    ("lead_days", "leadtimedays"),
    ("repair_days", "tatdays"),
];

#[rustfmt::skip]
const STOCK: Names = &[
    ("on_hand", "qtyonhand quantityonhand qoh instock stockqty qty quantity"),
    ("on_order", "qtyonorder"),
    ("in_repair", "qtyinrepair"),
    ("due_on", "duedate"),
    ("date", "countdate"),
];

#[rustfmt::skip]
const MOVEMENTS: Names = &[
    ("quantity", "qty"),
    ("due_on", "duedate"),
    ("reference", "ref pono orderno"),
];

#[rustfmt::skip]
const FLYING: Names = &[
    ("hours", "plannedhours plannedfh fh flighthours flyinghours"),
    ("cycles", "plannedcycles plannedfc fc flightcycles landings ldg ldgs"),
];

const TEXTS: Names = &[(
    "text",
    "cause reason defect discrepancy description remarks",
)];

/// Each of a kind's columns with a key that stands for it, the surest first.
pub fn of(kind: Kind) -> impl Iterator<Item = (&'static str, &'static str)> {
    let own: &[Names] = match kind {
        Kind::Usage => &[AIRFRAME_TOTALS, USAGE],
        Kind::Installations => &[AIRFRAME_TOTALS, INSTALLATIONS, WHY_REMOVED],
        Kind::Removals => &[AIRFRAME_TOTALS, WHY_REMOVED, UNIT_OFF, UNIT_ON, REMOVALS],
        Kind::Lives => &[LIVES],
        Kind::Aircraft => &[AIRCRAFT],
        Kind::Components => &[COMPONENTS],
        Kind::Stock => &[STOCK],
        Kind::Movements => &[MOVEMENTS],
        Kind::Flying => &[FLYING],
        Kind::Texts => &[TEXTS],
        _ => &[],
    };
    let names = own.iter().chain(&[ANYWHERE]).copied().flatten();
    names
        .filter(move |(ours, _)| kind.knows(ours))
        .flat_map(|&(ours, keys)| keys.split(' ').map(move |key| (ours, key)))
}

pub fn column_of(names: Names, key: &str) -> Option<&'static str> {
    let mut names = names.iter();
    let found = names.find(|(_, keys)| keys.split(' ').any(|it| it == key));
    found.map(|&(ours, _)| ours)
}

pub fn is_aircraft(key: &str) -> bool {
    key == "aircraft" || column_of(ANYWHERE, key) == Some("aircraft")
}

/// Whether it names a unit's life, where "hours" could as well be an airframe's.
pub fn is_life(key: &str) -> bool {
    key == "time" || column_of(LIVES, key) == Some("time")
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
