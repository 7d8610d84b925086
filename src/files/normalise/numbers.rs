//! Settling the decimal mark of each column of numbers.

use super::evidence::{NotationEvidence, agreed};
use super::{ColumnNotation, Normaliser};
use crate::domain::fields::narrowed;
use crate::files::text_grid::GridLine;
use crate::files::{DecimalMark, Holds};

impl Normaliser<'_> {
    /// Returns the mark of the columns that have commas or a decimal comma, if they agree.
    pub(super) fn settle_numbers(
        &mut self,
        lines: &[GridLine],
        holds: &[Holds],
        notations: &mut [ColumnNotation],
    ) -> Result<Option<DecimalMark>, String> {
        let mut columns = Vec::new();
        for at in (0..holds.len())
            .filter(|&at| matches!(holds[at], Holds::Number | Holds::Interval | Holds::Whole))
        {
            let mut evidence = NotationEvidence::new();
            for (line, cell) in lines
                .iter()
                .filter_map(|line| Some((line.number(), line.written(at)?)))
            {
                // Between commas, 1.234 cycles is a mistake rather than a thousand.
                let is_whole = holds[at] == Holds::Whole
                    && (cell.contains(',') || self.layout.separator != Some(b','));
                let marks = DecimalMark::candidates(&narrowed(cell), is_whole);
                let matters = marks.len() > 1;
                evidence.weigh((line, cell), marks, matters);
            }
            columns.push((at, evidence));
        }
        let proven = columns.iter().filter_map(|(_, it)| it.proven());
        let elsewhere = self.inherited().decimal.or(agreed(proven));
        let mut telling = Vec::new();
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
            let has_commas = evidence.doubtful.is_some() && !has_points;
            let is_telling = |&mark: &DecimalMark| mark == DecimalMark::Comma || has_commas;
            telling.extend(mark.filter(is_telling));
            notations[at] = ColumnNotation::Number(mark);
        }
        Ok(agreed(telling))
    }
}
