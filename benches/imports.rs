//! How imports grow with their size, and what answers meanwhile. See docs/benchmarks.md.
//!
//! `cargo bench --bench imports -- [WORD]` runs the cases whose names hold that word.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use serde_json::json;
use support::{Client, Site, days_ago};

/// A kind of file at its usual size. Its rows crowd on one aircraft or component type, where any
/// work that grows faster than the rows would show.
struct FileCase {
    name: &'static str,
    rows: i64,
    header: &'static str,
    row: fn(i64) -> String,
}

const LARGE_IMPORT: i64 = 200_000;
const PHONES: usize = 20;

#[rustfmt::skip]
const CASES: &[FileCase] = &[
    FileCase { name: "components", rows: 500, header: "component,ata,lead_days", row: |n| format!("part {n},32,30") },
    FileCase { name: "aircraft", rows: 200, header: "aircraft,type", row: |n| format!("N{n},B737") },
    FileCase { name: "positions", rows: 500, header: "type,component,position", row: |n| format!("B737,seat,{n}") },
    FileCase { name: "parts", rows: 1000, header: "component,part,maker", row: |n| format!("tire,P{n},Acme") },
    FileCase { name: "categories", rows: 200, header: "group,category,terms", row: |n| format!("General,cause {n},word{n}") },
    FileCase { name: "usage", rows: 10_000, header: "aircraft,date,hours", row: |n| format!("N{},{},{}", n % 20, days_ago(n / 20), 99_000 - n / 4) },
    FileCase { name: "installations", rows: 3000, header: "aircraft,component,position,serial,installed_on,removed_on",
        row: |n| format!("N1,tire,{},S{n},{},{}", n % 6, days_ago(n / 6 + 1), days_ago(n / 6)) },
    FileCase { name: "removals", rows: 5000, header: "aircraft,component,position,date,serial_off,serial_on",
        row: |n| format!("N1,tire,{},{},S{},S{n}", n % 6, days_ago(n / 6), n + 6) },
    FileCase { name: "removals of one day, with serials", rows: 500, header: "aircraft,component,position,date,serial_off,serial_on",
        row: |n| format!("N1,tire,1,{},S{},S{n}", days_ago(3), n + 1) },
    FileCase { name: "removals of one day, with hours", rows: 500, header: "aircraft,component,position,date,hours",
        row: |n| format!("N1,tire,1,{},{n}", days_ago(3)) },
    FileCase { name: "stock", rows: 1000, header: "component,part,date,on_hand", row: |n| format!("tire,P{},{},{}", n % 10, days_ago(n / 10), n % 7) },
    FileCase { name: "movements", rows: 4000, header: "component,movement,quantity,date,reference",
        row: |n| format!("tire,{},{},{},PO{}", ["order", "receive", "issue"][n as usize % 3], 3 - n % 3, days_ago(n / 30), n / 3) },
    FileCase { name: "repairs", rows: 4000, header: "component,serial,vendor,sent_on,returned_on",
        row: |n| format!("tire,S{},V{},{},{}", n % 200, n % 5, days_ago(n / 200 * 10 + 5), days_ago(n / 200 * 10)) },
    FileCase { name: "flying", rows: 500, header: "aircraft,month,hours", row: |n| format!("N{},{}-{:02},200", n / 60, 2030 + n % 60 / 12, n % 12 + 1) },
    FileCase { name: "policies", rows: 200, header: "component,replace_at,clock,date", row: |n| format!("tire,{},hours,{}", 500 + n, days_ago(n)) },
    FileCase { name: "lives", rows: 10_000, header: "component,hours,event", row: |n| format!("tire,{},{}", 100 + n % 977, n % 2) },
];

fn main() {
    let word = std::env::args()
        .skip(1)
        .find(|it| !it.starts_with('-'))
        .unwrap_or_default();
    println!("| file | rows | first import, s | growth | second import, s | growth |");
    for case in CASES.iter().filter(|it| it.name.contains(&word)) {
        let [usual, large] = [case.rows, 10 * case.rows].map(|rows| seconds_to_import(case, rows));
        let columns = [0, 1].map(|at| {
            format!(
                "{:.2}, {:.2} | {:.1}",
                usual[at],
                large[at],
                large[at] / usual[at]
            )
        });
        println!(
            "| {} | {} | {} |",
            case.name,
            case.rows,
            columns.join(" | ")
        );
    }
    if "pages".contains(&word) {
        during_a_large_import();
    }
}

fn text(header: &str, rows: i64, row: fn(i64) -> String) -> String {
    Vec::from_iter([header.to_owned()].into_iter().chain((0..rows).map(row))).join("\n")
}

/// Into an empty database, and again, when every row is already there.
fn seconds_to_import(case: &FileCase, rows: i64) -> [f64; 2] {
    let site = Site::new();
    let file = site.file("file.csv", text(case.header, rows, case.row));
    [(); 2].map(|()| {
        let start = Instant::now();
        site.ok(&["import", &file]);
        start.elapsed().as_secs_f64()
    })
}

/// The server's own worker imports, as it does for an upload.
fn during_a_large_import() {
    let site = Site::with_fleet();
    let token = site.ok(&["token", "create", "bench", "--role", "mechanic"]);
    let (_server, client) = site.visit_as("planner");
    let row = |n: i64| {
        format!(
            "X{},seat {},1,{},S{},S{n}",
            n % 100,
            n / 100 % 20,
            days_ago(n / 2000),
            n + 2000
        )
    };
    let page = upload(
        &client,
        &text(
            "aircraft,component,position,date,serial_off,serial_on",
            LARGE_IMPORT,
            row,
        ),
    );
    let stage = || site.value("select stage from imports order by id desc limit 1");
    support::eventually("the preview", || stage() == "checked");
    client.post(&page, &[("do", "accept")]);
    let start = Instant::now();
    support::eventually("the import begins", || {
        site.value("select max(progress) from imports where stage = 'importing'") != "0"
    });

    std::thread::scope(|scope| {
        let phones = Vec::from_iter((0..PHONES).map(|number| {
            let (client, token) = (&client, &token);
            scope.spawn(move || log_until_saved(client, token, number))
        }));
        let paths = ["/healthz", "/", "/schedule", "/removals", "/log"];
        let mut times = paths.map(|_| Vec::new());
        while stage() == "importing" {
            for (path, times) in paths.iter().zip(&mut times) {
                let asked = Instant::now();
                client.page(path);
                times.push(asked.elapsed());
            }
            std::thread::sleep(Duration::from_millis(200));
        }
        println!(
            "{LARGE_IMPORT} removals: {} after {:.0?}",
            stage(),
            start.elapsed()
        );
        for (path, times) in paths.iter().zip(&mut times) {
            times.sort();
            let (count, slowest) = (times.len(), times[times.len() - 1]);
            println!(
                "  {path}: {count} answers, all 200; median {:.0?}, slowest {slowest:.0?}",
                times[count / 2]
            );
        }
        let slowest = phones.into_iter().map(|it| it.join().unwrap()).max();
        let saved = site.value("select count(*) from removals where cause = 'by phone'");
        println!(
            "  {saved} of {PHONES} entries saved; the slowest answer to one took {:.1?}",
            slowest.unwrap()
        );
    });
}

/// Returns the import's page.
fn upload(client: &Client, text: &str) -> String {
    let part = |name: &str| format!("--x\r\nContent-Disposition: form-data; name={name}\r\n\r\n");
    let (csrf, file) = (part("\"csrf\""), part("\"files\"; filename=\"log.csv\""));
    let body = format!("{csrf}{}\r\n{file}{text}\r\n--x--\r\n", client.csrf);
    let kind = [("content-type", "multipart/form-data; boundary=x")];
    client
        .send("POST", "/import", &kind, body.as_bytes())
        .header("location")
        .to_owned()
}

/// Tries again when the server says, as a phone does. Returns its longest wait for an answer.
fn log_until_saved(client: &Client, token: &str, number: usize) -> Duration {
    let entry = json!({ "aircraft": format!("PHONE{number}"), "component": "brake", "date": days_ago(0), "cause": "by phone" });
    let mut longest = Duration::ZERO;
    loop {
        let asked = Instant::now();
        let answer = client.api("/api/v1/removals", token, Some(&number.to_string()), &entry);
        longest = longest.max(asked.elapsed());
        match answer.status {
            201 => return longest,
            503 => std::thread::sleep(Duration::from_secs(
                answer.header("retry-after").parse().unwrap(),
            )),
            other => panic!("{other}: {}", answer.body),
        }
    }
}
