//! The file of refused rows, which holds each as it was written, ready to mend and send again.

use std::collections::HashMap;

use super::{BadRow, Cell, Row, Sheet, Table};

pub const REASON: &str = "refused_because";
/// How the whole file wrote dates and numbers, which its refused rows alone may not show.
pub const NOTATION: &str = "refused_notation";
/// The columns that it adds in front.
pub const COLUMNS: [&str; 3] = ["refused_line", REASON, NOTATION];

impl Table {
    /// Those of `bad_rows` that are its own, under its own headings.
    pub fn refused_rows(&self, bad_rows: &[BadRow]) -> Sheet {
        let own = bad_rows.iter().filter(|it| it.file == self.name);
        let reasons: HashMap<_, _> = own.map(|it| (it.line, it.reasons())).collect();
        let headings = self.headings.iter().map(String::as_str);
        let earlier = headings.clone().take_while(|it| COLUMNS.contains(it));
        let earlier = earlier.count();
        let notation = self.normalised.conventions.in_words();
        let added = &COLUMNS[..2 + usize::from(notation.is_some())];
        let row = |row: Row| {
            let mut cells = vec![Cell::from(row.line), Cell::from(reasons.get(&row.line)?)];
            cells.extend(notation.iter().map(Cell::from));
            let written = self.normalised.originals.restore(row.cells);
            cells.extend(written.into_iter().skip(earlier).map(Cell::from));
            Some(cells)
        };
        let columns = added.iter().copied().chain(headings.skip(earlier));
        Sheet::new(&Vec::from_iter(columns), self.rows().filter_map(row))
    }
}
