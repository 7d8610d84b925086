//! A simulated regional airline's own files, as it keeps them.

use super::TODAY;
use crate::support::Site;

const FILES: [&str; 7] = [
    "aircraft",
    "components",
    "installations",
    "removals",
    "opening-totals",
    "flight-log",
    "expiry-dates",
];

#[test]
fn the_files_load_unedited_and_no_unit_is_due_after_its_expiry() {
    let site = Site::on(TODAY);
    let paths = FILES.map(|it| {
        format!(
            "{}/tests/data/regional/{it}.csv",
            env!("CARGO_MANIFEST_DIR")
        )
    });
    let import = [&["import"][..], &paths.each_ref().map(String::as_str)].concat();
    let run = site.run(&import);
    assert!(
        !format!("{}{}", run.stdout, run.stderr).contains("The entered total is"),
        "its flights and its totals agree"
    );
    run.succeeded();
    site.ok(&import);
    assert_eq!(
        site.value("select count(*) || ' ' || (select count(*) from imports) from flights"),
        "19070 1"
    );

    let schedule = site.json(&["schedule"]);
    let units = schedule["units"].as_array().unwrap();
    let unit = |serial: &str| units.iter().find(|it| it["serial"] == serial).unwrap();
    for line in std::fs::read_to_string(&paths[6]).unwrap().lines().skip(1) {
        let [.., serial, expires_on] = Vec::from_iter(line.split(','))[..] else {
            panic!("{line}")
        };
        let unit = unit(serial);
        assert!(unit["limits"].to_string().contains("expiry date"), "{line}");
        // With a limit that cannot be checked, a distant expiry is no date to rely on.
        match unit["limit_on"].as_str() {
            Some(day) => assert!(day <= expires_on, "{line}"),
            None => assert_eq!(unit["status"], "limit not checked", "{line}"),
        }
    }
    // A slide with no overhaul on record, and one that lay on the shelf for five months after its own.
    assert_eq!(unit("S110020")["limit_on"], "2029-09-04");
    assert_eq!(unit("S110009")["limit_on"], "2026-10-11");
    assert_eq!(unit("S130013")["limits"].as_array().unwrap().len(), 2);

    let is_disk = |it: &&serde_json::Value| it["component"] == "HP turbine disk";
    let next_year = units
        .iter()
        .filter(is_disk)
        .filter(|it| it["limit_on"].as_str() < Some("2028"));
    assert_eq!(next_year.count(), 2);
}
