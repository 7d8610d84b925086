//! Several limits and their dates, units' own dates, flight logs, and the pages that show them.

mod changes;
mod expiry;
mod flights;
mod regional;
mod reviews;
mod several;
mod unknown_ages;

use serde_json::Value;

use crate::support::{Client, Site};

const TODAY: &str = "2026-12-24";

/// N1 flies 10 hours and 5 cycles a day, and has 5,000 hours and 2,500 cycles today.
fn site_with(files: &[&str]) -> Site {
    let site = Site::on(TODAY);
    let fleet = [
        "aircraft,hours_per_day,cycles_per_day\nN1,10,5",
        "aircraft,date,hours,cycles\nN1,2026-09-15,4000,2000\nN1,2026-12-24,5000,2500",
    ];
    site.import(&[&fleet, files].concat()).succeeded();
    site
}

/// The text of one key in each item of a list.
fn each(list: &Value, key: &str) -> Vec<String> {
    let text = |it: &Value| it.as_str().map_or_else(|| it.to_string(), str::to_owned);
    list.as_array()
        .unwrap()
        .iter()
        .map(|it| text(&it[key]))
        .collect()
}

/// The form on `page` that posts to `action`, sent with these changes.
fn send(
    client: &Client,
    page: &str,
    action: &str,
    changes: &[(&str, &str)],
) -> crate::support::Page {
    client.submit(
        action,
        &client.page(page),
        &format!("form[action='{action}']"),
        changes,
    )
}

#[track_caller]
fn assert_copy_plans_alike(site: &Site) {
    site.assert_copy_says_alike(&[
        &["schedule"],
        &["spares"],
        &["export", "limits"],
        &["export", "flights"],
    ]);
}
