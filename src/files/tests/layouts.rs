//! Tables as other systems, and people, lay them out.

use super::*;
use crate::domain::log_row::RowEvents;
use crate::domain::undated_life::UndatedLife;

#[test]
fn a_header_may_take_two_rows() {
    let rows = "N1,pump,2025-01-13,P1,A1,P2,A2,leak";
    let headers = [
        "Reg,Component,Date,Removed,,Installed,,Reason\n,,,P/N,S/N,P/N,S/N,",
        "Title\n,,,Part Off,,Part On,,\nReg,Component,Date,Part No,Serial No,Part No,Serial No,Reason",
        "Aircraft,,Removal,Unit removed,,Unit fitted,,Details\nReg,Component,Date,P/N,S/N,P/N,S/N,Reason",
        "A/C,Part,Removal,P/N,S/N,P/N,S/N,Removal\nReg,Name,Date,Off,Off,On,On,Reason",
    ];
    for header in headers {
        let columns = "aircraft,component,date,part_off,serial_off,part_on,serial_on,cause";
        assert_eq!(
            seen(format!("{header}\n{rows}"), columns),
            format!("removals: {rows}"),
            "{header}"
        );
    }
    assert_notes(
        "Removed units\nTail,Component,Date\nN1,pump,2025-01-13",
        "ignored 1 row above the header",
    );
}

#[test]
fn the_upper_row_says_whose_hours_they_are() {
    let fitted =
        ",,,Time since new,\nTail,Component,Installed,Hours,Cycles\nN1,pump,2025-01-13,5,6";
    assert_eq!(
        seen(fitted, "hours,hours_since_new,cycles_since_new"),
        "installations: none,5,6"
    );
    let history = ",,Installed,,Removed,\nTail,Component,Date,Hours,Date,Hours\nN1,pump,2025-01-13,5,2025-02-13,6";
    assert_eq!(
        seen(history, "installed_on,hours,removed_on"),
        "installations: 2025-01-13,5,2025-02-13"
    );
    let usage =
        ",,This month,,Total,\nTail,Date,Hours,Cycles,Hours,Cycles\nN1,2025-01-31,1,2,500,600";
    assert_eq!(seen(usage, "hours,cycles"), "usage: 500,600");
    let log =
        "Tail,Component,Date,Removed,,Airframe\n,,,P/N,S/N,Hours\nN1,pump,2025-01-13,P1,A1,500";
    assert_eq!(seen(log, "serial_off,hours"), "removals: A1,500");
    let stock = "Component,P/N,Quantity,,\n,,Serviceable,Unserviceable,Total\nbrake,B1,2,3,5";
    assert_eq!(seen(stock, "on_hand"), "stock: 2");
}

#[test]
fn a_row_of_units_may_hold_other_words() {
    for units in [
        "reg,text,yyyy-mm-dd,hours,no.",
        "[-],[-],[date],[h],[-]",
        ",,,hrs,landings",
        "(reg),(name),(date),,",
        ",,,-,-",
    ] {
        let file = format!("Tail,Component,Date,TAH,TAC\n{units}\nN1,pump,2025-01-13,5,6");
        assert_eq!(seen(file, "hours,cycles"), "removals: 5,6", "{units}");
    }
    assert_eq!(
        seen("component,clock\nbrake,hours\n737 tire,cycles", "clock"),
        "components: hours / cycles"
    );
}

#[test]
fn titles_give_the_aircraft_of_the_rows_under_them() {
    let report = "Removals of G-ZZAA\nDate,Component,Qty\n2025-01-13,tire,2\nTotal,,2\nTail:,479\nDate,Component,Qty\n2025-01-14,tire,1";
    assert_eq!(
        seen(report, "aircraft,quantity"),
        "removals: G-ZZAA,2 / 479,1"
    );
    assert_notes(report, "took the aircraft from its titles: G-ZZAA, 479");
    for title in [
        "B737 removals",
        "ON-WING LOG FY2025",
        "Aircraft: All",
        "N11ZZ and N12ZZ",
    ] {
        let cause = read(format!(
            "{title}\nDate,Component,Reason\n2025-01-13,tire,cut"
        ))
        .unwrap_err()
        .cause;
        assert!(cause.contains("no column aircraft"), "{title}: {cause}");
    }
    let named = Table::read(
        "N12ZZ.csv",
        b"N11ZZ\nDate,Component,Reason\n2025-01-13,tire,cut",
        Kind::STORED,
        &ReadOptions::default(),
    );
    assert!(
        named
            .unwrap_err()
            .cause
            .contains("the title says N11ZZ, but the name says N12ZZ")
    );
}

#[test]
fn several_units_need_a_position_and_a_serial_each_or_none() {
    let units = |cells: &str| {
        let table = read(format!(
            "Tail;Component;Date;Qty;Pos;S/N Off\nN1;tire;2025-01-13;{cells}"
        ))
        .unwrap();
        let row = table.rows().next().unwrap();
        match row.read(Date::MAX, |fields| RowEvents::of_removals(fields, false)) {
            Ok(RowEvents::Removals(all)) => String::from_iter(all.into_iter().map(|it| {
                format!(
                    "[{}{}]",
                    it.position.unwrap_or_default(),
                    it.off.serial.unwrap_or_default()
                )
            })),
            other => format!("{other:?}"),
        }
    };
    assert_eq!(units("3 EA"), "[][][]");
    assert_eq!(units("2;L/H & R/H;A, B"), "[L/HA][R/HB]");
    assert_eq!(units("3;2-4"), "[2][3][4]");
    assert_eq!(units(";LH & RH"), "[LH][RH]");
    assert_eq!(units("x2;Both"), "[][]");
    assert_eq!(units(";A&B"), "[A&B]");
    for refused in ["2;L/H", "2;;A1", "0", "-1", "1.5"] {
        assert!(units(refused).contains("quantity"), "{refused}");
    }
}

/// Each life as "age, or its interval; F or S; count".
fn lives(file: &str, map: &[&str]) -> String {
    let options = ReadOptions {
        map: map.iter().map(|it| it.parse().unwrap()).collect(),
        ..ReadOptions::default()
    };
    let table = Table::read("lives", file.as_bytes(), &[Kind::Lives], &options).unwrap();
    let life = |it: UndatedLife| {
        let upper = it.upper.map_or(String::new(), |upper| format!("-{upper}"));
        format!(
            "{}{upper}{}{}",
            it.first_age().unwrap(),
            if it.failed { 'F' } else { 'S' },
            it.count
        )
    };
    Vec::from_iter(table.undated_entries().unwrap().into_iter().map(life)).join(" ")
}

#[test]
fn lives_are_read_as_statistics_packages_lay_them_out() {
    let right_censored = [
        "C1,C2-T,C3\nTime,Censor,Freq\n10,F,1\n20,C,3",
        "Time,Censor,Frequency\n10,No,1\n20,Yes,3",
        "Number in State,State F or S,Time to F or S (hr),Subset ID\n1,F,10,a\n3,S,20,a",
        "Hours,Removal Type,Qty\n10,Unscheduled,1\n20,OTH,3",
        "Hours,Scheduled,Qty\n10,N,1\n20,Y,3",
        "Hours,Condition,Count\n10,Failed,1\n20,In service,3",
        "Hours,Failure Mode,Count\n10,Leak,1\n20,Censored,3",
    ];
    for file in right_censored {
        assert_eq!(lives(file, &[]), "10F1 20S3", "{file}");
    }
    assert_eq!(
        lives("Time,Censor\n10,0\n20,1", &["Censor=censored"]),
        "10F1 20S1"
    );
    assert_eq!(
        lives("Time,Censor\n10,0\n20,1", &["Censor=event"]),
        "10S1 20F1"
    );
    let intervals = [
        "Start,End,Frequency\n*,5,2\n5,10,1\n10,*,3",
        "Time Left,Time Right,Freq\n.,5,2\n5,10,1\n10,.,3",
        "Number in State,Last Inspected,State F or S,State End Time\n2,0,F,5\n1,5,F,10\n3,10,S,10",
    ];
    for file in intervals {
        assert_eq!(lives(file, &[]), "0-5F2 5-10F1 10S3", "{file}");
    }
    assert_eq!(
        lives("Time,Status\n5,Left-censored\n7,Exact", &[]),
        "0-5F1 7F1"
    );
}

#[test]
fn a_few_signs_do_not_change_the_code_page() {
    let note = |encoding: &'static encoding_rs::Encoding, text: &str| {
        let file = format!("component,note\nbrake,{text}");
        assert_eq!(
            seen(encoding.encode(&file).0, "note"),
            format!("components: {text}")
        );
    };
    for text in ["£200", "cost £ 200 at 90°C", "½ worn"] {
        note(encoding_rs::WINDOWS_1252, text);
    }
    note(encoding_rs::WINDOWS_1250, "wysłać do Łodzi część zużytą");
}

#[test]
fn a_note_on_several_lines_is_not_taken_for_rows_nor_rows_for_a_note() {
    let uneven = "Tail,Date,Remarks,TAH\nN1,2025-01-13,\"x,1\nN1,2025-01-14\nN1,2025-01-15,2\",3";
    assert_eq!(read(uneven).unwrap().rows().len(), 3);
    let file = "Tail,Component,Date,Reason\nN1,tire,2025-01-13,\"cut\nsee left, right, nose, all\"";
    assert_eq!(read(file).unwrap().rows().len(), 1);
}

#[test]
fn each_template_is_read_as_its_kind_with_every_column() {
    for &kind in Kind::STORED {
        let table = read(template(kind).unwrap()).unwrap();
        let declared = kind.declaration().columns.iter().map(|it| it.name);
        assert_eq!((table.kind, table.rows().len()), (kind, 0));
        assert_eq!(table.columns, Vec::from_iter(declared), "{kind}");
    }
}
