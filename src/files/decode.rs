//! From bytes to rows of text: the encoding, the separator and the quoting.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// A row's cells, and the line that it starts on.
pub type Line = (u64, Vec<String>);

/// The text, and the encoding if it had to be guessed.
pub fn text(bytes: &[u8]) -> Result<(String, Option<&'static str>), String> {
    let (encoding, mark_length, is_guessed) = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, length)), _) => (encoding, length, false),
        (None, [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..]) => {
            return Err("is a workbook; save the sheet as CSV".into());
        }
        (None, [1..=255, 0, 1..=255, 0, ..]) => (UTF_16LE, 0, false),
        (None, [0, 1..=255, 0, 1..=255, ..]) => (UTF_16BE, 0, false),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0, false),
        _ => {
            let mut detector = chardetng::EncodingDetector::new();
            detector.feed(bytes, true);
            (detector.guess(None, false), 0, true)
        }
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark_length..]);
    let text = text.ok_or_else(|| format!("is not valid {} text", encoding.name()))?;
    Ok((text.into_owned(), is_guessed.then(|| encoding.name())))
}

/// Splits `text` into rows, leaving out empty ones.
pub fn lines(text: &str, separator: u8) -> impl Iterator<Item = Result<Line, (u64, String)>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let (mut line, mut counted_to) = (1, 0);
    let next_line = move || {
        let before = reader.position().byte() as usize;
        match reader.read_record(&mut record) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => return Some(Err((line, error.to_string()))),
        }
        // The reader's own line numbers drift after empty lines and carriage returns.
        let raw = text[before..reader.position().byte() as usize].trim_start_matches(['\r', '\n']);
        let start = reader.position().byte() as usize - raw.len();
        line += line_ends(&text[counted_to..start]);
        counted_to = start;
        // The reader lets a stray quote swallow the rows after it.
        if line_ends(raw.trim_end()) > 0 && !is_well_quoted(raw, separator) {
            return Some(Err((
                line,
                "a quotation mark opens and is never closed".into(),
            )));
        }
        Some(Ok((
            line,
            record.iter().map(|cell| cell.trim().to_owned()).collect(),
        )))
    };
    let is_empty = |line: &Line| line.1.iter().all(String::is_empty);
    std::iter::from_fn(next_line).filter(move |line| !line.as_ref().is_ok_and(is_empty))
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
