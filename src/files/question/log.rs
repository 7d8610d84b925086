//! Columns that say what was done in a row of a log, why, and where.

use super::{Question, UnreadColumn, is_mark, is_no, is_yes};
use crate::domain::event::{Finding, RemovalType, ShopOutcome};
use crate::domain::log_row::LogAction;
use crate::domain::lot::StockCondition;
use crate::domain::undated_life::LifeEnd;
use crate::files::Kind::{Installations, Removals, Usage};
use crate::files::sample::{figure, is_a};
use crate::files::synonyms::{self, NO_FAILURE, is_among, says_any};

const ACTION: &str = "action transaction trans txn tx movement mvt activity operation event direction onoff offon aktion vorgang";
const OTHER_WORK: &str = "inspect inspected inspection check checked service serviced servicing test tested adjust adjusted \
    clean cleaned lubricate lubricated lube inflate inflated defer deferred measure measured reset";
const LOCATION: &str = "position pos location loc side zone place wheel axle gear leg slot engine eng station einbauort";
const SIDES: &str =
    "l r lh rh left right port starboard nose centre center inboard outboard inbd outbd fwd aft";
const MOST_POSITIONS: f64 = 24.0;

/// Work that changes no unit.
pub fn is_other_work(text: &str) -> bool {
    is_among(&text.to_lowercase(), OTHER_WORK)
}

/// "LH", "L/H outboard" or "Nose".
pub fn names_a_side(text: &str) -> bool {
    says_any(text, SIDES) && text.split_whitespace().count() <= 4
}

pub(super) fn action(it: &UnreadColumn) -> Option<Question> {
    let usual = match it.kind {
        Removals if !it.has("action") => LogAction::Remove,
        Installations if !it.has("removed_on") => LogAction::Install,
        _ => return None,
    };
    let meaning = "say whether a unit came off or went on";
    if is_among(
        &synonyms::key(it.heading),
        "removed isremoved removal install isinstalled replaced changed",
    ) && it.sample.all(is_mark)
    {
        return it.ask(is_no, meaning, "");
    }
    let is_usual = |cell: &str| {
        LogAction::read(cell).is_some_and(|it| it == usual || it == LogAction::Replace)
    };
    let is_unusual = |cell: &str| !is_usual(cell) && !is_of_the_shop(cell);
    let ours = if it.sample.mostly(|cell| LogAction::read(cell).is_some()) {
        "action"
    } else {
        ""
    };
    if holds_action_words(it, is_usual) || holds_action_codes(it) {
        return it.ask(is_unusual, meaning, ours);
    }
    // "Installed a new one" tells of a replacement, unless other rows tell only of taking off.
    let says = |action| move |cell: &str| LogAction::read(cell) == Some(action);
    let has_both = it.says(ACTION) && it.sample.any(says(LogAction::Remove));
    it.ask(
        |cell| has_both && says(LogAction::Install)(cell),
        meaning,
        ours,
    )
}

fn is_of_the_shop(cell: &str) -> bool {
    is_a::<ShopOutcome>(cell) || is_a::<Finding>(cell) || is_a::<RemovalType>(cell)
}

fn holds_action_words(it: &UnreadColumn, is_usual: impl Fn(&str) -> bool) -> bool {
    let sample = &it.sample;
    match sample.mostly(|cell| is_a::<LogAction>(cell) || is_other_work(cell)) {
        _ if it
            .says("remark remarks comment comments note notes by inspector mechanic initials") =>
        {
            false
        }
        // One letter may be a side or someone's initial, but R and I alone are a pair.
        true => {
            sample.any(|cell| is_a::<LogAction>(cell) && cell.len() > 1)
                || (sample.values().len() == 2 && sample.all(is_a::<LogAction>))
        }
        false => {
            sample.is_coded()
                && sample.any(|cell| is_a::<LogAction>(cell) && cell.len() > 3 && !is_usual(cell))
        }
    }
}

/// Under a heading such as Transaction: a few codes, and not the numbers of the transactions.
fn holds_action_codes(it: &UnreadColumn) -> bool {
    let is_number = |cell: &str| cell.len() > 4 && cell.contains(|it: char| it.is_ascii_digit());
    it.says(ACTION)
        && !it.says("no id ref date time by shop corrective")
        && it.sample.is_coded()
        && !it
            .sample
            .mostly(|cell| is_number(cell) || is_of_the_shop(cell))
        && (it.sample.values().len() > 1 || it.sample.all(is_other_work))
}

/// With no type, every removal is a failure.
pub(super) fn removal_type(it: &UnreadColumn) -> Option<Question> {
    let is_unconfirmed =
        |cell: &str| cell.parse() == Ok(Finding::NoFaultFound) || (it.says("nff") && is_yes(cell));
    if it.kind == Removals
        && !it.has("finding")
        && it.sample.is_coded()
        && it.sample.any(is_unconfirmed)
    {
        return it.ask(is_unconfirmed, "say that no fault was found", "finding");
    }
    let is_log = it.kind == Removals || (it.kind == Installations && it.has("removed_on"));
    if !is_log || it.has("type") {
        return None;
    }
    let is_no_failure = |cell: &str| {
        cell.parse()
            .is_ok_and(|it: RemovalType| it != RemovalType::Unscheduled)
    };
    let holds_types = it.sample.mostly(is_a::<RemovalType>)
        && it
            .sample
            .any(|cell| is_a::<RemovalType>(cell) && (cell.len() > 1 || !is_no_failure(cell)));
    let is_condition_off = it.kind == Removals
        && it.says("condition cond serviceability tag")
        && !it.says("on installed fitted new");
    let meaning = "mark a removal that was not a failure";
    let by_type = |cell: &str| {
        (holds_types && is_no_failure(cell))
            || (it.says("failed failure fail unscheduled unplanned") && is_no(cell))
            || (NO_FAILURE.iter().any(|(words, _)| it.says(words)) && is_yes(cell))
    };
    let by_state = |cell: &str| {
        (it.says("censored censor censoring")
            && LifeEnd::read(cell) == Ok(LifeEnd::Suspended)
            && !is_no(cell))
            || (is_condition_off && cell.parse() == Ok(StockCondition::Serviceable))
    };
    it.ask(by_type, meaning, "type")
        .or_else(|| it.ask(by_state, meaning, ""))
}

pub(super) fn position(it: &UnreadColumn) -> Option<Question> {
    let is_named = it.says(LOCATION);
    let is_number =
        |cell: &str| figure(cell.trim_start_matches('#')).is_some_and(|it| it <= MOST_POSITIONS);
    let holds_sides = it.sample.all(names_a_side) || (is_named && it.sample.mostly(names_a_side));
    let holds_numbers = is_named && !it.has("position") && it.sample.all(is_number);
    if !matches!(it.kind, Removals | Installations)
        || !(holds_sides || holds_numbers)
        || it.says("remarks comments notes")
    {
        return None;
    }
    let ours = if it.has("position") { "" } else { "position" };
    it.ask_if_it_parts(
        &["aircraft", "component", "position"],
        "be a position",
        ours,
    )
}

pub(super) fn meter(it: &UnreadColumn) -> Option<Question> {
    let has_totals = matches!(it.kind, Usage | Removals | Installations);
    let is_flag = has_totals && it.says("meter hobbs tach counter") && it.sample.all(is_mark);
    it.ask(
        |cell| is_flag && is_yes(cell),
        "say that the totals restart, as after a meter change",
        "meter_changed",
    )
}
