//! Logging removals on the large fleet, through the API.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use serde_json::json;

use crate::report::Report;
use crate::support::{Client, Server, Site, days_ago, eventually};

const CLIENTS: usize = 16;
const LOGGING_SECONDS: u64 = 10;

/// A removal for each of many fitted units, at today's hours.
pub fn entries(site: &Site) -> Vec<serde_json::Value> {
    let rows = site.sql(
        "select json_build_object('aircraft', registration, 'component', c.name, 'position', position,
             'serial_off', serial, 'serial_on', serial || 'X', 'hours', round(hours_per_day * 1825))::text
         from fitments f join aircraft a on a.id = aircraft_id join components c on c.id = component_id
         where removal_id is null order by md5(serial) limit 20000",
    );
    let entry = |row: &String| {
        let mut entry: serde_json::Value = serde_json::from_str(row).unwrap();
        (entry["date"], entry["cause"]) = (json!(days_ago(0)), json!("INOP"));
        entry
    };
    rows.unwrap().iter().map(entry).collect()
}

pub fn until_forecast(
    report: &mut Report,
    site: &Site,
    client: &Client,
    token: &str,
    entries: &[serde_json::Value],
) {
    let time = |entry: &serde_json::Value| {
        let start = Instant::now();
        assert_eq!(
            client.api("/api/v1/removals", token, None, entry).status,
            201
        );
        let behind = format!(
            "select count(*) from plans join record_versions using (component_id) join components on id = component_id
             where records_version < version and name = '{}'",
            entry["component"].as_str().unwrap()
        );
        eventually("the forecast follows", || site.value(&behind) == "0");
        start.elapsed()
    };
    let slowest = entries.iter().map(time).max().unwrap().as_secs_f64();
    report.add_seconds(
        "From a logged removal to its forecast, slowest of 5",
        3.0,
        slowest,
    );
}

/// Entries a second. Panics if any is lost.
pub fn rate(site: &Site, server: &Server, token: &str, entries: &[serde_json::Value]) -> f64 {
    site.sql("delete from graphile_worker._private_jobs where locked_at is null")
        .unwrap();
    let stored = || {
        site.value("select count(*) from removals")
            .parse::<usize>()
            .unwrap()
    };
    let (before, next, start) = (stored(), AtomicUsize::new(0), Instant::now());
    let log = || {
        let client = server.stranger();
        let in_time = || {
            (start.elapsed().as_secs() < LOGGING_SECONDS)
                .then(|| entries.get(next.fetch_add(1, Ordering::Relaxed)))?
        };
        let statuses = std::iter::from_fn(in_time)
            .map(|entry| client.api("/api/v1/removals", token, None, entry).status);
        statuses.inspect(|&status| assert_eq!(status, 201)).count()
    };
    let logged: usize = std::thread::scope(|scope| {
        [(); CLIENTS]
            .map(|()| scope.spawn(log))
            .map(|it| it.join().unwrap())
    })
    .iter()
    .sum();
    let rate = logged as f64 / start.elapsed().as_secs_f64();
    assert_eq!(stored(), before + logged);
    rate
}
