//! The tables of a web page or of an Excel 2003 XML file, which many systems save as ".xls".

mod entities;
mod tags;

use std::collections::{HashMap, HashSet};

use chrono::NaiveDateTime;
use entities::unescaped;
use tags::{Tag, Tags};

use super::limits;
use super::number_format::{FIRST_DATE_SERIAL, hours, is_duration, shown};
use super::text_grid::TextGrid;
use crate::domain::Date;

const DAY_SECONDS: f64 = 86_400.0;

pub fn is_markup(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && text
            .as_bytes()
            .windows(6)
            .any(|it| it.eq_ignore_ascii_case(b"<table"))
}

/// Each table, named after its sheet or by its number. Rows are numbered as a spreadsheet would.
pub fn tables(markup: &str) -> Result<Vec<(String, TextGrid)>, String> {
    let (mut open, mut closed) = (Vec::<Builder>::new(), Vec::new());
    let (mut sheet, mut style, mut formats) = (None, None, HashMap::new());
    let (mut struck_styles, mut is_from_1904) = (HashSet::new(), false);
    for (text, tag) in Tags::of(markup) {
        let is_struck = tag.strikes_out()
            || tag
                .attribute("styleid")
                .is_some_and(|id| struck_styles.contains(id));
        if let Some(cell) = open.last_mut().and_then(|table| table.cell.as_mut()) {
            cell.text.push_str(text);
        }
        match (tag.name.as_str(), open.last_mut()) {
            ("worksheet", _) => sheet = tag.attribute("name").map(unescaped),
            ("style", _) => style = tag.attribute("id"),
            ("numberformat", _) => {
                formats.extend(style.zip(tag.attribute("format").map(unescaped)));
            }
            ("font", None) if is_struck => struck_styles.extend(style),
            ("date1904", _) => is_from_1904 = true,
            ("table", _) => open.push(Builder {
                name: sheet.take(),
                ..Builder::default()
            }),
            ("/table", _) => closed.extend(open.pop()),
            ("tr" | "row", Some(table)) => {
                table.next_row(tag.number("index"))?;
                (table.grid.look.is_hidden, table.is_struck) = (tag.hides(), is_struck);
            }
            ("td" | "th" | "cell", Some(table)) => {
                let format = tag.attribute("styleid").and_then(|id| formats.get(id));
                table.next_cell(&tag, format.cloned().unwrap_or_default(), is_struck)?;
            }
            ("/td" | "/th" | "/cell", Some(table)) => table.end_cell(),
            (_, Some(table)) => table.cell.iter_mut().for_each(|cell| cell.take(&tag)),
            _ => {}
        }
    }
    let finish = |(at, mut table): (usize, Builder)| {
        table.next_row(None)?;
        table.grid.is_from_1904 = is_from_1904;
        let name = table.name.unwrap_or_else(|| format!("table {}", at + 1));
        Ok((name, table.grid))
    };
    closed
        .into_iter()
        .chain(open)
        .enumerate()
        .map(finish)
        .collect()
}

#[derive(Default)]
struct Builder {
    name: Option<String>,
    grid: TextGrid,
    line: u64,
    /// The whole of the open row is struck out.
    is_struck: bool,
    cell: Option<OpenCell>,
    /// By column: the text of a cell that spans rows, whether it is typed, and the line after it.
    spans: Vec<(String, bool, u64)>,
}

struct OpenCell {
    text: String,
    is_typed: bool,
    is_struck: bool,
    format: String,
    columns: usize,
    rows: usize,
}

impl Builder {
    fn next_row(&mut self, index: Option<usize>) -> Result<(), String> {
        self.end_cell();
        self.fill_spanned();
        self.grid.end_row(self.line)?;
        self.line = (self.line + 1).max(index.unwrap_or(0).min(limits::ROWS) as u64);
        Ok(())
    }

    fn next_cell(&mut self, tag: &Tag, format: String, is_struck: bool) -> Result<(), String> {
        let size = |name| Some(tag.number(name)?.min(limits::COLUMNS));
        self.end_cell();
        self.fill_spanned();
        while self.grid.open_cells() + 1 < size("index").unwrap_or(0) {
            self.grid.push("", false);
        }
        let merged = |name| size(name).map(|more| more + 1);
        self.cell = Some(OpenCell {
            text: String::new(),
            is_typed: false,
            is_struck: is_struck || self.is_struck,
            format,
            columns: size("colspan").or(merged("mergeacross")).unwrap_or(1),
            rows: size("rowspan").or(merged("mergedown")).unwrap_or(1),
        });
        self.grid.check_size(self.line)
    }

    fn end_cell(&mut self) {
        let Some(cell) = self.cell.take() else { return };
        self.grid.look.struck_cells += u16::from(cell.is_struck && !cell.text.trim().is_empty());
        for text in std::iter::once(cell.value()).chain((1..cell.columns).map(|_| String::new())) {
            let column = self.grid.open_cells();
            self.grid.push(&text, cell.is_typed);
            self.spans
                .resize(self.spans.len().max(column + 1), Default::default());
            self.spans[column] = (text, cell.is_typed, self.line + cell.rows as u64);
        }
    }

    fn fill_spanned(&mut self) {
        while let Some((text, is_typed, _)) = self
            .spans
            .get(self.grid.open_cells())
            .filter(|it| it.2 > self.line)
        {
            self.grid.push_merged(text, *is_typed);
        }
    }
}

impl OpenCell {
    fn take(&mut self, tag: &Tag) {
        self.is_struck |= tag.strikes_out();
        match tag.name.as_str() {
            "br" | "p" | "div" | "li" => self.text.push(' '),
            "data" => self.is_typed = matches!(tag.attribute("type"), Some("Number" | "DateTime")),
            _ => {}
        }
    }

    fn value(&self) -> String {
        let text = unescaped(&Vec::from_iter(self.text.split_whitespace()).join(" "));
        match text.parse::<f64>() {
            _ if !self.is_typed => text,
            Ok(days) if is_duration(&self.format) => hours(days * DAY_SECONDS),
            Ok(number) => shown(number, &self.format),
            Err(_) => elapsed_seconds(&text).map_or(text, hours),
        }
    }
}

/// Excel writes a length of time as the moment that long after its day 0, and counts a leap day in
/// 1900 that there never was.
fn elapsed_seconds(text: &str) -> Option<f64> {
    let moment: NaiveDateTime = text.parse().ok()?;
    let is_after_leap_day = moment.date() >= Date::from_ymd_opt(1900, 3, 1)?;
    let day_0 = Date::from_ymd_opt(1899, 12, if is_after_leap_day { 30 } else { 31 })?;
    let seconds = (moment - NaiveDateTime::from(day_0)).as_seconds_f64();
    (seconds < FIRST_DATE_SERIAL * DAY_SECONDS).then_some(seconds)
}
