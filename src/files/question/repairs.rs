//! Columns that say whether a repair order is still open, and whether its unit came back.

use super::{Question, UnreadColumn};
use crate::files::Kind::Repairs;
use crate::files::sample::is_date;
use crate::files::synonyms::says_any;

const OF_OTHER_EVENTS: &str = "removed removal created raised quote quoted invoice invoiced approved updated modified warranty";
const ENDED: &str = "closed complete completed returned received cancelled canceled";

pub(super) fn dates(it: &UnreadColumn) -> Option<Question> {
    if it.kind != Repairs || it.says(OF_OTHER_EVENTS) || !it.sample.mostly(is_date) {
        return None;
    }
    match (it.has("returned_on"), it.has("promised_on")) {
        (false, _) => it.ask(
            is_date,
            "be the day on which the unit came back",
            "returned_on",
        ),
        (_, false) => it.ask(
            is_date,
            "be the day for which the unit was promised",
            "promised_on",
        ),
        _ => None,
    }
}

pub(super) fn outcome(it: &UnreadColumn) -> Option<Question> {
    if it.kind != Repairs || !(it.sample.is_coded() || it.says("status state result")) {
        return None;
    }
    let is_scrapped = |cell: &str| !it.has("outcome") && says_any(cell, "scrap scrapped ber");
    let has_ended = |cell: &str| !it.has("returned_on") && says_any(cell, ENDED);
    it.ask(is_scrapped, "say that the unit was scrapped", "outcome")
        .or_else(|| {
            it.ask(
                has_ended,
                "mark an order that has ended, which needs a date under returned_on",
                "",
            )
        })
}
