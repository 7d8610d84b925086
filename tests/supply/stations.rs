use super::{LEDGER, SPARES, STATIONS, assert_copy_is_alike, lines, send, site_with, valves};
use crate::support::Site;

const COUNT: &str = "component,station,bin,condition,on_hand,date
    valve,HUB,A1,,5,2026-12-01\nvalve,HUB,Q,quarantined,2,2026-12-01\nvalve,WEST,,,1,2026-12-01";

/// On hand at HUB and at WEST, and on the way to WEST.
#[track_caller]
fn held(site: &Site) -> [i64; 3] {
    let stations = &valves(site)["stock"]["stations"];
    [
        ("HUB", "on_hand"),
        ("WEST", "on_hand"),
        ("WEST", "in_transit"),
    ]
    .map(|(at, key)| stations[at][key].as_i64().unwrap())
}

#[test]
fn a_removal_draws_on_its_own_station_or_else_on_its_aircrafts_base() {
    let site = site_with(&[STATIONS, COUNT]);
    assert_eq!(held(&site), [5, 1, 0]);
    site.import(&["aircraft,component,date,position,serial_on,station\nN1,valve,2026-12-10,1,C,\nN1,valve,2026-12-11,2,D,hub"]).succeeded();
    assert_eq!(held(&site), [4, 0, 0]);
    assert_eq!(lines(&site), ["any 4+0+0"]);
    assert_copy_is_alike(&site);
}

#[test]
fn a_transfer_is_at_neither_end_until_it_arrives() {
    let site = site_with(&[STATIONS, COUNT]);
    let transfer = |rest| {
        site.import(&[&format!(
            "component,movement,quantity,station,to_station,date\nvalve,transfer,{rest}"
        )])
    };
    transfer("1,HUB,WEST,2026-12-22").succeeded();
    transfer("2,HUB,WEST,2026-12-23").succeeded();
    assert_eq!(held(&site), [2, 2, 2]);
    assert_eq!(lines(&site), ["any 4+0+0"]);
    transfer("3,WEST,HUB,2026-12-24").refused(&["more than the 2 on hand at WEST"]);
    transfer("1,HUB,WSET,2026-12-24").refused(&["WSET is not in the list of stations"]);
    transfer("1,HUB,HUB,2026-12-24").refused(&["where the units already are"]);
    assert_copy_is_alike(&site);
}

#[test]
fn a_count_of_one_station_leaves_the_others_and_what_is_set_aside() {
    let site = site_with(&[STATIONS, COUNT]);
    let (_server, client) = site.visit_as("planner");
    let count = |station, on_hand| {
        client.follow(&send(
            &client,
            SPARES,
            "on_hand",
            &[("station", station), ("on_hand", on_hand)],
        ))
    };
    count("WEST", "3");
    assert_eq!(held(&site), [5, 3, 0]);
    count("HUB", "4");
    client.follow(&send(
        &client,
        LEDGER,
        "movement",
        &[("movement", "release"), ("quantity", "1")],
    ));
    assert_eq!(held(&site), [5, 3, 0]);
    client.page(LEDGER).says(&["HUB, Q Quarantined 1"]);
    assert_copy_is_alike(&site);
}

#[test]
fn a_busy_station_with_no_spare_is_told_to_get_some_and_the_advice_can_be_booked() {
    let removals = (1..=11).flat_map(|month| {
        [3, 9, 15, 21, 27].map(|day| format!("N1,lamp,2026-{month:02}-{day:02}"))
    });
    let log = removals.fold("aircraft,component,date".to_owned(), |log, row| {
        log + "\n" + &row
    });
    let site = site_with(&[STATIONS, &log, "component,station,on_hand\nlamp,HUB,20"]);
    let stations = site.json(&["spares"])["components"]["lamp"]["stock"]["stations"].take();
    let (level, hub) = (&stations["WEST"]["level"], &stations["HUB"]);
    assert!((1..=3).contains(&level.as_i64().unwrap()), "{stations}");
    assert_eq!(
        (
            &stations["WEST"]["to_send"],
            hub["removals"]["high"].as_i64()
        ),
        (level, Some(0))
    );

    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    client.page("/").says(&["1 transfer to make"]);
    let link = client
        .page("/stations")
        .attribute("td[data-label=Transfer] a", "href");
    let path = link.split('?').next().unwrap();
    client.follow(&client.submit(
        path,
        &client.page(link.trim_end_matches("#book")),
        "#book",
        &[],
    ));
    site.finish_jobs();
    client
        .page("/stations")
        .says(&["Nothing needs to be moved"]);
}

#[test]
fn the_logging_form_has_the_aircrafts_base_chosen_already() {
    let site = site_with(&[STATIONS, COUNT]);
    let (_server, client) = site.visit_as("mechanic");
    let page = client.page("/log?aircraft=N1&component=1&position=1");
    client
        .follow(&client.submit("/log", &page, "#log", &[("serial_on", "C")]))
        .says(&["Station WEST"]);
    assert_eq!(held(&site), [5, 0, 0]);
}
