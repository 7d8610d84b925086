//! Columns that answer their heading with yes or no, such as Failed, Censored and Scheduled.

use super::{ColumnNotation, Normaliser};
use crate::domain::event::RemovalType;
use crate::domain::fields::is_blank;
use crate::domain::words::counted;
use crate::files::sample::{is_date, yes_or_no};
use crate::files::synonyms::{NO_FAILURE, SET_ASIDE, USABLE, says_any};
use crate::files::text_grid::{GridLine, TextGrid};
use crate::files::{CENSORED, Kind, synonyms};

const FAILED: &str = "1";
const SUSPENDED: &str = "0";

/// What each answer is in our own words.
#[derive(Clone, Copy)]
pub struct Marks {
    yes: &'static str,
    no: &'static str,
    is_blank_no: bool,
}

impl Marks {
    pub fn meaning(self, cell: &str) -> Option<&'static str> {
        match yes_or_no(cell) {
            Some(true) => Some(self.yes),
            Some(false) => Some(self.no),
            // A date of removal says that there was one.
            None if self.yes == FAILED && is_date(cell) => Some(FAILED),
            None => (self.is_blank_no && is_blank(cell)).then_some(self.no),
        }
    }
}

impl Normaliser<'_> {
    /// A cause is never read as a type, though it may be one word for word.
    pub(super) fn note_untyped_removals(&mut self, cells: &TextGrid, names: &[String]) {
        let cause = names.iter().position(|it| it == "cause");
        let Some(at) = cause.filter(|_| !names.iter().any(|it| it == "type")) else {
            return;
        };
        let is_no_failure = |cell: &&str| {
            (3..24).contains(&cell.len())
                && cell
                    .parse()
                    .is_ok_and(|it: RemovalType| it != RemovalType::Unscheduled)
        };
        if let Some((line, cell)) = cells
            .lines()
            .find_map(|it| Some((it.number(), it.get(at).filter(is_no_failure)?)))
        {
            self.notes.push(format!(
                "line {line} gives \"{cell}\" as its cause, but without a column named type, every \
                 removal counts as a failure; add that column"
            ));
        }
    }

    pub(super) fn settle_marks(
        &mut self,
        lines: &[GridLine],
        names: &[String],
        notations: &mut [ColumnNotation],
    ) {
        // An interval says for itself whether the unit failed.
        let has_intervals = names.iter().any(|it| it == "lower" || it == "upper");
        for (at, name) in names.iter().enumerate() {
            let heading = &self.layout.columns[at].heading;
            let key = synonyms::key(heading);
            let is_worded = !self.layout.columns[at]
                .sample
                .mostly(|it| it.parse::<f64>().is_ok());
            let key = match self.options.mapped(heading) {
                Some(CENSORED) => CENSORED.to_owned(),
                _ if is_worded && synonyms::CENSOR.contains(&key.as_str()) => CENSORED.to_owned(),
                _ => key,
            };
            let Some((yes, no, is_question)) = answers(self.kind, name, &key, heading) else {
                continue;
            };
            let cells = lines.iter().map(|line| line.get(at).unwrap_or_default());
            let blanks = cells.clone().filter(|it| is_blank(it)).count();
            let is_yes = |cell: &str| {
                yes_or_no(cell) == Some(true)
                    || key.starts_with(&cell.to_lowercase())
                    || cell.eq_ignore_ascii_case("failure")
                    || is_date(cell)
            };
            let is_blank_no = (is_question || self.layout.columns[at].sample.all(is_date))
                && !has_intervals
                && cells.filter(|it| !is_blank(it)).all(is_yes);
            let taken = counted(blanks, "empty cell");
            if blanks > 0 && is_blank_no {
                self.notes.push(format!(
                    "took {taken} in {heading} as no, since the rest say yes"
                ));
            } else if blanks > 0 && name == "event" && !has_intervals {
                self.notes.push(format!(
                    "took {taken} in {heading} as failed; mark any unit that had not failed"
                ));
            }
            notations[at] = ColumnNotation::Marks(Marks {
                yes,
                no,
                is_blank_no,
            });
        }
    }
}

/// What yes and no mean in a column, and whether its heading asks a question, so that people tick
/// only the rows of which it is true.
fn answers(
    kind: Kind,
    column: &str,
    key: &str,
    heading: &str,
) -> Option<(&'static str, &'static str, bool)> {
    match (kind, column) {
        (Kind::Lives, "event") if synonyms::CENSORED.contains(&key) => {
            Some((SUSPENDED, FAILED, true))
        }
        (Kind::Lives, "event") if synonyms::asks_if_scheduled(key) == Some(true) => {
            Some((SUSPENDED, FAILED, true))
        }
        (Kind::Stock, "condition") if says_any(heading, SET_ASIDE) => {
            Some(("unserviceable", "serviceable", true))
        }
        (Kind::Stock, "condition") if says_any(heading, USABLE) => {
            Some(("serviceable", "unserviceable", true))
        }
        (Kind::Removals, "finding") if says_any(heading, "nff") => {
            Some(("no fault found", "", false))
        }
        (Kind::Lives, "event") => Some((
            FAILED,
            SUSPENDED,
            synonyms::FAILED.contains(&key) || synonyms::asks_if_scheduled(key).is_some(),
        )),
        (Kind::Removals | Kind::Installations, "type") => match synonyms::asks_if_scheduled(key) {
            Some(true) => Some(("scheduled", "unscheduled", true)),
            Some(false) => Some(("unscheduled", "scheduled", true)),
            None if says_any(heading, "failed failure fail unscheduled unplanned") => {
                Some(("unscheduled", "scheduled", false))
            }
            None => NO_FAILURE
                .iter()
                .find(|(words, _)| says_any(heading, words))
                .map(|&(_, yes)| (yes, "unscheduled", false)),
        },
        _ => None,
    }
}
