//! Whole commands and pages, timed against their targets. See docs/benchmarks.md.
//!
//! `cargo bench --bench scale -- [PART...] [SHARE] [--airline FILE] [--histories FILE]`
//!
//! The share, such as 0.1, scales the large fleet's aircraft, units and removals; its component types
//! stay at 1,000. The files take the place of the simulated small airline and issue histories.

mod commands;
mod large;
mod logging;
mod pages;
mod peers;
mod report;
mod small;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/support/mod.rs"]
mod support;
mod workers;

const PARTS: [&str; 6] = [
    "airline",
    "lives",
    "types",
    "histories",
    "regional",
    "large",
];

fn main() {
    let arguments = Vec::from_iter(std::env::args());
    let has = |word: &str| arguments.iter().any(|it| it == word);
    let wants = |part| has(part) || !PARTS.into_iter().any(has);
    let file = |flag| {
        arguments
            .iter()
            .skip_while(|it| *it != flag)
            .nth(1)
            .cloned()
    };
    let mut report = report::Report::default();
    if wants("airline") {
        small::airline(&mut report, file("--airline"));
    }
    if wants("lives") {
        small::many_lives(&mut report);
    }
    if wants("types") {
        small::many_types(&mut report);
    }
    if wants("histories") {
        small::issue_histories(&mut report, file("--histories"));
    }
    if wants("regional") {
        small::regional(&mut report);
    }
    if wants("large") {
        let share = arguments.iter().find_map(|it| it.parse().ok());
        large::run(&mut report, share.unwrap_or(1.0));
    }
    report.print();
}
