//! What the trade calls our columns.

use super::Kind;

/// Our column, and its other names as [`key`] writes them, the surest first.
type Names = &'static [(&'static str, &'static str)];

/// Headings whose yes means that the unit did not fail.
pub const CENSORED: [&str; 4] = ["censored", "iscensored", "rightcensored", "suspended"];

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

/// A bare TSN here is the removed unit's, and so is not that of the unit going on.
#[rustfmt::skip]
const REMOVALS: Names = &[
    ("date", "removaldate dateremoved removeddate dateofremoval remdate dateoff offdate removedon changedate replacementdate"),
    ("type", "removaltype typeofremoval remtype us su schedunsched scheduledunscheduled"),
    ("cause", "reason removalreason reasonforremoval reasonremoved removalcause defect discrepancy snag remarks"),
    ("finding", "shopfinding shopfindings findings"),
    ("part_off", "pnoff offpn partnooff pnremoved removedpn pnout pn partno part"),
    ("serial_off", "snoff offsn serialnooff snremoved removedsn snout sn serialno serial"),
    ("part_on", "pnon onpn partnoon pninstalled installedpn pnin"),
    ("serial_on", "snon onsn serialnoon sninstalled installedsn snin"),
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
    ("event", "fs fors statefors failed status state censored iscensored rightcensored suspended"),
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
    ("on_hand", "qtyonhand quantityonhand qoh instock"),
    ("on_order", "qtyonorder"),
    ("in_repair", "qtyinrepair"),
    ("due_on", "duedate"),
    ("date", "countdate"),
];

const TEXTS: Names = &[(
    "text",
    "cause reason defect discrepancy description remarks",
)];

/// Each of a kind's columns with a key that stands for it, the surest first.
pub fn of(kind: Kind) -> impl Iterator<Item = (&'static str, &'static str)> {
    let own: &[Names] = match kind {
        Kind::Usage => &[AIRFRAME_TOTALS, USAGE],
        Kind::Installations => &[AIRFRAME_TOTALS, INSTALLATIONS],
        Kind::Removals => &[AIRFRAME_TOTALS, REMOVALS],
        Kind::Lives => &[LIVES],
        Kind::Aircraft => &[AIRCRAFT],
        Kind::Components => &[COMPONENTS],
        Kind::Stock => &[STOCK],
        Kind::Texts => &[TEXTS],
        _ => &[],
    };
    let names = own.iter().chain(&[ANYWHERE]).copied().flatten();
    names
        .filter(move |(ours, _)| kind.knows(ours))
        .flat_map(|&(ours, keys)| keys.split(' ').map(move |key| (ours, key)))
}

/// A heading without case, punctuation or a plain unit: `Serial Number (Off)` is `serialnooff`.
pub fn key(heading: &str) -> String {
    const UNITS: [&str; 14] = [
        "h", "hr", "hrs", "hours", "fh", "fc", "cycles", "hh:mm", "h:mm", "utc", "usd", "eur", "$",
        "€",
    ];
    let heading = heading.to_lowercase().replace('#', " no");
    let name = match heading.split_once(['(', '[']) {
        Some((name, unit))
            if UNITS.contains(&unit.trim_end_matches([')', ']'])) || unit.contains("yy") =>
        {
            name
        }
        _ => &heading,
    };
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
