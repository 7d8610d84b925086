use super::{assert_copy_is_alike, assert_notes, lines, send, site_with, valves};

const COUNT: &str = "component,on_hand,date\nvalve,1,2026-11-20";
const A_OFF: &str =
    "aircraft,component,date,position,serial_on,hours\nN1,valve,2026-12-01,1,C,4770";
const UNIT: &str = "/unit?component=1&serial=A";

#[test]
fn the_page_the_ledger_and_the_logging_form_follow_a_unit_through_its_repair() {
    let site = site_with(&[COUNT, A_OFF, "component,repair_days\nvalve,20"]);
    let (_server, client) = site.visit_as("planner");
    let offered = || {
        client
            .page("/log?aircraft=N1")
            .attributes("#serials-1 option", "value")
    };
    let new = client
        .page(UNIT)
        .says(&["Unserviceable since 1 Dec 2026"])
        .attribute("a[href^='/repairs/new']", "href");
    client.page("/repairs").says(&["1 unit waiting to be sent"]);

    let order = [
        ("vendor", "Acme"),
        ("sent_on", "2026-12-03"),
        ("promised_on", "2026-12-20"),
    ];
    client
        .follow(&send(&client, &new, "vendor", &order))
        .says(&[
            "1 repair order open, 1 late",
            "4 days late",
            "Not counted on",
        ]);
    client
        .page(UNIT)
        .says(&["At Acme for repair since 3 Dec 2026, promised for 20 Dec 2026"]);
    client.page("/").says(&["1 late from repair"]);
    assert_eq!(
        (lines(&site), offered()),
        (vec!["any 0+1+0".into()], vec![])
    );
    assert_notes(&site, "leaves out 1 late repair");
    let log = client.page("/log?aircraft=N1&component=1&position=2");
    assert!(
        client
            .submit("/log", &log, "#log", &[("serial_on", "A")])
            .says(&["A is on record as at Acme"])
            .asks()
    );

    send(
        &client,
        "/repairs/1",
        "vendor",
        &[("returned_on", "2026-12-02")],
    )
    .says(&["before it was sent"]);
    client.follow(&send(
        &client,
        "/repairs/1",
        "vendor",
        &[("returned_on", "2026-12-22"), ("outcome", "repaired")],
    ));
    client.page(UNIT).says(&["Serviceable since 22 Dec 2026"]);
    assert_eq!(
        (lines(&site), offered()),
        (vec!["any 1+0+0".into()], vec!["A".into()])
    );
    assert_eq!(
        site.json(&["repairs", "--as-of", "2026-12-21"])["late"][0]["days_late"],
        1.0
    );
    assert_eq!(
        site.json(&["repairs"])["vendors"]["Acme"]["turnaround_days"],
        19.0
    );
    assert_copy_is_alike(&site);

    client.follow(&send(
        &client,
        "/repairs/1",
        "vendor",
        &[("action", "void"), ("reason", "wrong unit")],
    ));
    assert_eq!(lines(&site), ["any 0+1+0"]);
}

#[test]
fn an_overhauled_unit_returns_to_stock_though_its_type_has_no_repair_time() {
    let site = site_with(&[
        COUNT,
        "aircraft,component,date,position,serial_on,outcome,finding_date\nN1,valve,2026-12-01,1,C,overhauled,2026-12-10",
    ]);
    assert_eq!(lines(&site), ["any 1+0+0"]);
    site.import(&["aircraft,component,date,position,serial_on\nN1,valve,2026-12-15,2,A"])
        .succeeded();
    assert_eq!(lines(&site), ["any 0+0+0"]);
}

#[test]
fn a_unit_cannot_be_at_two_vendors_or_be_moved_while_it_is_fitted() {
    let site = site_with(&[
        COUNT,
        A_OFF,
        "component,serial,sent_on,returned_on,vendor\nvalve,A,2026-12-02,2026-12-12,Acme",
    ]);
    site.import(&["component,serial,sent_on\nvalve,A,2026-12-05"])
        .refused(&["line 2", "while it was already away"]);
    site.import(&["component,movement,quantity,serial\nvalve,scrap,1,B"])
        .refused(&["line 2", "B is fitted"]);
    site.import(&["component,serial,sent_on,vendor\nvalve,A,2026-12-15,ACME"])
        .succeeded();
    assert_eq!(site.json(&["repairs"])["open"][0]["vendor"], "Acme");
}

#[test]
fn stock_is_projected_with_the_time_that_the_vendor_takes_and_not_with_its_promise() {
    let at_risk = |days: u32| {
        let past = (1..=9).map(|month| {
            format!(
                "\nvalve,Z{month},2026-0{month}-01,2026-0{month}-06,2026-0{month}-{:02},Acme",
                1 + days
            )
        });
        let orders = format!(
            "component,serial,sent_on,promised_on,returned_on,vendor\nvalve,Y,2026-12-23,2026-12-28,,Acme{}",
            String::from_iter(past)
        );
        let site = site_with(&[&orders, "component,on_hand\nvalve,0"]);
        valves(&site)["stock"]["at_risk_from"].clone()
    };
    assert!(at_risk(5).is_null());
    assert_eq!(at_risk(25), "2027-01-03", "when A comes off");
}

#[test]
fn a_file_loses_no_visit_no_ending_and_no_currency() {
    let site = site_with(&["currency,rate\nEUR,1\nUSD,0.5\nGBP,2"]);
    site.import(&[
        "Component,S/N,RO,Vendor,Date Sent,Received Date,Disposition,Cost (USD)
         valve,X,R1,Acme,2026-06-01,,,100\nvalve,X,R1,Acme,2026-08-01,2026-08-11,,100\nvalve,Y,R2,Acme,2026-09-01,,BER,",
        "component,serial,vendor,sent_on,returned_on,cost\nvalve,Z,Zed,2026-06-01,2026-06-02,£900\nvalve,W,Zed,2026-06-01,2026-06-02,$10",
    ]).succeeded();
    let repairs = site.json(&["repairs"]);
    let (acme, zed) = (&repairs["vendors"]["Acme"], &repairs["vendors"]["Zed"]);
    assert_eq!([&acme["orders"], &acme["open"]], [3, 0]);
    assert_eq!([&acme["cost"], &zed["cost"]], [100.0, 1805.0]);
    for (column, meaning) in [
        ("Finished\nvalve,V,2026-06-01,2026-06-09", "came back"),
        ("Status\nvalve,V,2026-06-01,Closed", "has ended"),
    ] {
        site.import(&[&format!("component,serial,sent_on,{column}")])
            .refused(&[meaning]);
    }
}
