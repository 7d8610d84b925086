use super::records;
use crate::support::Site;

const FIRST: &str = "aircraft,component,position,serial,installed_on,removed_on
    N1,pump,1,A,2020-01-01,
    N1,pump,2,B,2020-01-01,";
const LATER: [&str; 4] = [
    "aircraft,component,position,part,serial,installed_on,removed_on
     N1,pump,1,P7,A,2020-01-01,2020-06-01
     N1,pump,1,,C,2020-06-01,
     N1,pump,3,,E,2020-06-01,
     N2,fan,1,,D,2020-01-01,",
    "aircraft,type,base\nN1,Dash 8,Oslo",
    "aircraft,date,hours\nN1,2020-07-01,100",
    "component,on_hand,date\npump,4,2020-07-01",
];

#[test]
fn undo_restores_the_records_and_the_files_import_again() {
    let site = Site::with(&[FIRST]);
    let before = records(&site);
    site.import(&LATER).succeeded();
    let after = records(&site);
    assert_ne!(before, after);

    site.ok(&["imports", "undo", "2"]);
    assert_eq!(records(&site), before);
    assert_eq!(
        site.value("select count(*) from fitments where removal_id is null"),
        "2"
    );
    assert_eq!(
        site.value(
            "select count(*) from revisions where table_name = 'removals' and new_row is null"
        ),
        "1"
    );
    assert_eq!(
        site.json(&["imports", "list"])["imports"][0]["state"],
        "undone"
    );
    site.run(&["imports", "undo", "2"])
        .refused(&["it is undone"]);
    assert!(site.sql("delete from installations").is_err());

    site.import(&LATER).succeeded();
    assert_eq!(records(&site), after);
}

#[test]
fn an_import_that_another_builds_on_is_undone_after_it() {
    let site = Site::new();
    let empty = records(&site);
    site.import(&[FIRST]).succeeded();
    site.import(&LATER).succeeded();
    site.run(&["imports", "undo", "1"])
        .refused(&["a later change depends on it"]);
    site.ok(&["refit"]);
    site.ok(&["imports", "undo", "2"]);
    site.ok(&["imports", "undo", "1"]);
    assert_eq!(records(&site), empty);
    let _server = site.serve();
    site.finish_jobs();
}

#[test]
fn an_undo_that_would_leave_a_contradiction_changes_nothing() {
    let site = Site::with(&[FIRST]);
    site.import(&["aircraft,component,position,date,left_empty\nN1,pump,1,2020-02-01,yes"])
        .succeeded();
    site.import(&["aircraft,component,position,serial,installed_on\nN1,pump,1,Z,2020-03-01"])
        .succeeded();
    let before = records(&site);
    site.run(&["imports", "undo", "2"])
        .refused(&["contradict", "already holds A"]);
    assert_eq!(records(&site), before);
}

/// What the catalogue holds, including what no export shows.
fn catalogue(site: &Site) -> Vec<String> {
    let names = "select name from aircraft_types union all select registration from aircraft
        union all select name from components union all select number from parts
        union all select 'position ' || code from positions order by 1";
    site.sql(names).unwrap()
}

#[test]
fn a_restored_database_is_undone_as_the_original_is() {
    let site = Site::with(&[FIRST]);
    let before = (records(&site), catalogue(&site));
    site.import(&[&LATER[..], &["aircraft,type\nN3,ATR 72"]].concat())
        .succeeded();
    site.ok(&["refit"]);
    let (backup, copy) = (site.file("backup", ""), Site::new());
    site.ok(&["db", "backup", &backup]);
    copy.ok(&["db", "restore", &backup]);
    // A restore makes the tables in the order of their names.
    let is_type_older = "select 'aircraft_types'::regclass::oid < 'aircraft'::regclass::oid";
    assert_ne!(copy.value(is_type_older), site.value(is_type_older));

    for site in [site, copy] {
        site.ok(&["imports", "undo", "2"]);
        assert_eq!((records(&site), catalogue(&site)), before);
    }
}

#[test]
fn what_later_records_refer_to_stays() {
    let site = Site::with(&[
        "aircraft,type\nN1,Dash 8\nN2,ATR 72\nN3,Dash 8",
        "component,part\npump,P1\npump,P2\nfan,P3",
        "type,component,position\nDash 8,pump,1\nDash 8,pump,2",
        "group,category\nPlumbing,Weeping",
    ]);
    site.import(&["aircraft,component,position,part,installed_on\nN1,pump,1,P1,2020-01-01"])
        .succeeded();
    site.ok(&["refit"]);
    site.ok(&["imports", "undo", "1"]);
    assert_eq!(
        catalogue(&site),
        ["Dash 8", "N1", "P1", "position 1", "pump"]
    );
    let categories = "select count(*) from categories where name in ('Plumbing', 'Weeping')";
    assert_eq!(site.value(categories), "0");
}

#[test]
fn a_foreign_key_that_undo_cannot_account_for_stops_it() {
    let site = Site::with(&[FIRST]);
    let before = records(&site);
    site.sql(
        "create table bookmarks (component_id integer references record_versions);
         insert into bookmarks select id from components",
    )
    .unwrap();
    site.run(&["imports", "undo", "1"])
        .refused(&["bookmarks_component_id_fkey"]);
    assert_eq!(records(&site), before);
}
