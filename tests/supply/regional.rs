//! A simulated regional airline's own files, whose true vendors its README gives.

use super::TODAY;
use crate::support::{Site, assert_near};

#[test]
fn the_files_load_unedited_and_only_the_guilty_vendors_are_accused() {
    let site = Site::on(TODAY);
    site.import_regional();
    let paths = site.import_regional();
    assert_eq!(
        site.value("select count(*) || ' ' || (select count(*) from imports) from repairs"),
        "3819 1"
    );

    let repairs = site.json(&["repairs", "--as-of", "2026-12-23"]);
    assert_eq!(
        ["open", "late"].map(|it| repairs[it].as_array().unwrap().len()),
        [50, 13]
    );
    let findings = repairs["findings"].as_array().unwrap().iter();
    let mut findings =
        Vec::from_iter(findings.map(|it| it.as_str().unwrap().split(':').next().unwrap()));
    findings.sort();
    let guilty = [
        "Units of Bleed shutoff valve from Vendor D are removed early",
        "Units of Starter generator from Vendor D are removed early",
        "Vendor B is slow",
    ];
    assert_eq!(findings, guilty);
    let days = |vendor: &str| {
        repairs["vendors"][vendor]["turnaround_days"]
            .as_f64()
            .unwrap()
    };
    assert_near(&(days("Vendor B") / days("Vendor A")).into(), 1.7, 0.15);

    let spares = site.json(&["spares"]);
    assert_eq!(spares["currency"], "EUR");
    let stocks = Vec::from_iter(
        spares["components"]
            .as_object()
            .unwrap()
            .values()
            .map(|it| &it["stock"]),
    );
    let sum = |items: Vec<&serde_json::Value>, key: &str| {
        items
            .iter()
            .map(|it| it[key].as_i64().unwrap())
            .sum::<i64>()
    };
    let lines = || {
        stocks
            .iter()
            .flat_map(|it| it["lines"].as_array().unwrap())
            .collect()
    };
    let stations = stocks
        .iter()
        .flat_map(|it| it["stations"].as_object().unwrap().values());
    let counted =
        std::fs::read_to_string(paths.iter().find(|it| it.ends_with("stock.csv")).unwrap())
            .unwrap();
    let counted: i64 = counted
        .lines()
        .skip(1)
        .map(|it| it.split(',').nth(3).unwrap().parse::<i64>().unwrap())
        .sum();
    let expired = sum(stocks.clone(), "expired");
    assert_eq!(
        [sum(lines(), "on_hand"), sum(stations.collect(), "on_hand")],
        [counted - expired; 2]
    );
    assert_eq!(sum(lines(), "in_repair"), 50);
}
