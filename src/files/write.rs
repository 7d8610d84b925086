//! Sheets as a file: CSV, a workbook, or a zip archive of CSV files.

use std::io::Cursor;

use anyhow::{Result, bail, ensure};
use chrono::Datelike;
use rust_xlsxwriter::{ExcelDateTime, Workbook, Worksheet};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::{Cell, Sheet};
use crate::domain::words::words;

const WORKSHEET_ROWS: usize = 1_048_576;
const LONGEST_SHEET_NAME: usize = 31;

words! {
    Format {
        Csv = "csv",
        Xlsx = "xlsx",
        Zip = "zip",
    }
}

impl Format {
    pub fn most_sheets(self) -> usize {
        if self == Self::Csv { 1 } else { usize::MAX }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Zip => "application/zip",
        }
    }

    /// Several tables that are wanted as CSV need an archive.
    pub fn for_tables(self, count: usize) -> Self {
        if self == Self::Csv && count != 1 {
            Self::Zip
        } else {
            self
        }
    }

    /// The names are ours, never a user's, and differ from each other.
    pub fn write<'a>(
        self,
        sheets: impl IntoIterator<Item = (&'a str, &'a Sheet)>,
    ) -> Result<Vec<u8>> {
        let sheets = Vec::from_iter(sheets);
        match (self, &sheets[..]) {
            (Self::Csv, [(_, sheet)]) => {
                // Without the mark, Excel reads UTF-8 as its own code page.
                let mut bytes = "\u{feff}".as_bytes().to_vec();
                sheet.write_csv(&mut bytes)?;
                Ok(bytes)
            }
            (Self::Csv, _) => bail!(
                "CSV holds one table, and there are {}; choose xlsx or zip",
                sheets.len()
            ),
            (Self::Xlsx, _) => {
                let mut workbook = Workbook::new();
                for (name, sheet) in sheets {
                    let name = String::from_iter(name.chars().take(LONGEST_SHEET_NAME));
                    fill(workbook.add_worksheet().set_name(name)?, sheet)?;
                }
                Ok(workbook.save_to_buffer()?)
            }
            (Self::Zip, _) => {
                let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
                for (name, sheet) in sheets {
                    archive.start_file(format!("{name}.csv"), SimpleFileOptions::default())?;
                    std::io::Write::write_all(&mut archive, &Self::Csv.write([(name, sheet)])?)?;
                }
                Ok(archive.finish()?.into_inner())
            }
        }
    }
}

/// Text is written as a string, which no spreadsheet runs.
fn fill(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<()> {
    ensure!(
        sheet.rows.len() < WORKSHEET_ROWS,
        "there are more rows than a worksheet holds; choose CSV or zip"
    );
    let bold = rust_xlsxwriter::Format::new().set_bold();
    let iso_date = rust_xlsxwriter::Format::new().set_num_format("yyyy-mm-dd");
    for (column, name) in (0..).zip(&sheet.columns) {
        worksheet.write_string_with_format(0, column, name, &bold)?;
    }
    for (row, cells) in (1..).zip(&sheet.rows) {
        for (column, cell) in (0..).zip(cells) {
            match (cell, number(cell), date(cell)) {
                (Cell::Empty, ..) => continue,
                (_, Some(number), _) => worksheet.write_number(row, column, number)?,
                (.., Some(date)) => {
                    worksheet.write_datetime_with_format(row, column, date, &iso_date)?
                }
                _ => worksheet.write_string(row, column, cell.to_string())?,
            };
        }
    }
    worksheet
        .set_freeze_panes(1, 0)?
        .set_autofit_max_row(200)
        .set_autofit_max_width(400)
        .autofit();
    Ok(())
}

fn number(cell: &Cell) -> Option<f64> {
    let Cell::Number(digits) = cell else {
        return None;
    };
    digits.parse().ok().filter(|it: &f64| it.is_finite())
}

fn date(cell: &Cell) -> Option<ExcelDateTime> {
    let Cell::Date(date) = cell else { return None };
    ExcelDateTime::from_ymd(
        date.year().try_into().ok()?,
        date.month() as u8,
        date.day() as u8,
    )
    .ok()
}
