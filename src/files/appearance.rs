//! What a workbook shows but its values do not say: hidden rows, struck-out cells, and numbers
//! that stand for hours and minutes. The reader of its values gives the last two only for xlsx.

mod xls;
mod zipped;

use std::collections::{HashMap, HashSet};
use std::io::Cursor;
use std::ops::Range;

use zip::ZipArchive;

/// Of one sheet. Rows and columns count from zero.
#[derive(Default)]
pub struct Appearance {
    /// In order.
    hidden: Vec<Range<u32>>,
    struck: HashSet<(u32, u32)>,
    /// Those that show 123430 as 1234:30.
    with_minutes: HashSet<(u32, u32)>,
}

impl Appearance {
    /// By the name of the sheet. What cannot be made out is taken as plain.
    pub fn of_sheets(workbook: &[u8]) -> HashMap<String, Self> {
        match ZipArchive::new(Cursor::new(workbook)) {
            Ok(mut archive) if archive.index_for_name("content.xml").is_some() => {
                zipped::of_ods(&mut archive)
            }
            Ok(mut archive) => zipped::of_xlsx(&mut archive),
            Err(_) => xls::of_sheets(workbook).unwrap_or_default(),
        }
    }

    pub fn is_hidden(&self, row: u32) -> bool {
        let next = self.hidden.partition_point(|it| it.end <= row);
        self.hidden.get(next).is_some_and(|it| it.contains(&row))
    }

    pub fn number_format(&self, cell: (u32, u32)) -> &'static str {
        if self.with_minutes.contains(&cell) {
            "0:00"
        } else {
            ""
        }
    }

    pub fn is_struck(&self, cell: (u32, u32)) -> bool {
        self.struck.contains(&cell)
    }
}
