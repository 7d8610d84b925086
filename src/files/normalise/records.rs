//! Telling the rows of records from the titles, totals and footers of a printed report.

use super::Normaliser;
use crate::domain::fields::is_blank;
use crate::domain::words::counted;
use crate::files::dates::Written;
use crate::files::implied::{ImpliedColumn, aircraft_in};
use crate::files::sample::{figure, is_date, starts_with_digit};
use crate::files::synonyms::is_among;
use crate::files::text_grid::{GridLine, TextGrid};
use crate::files::{Holds, Kind, limits};

const TOTALS: &str = "total totals subtotal grandtotal summe gesamt totale totaal";
/// What follows "Total" in a label, as against a name such as "total air temperature probe".
const TOTALLED: &str = "aircraft all components cost count cycles failures fleet for hours items \
    lines lives number of parts qty quantity records removals rows stock units value";
const PRINTED: &str = "printed generated exported created prepared run";

struct Columns<'a> {
    kind: Kind,
    names: &'a [String],
    holds: &'a [Holds],
    /// The date without which a row is no record.
    date: Option<usize>,
}

impl Normaliser<'_> {
    /// With each title among them that names another aircraft, by its line.
    pub(super) fn records<'g>(
        &mut self,
        raw: &'g TextGrid,
        names: &[String],
        holds: &[Holds],
    ) -> (Vec<GridLine<'g>>, Vec<(u64, String)>) {
        let rows_above = self.layout.rows_above;
        if rows_above > 0 {
            self.notes.push(format!(
                "ignored {} above the header",
                counted(rows_above, "row")
            ));
        }
        let mut lines = raw.lines().skip(rows_above);
        let header_rows = self.layout.header_rows;
        let header: Vec<_> = lines.by_ref().take(header_rows.count()).collect();
        if let [upper, lower, ..] = header[..]
            && header_rows.has_two
        {
            self.notes.push(format!(
                "read lines {} and {} as one header",
                upper.number(),
                lower.number()
            ));
        }
        if let Some(units) = header.last().filter(|_| header_rows.has_units) {
            self.notes
                .push(format!("read line {} as units", units.number()));
        }
        let required = self.kind.missing(&[]);
        let is_its_date = |&at: &usize| {
            matches!(holds[at], Holds::Date | Holds::Month) && required.contains(&&*names[at])
        };
        let date = (0..names.len()).find(is_its_date);
        let columns = Columns {
            kind: self.kind,
            names,
            holds,
            date,
        };

        let (mut records, mut ignored, mut titles) = (Vec::new(), Vec::new(), Vec::new());
        let implied = self.layout.implied.as_ref();
        // An export has no totals, and where its rows have no date, nothing would show that.
        let is_dated = names.iter().any(|it| it == "date" || it == "installed_on");
        let may_have_totals = self.kind != Kind::Texts && (is_dated || !self.is_exported);
        for line in lines {
            if implied.is_some_and(ImpliedColumn::follows_titles)
                && !line.cells().any(is_date)
                && line.cells().filter(|it| !it.is_empty()).count() <= 2
                && !columns.is_total_or_footer(line, &records)
                && let Some(aircraft) = aircraft_in(line)
            {
                titles.push((line.number(), aircraft));
                continue;
            }
            let is_furniture = header.iter().any(|it| it.cells().eq(line.cells()))
                || is_rule(line)
                || (Kind::STORED.contains(&self.kind) && line.cells().all(is_blank))
                || (self.kind == Kind::Stock
                    && !self.is_exported
                    && columns.is_subtotal(line, &records))
                || (may_have_totals && columns.is_total_or_footer(line, &records));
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
        if let Some((implied, source)) = implied.and_then(|it| Some((it, it.source?))) {
            let mut named = Vec::from_iter(
                implied
                    .value
                    .iter()
                    .chain(titles.iter().map(|it| &it.1))
                    .cloned(),
            );
            named.dedup();
            let source = if titles.is_empty() {
                source
            } else {
                "its titles"
            };
            self.notes.push(format!(
                "took the {} from {source}: {}",
                implied.name,
                named.join(", ")
            ));
        }
        (records, titles)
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
        if label.bytes().all(|it| it.is_ascii_digit() || it == b'.') {
            return false;
        }
        let label = label.to_lowercase();
        let is_sum = words(&label) == ["sum"];
        match self.names.get(at).map(String::as_str) {
            Some("component" | "aircraft")
                if label == "total" && self.fills_more_than_figures(line, at) =>
            {
                false
            }
            // These may be a component's name or a way of failing, so the figures must bear them out.
            Some("component") if is_sum && self.date.is_none() => self.adds_up(line, above),
            Some("mode") => (is_sum || is_total(&label)) && self.adds_up(line, above),
            _ => is_sum || is_total(&label) || is_footer(&label),
        }
    }

    /// In a count: "Total" in place of a bin or a part number, or nothing there and the sum of the
    /// component's lines above.
    fn is_subtotal(&self, line: GridLine, above: &[GridLine]) -> bool {
        let place = |name: &str| self.names.iter().position(|it| it == name);
        let cell = |line: GridLine<'_>, at: usize| line.get(at).unwrap_or_default().to_lowercase();
        let details = Vec::from_iter(
            ["part", "station", "bin", "batch", "serial", "condition"]
                .into_iter()
                .filter_map(place),
        );
        if details.iter().any(|&at| is_total(&cell(line, at))) {
            return true;
        }
        let detail = |line: GridLine| {
            details
                .iter()
                .filter(|&&at| !cell(line, at).is_empty())
                .count()
        };
        let names = Vec::from_iter(
            ["component", "part"]
                .into_iter()
                .filter_map(place)
                .filter(|&at| !cell(line, at).is_empty()),
        );
        let is_own = |it: &&GridLine| {
            detail(**it) > detail(line) && names.iter().all(|&at| cell(**it, at) == cell(line, at))
        };
        let own = above.iter().rev().take_while(is_own).count();
        own > 1 && self.adds_up(line, &above[above.len() - own..])
    }

    fn adds_up(&self, line: GridLine, above: &[GridLine]) -> bool {
        let number = |line: &GridLine, at| figure(line.get(at)?);
        let is_sum = |at| {
            let sum: f64 = above.iter().filter_map(|it| number(it, at)).sum();
            number(&line, at).is_some_and(|it| sum > 0.0 && (it - sum).abs() < 0.01)
        };
        (0..self.holds.len()).any(|at| self.is_figure(at) && is_sum(at))
    }

    /// Whether any column that is read, but for the label's, holds a date or text.
    fn fills_more_than_figures(&self, line: GridLine, label: usize) -> bool {
        let is_it = |(at, cell): (usize, &str)| {
            at != label
                && self
                    .kind
                    .knows(self.names.get(at).map_or("", String::as_str))
                && !self.is_figure(at)
                && !is_blank(cell)
                && figure(cell).is_none()
        };
        self.date.is_none() && line.cells().enumerate().any(is_it)
    }

    fn has_only_figures(&self, line: GridLine) -> bool {
        let mut cells = line.cells().enumerate();
        cells.all(|(at, cell)| is_blank(cell) || self.is_figure(at))
    }

    fn is_figure(&self, column: usize) -> bool {
        matches!(
            self.holds.get(column),
            Some(Holds::Number | Holds::Interval | Holds::Whole)
        )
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
    match words(label.trim_start_matches('('))[..] {
        ["page", number, ..] => starts_with_digit(number),
        ["end", "of", "report" | "list" | "data"] => true,
        [count, "rows" | "records", ..] => starts_with_digit(count),
        ["report", verb, ..] => is_among(verb, PRINTED),
        [verb] => is_among(verb, PRINTED) && label.contains(':'),
        [verb, next, ..] if is_among(verb, PRINTED) => {
            is_among(next, "on by at from date") || (verb != "run" && starts_with_digit(next))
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
