use serde_json::json;

use super::{TODAY, actions, stock, sum};
use crate::fleets::file;
use crate::support::{Site, assert_near};

/// December 2024 to November 2026.
fn months(format: &str) -> Vec<String> {
    let first = chrono::NaiveDate::from_ymd_opt(2024, 12, 1).unwrap();
    Vec::from_iter((0..24).map(|it| (first + chrono::Months::new(it)).format(format).to_string()))
}

fn sheet(seals: &str) -> String {
    let header = months("%b%y").join(",").to_uppercase();
    format!(
        "Item Ref no,DESCRIPTION,Lead Time (months),PRICE (£),{header}\n7,SEAL,2,6.75,{seals}\n8,SEAL,0,0,{}",
        ["0,0,3"; 8].join(",")
    )
}

fn half_year(site: &Site, component: &str) -> serde_json::Value {
    site.json(&["forecast", "--horizon", "6m"])["components"][component].take()
}

#[test]
fn a_sheet_by_month_gives_a_forecast_and_an_order_with_no_aircraft() {
    let site = Site::on(TODAY);
    let steady = sheet(&["10"; 24].join(","));
    site.import(&[&steady]).succeeded();
    assert_eq!(site.value("select string_agg(concat_ws(' ', name, note, lead_days, unit_cost, currency), ', ' order by name) from components"), "7 SEAL 61 6.75 GBP, 8 SEAL 0");
    let seals = half_year(&site, "7");
    assert_near(&seals["mean"], 60.0, 0.7);
    assert_eq!(seals["basis"], "issue history");
    assert_near(&half_year(&site, "8")["mean"], 6.0, 0.5);

    site.import(&["component,on_hand\n7,20"]).succeeded();
    assert_eq!(sum(&stock(&site, "7")), [50, 20, 0, 0, 30]);
    assert_eq!(actions(&site), ["7: buy 30"]);
    site.assert_copy_says_alike(&[&["spares"], &["export", "demand"], &["backtest"]]);
    site.import(&[&steady]).succeeded();
    assert_eq!(site.value("select count(*) from imports"), "2");
}

#[test]
fn a_corrected_sheet_replaces_its_figures_and_can_be_undone() {
    let site = Site::on(TODAY);
    site.import(&[&sheet(&["10"; 24].join(","))]).succeeded();
    let before = site.ok(&["export", "demand"]);
    site.import(&[&sheet(&["0,10"; 12].join(","))]).succeeded();
    assert_eq!(
        site.value("select sum(quantity) from demand where component_id = 1"),
        "120"
    );
    site.ok(&["imports", "undo", "2"]);
    assert_eq!(site.ok(&["export", "demand"]), before);
    site.import(&[&sheet(&format!("2.5,x,{}", ["1"; 22].join(",")))])
        .refused(&[
            "line 2",
            "under DEC24, 2.5 is not a whole number",
            "under JAN25",
        ]);
}

#[test]
fn a_list_of_issues_adds_up_and_is_not_taken_for_a_count() {
    let site = Site::on(TODAY);
    let rows = months("rag,%Y-%m-15,")
        .into_iter()
        .flat_map(|it| [format!("{it}7"), format!("{it}3")]);
    site.import(&[
        &file("component,date,quantity", rows),
        "component,date,quantity\ntape,2026-12-01,4",
    ])
    .succeeded();
    assert_near(&half_year(&site, "rag")["mean"], 60.0, 0.7);
    assert_eq!(stock(&site, "tape")["lines"][0]["on_hand"], 4);
    let then = site.json(&["forecast", "--as-of", "2025-06-20"])["components"]["rag"].take();
    assert_eq!(then["removals"], 6);
}

#[test]
fn issues_come_by_form_by_api_and_from_the_ledger() {
    let site = Site::on(TODAY);
    let issues = months("rag,issue,5,%Y-%m-15");
    site.import(&[
        "component,on_hand,date\nrag,200,2024-12-01",
        &file("component,movement,quantity,date", issues),
        "component,ata\ntape,20",
    ])
    .succeeded();
    assert_near(&half_year(&site, "rag")["mean"], 30.0, 0.7);
    let (server, client) = site.visit_as("planner");
    let path = format!(
        "/components/{}/issues",
        site.value("select id from components where name = 'tape'")
    );
    client.submit(
        &path,
        &client.page(&path),
        "form.card",
        &[("date", "2026-10-01"), ("quantity", "4")],
    );
    let token = site.ok(&["token", "create", "stores", "--role", "planner"]);
    let row = json!({ "component": "tape", "date": "2026-11", "quantity": 6 });
    assert_eq!(
        [(); 2].map(|()| server
            .stranger()
            .api("/api/v1/demand", &token, None, &row)
            .status),
        [201, 200]
    );
    assert_eq!(client.page(&path).texts("td.number"), ["6", "4"]);
    assert!(half_year(&site, "tape")["mean"].as_f64() > Some(20.0));
}

#[test]
fn a_history_that_stopped_long_ago_is_not_read_as_years_of_no_use() {
    let site = Site::on("2031-06-01");
    site.import(&[&sheet(&["10"; 24].join(","))]).succeeded();
    let seals = half_year(&site, "7");
    assert_near(&seals["mean"], 60.0, 0.7);
    assert!(seals["notes"].to_string().contains("stops in Nov 2026"));
}

#[test]
fn what_could_be_something_else_is_read_as_a_count_or_asked_about() {
    let site = Site::on(TODAY);
    let import =
        |name: &str, text: &str| site.run(&["import", "--dry-run", &site.file(name, text)]);
    let kind = |name, text: &str| {
        import(name, text)
            .succeeded()
            .lines()
            .nth(1)
            .unwrap()
            .split_whitespace()
            .nth(1)
            .unwrap()
            .to_owned()
    };
    let day = |date: &str| String::from_iter((0..250).map(|it| format!("\np{it},{date},1")));
    let (header, [first, second]) = (
        "component,date,quantity",
        ["2026-10-01", "2026-11-01"].map(day),
    );
    assert_eq!(kind("a.csv", &format!("{header}{first}")), "stock");
    assert_eq!(kind("a.csv", &format!("{header}{first}{second}")), "demand");
    assert_eq!(
        kind("issues2.csv", "Part,Month,Qty\nP-1,2026-10,4"),
        "demand"
    );
    assert_eq!(
        kind(
            "a.csv",
            "Component,Issue Date,Qty Issued,A/C Reg\nrag,2026-10-01,4,N1"
        ),
        "demand"
    );
    for (name, text, why) in [
        (
            "stock.csv",
            &*format!("{header}{first}{second}"),
            "several days for one part",
        ),
        (
            "a.csv",
            "Component,2026-09,2026-10,On hand\nrag,1,2,30",
            "a column for each month",
        ),
        (
            "a.csv",
            "Component,Measure,2026-09,2026-10\nrag,Issues,1,2\nrag,Closing,30,28",
            "differ in Measure",
        ),
        (
            "a.csv",
            "Component,2026-01-01,2026-04-01,2026-07-01\nrag,1,2,3",
            "as quarters are",
        ),
        (
            "issues.csv",
            "Component,Date,Qty\nrag,2026-01-01,-1\nrag,2026-02-01,-1\nrag,2026-03-01,-1",
            "as positive numbers",
        ),
    ] {
        import(name, text).refused(&[why]);
    }
}

#[test]
fn an_older_history_of_another_part_adds_no_empty_months_and_an_old_count_is_doubted() {
    let site = Site::on(TODAY);
    site.import(&[
        "component,2026-09,2026-10,2026-11\nrag,10,10,10",
        "component,date,quantity\ntape,2025-01-05,1\ntape,2025-02-05,1",
        "component,on_hand,date\nrag,60,2026-09-30",
    ])
    .succeeded();
    assert!(
        half_year(&site, "rag")["notes"]
            .to_string()
            .contains("from Sep 2026 to Nov 2026")
    );
    assert!(
        actions(&site)[0].starts_with("rag: count"),
        "{:?}",
        actions(&site)
    );
}
