//! Settles how each column writes its dates and numbers, and rewrites them in our own notation.

use std::borrow::Cow;

use super::dates::Written;
use super::sheet::unguarded;
use super::text_grid::{Line, TextGrid};
use super::{DateOrder, DecimalMark, Holds, Kind, Layout, ReadOptions, limits, synonyms};
use crate::domain::words::counted;

const TOTAL_LABELS: [&str; 9] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "totaal",
];

pub struct Tidier<'a> {
    pub kind: Kind,
    pub layout: &'a Layout,
    pub options: &'a ReadOptions,
    /// Only delimited text guards its cells against being run as formulas.
    pub is_delimited: bool,
    pub notes: &'a mut Vec<String>,
}

#[derive(Clone, Copy)]
enum Notation {
    Text,
    Date(DateOrder),
    Number(Option<DecimalMark>),
    Event { is_inverted: bool },
}

/// What a column's cells say about a choice between notations.
struct Evidence<'a, T> {
    /// The choices that fit every cell, once any cell has had a say.
    fitting: Option<Vec<T>>,
    /// The first cell that ruled a choice out.
    decisive: Option<Cited<'a>>,
    /// The first cell that fits none of the choices left.
    contrary: Option<Cited<'a>>,
    /// The first cell whose value depends on the choice.
    doubtful: Option<Cited<'a>>,
}

type Cited<'a> = (u64, &'a str);

impl Tidier<'_> {
    /// The rows of records under the header.
    pub fn tidy(mut self, raw: &TextGrid) -> Result<TextGrid, String> {
        let lines = self.records(raw);
        let names = self.layout.names();
        let holds: Vec<_> = names
            .iter()
            .map(|name| Holds::of(self.kind, name))
            .collect();
        let mut notations = vec![Notation::Text; names.len()];
        self.settle_dates(&lines, &holds, &mut notations)?;
        self.settle_numbers(&lines, &holds, &mut notations)?;
        if let Some(at) = names
            .iter()
            .position(|name| self.kind == Kind::Lives && name == "event")
        {
            let key = synonyms::key(&self.layout.columns[at].heading);
            notations[at] = Notation::Event {
                is_inverted: synonyms::CENSORED.contains(&key.as_str()),
            };
        }
        let mut tidy = TextGrid::default();
        let mut blanks = self.blank_records(&lines).into_iter().peekable();
        for line in lines {
            while let Some(blank) = blanks.next_if(|&blank| blank < line.number()) {
                tidy.push_blank_row(blank)?;
            }
            for (at, cell) in line.cells().enumerate() {
                let cell = if self.is_delimited {
                    unguarded(cell)
                } else {
                    cell
                };
                let notation = notations.get(at).copied().unwrap_or(Notation::Text);
                let is_plain =
                    matches!(notation, Notation::Number(_)) && line.written(at).is_none();
                let rewritten = if is_plain {
                    None
                } else {
                    notation.rewrite(cell)
                };
                tidy.push(rewritten.as_deref().unwrap_or(cell), true);
            }
            tidy.end_row(line.number())?;
        }
        Ok(tidy)
    }

    /// Leaves out titles, totals and the header, which a printed report repeats on each page.
    fn records<'g>(&mut self, raw: &'g TextGrid) -> Vec<Line<'g>> {
        let rows_above = self.layout.rows_above;
        if rows_above > 0 {
            self.notes.push(format!(
                "ignored {} above the header",
                counted(rows_above, "row")
            ));
        }
        let mut lines = raw.lines().skip(rows_above);
        let Some(header) = lines.next() else {
            return Vec::new();
        };
        let is_total = |line: Line| {
            let label = line
                .cells()
                .find(|cell| !cell.is_empty())
                .unwrap_or_default();
            let word = label.split([':', '(']).next().unwrap_or_default();
            self.kind != Kind::Texts
                && word.starts_with(['T', 't', 'S', 's', 'G', 'g'])
                && !word.contains(|c: char| c.is_ascii_digit())
                && TOTAL_LABELS.contains(&synonyms::key(word).as_str())
        };
        let (ignored, records): (Vec<_>, _) = lines
            .partition(|&line| line.cells().eq(header.cells()) || is_total(line) || is_rule(line));
        if let Some(first) = ignored.first() {
            self.notes.push(format!(
                "ignored {} of totals, rules or repeated headings, from line {}",
                counted(ignored.len(), "row"),
                first.number()
            ));
        }
        records
    }

    /// The blank lines that are records. In a lone column whose order matters, that is how an
    /// empty cell is written.
    fn blank_records(&self, lines: &[Line]) -> Vec<u64> {
        let skipped = match (self.kind, self.layout.columns.len()) {
            (Kind::Texts, 1) => 0,
            // A series starts at its first value.
            (Kind::Series, 1) => 1,
            _ => return Vec::new(),
        };
        let pitch = lines_per_row(lines);
        let above = |line: &Line| {
            let (number, rows) = (line.number(), (line.blanks_above() + 1) / pitch);
            (1..rows).rev().map(move |back| number - back * pitch)
        };
        let blanks = lines.iter().skip(skipped).flat_map(above);
        blanks.take(limits::ROWS + 2).collect()
    }

    fn settle_dates(
        &mut self,
        lines: &[Line],
        holds: &[Holds],
        notations: &mut [Notation],
    ) -> Result<(), String> {
        let mut columns = Vec::new();
        for at in (0..holds.len()).filter(|&at| holds[at] == Holds::Date) {
            let (mut evidence, mut serial) = (Evidence::new(), None);
            for (line, cell) in lines
                .iter()
                .filter_map(|line| Some((line.number(), line.get(at)?)))
            {
                match Written::parse(cell) {
                    Some(Written::Serial(date)) => serial = serial.or(Some((cell, date))),
                    Some(written @ Written::Numbers(..)) => {
                        let orders: Vec<_> = written.orders().collect();
                        let matters = orders
                            .windows(2)
                            .any(|it| written.read(it[0]) != written.read(it[1]));
                        evidence.weigh((line, cell), orders, matters);
                    }
                    _ => {}
                }
            }
            let heading = &self.layout.columns[at].heading;
            self.notes.extend(serial.map(|(cell, date)| {
                format!("read numbers in {heading} as spreadsheet dates: {cell} is {date}")
            }));
            columns.push((at, evidence));
        }
        let elsewhere = agreed(&columns);
        for (at, evidence) in columns {
            // Nobody puts the month first between dots.
            let dotted = evidence
                .doubtful
                .filter(|(_, cell)| matches!(Written::parse(cell), Some(Written::Numbers(_, '.'))));
            let usual = elsewhere.or(dotted.map(|_| DateOrder::Day));
            let heading = &self.layout.columns[at].heading;
            let order = evidence.settle(self.options.dates, usual, heading, "--dates")?;
            if let Some(order) = order.filter(|_| evidence.doubtful.is_some()) {
                self.notes
                    .push(format!("read the dates in {heading} {order}"));
            }
            let fitting = evidence.fitting.iter().flatten().next().copied();
            notations[at] = Notation::Date(order.or(fitting).unwrap_or(DateOrder::Day));
        }
        Ok(())
    }

    fn settle_numbers(
        &mut self,
        lines: &[Line],
        holds: &[Holds],
        notations: &mut [Notation],
    ) -> Result<(), String> {
        let mut columns = Vec::new();
        for at in (0..holds.len()).filter(|&at| matches!(holds[at], Holds::Number | Holds::Whole)) {
            let mut evidence = Evidence::new();
            for (line, cell) in lines
                .iter()
                .filter_map(|line| Some((line.number(), line.written(at)?)))
            {
                // Between commas, 1.234 cycles is a mistake rather than a thousand.
                let is_whole = holds[at] == Holds::Whole
                    && (cell.contains(',') || self.layout.separator != Some(b','));
                let marks = DecimalMark::candidates(cell, is_whole);
                let matters = marks.len() > 1;
                evidence.weigh((line, cell), marks, matters);
            }
            columns.push((at, evidence));
        }
        let elsewhere = agreed(&columns);
        for (at, evidence) in columns {
            let heading = &self.layout.columns[at].heading;
            let has_points = evidence
                .doubtful
                .is_some_and(|(_, cell)| cell.contains('.'));
            // Semicolons are the separator of places that write 1.234 for a thousand.
            let usual = elsewhere
                .or((has_points && self.layout.separator != Some(b';'))
                    .then_some(DecimalMark::Point));
            let mark = match evidence.settle(self.options.decimal, usual, heading, "--decimal") {
                // A series may have columns that nobody will ask for.
                Err(_) if self.layout.columns[at].ours.is_none() => continue,
                settled => settled?,
            };
            // A lone column's commas could also be those of a second column with no heading.
            let cited = evidence.doubtful.or(evidence
                .decisive
                .filter(|_| holds.len() == 1 && mark == Some(DecimalMark::Comma)));
            let is_ordinary = has_points
                && mark == Some(DecimalMark::Point)
                && (self.layout.separator == Some(b',') || evidence.decisive.is_some());
            if let (Some(mark), Some((_, cell)), false) = (mark, cited, is_ordinary) {
                let plain = mark.plain(cell).unwrap_or_default();
                self.notes.push(format!("read {heading} with a decimal {mark}, so {cell} is {plain}; --decimal sets the mark"));
            }
            notations[at] = Notation::Number(mark);
        }
        Ok(())
    }
}

impl<'a, T: Copy + PartialEq + std::fmt::Display> Evidence<'a, T> {
    fn new() -> Self {
        Self {
            fitting: None,
            decisive: None,
            contrary: None,
            doubtful: None,
        }
    }

    /// A cell that fits no choice has no say: it is refused with its row.
    fn weigh(&mut self, cell: Cited<'a>, choices: Vec<T>, matters: bool) {
        if choices.is_empty() {
            return;
        }
        self.doubtful = self.doubtful.or(matters.then_some(cell));
        let fitting = self.fitting.get_or_insert_with(|| choices.clone());
        if fitting.iter().any(|it| choices.contains(it)) {
            fitting.retain(|it| choices.contains(it));
            self.decisive = self.decisive.or((fitting.len() == 1).then_some(cell));
        } else {
            self.contrary = self.contrary.or(Some(cell));
        }
    }

    fn proven(&self) -> Option<T> {
        self.decisive.filter(|_| self.contrary.is_none())?;
        self.fitting.as_ref()?.first().copied()
    }

    /// The column's notation, or none where each cell speaks for itself.
    fn settle(
        &self,
        stated: Option<T>,
        usual: Option<T>,
        heading: &str,
        flag: &str,
    ) -> Result<Option<T>, String> {
        let (None, Some((line, cell))) = (stated.or(self.proven()), self.doubtful) else {
            return Ok(stated.or(self.proven()));
        };
        if let (Some((one_line, one)), Some((other_line, other))) = (self.decisive, self.contrary) {
            return Err(format!(
                "line {line}: \"{cell}\" in {heading} can be read in two ways, and the column has both: \"{one}\" on line {one_line} and \"{other}\" on line {other_line}; mend it, or settle it with {flag}"
            ));
        }
        let fitting = self.fitting.as_deref().unwrap_or_default();
        let choices: Vec<_> = fitting
            .iter()
            .map(|choice| format!("{flag} {choice}"))
            .collect();
        let usual = usual.filter(|it| fitting.contains(it));
        usual.map(Some).ok_or_else(|| format!("line {line}: \"{cell}\" in {heading} is ambiguous, and no other row settles it; give {}", choices.join(" or ")))
    }
}

/// 2 where an empty line follows every row. The header need not have one, if there are enough
/// rows to show the habit without it.
fn lines_per_row(lines: &[Line]) -> u64 {
    let spaced = lines.iter().skip(usize::from(lines.len() > 3));
    1 + spaced.map(|line| line.blanks_above()).min().unwrap_or(0)
}

/// A row such as `-----`, drawn to set a table off.
fn is_rule(line: Line) -> bool {
    line.cells()
        .all(|cell| cell.len() >= 3 && cell.bytes().all(|it| b"-=_*`".contains(&it)))
}

/// The one choice that the columns which prove any all prove.
fn agreed<T: Copy + PartialEq + std::fmt::Display>(columns: &[(usize, Evidence<T>)]) -> Option<T> {
    let mut proven = columns.iter().filter_map(|(_, evidence)| evidence.proven());
    proven.next().filter(|&first| proven.all(|it| it == first))
}

impl Notation {
    /// Nothing where the cell is left as it is, for its field's parser to take or refuse.
    fn rewrite(self, cell: &str) -> Option<Cow<'static, str>> {
        match self {
            Self::Text => None,
            Self::Date(_) | Self::Number(_) if cell == "NA" => Some("".into()),
            Self::Date(order) => Some(Written::parse(cell)?.read(order)?.to_string().into()),
            Self::Number(_) if cell.bytes().all(|it| it.is_ascii_digit()) => None,
            Self::Number(Some(mark)) => mark.plain(cell).map(Into::into),
            Self::Number(None) => DecimalMark::ALL
                .iter()
                .find_map(|mark| mark.plain(cell))
                .map(Into::into),
            Self::Event { is_inverted } => {
                let has_failed = match cell.to_lowercase().as_str() {
                    "1" | "1.0" | "1,0" | "y" | "yes" | "true" => !is_inverted,
                    "0" | "0.0" | "0,0" | "n" | "no" | "false" => is_inverted,
                    "fail" => true,
                    "susp" | "suspend" | "running" | "survived" => false,
                    _ => return None,
                };
                Some(if has_failed { "1" } else { "0" }.into())
            }
        }
    }
}
