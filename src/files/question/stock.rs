//! Columns that say whether counted units are spares, and which lines are apart.

use super::{Question, UnreadColumn, is_figure, is_mark, is_no, is_yes};
use crate::domain::lot::StockCondition;
use crate::domain::movement::MovementKind;
use crate::files::Kind::{Movements, Stock};
use crate::files::implied::registration_in;
use crate::files::sample::is_a;
use crate::files::synonyms::{SET_ASIDE, USABLE, is_among, says_any};

const WHAT_PARTS_LINES: [&str; 9] = [
    "component",
    "part",
    "date",
    "station",
    "bin",
    "batch",
    "serial",
    "condition",
    "expires_on",
];

pub(super) fn movement(it: &UnreadColumn) -> Option<Question> {
    let is_movement =
        |cell: &str| is_a::<MovementKind>(cell) || is_among(&cell.to_lowercase(), "in out");
    let holds_movements =
        it.sample.mostly(is_movement) && !it.sample.mostly(is_a::<StockCondition>);
    let is_of_the_row = it.kind == Stock && holds_movements && !it.says("last latest po order");
    it.ask(
        |cell| is_of_the_row && is_movement(cell),
        "be a stock movement, not a count",
        "",
    )
}

pub(super) fn condition(it: &UnreadColumn) -> Option<Question> {
    if !matches!(it.kind, Stock | Movements)
        || it.says("last latest po order cost price value rate")
    {
        return None;
    }
    let meaning = "count units that cannot be fitted";
    let is_flag = it.sample.all(|cell| is_mark(cell) && !is_figure(cell));
    if is_flag {
        let is_unfit =
            |cell: &str| (it.says(USABLE) && is_no(cell)) || (it.says(SET_ASIDE) && is_yes(cell));
        return it.ask(is_unfit, meaning, "condition");
    }
    if it.sample.all(is_figure) {
        let counts_the_rest = it
            .place("on_hand")
            .is_some_and(|at| says_any(&it.columns[at].heading, USABLE));
        let is_set_aside = it.says(SET_ASIDE) && !counts_the_rest;
        let is_flag = it.says(USABLE) && it.sample.all(is_mark) && !it.says("qty quantity");
        return it.ask(
            |cell| if is_no(cell) { is_flag } else { is_set_aside },
            meaning,
            "",
        );
    }
    let is_known = is_a::<StockCondition>;
    let is_unfit = |cell: &str| cell.parse() != Ok(StockCondition::Serviceable);
    let ours = if it.sample.all(is_known) {
        "condition"
    } else {
        ""
    };
    // What the colour of a tag means differs from one country to the next.
    let is_colour = |cell: &str| is_among(&cell.to_lowercase(), "red green yellow amber white");
    let is_named = it.says("condition cond zustand serviceability")
        || (it.says("tag label") && it.sample.all(is_colour));
    // "US" alone may be a country.
    let is_sure = |cell: &str| {
        is_known(cell)
            && is_unfit(cell)
            && (cell.len() > 2 || it.sample.values().filter(|it| is_known(it)).count() > 1)
    };
    it.ask(
        |cell| is_named && it.sample.is_coded() && is_unfit(cell),
        meaning,
        ours,
    )
    .or_else(|| it.ask(|cell| it.sample.is_coded() && is_sure(cell), meaning, ours))
}

/// Lines that differ in nothing we read would be taken for one line, given twice.
pub(super) fn separate_lines(it: &UnreadColumn) -> Option<Question> {
    let ours = ["bin", "batch", "station"]
        .into_iter()
        .find(|ours| !it.has(ours));
    let meaning = "tell apart two lines that should be added up";
    (it.kind == Stock)
        .then(|| it.ask_if_it_parts(&WHAT_PARTS_LINES, meaning, ours.unwrap_or_default()))?
}

/// Of a column that is read as a station or a bin. A list of all rotables gives those that are
/// fitted or away a place too.
pub(super) fn other_place(it: &UnreadColumn) -> Option<Question> {
    let is_away = |cell: &str| says_any(cell, "vendor repair fitted installed loan transit");
    let is_on_an_aircraft =
        |cell: &str| it.place("station") == Some(it.at) && registration_in(cell).is_some();
    let is_it = |cell: &str| {
        it.kind == Stock && !it.has("condition") && (is_away(cell) || is_on_an_aircraft(cell))
    };
    let ours = it.columns[it.at].ours.as_deref()?;
    it.ask(
        is_it,
        "be a place that is not a store. If the column is read, those units count as on hand",
        ours,
    )
}
