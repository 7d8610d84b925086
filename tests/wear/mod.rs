//! Readings of wear: how they come in, and what they do to dates and forecasts.

mod accuracy;
mod entering;
mod regional;

use serde_json::Value;

use crate::support::Site;

const TODAY: &str = "2026-12-24";

#[track_caller]
fn scheduled(site: &Site, serial: &str) -> Value {
    let schedule = site.json(&["schedule"]);
    let mut units = schedule["units"].as_array().unwrap().iter();
    units.find(|it| it["serial"] == serial).unwrap().clone()
}
