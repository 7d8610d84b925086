//! Assemblies by import, and what the plans make of them.

use serde_json::json;

use super::*;
use crate::support::assert_near;

const INNER: &str = "component,installed_on,serial,parent_serial,cycles_since_new,removed_on,type";

#[test]
fn a_disk_moves_with_its_engine_ages_only_while_that_flies_and_sets_its_due_date() {
    let site = site_with(&[]);
    assert_eq!(disks(&site, &[]), ["D1 N2 2 14828", "D3 N1 1 2570"]);
    assert_eq!(
        disks(&site, &["--as-of", "2026-05-01"]),
        ["D2 N2 2 580", "D3 N1 1 200"]
    );

    // 172 cycles at 4 a day.
    let engine = site.scheduled("E1");
    assert_eq!(
        (&engine["limit_on"], &engine["due_on"]),
        (&json!("2027-02-05"), &json!("2027-02-05"))
    );
    assert_eq!(
        engine["limited_by"],
        json!({ "component": "disk", "serial": "D1" })
    );
    assert_eq!(
        site.scheduled("D1")["parent"],
        json!({ "component": "module", "serial": "M1" })
    );
    assert!(site.ok(&["schedule"]).contains("hard limit of disk D1"));
    let forecast = site.json(&["forecast", "--horizon", "2m"]);
    assert_eq!(forecast["components"]["engine"]["low"], 1, "{forecast}");
    site.assert_copy_says_alike(&[&["schedule"], &["spares"], &["export", "installations"]]);
}

#[test]
fn removing_an_engine_is_no_failure_of_its_disk_and_takes_no_spare_disk() {
    let site = site_with(&["component,on_hand,date\ndisk,2,2026-01-02"]);
    let on_hand =
        || site.json(&["spares"])["components"]["disk"]["stock"]["lines"][0]["on_hand"].clone();
    assert_eq!(on_hand(), 2);
    assert_eq!(
        site.json(&["forecast"])["components"]["disk"]["removals"],
        0
    );

    // A disk that goes into an engine in the shop does take one, though it has not flown yet.
    site.import(&["aircraft,component,date,serial_off,serial_on,cycles_since_new_on\nN2,disk,2026-07-01,D2,D4,0"]).succeeded();
    assert_eq!(on_hand(), 1);
    assert_eq!(
        site.json(&["forecast"])["components"]["disk"]["removals"],
        1
    );
}

#[test]
fn a_disk_is_changed_in_the_shop_in_either_kind_of_file_and_that_can_be_undone() {
    let by_removal = "aircraft,component,date,serial_off,serial_on,cycles_since_new_on,type\nN1,disk,2026-05-01,D1,D9,500,scheduled";
    let by_installations = format!(
        "{INNER}\ndisk,2026-01-01,D1,M1,,2026-05-01,scheduled\ndisk,2026-05-02,D9,M1,500,,"
    );
    let site = site_with(&[]);
    for (file, import) in [(by_removal, "2"), (&by_installations, "3")] {
        site.import(&[file]).succeeded();
        site.import(&[file]).succeeded();
        assert_eq!(disks(&site, &[]), ["D3 N1 1 2570", "D9 N2 2 1328"]);
        assert_eq!(
            site.value("select string_agg(kind, ' ') from removals where serial_off = 'D1'"),
            "scheduled"
        );
        site.assert_copy_says_alike(&[&["schedule"]]);
        site.ok(&["imports", "undo", import]);
        assert_eq!(disks(&site, &[]), ["D1 N2 2 14828", "D3 N1 1 2570"]);
    }
    site.ok(&["imports", "undo", "1"]);
    assert_eq!(
        site.value("select (select count(*) from fitments) + (select count(*) from components)"),
        "0"
    );
}

/// D2 flew 600 cycles in E2. In M3 it flies from 1 October, 84 days at 10 a day.
#[test]
fn a_disk_keeps_its_cycles_from_one_engine_to_another() {
    let site = site_with(&[&format!(
        "{INNER}\ndisk,2026-01-01,D2,M2,,2026-06-10,other\ndisk,2026-01-01,D3,M3,,2026-10-01,\ndisk,2026-10-01,D2,M3,,,"
    )]);
    assert_eq!(disks(&site, &[]), ["D1 N2 2 14828", "D2 N1 1 1540"]);
}

#[test]
fn a_loop_and_a_unit_in_two_places_are_refused_with_their_line() {
    let site = site_with(&[]);
    let cases = [
        (
            "component,part_of\nengine,disk",
            "would make a loop, with engine inside disk inside module inside engine",
        ),
        ("component,part_of\nfan,fan", "fan inside fan"),
        (
            &format!("{INNER}\nengine,2026-06-01,E2,D2,,,"),
            "would make a loop",
        ),
        (
            &format!("{INNER}\nmodule,2026-06-01,M9,M9,,,"),
            "module inside module",
        ),
        (
            &format!("{INNER}\ndisk,2026-06-01,D1,M2,,,"),
            "D1 has been inside M1 since 2026-01-01",
        ),
        (
            &format!("{INNER}\ndisk,2026-01-01,D1,M2,,,"),
            "already on record with another value",
        ),
        (
            &format!("{INNER}\ndisk,2026-06-01,,M2,,,"),
            "serial: is required",
        ),
        (
            &format!("{INNER}\nseal,2026-06-01,S1,X1,,,"),
            "Give seal a part_of",
        ),
        (
            "aircraft,component,installed_on,serial\nN1,disk,2026-07-01,D2",
            "also on record as fitted",
        ),
    ];
    for (file, why) in cases {
        site.import(&[file]).refused(&["line 2", why]);
    }
}

#[test]
fn an_engine_whose_disk_is_not_on_record_has_a_limit_that_cannot_be_checked() {
    let site =
        site_with(&["aircraft,component,installed_on,position,serial\nN1,engine,2026-01-01,2,E7"]);
    let engine = site.scheduled("E7");
    assert_eq!(
        (&engine["status"], &engine["limit_on"]),
        (&json!("limit not checked"), &json!(null))
    );
    site.import(&[&format!(
        "{INNER}\nmodule,2026-01-01,M7,E7,,,\ndisk,2026-01-01,D7,M7,,,"
    )])
    .succeeded();
    assert_eq!(
        site.scheduled("E7")["limits"][0]["missing"],
        "age at fitting"
    );
    site.import(&[&format!("{INNER}\ndisk,2026-01-01,D7,M7,12000,,")])
        .succeeded();
    let engine = site.scheduled("E7");
    assert_eq!(engine["status"], "overdue");
    assert_near(&engine["limits"][0]["left"], -570.0, 0.01);
}

/// With no part_of, and with the tire on record as the aircraft's own before its wheel was known.
#[test]
fn a_tire_is_put_on_its_wheel_later_and_its_readings_follow_the_wheel() {
    let site = site_with(&[
        "component,clock,wear_new,wear_limit\ntire,cycles,12,2",
        "aircraft,component,installed_on,position,serial\nN1,wheel,2026-11-04,3,W1\nN1,tire,2026-11-04,3,T1",
        "aircraft,component,date,position,value\nN1,tire,2026-11-14,3,11\nN1,tire,2026-11-24,3,10\nN2,tire,2026-12-19,4,8.6",
    ]);
    site.import(&[
        &format!("{INNER}\ntire,2026-11-20,T1,W1,,,"),
        "aircraft,component,date,position,type,left_empty\nN1,wheel,2026-12-04,3,other,yes",
        "aircraft,component,installed_on,position,serial\nN2,wheel,2026-12-09,4,W1",
    ])
    .succeeded();
    let tire = site.scheduled("T1");
    assert_near(&tire["age"], 360.0, 0.01);
    assert_eq!(
        (&tire["aircraft"], &tire["wear"]["readings"]),
        (&json!("N2"), &json!(3))
    );
    assert_eq!(
        site.value("select part_of from components where name = 'tire'"),
        "wheel"
    );
}
