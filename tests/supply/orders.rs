use super::{
    LEDGER, SPARES, assert_copy_is_alike, assert_notes, confirm, lines, send, site_with, valves,
};
use crate::support::Site;

const ORDERS: &str = "component,movement,quantity,reference,date,due_on
    valve,order,5,PO-1,2026-12-01,2027-01-10\nvalve,order,3,PO-2,2026-12-02,2027-02-10";
const EMPTY: &str = "component,on_hand,date\nvalve,0,2026-11-20";

/// Such as "PO-1 5".
#[track_caller]
fn open(site: &Site) -> Vec<String> {
    let order = |it: &serde_json::Value| {
        format!("{} {}", it["reference"].as_str().unwrap(), it["quantity"])
    };
    valves(site)["stock"]["orders"]
        .as_array()
        .unwrap()
        .iter()
        .map(order)
        .collect()
}

#[test]
fn a_receipt_fills_only_the_order_that_it_names_and_too_many_are_questioned() {
    let site = site_with(&[EMPTY, ORDERS]);
    let (_server, client) = site.visit_as("planner");
    let receive = |quantity, number| {
        send(
            &client,
            LEDGER,
            "movement",
            &[
                ("movement", "receive"),
                ("quantity", quantity),
                ("reference", number),
            ],
        )
    };
    client.follow(&receive("1", "po-2"));
    assert_eq!(open(&site), ["PO-1 5", "PO-2 2"]);
    confirm(
        &client,
        LEDGER,
        receive("1", "PO-9").says(&["no order has the number PO-9"]),
        &[],
    );
    confirm(
        &client,
        LEDGER,
        receive("4", "PO-2").says(&["more than the 2 still to come on order PO-2"]),
        &[],
    );
    assert_eq!(
        (open(&site), lines(&site)),
        (vec!["PO-1 5".into()], vec!["any 6+0+5".into()])
    );
    assert_copy_is_alike(&site);
}

#[test]
fn an_order_that_is_part_received_cannot_be_reversed() {
    let site = site_with(&[
        EMPTY,
        ORDERS,
        "component,movement,quantity,reference\nvalve,receive,2,PO-1",
    ]);
    let (_server, client) = site.visit_as("planner");
    let reverse = |entry| {
        client.submit(
            "/components/1/ledger/reverse",
            &client.page(LEDGER),
            "form:has([name=entry])",
            &[("entry", entry)],
        )
    };
    reverse("movement-1").says(&["of which 2 have been received"]);
    client.follow(&reverse("movement-2"));
    assert_eq!(open(&site), ["PO-1 3"]);
}

#[test]
fn a_count_of_none_on_order_cancels_the_orders_once_that_is_confirmed() {
    let site = site_with(&[EMPTY, ORDERS]);
    let (_server, client) = site.visit_as("planner");
    client.follow(&send(&client, SPARES, "on_hand", &[("on_hand", "1")]));
    let question = send(
        &client,
        SPARES,
        "on_hand",
        &[("on_hand", "2"), ("on_order", "0")],
    );
    assert_eq!(lines(&site), ["any 1+0+8"]);
    confirm(
        &client,
        SPARES,
        question.says(&["orders for 8 will be cancelled"]),
        &[],
    );
    assert_eq!(lines(&site), ["any 2+0+0"]);
    assert_copy_is_alike(&site);
}

#[test]
fn an_order_is_placed_added_to_received_in_parts_moved_and_closed() {
    let site = site_with(&[
        EMPTY,
        "component,unit_cost,currency\npump,40,USD",
        "currency,rate\nEUR,1\nUSD,0.5",
    ]);
    let (_server, client) = site.visit_as("planner");
    let fields = [
        ("component", "valve"),
        ("quantity", "5"),
        ("supplier", "=Acme"),
        ("due_on", "2027-01-05"),
    ];
    client
        .follow(&send(&client, "/orders", "supplier", &fields))
        .says(&["Purchase order PO-1"]);
    let path = "/orders/one?number=po-1";
    let post = |form: &str, changes: &[(&str, &str)]| {
        client.submit(
            path,
            &client.page(path),
            &format!("form:has([name=form][value='{form}'])"),
            changes,
        )
    };
    client
        .follow(&post("add", &[("component", "pump"), ("quantity", "2")]))
        .says(&["500 EUR and 80 USD", "That is 540 EUR"]);
    client
        .follow(&post("1", &[("movement", "receive"), ("quantity", "2")]))
        .says(&["Part received"]);
    client.follow(&post("reschedule", &[("due_on", "2027-03-01")]));
    assert_eq!(valves(&site)["stock"]["orders"][0]["due_on"], "2027-03-01");
    let file = client.page(&format!("{path}&format=csv")).body;
    assert!(
        file.contains("PO-1,'=Acme,2026-12-24,valve,,5,2,0,3,2027-03-01,100,EUR"),
        "{file}"
    );
    send(
        &client,
        "/orders",
        "supplier",
        &[
            fields[0],
            fields[1],
            ("reference", "PO-1"),
            ("supplier", "Zed"),
        ],
    )
    .says(&["PO-1 is an order from =Acme"]);
    confirm(
        &client,
        path,
        post("cancel", &[]).says(&["The 5 still to come"]),
        &[],
    )
    .says(&["Closed"]);
    assert_eq!(lines(&site), ["any 2+0+0"]);
    assert_copy_is_alike(&site);
}

#[test]
fn a_borrowed_unit_is_cover_until_it_is_due_back_and_an_overdue_loan_is_none() {
    let site = site_with(&["component,on_hand,date\nvalve,1,2026-11-20"]);
    let at_risk = || valves(&site)["stock"]["at_risk_from"].clone();
    let book = |row| {
        site.import(&[&format!(
            "component,movement,quantity,supplier,date,due_on\nvalve,{row}"
        )])
    };
    book("lend,1,Zed,2026-12-01,2026-12-20").succeeded();
    assert_eq!(at_risk(), "2027-01-03");
    assert_notes(&site, "leaves out 1 unit that others owe");
    book("borrow,1,Acme,2026-12-02,2027-01-20").succeeded();
    assert_eq!(at_risk(), "2027-01-20");
    book("give back,2,Acme,2026-12-24,").refused(&["more than"]);

    let (_server, client) = site.visit_as("planner");
    client.page("/").says(&["1 overdue on loan"]);
    let link = client
        .page("/loans")
        .says(&["Lent to Zed", "Borrowed from Acme"])
        .attribute("td[data-label='Next step'] a", "href");
    let form = client.page(link.trim_end_matches("#book"));
    client
        .follow(&client.submit("/loans", &form, "#book", &[]))
        .omits(&["Lent to Zed"]);
    assert_eq!(at_risk(), "2027-02-12");
    assert_copy_is_alike(&site);
}

#[test]
fn the_first_order_of_a_part_number_keeps_that_number() {
    let site = site_with(&[
        "component,part,on_hand,date\nvalve,V-1,1,2026-11-20",
        "component,movement,quantity,part,date\nvalve,order,5,V-2,2026-12-01\nvalve,receive,2,V-2,2026-12-02",
    ]);
    assert_eq!(lines(&site), ["V-1 1+0+0", "V-2 2+0+3"]);
}

#[test]
fn a_receipt_fills_what_a_count_has_stated_in_place_of_its_order() {
    let site = site_with(&[
        EMPTY,
        ORDERS,
        "component,on_hand,on_order,date\nvalve,0,9,2026-12-10",
        "component,movement,quantity,reference\nvalve,receive,4,PO-1",
    ]);
    assert_eq!(lines(&site), ["any 4+0+5"]);
}
