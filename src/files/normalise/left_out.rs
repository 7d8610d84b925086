//! Rows that a person has struck out, hidden or marked as void.

use super::Normaliser;
use crate::domain::source::SOURCE_ID;
use crate::domain::words::counted;
use crate::files::question::is_void;
use crate::files::sample::{is_date, yes_or_no};
use crate::files::synonyms::is_among;
use crate::files::text_grid::{GridLine, RowLook};
use crate::files::{Kind, RowChoice, VOID};

const MOST_LINES_NAMED: usize = 5;

impl Normaliser<'_> {
    /// A row is struck out to cancel it, but hidden mostly by a filter that was left on.
    pub(super) fn leave_out_marked(&mut self, lines: &mut Vec<GridLine>, names: &[String]) {
        let is_struck = |it: GridLine| {
            let struck = usize::from(it.look().struck_cells);
            struck > 0 && 2 * struck > it.cells().filter(|cell| !cell.is_empty()).count()
        };
        let struck = self.options.struck_rows.unwrap_or(RowChoice::Skip);
        self.choose(lines, is_struck, "struck-out row", struck, "--struck-rows");
        let hidden = self.options.hidden_rows.unwrap_or(RowChoice::Read);
        self.choose(
            lines,
            |it| it.look().is_hidden,
            "hidden row",
            hidden,
            "--hidden-rows",
        );

        if let Some(at) = names.iter().position(|it| it == VOID) {
            let is_marked = |it: GridLine| it.get(at).is_some_and(marks_as_void);
            if let Some(rows) = named(lines, is_marked, "row") {
                let heading = &self.layout.columns[at].heading;
                self.notes.push(format!(
                    "left out {rows}, because of a mark in the column {heading}"
                ));
                lines.retain(|&it| !is_marked(it));
            }
        }
        let is_continued = |it: GridLine| continues_its_record(self.kind, it, names);
        if let Some(rows) = named(lines, is_continued, "row") {
            self.notes.push(format!(
                "left out {rows}, because merged cells make each one part of the row above"
            ));
            lines.retain(|&it| !is_continued(it));
        }
        if let Some(rows) = named(
            lines,
            |it| it.look().struck_cells > 0 && !is_struck(it),
            "row",
        ) {
            self.notes.push(format!(
                "some cells are struck out in {rows}; those cells were still read"
            ));
        }
        if let Some(rows) = named(lines, |it| it.look().has_stray_quote, "row") {
            self.notes.push(format!("a quotation mark is not closed in {rows}; the lines after it were read as rows of their own"));
        }
    }

    fn choose(
        &mut self,
        lines: &mut Vec<GridLine>,
        is_it: impl Fn(GridLine) -> bool,
        noun: &str,
        choice: RowChoice,
        flag: &str,
    ) {
        let Some(rows) = named(lines, &is_it, noun) else {
            return;
        };
        self.notes.push(match choice {
            RowChoice::Read => format!("read {rows}; {flag} skip leaves such rows out"),
            RowChoice::Skip => format!("left out {rows}; {flag} read takes such rows in"),
        });
        lines.retain(|&it| choice == RowChoice::Read || !is_it(it));
    }
}

/// A row that has a source id, and is marked as void.
#[derive(Debug, Clone)]
pub struct CancelledRow {
    pub line: u64,
    pub source_id: String,
    pub has_action: bool,
}

pub(super) fn cancelled(lines: &[GridLine], names: &[String]) -> Vec<CancelledRow> {
    let place = |column| names.iter().position(|it| it == column);
    let Some((mark, id)) = place(VOID).zip(place(SOURCE_ID)) else {
        return Vec::new();
    };
    let marked = lines
        .iter()
        .filter(|it| it.get(mark).is_some_and(marks_as_void));
    marked
        .filter_map(|it| {
            Some(CancelledRow {
                line: it.number(),
                source_id: Vec::from_iter(it.get(id)?.split_whitespace()).join(" "),
                has_action: place("action").is_some(),
            })
        })
        .collect()
}

fn marks_as_void(cell: &str) -> bool {
    is_void(cell) || yes_or_no(cell) == Some(true) || is_date(cell)
}

/// Whether all that would make it a record of its own is merged with the row above.
fn continues_its_record(kind: Kind, line: GridLine, names: &[String]) -> bool {
    let own = match kind {
        _ if line.look() == RowLook::default() => return false,
        Kind::Stock => "on_hand",
        Kind::Removals | Kind::Installations => {
            "aircraft component date installed_on position serial serial_off serial_on quantity action"
        }
        _ => return false,
    };
    let mut filled = (0..names.len())
        .filter(|&at| is_among(&names[at], own) && line.get(at).is_some_and(|it| !it.is_empty()))
        .peekable();
    filled.peek().is_some() && filled.all(|at| line.look().continues(at))
}

/// Such as "2 hidden rows (lines 4, 7)", if there are any.
fn named(lines: &[GridLine], is_it: impl Fn(GridLine) -> bool, noun: &str) -> Option<String> {
    let numbers = Vec::from_iter(lines.iter().filter(|&&it| is_it(it)).map(|it| it.number()));
    let shown =
        Vec::from_iter(numbers.iter().take(MOST_LINES_NAMED).map(u64::to_string)).join(", ");
    let rows = counted(numbers.len(), noun);
    match numbers.len() {
        0 => None,
        1 => Some(format!("{rows} (line {shown})")),
        2..=MOST_LINES_NAMED => Some(format!("{rows} (lines {shown})")),
        _ => Some(format!("{rows} (lines {shown} and more)")),
    }
}
