//! Columns that say when an aircraft or a unit stops being usable.

use super::{Question, UnreadColumn, is_no, is_yes};
use crate::files::Kind::{
    Aircraft, Components, Installations, Limits, Parts, Removals, Stock, Units,
};
use crate::files::sample::is_date;
use crate::files::synonyms::says_any;

const GONE: &str = "sold retired withdrawn wfu stored parked scrapped inactive returned deregistered writtenoff wo";
const EXPIRY: &str = "expiry expire expires expired expiration expiring exp sled shelflife useby bestbefore validuntil validto verfall ablauf";
const NOT_OF_THE_UNIT: &str = "warranty guarantee lease licence license contract price quote mel";
const HISTORY: &str = "received receipt purchase purchased delivered delivery installed install installation fitted removed created updated modified entered";
const LONG_UNITS: &str = "m mo mos mth mths month months y yr yrs year years wk wks week weeks";
const LIMIT: &str = "limit limits tbo hardtime interval";
const ORIGINS: &str = "new overhaul installation tsn tso tsi csn cso";
const NOT_OF_AGE: &str = "wear inspection credit stock order temperature ber repair retread cost";

pub(super) fn departure(it: &UnreadColumn) -> Option<Question> {
    if it.kind != Aircraft || it.has("retired_on") || it.says("previous former parking") {
        return None;
    }
    let meaning = "mark an aircraft that has left the fleet";
    if it.says("sold retired retirement withdrawn exit left disposal") && it.sample.mostly(is_date)
    {
        return it.ask(is_date, meaning, "retired_on");
    }
    let is_status = it.sample.is_coded() || it.says("status state");
    let is_gone = |cell: &str| says_any(cell, GONE) || (it.says("active inservice") && is_no(cell));
    it.ask(|cell| is_status && is_gone(cell), meaning, "")
}

pub(super) fn expiry(it: &UnreadColumn) -> Option<Question> {
    if it.says(NOT_OF_THE_UNIT) {
        return None;
    }
    let is_set = |cell: &str| is_yes(cell) || cell.contains(|it| matches!(it, '1'..='9'));
    let meaning = "say when a unit expires";
    match it.kind {
        Components if it.says(EXPIRY) || (it.says(LIMIT) && !it.says(NOT_OF_AGE)) => {
            match it.says("month months year years shelflife") {
                true => it.ask(
                    is_set,
                    "be a limit, which must be given under limit_days, in days or as \"36 months\"",
                    "",
                ),
                false => it.ask(is_set, "be a limit", "hard_limit"),
            }
        }
        // In a count, what matters is the day on which a unit expires, and not how long it had.
        Stock if it.says(EXPIRY) => it.ask(is_date, meaning, "expires_on"),
        // A list of units has few dates that are not about their lives.
        Units
            if it.says(EXPIRY)
                || it.says("due")
                || (it.sample.mostly(is_date) && !it.says(HISTORY)) =>
        {
            it.ask(is_date, meaning, "expires_on")
        }
        Installations | Removals | Parts if it.says(EXPIRY) => it.ask(
            is_set,
            "say when a unit expires, which goes in a units file",
            "",
        ),
        Parts | Units if it.says(LIMIT) && !it.says(NOT_OF_AGE) => {
            it.ask(is_set, "be a limit, which goes in a limits file", "")
        }
        _ => None,
    }
}

/// A limit that loses its date, its origin or its subject would bind the wrong units, or too late.
pub(super) fn scope_of_limit(it: &UnreadColumn) -> Option<Question> {
    let is_any = |cell: &str| !cell.is_empty();
    match it.kind {
        Limits if !it.has("date") && it.sample.mostly(is_date) => {
            it.ask(is_date, "be the day from which a limit is in force", "date")
        }
        Limits if !it.has("age_from") && it.sample.mostly(|cell| says_any(cell, ORIGINS)) => {
            it.ask(is_any, "say from when a limit counts", "age_from")
        }
        Limits if it.says("unit units uom") => it.ask(
            |cell| says_any(cell, LONG_UNITS),
            "be the unit of a limit, which must be given under clock, or with the figure as in \"36 months\"",
            "",
        ),
        Limits if it.says("sn serial aircraft reg registration tail") => it.ask(
            is_any,
            "apply a limit to only some units, which can be done only by part number",
            "",
        ),
        _ => None,
    }
}
