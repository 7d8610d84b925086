//! What a running server keeps, to save reading it again, stays true as the records change.

use super::{fitted, open_form, save, small_fleet};
use crate::support::{Site, days_ago, eventually};

#[test]
fn a_workers_ages_follow_late_moved_and_voided_records() {
    let site = small_fleet();
    let (_server, client) = site.visit_as("planner");
    let ages_are = |age: f64| {
        site.finish_jobs();
        let stored =
            site.value("select detail ->> 'age' from due_units where detail ->> 'serial' = 'U1'");
        assert_eq!(stored.parse(), Ok(age));
        assert_eq!(fitted(&site, "U1")["age"], age);
    };
    ages_are(500.0);

    // The aircraft flies 10 hours a day from its latest total.
    let date = days_ago(5).to_string();
    let typed = [("date", &*date), ("hours", "5480"), ("serial_on", "U9")];
    let saved = save(&client, &open_form(&client, "N2", 3), &typed);
    ages_are(530.0);

    let mend = saved.header("location").replace("?done=saved", "/correct");
    for (days, hours, age) in [(2, "5490", 510.0), (20, "5300", 500.0), (4, "5470", 510.0)] {
        let date = days_ago(days).to_string();
        let typed = [("date", &*date), ("hours", hours), ("reason", "misread")];
        client.follow(&client.submit(&mend, &client.page(&mend), "main form", &typed));
        ages_are(age);
    }
    client.follow(&client.post(&mend, &[("action", "void"), ("reason", "never was")]));
    ages_are(500.0);
}

#[test]
fn the_logs_length_follows_imports_voids_undos_and_the_nightly_tidying() {
    let site = Site::with_fleet();
    site.add_user("admin");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("admin");
    let length_is = |length: usize| {
        client
            .page("/removals")
            .says(&[&format!("1 to 50 of {length}")]);
    };
    length_is(548);
    site.import(&["aircraft,component,date\nN9,lamp,2024-01-01\nN9,lamp,2024-02-01"])
        .succeeded();
    length_is(550);
    site.ok(&["imports", "undo", "2"]);
    length_is(548);

    site.import(&["aircraft,component,date\nN9,lamp,2024-03-01"])
        .succeeded();
    length_is(549);
    let mend = site.value("select '/removals/' || max(id) || '/correct' from removals");
    client.follow(&client.post(&mend, &[("action", "void"), ("reason", "never was")]));
    length_is(548);

    site.sql("insert into settings values ('last tick', to_jsonb(now() - interval '2 days'))")
        .unwrap();
    let _worker = site.serve();
    eventually("the counts are merged", || {
        site.value("select count(*) from removal_counts") == "1"
    });
    length_is(548);
}

#[test]
fn a_units_row_of_the_schedule_goes_with_its_aircraft() {
    let site = Site::with(&["aircraft,component,position,installed_on\nN1,lamp,1,2024-01-01"]);
    site.import(&["aircraft,component,position,installed_on\nN2,lamp,1,2024-01-01"])
        .succeeded();
    site.ok(&["refit"]);
    assert_eq!(site.value("select count(*) from due_units"), "2");
    site.ok(&["imports", "undo", "2"]);
    assert_eq!(
        site.value("select string_agg(detail ->> 'aircraft', ',') from due_units"),
        "N1"
    );
}
