//! The flags, limits and choice of pages of `import`. The reader's own tests try each form of file.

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

#[test]
fn a_name_in_another_case_is_the_same_aircraft_or_component() {
    let site = Site::new();
    let clean = read(&site, "removals", CLEAN, &[]);
    assert!(
        clean.contains("N737A,brake,2019-05-13,1,1234.5,800,unscheduled,\"Köln, worn\",,,,00123")
    );
    let form = CLEAN.replace("N737A,brake,2", "n737a,Brake,2");
    assert_eq!(read(&site, "removals", form, &[]), clean);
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
