//! The pages of the large fleet. Each is asked for 20 times, for different aircraft or component types where it names one.

use crate::commands::seconds;
use crate::report::Report;
use crate::support::{Client, Site, eventually};

const TIMES: usize = 20;
/// These answer at once, and train in the background. So they come last.
const TRAINING: [&str; 2] = [
    "/components/ID/analysis/networks",
    "/components/ID/analysis/series",
];
const PATHS: &[&str] = &[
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

/// In milliseconds.
struct PageTimes {
    path: &'static str,
    first: f64,
    /// The 95th percentile.
    usual: f64,
}

pub fn when_idle(report: &mut Report, site: &Site, client: &Client) {
    let times = time_all(site, client, 10);
    add(
        report,
        "Pages of the large fleet, 95th percentile",
        100.0,
        &times,
        |it| it.usual,
    );
    add(report, "Their first requests", 500.0, &times, |it| it.first);
    let trained = |path: &str, id: usize| {
        let path = path.replace("ID", &id.to_string());
        seconds(|| {
            eventually("the training ends", || {
                client.get(&path).header("refresh").is_empty()
            })
        })
    };
    trained(TRAINING[1], 10 + TIMES - 1);
    let slowest = TRAINING
        .iter()
        .flat_map(|path| (100..103).map(|id| trained(path, id)))
        .fold(0.0, f64::max);
    report.note(
        "Until the Networks or Series page has its results, slowest of 6",
        &format!("{slowest:.1} s"),
    );
}

pub fn during_a_refit(report: &mut Report, site: &Site, client: &Client) {
    client.post("/jobs", &[("action", "run")]);
    add(
        report,
        "Pages during a refit, 95th percentile",
        300.0,
        &time_all(site, client, 30),
        |it| it.usual,
    );
    let last = TRAINING[1].replace("ID", &(30 + TIMES - 1).to_string());
    eventually("the training ends", || {
        client.get(&last).header("refresh").is_empty()
    });
}

fn add(
    report: &mut Report,
    work: &str,
    target: f64,
    times: &[PageTimes],
    of: fn(&PageTimes) -> f64,
) {
    let slowest = times.iter().max_by(|a, b| of(a).total_cmp(&of(b))).unwrap();
    let met = times.iter().filter(|it| of(it) < target).count();
    let result = format!(
        "{met} of {}; the slowest is `{}`, {:.0} ms",
        times.len(),
        slowest.path,
        of(slowest)
    );
    report.add(
        work,
        &format!("All under {target} ms"),
        &result,
        met == times.len(),
    );
}

fn time_all(site: &Site, client: &Client, first_id: usize) -> Vec<PageTimes> {
    let event: usize = site.value("select min(id) from removals").parse().unwrap();
    let time_page = |&path: &&'static str| {
        let time = |round: usize| {
            let path = path
                .replace("ID", &(first_id + round).to_string())
                .replace("EVENT", &(event + 997 * round).to_string());
            1000.0 * seconds(|| assert!(client.get(&path).status < 400, "{path}"))
        };
        let mut times = Vec::from_iter((0..TIMES).map(time));
        let first = times[0];
        times.sort_by(f64::total_cmp);
        let usual = times[TIMES * 95 / 100 - 1];
        eprintln!("  {usual:>5.0} ms, {first:>5.0} at first  {path}");
        PageTimes { path, first, usual }
    };
    PATHS.iter().chain(&TRAINING).map(time_page).collect()
}
