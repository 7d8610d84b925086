//! Columns that say whether a life ended in failure, and from what age it was watched.

use super::{Question, UnreadColumn, is_figure, is_mark};
use crate::domain::fields::is_blank;
use crate::domain::undated_life::LifeEnd;
use crate::files::sample::{figure, is_date};
use crate::files::{CENSORED, Kind};

const CENSORING: &str = "censor censored censoring cens suspended suspension suspensions susp fail failed failure failures \
    survived survivors status state event removed running condition delta zustand zensiert";
const ENTRY: &str =
    "start entry entered truncation truncated trunc left from install installation fitting";

pub(super) fn censoring(it: &UnreadColumn) -> Option<Question> {
    if it.kind != Kind::Lives || ["event", "lower", "upper"].iter().any(|ours| it.has(ours)) {
        return None;
    }
    let (meaning, is_named) = ("say whether the unit failed", it.says(CENSORING));
    if it.sample.all(is_mark) && (is_named || it.sample.values().len() > 1) {
        return it.ask(|_| true, meaning, CENSORED);
    }
    if it.sample.all(is_date) {
        let some_have_none = it
            .rows
            .iter()
            .any(|row| row.get(it.at).is_none_or(is_blank));
        let is_end = some_have_none && it.says("removal removed off failure failed end");
        return it
            .ask(
                is_date,
                "mark the units that failed, since others have no such date",
                "event",
            )
            .filter(|_| is_end);
    }
    if it.sample.all(is_figure) {
        return it.ask(
            |_| is_named,
            "be a code, a count or an age of units that did not fail",
            "",
        );
    }
    let is_end = |cell: &str| !is_figure(cell) && LifeEnd::read(cell).is_ok();
    let is_survivor = |cell: &str| LifeEnd::read(cell) != Ok(LifeEnd::Failed);
    // A lone letter may be any code, so it needs its opposite beside it.
    let has_word = it
        .sample
        .any(|cell| is_end(cell) && (cell.len() > 1 || !is_survivor(cell)));
    let is_censoring = (is_named && it.sample.is_coded()) || (has_word && it.sample.mostly(is_end));
    let ours = if it.sample.all(is_end) { "event" } else { "" };
    it.ask(|cell| is_censoring && is_survivor(cell), meaning, ours)
}

pub(super) fn entry_age(it: &UnreadColumn) -> Option<Question> {
    let is_age = it.says(ENTRY) && !it.says("no id year") && it.sample.all(is_figure);
    let is_entry = it.kind == Kind::Lives && !it.has("entry") && is_age;
    it.ask(
        |cell| is_entry && figure(cell) != Some(0.0),
        "be the age at which the unit was first seen",
        "entry",
    )
}
