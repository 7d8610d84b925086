//! An ordinary file gives the records of a clean one, and an ambiguous one says what settles it.

use std::io::{Cursor, Write};

use crate::support::Site;

const CLEAN: &str = "aircraft,component,position,date,hours,cycles,type,cause,serial_off
N737A,brake,1,2019-05-13,1234.5,800,unscheduled,\"Köln, worn\",00123
N737A,brake,2,2019-06-02,1300.25,1850,scheduled,,00456
";

/// The records that a file gives in an empty database, which is then emptied again.
#[track_caller]
fn read(site: &Site, kind: &str, content: impl AsRef<[u8]>, flags: &[&str]) -> String {
    let report = site.json(&[&["import", &site.file("log", content)], flags].concat());
    let records = site.ok(&["export", kind]);
    site.ok(&["imports", "undo", &report["id"].to_string()]);
    records
}

#[track_caller]
fn read_as_clean<T: AsRef<[u8]>>(forms: impl IntoIterator<Item = T>) {
    let site = Site::new();
    let clean = read(&site, "removals", CLEAN, &[]);
    assert!(
        clean.contains("N737A,brake,2019-05-13,1,1234.5,800,unscheduled,\"Köln, worn\",,,,00123")
    );
    for form in forms {
        assert_eq!(
            read(&site, "removals", &form, &[]),
            clean,
            "{}",
            String::from_utf8_lossy(form.as_ref())
        );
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
            ("N737A,brake,2", "n737a,Brake,2"),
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
fn an_ambiguous_column_is_refused_until_a_flag_settles_it() {
    let site = Site::new();
    let usage = "aircraft;date;hours\nN1;01/02/2020;1.234\nN1;03/04/2020;1.500\n";
    site.import(&[usage]).refused(&[
        "line 2",
        "01/02/2020",
        "--dates day-first or --dates month-first",
    ]);
    site.import_with(&[usage], &["--dates", "day-first"])
        .refused(&["line 2", "1.234", "--decimal comma"]);
    let settled = |dates, decimal| {
        read(
            &site,
            "usage",
            usage,
            &["--dates", dates, "--decimal", decimal],
        )
    };
    assert!(settled("day-first", "comma").contains("N1,2020-02-01,1234,"));
    assert!(settled("month-first", "point").contains("N1,2020-01-02,1.234,"));

    let mixed = "aircraft,date,hours\nN1,13/01/2020,1\nN1,01/14/2020,2\nN1,02/03/2020,3";
    site.import(&[mixed]).refused(&[
        "line 4",
        "\"13/01/2020\" on line 2",
        "\"01/14/2020\" on line 3",
    ]);
}

#[test]
fn a_stray_byte_does_not_garble_the_rest() {
    let site = Site::new();
    let file = site.file(
        "log",
        ["aircraft,base\nA,Łódź Süd\nB,".as_bytes(), b"\xeb"].concat(),
    );
    site.run(&["import", &file])
        .refused(&["line 3", "stray byte"]);
}

#[test]
fn remarks_and_wide_letters_change_no_reading() {
    let usage = read(
        &Site::new(),
        "usage",
        "Tail,Date,FH,Remarks\nＮ１,2020-01-01,5,ferry",
        &[],
    );
    assert!(usage.ends_with("N1,2020-01-01,5,\n"), "{usage}");
}

#[test]
fn a_stated_encoding_is_not_guessed() {
    let text = encoding_rs::WINDOWS_1250
        .encode("aircraft,base\nSP-A,Łódź\n")
        .0;
    assert!(
        read(
            &Site::new(),
            "aircraft",
            text,
            &["--encoding", "windows-1250"]
        )
        .contains("Łódź")
    );
}

#[test]
fn lives_say_failed_or_suspended_in_several_ways() {
    let site = Site::new();
    for form in ["TSO;F/S\n10,5;F\n20;S\n", "hours,Censored\n10.5,no\n20,1\n"] {
        let lives = read(&site, "lives", form, &["--component", "pump"]);
        assert!(
            lives.contains("pump,,10.5,,,,,1,1") && lives.contains("pump,,20,,,,,0,1"),
            "{lives}"
        );
    }
}

#[test]
fn a_serial_that_a_spreadsheet_rounded_is_refused() {
    Site::new()
        .import(&[&with(&[("00456", "1.23457E+11")])])
        .refused(&["line 3", "serial_off", "rounded"]);
}

#[test]
fn a_file_beyond_a_limit_is_refused_by_name() {
    let site = Site::new();
    let large = site.file("large.csv", "");
    std::fs::File::create(&large)
        .unwrap()
        .set_len(257 << 20)
        .unwrap();
    site.run(&["import", &large])
        .refused(&["larger than 256 MiB"]);
    site.import(&[&format!("aircraft,base\nN1{}", ",x".repeat(1000))])
        .refused(&["line 2", "more than 1,000 columns"]);

    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("aircraft.csv", zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(b"aircraft\nN1\n").unwrap();
    let mut bytes = archive.finish().unwrap().into_inner();
    site.run(&["import", &site.file("cut.xlsx", &bytes[..40])])
        .refused(&["damaged"]);
    let directory = bytes.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    bytes[directory + 24..directory + 28].copy_from_slice(&(2u32 << 30).to_le_bytes());
    site.run(&["import", &site.file("bomb.zip", bytes)])
        .refused(&["unpacks to more than 1 GiB"]);
}

#[test]
fn pages_about_the_records_are_left_out_unless_they_are_meant() {
    let pages = [
        ("log.csv", CLEAN),
        ("aircraft.csv", "Tail\nN2"),
        ("by part.csv", "Component,Removals,Hours\ntire,1,24000"),
        ("front.csv", "Aircraft,B737\nAuthor,Jo"),
        ("codes.csv", "Item,Meaning\nU,unscheduled"),
        ("by tail.csv", "Tail,Component,Count of Date\nN737A,brake,2"),
        ("readme.txt", "Aircraft\nExported by J"),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in pages {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let site = Site::new();
    let file = site.file("all.zip", archive.finish().unwrap().into_inner());
    let report = site.json(&["import", &file]);
    assert_eq!(report["files"].as_array().unwrap().len(), 2);
    let note = "[by part.csv]: left out 2 rows, as its columns look like a summary";
    assert!(report["notes"].to_string().contains(note), "{report}");

    let sheets = ["--sheet", "log.csv", "--sheet", "by part.csv"];
    let report = site.json(&[&["import", &file], &sheets[..]].concat());
    assert_eq!(report["files"][1]["kind"], "lives");
}
