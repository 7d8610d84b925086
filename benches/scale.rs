//! A large airline on one machine. See docs/benchmarks.md.
//!
//! `cargo bench --bench scale -- [SHARE]` runs that share of the large fleet, such as 0.1. The
//! share scales the aircraft, the units and the removals; the component types stay at 1,000.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/support/mod.rs"]
mod support;

use std::process::Stdio;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use serde_json::json;
use support::{Client, Server, Site, days_ago};

const CLIENTS: usize = 16;
const LOGGING_SECONDS: u64 = 10;
const LOADED_TABLES: [&str; 5] = ["readings", "units", "installations", "removals", "fitments"];

fn main() {
    let share: f64 = std::env::args()
        .find_map(|it| it.parse().ok())
        .unwrap_or(1.0);
    let site = Site::blank();
    let files = simulate(&site, share);

    let (import, memory) = measure(
        &site,
        &[
            &["import"],
            &Vec::from_iter(files.iter().map(String::as_str))[..],
        ]
        .concat(),
    );
    let copy = plain_copy(&site);
    println!(
        "import: {import:.1} s, {memory} MiB; {:.1} times a plain COPY ({copy:.1} s)",
        import / copy
    );
    site.sql("vacuum analyze").unwrap();
    site.sql("delete from job_requests").unwrap();
    for round in ["first refit, with every contest", "refit"] {
        let (seconds, memory) = measure(&site, &["refit"]);
        println!("{round}: {seconds:.1} s, {memory} MiB");
    }
    site.sql("vacuum analyze").unwrap();

    let (server, client) = site.visit_as("admin");
    let token = site.ok(&["token", "create", "bench", "--role", "mechanic"]);
    site.finish_jobs();
    let entries = entries(&site);
    pages(&site, &client, "idle");
    time_to_forecast(&site, &client, &token, &entries[..5]);
    client.post("/jobs", &[("action", "run")]);
    pages(&site, &client, "during a refit");
    let (first, second) = entries[5..].split_at(entries.len() / 2);
    logging(&site, &server, &token, first, "beside a worker");
    assert!(server.stop().success());
    let server = site.serve_with(&["--no-worker"]);
    logging(&site, &server, &token, second, "with no worker");
}

fn simulate(site: &Site, share: f64) -> Vec<String> {
    let folder = site.folder.path().join("fleet");
    let [aircraft, units, removals] =
        [500.0, 250_000.0, 1e6].map(|all| format!("{:.0}", all * share));
    let size = [
        "--aircraft",
        &aircraft,
        "--components",
        "1000",
        "--units",
        &units,
        "--removals",
        &removals,
    ];
    print!(
        "{}",
        site.ok(&[&["simulate", folder.to_str().unwrap()], &size[..]].concat())
    );
    folder
        .read_dir()
        .unwrap()
        .map(|file| file.unwrap().path().display().to_string())
        .collect()
}

/// A command's seconds, and its peak memory in MiB where Linux reports that.
fn measure(site: &Site, arguments: &[&str]) -> (f64, u64) {
    let (start, mut peak) = (Instant::now(), 0);
    let mut child = site
        .command(arguments)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        });
        peak = peak.max(kibibytes.unwrap_or(0));
        std::thread::sleep(Duration::from_millis(50));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed().as_secs_f64(), peak / 1024)
}

/// The seconds that PostgreSQL takes to load the imported rows into tables with the same indexes.
fn plain_copy(site: &Site) -> f64 {
    let load = |table: &str| {
        site.sql(&format!("create table copied (like {table} including indexes); copy {table} to program 'cat > copied.tsv'")).unwrap();
        let start = Instant::now();
        site.sql("copy copied from 'copied.tsv'").unwrap();
        let seconds = start.elapsed().as_secs_f64();
        site.sql("drop table copied; copy (select where false) to program 'rm copied.tsv'")
            .unwrap();
        seconds
    };
    LOADED_TABLES.map(load).iter().sum()
}

fn pages(site: &Site, client: &Client, when: &str) {
    const TIMES: usize = 20;
    let paths = [
        "/",
        "/schedule",
        "/schedule?aircraft=ID",
        "/schedule/packages",
        "/schedule/flying",
        "/spares",
        "/purchases",
        "/backtest",
        "/reliability",
        "/reliability/levels",
        "/reliability/investigations",
        "/aircraft",
        "/aircraft/ID",
        "/aircraft/ID/labels",
        "/aircraft/ID/readings",
        "/components",
        "/components/ID",
        "/components/ID/analysis",
        "/components/ID/analysis/compare",
        "/components/ID/analysis/positions",
        "/components/ID/analysis/worksheet",
        "/components/ID/analysis/networks",
        "/components/ID/analysis/series",
        "/components/ID/analysis/repairs",
        "/components/ID/analysis/records",
        "/components/ID/analysis/history",
        "/components/ID/ledger",
        "/components/ID/spares",
        "/components/ID/replacement",
        "/causes",
        "/causes?component=ID",
        "/causes/review",
        "/removals",
        "/removals?component=ID",
        "/removals/EVENT",
        "/log?aircraft=SIM-00ID",
        "/readings",
        "/findings",
        "/search?q=SID0-1",
        "/quality",
        "/import",
        "/types",
        "/audit",
        "/jobs",
    ];
    let event: usize = site.value("select min(id) from removals").parse().unwrap();
    println!("pages, {when}: 95th percentile and slowest of {TIMES} requests");
    for path in paths {
        let time = |round: usize| {
            let path = path
                .replace("ID", &(10 + round).to_string())
                .replace("EVENT", &(event + 997 * round).to_string());
            let start = Instant::now();
            let status = client.get(&path).status;
            assert!(status < 400, "{path}: {status}");
            start.elapsed()
        };
        let mut times: Vec<_> = (0..TIMES).map(time).collect();
        times.sort();
        println!(
            "  {:>6} {:>6} ms  {path}",
            times[TIMES * 95 / 100 - 1].as_millis(),
            times[TIMES - 1].as_millis()
        );
    }
}

/// A removal for each of many fitted units, at today's hours.
fn entries(site: &Site) -> Vec<serde_json::Value> {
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

fn time_to_forecast(site: &Site, client: &Client, token: &str, entries: &[serde_json::Value]) {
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
        support::eventually("the forecast follows", || site.value(&behind) == "0");
        start.elapsed()
    };
    let times: Vec<_> = entries.iter().map(time).collect();
    println!("a logged removal reaches its forecast in: {times:.2?}");
}

fn logging(site: &Site, server: &Server, token: &str, entries: &[serde_json::Value], how: &str) {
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
    println!(
        "logging, {CLIENTS} clients, {how}: {rate:.0} a second; {} of {logged} lost",
        before + logged - stored()
    );
}
