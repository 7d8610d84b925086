//! What the rewritten cells said. Only these are kept, so a long file is not held twice.

use crate::files::text_grid::GridLine;

#[derive(Debug, Clone, Default)]
pub struct Originals {
    text: String,
    /// In the order of the file.
    cells: Vec<Original>,
}

#[derive(Debug, Clone, Copy)]
struct Original {
    line: u32,
    column: u16,
    /// Where it starts in `text`.
    start: u32,
}

impl Originals {
    pub fn push(&mut self, line: u64, column: usize, cell: &str) {
        self.cells.push(Original {
            line: line as u32,
            column: column as u16,
            start: self.text.len() as u32,
        });
        self.text.push_str(cell);
    }

    /// The cells of a normalised line, as they were written.
    pub fn restore<'a>(&'a self, line: GridLine<'a>) -> Vec<&'a str> {
        let mut cells: Vec<_> = line.cells().collect();
        let number = line.number() as u32;
        let first = self.cells.partition_point(|it| it.line < number);
        for at in (first..self.cells.len()).take_while(|&at| self.cells[at].line == number) {
            let Original { column, start, .. } = self.cells[at];
            let next = self.cells.get(at + 1);
            let end = next.map_or(self.text.len(), |it| it.start as usize);
            cells.resize(cells.len().max(usize::from(column) + 1), "");
            cells[usize::from(column)] = &self.text[start as usize..end];
        }
        cells
    }
}
