//! Forecasts, stock, replacement and the reports on them.

mod forecast;
mod imperfect_records;
mod known_laws;
mod models;
mod replacement;
mod reports;
mod same_answer;
mod stock;

use serde_json::Value;

use crate::support::{Site, days_ago};

/// Two aircraft at 10 h a day, each with a valve that is 900 h into a limit of 1,000 h. Valves all
/// but never fail, so one pair comes off in 10 days, the next in 110, and so on.
fn valves() -> Site {
    let (fitted, today) = (days_ago(90), days_ago(0));
    Site::with(&[
        "aircraft,type,hours_per_day\nN1,jet,10\nN2,jet,10",
        "component,clock,hard_limit,unit_cost,lead_days\nvalve,hours,1000,250,30",
        &format!(
            "aircraft,component,position,serial,installed_on,hours\nN1,valve,1,V1,{fitted},0\nN2,valve,1,V2,{fitted},0"
        ),
        &format!("aircraft,date,hours\nN1,{today},900\nN2,{today},900"),
        "component,time,event,count\nvalve,1000,0,100000000",
    ])
}

fn forecast_of(site: &Site, component: &str, flags: &[&str]) -> Value {
    site.json(&[&["forecast"], flags].concat())["components"][component].take()
}
