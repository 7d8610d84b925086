//! Rows of cells held in one string, so that a million rows cost little more than their text.

use super::limits;
use crate::domain::quantity::grouped;

#[derive(Debug, Clone, Default)]
pub struct TextGrid {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Whether each cell was a number or a date in a workbook, and so is in our own notation.
    is_typed: Vec<bool>,
    rows: Vec<LineSpan>,
    /// The line on which the last row ended.
    last_line: u64,
    /// Of the unfinished row.
    pub look: RowLook,
    /// Its workbook counts days from 1904, and not from 1900.
    pub is_from_1904: bool,
}

/// What is special about a row, besides its cells.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct RowLook {
    pub is_hidden: bool,
    pub struck_cells: u16,
    /// It was parted from rows that a stray quotation mark had joined it to.
    pub has_stray_quote: bool,
    /// A bit for each of the first columns whose cell is merged with the one above.
    continued: u32,
}

impl RowLook {
    pub fn continues(self, column: usize) -> bool {
        column < u32::BITS as usize && self.continued >> column & 1 == 1
    }
}

#[derive(Debug, Clone, Copy)]
struct LineSpan {
    line: u32,
    /// Where the row's cells end in `ends`.
    end: u32,
    blanks_above: u32,
    look: RowLook,
}

#[derive(Debug, Clone, Copy)]
pub struct GridLine<'a> {
    grid: &'a TextGrid,
    index: usize,
}

impl TextGrid {
    pub fn push(&mut self, cell: &str, is_typed: bool) {
        let is_padding = |c: char| {
            c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        };
        self.text.push_str(cell.trim_matches(is_padding));
        self.ends.push(self.text.len() as u32);
        self.is_typed.push(is_typed);
    }

    /// Adds the text of a cell above, which reaches down to this row.
    pub fn push_merged(&mut self, cell: &str, is_typed: bool) {
        self.look.continued |= 1u32.checked_shl(self.open_cells() as u32).unwrap_or(0);
        self.push(cell, is_typed);
    }

    /// How many cells the unfinished row has.
    pub fn open_cells(&self) -> usize {
        self.ends.len() - self.first_cell(self.rows.len())
    }

    /// Drops the row's trailing empty cells, and the row if that leaves none.
    pub fn end_row(&mut self, line: u64) -> Result<(), String> {
        self.end_row_over(line, line)
    }

    /// The same, for a row whose quoted text runs on to `last_line`.
    pub fn end_row_over(&mut self, line: u64, last_line: u64) -> Result<(), String> {
        while self.open_cells() > 0 && self.cell(self.ends.len() - 1).is_empty() {
            self.ends.pop();
            self.is_typed.pop();
        }
        self.check_size(line)?;
        if self.open_cells() > 0 {
            self.keep_row(line, last_line);
        }
        self.look = RowLook::default();
        Ok(())
    }

    /// Adds a row with no cells, which [`Self::end_row`] would drop.
    pub fn push_blank_row(&mut self, line: u64) -> Result<(), String> {
        self.check_size(line)?;
        self.keep_row(line, line);
        Ok(())
    }

    pub fn check_size(&self, line: u64) -> Result<(), String> {
        let sizes = [
            (self.open_cells(), limits::COLUMNS, "columns"),
            (self.rows.len(), limits::ROWS, "rows"),
            (self.ends.len(), limits::CELLS, "cells"),
            (self.text.len(), limits::UNPACKED_BYTES as usize, "bytes"),
        ];
        match sizes.iter().find(|(size, most, _)| size > most) {
            Some((_, most, what)) => Err(format!(
                "line {line}: the table has more than {} {what}; split it",
                grouped(*most as f64, 0)
            )),
            None => Ok(()),
        }
    }

    pub fn lines(&self) -> impl ExactSizeIterator<Item = GridLine<'_>> + Clone {
        (0..self.rows.len()).map(|index| GridLine { grid: self, index })
    }

    fn keep_row(&mut self, line: u64, last_line: u64) {
        self.rows.push(LineSpan {
            line: line as u32,
            end: self.ends.len() as u32,
            look: self.look,
            blanks_above: line.saturating_sub(self.last_line + 1) as u32,
        });
        self.last_line = last_line;
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1)
            .map_or(0, |above| self.rows[above].end as usize)
    }

    fn cell(&self, at: usize) -> &str {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[at] as usize]
    }
}

impl<'a> GridLine<'a> {
    pub fn number(self) -> u64 {
        self.grid.rows[self.index].line.into()
    }

    pub fn look(self) -> RowLook {
        self.grid.rows[self.index].look
    }

    /// How many blank lines lie between it and the row above.
    pub fn blanks_above(self) -> u64 {
        self.grid.rows[self.index].blanks_above.into()
    }

    pub fn cells(self) -> impl ExactSizeIterator<Item = &'a str> + Clone {
        self.span().map(move |at| self.grid.cell(at))
    }

    pub fn get(self, column: usize) -> Option<&'a str> {
        self.span().nth(column).map(|at| self.grid.cell(at))
    }

    /// The cell, if it is text whose notation is its writer's.
    pub fn written(self, column: usize) -> Option<&'a str> {
        let at = self
            .span()
            .nth(column)
            .filter(|&at| !self.grid.is_typed[at])?;
        Some(self.grid.cell(at))
    }

    fn span(self) -> std::ops::Range<usize> {
        self.grid.first_cell(self.index)..self.grid.first_cell(self.index + 1)
    }
}
