//! Running it: several processes, faults, jobs, backups and upgrades.

mod backups;
mod connections;
mod faults;
mod jobs;
mod upgrades;

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Client, Site, days_ago};

/// A removal that can be logged any number of times over, told apart by its cause.
fn removal(number: usize) -> Value {
    let position = number % 8 + 1;
    json!({ "aircraft": "N1", "component": "lamp", "position": position, "date": days_ago(1), "cause": format!("entry {number}") })
}

/// The status of the answer, if one came.
fn send(client: &Client, token: &str, number: usize) -> Option<u16> {
    let (bearer, key) = (format!("Bearer {}", token.trim()), number.to_string());
    let headers = [
        ("authorization", bearer.as_str()),
        ("idempotency-key", key.as_str()),
    ];
    let answer = client.try_send(
        "POST",
        "/api/v1/removals",
        &headers,
        removal(number).to_string().as_bytes(),
    );
    answer.ok().map(|answer| answer.status)
}

fn token(site: &Site) -> String {
    site.ok(&["token", "create", "tablet", "--role", "mechanic"])
}

/// Has PostgreSQL run `action` on each row written to `table` for which `condition` holds.
fn sabotage(site: &Site, table: &str, condition: &str, action: &str) {
    site.sql(&format!(
        "create function sabotage() returns trigger language plpgsql as $$ begin {action}; return new; end $$;
         create trigger sabotage before insert on {table} for each row when ({condition}) execute function sabotage()"
    ))
    .unwrap();
}

/// Sabotage that waits until [`release`].
const HANG: &str = "while not exists (select from settings where name = 'released') loop perform pg_sleep(0.05); end loop";

fn hung_statements(site: &Site) -> String {
    site.value("select count(*) from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()")
}

fn wait_for_the_hang(site: &Site) {
    crate::support::eventually("the work hangs", || hung_statements(site) != "0");
}

fn release(site: &Site) {
    site.sql("insert into settings values ('released', 'true')")
        .unwrap();
}

fn outdated_plans(site: &Site) -> String {
    site.value(
        "select count(*) from record_versions v left join plans p using (component_id)
         where coalesce(records_version, -1) < version",
    )
}

/// The same command, run under the limits that `script` sets.
fn after_shell(script: &str, command: &Command) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{script}; exec \"$@\""), "sh"]);
    shell.arg(command.get_program()).args(command.get_args());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => shell.env(name, value),
            None => shell.env_remove(name),
        };
    }
    shell
}
