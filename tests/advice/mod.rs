//! From forecasts to what a planner does: the one answer, the shortage board, budgets and consumables.

mod board;
mod consumables;
mod deliveries;
mod money;
mod provision;
mod regional;

use serde_json::Value;

use crate::support::Site;

const TODAY: &str = "2026-12-24";

/// Of each component type, N1 has two that never fail, and come off at 1,000 hours. It flies 10 hours a day,
/// and is based at WEST. They are next due in 10 days and in 50, and then every 100 days.
fn site_with(components: &str, files: &[&str]) -> Site {
    let names = Vec::from_iter(
        components
            .lines()
            .skip(1)
            .map(|it| it.trim().split(',').next().unwrap()),
    );
    let each = |header: &str, rows: &str| {
        names.iter().fold(header.to_owned(), |file, name| {
            file + "\n" + &rows.replace('#', name)
        })
    };
    let site = Site::on(TODAY);
    let fleet = [
        "aircraft,hours_per_day,base\nN1,10,West",
        components,
        &each("component,clock,hard_limit", "#,hours,1000"),
        &each("component,time,event,count", "#,1000,0,100000000"),
        "aircraft,date,hours\nN1,2026-09-25,4100\nN1,2026-12-24,5000",
        &each(
            "aircraft,component,installed_on,position,serial,hours",
            "N1,#,2026-09-25,1,A,4100\nN1,#,2026-11-04,2,B,4500",
        ),
    ];
    site.import(&[&fleet, files].concat()).succeeded();
    site
}

fn stock(site: &Site, component: &str) -> Value {
    site.json(&["spares"])["components"][component]["stock"].take()
}

/// Such as "valve: borrow 1, buy 2", in the board's order.
fn actions(site: &Site) -> Vec<String> {
    let line = |it: &Value| {
        let actions = it["actions"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| format!("{} {}", it["action"].as_str().unwrap(), it["quantity"]));
        format!(
            "{}: {}",
            it["component"].as_str().unwrap(),
            Vec::from_iter(actions).join(", ")
        )
    };
    site.json(&["shortages"])["shortages"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect()
}

/// Needed, on hand, coming, not usable and short.
fn sum(stock: &Value) -> [i64; 5] {
    ["needed", "on_hand", "coming", "no_cover", "short"]
        .map(|it| stock["need"][it].as_i64().unwrap())
}
