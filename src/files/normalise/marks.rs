//! Columns that answer their heading with yes or no, such as Failed, Censored and Scheduled.

use super::{ColumnNotation, Normaliser};
use crate::domain::fields::is_blank;
use crate::domain::words::counted;
use crate::files::text_grid::GridLine;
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

pub fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "1,0" | "y" | "yes" | "true" | "x" | "✓" | "✔" => Some(true),
        "0" | "0.0" | "0,0" | "n" | "no" | "false" => Some(false),
        _ => None,
    }
}

impl Marks {
    pub fn meaning(self, cell: &str) -> Option<&'static str> {
        match yes_or_no(cell) {
            Some(true) => Some(self.yes),
            Some(false) => Some(self.no),
            None => (self.is_blank_no && is_blank(cell)).then_some(self.no),
        }
    }
}

impl Normaliser<'_> {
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
            let Some((yes, no, is_question)) = answers(self.kind, name, &key) else {
                continue;
            };
            let cells = lines.iter().map(|line| line.get(at).unwrap_or_default());
            let blanks = cells.clone().filter(|it| is_blank(it)).count();
            let is_yes = |cell: &str| {
                yes_or_no(cell) == Some(true)
                    || key.starts_with(&cell.to_lowercase())
                    || cell.eq_ignore_ascii_case("failure")
            };
            let is_blank_no =
                is_question && !has_intervals && cells.filter(|it| !is_blank(it)).all(is_yes);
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
fn answers(kind: Kind, column: &str, key: &str) -> Option<(&'static str, &'static str, bool)> {
    match (kind, column) {
        (Kind::Lives, "event") if synonyms::CENSORED.contains(&key) => {
            Some((SUSPENDED, FAILED, true))
        }
        (Kind::Lives, "event") if synonyms::asks_if_scheduled(key) == Some(true) => {
            Some((SUSPENDED, FAILED, true))
        }
        (Kind::Stock, "condition") if key == "serviceable" => {
            Some(("serviceable", "unserviceable", true))
        }
        (Kind::Lives, "event") => Some((
            FAILED,
            SUSPENDED,
            synonyms::FAILED.contains(&key) || synonyms::asks_if_scheduled(key).is_some(),
        )),
        (Kind::Removals | Kind::Installations, "type") => match synonyms::asks_if_scheduled(key)? {
            true => Some(("scheduled", "unscheduled", true)),
            false => Some(("unscheduled", "scheduled", true)),
        },
        _ => None,
    }
}
