//! The kinds of file that hold what reliability engineers enter.

use super::Holds::{Date, Month, Number, Text};
use super::column::{declare, optional, required};
use crate::domain::quantity::Clock;
use crate::domain::reliability::{Investigation, LevelEntry};

const CHAPTER: &str = "ata atachapter";
const TYPE: &str = "aircrafttype actype";

declare! { LEVELS = |it: LevelEntry| {
    optional("component", Text) => &it.subject.component;
    optional("chapter", Text), headings: CHAPTER, note: "one of these two, or with neither, all" => &it.subject.chapter;
    optional("type", Text), headings: TYPE, note: "of aircraft; default all" => &it.subject.aircraft_type;
    optional("level", Number), headings: "alertlevel", note: "of the month's rate" => it.level;
    optional("level_3_months", Number) => it.level_3_months;
    optional("clock", Text), note: "that the rate must be on" => it.clock.map(Clock::as_str);
    optional("sigmas", Number), note: "in place of a level: the mean plus this many standard deviations" => it.sigmas;
    optional("from", Month), note: "default this month" => it.from;
    optional("until", Month), note: "its last month" => it.until;
    required("reason", Text) => &it.reason;
}}

declare! { INVESTIGATIONS = |it: Investigation| {
    optional("component", Text) => &it.subject.component;
    optional("chapter", Text), headings: CHAPTER, note: "one of these two" => &it.subject.chapter;
    optional("type", Text), headings: TYPE, note: "of aircraft; default all" => &it.subject.aircraft_type;
    optional("serial", Text), headings: "sn serialno", note: "of a rogue unit" => &it.serial;
    required("month", Month), note: "of the alert" => it.month;
    optional("owner", Text), note: "required for a new one" => &it.owner;
    optional("finding", Text) => &it.finding;
    optional("action", Text), headings: "correctiveaction" => &it.action;
    optional("due_on", Date) => it.due_on;
    optional("done_on", Date), note: "from when the action was in effect" => it.done_on;
    optional("closed_on", Date) => it.closed_on;
}}
