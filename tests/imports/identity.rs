//! One thing is one record, however it is spelt.

use serde_json::json;

use super::records;
use crate::support::{Site, days_ago};

const AIRCRAFT: &str = "select registration from aircraft order by id";
const COMPONENTS: &str = "select name from components order by id";
const POSITIONS: &str = "select code from positions order by code collate \"C\"";

#[track_caller]
fn list(site: &Site, select: &str) -> Vec<String> {
    site.sql(select).unwrap()
}

/// The notes of an import that must succeed.
#[track_caller]
fn import(site: &Site, files: &[&str]) -> String {
    let run = site.import(files);
    assert_eq!(run.code, Some(0), "{run:?}");
    run.stderr
}

/// A brake removal on each of these aircraft and positions, a day apart.
fn log(places: &[&str]) -> String {
    let row =
        |(at, place): (usize, &&str)| format!("{place},brake,{}\n", days_ago(90 - 2 * at as i64));
    let rows = String::from_iter(places.iter().enumerate().map(row));
    format!("aircraft,position,component,date\n{rows}")
}

#[test]
fn registrations_with_and_without_a_hyphen_are_one_aircraft() {
    let file = include_str!("../data/faults/registration-spelling.csv");
    let (site, plain) = (Site::new(), Site::with(&[&file.replace("GZZ", "G-ZZ")]));
    let notes = import(&site, &[file]);
    assert_eq!(list(&site, AIRCRAFT), ["G-ZZAA", "G-ZZAB"]);
    assert_eq!(records(&site), records(&plain));
    for note in ["GZZAA was read as G-ZZAA", "GZZAB was read as G-ZZAB"] {
        assert_eq!(notes.matches(note).count(), 1, "{notes}");
    }
    import(&site, &[&file.replace("G-ZZ", "G ZZ")]);
    assert_eq!(records(&site), records(&plain));
}

#[test]
fn the_registration_on_record_is_kept_and_fleet_numbers_stay_apart() {
    let site = Site::with(&["aircraft\nN701TX"]);
    let notes = import(
        &site,
        &[
            "aircraft,type,base\nN-701TX,B737,\n1-12,,\n11-2,,\nDABCD,A320,\nD-ABCD,,Kiel",
            "aircraft,month,hours\nD ABCD,2040-01,100",
            "aircraft,date,hours\nn.701tx,2025-01-01,100",
        ],
    );
    assert!(notes.contains("N-701TX was read as N701TX"), "{notes}");
    assert_eq!(
        list(
            &site,
            "select concat_ws(' ', registration, name, base) from aircraft a
             join aircraft_types t on t.id = type_id order by a.id"
        ),
        [
            "N701TX B737",
            "1-12 Unspecified",
            "11-2 Unspecified",
            "D-ABCD A320 Kiel"
        ]
    );
    site.import(&["aircraft,base\nG-A,Kiel\nGA,Oslo"])
        .refused(&["line 3", "also appears, with different values, in"]);
}

#[test]
fn positions_are_one_in_any_spelling() {
    let file = include_str!("../data/faults/position-spelling.csv");
    let plain = file.replace("Left", "L/H").replace("LH", "L/H");
    let (site, plain) = (Site::new(), Site::with(&[&plain]));
    let notes = import(&site, &[file]);
    assert_eq!(list(&site, POSITIONS), ["L/H"]);
    assert_eq!(records(&site), records(&plain));
    for note in ["LH was read as L/H", "LEFT was read as L/H"] {
        assert_eq!(notes.matches(note).count(), 1, "{notes}");
    }
    import(&site, &[&file.replace("L/H", "Left hand")]);
    assert_eq!(records(&site), records(&plain));

    let site = Site::with(&[&log(&[
        "N1,No. 2",
        "N1,No. 2",
        "N1,Pos 2",
        "N1,02",
        "N1,1L",
        "N1,1 LH",
        "N1,L1",
        "N1,LH INBD",
        "N1,Left inboard",
        "N1,R",
    ])]);
    assert_eq!(list(&site, POSITIONS), ["1L", "2", "L1", "LH INBD", "R"]);
}

#[test]
fn each_type_keeps_the_one_spelling_that_its_rows_use() {
    let site = Site::new();
    let fleet = "aircraft,type\nN1,B737\nN2,ATR";
    let places = log(&["N1,Left", "N1,No. 2", "N2,LH", "N2,LH", "N2,2"]);
    let notes = import(&site, &[fleet, &places]);
    assert_eq!(list(&site, POSITIONS), ["2", "LEFT", "LH", "NO. 2"]);
    assert!(!notes.contains("was read as"), "{notes}");
}

#[test]
fn an_aircraft_that_gets_its_type_takes_that_types_spelling() {
    let places = log(&["N1,LH", "N2,Left", "N2,Right"]);
    let site = Site::with(&["aircraft,type\nN1,B737", &places]);
    let before = records(&site);
    let notes = import(&site, &["aircraft,type\nN2,B737"]);
    assert!(
        notes.contains("brake position LEFT was read as LH"),
        "{notes}"
    );
    import(&site, &[&places]);
    let expected = ["LH", "LH", "RIGHT"];
    assert_eq!(
        list(&site, "select position from removals order by date"),
        expected
    );
    let on_type = "select code from positions where type_id = 1 order by id";
    assert_eq!(list(&site, on_type), ["LH", "RIGHT"]);
    site.ok(&["imports", "undo", "2"]);
    assert_eq!(records(&site), before);
}

#[test]
fn a_positions_file_finds_the_positions_on_record() {
    let site = Site::with(&["aircraft,type\nN1,B737", &log(&["N1,LH"])]);
    let header = "type,component,position,name";
    import(
        &site,
        &[
            &format!(
                "{header}\nB737.,Brake.,Left,Port brake\nB737,brake,Pos 3,\nB737,brake,3,Right outboard"
            ),
            &log(&["N1,L/H", "N1,RH OB", "N1,Nr 3"]),
        ],
    );
    assert_eq!(
        list(
            &site,
            "select concat_ws(' ', code, name) from positions order by id"
        ),
        ["LH Port brake", "3 Right outboard"]
    );
    assert_eq!(
        list(&site, "select position from removals order by date"),
        ["LH", "3", "3"]
    );
    site.import(&[&format!(
        "{header}\nB737,tank,C,Bay C\nB737,tank,CTR,Centre tank"
    )])
    .refused(&["line 3", "CTR is another spelling of C"]);
}

#[test]
fn a_name_finds_the_record_that_has_a_full_stop_or_unseen_characters() {
    let site = Site::with(&["aircraft,type\nA,T", "component\nc\nGen."]);
    site.respell("aircraft", "A", "N701TX\u{200e}");
    site.respell("aircraft_types", "T", "Dash\u{200b} 8");
    site.respell("components", "c", "O\u{308}lpumpe");
    let notes = import(
        &site,
        &[
            "aircraft,type\nN701TX,Dash 8",
            "component,lead_days\nÖlpumpe,9",
            "aircraft,component,date\nN701TX,ölpumpe,2025-01-01\nN701TX,Gen,2025-01-01",
            "component,on_hand,date\nGen,5,2025-02-01\nGen.,5,2025-02-01",
        ],
    );
    assert!(notes.contains("Gen was read as Gen."), "{notes}");
    assert_eq!(list(&site, AIRCRAFT), ["N701TX\u{200e}"]);
    assert_eq!(list(&site, COMPONENTS), ["O\u{308}lpumpe", "Gen."]);
    assert_eq!(site.value("select count(*) from aircraft_types"), "1");
    assert_eq!(site.value("select sum(lead_days) from components"), "9");
    assert_eq!(site.value("select sum(on_hand) from stock_counts"), "5");
}

#[test]
fn forms_the_api_and_search_read_spellings_as_files_do() {
    let site = Site::with(&["aircraft,type\nG-ZZAA,B737\nN1,B737", &log(&["G-ZZAA,LH"])]);
    let token = site.ok(&["token", "create", "erp", "--role", "mechanic"]);
    let (_server, client) = site.visit_as("planner");
    for (path, field, name, why) in [
        (
            "/aircraft/new",
            "aircraft",
            "gzzaa",
            "already in the fleet, as G-ZZAA",
        ),
        (
            "/aircraft/2/edit",
            "aircraft",
            "G ZZAA",
            "already in the fleet, as G-ZZAA",
        ),
        (
            "/components/new",
            "component",
            "Brake.",
            "already exists, as brake",
        ),
        ("/types", "type", "b737.", "already exists, as B737"),
    ] {
        let refused = client.post(path, &[(field, name)]);
        assert_eq!(refused.says(&[why]).status, 409);
    }
    let rename = [("action", "rename"), ("name", "GZZAA")];
    client
        .post("/aircraft/2/merge", &rename)
        .says(&["merge them"]);
    client.follow(&client.post("/types/1", &[("component", "brake"), ("position", "Left")]));

    let entry = json!({ "aircraft": "GZZAA", "component": "Brake.", "position": "l/h", "date": days_ago(5) });
    let logged = client
        .api("/api/v1/removals", token.trim(), None, &entry)
        .json();
    assert_eq!([&logged["created"], &logged["warnings"]], [&json!([]); 2]);
    let bearer = format!("Bearer {}", token.trim());
    let path = "/api/v1/removals?aircraft=g+zzaa&component=brake.";
    let listed = client.send("GET", path, &[("authorization", &bearer)], b"");
    assert_eq!(listed.json()["total"], 2);
    assert_eq!(list(&site, POSITIONS), ["LH"]);

    for (text, found) in [
        ("gzzaa", "/aircraft/1"),
        ("G+ZZAA", "/aircraft/1"),
        ("brake+left+hand", "/removals?component=1&position=LH"),
        (
            "g+zzaa+L/H+brake",
            "/removals?aircraft=1&component=1&position=LH",
        ),
    ] {
        let answer = client.get(&format!("/search?q={text}"));
        assert_eq!(answer.header("location"), found, "{text}");
    }
    let rows = |path| client.page(path).texts("tbody tr").len();
    assert_eq!(
        [rows("/removals?position=Left"), rows("/aircraft?q=gzz")],
        [2, 1]
    );
    client.page("/log?aircraft=GZZAA").says(&["G-ZZAA", "LH"]);
}

/// As an earlier release left it. Each pair of twins has units that could not be in one place.
fn with_twins() -> Site {
    let site = Site::with(&[
        "aircraft,type,base\nG-ZZAA,B737,Kiel\nA,B737,Oslo\nN701TX,B737,Kiel\nB,T,Oslo\n1-12,,\n11-2,,",
        "component,lead_days\nbrake,10\nc,20",
        "aircraft,component,position,serial,installed_on
         G-ZZAA,brake,LH,S1,2025-01-01
         G-ZZAA,brake,X,S2,2025-01-02
         G-ZZAA,c,LH,S3,2025-01-03
         A,brake,LH,S4,2025-01-04
         N701TX,brake,LH,S5,2025-01-05
         B,brake,LH,S6,2025-01-06",
        "component,on_hand,date\nbrake,1,2025-02-01\nc,2,2025-02-01",
    ]);
    site.respell("aircraft", "A", "GZZAA");
    site.respell("aircraft", "B", "N701TX\u{200e}");
    site.respell("aircraft_types", "T", "B737.");
    site.respell("components", "c", "brake.");
    site.respell("positions", "X", "LEFT");
    site
}

#[test]
fn twins_on_record_keep_their_own_records_and_are_offered_for_merging() {
    let site = with_twins();
    let notes = import(
        &site,
        &[
            "aircraft,letter\nG-ZZAA,A\nGZZAA,B",
            "aircraft,component,position,date\nGZZAA,brake,LH,2025-03-01\nG-ZZAA,brake,Left,2025-03-02",
        ],
    );
    assert!(!notes.contains("was read as"), "{notes}");
    let removed = "select serial from fitments where removal_id is not null order by off_date";
    assert_eq!(list(&site, removed), ["S4", "S2"]);

    let (_server, client) = site.visit_as("planner");
    let edit = client.page("/aircraft/2/edit");
    client.follow(&client.submit("/aircraft/2/edit", &edit, "form.card", &[("base", "Bonn")]));
    let page = client.page("/quality?kind=duplicate");
    let (details, links) = (
        page.texts("td:nth-child(4)"),
        page.attributes("td:last-child a", "href"),
    );
    let mut found = Vec::from_iter(
        details
            .iter()
            .map(String::as_str)
            .zip(links.iter().map(String::as_str)),
    );
    found.sort();
    let position = site.value(
        "select format('/positions/%s/merge?into=%s#merge', max(id) filter (where code = 'LEFT'), min(id))
         from positions where (type_id, component_id) = (1, 1)",
    );
    assert_eq!(
        found,
        [
            (
                "GZZAA may be another spelling of G-ZZAA",
                "/aircraft/2/merge?into=1#merge"
            ),
            (
                "N701TX (with an invisible character) may be another spelling of N701TX",
                "/aircraft/4/merge?into=3#merge"
            ),
            (
                "Position LEFT may be another spelling of LH on the B737",
                &*position
            ),
            (
                "The aircraft type B737. may be another spelling of B737",
                "/types/2/merge?into=1#merge"
            ),
            (
                "brake. may be another spelling of brake",
                "/components/2/merge?into=1#merge"
            ),
        ]
    );
    for (detail, link) in found {
        let chosen = client
            .page(link.trim_end_matches("#merge"))
            .texts("#merge option[selected]");
        assert!(
            detail.contains(&format!("spelling of {}", chosen[0])),
            "{detail}"
        );
    }
}

#[test]
fn a_full_export_with_twins_imports_whole() {
    let site = with_twins();
    for name in ["all.zip", "all.xlsx"] {
        let (path, copy) = (site.file(name, ""), Site::new());
        site.ok(&["export", "all", "--output", &path]);
        let before = records(&site);
        site.ok(&["import", &path]);
        assert_eq!(records(&site), before, "{name}");
        for _ in 0..2 {
            let run = copy.run(&["import", &path]);
            assert!(
                run.stderr.contains("aircraft GZZAA was kept apart"),
                "{run:?}"
            );
            run.succeeded();
            assert_eq!(
                records(&copy),
                records(&site).replace('\u{200e}', "."),
                "{name}"
            );
        }
    }
}
