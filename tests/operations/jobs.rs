//! Several processes on one database, and what an operator sees of them.

use super::{
    HANG, hung_statements, outdated_plans, release, sabotage, send, token, wait_for_the_hang,
};
use crate::support::{Server, Site, eventually};

fn fleet_refits(site: &Site) -> String {
    site.value("select count(*) from job_runs where task = 'refit_fleet'")
}

#[test]
fn two_servers_and_two_workers_start_at_once_and_share_the_work() {
    let site = Site::blank();
    let serve = ["serve", "--listen", "127.0.0.1:0", "--no-worker"];
    let work = ["worker", "--listen", "127.0.0.1:0"];
    let processes = std::thread::scope(|scope| {
        let starting = [&serve[..], &serve, &work, &work]
            .map(|it| scope.spawn(|| Server::start(site.command(it))));
        starting.map(|it| it.join().unwrap())
    });
    site.add_user("viewer");
    let (token, mut client) = (token(&site), processes[0].sign_in("viewer"));
    for number in 0..12 {
        let [first, again] = [number % 2, 1 - number % 2]
            .map(|server| send(&processes[server].stranger(), &token, number));
        assert_eq!([first, again], [Some(201), Some(200)]);
    }
    eventually("the plan is of the latest records", || {
        outdated_plans(&site) == "0"
    });
    client.url.clone_from(&processes[1].url);
    client.page("/removals").says(&["1 to 12 of 12"]);
    assert!(
        processes
            .into_iter()
            .all(|process| process.stop().success())
    );
}

#[test]
fn entries_made_while_no_worker_runs_share_one_refit() {
    let site = Site::new();
    let (token, server) = (token(&site), site.serve_with(&["--no-worker"]));
    for number in 0..12 {
        assert_eq!(send(&server.stranger(), &token, number), Some(201));
    }
    assert_eq!(outdated_plans(&site), "1");
    site.ok(&["refit"]);
    let _worker = site.serve();
    site.finish_jobs();
    let runs = |task: &str| {
        site.value(&format!(
            "select count(*) from job_runs where task = '{task}'"
        ))
    };
    assert_eq!(["refit_component", "categorise_causes"].map(runs), ["1"; 2]);
}

#[test]
fn a_missed_nightly_refit_runs_once_however_many_workers_there_are() {
    let site = Site::with_fleet();
    site.sql("insert into settings values ('last tick', to_jsonb(now() - interval '3 days'))")
        .unwrap();
    let _workers = [(); 2].map(|()| site.serve());
    eventually("it has run", || fleet_refits(&site) != "0");
    site.finish_jobs();
    assert_eq!(fleet_refits(&site), "1");
}

#[test]
fn a_plan_from_older_records_never_replaces_a_newer_one() {
    let site = Site::with_fleet();
    site.ok(&["refit"]);
    site.sql("update plans set records_version = records_version + 1 where component_id = 2")
        .unwrap();
    let made_at = || {
        [1, 2].map(|id| {
            site.value(&format!(
                "select read_at from plans where component_id = {id}"
            ))
        })
    };
    let before = made_at();
    site.ok(&["refit"]);
    assert!(made_at()[0] != before[0] && made_at()[1] == before[1]);
}

#[test]
fn a_fleet_wide_result_that_is_overtaken_is_not_stored() {
    let name = "fleet lessons";
    let site = Site::with(&["aircraft,component,date,hours\nN1,tire,2024-01-01,100"]);
    let hang_once = format!("if (select count(*) from removals) = 1 then {HANG}; end if");
    sabotage(
        &site,
        "settings",
        &format!("new.name = '{name}'"),
        &hang_once,
    );
    let stored = || site.value(&format!("select value from settings where name = '{name}'"));
    let newer = std::thread::scope(|scope| {
        scope.spawn(|| site.ok(&["refit"]));
        wait_for_the_hang(&site);
        site.import(&["aircraft,component,date,hours\nN1,tire,2024-06-01,900"])
            .succeeded();
        site.ok(&["refit"]);
        let newer = stored();
        release(&site);
        newer
    });
    assert_eq!(stored(), newer);
}

#[test]
fn the_jobs_page_runs_a_refit_and_edits_the_schedule_in_a_time_zone() {
    let site = Site::with_fleet();
    let (_server, client) = site.visit_as("admin");
    client.follow(&client.post("/jobs", &[("action", "run")]));
    site.finish_jobs();
    client
        .page("/jobs")
        .says(&["Update fleet", "Update component brake", "Done"]);
    assert!(client.page("/jobs").texts("td[data-label=Started]")[0].contains("UTC"));

    let set = |when, zone| client.post("/jobs", &[("when", when), ("time_zone", zone)]);
    set("25:00", "Mars").says(&["neither a time", "not a time zone"]);
    set("0 0 30 2 *", "UTC").says(&["matches no future date"]);
    client
        .follow(&set("03:30", "asia/tokyo"))
        .says(&["at 03:30 JST"]);
    client
        .page("/audit")
        .says(&["Set the forecast update schedule to 03:30, Asia/Tokyo"]);
}

#[test]
fn old_fits_are_thinned_to_one_a_day_and_then_one_a_month() {
    let site = Site::with(&["component\nlamp"]);
    site.sql(
        "insert into fits (component_id, fitted_at, as_of, population, clock, detail)
         select 1, date_trunc(unit, now() - age) + step * interval '1 hour', '2024-01-01', 'failure', 'days', '{}'
         from (values ('hour', interval '1 day'), ('day', '10 days'), ('month', '1 year')) as ages(unit, age),
             generate_series(1, 3) as step;
         insert into settings values ('last tick', to_jsonb(now() - interval '2 days'))",
    )
    .unwrap();
    let _server = site.serve();
    eventually("it has run", || fleet_refits(&site) != "0");
    assert_eq!(
        site.value("select count(*) from fits where as_of = '2024-01-01'"),
        "5"
    );
}

#[test]
fn a_database_from_a_newer_release_is_refused() {
    let site = Site::new();
    let server = site.serve();
    site.sql("insert into _sqlx_migrations values (9999, 'from the future', now(), true, '', 0)")
        .unwrap();
    assert_eq!(
        ["/healthz", "/readyz"].map(|path| server.stranger().get(path).status),
        [200, 503]
    );
    site.run(&["export", "aircraft"])
        .refused(&["made by a newer onwing"]);
}

#[test]
fn a_migration_that_fails_says_why_once() {
    let site = Site::blank();
    site.sql("create table aircraft (id integer)").unwrap();
    let run = site.run(&["export", "aircraft"]);
    assert_eq!(run.stderr.matches("already exists").count(), 1, "{run:?}");
    run.refused(&["cannot migrate the database"]);
}

#[test]
fn a_simulated_fleet_imports_and_its_fits_find_the_true_laws() {
    let site = Site::new();
    let folder = site.folder.path().join("fleet");
    let size = [
        "--aircraft",
        "6",
        "--components",
        "4",
        "--units",
        "60",
        "--removals",
        "900",
    ];
    let made =
        site.json(&[&["simulate", folder.to_str().unwrap()], &size[..]].concat())["removals"]
            .as_u64()
            .unwrap();
    assert!(made.abs_diff(900) < 20, "{made}");
    let files: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|it| it.unwrap().path().display().to_string())
        .collect();
    site.ok(&[
        &["import"],
        &Vec::from_iter(files.iter().map(String::as_str))[..],
    ]
    .concat());
    assert_eq!(
        site.json(&["schedule"])["units"].as_array().unwrap().len(),
        60
    );
    let beta =
        &site.json(&["refit"])["components"]["Simulated part 0004"]["fits"][0]["weibull"]["beta"];
    assert!(
        beta["low"].as_f64() < Some(2.2) && beta["high"].as_f64() > Some(2.2),
        "{beta}"
    );
}

#[test]
fn a_clean_stop_waits_for_jobs_and_costs_an_unfinished_one_no_attempt() {
    let site = Site::with(&["component\nlamp\nfuse"]);
    // The first takes longer than the five seconds that the queue would give it by itself.
    let pause = "perform pg_sleep(case new.component_id when 1 then 7 else 600 end)";
    sabotage(&site, "plans", "true", pause);
    let worker = Server::start(site.command(&["worker", "--listen", "127.0.0.1:0"]));
    eventually("both are under way", || hung_statements(&site) == "2");
    assert!(worker.stop().success());

    assert_eq!(site.value("select component_id from plans"), "1");
    let returned = "select (payload ->> 'id', attempts, locked_at is null, run_at <= now())
         from graphile_worker._private_jobs where last_error is not null";
    assert_eq!(site.value(returned), "(2,0,t,t)");
}
