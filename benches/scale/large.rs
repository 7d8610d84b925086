//! A large airline on one machine.

use std::time::Instant;

use serde_json::Value;

use crate::commands::{measure, simulate};
use crate::report::Report;
use crate::support::{Run, Server, Site};
use crate::{logging, pages, peers, workers};

const COMPONENTS: f64 = 1000.0;
const LOADED_TABLES: [&str; 5] = ["readings", "units", "installations", "removals", "fitments"];

pub fn run(report: &mut Report, share: f64) {
    let site = Site::blank();
    let folder = site.folder.path().join("fleet");
    let files = simulate(
        &folder,
        [500.0 * share, COMPONENTS, 250_000.0 * share, 1e6 * share],
    );
    import(report, &site, &files);
    let refit = refit(report, &site);

    let (server, client) = site.visit_as("admin");
    let token = site.ok(&["token", "create", "bench", "--role", "mechanic"]);
    site.finish_jobs();
    against_a_script(report, &server, &token, folder.to_str().unwrap(), refit);
    pages::when_idle(report, &site, &client);
    let entries = logging::entries(&site);
    logging::until_forecast(report, &site, &client, &token, &entries[..5]);
    pages::during_a_refit(report, &site, &client);
    let (first, second) = entries[5..].split_at(entries.len() / 2);
    let rate = logging::rate(&site, &server, &token, first);
    report.add(
        "Logging by 16 clients, beside a worker",
        "500 a second",
        &format!("{rate:.0}; none lost"),
        rate >= 500.0,
    );
    assert!(server.stop().success());
    let server = site.serve_with(&["--no-worker"]);
    let rate = logging::rate(&site, &server, &token, second);
    report.note("The same with no worker", &format!("{rate:.0}; none lost"));
    assert!(server.stop().success());
    for count in [1, 2, 4] {
        workers::nightly_refit(report, &site, count);
    }
}

fn import(report: &mut Report, site: &Site, files: &[String]) {
    let mut command = site.command(&["import"]);
    command.args(files);
    let (seconds, memory) = measure(command);
    let times = seconds / plain_copy(site);
    let result = format!("{times:.1} times ({seconds:.0} s); {memory} MiB");
    report.add(
        "Import of the large fleet",
        "5 times a `COPY`; 1 GiB",
        &result,
        times <= 5.0 && memory <= 1024,
    );
    site.sql("vacuum analyze").unwrap();
    site.sql("delete from job_requests").unwrap();
}

/// Returns the seconds of a usual one.
fn refit(report: &mut Report, site: &Site) -> f64 {
    let refit = || {
        let (seconds, memory) = measure(site.command(&["refit"]));
        site.sql("vacuum analyze").unwrap();
        (seconds, memory, format!("{seconds:.1} s; {memory} MiB"))
    };
    report.note(
        "Its first `refit`, with every contest and every cause",
        &refit().2,
    );
    let (seconds, memory, result) = refit();
    report.add(
        "Any later `refit`",
        "15 s; 1 GiB",
        &result,
        seconds <= 15.0 && memory <= 1024,
    );
    report.note(
        "`forecast` after a refit",
        &format!("{:.2} s", measure(site.command(&["forecast"])).0),
    );
    seconds
}

fn against_a_script(report: &mut Report, server: &Server, token: &str, folder: &str, refit: f64) {
    let output = Run::of(
        &mut peers::script("fleet_peer.py", &[folder, &server.url]),
        token,
    )
    .succeeded();
    let results: Value = serde_json::from_str(&output).unwrap();
    for (method, work, target) in [
        ("lr", "That refit against a script, with like bounds", 50.0),
        ("wald", "The same, with Wald bounds", 3.0),
    ] {
        let [seconds, bounds, forecasts] =
            ["seconds", "bounds", "forecasts"].map(|it| results[method][it].as_f64().unwrap());
        let times = seconds * COMPONENTS / refit;
        let result = format!(
            "{times:.1} times; bounds within {:.2}%, forecasts {:.1}%",
            100.0 * bounds,
            100.0 * forecasts
        );
        report.add(
            work,
            &format!("{target} times faster"),
            &result,
            times >= target,
        );
    }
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
