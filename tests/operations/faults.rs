//! Real processes, killed at the worst moment.

use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::sync::atomic::{AtomicUsize, Ordering};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::{HANG, outdated_plans, release, sabotage, send, token, wait_for_the_hang};
use crate::support::{Client, FLEET, Run, Server, Site, eventually, onwing};

const ENTRIES: usize = 48;

/// Sends every entry from four threads, calls `fault` partway, and returns those acknowledged.
fn send_through(client: &Client, token: &str, fault: impl FnOnce()) -> Vec<usize> {
    let (next, answered) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let sender = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&it| it < ENTRIES);
        let acknowledged = numbers.filter(|&number| send(client, token, number) == Some(201));
        acknowledged
            .inspect(|_| _ = answered.fetch_add(1, Ordering::Relaxed))
            .collect::<Vec<_>>()
    };
    std::thread::scope(|scope| {
        let senders = [(); 4].map(|()| scope.spawn(sender));
        while answered.load(Ordering::Relaxed) < 8 && !senders.iter().all(|it| it.is_finished()) {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        fault();
        senders
            .into_iter()
            .flat_map(|it| it.join().unwrap())
            .collect()
    })
}

/// Every acknowledged entry is there, and sending them all again leaves each there just once.
fn assert_none_lost_or_doubled(
    client: &Client,
    token: &str,
    acknowledged: &[usize],
    export: impl Fn() -> String,
) {
    assert!(acknowledged.len() >= 8);
    for number in 0..ENTRIES {
        let status = send(client, token, number).unwrap();
        assert!(
            status == 200 || (status == 201 && !acknowledged.contains(&number)),
            "entry {number}: {status}"
        );
    }
    let log = export();
    assert!(
        (0..ENTRIES).all(|number| log.matches(&format!(",entry {number},")).count() == 1),
        "{log}"
    );
}

#[test]
fn a_server_killed_amid_writes_loses_and_doubles_nothing() {
    let site = Site::new();
    let (token, server) = (token(&site), site.serve_with(&["--no-worker"]));
    let acknowledged = send_through(&server.stranger(), &token, || drop(server));

    let server = site.serve();
    assert_none_lost_or_doubled(&server.stranger(), &token, &acknowledged, || {
        site.ok(&["export", "removals"])
    });
    let whole = "select count(*) from removals r join fitments f on f.removal_id = r.id join receipts on event_id = r.id";
    assert_eq!(site.value(whole), ENTRIES.to_string());
    eventually("the plan catches up", || outdated_plans(&site) == "0");
}

#[test]
fn a_killed_database_comes_back_and_the_server_reconnects() {
    let folder = tempfile::TempDir::new().unwrap();
    std::fs::set_permissions(folder.path(), std::fs::Permissions::from_mode(0o755)).unwrap();
    let command = |arguments: &[&str]| {
        onwing(&[arguments, &["--data-dir", folder.path().to_str().unwrap()]].concat())
    };
    let run = |arguments: &[&str]| Run::of(&mut command(arguments), "").succeeded();
    let server = Server::start(command(&["serve", "--listen", "127.0.0.1:0"]));
    let (token, client) = (
        run(&["token", "create", "tablet", "--role", "mechanic"]),
        server.stranger(),
    );

    let postmaster = || {
        std::fs::read_to_string(folder.path().join("postgres/postmaster.pid")).unwrap_or_default()
    };
    let first = postmaster().lines().next().unwrap().to_owned();
    let acknowledged = send_through(&client, &token, || {
        kill(Pid::from_raw(first.parse().unwrap()), Signal::SIGKILL).unwrap()
    });
    eventually("it is back", || {
        postmaster().lines().next().is_some_and(|pid| pid != first)
            && client.get("/readyz").status == 200
    });
    assert_none_lost_or_doubled(&client, &token, &acknowledged, || {
        run(&["export", "removals"])
    });

    let bearer = format!("Bearer {}", token.trim());
    let metrics = || {
        client
            .send("GET", "/metrics", &[("authorization", &bearer)], b"")
            .body
    };
    eventually("the worker catches up", || {
        metrics().contains("onwing_outdated_plans 0")
    });
    assert!(server.stop().success());
}

#[test]
fn an_import_killed_halfway_leaves_nothing() {
    let site = Site::new();
    site.ok(&["export", "aircraft"]);
    sabotage(&site, "fitments", "new.component_id = 3", HANG);
    let arguments = [&["import"], &FLEET[..]].concat();
    let mut import = site
        .command(&arguments)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    wait_for_the_hang(&site);
    import.kill().and_then(|()| import.wait()).unwrap();
    release(&site);

    let anything = "select (select count(*) from aircraft) + (select count(*) from removals) + (select count(*) from readings)";
    assert_eq!(site.value(anything), "0");
    site.ok(&arguments);
    assert_eq!(site.value("select count(*) from removals"), "548");
}

#[test]
fn another_worker_finishes_the_refit_of_one_that_is_killed() {
    let site = Site::with_fleet();
    sabotage(&site, "plans", "new.component_id = 2", HANG);
    let worker = || Server::start(site.command(&["worker", "--listen", "127.0.0.1:0"]));
    let first = worker();
    wait_for_the_hang(&site);
    eventually("a hung refit holds up no other", || {
        outdated_plans(&site) == "1"
    });
    // Only the job that was cut short is left to finish this component type's plan.
    let second = worker();
    site.sql("delete from job_requests; delete from graphile_worker._private_jobs where locked_at is null")
        .unwrap();
    drop(first);
    release(&site);

    eventually("the refit is finished", || outdated_plans(&site) == "0");
    assert_eq!(second.stranger().get("/readyz").status, 200);
}

#[test]
fn a_failing_refit_holds_up_no_other_and_its_last_result_stays_marked_as_stale() {
    let site = Site::with_fleet();
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    sabotage(
        &site,
        "plans",
        "new.component_id = 2",
        "raise 'out of cheese'",
    );
    site.import(&["component,on_hand\nbrake,3\nradio,3"])
        .succeeded();

    eventually("only the brake is left", || {
        outdated_plans(&site) == "1"
            && client
                .page("/jobs?failed=yes")
                .body
                .contains("out of cheese")
    });
    client.page("/components/2").says(&[
        "Wears out",
        "some figures are out of date",
        "out of cheese",
    ]);
    assert!(!client.page("/components/4").body.contains("stale"));
}

#[test]
fn slow_checks_of_the_whole_fleet_leave_room_for_refits() {
    let site = Site::with_fleet();
    let (_server, _) = site.visit_as("planner");
    site.finish_jobs();
    sabotage(&site, "settings", "new.name = 'examined'", HANG);
    site.sql("select graphile_worker.add_job('examine_records')::text from generate_series(1, 4)")
        .unwrap();
    wait_for_the_hang(&site);

    site.import(&["component,on_hand\nbrake,3"]).succeeded();
    eventually("the brake is refitted", || outdated_plans(&site) == "0");
    release(&site);
    site.finish_jobs();
}
