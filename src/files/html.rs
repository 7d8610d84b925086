//! The tables of a web page or of an Excel 2003 XML file, which many systems save as ".xls".

use super::limits;
use super::text_grid::TextGrid;

pub fn is_markup(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && text
            .as_bytes()
            .windows(6)
            .any(|it| it.eq_ignore_ascii_case(b"<table"))
}

/// Each table, named by its number. Rows are numbered as a spreadsheet would show them.
pub fn tables(markup: &str) -> Result<Vec<(String, TextGrid)>, String> {
    let (mut open, mut closed) = (Vec::<Builder>::new(), Vec::new());
    let mut rest = markup;
    while let Some((text, after)) = rest.split_once('<') {
        if let Some(cell) = open.last_mut().and_then(|table| table.cell.as_mut()) {
            cell.text.push_str(text);
        }
        let end = if after.starts_with("!--") { "-->" } else { ">" };
        let (tag, after) = after.split_once(end).unwrap_or((after, ""));
        rest = after;
        let tag = tag.to_ascii_lowercase();
        let name = tag
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .trim_end_matches('/');
        match (name, open.last_mut()) {
            ("table", _) => open.push(Builder::default()),
            ("/table", _) => closed.extend(open.pop()),
            ("tr" | "row", Some(table)) => table.next_row()?,
            ("td" | "th" | "cell", Some(table)) => table.next_cell(&tag)?,
            ("/td" | "/th" | "/cell", Some(table)) => table.end_cell(),
            (
                _,
                Some(Builder {
                    cell: Some(cell), ..
                }),
            ) => match name {
                "br" | "p" | "div" => cell.text.push(' '),
                "data" => cell.is_typed = tag.contains("\"number\""),
                _ => {}
            },
            _ => {}
        }
    }
    let finish = |(at, mut table): (usize, Builder)| {
        table.next_row()?;
        Ok((format!("table {}", at + 1), table.grid))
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
    grid: TextGrid,
    line: u64,
    cell: Option<OpenCell>,
    /// By column: the text of a cell that spans rows, and the line on which it has ended.
    spans: Vec<(String, u64)>,
}

struct OpenCell {
    text: String,
    is_typed: bool,
    columns: usize,
    rows: usize,
}

impl Builder {
    fn next_row(&mut self) -> Result<(), String> {
        self.end_cell();
        self.fill_spanned();
        self.grid.end_row(self.line)?;
        self.line += 1;
        Ok(())
    }

    fn next_cell(&mut self, tag: &str) -> Result<(), String> {
        self.end_cell();
        self.fill_spanned();
        while self.grid.open_cells() + 1 < attribute(tag, "ss:index").unwrap_or(0) {
            self.grid.push("", false);
        }
        let merged = attribute(tag, "ss:mergeacross").map(|more| more + 1);
        self.cell = Some(OpenCell {
            text: String::new(),
            is_typed: false,
            columns: attribute(tag, "colspan").or(merged).unwrap_or(1),
            rows: attribute(tag, "rowspan").unwrap_or(1),
        });
        self.grid.check_size(self.line)
    }

    fn end_cell(&mut self) {
        let Some(cell) = self.cell.take() else { return };
        let text = unescaped(&Vec::from_iter(cell.text.split_whitespace()).join(" "));
        for text in std::iter::once(text).chain((1..cell.columns).map(|_| String::new())) {
            let column = self.grid.open_cells();
            self.grid.push(&text, cell.is_typed);
            self.spans
                .resize(self.spans.len().max(column + 1), Default::default());
            self.spans[column] = (text, self.line + cell.rows as u64);
        }
    }

    fn fill_spanned(&mut self) {
        while let Some((text, _)) = self
            .spans
            .get(self.grid.open_cells())
            .filter(|it| it.1 > self.line)
        {
            self.grid.push(text, false);
        }
    }
}

fn attribute(tag: &str, name: &str) -> Option<usize> {
    let value = tag
        .split_once(name)?
        .1
        .trim_start_matches(['=', '"', '\'', ' ']);
    let number: usize = value
        .split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()?;
    Some(number.min(limits::COLUMNS))
}

fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece
            .split_once(';')
            .and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = known.unwrap_or(('&', piece));
        plain.push(character);
        plain.push_str(rest);
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    /// The names of U+00A0 to U+00FF, in order.
    const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy \
        reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 \
        frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml \
        Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave \
        Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
        egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml \
        divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    let code = match (name, name.strip_prefix('#')) {
        (_, Some(hex)) if hex.starts_with(['x', 'X']) => u32::from_str_radix(&hex[1..], 16).ok()?,
        (_, Some(decimal)) => decimal.parse().ok()?,
        ("amp", _) => '&'.into(),
        ("lt", _) => '<'.into(),
        ("gt", _) => '>'.into(),
        ("quot", _) => '"'.into(),
        ("apos", _) => '\''.into(),
        ("ndash", _) => '–'.into(),
        ("mdash", _) => '—'.into(),
        ("euro", _) => '€'.into(),
        _ => 0xa0 + LATIN_1.split(' ').position(|it| it == name)? as u32,
    };
    char::from_u32(code)
}
