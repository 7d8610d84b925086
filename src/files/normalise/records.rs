//! Telling the rows of records from the titles, totals and footers of a printed report.

use super::Normaliser;
use crate::domain::fields::is_blank;
use crate::domain::words::counted;
use crate::files::dates::Written;
use crate::files::text_grid::{GridLine, TextGrid};
use crate::files::{DecimalMark, Holds, Kind, limits};

const TOTALS: &str = "total totals subtotal grandtotal summe gesamt totale totaal";
/// What follows "Total" in a label, as against a name such as "total air temperature probe".
const TOTALLED: &str = "aircraft all components cost count cycles failures fleet for hours items \
    lines lives number of parts qty quantity records removals rows stock units value";
const PRINTED: &str = "printed generated exported created prepared run";

struct Columns<'a> {
    names: &'a [String],
    holds: &'a [Holds],
    /// The date without which a row is no record.
    date: Option<usize>,
}

impl Normaliser<'_> {
    pub(super) fn records<'g>(
        &mut self,
        raw: &'g TextGrid,
        names: &[String],
        holds: &[Holds],
    ) -> Vec<GridLine<'g>> {
        let rows_above = self.layout.rows_above;
        if rows_above > 0 {
            self.notes.push(format!(
                "ignored {} above the header",
                counted(rows_above, "row")
            ));
        }
        let mut lines = raw.lines().skip(rows_above);
        let header_rows = 1 + usize::from(self.layout.has_row_of_units);
        let header: Vec<_> = lines.by_ref().take(header_rows).collect();
        if let Some(units) = header.get(1) {
            self.notes
                .push(format!("read line {} as units", units.number()));
        }
        let required = self.kind.missing(&[]);
        let is_its_date = |&at: &usize| {
            matches!(holds[at], Holds::Date | Holds::Month) && required.contains(&&*names[at])
        };
        let date = (0..names.len()).find(is_its_date);
        let columns = Columns { names, holds, date };

        let (mut records, mut ignored) = (Vec::new(), Vec::new());
        for line in lines {
            let is_furniture = header.iter().any(|it| it.cells().eq(line.cells()))
                || is_rule(line)
                || (self.kind != Kind::Texts && columns.is_total_or_footer(line, &records));
            match is_furniture {
                true => ignored.push(line.number()),
                false => records.push(line),
            }
        }
        // Where a record needs no name, figures alone may well be one.
        let needs_name = required.contains(&"aircraft")
            || (required.contains(&"component") && self.options.component.is_none());
        if needs_name && records.len() > 1 {
            let total = records.pop_if(|last| columns.has_only_figures(*last));
            ignored.extend(total.map(GridLine::number));
        }
        if let Some(first) = ignored.iter().min() {
            self.notes.push(format!(
                "ignored {} of totals, footers, rules or repeated headings, from line {first}",
                counted(ignored.len(), "row"),
            ));
        }
        records
    }

    /// The blank lines that are records. In a lone column whose order matters, that is how an
    /// empty cell is written.
    pub(super) fn blank_records(&self, lines: &[GridLine]) -> Vec<u64> {
        let skipped = match (self.kind, self.layout.columns.len()) {
            (Kind::Texts, 1) => 0,
            // A series starts at its first value.
            (Kind::Series, 1) => 1,
            _ => return Vec::new(),
        };
        let pitch = lines_per_row(lines);
        let above = |line: &GridLine| {
            let (number, rows) = (line.number(), (line.blanks_above() + 1) / pitch);
            (1..rows).rev().map(move |back| number - back * pitch)
        };
        let blanks = lines.iter().skip(skipped).flat_map(above);
        blanks.take(limits::ROWS + 2).collect()
    }
}

impl Columns<'_> {
    fn is_total_or_footer(&self, line: GridLine, above: &[GridLine]) -> bool {
        let date = self.date.and_then(|at| line.get(at));
        if date.is_some_and(|it| Written::parse(it).is_some()) {
            return false;
        }
        let Some((at, label)) = line.cells().enumerate().find(|(_, it)| !it.is_empty()) else {
            return false;
        };
        let label = label.to_lowercase();
        let is_sum = words(&label) == ["sum"];
        match self.names.get(at).map(String::as_str) {
            // These may be a component's name or a way of failing, so the figures must bear them out.
            Some("component") if is_sum && self.date.is_none() => self.adds_up(line, above),
            Some("mode") => (is_sum || is_total(&label)) && self.adds_up(line, above),
            _ => is_sum || is_total(&label) || is_footer(&label),
        }
    }

    fn adds_up(&self, line: GridLine, above: &[GridLine]) -> bool {
        let number = |line: &GridLine, at| {
            let cell = line.get(at)?;
            let plain = DecimalMark::ALL.iter().find_map(|mark| mark.plain(cell))?;
            plain.parse::<f64>().ok()
        };
        let is_sum = |at| {
            let sum: f64 = above.iter().filter_map(|it| number(it, at)).sum();
            number(&line, at).is_some_and(|it| sum > 0.0 && (it - sum).abs() < 0.01)
        };
        (0..self.holds.len()).any(|at| self.is_figure(at) && is_sum(at))
    }

    fn has_only_figures(&self, line: GridLine) -> bool {
        let mut cells = line.cells().enumerate();
        cells.all(|(at, cell)| is_blank(cell) || self.is_figure(at))
    }

    fn is_figure(&self, column: usize) -> bool {
        matches!(self.holds.get(column), Some(Holds::Number | Holds::Whole))
    }
}

/// "Total", "Grand total:", "N1 Total" or "Total aircraft: 2".
fn is_total(label: &str) -> bool {
    match words(label)[..] {
        [.., last] if is_among(last, TOTALS) => true,
        [first, second, ..] if is_among(first, TOTALS) => {
            label.contains(':') || is_among(second, TOTALLED)
        }
        _ => false,
    }
}

/// "Page 1 of 2", "Printed on 13 May", "12 rows selected" or "End of report".
fn is_footer(label: &str) -> bool {
    let is_figure = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    match words(label.trim_start_matches('('))[..] {
        ["page", number, ..] => is_figure(number),
        ["end", "of", "report" | "list" | "data"] => true,
        [count, "rows" | "records", ..] => is_figure(count),
        ["report", verb, ..] => is_among(verb, PRINTED),
        [verb] => is_among(verb, PRINTED) && label.contains(':'),
        [verb, next, ..] if is_among(verb, PRINTED) => {
            is_among(next, "on by at from date") || (verb != "run" && is_figure(next))
        }
        _ => false,
    }
}

/// 2 where an empty line follows every row. The header need not have one, if there are enough
/// rows to show the habit without it.
fn lines_per_row(lines: &[GridLine]) -> u64 {
    let spaced = lines.iter().skip(usize::from(lines.len() > 3));
    1 + spaced.map(|line| line.blanks_above()).min().unwrap_or(0)
}

/// A row such as `-----`, drawn to set a table off.
fn is_rule(line: GridLine) -> bool {
    let is_drawn = |cell: &str| cell.len() >= 3 && cell.bytes().all(|it| b"-=_*`".contains(&it));
    line.cells().len() > 0 && line.cells().all(is_drawn)
}

/// Those before any colon or bracket.
fn words(label: &str) -> Vec<&str> {
    let label = label.split([':', '(']).next().unwrap_or_default();
    let words = label.split(|c: char| !c.is_alphanumeric());
    words.filter(|word| !word.is_empty()).collect()
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|it| it == word)
}
