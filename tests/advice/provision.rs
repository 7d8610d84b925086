use serde_json::json;

use crate::support::{Site, assert_near};

const MAKERS: &str =
    "component,unit_cost,repair_days,maker_mtbur,per_aircraft\npump,1000,30,5000,2";
const FLEET: [&str; 4] = ["--aircraft", "20", "--hours-per-year", "3000"];

#[test]
fn a_makers_mtbur_gives_the_textbook_pipeline() {
    let site = Site::blank();
    let file = site.file("parts.csv", MAKERS);
    let ask = |goal: &[&str]| site.json(&[&["provision", &file][..], &FLEET, goal].concat());
    let none = ask(&["--budget", "999"]);
    assert_near(&none["expected_backorders"], 1.9726, 1e-4);
    assert_near(
        &none["availability"],
        (1.0 - 1.9726 / 40.0_f64).powi(2),
        1e-5,
    );
    // Three leave 0.209 backorders, and so 98.96%.
    assert_eq!(
        ["98.9%", "0.99"]
            .map(|it| ask(&["--availability", it])["components"]["pump"]["spares"].take()),
        [3, 4]
    );
    site.run(&["provision", &file, "--budget", "1"])
        .refused(&["--aircraft: is required", "pump"]);
}

#[test]
fn a_costly_unit_is_not_passed_over_and_criticality_counts() {
    let site = Site::blank();
    let spares = |rows: &str| {
        let file = site.file(
            "parts.csv",
            format!("component,unit_cost,demand_per_year,repair_days,criticality\n{rows}"),
        );
        let answer = site.json(&["provision", &file, "--budget", "1000"]);
        ["a", "b"].map(|it| answer["components"][it]["spares"].as_u64().unwrap())
    };
    // One of a gains more for its cost, but would leave too little for b.
    assert_eq!(spares("a,10,1,36.5,\nb,1000,100,36.5,"), [0, 1]);
    assert_eq!(spares("a,1000,10,36.5,no-go\nb,1000,100,36.5,D"), [1, 0]);
}

#[test]
fn sherbrookes_five_bases_on_the_page_and_at_the_command_line() {
    let site = Site::new();
    let parts = "component,unit_cost,demand_per_year,repair_days\nvalve,1000,85,10";
    let stations = "station,main,transit_days,share\nDEPOT,yes,0,0\nB1,no,5,20%\nB2,no,5,20%\nB3,no,5,20%\nB4,no,5,20%\nB5,no,5,20%";
    let ask = |stations: &str| {
        site.run(&[
            "provision",
            &site.file("parts.csv", parts),
            "--stations",
            &site.file("stations.csv", stations),
            "--budget",
            "8000",
            "--json",
        ])
    };
    let answer: serde_json::Value = ask(stations).succeeded().parse().unwrap();
    assert_near(&answer["expected_backorders"], 0.2245, 1e-3);
    assert_eq!(
        answer["components"]["valve"]["stations"],
        json!({ "DEPOT": 3, "B1": 1, "B2": 1, "B3": 1, "B4": 1, "B5": 1 })
    );
    ask(&stations.replace("B5,no,5,20%", "")).refused(&["--stations", "add up to 80%"]);

    let (_server, client) = site.visit_as("planner");
    let (path, page) = ("/purchases/provision", client.page("/purchases/provision"));
    let send = |path: &str, parts| {
        client.submit(
            path,
            &page,
            "#question",
            &[
                ("components", parts),
                ("stations", stations),
                ("budget", "8,000"),
            ],
        )
    };
    send(path, parts).says(&["Buy 8 spares for 8,000", "0.22 removals"]);
    assert!(
        send(&format!("{path}?format=csv"), parts)
            .body
            .contains("valve,8,8000,")
    );
    send(path, "component,unit_cost,repair_days\nvalve,1,2")
        .says(&["line 2: demand_per_year: is required"]);
}
