//! The sheets of an xlsx, xls or ods workbook, with typed cells written in our own notation.

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets, Xlsx};

use super::page::damaged;
use super::text_grid::TextGrid;

/// No record is dated before 1927, so a smaller serial is a length of time in days.
const FIRST_DATE_SERIAL: f64 = 10_000.0;

type Named = Vec<(String, TextGrid)>;

/// Each sheet by name, and notes. A hidden sheet is read only if it is `wanted`.
pub fn sheets(bytes: &[u8], wanted: &[String]) -> Result<(Named, Vec<String>), String> {
    // The parsers trust offsets in the file, and a damaged one can make them panic.
    std::panic::catch_unwind(|| read(bytes, wanted))
        .unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
}

fn read(bytes: &[u8], wanted: &[String]) -> Result<(Named, Vec<String>), String> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut notes) = (Vec::new(), Vec::new());
    for sheet in workbook.sheets_metadata().to_vec() {
        let name = sheet.name;
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        if sheet.visible != SheetVisible::Visible
            && !wanted.iter().any(|it| it.eq_ignore_ascii_case(&name))
        {
            notes.push(format!("ignored the hidden sheet {name}; --sheet reads it"));
            continue;
        }
        let mut filler = Filler::default();
        if let Sheets::Xlsx(xlsx) = &mut workbook {
            stream(xlsx, &name, &mut filler)?;
        } else {
            let range = workbook.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                filler.put((top + row as u32, left + column as u32), value, "")?;
            }
        }
        filler.grid.end_row(filler.line)?;
        sheets.push((name, filler.grid));
    }
    Ok((sheets, notes))
}

/// Cell by cell, so that a large or sparse sheet is never held as a rectangle.
fn stream(xlsx: &mut Xlsx<Cursor<&[u8]>>, sheet: &str, filler: &mut Filler) -> Result<(), String> {
    let mut reader = xlsx.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let format = reader
            .styles()
            .get(style)
            .and_then(|it| it.number_format.as_ref());
        filler.put(
            cell.get_position(),
            &cell.get_value().clone().into(),
            format.map_or("", |it| &it.format_code),
        )?;
    }
    Ok(())
}

#[derive(Default)]
struct Filler {
    grid: TextGrid,
    line: u64,
}

impl Filler {
    fn put(&mut self, (row, column): (u32, u32), value: &Data, format: &str) -> Result<(), String> {
        if *value == Data::Empty {
            return Ok(());
        }
        let line = u64::from(row) + 1;
        if line != self.line {
            self.grid.end_row(std::mem::replace(&mut self.line, line))?;
        }
        while self.grid.open_cells() < column as usize {
            self.grid.push("", false);
            self.grid.check_size(line)?;
        }
        self.grid
            .push(&text(value, format), !matches!(value, Data::String(_)));
        self.grid.check_size(line)
    }
}

fn text(value: &Data, format: &str) -> String {
    match value {
        // A format of zeros is how a spreadsheet shows a serial's leading zeros.
        Data::Float(number) if number.fract() == 0.0 && format.bytes().all(|it| it == b'0') => {
            format!("{number:0width$}", width = format.len())
        }
        Data::DateTime(moment) => date_or_hours(moment),
        Data::DurationIso(text) => iso_seconds(text).map_or_else(|| text.clone(), hours),
        other => other.to_string(),
    }
}

fn date_or_hours(moment: &ExcelDateTime) -> String {
    if moment.is_duration() || moment.as_f64() < FIRST_DATE_SERIAL {
        return hours(moment.as_f64() * 86_400.0);
    }
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02}")
}

fn hours(seconds: f64) -> String {
    let (sign, whole) = (
        if seconds < 0.0 { "-" } else { "" },
        seconds.abs().round() as u64,
    );
    format!(
        "{sign}{}:{:02}:{:02}",
        whole / 3600,
        whole / 60 % 60,
        whole % 60
    )
}

/// Of `PT1234H30M00S` or `P51DT10H30M`.
fn iso_seconds(text: &str) -> Option<f64> {
    let mut rest = text.strip_prefix('P')?;
    let mut seconds = 0.0;
    for (unit, length) in [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if let Some((amount, after)) = rest.split_once(unit) {
            seconds += amount.trim_start_matches('T').parse::<f64>().ok()? * length;
            rest = after;
        }
    }
    rest.is_empty().then_some(seconds)
}
