use serde_json::Value;

use super::fit::run_on;
use crate::support::assert_near;

#[test]
fn a_column_one_step_behind_explains_the_series() {
    let load = |step: u32| f64::from(step * step * 7 % 23);
    let rows: String = (1..=24)
        .map(|step| format!("{},{}\n", 5.0 + 2.0 * load(step - 1), load(step)))
        .collect();
    let flags = [
        "--test",
        "3",
        "--lags",
        "1",
        "--hidden",
        "1",
        "--explanatory",
        "Load",
        "--json",
    ];
    let run = run_on("series", &format!("value,load\n{rows}"), &flags);
    let result: Value = serde_json::from_str(&run.succeeded()).unwrap();
    assert_eq!(result["chosen"], "ar_explanatory");
    assert_near(
        &result["models"]["ar_explanatory"]["forecasts"][2],
        5.0 + 2.0 * load(23),
        1e-3,
    );
}

#[test]
fn bad_series_are_refused_with_the_place() {
    let explained = ["--test", "1", "--explanatory", "load"];
    run_on("series", "value\n1\nmany\n", &["--test", "1"]).refused(&["given.csv", "line 3"]);
    run_on("series", "value,load\n1,x\n", &explained).refused(&["line 2", "load"]);
    run_on("series", "value\n1\n", &explained).refused(&["has no column load"]);
    run_on("series", "value\n1\n2\n", &["--test", "1"]).refused(&["given.csv", "need 9"]);
}

#[test]
fn a_blank_between_values_is_refused_unless_every_row_has_one() {
    let flags = ["--test", "2", "--hidden", "1"];
    let values = ["value", "3", "1", "4", "1", "5", "9", "2", "6", "5", "3"];
    let printed = |text: &str| run_on("series", text, &flags).succeeded();
    let plain = printed(&values.join("\n"));
    assert!(plain.contains("Improvement over AR") && plain.contains("+0.0%"));
    assert_eq!(printed(&(values.join("\n") + "\n\n\n")), plain);
    assert_eq!(printed(&values.join("\r\n\r\n")), plain);
    assert_eq!(
        printed(&format!("value\n{}", values[1..].join("\n\n"))),
        plain
    );

    run_on("series", "value\n1\n2\n\n3\n", &flags).refused(&["line 4", "value"]);
    run_on("series", "value\n\n1\n\n\n\n3\n", &flags).refused(&["line 5", "value"]);
}
