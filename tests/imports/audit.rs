//! An import, its undo and other large changes in the audit trail.

use crate::support::{Site, days_ago};

/// 60 removals, each with this cause.
fn log(cause: &str) -> String {
    let row = |at: i64| format!("N1,pump,{at},{},{cause}\n", days_ago(200 - at));
    format!(
        "aircraft,component,position,date,cause\n{}",
        String::from_iter((1..=60).map(row))
    )
}

#[test]
fn a_large_import_and_its_undo_are_each_one_entry_that_opens() {
    let site = Site::with(&[&log("")]);
    site.import(&[
        &log("leak"),
        "aircraft,base\nN2,Oslo",
        "aircraft,date,hours\nN2,2025-01-01,12:30",
    ])
    .succeeded();
    let (_server, client) = site.visit_as("planner");
    let open = |text: &str| {
        let trail = client.page(&format!("/audit?q={text}"));
        assert_eq!(trail.omits(&["→", "deleted"]).texts("tbody tr").len(), 1);
        assert_eq!(trail.attribute("td:first-child a", "href"), "/import/2");
        (
            trail.texts("td:first-child").remove(0),
            trail.attribute("td:last-child a", "href"),
        )
    };
    let (summary, path) = open("60+updated");
    assert!(
        summary.ends_with("0.csv and 2 more tables (2 added, 60 updated)"),
        "{summary}"
    );
    let check_import = || {
        let page = client.page(&path);
        let tiles = ["1 aircraft added", "1 reading added", "60 removals changed"];
        assert_eq!(page.texts(".tile"), tiles);
        page.says(&[
            "base: Oslo",
            "Reading added",
            "hours: 12.5",
            "cause: (none) → leak",
            "1 to 50 of 62",
        ]);
        let last = client.page(&page.attribute("a[rel=next]", "href"));
        let names = last.texts("td:first-child");
        assert_eq!(
            (names.len(), last.attribute(".facts a", "href")),
            (12, "/import/2".into())
        );
        assert!(
            names
                .iter()
                .all(|it| !page.texts("td:first-child").contains(it))
        );
        client
            .page(&page.attribute(".tile:last-child", "href"))
            .says(&["1 to 50 of 60"]);
        let file = client.page(&format!("{path}?format=csv"));
        assert_eq!(String::from_utf8_lossy(&file.bytes).lines().count(), 1 + 62);
    };
    check_import();

    site.ok(&["imports", "undo", "2"]);
    check_import();
    let undo = client.page(&open("Undid").1);
    let tiles = [
        "60 removals changed",
        "1 aircraft deleted",
        "1 reading deleted",
    ];
    assert_eq!(undo.says(&["cause: leak → (none)"]).texts(".tile"), tiles);
    assert_eq!(client.get("/audit/9999").status, 404);
}

#[test]
fn a_small_change_is_told_in_line_and_a_large_one_on_its_own_page() {
    let site = Site::with(&[&log(""), "aircraft\nN2"]);
    let (_server, client) = site.visit_as("planner");
    let edit = client.page("/aircraft/2/edit");
    client.follow(&client.submit("/aircraft/2/edit", &edit, "form.card", &[("base", "Kiel")]));
    client
        .page("/audit?q=Edited")
        .says(&["base: (none) → Kiel"])
        .omits(&["Show"]);

    let path = "/aircraft/2/merge";
    let asked = client.submit(path, &client.page(path), "#merge", &[("into", "1")]);
    client.follow(&client.submit(path, &asked, "main form", &[("reason", "the same")]));
    let trail = client.page("/audit?q=Merged");
    assert_eq!(
        trail.texts("td:first-child"),
        ["Merged aircraft N1 into N2"]
    );
    client
        .page(&trail.attribute("td:last-child a", "href"))
        .says(&["the same", "60 removals changed", "aircraft: N1 → N2"]);

    let added_user = site.value("select change_id from users");
    client
        .page(&format!("/audit/{added_user}"))
        .omits(&["argon2"]);
}
