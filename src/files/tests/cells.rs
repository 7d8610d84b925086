//! What cells are taken to mean, and how refused ones come back.

use super::*;
use crate::domain::fleet::AircraftDetails;
use crate::domain::flying_plan::PlanRow;

/// The file of refused rows, were the first row refused.
fn first_refused(table: &Table) -> String {
    let bad_row = table.rows().next().unwrap().refused(Vec::new());
    let mut bytes = Vec::new();
    table
        .refused_rows(&[bad_row])
        .write_csv(&mut bytes)
        .unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_refused_row_comes_back_as_written_and_is_read_as_before() {
    let files = [
        ("hours,censored\n200,1", ",200,1\n", "event"),
        ("hours,Failed\n200,\n300,yes", ",200,\n", "event"),
        (
            "Tail;Date;TAH\nN1;2025-01-13;12,345\nN1;;1,5",
            ",\"12,345\"\n",
            "hours",
        ),
        (
            "Tail;Date;TAH\nN1;2025-01-13;12.345\nN1;;1,5",
            ",12.345\n",
            "hours",
        ),
        (
            "Tail,Date,TAH\nN1,01.02.2025,5\nN1,01.13.2025,6",
            ",01.02.2025,5\n",
            "date",
        ),
    ];
    for (file, written, column) in files {
        let table = read(file).unwrap();
        let refused = first_refused(&table);
        assert!(refused.ends_with(written), "{refused}");
        let resent = read(&refused).unwrap();
        let first = |table: &Table| table.rows().next().unwrap().value(column).map(String::from);
        assert_eq!(first(&resent), first(&table), "{refused}");
        assert!(first_refused(&resent).ends_with(written));
    }
}

#[test]
fn a_blank_among_ticks_is_no() {
    let ticked = "hours,Failed\n100,yes\n200,\n300,x\n400,-";
    assert_eq!(seen(ticked, "event"), "lives: 1 / 0 / 1 / 0");
    assert_notes(ticked, "took 2 empty cells in Failed as no");
    assert_eq!(
        seen("hours,Suspended\n100,x\n200,", "event"),
        "lives: 0 / 1"
    );
    for unsaid in ["hours,event\n100,1\n200,", "hours,Failed\n100,no\n200,"] {
        assert!(seen(unsaid, "event").ends_with(" / "));
        assert_notes(unsaid, "as failed");
    }
}

#[test]
fn a_tick_gives_the_type_of_a_removal() {
    let types = |heading, first, second| {
        let rows = format!("N1,tire,2025-01-13,{first}\nN1,tire,2025-01-14,{second}");
        seen(format!("Tail,Component,Date,{heading}\n{rows}"), "type")
    };
    assert_eq!(
        types("Scheduled", "Y", "N"),
        "removals: scheduled / unscheduled"
    );
    assert_eq!(
        types("Unscheduled", "X", ""),
        "removals: unscheduled / scheduled"
    );
    assert_eq!(
        types("Scheduled", "2025-01-01", ""),
        "removals: none / none"
    );
}

#[test]
fn a_code_is_one_code_however_it_is_written() {
    let codes = "aircraft;base\n479.0\nD\u{2011}ABCD\nd–abcd\n1E5\n1,23457E+11\n1.2E11\n#REF!";
    let read = entries::<AircraftDetails>(codes).into_iter();
    let read: Vec<_> = read
        .map(|it| it.map_or_else(|why| why, |it| it.registration))
        .collect();
    assert_eq!(read[..4], ["479", "D-ABCD", "D-ABCD", "1E5"]);
    assert!(read[4].contains("rounded") && read[5].contains("rounded"));
    assert!(read[6].contains("spreadsheet's error"));
}

#[test]
fn a_short_year_gets_a_note_of_the_order_taken() {
    assert_notes(
        "Tail,Date,TAH\nN1,25/01/13,100",
        "day-first, so 25/01/13 is 2013-01-25",
    );
}

#[test]
fn months_are_read_in_their_usual_forms() {
    let forms = [
        "May-27",
        "May 2027",
        "05/2027",
        "2027/05",
        "2027-05",
        "13.05.2027",
        "01/05/2027",
        "05/01/2027",
        "46508",
    ];
    for form in forms {
        let plan = entries::<PlanRow>(format!("Tail,Month,FH\nN1,{form},100")).remove(0);
        assert_eq!(
            plan.unwrap().months[0].month.to_string(),
            "2027-05-01",
            "{form}"
        );
    }
    assert!(entries::<PlanRow>("Tail,Month,FH\nN1,05/06,100")[0].is_err());
}

#[test]
fn weekdays_wide_digits_and_minutes_are_no_obstacle() {
    let usage = "Tail;Date;TAH\nN1;Monday, May 13, 2020;１２３\nN1;２０２０/０５/１４;１２４．５";
    assert_eq!(
        seen(usage, "date,hours"),
        "usage: 2020-05-13,123 / 2020-05-14,124.5"
    );
    let aircraft = entries::<AircraftDetails>("Tail,FH/day\nN1,8:30").remove(0);
    assert_eq!(aircraft.unwrap().hours_per_day, Some(8.5));
}
