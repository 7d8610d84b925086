//! An ordinary file gives the records of a clean one.

use super::*;
use crate::domain::event::{Named, Removal};

const CLEAN: &str = "aircraft,component,position,date,hours,cycles,type,cause,serial_off
N737A,brake,1,2019-05-13,1234.5,800,unscheduled,\"Köln, worn\",00123
N737A,brake,2,2019-06-02,1300.25,1850,scheduled,,00456
";

/// The records of a file of this kind as an export writes them, sorted.
#[track_caller]
fn records(kind: Kind, file: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    let table = Table::read("log", file.as_ref(), Kind::STORED, options).unwrap();
    assert_eq!(table.kind, kind);
    let cells = |row: Row| row.read(Date::MAX, kind.declaration().read).unwrap();
    let mut rows = Vec::from_iter(table.rows().map(cells));
    rows.sort_by_key(|row| format!("{row:?}"));
    let mut bytes = Vec::new();
    Sheet::new(kind.columns(), rows)
        .write_csv(&mut bytes)
        .unwrap();
    String::from_utf8(bytes).unwrap()
}

#[track_caller]
fn read_as_clean<T: AsRef<[u8]>>(forms: impl IntoIterator<Item = T>) {
    let options = ReadOptions::default();
    let clean = records(Kind::Removals, CLEAN, &options);
    assert!(
        clean.contains("N737A,brake,2019-05-13,1,1234.5,800,unscheduled,\"Köln, worn\",,,,00123")
    );
    for form in forms {
        let text = String::from_utf8_lossy(form.as_ref());
        assert_eq!(records(Kind::Removals, &form, &options), clean, "{text}");
    }
}

fn with(changes: &[(&str, &str)]) -> String {
    changes
        .iter()
        .fold(CLEAN.to_owned(), |text, (from, to)| text.replace(from, to))
}

fn separated_by(separator: &str) -> String {
    with(&[(",", separator), (&format!("Köln{separator}"), "Köln,")])
}

#[test]
fn workbooks() {
    read_as_clean(
        ["xlsx", "xls", "ods"]
            .map(|it| std::fs::read(format!("tests/data/forms/log.{it}")).unwrap()),
    );
}

#[test]
fn a_web_page_saved_as_a_workbook() {
    read_as_clean(["<html><body><!-- <table> --><TABLE border=1><tr><td colspan=9>Removals
        <tr><th>Tail<th>Component<th>Pos<th>Date<th>FH<th>FC<th>Type<th>Reason<th>S/N Off</tr>
        <tr><td rowspan=2>N737A</td><td rowspan='2'><b>brake</b></td><td>1<td>13-MAY-19<td>1,234.5<td>800
            <td>U<td>K&ouml;ln,<br>worn<td>00123
        <tr><td>2<td>02-JUN-19<td>1300:15<td>1,850<td>S<td>&nbsp;<td>&#48;0456</table>"]);
}

#[test]
fn encodings_and_separators() {
    let utf16 = format!("\u{feff}{}", separated_by("\t"));
    read_as_clean([
        Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_be_bytes)),
        encoding_rs::WINDOWS_1252
            .encode(&separated_by(";"))
            .0
            .into_owned(),
        format!("sep=|\r\n{}\x1a", separated_by("|").replace('\n', "\r\n")).into_bytes(),
    ]);
}

#[test]
fn titles_totals_and_rows_in_any_order() {
    let [header, first, second] = Vec::from_iter(CLEAN.lines())[..] else {
        unreachable!()
    };
    read_as_clean([format!(
        "Aircraft\nPrinted 1 July\n\n{header}\n{second}\n,,,\n{header}\n{first}\n-----\nTotal:,,,,2534.75\n"
    )]);
}

#[test]
fn the_trades_words() {
    let header = CLEAN.lines().next().unwrap();
    read_as_clean([
        with(&[
            (
                header,
                "A/C Reg,Nomenclature,Pos,Removal Date,TAH,TAC,U/S,Reason,S/N Off",
            ),
            ("unscheduled", "U"),
            ("scheduled,", "Sched.,N/A"),
        ]),
        with(&[
            (
                header,
                "TAIL #,COMPONENT,POS.,DATE_REMOVED,Hours (h),Landings,Removal Type,Defect,Serial Number",
            ),
            ("N737A,brake,2", "n737a,brake,2"),
            ("00456", "=\"00456\""),
        ]),
    ]);
}

#[test]
fn numbers_and_hours() {
    read_as_clean([
        separated_by(";")
            .replace("1234.5", "1.234,5")
            .replace("1300.25", "1.300,250")
            .replace("1850", "1.850"),
        separated_by(";")
            .replace("1234.5", "1\u{a0}234,50")
            .replace("1300.25", "1'300,25"),
        with(&[
            ("1234.5", "1234:30"),
            ("1300.25", "\"1,300:15:00\""),
            ("1850", "\"1,850\""),
        ]),
    ]);
}

#[test]
fn dates() {
    let pairs = [
        ("13.05.2019", "02.06.2019"),
        ("13/05/19", "2/6/19"),
        ("5/13/2019 0:00:00", "6/2/2019 11:32:53 PM"),
        ("13-MAY-19", "2 June 2019"),
        ("43598", "43618.75"),
    ];
    read_as_clean(
        pairs.map(|(first, second)| with(&[("2019-05-13", first), ("2019-06-02", second)])),
    );
}

#[test]
fn a_stray_byte_does_not_garble_the_rest() {
    let file = ["aircraft,base\nA,Łódź Süd\nB,".as_bytes(), b"\xeb"].concat();
    let cause = read(file).unwrap_err().cause;
    assert!(
        cause.contains("line 3") && cause.contains("invalid byte"),
        "{cause}"
    );
}

#[test]
fn remarks_and_wide_letters_change_no_reading() {
    let file = "Tail,Date,FH,Remarks\nＮ１,2020-01-01,5,ferry";
    let usage = records(Kind::Usage, file, &ReadOptions::default());
    assert!(usage.ends_with("N1,2020-01-01,5,,\n"), "{usage}");
}

#[test]
fn lives_say_failed_or_suspended_in_several_ways() {
    let options = ReadOptions {
        component: Some("pump".into()),
        ..ReadOptions::default()
    };
    for form in ["TSO;F/S\n10,5;F\n20;S\n", "hours,Censored\n10.5,no\n20,1\n"] {
        let lives = records(Kind::Lives, form, &options);
        assert!(
            lives.contains("pump,,10.5,,,,,1,1") && lives.contains("pump,,20,,,,,0,1"),
            "{lives}"
        );
    }
}

#[test]
fn a_serial_that_a_spreadsheet_rounded_is_refused() {
    let table = read(with(&[("00456", "1.23457E+11")])).unwrap();
    let bad_rows = table.undated_entries::<Named<Removal>>().unwrap_err();
    let refusal = bad_rows[0].to_string();
    for words in ["line 3", "serial_off", "rounded"] {
        assert!(refusal.contains(words), "{refusal}");
    }
}
