//! From bytes to rows of text: the encoding, the separator and the quoting.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;

use super::limits;
use super::sample::{is_date, starts_with_digit};
use super::text_grid::TextGrid;

pub const SEPARATORS: [u8; 4] = *b",;\t|";
/// Splits nothing, so that a file of one column keeps its decimal commas.
pub const NO_SEPARATOR: u8 = 0x1f;

/// The text, and a note if its encoding had to be guessed.
pub fn text(
    bytes: &[u8],
    stated: Option<&'static Encoding>,
) -> Result<(String, Option<String>), String> {
    let (encoding, mark_length, is_guessed) = match (Encoding::for_bom(bytes), stated, bytes) {
        (_, _, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) => {
            return Err("is UTF-32 text; save it as UTF-8".into());
        }
        (Some((encoding, length)), ..) => (encoding, length, false),
        (_, Some(encoding), _) => (encoding, 0, false),
        (.., [b'%', b'P', b'D', b'F', ..]) => {
            return Err("is a PDF; export the table as CSV or xlsx".into());
        }
        (.., [1..=255, 0, 1..=255, 0, ..]) => (UTF_16LE, 0, false),
        (.., [0, 1..=255, 0, 1..=255, ..]) => (UTF_16BE, 0, false),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0, false),
        _ if let Some(line) = stray_byte(bytes) => {
            return Err(format!(
                "line {line}: is UTF-8 except for an invalid byte on this line; correct it, or give --encoding"
            ));
        }
        _ => {
            let mut detector = chardetng::EncodingDetector::new();
            detector.feed(bytes, true);
            let guess = detector.guess(None, false);
            (
                if has_only_signs(bytes, guess) {
                    WINDOWS_1252
                } else {
                    guess
                },
                0,
                true,
            )
        }
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]);
    let text = text.ok_or_else(|| {
        format!(
            "is not valid {} text; name its encoding with --encoding",
            encoding.name()
        )
    })?;
    let note = is_guessed.then(|| {
        format!(
            "not UTF-8, so read as {}; --encoding names another",
            encoding.name()
        )
    });
    // DOS ends a file with Ctrl-Z, and some exports pad it with NULs.
    Ok((text.trim_end_matches(['\x1a', '\0']).to_owned(), note))
}

/// Whether all that `guess` would read otherwise than Western Europe does stands outside of words,
/// as the £ of £200 does. So few bytes tell the detector nothing.
fn has_only_signs(bytes: &[u8], guess: &'static Encoding) -> bool {
    let read = |encoding: &'static Encoding, byte: u8| {
        encoding.decode_without_bom_handling(&[byte]).0.into_owned()
    };
    let differs =
        Vec::from_iter((0..=255).map(|byte| read(guess, byte) != read(WINDOWS_1252, byte)));
    let is_letter = |at: usize| {
        bytes
            .get(at)
            .is_some_and(|it| it.is_ascii_alphabetic() || *it >= 0xc0)
    };
    let is_sign = |at: usize| match bytes[at] {
        // °C, µm and m²
        0xb0 | 0xb5 => !is_letter(at.wrapping_sub(1)) && bytes.get(at + 1).is_none_or(u8::is_ascii),
        0xb2 | 0xb3 => {
            !is_letter(at + 1)
                && bytes.get(at.wrapping_sub(1)) == Some(&b'm')
                && !is_letter(at.wrapping_sub(2))
        }
        ..0xc0 | 0xd7 | 0xd8 => !is_letter(at.wrapping_sub(1)) && !is_letter(at + 1),
        _ => false,
    };
    (0..bytes.len())
        .filter(|&at| differs[usize::from(bytes[at])])
        .all(is_sign)
}

/// The line of the first invalid byte in text that is mostly UTF-8, which a code page would garble.
fn stray_byte(bytes: &[u8]) -> Option<u64> {
    let beyond_ascii =
        |chunk: std::str::Utf8Chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count();
    let valid: usize = bytes.utf8_chunks().map(beyond_ascii).sum();
    let invalid = bytes
        .utf8_chunks()
        .filter(|it| !it.invalid().is_empty())
        .count();
    let first = bytes.utf8_chunks().next()?;
    (valid > 3 * invalid).then(|| 1 + line_ends(first.valid()))
}

/// Adds at most `most` rows of `text` to `grid`. On an error, the rows before it are there.
pub fn split(text: &str, separator: u8, most: usize, grid: &mut TextGrid) -> Result<(), String> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes().take(0));
    let mut record = csv::StringRecord::new();
    let (mut line, mut counted_to) = (1, 0);
    while grid.lines().len() < most {
        let before = reader.position().byte() as usize;
        // The reader holds a whole row, with 8 bytes for each of its cells.
        reader.get_mut().set_limit(limits::ROW_BYTES);
        if !reader
            .read_record(&mut record)
            .map_err(|why| format!("line {line}: {why}"))?
        {
            break;
        }
        // The reader's own line numbers drift after empty lines and carriage returns.
        let end = text.floor_char_boundary(reader.position().byte() as usize);
        let raw = text[before..end].trim_start_matches(['\r', '\n']);
        let start = end - raw.len();
        line += line_ends(&text[counted_to..start]);
        counted_to = start;
        if reader.get_ref().limit() == 0 {
            record
                .iter()
                .take(limits::COLUMNS + 1)
                .for_each(|_| grid.push("", false));
            grid.check_size(line)?;
            return Err(format!(
                "line {line}: the row is longer than {} MiB; look for a quotation mark that is never closed",
                limits::ROW_BYTES >> 20
            ));
        }
        let further_lines = if raw.contains('"') {
            line_ends(raw.trim_end())
        } else {
            0
        };
        if further_lines > 0
            && let Some(rows) = swallowed_rows(raw, separator)
        {
            for (number, row) in rows {
                row.iter().for_each(|cell| grid.push(unquoted(cell), false));
                grid.look.has_stray_quote = number == 0;
                grid.end_row(line + number)?;
            }
            continue;
        }
        // The reader lets a stray quote swallow the rows after it.
        if further_lines > 0 && !is_well_quoted(raw, separator) {
            return Err(format!(
                "line {line}: a quotation mark opens and is never closed"
            ));
        }
        record
            .iter()
            .for_each(|cell| grid.push(unquoted(cell), false));
        grid.end_row_over(line, line + further_lines)?;
    }
    Ok(())
}

/// The lines of `raw`, each with its distance from the first, if each is a whole row like the
/// others. Then the quotation marks that join them are inches, or a slip.
fn swallowed_rows(raw: &str, separator: u8) -> Option<Vec<(u64, csv::StringRecord)>> {
    let row = |text: &str| {
        let mut reader = csv::ReaderBuilder::new();
        reader
            .delimiter(separator)
            .has_headers(false)
            .quoting(text.matches('"').count().is_multiple_of(2));
        reader
            .from_reader(text.as_bytes())
            .into_records()
            .next()?
            .ok()
    };
    let raw = raw.replace("\r\n", "\n");
    let lines = (0..).zip(raw.split(['\r', '\n']));
    let mut rows = Vec::<(u64, csv::StringRecord)>::new();
    for (number, text) in lines.filter(|(_, text)| !text.is_empty()) {
        rows.push((number, row(text)?));
    }
    let is_figure = |cell: &str| starts_with_digit(cell.trim());
    let all_hold =
        |at, is_it: fn(&str) -> bool| rows.iter().all(|(_, row)| row.get(at).is_some_and(is_it));
    let width = rows.first()?.1.len();
    let is_even = rows.iter().all(|(_, row)| row.len() == width);
    let are_alike = |at| all_hold(at, is_date) || (is_even && all_hold(at, is_figure));
    (width > 1 && (0..width).any(are_alike)).then_some(rows)
}

/// The reader sees no quoting after a space, nor in Excel's `="007"`, which keeps leading zeros.
fn unquoted(cell: &str) -> &str {
    let rest = cell.strip_prefix([' ', '=']).map(str::trim);
    let inner = rest.and_then(|rest| rest.strip_prefix('"')?.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(cell)
}

fn line_ends(text: &str) -> u64 {
    (text.matches(['\r', '\n']).count() - text.matches("\r\n").count()) as u64
}

/// Whether the quotes pair up, and each closing one ends a cell or doubles a quote.
fn is_well_quoted(raw: &str, separator: u8) -> bool {
    let pieces: Vec<_> = raw.split('"').collect();
    let ends_cell =
        |after: &&str| after.is_empty() || after.starts_with([separator as char, '\r', '\n']);
    pieces.len() % 2 == 1 && pieces.iter().skip(2).step_by(2).all(ends_cell)
}
