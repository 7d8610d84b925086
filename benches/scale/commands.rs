//! Timing whole commands.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::support::{Run, onwing};

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub fn median_of_five(mut time: impl FnMut() -> f64) -> f64 {
    let mut times = [(); 5].map(|()| time());
    times.sort_by(f64::total_cmp);
    times[2]
}

/// A command's seconds, and its peak memory in MiB where Linux reports that.
pub fn measure(mut command: Command) -> (f64, u64) {
    let start = Instant::now();
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (status, has_ended) = (
        format!("/proc/{}/status", child.id()),
        AtomicBool::new(false),
    );
    std::thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            let mut peak = 0;
            while !has_ended.load(Ordering::Relaxed) {
                peak = peak.max(peak_kibibytes(&status).unwrap_or(0));
                std::thread::sleep(Duration::from_millis(50));
            }
            peak / 1024
        });
        let (outcome, seconds) = (child.wait(), start.elapsed().as_secs_f64());
        has_ended.store(true, Ordering::Relaxed);
        assert!(outcome.unwrap().success(), "{command:?}");
        (seconds, watcher.join().unwrap())
    })
}

fn peak_kibibytes(status: &str) -> Option<u64> {
    let status = std::fs::read_to_string(status).ok()?;
    let line = status.lines().find_map(|it| it.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}

/// Writes a simulated fleet of so many aircraft, component types, units and removals, and returns its files.
pub fn simulate(folder: &Path, size: [f64; 4]) -> Vec<String> {
    let mut command = onwing(&["simulate", folder.to_str().unwrap()]);
    for (flag, count) in ["--aircraft", "--components", "--units", "--removals"]
        .into_iter()
        .zip(size)
    {
        command.args([flag, &format!("{count:.0}")]);
    }
    Run::of(&mut command, "").succeeded();
    let files = folder.read_dir().unwrap();
    files
        .map(|file| file.unwrap().path().display().to_string())
        .collect()
}
