use super::{SPARES, assert_copy_is_alike, assert_notes, confirm, lines, send, site_with, valves};

const ONE_WAY: &str = "component,part,replaced_by,interchange,unit_cost,lead_days,supplier
    valve,V-1,V-2,one-way,,,\nvalve,V-2,V-3,two-way,,,\nvalve,V-3,,,250,20,Acme";

#[test]
fn an_older_standard_covers_only_its_own_kind_and_the_current_one_is_bought() {
    let site = site_with(&["component,part,on_hand\nvalve,V-1,20"]);
    assert!(valves(&site)["stock"]["at_risk_from"].is_null());

    site.import(&[ONE_WAY]).succeeded();
    let valves = valves(&site);
    let (stock, purchase) = (&valves["stock"], &valves["stock"]["purchase"]);
    assert_eq!(stock["at_risk_from"], "2027-02-12", "when B comes off");
    assert_eq!(
        (&purchase["part"], &purchase["order_by"]),
        (&"V-3".into(), &"2027-01-23".into())
    );
    assert_eq!(
        (&purchase["quantity"], &valves["purchase_cost"]),
        (&1.into(), &250.0.into())
    );
    assert_notes(&site, "may replace only 1 of the 2 fitted units");
    assert_copy_is_alike(&site);

    site.import(&["component,part,interchange\nvalve,V-1,two way"])
        .succeeded();
    assert!(super::valves(&site)["stock"]["at_risk_from"].is_null());
    site.import(&["component,part,replaced_by\nvalve,V-3,V-1"])
        .refused(&["line 2", "V-1 is already replaced by V-3"]);
}

#[test]
fn the_logging_form_asks_before_an_older_standard_replaces_a_newer() {
    let site = site_with(&[ONE_WAY]);
    let (_server, client) = site.visit_as("mechanic");
    let log = |position: &str, part| {
        let page = client.page(&format!("/log?aircraft=N1&component=1&position={position}"));
        client.submit(
            "/log",
            &page,
            "#log",
            &[("serial_on", &format!("N{position}")), ("part_on", part)],
        )
    };
    let question = log("2", "V-1");
    assert!(question.says(&["V-1 is an older standard than V-2"]).asks());
    client.follow(&log("2", "V-3"));
    client.follow(&log("1", "V-1"));
}

#[test]
fn a_count_with_no_part_number_or_a_mistyped_one_does_not_double_the_stock() {
    let site = site_with(&["component,part,on_hand,date\nvalve,BV-100-2,5,2026-12-01"]);
    site.import(&["component,on_hand,date\nvalve,4,2026-12-02"])
        .succeeded();
    assert_eq!(lines(&site), ["BV-100-2 4+0+0"]);
    site.import(&["component,part,on_hand\nvalve,BV1002,4"])
        .refused(&["line 2", "looks like BV-100-2"]);

    let (_server, client) = site.visit_as("planner");
    let count = |part, on_hand| {
        send(
            &client,
            SPARES,
            "on_hand",
            &[("part", part), ("on_hand", on_hand)],
        )
    };
    client.follow(&count("", "3"));
    assert!(count("BV-1OO-2", "3").says(&["looks like BV-100-2"]).asks());
    assert_eq!(lines(&site), ["BV-100-2 3+0+0"]);
    confirm(
        &client,
        SPARES,
        count("V-2", "1").says(&["added to the 3 on hand"]),
        &[],
    );
    count("", "4").says(&["counted by part number: BV-100-2, V-2"]);
    assert_eq!(lines(&site), ["BV-100-2 3+0+0", "V-2 1+0+0"]);
}

#[test]
fn the_first_count_by_part_number_replaces_one_that_had_none() {
    let site = site_with(&["component,on_hand,date\nvalve,5,2026-12-01"]);
    let run = site.import(&["component,part,on_hand\nvalve,V-1,2\nvalve,V-2,3"]);
    assert!(run.stderr.contains("replaces the 5 on hand"), "{run:?}");
    assert_eq!(lines(&site), ["any 0+0+0", "V-1 2+0+0", "V-2 3+0+0"]);
    assert_copy_is_alike(&site);
}

#[test]
fn a_part_number_is_edited_on_its_page() {
    let site = site_with(&[ONE_WAY]);
    let (_server, client) = site.visit_as("planner");
    let path = "/components/1/parts?part=V-1";
    client.page(path).says(&[
        "Replaced by V-2 this part may not replace the newer part",
        "V-3 Current",
    ]);
    client.follow(&send(
        &client,
        path,
        "maker",
        &[("maker", "Zed"), ("replaced_by", ""), ("interchange", "")],
    ));
    assert!(
        site.ok(&["export", "parts"])
            .contains("valve,V-1,Zed,,,,,,")
    );
}
