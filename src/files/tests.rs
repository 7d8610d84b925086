mod cells;
mod forms;
mod headings;
mod kinds;
mod layouts;
mod meaning;
mod rows;
mod unknown_columns;
mod workbooks;

use super::*;
use crate::domain::Date;
use crate::domain::fields::{Entry, FieldSource};

fn read(text: impl AsRef<[u8]>) -> Result<Table, FileError> {
    Table::read(
        "log.csv",
        text.as_ref(),
        Kind::STORED,
        &ReadOptions::default(),
    )
}

fn read_with(text: &str, options: &ReadOptions) -> Table {
    Table::read("log.csv", text.as_bytes(), Kind::STORED, options).unwrap()
}

/// Its kind and these of its columns, as in "usage: N1,100 / N2,200".
#[track_caller]
fn seen(file: impl AsRef<[u8]>, columns: &str) -> String {
    shown(&read(file).unwrap(), columns)
}

fn shown(table: &Table, columns: &str) -> String {
    let row = |row: Row| {
        let cells = columns.split(',').map(|it| row.value(it).unwrap_or("none"));
        Vec::from_iter(cells).join(",")
    };
    let rows = Vec::from_iter(table.rows().map(row));
    format!("{}: {}", table.kind, rows.join(" / "))
}

#[track_caller]
fn assert_notes(file: impl AsRef<[u8]>, words: &str) {
    let notes = read(file).unwrap().notes.join("\n");
    assert!(notes.contains(words), "{notes}");
}

/// Each row as a `T`, or its reasons.
fn entries<T: Entry>(file: impl AsRef<[u8]>) -> Vec<Result<T, String>> {
    let today = Date::from_ymd_opt(2026, 1, 1).unwrap();
    let entry = |row: Row| row.entry(today).map_err(|why| row.refused(why).reasons());
    read(file).unwrap().rows().map(entry).collect()
}

#[test]
fn the_header_gives_the_kind() {
    let headers = [
        ("aircraft", Kind::Aircraft),
        ("aircraft,type", Kind::Aircraft),
        ("component,clock,hard_limit", Kind::Components),
        ("component", Kind::Components),
        ("Aircraft, Date, Hours", Kind::Usage),
        ("aircraft,component,date", Kind::Removals),
        ("aircraft;component;Installed On;hours", Kind::Installations),
        ("component\ton_hand\tunit_cost\tlead_days", Kind::Stock),
        ("component,hours,event,aircraft,position", Kind::Lives),
        ("component,landings", Kind::Lives),
        ("type,component,position", Kind::Positions),
        ("component,part,maker", Kind::Parts),
    ];
    for (header, kind) in headers {
        assert_eq!(read(header).unwrap().kind, kind, "{header}");
    }
}

#[test]
fn a_misnamed_column_is_refused_rather_than_read_as_another_kind() {
    let cause = |header| read(header).unwrap_err().cause;
    assert!(cause("aircraft,date,position,hours,cause").contains("no column component"));
    assert!(cause("aircraft,component,datum,hours,type").contains("no column date"));
    assert!(cause("aircraft,date,hours,hours").contains("appears twice"));
}

#[test]
fn lines_are_numbered_as_an_editor_numbers_them() {
    for end in ["\n", "\r\n", "\r"] {
        let text = [
            "Fleet list",
            "",
            "aircraft,base",
            "A,\"two",
            "lines\"",
            "",
            ",",
            "B,x",
        ];
        let table = read(text.join(end)).unwrap();
        assert_eq!(table.rows().map(|row| row.line).collect::<Vec<_>>(), [4, 8]);
    }
}

#[test]
fn a_stray_quote_does_not_swallow_rows() {
    for text in [
        "aircraft,base\nA,\"x\nB,y\n",
        "aircraft,base\nA,\"x\nB,\"y\nC,z",
    ] {
        assert!(
            read(text)
                .unwrap_err()
                .cause
                .starts_with("line 2: a quotation mark")
        );
    }
}

#[test]
fn marked_and_legacy_encodings_are_read() {
    let text = "aircraft,base\nD-ABCD,Köln Süd\n";
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    let windows = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked),
        utf16(text),
        windows,
    ] {
        let table = read(bytes).unwrap();
        assert_eq!(table.rows().next().unwrap().value("base"), Some("Köln Süd"));
    }
}

#[test]
fn text_never_becomes_a_formula_and_reads_back_unchanged() {
    let texts = [
        "=1+1", "@SUM(A1)", "-2 psi", "'=quoted", "'plain", "a, \"b\"",
    ];
    let mut bytes = Vec::new();
    let sheet = Sheet::new(&["aircraft", "base"], texts.map(|text| cells!["A", text]));
    sheet.write_csv(&mut bytes).unwrap();
    assert!(String::from_utf8_lossy(&bytes).contains("A,'=1+1\nA,'@SUM(A1)\nA,'-2 psi\n"));
    let table = read(bytes).unwrap();
    let rows: Vec<_> = table.rows().collect();
    assert_eq!(
        rows.iter()
            .map(|row| row.value("base").unwrap())
            .collect::<Vec<_>>(),
        texts
    );
}
