//! The nightly refit, shared among worker processes on one database.

use std::process::Child;
use std::time::{Duration, Instant};

use crate::report::Report;
use crate::support::Site;

/// Linux counts processor time in these.
const TICKS_IN_A_SECOND: f64 = 100.0;

/// Killed when dropped.
struct Worker(Child);

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn nightly_refit(report: &mut Report, site: &Site, count: usize) {
    // Or the workers would first catch up with what was logged.
    site.sql(
        "delete from job_requests; delete from graphile_worker._private_jobs;
         update plans p set records_version = version from record_versions v
         where v.component_id = p.component_id and records_version < version",
    )
    .unwrap();
    site.sql("vacuum due_units, plans, past_months").unwrap();
    let workers =
        Vec::from_iter((0..count).map(|_| Worker(site.command(&["worker"]).spawn().unwrap())));
    site.finish_jobs();

    let own_time = || {
        workers
            .iter()
            .map(|it| processor_seconds(&it.0))
            .sum::<f64>()
    };
    let (began, start, before) = (
        site.value("select now()"),
        Instant::now(),
        [own_time(), busy_seconds()],
    );
    site.sql("insert into job_requests (task, subject, delay_seconds, priority) values ('refit_fleet', 0, 0, 5)").unwrap();
    while site.value(&format!(
        "select count(*) from plans where read_at < '{began}'"
    )) != "0"
    {
        assert!(
            start.elapsed() < Duration::from_secs(900),
            "the workers did not finish"
        );
        std::thread::sleep(Duration::from_millis(500));
    }
    let (all, own, busy) = (
        start.elapsed().as_secs_f64(),
        own_time() - before[0],
        busy_seconds() - before[1],
    );
    let review = site.value(&format!(
        "select extract(epoch from min(read_at) - '{began}') from plans"
    ));
    let result = format!(
        "{all:.0} s, of which the priors take {:.0}; {own:.0} s of processor time in onwing, {:.0} in the rest",
        review.parse::<f64>().unwrap(),
        busy - own
    );
    report.note(
        &format!("The nightly refit, with worker processes: {count}"),
        &result,
    );
}

/// Zero, but on Linux.
fn processor_seconds(process: &Child) -> f64 {
    seconds_in(&format!("/proc/{}/stat", process.id()), &[13, 14])
}

/// Of the whole machine.
fn busy_seconds() -> f64 {
    seconds_in("/proc/stat", &[1, 2, 3, 6, 7])
}

fn seconds_in(file: &str, fields: &[usize]) -> f64 {
    let text = std::fs::read_to_string(file).unwrap_or_default();
    let ticks = fields
        .iter()
        .filter_map(|&at| text.split_whitespace().nth(at)?.parse::<f64>().ok());
    ticks.sum::<f64>() / TICKS_IN_A_SECOND
}
