//! Columns that say how many times a row counts: not at all, or more than once.

use super::{Question, UnreadColumn, is_figure, is_no, is_yes};
use crate::files::Kind::{CauseCounts, Installations, Lives, Movements, Removals};
use crate::files::sample::{figure, is_date};
use crate::files::synonyms::{is_among, whole_key};
use crate::files::{Kind, VOID};

const UNDONE: &str =
    "void voided cancelled canceled canx cnx cxl deleted reversed duplicate enteredinerror inerror";
const NOT_YET: &str = "planned draft forecast proposed due";
/// Things that have a status of their own, beside the row's.
const OTHER_THINGS: &str =
    "flight delay effect impact disruption ro po repair purchase invoice warranty claim";
const VOID_FLAGS: &str =
    "cancelled canceled deleted void voided reversed duplicate exclude excluded ignore";
const QUANTITY: &str = "qty qt qnty qte qté quantity quantities quantité quantidade cantidad anzahl menge stück aantal \
    count counts pcs pieces units freq frequency noof howmany";
const MAY_BE_QUANTITY: &str = "n number num amount amt total weight weights wt each ea";
const DONE_TO_UNITS: &str = "changed replaced removed used fitted installed issued";
/// Quantities of something else than the row's own units.
const NOT_OF_THE_ROW: &str = "per fault faults mel delay delays cycle cycles landing landings flight flights hours days \
    minutes stock hand min max price cost oil fuel crew seats pax passengers engines repair repairs overhaul overhauls \
    visit visits retread retreads ordered";

pub fn is_void(text: &str) -> bool {
    let key = whole_key(text);
    is_among(&key, UNDONE) || is_among(&key, NOT_YET)
}

pub(super) fn void(it: &UnreadColumn) -> Option<Question> {
    if !Kind::STORED.contains(&it.kind) || it.says(OTHER_THINGS) {
        return None;
    }
    let meaning = "mark a row that does not count";
    if it.says("valid") && !it.says("until to from") {
        return it.ask(is_no, meaning, "");
    }
    // Under another heading, "planned" is a type of removal.
    let is_status =
        it.says("status state") && matches!(it.kind, Removals | Installations | Movements);
    let is_flag = it.says(VOID_FLAGS);
    let is_it = |cell: &str| {
        (is_status && is_void(cell))
            || (is_flag && (is_yes(cell) || is_date(cell)))
            || (is_among(&whole_key(cell), UNDONE) && it.sample.is_coded())
    };
    it.ask(is_it, meaning, VOID)
}

pub(super) fn quantity(it: &UnreadColumn) -> Option<Question> {
    let ours = match it.kind {
        Removals | Installations => "quantity",
        Lives | CauseCounts => "count",
        _ => return None,
    };
    if it.has(ours) || it.says(NOT_OF_THE_ROW) || !it.sample.mostly(is_figure) {
        return None;
    }
    let is_quantity = it.says(QUANTITY) || (may_name_a_count(it) && holds_small_counts(it));
    it.ask(|cell| figure(cell) != Some(1.0), "be a quantity", ours)
        .filter(|_| is_quantity)
}

/// Such as "Number", "Brakes changed", or "Tyres" in a log of tyres.
fn may_name_a_count(it: &UnreadColumn) -> bool {
    let heading = it.heading.to_lowercase();
    let component = it.place("component").map(|at| &it.columns[at].sample);
    let is_plural = heading
        .strip_suffix('s')
        .zip(component)
        .is_some_and(|(one, names)| names.any(|name| name.to_lowercase().ends_with(one)));
    is_among(&heading, MAY_BE_QUANTITY)
        || is_plural
        || (it.says(DONE_TO_UNITS) && !it.says("sn serial pn by"))
}

fn holds_small_counts(it: &UnreadColumn) -> bool {
    let figures = Vec::from_iter(it.sample.values().filter_map(figure));
    let numbers_the_rows = figures.len() > 1
        && figures.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
        && (figures.len() == it.rows.len() || figures.len() > 20);
    !numbers_the_rows
        && figures
            .iter()
            .all(|it| it.fract() == 0.0 && it.abs() <= 500.0)
}
