use super::{each, report, steady_then, valves};

const DRAFT: &str = "/reliability?month=2026-01-01&revision=draft";

#[test]
fn an_issued_report_stays_as_it_was_and_a_correction_becomes_a_revision() {
    let site = valves("2026-02-03", &steady_then(&[9]));
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let (draft, other_window) = (client.page("/reliability"), client.page("/reliability"));
    let issued = client.follow(&client.submit(DRAFT, &draft, "form.card", &[]));
    issued.says(&[
        "First issue",
        "Issued by planner on",
        "valve on the ATR. Owner: planner. No action yet.",
    ]);
    assert_eq!(client.submit(DRAFT, &draft, "form.card", &[]).status, 303);
    let late = client.submit(DRAFT, &other_window, "form.card", &[]);
    assert_eq!(late.status, 409);
    late.says(&["has been issued meanwhile, by planner"]);
    assert_eq!(site.value("select count(*) from issued_reports"), "1");
    let (first, first_csv) = (
        report(&site, "2026-01"),
        client.page("/reliability?format=csv").body,
    );

    let doubled = site
        .sql("select id::text from removals where date > '2026-01-03'")
        .unwrap();
    for id in doubled {
        let path = format!("/removals/{id}/correct");
        let typed = [("type", "scheduled"), ("reason", "a planned change")];
        client.submit_and_confirm(&path, &client.page(&path), "main form[method=post]", &typed);
    }
    site.finish_jobs();
    let after = report(&site, "2026-01");
    assert_eq!(
        (&after["types"], &after["alerts"]),
        (&first["types"], &first["alerts"])
    );
    assert_eq!(client.page("/reliability?format=csv").body, first_csv);
    client
        .page("/reliability")
        .says(&["valve had 9 unscheduled", "may need a revision"]);
    let changes = [
        "valve on the ATR is no longer over its alert level",
        "has 2 unscheduled removals in the month. The issued report had 9",
    ];
    let draft = client.page(DRAFT);
    draft.says(&changes);
    assert_eq!(client.submit(DRAFT, &draft, "form.card", &[]).status, 422);

    let reason = "<b>Seven</b> were planned";
    let revised = client.follow(&client.submit(DRAFT, &draft, "form.card", &[("reason", reason)]));
    revised
        .says(&["Revision 1", reason, "Nothing is over its alert level"])
        .says(&changes)
        .omits(&["may need a revision"]);
    client
        .page("/reliability?month=2026-01&revision=0")
        .says(&["valve had 9 unscheduled", "replaced by revision 1"]);
    assert_eq!(
        client
            .page("/reliability/issued")
            .texts("td[data-label=Issue]"),
        ["Revision 1", "First issue"]
    );
    client
        .page("/audit")
        .says(&["Issued revision 1 of the reliability report for January 2026"]);
    for change in [
        "update issued_figures set report = '{}'",
        "delete from issued_figures",
        "update issued_reports set issued_by = 'x'",
    ] {
        assert!(site.sql(change).is_err(), "{change}");
    }
}

#[test]
fn the_command_issues_only_a_month_that_has_ended_and_opens_each_investigation_once() {
    let site = valves("2026-03-10", &steady_then(&[9, 9]));
    let issue = |month, more: &[&str]| {
        site.run(&[&["reliability", "--issue", "--month", month], more].concat())
    };
    issue("2026-03", &[]).refused(&["has not ended"]);
    issue("2020-01", &[]).refused(&["no flying and no removal"]);
    assert!(
        issue("2026-01", &[])
            .succeeded()
            .contains("(revision 0, issued by")
    );
    issue("2026-01", &[]).refused(&["reason", "issued before"]);
    issue("2026-01", &["--reason", "again"]).refused(&["nothing has changed"]);
    issue("2026-02", &[]).succeeded();
    assert_eq!(
        each(&report(&site, "2026-02")["investigations"], "month"),
        ["2026-01"]
    );

    let (backup, copy) = (
        site.file("onwing.backup", ""),
        crate::support::Site::blank(),
    );
    site.ok(&["db", "backup", &backup]);
    copy.ok(&["db", "restore", &backup]);
    assert_eq!(
        report(&copy, "2026-01")["alerts"],
        report(&site, "2026-01")["alerts"]
    );
}

/// `issued-report.json` is what the first release with issues stored. Never write it again.
#[test]
fn a_report_that_was_issued_by_an_earlier_release_still_opens() {
    let site = valves("2026-12-24", &[1]);
    let stored = std::fs::read_to_string("tests/data/releases/issued-report.json").unwrap();
    site.sql(&format!(
        "with issue as (insert into issued_reports (month, revision, issued_by, change_id)
             values ('2026-11-01', 0, 'engineer', 1) returning id)
         insert into issued_figures select id, $json${stored}$json$ from issue"
    ))
    .unwrap();
    let (_server, client) = site.visit_as("viewer");
    client.page("/reliability?month=2026-11").says(&[
        "Issued by engineer",
        "Cabin handset CH0001 had",
        "It worked",
    ]);
    client.page("/reliability?month=2026-11&format=xlsx");
}
