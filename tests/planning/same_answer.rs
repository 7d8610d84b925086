//! The same records give the same answer, however it is reached.

use std::fmt::Write;

use super::valves;
use crate::support::{Site, assert_near, days_ago};

const COMMANDS: [&[&str]; 4] = [
    &["forecast", "--json"],
    &["schedule", "--json"],
    &["spares", "--json"],
    &["forecast", "--json", "--horizon", "90d"],
];

#[test]
fn what_a_refit_stored_is_what_would_be_worked_out_afresh() {
    let site = Site::on("2026-12-23");
    site.import_regional();
    let afresh = COMMANDS.map(|it| site.ok(it));
    site.ok(&["refit"]);
    for (command, afresh) in COMMANDS.iter().zip(afresh) {
        assert!(site.ok(command) == afresh, "{command:?}");
    }
}

#[test]
fn stored_plans_answer_only_until_a_record_changes_or_the_day_ends() {
    let site = valves();
    let mean = |flags: &[&str]| {
        site.json(&[&["forecast"], flags].concat())["components"]["valve"]["mean"].clone()
    };
    let real = mean(&[]);
    site.ok(&["refit"]);
    site.sql("update plans set detail = jsonb_set(detail, '{forecast,mean}', '777')")
        .unwrap();
    assert_eq!(mean(&[]), 777.0);
    let [today, tomorrow] = [0, -1].map(|it| days_ago(it).to_string());
    for flags in [
        ["--as-of", &today],
        ["--today", &tomorrow],
        ["--horizon", "13m"],
    ] {
        assert_ne!(mean(&flags), 777.0, "{flags:?}");
    }
    site.import(&["aircraft,type,hours_per_day\nN3,glider,1"])
        .succeeded();
    assert_eq!(mean(&[]), real);
}

#[cfg(target_os = "linux")]
#[test]
fn one_core_gives_what_all_of_them_give() {
    let site = Site::with_fleet();
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let cores = status
        .lines()
        .find_map(|it| it.strip_prefix("Cpus_allowed_list:"));
    let first_core = cores.unwrap().trim().split([',', '-']).next().unwrap();
    for arguments in [
        &["schedule", "--json"][..],
        &["spares", "--json"],
        &["backtest", "--json", "--quarters", "2"],
    ] {
        let mut pinned = std::process::Command::new("taskset");
        pinned
            .args(["-c", first_core])
            .arg(site.command(&[]).get_program())
            .args(arguments);
        pinned.env("DATABASE_URL", site.database_url());
        assert!(
            crate::support::Run::of(&mut pinned, "").succeeded() == site.ok(arguments),
            "{arguments:?}"
        );
    }
}

/// Each has the same records, so each must have the same plan, whichever batch it is read and saved in.
#[test]
fn hundreds_of_component_types_are_each_planned_from_their_own_records() {
    let (mut log, mut stock) = (
        "aircraft,component,date\n".to_owned(),
        "component,on_hand\n".to_owned(),
    );
    for part in 0..450 {
        for days in [700, 400, 10] {
            writeln!(log, "N1,part {part},{}", days_ago(days)).unwrap();
        }
        writeln!(stock, "part {part},{part}").unwrap();
    }
    let site = Site::with(&[&log, &stock]);
    site.ok(&["refit"]);
    assert_eq!(site.value("select count(*) from plans"), "450");
    let all = site.json(&["spares"])["components"].clone();
    for part in 0..450 {
        let own = &all[format!("part {part}")];
        assert_eq!(own["stock"]["lines"][0]["on_hand"], part);
        assert_eq!(own["removals"], all["part 0"]["removals"]);
    }
    // Two removals in the 700 days after the first, here and in every peer.
    assert_near(&all["part 0"]["removals"]["mean"], 2.0 * 365.0 / 700.0, 0.6);
}
