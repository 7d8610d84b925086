//! Settles how each column writes its dates, numbers and marks, and rewrites them in our notation.

mod dates;
mod evidence;
mod left_out;
mod marks;
mod numbers;
mod originals;
mod placeholders;
mod records;

pub use left_out::CancelledRow;
use std::borrow::Cow;
use std::collections::HashSet;

use marks::Marks;
use originals::Originals;

use super::dates::Written;
use super::question::{Question, questions};
use super::sample::without_pieces;
use super::sheet::unguarded;
use super::text_grid::{GridLine, TextGrid};
use super::{ColumnMapping, DateOrder, DecimalMark, Kind, ReadOptions, refusals};
use crate::domain::fields::narrowed;

pub struct Normaliser<'a> {
    pub kind: Kind,
    pub layout: &'a ColumnMapping,
    pub options: &'a ReadOptions,
    /// Only delimited text guards its cells against being run as formulas.
    pub is_delimited: bool,
    pub is_exported: bool,
    pub is_from_1904: bool,
    pub notes: &'a mut Vec<String>,
}

/// The rows of records under a header.
#[derive(Debug, Clone, Default)]
pub struct Normalised {
    pub cells: TextGrid,
    pub originals: Originals,
    pub conventions: Conventions,
    /// The lines whose date is too long before all the others to be believed.
    pub far_dates: HashSet<u64>,
    /// The line and the source id of each row that is marked as void, and so left out.
    pub cancelled: Vec<CancelledRow>,
}

/// Why a table cannot be read as it stands.
pub enum Obstacle {
    Fault(String),
    Questions(Vec<Question>),
}

impl From<String> for Obstacle {
    fn from(why: String) -> Self {
        Self::Fault(why)
    }
}

/// The choices that a whole file was read with, where a part of it might be read otherwise.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conventions {
    dates: Option<DateOrder>,
    decimal: Option<DecimalMark>,
}

#[derive(Clone, Copy)]
enum ColumnNotation {
    Text,
    Date(DateOrder),
    Number(Option<DecimalMark>),
    Marks(Marks),
}

impl Normaliser<'_> {
    pub fn normalise(mut self, raw: &TextGrid) -> Result<Normalised, Obstacle> {
        let names = self.layout.names();
        let holds: Vec<_> = names.iter().map(|name| self.kind.holds(name)).collect();
        let (mut lines, titles) = self.records(raw, &names, &holds);
        let cancelled = left_out::cancelled(&lines, &names);
        self.leave_out_marked(&mut lines, &names);
        let questions = questions(self.kind, &self.layout.columns, &lines, self.options);
        if !questions.is_empty() {
            return Err(Obstacle::Questions(questions));
        }
        let mut notations = vec![ColumnNotation::Text; names.len()];
        let conventions = Conventions {
            dates: self.settle_dates(&lines, &holds, &mut notations)?,
            decimal: self.settle_numbers(&lines, &holds, &mut notations)?,
        };
        self.settle_marks(&lines, &names, &mut notations);
        let mut normalised = Normalised {
            conventions,
            cancelled,
            ..Normalised::default()
        };
        let mut blanks = self.blank_records(&lines).into_iter().peekable();
        for line in lines {
            while let Some(blank) = blanks.next_if(|&blank| blank < line.number()) {
                normalised.cells.push_blank_row(blank)?;
            }
            self.rewrite(line, &notations, &mut normalised);
            if let Some(implied) = &self.layout.implied {
                let title = titles[..titles.partition_point(|it| it.0 < line.number())].last();
                let value = title.map(|it| &it.1).or(implied.value.as_ref());
                normalised
                    .cells
                    .push(value.map_or("", String::as_str), true);
            }
            normalised.cells.end_row(line.number())?;
        }
        self.note_placeholders(&normalised, &names, &holds);
        self.note_untyped_removals(&normalised.cells, &names);
        normalised.far_dates = self.far_dates(&normalised.cells, &names);
        Ok(normalised)
    }

    fn rewrite(&self, line: GridLine, notations: &[ColumnNotation], into: &mut Normalised) {
        for at in 0..line.cells().len().max(notations.len()) {
            let cell = match line.get(at).unwrap_or_default() {
                cell if self.is_delimited => unguarded(cell),
                cell => cell,
            };
            let (ours, theirs) = match notations.get(at).unwrap_or(&ColumnNotation::Text) {
                // A workbook's number has no notation, so it goes back in that of its neighbours.
                ColumnNotation::Number(_) if line.written(at).is_none() => {
                    let has_comma = into.conventions.decimal == Some(DecimalMark::Comma);
                    let theirs = has_comma.then(|| cell.replace('.', ","));
                    (cell.into(), theirs.map_or(cell.into(), Cow::from))
                }
                // Outside of its workbook, the number would be read as another date.
                &ColumnNotation::Date(order)
                    if self.is_from_1904
                        && let Some(serial @ Written::Serial(_)) = Written::parse(cell) =>
                {
                    let date = serial
                        .counted_from_1904()
                        .read(order)
                        .unwrap_or_default()
                        .to_string();
                    (date.clone().into(), date.into())
                }
                notation => (notation.rewrite(cell), cell.into()),
            };
            into.cells.push(&ours, true);
            if ours != theirs {
                into.originals.push(line.number(), at, &theirs);
            }
        }
    }

    /// What a file of refused rows says of the file that they came from.
    fn inherited(&self) -> Conventions {
        let mut columns = self.layout.columns.iter();
        let column = columns.find(|it| it.heading == refusals::NOTATION);
        let words = column.map_or("", |it| &it.example).split(' ');
        Conventions {
            dates: words.clone().find_map(|it| it.parse().ok()),
            decimal: words.clone().find_map(|it| it.parse().ok()),
        }
    }
}

impl Conventions {
    /// Such as "day-first and decimal comma".
    pub fn in_words(self) -> Option<String> {
        let dates = self.dates.map(|order| order.to_string());
        let decimal = self.decimal.map(|mark| format!("decimal {mark}"));
        let words = Vec::from_iter(dates.into_iter().chain(decimal)).join(" and ");
        (!words.is_empty()).then_some(words)
    }
}

impl ColumnNotation {
    /// A cell that does not fit is left as it is, for its field's parser to take or refuse.
    fn rewrite(self, cell: &str) -> Cow<'_, str> {
        let narrow = match self {
            Self::Text => return cell.into(),
            Self::Date(_) | Self::Number(_) if cell == "NA" => return "".into(),
            _ => narrowed(cell),
        };
        let rewritten = match self {
            Self::Text => None,
            Self::Date(order) => Written::parse(&narrow)
                .and_then(|it| it.read(order))
                .map(|date| date.to_string()),
            Self::Number(_) if narrow.bytes().all(|it| it.is_ascii_digit()) => None,
            Self::Number(Some(mark)) => mark.plain(without_pieces(&narrow)),
            Self::Number(None) => DecimalMark::ALL
                .iter()
                .find_map(|it| it.plain(without_pieces(&narrow))),
            Self::Marks(marks) => marks.meaning(&narrow).map(str::to_owned),
        };
        rewritten.map_or(narrow, Cow::from)
    }
}
