//! Records that speak of one unit in two ways. It must be counted once.

use super::{STATIONS, assert_copy_is_alike, lines, site_with, valves};
use crate::support::Site;

const SHELF: &str = "component,part,serial,station,date
    valve,V-1,C,HUB,2026-11-10\nvalve,V-1,D,HUB,2026-11-10\nvalve,V-1,E,HUB,2026-11-10";
const A_OFF: &str = "aircraft,component,date,position,serial_on\nN1,valve,2026-11-15,1,C";

/// C, D and E are at HUB, and then these files are imported one by one.
#[track_caller]
fn after(files: &[&str]) -> Site {
    let site = site_with(&[STATIONS, "component,repair_days\nvalve,20", SHELF]);
    files
        .iter()
        .for_each(|it| drop(site.import(&[it]).succeeded()));
    assert_copy_is_alike(&site);
    site
}

#[track_caller]
fn assert_all_serviceable(site: &Site, expected: &[&str]) {
    assert_eq!(lines(site), expected);
    let stock = site.ok(&["export", "stock"]);
    assert!(!stock.contains("unserviceable"), "{stock}");
}

#[test]
fn a_unit_that_was_counted_as_unserviceable_comes_back_from_repair_once() {
    for (sent_on, serial) in [
        ("11-17", "A"),
        ("11-20", "A"),
        ("11-25", "A"),
        ("11-25", ""),
    ] {
        let order =
            format!("component,serial,sent_on,returned_on\nvalve,A,2026-{sent_on},2026-12-10");
        let count = format!(
            "component,part,station,condition,serial,on_hand,date
             valve,V-1,HUB,serviceable,,2,2026-11-20\nvalve,V-1,HUB,unserviceable,{serial},1,2026-11-20"
        );
        assert_all_serviceable(&after(&[A_OFF, &order, &count]), &["V-1 3+0+0"]);
    }
}

#[test]
fn a_spare_that_was_rejected_with_no_serial_is_the_one_that_is_sent() {
    let site = after(&[
        "component,movement,quantity,date\nvalve,reject,1,2026-11-12",
        "component,serial,sent_on,returned_on\nvalve,D,2026-11-13,2026-12-10",
    ]);
    assert_all_serviceable(&site, &["V-1 3+0+0"]);
}

#[test]
fn a_unit_that_is_modified_in_repair_changes_its_balance() {
    let site = after(&[
        "component,part,replaced_by\nvalve,V-1,V-2",
        A_OFF,
        "component,serial,part,sent_on,returned_on\nvalve,A,V-2,2026-11-17,2026-12-01",
    ]);
    assert_eq!(lines(&site), ["V-1 2+0+0", "V-2 1+0+0"]);
    site.import(&[
        "aircraft,component,date,position,serial_on,part_on\nN1,valve,2026-12-10,1,D,V-2",
    ])
    .succeeded();
    assert_eq!(lines(&site), ["V-1 1+1+0", "V-2 1+0+0"]);
}

#[test]
fn a_unit_that_is_counted_at_another_station_leaves_the_first() {
    let site = after(&["component,part,serial,station,date\nvalve,V-1,C,WEST,2026-12-01"]);
    assert_eq!(valves(&site)["stock"]["stations"]["HUB"]["on_hand"], 2);
    assert_eq!(lines(&site), ["V-1 3+0+0"]);
    let count = |rows| site.import(&[&format!("component,part,serial,station\n{rows}")]);
    count("valve,V-1,D,HUB\nvalve,V-1,D,WEST").refused(&["line 3", "is counted on line 2 too"]);
    count("valve,V-1,D,WSET").refused(&["WSET is not in the list of stations"]);
}

#[test]
fn a_unit_that_is_issued_and_then_fitted_leaves_the_shelf_once() {
    let site = after(&[
        "component,movement,quantity,serial,date\nvalve,issue,1,C,2026-11-14",
        A_OFF,
    ]);
    assert_eq!(lines(&site), ["V-1 2+1+0"]);
}

#[test]
fn counts_of_two_stations_on_two_days_are_two_counts() {
    let site = after(&[
        "component,movement,quantity,part,date\nvalve,receive,4,V-1,2026-11-20",
        "component,part,station,on_hand,date\nvalve,V-1,WEST,1,2026-12-01",
    ]);
    assert_eq!(lines(&site), ["V-1 8+0+0"]);
}

#[test]
fn an_import_says_what_it_may_count_twice_or_lose() {
    let site = after(&[
        A_OFF,
        "component,serial,sent_on\nvalve,A,2026-11-17",
        "component,movement,quantity,to_station,date\nvalve,transfer,1,WEST,2026-12-01",
    ]);
    for (file, note) in [
        (
            "component,movement,quantity\nvalve,return,1",
            "has a repair order",
        ),
        (
            "component,part,station,on_hand,date\nvalve,V-1,WEST,1,2026-12-02",
            "the 1 in transit will be added",
        ),
        (
            "component,part,station,condition,on_hand\nvalve,V-1,HUB,quarantined,1",
            "are no longer counted",
        ),
    ] {
        let run = site.import_with(&[file], &["--dry-run"]);
        assert!(run.stderr.contains(note), "{run:?}");
    }
}
