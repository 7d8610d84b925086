//! Rows that the sending system changes, under their own ids.

use serde_json::json;

use crate::support::{Run, Site};

fn send(site: &Site, rows: &str) -> Run {
    site.import(&[&format!(
        "source_id,aircraft,component,position,date,cause\n{rows}"
    )])
}

fn removals(site: &Site) -> Vec<String> {
    site.sql("select concat_ws(' ', source_id, position, date, cause) from removals where not voided order by id").unwrap()
}

#[test]
fn a_changed_row_corrects_its_event_and_the_audit_trail_has_both() {
    let site = Site::new();
    send(
        &site,
        "W1,N1,tire,1,2025-01-05,worn\nW2,N1,tire,2,2025-01-05,worn",
    )
    .succeeded();
    for _twice in 0..2 {
        send(
            &site,
            "W1,N1,tire,1,2025-01-07,cut\nW2,N1,tire,2,2025-01-05,worn\nW3,N1,tire,1,2025-04-01,",
        )
        .succeeded();
        assert_eq!(
            removals(&site),
            [
                "W1 1 2025-01-07 cut",
                "W2 2 2025-01-05 worn",
                "W3 1 2025-04-01"
            ]
        );
    }
    assert_eq!(site.value("select count(*) from revisions where old_row ->> 'date' = '2025-01-05' and new_row ->> 'cause' = 'cut'"), "1");
    site.assert_copy_says_alike(&[&["export", "removals"]]);

    send(&site, "W1,N2,brake,1,2025-06-01,cut")
        .refused(&["line 2", "An id must always mean the same event"]);
    send(&site, "W8,N1,tire,1,2025-07-01,\nW8,N1,tire,2,2025-08-01,")
        .refused(&["line 3", "source_id"]);
    site.import(&["source_id,aircraft,component,position,date,void\nW2,N1,tire,2,2025-01-05,yes"])
        .succeeded();
    assert_eq!(removals(&site), ["W1 1 2025-01-07 cut", "W3 1 2025-04-01"]);
}

#[test]
fn a_persons_correction_is_kept_and_a_third_value_is_refused_aloud() {
    let site = Site::new();
    send(
        &site,
        "W1,N1,tire,1,2025-01-05,worn\nW2,N1,tire,2,2025-01-05,worn",
    )
    .succeeded();
    let token = site.ok(&["token", "create", "erp", "--role", "mechanic"]);
    let (_server, mechanic) = site.visit_as("mechanic");
    let [first, second] = ["W1", "W2"]
        .map(|it| site.value(&format!("select id from removals where source_id = '{it}'")));
    let path = format!("/removals/{first}/correct");
    mechanic.follow(&mechanic.submit_and_confirm(
        &path,
        &mechanic.page(&path),
        "main form[method=post]:first-of-type",
        &[("cause", "flat spot"), ("reason", "seen")],
    ));
    assert_eq!(
        mechanic
            .api(
                &format!("/api/v1/removals/{second}/void"),
                &token,
                None,
                &json!({ "reason": "twice" })
            )
            .status,
        200
    );

    send(
        &site,
        "W1,N1,tire,1,2025-01-06,worn\nW2,N1,tire,2,2025-01-05,worn",
    )
    .succeeded();
    assert_eq!(removals(&site), ["W1 1 2025-01-06 flat spot"]);
    send(&site, "W1,N1,tire,1,2025-01-06,cut").refused(&[
        "line 2",
        "cause",
        "someone has changed it to",
        "flat spot",
    ]);
    let row = |cause| json!({ "source_id": "W1", "aircraft": "N1", "component": "tire", "position": 1, "date": "2025-01-08", "cause": cause });
    let answers =
        ["cut", "flat spot"].map(|it| mechanic.api("/api/v1/removals", &token, None, &row(it)));
    assert_eq!([answers[0].status, answers[1].status], [409, 200]);
    assert_eq!(
        [&answers[0].json()["field"], &answers[1].json()["corrected"]],
        [&json!("cause"), &json!(true)]
    );
    assert_eq!(removals(&site), ["W1 1 2025-01-08 flat spot"]);
}

#[test]
fn installations_and_repairs_follow_their_rows_as_they_end() {
    let site = Site::new();
    let send = |installation: &str, repair: &str| {
        site.import(&[
            &format!("source_id,aircraft,component,serial,installed_on,removed_on\nI1,N1,pump,{installation}"),
            &format!("source_id,component,serial,vendor,sent_on,returned_on\nR1,pump,P7,{repair}"),
        ])
        .succeeded();
        let fitments = site
            .sql("select concat_ws(' ', serial, on_date, off_date) from fitments")
            .unwrap();
        [
            fitments,
            site.sql(
                "select concat_ws(' ', vendor, sent_on, returned_on) from repairs where not voided",
            )
            .unwrap(),
        ]
        .concat()
    };
    assert_eq!(
        send("P1,2025-01-01,", "Acme,2025-02-01,"),
        ["P1 2025-01-01", "Acme 2025-02-01"]
    );
    assert_eq!(
        send("P1,2025-01-03,2025-05-01", "Acme,2025-02-03,2025-03-01"),
        ["P1 2025-01-03 2025-05-01", "Acme 2025-02-03 2025-03-01"]
    );
    assert_eq!(
        send("P2,2025-01-03,2025-05-09", "Zenith,2025-02-03,"),
        ["P2 2025-01-03 2025-05-09", "Zenith 2025-02-03"]
    );
    assert_eq!(
        send("P2,2025-01-03,", "Zenith,2025-02-03,"),
        ["P2 2025-01-03", "Zenith 2025-02-03"]
    );
}

#[test]
fn two_rows_may_change_places() {
    let site = Site::new();
    let send = |first, second| {
        let rows = format!(
            "source_id,aircraft,component,position,serial,installed_on\nI1,N1,pump,{first},P1,2025-01-01\nI2,N1,pump,{second},P2,2025-01-01"
        );
        site.import(&[&rows]).succeeded();
        site.sql("select serial from fitments order by position")
            .unwrap()
    };
    assert_eq!([send(1, 2), send(2, 1)], [["P1", "P2"], ["P2", "P1"]]);
}

fn send_voiding(site: &Site, rows: &str) -> Run {
    site.import(&[&format!(
        "source_id,aircraft,component,position,date,cause,void\n{rows}"
    )])
}

#[test]
fn a_new_id_is_a_new_event_though_it_is_like_one_that_was_cancelled_or_moved() {
    let site = Site::new();
    send(
        &site,
        "W  1,N1,tire,1,2025-01-05,worn\nW2,N1,tire,2,2025-01-05,cut",
    )
    .succeeded();
    for _twice in 0..2 {
        send_voiding(&site, "W  1,N1,tire,1,2025-01-05,worn,yes\nW2,N1,tire,3,2025-01-05,cut,\nW3,N1,tire,1,2025-01-05,worn,\nW4,N1,tire,2,2025-01-05,cut,").succeeded();
        assert_eq!(
            removals(&site),
            [
                "W2 3 2025-01-05 cut",
                "W3 1 2025-01-05 worn",
                "W4 2 2025-01-05 cut"
            ]
        );
    }
    let again = send(&site, "W 1,N1,tire,1,2025-01-05,worn");
    assert!(again.stderr.contains("send it with a new id"), "{again:?}");
    // A row and its voiding may come together.
    let header = "source_id,aircraft,component,position,date,void\nW5,N1,tire,1,2025-02-05";
    site.import(&[&format!("{header},"), &format!("{header},yes")])
        .succeeded();
    assert_eq!(removals(&site).len(), 3);
}

#[test]
fn the_sender_voids_nothing_that_someone_else_has_reported_or_added_to() {
    let site = Site::new();
    let installation = |end: &str| {
        format!(
            "source_id,aircraft,component,position,serial,installed_on,removed_on,void\nI1,N1,pump,1,P1,2025-01-01,{end}"
        )
    };
    site.import(&[
        &installation("2025-03-01,"),
        "source_id,aircraft,component,position,date,cause\nW1,N1,pump,1,2025-03-01,leak",
    ])
    .succeeded();
    site.import(&[&installation(",")])
        .refused(&["removed_on", "other details on record besides its date"]);
    site.import(&[&installation("2025-03-01,yes")]).succeeded();
    assert_eq!(
        (
            site.value("select voided from installations"),
            removals(&site)
        ),
        ("true".into(), vec!["W1 1 2025-03-01 leak".into()])
    );

    site.import(&["aircraft,component,position,date,finding\nN1,pump,1,2025-03-01,confirmed"])
        .succeeded();
    send_voiding(&site, "W1,N1,pump,1,2025-03-01,leak,yes")
        .refused(&["line 2", "corrected or added to in onwing"]);
}

#[test]
fn a_whole_change_is_taken_back_in_one_import_even_after_a_rename() {
    let site = Site::new();
    let send = |end: &str, void: &str| {
        site.import(&[
            &format!("source_id,aircraft,component,position,date,left_empty,void\nW1,N1,pump,1,2025-03-01,yes,{void}"),
            &format!("source_id,aircraft,component,position,serial,installed_on,removed_on,void\nI1,N1,pump,1,P1,2025-01-01,{end},\nI2,N1,pump,1,P2,2025-03-02,,{void}"),
        ])
        .succeeded();
        site.sql("select concat_ws(' ', serial, off_date) from fitments order by serial")
            .unwrap()
    };
    assert_eq!(send("2025-03-01", ""), ["P1 2025-03-01", "P2"]);
    let (_server, planner) = site.visit_as("planner");
    planner.follow(&planner.submit_and_confirm(
        "/aircraft/1/merge",
        &planner.page("/aircraft/1/merge"),
        "#rename",
        &[("name", "N9")],
    ));
    assert_eq!(send("", "yes"), ["P1"]);
}

#[test]
fn an_edited_export_is_a_persons_correction() {
    let site = Site::new();
    let nightly = || send(&site, "W1,N1,tire,1,2025-01-05,worn").succeeded();
    let edit = |site: &Site, from, to| {
        site.import(&[&site.ok(&["export", "removals"]).replace(from, to)])
            .succeeded()
    };
    nightly();
    edit(&site, "worn", "leak");
    nightly();
    assert_eq!(removals(&site), ["W1 1 2025-01-05 leak"]);

    // A sender may also write our own columns.
    let other = Site::with(&[&site.ok(&["export", "removals"])]);
    edit(&other, "leak", "cut");
    edit(&other, "cut", "bald");
    assert_eq!(removals(&other), ["W1 1 2025-01-05 bald"]);
}

#[test]
fn each_unit_of_a_row_keeps_its_record_when_the_list_is_reordered() {
    let site = Site::new();
    send(&site, "W1,N1,tire,\"1, 2\",2025-01-05,worn").succeeded();
    send(&site, "W1,N1,tire,\"2, 1\",2025-01-06,worn").succeeded();
    assert_eq!(
        removals(&site),
        ["W1 1 2025-01-06 worn", "W1 #2 2 2025-01-06 worn"]
    );
}

#[test]
fn a_repair_with_a_new_id_overwrites_no_other() {
    let row = |row: &str| format!("source_id,component,serial,sent_on,vendor\n{row}");
    let site = Site::with(&[&row("R1,pump,P1,2025-01-05,Acme")]);
    site.import(&[&row("R2,pump,P1,2025-01-05,Zenith")])
        .refused(&["under another id"]);
}

#[test]
fn a_repeated_request_takes_back_no_later_one_and_a_void_row_is_not_logged() {
    let site = Site::new();
    let token = site.ok(&["token", "create", "erp", "--role", "mechanic"]);
    let server = site.serve_with(&["--no-worker"]);
    let send = |key, cause: &str| {
        let row = json!({ "source_id": "W1", "aircraft": "N1", "component": "tire", "date": "2025-01-05", "cause": cause, "void": cause.is_empty() });
        server
            .stranger()
            .api("/api/v1/removals", &token, Some(key), &row)
    };
    assert_eq!(send("z", "").status, 422);
    let corrected = [
        ("a", "worn"),
        ("b", "worn"),
        ("c", "cut"),
        ("b", "worn"),
        ("c", "cut"),
    ]
    .map(|it| send(it.0, it.1).json()["corrected"].clone());
    assert_eq!(corrected, [false, false, true, false, true]);
    assert_eq!(removals(&site), ["W1 2025-01-05 cut"]);
}
