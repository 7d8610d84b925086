//! The commands that people wait for. Each starts and stops the private database, as it does with no server running.

use std::fmt::Write;
use std::os::unix::fs::PermissionsExt;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

use crate::commands::{measure, median_of_five, seconds, simulate};
use crate::peers;
use crate::report::Report;
use crate::support::{Site, days_ago, onwing};

const WHAT_IF: &str = "/purchases?more_flying=20";

/// A folder for files, with a private database in it.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        // Run by root, PostgreSQL has an account of its own.
        std::fs::set_permissions(folder.path(), std::fs::Permissions::from_mode(0o755)).unwrap();
        Self(folder)
    }

    fn file(&self, name: &str, content: &str) -> String {
        let path = self.0.path().join(name);
        std::fs::write(&path, content).unwrap();
        path.display().to_string()
    }

    fn import(&self, files: &[String]) {
        self.once(&Vec::from_iter(
            ["import"]
                .into_iter()
                .chain(files.iter().map(String::as_str)),
        ));
    }

    fn once(&self, arguments: &[&str]) -> f64 {
        let mut command = onwing(arguments);
        command.arg("--data-dir").arg(self.0.path().join("data"));
        measure(command).0
    }

    fn usually(&self, arguments: &[&str]) -> f64 {
        median_of_five(|| self.once(arguments))
    }
}

pub fn airline(report: &mut Report, file: Option<String>) {
    let desk = Desk::new();
    let simulated = || simulate(&desk.0.path().join("fleet"), [10.0, 230.0, 2300.0, 2500.0]);
    desk.import(&file.map_or_else(simulated, |it| vec![it]));
    let export = desk.usually(&["export", "installations"]);
    let forecast = |report: &mut Report, work| {
        let seconds = desk.usually(&["forecast"]);
        let result = format!("{:.1} times ({seconds:.2} s)", seconds / export);
        report.add(work, "3 times an export", &result, seconds <= 3.0 * export);
    };
    forecast(report, "`forecast` on a small airline, never refitted");
    report.add_seconds(
        "Its first `refit`, with every contest",
        1.5,
        desk.once(&["refit"]),
    );
    report.add_seconds("Any later `refit`", 1.5, desk.usually(&["refit"]));
    forecast(report, "`forecast` after a refit");
}

pub fn many_lives(report: &mut Report) {
    let (desk, mut rng) = (Desk::new(), Xoshiro256PlusPlus::seed_from_u64(1));
    let mut rows = String::from("time,event\n");
    for _ in 0..100_000 {
        let (life, watched) = (
            1000.0 * (-rng.r#gen::<f64>().ln()).powf(1.0 / 2.2),
            rng.gen_range(1.0..2500.0),
        );
        writeln!(
            rows,
            "{:.3},{}",
            life.min(watched),
            u8::from(life < watched)
        )
        .unwrap();
    }
    let file = desk.file("lives.csv", &rows);
    let ours = median_of_five(|| measure(onwing(&["fit", &file])).0);
    let theirs = median_of_five(|| measure(peers::script("fit_peer.py", &[&file])).0);
    let result = format!("{:.1} times ({ours:.2} s)", theirs / ours);
    report.add(
        "`fit` on 100,000 lives, against a script",
        "10 times faster",
        &result,
        theirs >= 10.0 * ours,
    );
}

pub fn many_types(report: &mut Report) {
    let (desk, mut rng) = (Desk::new(), Xoshiro256PlusPlus::seed_from_u64(1));
    let mut rows = String::from("aircraft,component,date\n");
    for part in 0..5000 {
        for _ in 0..rng.gen_range(1..=6) {
            let (aircraft, date) = (rng.gen_range(1..=20), days_ago(rng.gen_range(0..1825)));
            writeln!(rows, "N{aircraft},Part {part},{date}").unwrap();
        }
    }
    desk.import(&[desk.file("log.csv", &rows)]);
    report.add_seconds(
        "`forecast` on 5,000 types with 1 to 6 removals each",
        4.0,
        desk.usually(&["forecast"]),
    );

    let desk = Desk::new();
    desk.import(&simulate(
        &desk.0.path().join("fleet"),
        [10.0, 5000.0, 50_000.0, 15_000.0],
    ));
    report.add_seconds(
        "The same with 50,000 fitted units and stock",
        4.0,
        desk.usually(&["forecast"]),
    );
}

pub fn issue_histories(report: &mut Report, file: Option<String>) {
    let (desk, mut rng) = (Desk::new(), Xoshiro256PlusPlus::seed_from_u64(1));
    let simulated = || {
        let mut rows = String::from("component,date,quantity\n");
        for part in 0..2500 {
            let (chance, most) = (rng.gen_range(0.05..0.5), rng.gen_range(1..=6));
            for month in 0..60 {
                if rng.gen_bool(chance) {
                    writeln!(
                        rows,
                        "Part {part},{},{}",
                        days_ago(30 * month),
                        rng.gen_range(1..=most)
                    )
                    .unwrap();
                }
            }
        }
        desk.file("issues.csv", &rows)
    };
    desk.import(&[file.unwrap_or_else(simulated)]);
    report.add_seconds(
        "`forecast` on 2,500 issue histories",
        3.0,
        desk.usually(&["forecast"]),
    );
}

/// As its planner would ask, with a server running.
pub fn regional(report: &mut Report) {
    let site = Site::on("2026-12-23");
    site.import_regional();
    site.ok(&["refit"]);
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    client.page(WHAT_IF).says(&["These figures are a what-if"]);
    let page = |path| median_of_five(|| seconds(|| drop(client.page(path))));
    report.add_seconds(
        "A what-if on the regional airline, for all its types",
        0.3,
        page(WHAT_IF),
    );
    let budgets = page("/purchases?budget=500000").max(page("/purchases/budget"));
    report.add_seconds(
        "The best use of a budget, or next year's budget",
        0.3,
        budgets,
    );

    let parts = site.sql(
        "select concat_ws(',', name, unit_cost, coalesce(repair_days, lead_days), count(*) / 4.0)
         from components c join removals on component_id = c.id group by c.id",
    );
    let parts = site.file(
        "parts.csv",
        format!(
            "component,unit_cost,repair_days,demand_per_year\n{}",
            parts.unwrap().join("\n")
        ),
    );
    let stations = "station,main,transit_days,share\nHUB,yes,0,0.5\nNORTH,no,1,0.25\nWEST,no,1,0.15\nISLE,no,3,0.1";
    let stations = site.file("stations.csv", stations);
    let provision = || {
        measure(onwing(&[
            "provision",
            &parts,
            "--stations",
            &stations,
            "--budget",
            "8000000",
        ]))
        .0
    };
    report.add_seconds(
        "`provision` for its parts and stations",
        0.3,
        median_of_five(provision),
    );
}
