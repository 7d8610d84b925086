use serde_json::{Value, json};

use super::valves;
use crate::support::{Client, Page, Site, days_ago};

const LEDGER: &str = "/components/1/ledger";

fn book(client: &Client, movement: &str, quantity: &str) -> Page {
    client.post(LEDGER, &[("movement", movement), ("quantity", quantity)])
}

/// On hand, in repair and on order.
fn balance(client: &Client) -> Vec<String> {
    client.page(LEDGER).texts("tbody tr:first-child td")[1..4]
        .iter()
        .map(|it| it.split(' ').next().unwrap().to_owned())
        .collect()
}

fn spares(site: &Site, flags: &[&str]) -> Value {
    site.json(&[&["spares"], flags].concat())
}

#[test]
fn the_ledger_follows_bookings_counts_the_log_and_reversals() {
    let site = valves();
    let (_server, client) = site.visit_as("planner");
    for (movement, quantity) in [
        ("order", "6"),
        ("receive", "4"),
        ("send for repair", "2"),
        ("return", "1"),
        ("scrap", "1"),
    ] {
        client.follow(&book(&client, movement, quantity));
    }
    assert_eq!(balance(&client), ["2", "1", "2"]);
    book(&client, "issue", "3").says(&["more than the 2 on hand"]);
    book(&client, "return", "2").says(&["more than the 1 in repair"]);

    client.follow(&client.post(
        "/components/1/spares",
        &[("on_hand", "7"), ("in_repair", "1")],
    ));
    client.follow(&book(&client, "issue", "1"));
    site.import(&[&format!(
        "aircraft,component,position,date\nN1,valve,1,{}",
        days_ago(0)
    )])
    .succeeded();
    assert_eq!(
        balance(&client),
        ["5", "1", "2"],
        "a count cancels no order"
    );
    book(&client, "issue", "6").says(&["more than the 5 on hand"]);

    let reverse = |entry| client.post("/components/1/ledger/reverse", &[("entry", entry)]);
    client
        .follow(&reverse("count-1"))
        .says(&["reversed", "from the log"]);
    client.follow(&reverse("movement-5"));
    assert_eq!(balance(&client), ["1", "1", "2"]);
    assert_eq!(reverse("movement-5").status, 404);
}

#[test]
fn the_purchase_list_says_what_to_order_by_when_until_it_is_ordered() {
    let site = valves();
    site.import(&["component,on_hand\nvalve,2"]).succeeded();
    // The second pair finds no spare on day 110, and the lead time is 30 days.
    let valve = &spares(&site, &[])["components"]["valve"];
    let purchase = &valve["stock"]["purchase"];
    assert_eq!(
        (&purchase["quantity"], &valve["purchase_cost"]),
        (&json!(2), &json!(500.0))
    );
    assert_eq!(purchase["order_by"], days_ago(-80).to_string());

    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    assert!(
        client
            .page("/purchases?format=csv")
            .body
            .contains(&format!("valve,2,{},no", days_ago(-80)))
    );
    let list = client.page("/purchases");
    client.follow(&client.submit("/purchases", &list, "form.order", &[("reference", "PO-7")]));
    site.finish_jobs();
    let next = format!("Buy 2 units by {}", days_ago(-180).format("%-d %b %Y"));
    client
        .page("/purchases")
        .says(&["PO-7", &next])
        .omits(&["loan"]);
    client
        .page("/purchases?more_flying=100&budget=600")
        .says(&["a what-if", "If you spend 500"]);
    assert_eq!(client.get("/purchases?budget=lots").status, 422);
}

#[test]
fn a_shortage_that_no_order_can_prevent_is_not_ordered_for_twice() {
    let site = valves();
    let coming = format!(
        "component,on_hand,on_order,due_on\nvalve,0,4,{}",
        days_ago(-30)
    );
    site.import(&[&coming]).succeeded();
    let stock = &spares(&site, &[])["components"]["valve"]["stock"];
    assert_eq!(stock["at_risk_from"], days_ago(-10).to_string());
    assert_eq!(stock["purchase"]["order_by"], days_ago(-180).to_string());
    assert_eq!(stock["chances_of_need"], json!([]));

    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let [at_risk, due] = [-10, -30].map(|days| days_ago(days).format("%-d %b %Y"));
    let warning = format!("Borrow 2 units by {at_risk}");
    client.page("/purchases").says(&[
        &format!("Before that: {warning}"),
        "Arrives, if placed today",
    ]);
    client.page("/components/1/spares").says(&[
        &warning,
        "Short by then",
        &format!("4 all by {due}"),
    ]);

    site.import(&[&coming.replace(",4,", ",40,")]).succeeded();
    site.finish_jobs();
    client.page("/purchases").omits(&["Buy "]);
    client
        .page("/shortages")
        .says(&[&warning, &format!("to cover the days up to {due}")]);
}

#[test]
fn what_is_not_counted_or_not_fitted_is_unknown_rather_than_nothing() {
    let site = valves();
    let (_server, client) = site.visit_as("viewer");
    site.finish_jobs();
    client
        .page("/purchases")
        .says(&["No stock has been counted"]);
    client
        .page("/components/1/spares")
        .says(&["so shortages cannot be forecast"]);

    site.import(&[
        "component,time\nseal,300\nseal,900\nseal,1400",
        "component,on_hand\nseal,2",
    ])
    .succeeded();
    site.finish_jobs();
    client
        .page("/spares?q=seal")
        .says(&["Demand unknown"])
        .omits(&["0.0", "Covered"]);
    client
        .page("/components/2/spares")
        .says(&["The demand is unknown"])
        .omits(&["Expect 0.0", "Hold 0", "a spare is available for"]);
}

#[test]
fn a_budget_and_each_what_if_change_the_plan() {
    let site = valves();
    site.import(&["component,on_hand\nvalve,0"]).succeeded();
    assert_eq!(
        spares(&site, &["--budget", "800"])["budget"]["buy"],
        json!({ "valve": 3 })
    );
    let valve = |flags: &[&str]| spares(&site, flags)["components"]["valve"].take();
    assert_eq!(valve(&[])["stock"]["purchase"]["is_late"], true);
    assert_eq!(valve(&["--more-flying", "100"])["removals"]["low"], 16);
    assert_eq!(valve(&["--more-aircraft", "1"])["removals"]["low"], 11);
    site.run(&["spares", "--aircraft-type", "glider"])
        .refused(&["no glider"]);

    site.import(&["component,repair_days\nvalve,20"])
        .succeeded();
    let level = |flags| valve(flags)["stock_level"]["spares"].take();
    assert_eq!([level(&[]), level(&["--slower-repair", "100"])], [2, 4]);
}

/// Of each part number: on hand, in repair and on order.
fn lines(site: &Site) -> Vec<[i64; 3]> {
    let spares = spares(site, &[]);
    let lines = spares["components"]["valve"]["stock"]["lines"]
        .as_array()
        .unwrap();
    let figures =
        |line: &Value| ["on_hand", "in_repair", "on_order"].map(|key| line[key].as_i64().unwrap());
    lines.iter().map(figures).collect()
}

#[test]
fn no_spare_is_counted_twice_or_lost_by_a_vaguer_entry() {
    let site = valves();
    let counted = format!(
        "component,on_hand,in_repair,on_order,date\nvalve,2,8,20,{}",
        days_ago(9)
    );
    site.import(&[
        &counted,
        "component,movement,quantity,part\nvalve,receive,15,P1",
    ])
    .succeeded();
    assert_eq!(lines(&site), [[2, 8, 5], [15, 0, 0]]);

    site.import(&["component,on_hand\nvalve,3"]).succeeded();
    assert_eq!(
        lines(&site)[0],
        [3, 8, 5],
        "a count of the shelf leaves the rest alone"
    );
    assert!(
        spares(&site, &[])
            .to_string()
            .contains("If these are the same spares")
    );
}

#[test]
fn the_units_that_an_aircraft_arrives_with_are_not_drawn_from_stock() {
    let site = valves();
    site.import(&[
        &format!("component,on_hand,date\nvalve,2,{}", days_ago(9)),
        &format!(
            "aircraft,component,position,installed_on\nN3,valve,1,{0}\nN1,valve,2,{0}",
            days_ago(5)
        ),
    ])
    .succeeded();
    assert_eq!(lines(&site), [[1, 0, 0]]);
}
