//! Aircraft that are still to come, and parts that only their limits take off.

use super::TODAY;
use crate::fleets::file;
use crate::support::{Site, assert_near};

const FLEET: [&str; 2] = [
    "aircraft,type,hours_per_day\nN1,737,10",
    "aircraft,component,date\nN1,tire,2026-06-01\nN1,tire,2026-12-20",
];

#[test]
fn a_type_that_has_not_arrived_is_forecast_from_its_positions_and_the_makers_figure() {
    let site = Site::on(TODAY);
    let new_type = [
        "aircraft,type,hours_per_day,arrives_on\nN2,ATR,10,2027-03-01",
        "type,component,position\nATR,pump,1\nATR,pump,2\nATR,horn,1",
        "component,maker_mtbur\npump,500",
    ];
    site.import(&[&FLEET[..], &new_type].concat()).succeeded();
    let forecast = site.json(&["forecast"])["components"].take();
    // Two units for 298 days.
    assert_near(&forecast["pump"]["mean"], 2.0 * 2980.0 / 500.0, 0.05);
    assert_eq!(forecast["pump"]["months"][1]["mean"], 0.0);
    assert_eq!(forecast["horn"]["mean"], 0.0);
    assert!(
        forecast["horn"]["notes"]
            .to_string()
            .contains("leaves out the units that come with N2")
    );
}

#[test]
fn a_delivery_or_a_flying_plan_that_fits_nothing_is_named() {
    let site = Site::on(TODAY);
    site.import(&FLEET).succeeded();
    let run = site.import(&[
        "aircraft,type,arrives_on\nN2,Boing,2027-03-01\nN4,737,2027-03-01",
        "aircraft,month,hours\nN3,2027-04,200",
    ]);
    let warning = "The forecasts leave out N2, N3,";
    assert!(run.stderr.contains(warning), "{}", run.stderr);
    assert!(site.ok(&["forecast"]).contains(warning));
    let (_server, client) = site.visit_as("viewer");
    client.page("/").says(&[warning]);
}

#[test]
fn years_with_no_failure_outweigh_a_borrowed_rate() {
    let site = Site::on(TODAY);
    let peers = ["a", "b", "c"]
        .iter()
        .flat_map(|name| (2022..2027).map(move |year| format!("N1,{name},{year}-12-01,1")));
    let units = (1..=10).flat_map(|at| {
        ["disk", "case"].map(|name| {
            format!(
                "N1,{name},2022-01-01,{at},{}",
                if at <= 2 { 2000 } else { 0 }
            )
        })
    });
    site.import(&[
        FLEET[0],
        "component,ata,clock,age_from,hard_limit,lead_days\ndisk,72,hours,new,21900,60\ncase,72,hours,new,,\na,72,hours,,,\nb,72,hours,,,\nc,72,hours,,,",
        &file("aircraft,component,date,position", peers),
        &file("aircraft,component,installed_on,position,hours_since_new", units),
        "component,on_hand\ndisk,0",
    ])
    .succeeded();
    let spares = site.json(&["spares"])["components"].take();
    // At the others' rate, ten of each would come off in a year.
    assert!(
        spares["case"]["removals"]["mean"].as_f64() < Some(0.1),
        "{}",
        spares["case"]
    );
    assert_eq!(
        [
            &spares["disk"]["removals"]["high"],
            &spares["disk"]["stock"]["purchase"]["quantity"]
        ],
        [2, 2]
    );
}
