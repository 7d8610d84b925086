//! Records that are not whole.

use super::{each, report};
use crate::support::Site;

const TODAY: &str = "2026-01-05";
/// N1 and N2 fly 10 hours a day from 2024, and N3 from July 2025.
const USAGE: &str = "aircraft,date,hours
    N1,2023-12-31,0\nN1,2024-12-31,3660\nN1,2025-12-31,7310\nN2,2023-12-31,0\nN2,2025-12-31,7310\nN3,2025-06-30,0\nN3,2025-12-31,1840";

fn site_with(files: &[&str]) -> Site {
    let site = Site::on(TODAY);
    site.import(files).succeeded();
    site
}

#[test]
fn with_no_installations_the_units_that_never_came_off_have_flown_too() {
    let site = site_with(&[
        USAGE,
        "component,maker_mtbur\npump,1000",
        "aircraft,component,position,date\nN1,pump,1,2025-03-01\nN3,pump,2,2025-09-01",
        "aircraft,component,date,serial_off,serial_on\nN1,radio,2025-02-01,A,C\nN1,radio,2025-04-01,B,D",
        "aircraft,component,date,serial_off\nN1,lamp,2025-02-01,L\nN1,lamp,2025-03-01,L\nN1,lamp,2025-04-01,L",
    ]);
    let components = || report(&site, "2025-12")["types"][0]["components"].clone();
    // The log begins in February, which leaves 334 days. N2 may be of a type that has no pump.
    let untyped = components();
    assert_eq!(
        each(&untyped, "flown_12_months"),
        [3340.0, 2.0 * (3340.0 + 1840.0), 3340.0]
    );
    assert_eq!(each(&untyped, "is_per_aircraft"), [true, false, true]);
    assert!(untyped[1]["against_maker"].is_null());

    site.import(&["aircraft,type\nN1,ATR\nN2,ATR\nN3,ATR"])
        .succeeded();
    let (typed, fleet) = (components(), 2.0 * 3340.0 + 1840.0);
    assert_eq!(each(&typed, "flown_12_months"), [fleet, 2.0 * fleet, fleet]);
    assert_eq!(typed[1]["against_maker"], "above");
    assert_eq!(report(&site, "2025-12")["units_looked_at"], 2);
}

/// Five of each of three parts come off N1 in each of these months of 2025.
fn fitted_long_ago(usage: &str, months: std::ops::RangeInclusive<u32>) -> Site {
    let parts = ["lamp", "pump", "valve"];
    let days =
        months.flat_map(|month| (1..=5).map(move |day| format!("2025-{month:02}-{:02}", 5 * day)));
    let removals = days.flat_map(|day| parts.map(|part| format!("\nN1,{part},1,{day}")));
    site_with(&[
        usage,
        &format!(
            "aircraft,component,position,installed_on{}",
            parts.map(|it| format!("\nN1,{it},1,2023-12-31")).concat()
        ),
        &format!(
            "aircraft,component,position,date{}",
            String::from_iter(removals)
        ),
    ])
}

#[test]
fn flying_from_before_the_removal_log_began_raises_no_alert_and_flatters_no_mtbur() {
    let march = report(&fitted_long_ago(USAGE, 1..=12), "2025-03");
    assert_eq!(march["alerts"], serde_json::json!([]));
    assert_eq!(march["types"][0]["components"][0]["mtbur"], 900.0 / 15.0);
    assert!(
        march["cautions"][0]
            .as_str()
            .unwrap()
            .contains("seems to begin in Jan 2025")
    );
}

#[test]
fn a_log_or_readings_that_have_stopped_are_told() {
    let cautions = |site: Site| report(&site, "2025-11")["cautions"].to_string();
    let stopped = cautions(fitted_long_ago(USAGE, 1..=10));
    assert!(
        stopped.contains("The month has 0 removals, where about 15 are usual"),
        "{stopped}"
    );
    let unread = cautions(fitted_long_ago(
        "aircraft,date,hours\nN1,2023-12-31,0\nN1,2025-11-15,6850",
        1..=12,
    ));
    assert!(
        unread.contains("About 50% of the month's flying is estimated"),
        "{unread}"
    );

    let site = fitted_long_ago(USAGE, 1..=12);
    let spares =
        String::from_iter((2..=9).map(|it| format!("\nN1,pump,{it},2023-12-31,2025-08-31")));
    site.import(&[&format!(
        "aircraft,component,position,installed_on,removed_on{spares}"
    )])
    .succeeded();
    let lacking = cautions(site);
    assert!(
        lacking.contains("on record as fitted for pump,"),
        "{lacking}"
    );
}
