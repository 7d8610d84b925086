//! A later file that tells of the same things adds only what is new.

use crate::support::Site;

/// How many rows were added, updated, already there and refused.
#[track_caller]
fn fates(site: &Site, file: &str, flags: &[&str]) -> [u64; 4] {
    let path = site.file("log.csv", file);
    let report = site.json(&[&["import", &path, "--skip-bad-rows"], flags].concat());
    ["added", "updated", "already_there", "refused"]
        .map(|it| report["files"][0][it].as_u64().unwrap())
}

#[test]
fn rounding_and_case_make_no_second_removal_and_a_clash_is_a_conflict() {
    let site = Site::new();
    let send = |rows: &[&str]| {
        let rows: Vec<_> = rows
            .iter()
            .map(|it| format!("N1,tire,2025-01-13,{it}"))
            .collect();
        let file = format!("Tail,Component,Date,TAH,Reason\n{}", rows.join("\n"));
        fates(&site, &file, &[])
    };
    assert_eq!(send(&["12000:20,deep cut"]), [1, 0, 0, 0]);
    assert_eq!(send(&["12000.3,Deep  Cut"]), [0, 0, 1, 0]);
    assert_eq!(send(&["12000.3,cut to cord"]), [0, 0, 0, 1]);
    assert_eq!(send(&["12005,deep cut"]), [0, 0, 0, 1]);
    assert_eq!(send(&["12000.3,worn", "12000.3,deep cut"]), [1, 0, 1, 0]);
}

#[test]
fn a_mended_row_does_not_clash_with_its_neighbour() {
    let site = Site::new();
    let refused = site.file("refused.csv", "");
    let log =
        "Tail,Component,Date,TAH,Reason\nN1,tire,2025-01-13,100,cut\nN1,tire,2025-01-13,1x0,worn";
    assert_eq!(fates(&site, log, &["--bad-rows", &refused]), [1, 0, 0, 1]);
    let mended = std::fs::read_to_string(&refused)
        .unwrap()
        .replace(",1x0,", ",100,");
    assert_eq!(fates(&site, &mended, &[]), [1, 0, 0, 0]);
}

#[test]
fn a_default_or_an_empty_cell_changes_nothing() {
    let site = Site::with(&[
        "Tail,Component,Pos,Date,U/S,left_empty\nN1,tire,1,2025-01-13,S,yes",
        "group,category,terms\nPumps,Seized,stuck",
        "component,clock\ntire,hours",
    ]);
    let findings = "Tail,Component,Pos,Date,Finding\nN1,tire,1,2025-01-13,NFF";
    assert_eq!(fates(&site, findings, &[]), [0, 1, 0, 0]);
    assert!(
        site.ok(&["export", "removals"])
            .contains(",scheduled,,,no fault found,,,,,yes")
    );
    assert_eq!(
        fates(&site, "group,category,terms\nPumps,Seized,", &[]),
        [0, 0, 1, 0]
    );
    assert_eq!(
        fates(&site, "Component,Life Limit (FC)\ntire,300", &[]),
        [0, 0, 0, 1]
    );
}

#[test]
fn an_open_row_of_a_closed_stay_is_already_there_in_one_file_or_two() {
    let site = Site::new();
    let header = "aircraft,component,serial,installed_on,removed_on";
    let (closed, open) = ("N1,tire,A,2025-01-13,2025-02-01", "N1,tire,A,2025-01-13,");
    assert_eq!(
        fates(&site, &[header, closed, open].join("\n"), &[]),
        [1, 0, 1, 0]
    );
    assert_eq!(fates(&site, &[header, open].join("\n"), &[]), [0, 0, 1, 0]);
}

#[test]
fn a_history_says_why_its_units_came_off() {
    let bare = "Tail,Component,Pos,Install Date,Removal Date\nN1,tire,1,2024-01-13,2025-01-13";
    let history = "Tail,Component,Pos,Install Date,Removal Date,U/S,Reason
        N1,tire,1,2024-01-13,2025-01-13,S,hard time\nN1,tire,2,2024-01-13,2025-01-13,S,hard time";
    let site = Site::with(&[bare]);
    assert_eq!(fates(&site, history, &[]), [1, 1, 0, 0]);
    assert_eq!(fates(&site, history, &[]), [0, 0, 2, 0]);
    let log = "Tail,Component,Pos,Date,S/N On\nN1,tire,1,2025-01-13,B";
    assert_eq!(fates(&site, log, &[]), [0, 1, 0, 0]);
    let removals = site.ok(&["export", "removals"]);
    assert_eq!(
        removals.matches(",scheduled,hard time,").count(),
        2,
        "{removals}"
    );
}

#[test]
fn a_keyed_row_is_added_once_and_updated_only_by_filled_cells() {
    let site = Site::with(&["component,part,maker\npump,P2,Acme\npump,007,\nfan,P9,Acme"]);
    let before = site.ok(&["export", "parts"]);
    let again = "component,part,maker\nPump,P2,\npump,007,Bolt\npump,P3,\nfan,P9,Acme";
    let report = site.json(&["import", &site.file("parts.csv", again)]);
    let counts = ["added", "updated", "already_there"].map(|it| &report["files"][0][it]);
    assert_eq!(counts, [1, 1, 2]);
    let after = site.ok(&["export", "parts"]);
    assert_eq!(
        Vec::from_iter(after.lines().skip(1).map(|it| it.trim_end_matches(','))),
        ["fan,P9,Acme", "pump,007,Bolt", "pump,P2,Acme", "pump,P3"]
    );
    site.ok(&["imports", "undo", "2"]);
    assert_eq!(site.ok(&["export", "parts"]), before);
}
