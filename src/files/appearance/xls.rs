//! The records of an Excel 97 workbook, as [MS-XLS] section 2.4 lays them out.

use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};

use super::Appearance;
use crate::files::number_format::shows_minutes;

const END: u16 = 0x000a;
const FONT: u16 = 0x0031;
const SHEET: u16 = 0x0085;
const NUMBERS: u16 = 0x00bd;
const CELL_STYLE: u16 = 0x00e0;
const ROW: u16 = 0x0208;
const FORMAT: u16 = 0x041e;
/// A formula, shared text, a number, text, yes or no, and a short number.
const CELLS: [u16; 6] = [0x0006, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e];
const FONT_IS_STRUCK: u16 = 0x08;
const ROW_IS_HIDDEN: u16 = 0x20;

#[derive(Clone, Copy, Default)]
struct CellStyle {
    is_struck: bool,
    has_minutes: bool,
}

pub fn of_sheets(workbook: &[u8]) -> Option<HashMap<String, Appearance>> {
    let (mut file, mut stream) = (
        cfb::CompoundFile::open(Cursor::new(workbook)).ok()?,
        Vec::new(),
    );
    file.open_stream("Workbook")
        .ok()?
        .take(workbook.len() as u64)
        .read_to_end(&mut stream)
        .ok()?;
    let (mut struck_fonts, mut minute_formats) = (Vec::new(), HashSet::new());
    let (mut styles, mut starts) = (Vec::new(), Vec::new());
    for (kind, body) in records(&stream) {
        match kind {
            FONT => struck_fonts.push(word(body, 2)? & FONT_IS_STRUCK != 0),
            FORMAT => minute_formats.extend(
                word(body, 0).filter(|_| text(body, 4).is_some_and(|it| shows_minutes(&it))),
            ),
            CELL_STYLE => {
                // There is no font number 4.
                let font = usize::from(word(body, 0)?);
                styles.push(CellStyle {
                    is_struck: struck_fonts.get(font - usize::from(font > 4)) == Some(&true),
                    has_minutes: minute_formats.contains(&word(body, 2)?),
                });
            }
            SHEET => starts.push((
                text(body, 7)?,
                u32::from_le_bytes(*body.first_chunk()?) as usize,
            )),
            _ => {}
        }
    }
    let sheet =
        |(name, start): (String, usize)| Some((name, of_sheet(stream.get(start..)?, &styles)?));
    Some(starts.into_iter().filter_map(sheet).collect())
}

fn of_sheet(stream: &[u8], styles: &[CellStyle]) -> Option<Appearance> {
    let mut sheet = Appearance::default();
    for (kind, body) in records(stream) {
        // Each has its row and first column, and then a style in front of each value.
        let cells = match kind {
            ROW if word(body, 12)? & ROW_IS_HIDDEN != 0 => {
                sheet
                    .hidden
                    .extend(word(body, 0).map(u32::from).map(|row| row..row + 1));
                continue;
            }
            NUMBERS => body.len().saturating_sub(6) / 6,
            _ => usize::from(CELLS.contains(&kind)),
        };
        for at in 0..cells {
            let cell = (
                u32::from(word(body, 0)?),
                u32::from(word(body, 2)?) + at as u32,
            );
            let style = styles
                .get(usize::from(word(body, 4 + 6 * at)?))
                .copied()
                .unwrap_or_default();
            sheet.struck.extend(style.is_struck.then_some(cell));
            sheet.with_minutes.extend(style.has_minutes.then_some(cell));
        }
    }
    Some(sheet)
}

/// Each kind and body, up to the end of the part that `stream` begins with.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (word(stream, 0).filter(|&it| it != END)?, word(stream, 2)?);
        let (body, rest) = stream[4..].split_at_checked(length.into())?;
        stream = rest;
        Some((kind, body))
    })
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The text that ends a record. A flag in front says whether its characters take one byte or two.
fn text(body: &[u8], flag_at: usize) -> Option<String> {
    let (flag, bytes) = body.get(flag_at..)?.split_first()?;
    Some(match flag & 1 {
        0 => bytes.iter().map(|&it| char::from(it)).collect(),
        _ => encoding_rs::UTF_16LE
            .decode_without_bom_handling(bytes)
            .0
            .into_owned(),
    })
}
