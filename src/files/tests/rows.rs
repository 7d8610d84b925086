//! Which rows are records.

use super::*;

#[test]
fn totals_and_footers_are_left_out() {
    let fleet =
        "Tail,Type\nN1,B737\nTotal aircraft: 1\nPrinted 13 May 2025 by J Smith\nPage 1 of 1";
    assert_eq!(seen(fleet, "aircraft"), "aircraft: N1");
    assert_notes(fleet, "ignored 3 rows of totals");
    let stock = "Component,On Hand\nbrake,4\nbrake Total,4\nTotal stock,4\nSum,4\nGrand Total,4";
    assert_eq!(seen(stock, "component"), "stock: brake");
    let log = "Tail,Component,Date,TAH\nN1,brake,2025-01-13,100\nN1 Total,,,100\n,,,100";
    assert_eq!(seen(log, "aircraft"), "removals: N1");
}

#[test]
fn records_that_sound_like_totals_are_kept() {
    let files = [
        "Reason,Tail,Component,Date\nTotal (no output),N1,pump,2025-01-13\nSum,N1,pump,45700",
        "component,unit_cost\nbrake,5\nSum,4",
        "component,on_hand\nTotal air temperature probe,5\nPrinted circuit board 2,4",
        "mode,hours\nleak,100\nTotal (no output),250",
        "aircraft,hours\nN1,100\n,200",
    ];
    for file in files {
        assert_eq!(read(file).unwrap().rows().len(), 2, "{file}");
    }
}
