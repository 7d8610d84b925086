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
    /// Each row's line, and where its cells end in `ends`.
    rows: Vec<(u32, u32)>,
}

#[derive(Debug, Clone, Copy)]
pub struct Line<'a> {
    grid: &'a TextGrid,
    index: usize,
}

impl TextGrid {
    pub fn push(&mut self, cell: &str, is_typed: bool) {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        self.text.push_str(cell.trim_matches(is_padding));
        self.ends.push(self.text.len() as u32);
        self.is_typed.push(is_typed);
    }

    /// How many cells the unfinished row has.
    pub fn open_cells(&self) -> usize {
        self.ends.len() - self.first_cell(self.rows.len())
    }

    /// Drops the row's trailing empty cells, and the row if that leaves none.
    pub fn end_row(&mut self, line: u64) -> Result<(), String> {
        while self.open_cells() > 0 && self.cell(self.ends.len() - 1).is_empty() {
            self.ends.pop();
            self.is_typed.pop();
        }
        self.check_size(line)?;
        if self.open_cells() > 0 {
            self.rows.push((line as u32, self.ends.len() as u32));
        }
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

    pub fn lines(&self) -> impl ExactSizeIterator<Item = Line<'_>> + Clone {
        (0..self.rows.len()).map(|index| Line { grid: self, index })
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1)
            .map_or(0, |above| self.rows[above].1 as usize)
    }

    fn cell(&self, at: usize) -> &str {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[at] as usize]
    }
}

impl<'a> Line<'a> {
    pub fn number(self) -> u64 {
        self.grid.rows[self.index].0.into()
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
