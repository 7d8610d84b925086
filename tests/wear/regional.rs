//! The simulated regional airline's wear pins.

use crate::support::Site;

#[test]
fn all_its_files_load_in_any_order_and_the_pins_set_the_brakes_dates() {
    let [site, reversed] = [(); 2].map(|()| Site::on("2026-12-23"));
    let mut paths = site.import_regional();
    assert_eq!(paths.len(), 13);
    paths.push("import".into());
    reversed.ok(&Vec::from_iter(paths.iter().rev().map(String::as_str)));
    let counts = "select count(*) || ' ' || (select count(*) from removals) from measurements";
    assert_eq!(
        [site.value(counts), reversed.value(counts)],
        ["2016 4281"; 2]
    );

    let wear = site.json(&["wear"]);
    assert_eq!(wear, reversed.json(&["wear"]));
    let units = wear["units"].as_array().unwrap();
    assert_eq!(units.len(), 56);
    let is_read = |it: &&serde_json::Value| it["wear"]["readings"] != 0;
    assert!(
        units
            .iter()
            .filter(is_read)
            .all(|it| it["driver"] == "measured wear")
    );
    let backtest = site.json(&["backtest", "--quarters", "1"]);
    let scores = backtest["measurements"].as_array().unwrap();
    assert_eq!(scores.len(), 2);
    assert!(
        scores
            .iter()
            .all(|it| it["miss_by_readings"].as_f64() < it["miss_by_age"].as_f64()),
        "{scores:?}"
    );
}
