//! The kinds of file that commands analyse without a database.

use super::Holds::{Number, OneOrZero, Text, Whole};
use super::column::{declare, optional, required};
use crate::domain::fields::{Entry, Fields};
use crate::domain::quantity::parse_number;
use crate::domain::undated_life::UndatedLife;

declare! { LIVES = |it: LifeRow| {
    optional("component", Text), note: "needed for import" => &it.component;
    required("time", Number), headings: "timetofailure ttf failuretime timetofors stateendtime \
        timefailed timetoevent life lifetime age",
        note: "or hours, cycles, landings, days; or lower and upper" => it.life.time;
    optional("hours", Number), stands_for: "time", headings: "fh flighthours tsi tow timeonwing tso tsn"
        => it.life.hours;
    optional("cycles", Number), stands_for: "time", headings: "fc flightcycles csi cso csn" => it.life.cycles;
    optional("days", Number), stands_for: "time" => it.life.days;
    optional("lower", Number), stands_for: "time", headings: "lowertime lowerbound lowerlimit intervalstart timeleft",
        less_sure: "start starttime left from" => it.life.lower;
    optional("upper", Number), stands_for: "time", headings: "uppertime upperbound upperlimit intervalend timeright",
        less_sure: "end endtime right to" => it.life.upper;
    optional("event", OneOrZero), headings: "fs fors statefors failed isfailed hasfailed status state \
        censored iscensored rightcensored suspended failure fail",
        less_sure: "censor cens censoring censorcode censoringtype eventtype removaltype remtype us su condition outcome \
        result type scheduled unscheduled",
        note: "1 or F failed, the default; 0, S or C suspended" => i32::from(it.life.failed);
    optional("count", Whole), headings: "qty quantity noinstate noingroup freq frequency counts noofunits" => it.life.count;
    optional("entry", Number) => it.life.entry;
    optional("mode", Text), headings: "failuremode" => &it.life.mode;
    optional("unit", Text), headings: "sn serial serialno" => &it.life.unit;
    optional("aircraft", Text) => &it.life.aircraft;
    optional("position", Text) => &it.life.position;
    optional("part", Text) => &it.life.part;
    optional("base", Text) => &it.life.base;
    optional("landings", Number), stands_for: "time", headings: "ldg ldgs";
    optional("last_inspected", Number), headings: "lastinspection", note: "the age at which a failed unit was last seen working";
}}

declare! { SERIES = |it: SeriesRow| {
    required("value", Number), note: "and any columns that `--explanatory` names" => it.0;
}}

declare! { TEXTS = |it: TextRow| {
    required("text", Text), headings: "cause reason defect discrepancy description remarks" => &it.text;
    optional("category", Text) => &it.category;
    optional("component", Text), note: "picks the group of categories" => &it.component;
    optional("ata", Text), note: "the ATA chapter also picks the group" => &it.ata;
}}

declare! { CAUSE_COUNTS = |it: CountRow| {
    required("cause", Text) => &it.cause;
    optional("aircraft", Text) => &it.aircraft;
    optional("letter", Text), note: "in place of the aircraft" => None::<&str>;
    optional("count", Whole), headings: "qty quantity freq frequency" => it.count;
}}

pub struct LifeRow {
    pub component: Option<String>,
    pub life: UndatedLife,
}

impl Entry for LifeRow {
    fn take(fields: &mut Fields) -> Self {
        Self {
            component: fields.name("component"),
            life: UndatedLife::take(fields),
        }
    }
}

pub struct SeriesRow(pub f64);

impl Entry for SeriesRow {
    fn take(fields: &mut Fields) -> Self {
        Self(fields.required("value", |fields, name| fields.with(name, parse_number)))
    }
}

pub struct TextRow {
    pub text: Option<String>,
    pub category: Option<String>,
    pub component: Option<String>,
    pub ata: Option<String>,
}

impl Entry for TextRow {
    fn take(fields: &mut Fields) -> Self {
        Self {
            text: fields.text("text"),
            category: fields.name("category"),
            component: fields.text("component"),
            ata: fields.text("ata"),
        }
    }
}

pub struct CountRow {
    pub cause: String,
    pub aircraft: String,
    pub count: i32,
}

impl Entry for CountRow {
    fn take(fields: &mut Fields) -> Self {
        Self {
            cause: fields.required("cause", Fields::name),
            aircraft: fields
                .code("letter")
                .unwrap_or_else(|| fields.required("aircraft", Fields::code)),
            count: fields.whole("count", 0..=1_000_000_000).unwrap_or(1),
        }
    }
}
