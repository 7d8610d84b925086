//! The sheets of an xlsx, xls or ods workbook, with typed cells written in our own notation.

use std::collections::{BTreeMap, HashMap};
use std::io::{Cursor, Read};

use calamine::{
    Data, DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets, Style, Xlsx,
};

use super::appearance::Appearance;
use super::number_format::{FIRST_DATE_SERIAL, hours, shown};
use super::page::damaged;
use super::text_grid::TextGrid;
use crate::domain::fields::UNSAVED_FORMULA;

/// Row and column, from zero.
type CellAddress = (u32, u32);
type NamedGrids = Vec<(String, TextGrid)>;
type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Each sheet by name, and notes. A hidden sheet is read only if it is `wanted`.
pub fn sheets(bytes: &[u8], wanted: &[String]) -> Result<(NamedGrids, Vec<String>), String> {
    // The parsers trust offsets in the file, and a damaged one can make them panic.
    std::panic::catch_unwind(|| read(bytes, wanted))
        .unwrap_or_else(|_| Err(damaged("its internal structure is not valid")))
}

fn read(bytes: &[u8], wanted: &[String]) -> Result<(NamedGrids, Vec<String>), String> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let (is_uncalculated, mut appearances) =
        (awaits_calculation(bytes), Appearance::of_sheets(bytes));
    let is_from_1904 = match &workbook {
        Sheets::Xlsx(xlsx) => xlsx.has_1904_epoch(),
        Sheets::Xls(xls) => xls.has_1904_epoch(),
        Sheets::Xlsb(xlsb) => xlsb.has_1904_epoch(),
        Sheets::Ods(_) => false,
    };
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
        let appearance = appearances.remove(&name).unwrap_or_default();
        let mut grid = match &mut workbook {
            Sheets::Xlsx(xlsx) => streamed(xlsx, &name, appearance, is_uncalculated)?,
            other => whole(other, &name, appearance)?,
        };
        grid.is_from_1904 = is_from_1904;
        sheets.push((name, grid));
    }
    Ok((sheets, notes))
}

fn whole(
    workbook: &mut Sheets<Cursor<&[u8]>>,
    sheet: &str,
    appearance: Appearance,
) -> Result<TextGrid, String> {
    let mut filler = Filler::new(
        appearance,
        &match workbook {
            Sheets::Xls(xls) => xls.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
            _ => Vec::new(),
        },
    );
    let range = workbook.worksheet_range(sheet).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, value) in range.used_cells() {
        filler.put((top + row as u32, left + column as u32), value, None)?;
    }
    filler.finish()
}

/// Cell by cell, so that a large or sparse sheet is never held as a rectangle.
fn streamed(
    xlsx: &mut Workbook,
    sheet: &str,
    appearance: Appearance,
    is_uncalculated: bool,
) -> Result<TextGrid, String> {
    let mut filler = Filler::new(
        appearance,
        &xlsx.merge_cells_by_sheet_name(sheet).map_err(damaged)?,
    );
    let mut unsaved = unsaved_formulas(xlsx, sheet, is_uncalculated)?
        .into_iter()
        .peekable();
    let mut reader = xlsx.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let place = cell.get_position();
        let value = match unsaved.next_if_eq(&place) {
            Some(_) => Data::String(UNSAVED_FORMULA.into()),
            None => cell.get_value().clone().into(),
        };
        filler.put(place, &value, reader.styles().get(style))?;
    }
    filler.finish()
}

/// Programs that write workbooks leave their formulas for a spreadsheet to work out, and say so.
fn awaits_calculation(xlsx: &[u8]) -> bool {
    let settings = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(xlsx)).ok()?;
        let mut xml = String::new();
        let mut part = archive.by_name("xl/workbook.xml").ok()?;
        part.read_to_string(&mut xml).ok().map(|_| xml)
    };
    settings().is_some_and(|xml| xml.contains(r#"fullCalcOnLoad="1""#))
}

/// Where a workbook `is_uncalculated`, a zero or a blank only holds the place of a result.
fn unsaved_formulas(
    xlsx: &mut Workbook,
    sheet: &str,
    is_uncalculated: bool,
) -> Result<Vec<CellAddress>, String> {
    let is_no_result = |value: &DataRef| match value {
        DataRef::Empty => true,
        DataRef::Float(number) => is_uncalculated && *number == 0.0,
        DataRef::String(text) => is_uncalculated && text.is_empty(),
        _ => false,
    };
    let mut reader = xlsx.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut places = Vec::new();
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.formula.is_some() && is_no_result(&cell.value) {
            places.push(cell.pos);
        }
    }
    Ok(places)
}

#[derive(Default)]
struct Filler {
    grid: TextGrid,
    appearance: Appearance,
    line: u64,
    /// The last line of each cell that is merged with those below it.
    merged_to: HashMap<CellAddress, u64>,
    /// By column: the merged cells that reach this line.
    spans: BTreeMap<usize, Span>,
}

struct Span {
    text: String,
    is_typed: bool,
    last_line: u64,
}

impl Filler {
    fn new(appearance: Appearance, merged: &[Dimensions]) -> Self {
        let tall = merged.iter().filter(|it| it.end.0 > it.start.0);
        Self {
            merged_to: tall.map(|it| (it.start, u64::from(it.end.0) + 1)).collect(),
            appearance,
            ..Self::default()
        }
    }

    fn put(
        &mut self,
        place: CellAddress,
        value: &Data,
        style: Option<&Style>,
    ) -> Result<(), String> {
        if *value == Data::Empty {
            return Ok(());
        }
        let (line, column) = (u64::from(place.0) + 1, place.1 as usize);
        if line != self.line {
            self.end_row()?;
            self.line = line;
            self.grid.look.is_hidden = self.appearance.is_hidden(place.0);
            self.spans.retain(|_, span| span.last_line >= line);
        }
        self.fill_to(column)?;
        let font = style.and_then(|it| it.font.as_ref());
        let is_struck =
            font.is_some_and(|it| it.has_strikethrough()) || self.appearance.is_struck(place);
        self.grid.look.struck_cells += u16::from(is_struck);
        let format = style
            .and_then(|it| it.number_format.as_ref())
            .map_or(self.appearance.number_format(place), |it| &it.format_code);
        let (text, is_typed) = (text(value, format), !matches!(value, Data::String(_)));
        self.grid.push(&text, is_typed);
        if let Some(&last_line) = self.merged_to.get(&place) {
            let span = Span {
                text,
                is_typed,
                last_line,
            };
            self.spans.insert(column, span);
        }
        self.grid.check_size(line)
    }

    fn finish(mut self) -> Result<TextGrid, String> {
        self.end_row()?;
        Ok(self.grid)
    }

    fn end_row(&mut self) -> Result<(), String> {
        self.fill_to(self.spans.last_key_value().map_or(0, |(at, _)| at + 1))?;
        self.grid.end_row(self.line)
    }

    fn fill_to(&mut self, column: usize) -> Result<(), String> {
        while self.grid.open_cells() < column {
            match self.spans.get(&self.grid.open_cells()) {
                Some(span) => self.grid.push_merged(&span.text, span.is_typed),
                None => self.grid.push("", false),
            }
            self.grid.check_size(self.line)?;
        }
        Ok(())
    }
}

fn text(value: &Data, format: &str) -> String {
    match value {
        Data::Float(number) => shown(*number, format),
        Data::Int(number) => shown(*number as f64, format),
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
