//! What a header is taken to mean.

use super::*;
use crate::domain::fleet::ComponentDetails;

#[test]
fn a_dated_log_is_never_taken_for_lives() {
    let log = "Tail,Component,Removed,Hours\nN1,brake,2025-01-13,12000";
    assert_eq!(seen(log, "date,hours"), "removals: 2025-01-13,12000");
    let cause = read(log.replace("Removed", "Wann")).unwrap_err().cause;
    assert!(
        cause.contains("removals, but has no column date"),
        "{cause}"
    );

    let history = "Tail,Component,Fitted,Removed\nN1,brake,2024-01-13,2025-01-13";
    assert_eq!(seen(history, "removed_on"), "installations: 2025-01-13");
    assert_eq!(
        seen("component,part,ata,hours\nbrake,B1,32-11-01,5", "hours"),
        "lives: 5"
    );
}

#[test]
fn priced_quantities_with_no_movement_are_asked_about_as_issues() {
    let list = "component,date,quantity,unit_cost\nseal,2025-01-14,12,85";
    let cause = read(list).unwrap_err().cause;
    assert!(cause.contains("--kind demand"), "{cause}");
}

#[test]
fn a_word_is_no_date() {
    let history = "Tail,Component,Installed,Removal Date,Removed\nN1,brake,2024-01-13,2025-01-13,yes\nN2,brake,2024-01-13,2025-01-13,no";
    assert_eq!(seen(history, "removed"), "installations: yes / no");
    assert_eq!(
        seen("Date,Tail,TAH\n2025-01-13,N1,5\nTotal,N1,5", "hours"),
        "usage: 5"
    );
}

#[test]
fn a_history_gives_the_type_and_cause_of_its_removals() {
    let history = "Tail,Component,Install Date,Removal Date,U/S,Reason,S/N Off
        N1,brake,2024-01-13,2025-01-13,S,hard time,A1";
    assert_eq!(
        seen(history, "type,cause,serial"),
        "installations: S,hard time,A1"
    );
    let of_aircraft = "Tail,Type,Component,Install Date,Removal Date\nN1,B737,brake,2024-01-13,";
    assert_eq!(seen(of_aircraft, "type"), "installations: none");
}

#[test]
fn rows_that_are_both_installations_and_removals_wait_for_a_kind() {
    let both = "A/C Reg,Component,Install Date,Removal Date,TAH,U/S,S/N Off,S/N On
        N1,brake,2024-01-13,2025-01-13,12000,S,A1,A2";
    assert!(read(both).unwrap_err().cause.contains("--kind removals"));
    let read_as = |kind, columns| {
        let options = ReadOptions {
            kind: Some(kind),
            ..ReadOptions::default()
        };
        shown(&read_with(both, &options), columns)
    };
    assert_eq!(
        read_as(Kind::Removals, "date,hours,type,serial_off,serial_on"),
        "removals: 2025-01-13,12000,S,A1,A2"
    );
    assert_eq!(
        read_as(Kind::Installations, "hours,type,serial"),
        "installations: none,S,A1"
    );
}

#[test]
fn a_unit_in_or_under_a_heading_names_the_clock() {
    let lives = "Life (cycles),Life (h),Status,Date\n3000,5000,F,2020-01-01";
    assert_eq!(seen(lives, "time,cycles,hours"), "lives: none,3000,5000");
    assert_eq!(seen("Life,Status\n(days),\n30,F", "days"), "lives: 30");
    let usage = "Tail,Date,TAH\n,dd/mm/yyyy,hrs\nN1,01/02/2025,100";
    assert_eq!(seen(usage, "date,hours"), "usage: 2025-02-01,100");
    assert_eq!(
        seen("Component,Lead time (days)\nbrake,30", "lead_days"),
        "components: 30"
    );

    let limits = "Component,Clock,Life Limit (cycles)\nbrake,,3000\ntire,,\npump,hours,3000";
    assert_eq!(seen(limits, "clock"), "components: cycles /  / hours");
    let refusal = entries::<ComponentDetails>(limits).remove(2).unwrap_err();
    assert!(refusal.contains("is hours, but Life Limit (cycles) is in cycles"));
}

#[test]
fn a_pattern_in_a_heading_orders_the_dates_unless_they_belie_it() {
    let columns = [
        ("MM.DD.YYYY", "01.02.2025", "2025-01-02"),
        ("DD/MM/YYYY", "01/02/2025", "2025-02-01"),
        ("YY/MM/DD", "25/01/13", "2025-01-13"),
        ("MM/DD/YYYY", "13/02/2025", "2025-02-13"),
    ];
    for (pattern, cell, date) in columns {
        let usage = format!("Tail,Date ({pattern}),TAH\nN1,{cell},100");
        assert_eq!(seen(usage, "date"), format!("usage: {date}"));
    }
}

#[test]
fn item_numbers_and_descriptions_are_not_taken_for_components() {
    let log = "Item,A/C Reg,Description,Removal Date\n1,N1,Main tire,2025-01-13";
    assert_eq!(seen(log, "component"), "removals: Main tire");
    let options = ReadOptions {
        component: Some("brake".into()),
        ..ReadOptions::default()
    };
    assert_eq!(
        shown(&read_with(log, &options), "component"),
        "removals: brake"
    );
}

#[test]
fn plans_and_stock_have_trade_names_too() {
    assert_eq!(
        seen("Tail,Month,FH,FC\nN1,2027-05,100,50", "hours,cycles"),
        "flying: 100,50"
    );
    assert_eq!(
        seen("P/N,Description,Qty\n123,brake,4", "on_hand"),
        "stock: 4"
    );
    assert_eq!(
        seen("Description,Movement,Qty\nbrake,order,4", "quantity"),
        "movements: 4"
    );
    assert_eq!(
        read("Tail,Component,Date,P/N,Qty").unwrap().kind,
        Kind::Removals
    );
    assert_eq!(read("Component,Hours,Qty").unwrap().kind, Kind::Lives);
}

#[test]
fn a_limit_that_hides_the_header_is_named() {
    let titled = |rows| format!("{}Tail,Date,TAH\nN1,2025-01-13,100", "title\n".repeat(rows));
    assert!(read(titled(30)).is_ok());
    let cause = read(titled(31)).unwrap_err().cause;
    assert!(cause.starts_with("line 32: the header has more than 30 rows above"));
    let cause = read(format!("aircraft{}\nN1", ",x".repeat(1000)))
        .unwrap_err()
        .cause;
    assert!(cause.contains("more than 1,000 columns"), "{cause}");
}
