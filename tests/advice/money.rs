use serde_json::json;

use super::{site_with, stock};
use crate::support::{Site, assert_near};

/// Each is short of three in the 90 days after its lead time.
fn two_needs() -> Site {
    site_with(
        "component,lead_days,unit_cost\nlamp,30,60\nvalve,30,100",
        &["component,on_hand\nlamp,0\nvalve,0"],
    )
}

#[test]
fn a_budget_is_spent_exactly_and_its_basket_is_exported_and_ordered() {
    let site = two_needs();
    let budget = site.json(&["spares", "--budget", "380"])["budget"].take();
    assert_eq!(
        (&budget["buy"], &budget["after"]["spent"]),
        (&json!({ "lamp": 3, "valve": 2 }), &json!(380.0))
    );
    assert!(
        site.ok(&["spares", "--budget", "1000"])
            .contains("The other 520 is not needed")
    );
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let exported = client
        .get("/purchases?budget=380&component=val&table=basket&format=csv")
        .body;
    assert_eq!(
        Vec::from_iter(exported.lines().skip(1)),
        ["valve,,3,100,300,,,30"]
    );
    let windows = [(); 2].map(|()| client.page("/purchases?budget=380"));
    let order = |at: usize| {
        client
            .submit("/purchases/basket", &windows[at], "#basket form", &[])
            .status
    };
    assert_eq!([0, 0, 1].map(order), [303, 303, 409]);
    assert_eq!(
        site.value(
            "select string_agg(reference || ':' || quantity, ' ' order by id) from stock_movements"
        ),
        "PO-1:3 PO-1:2"
    );
}

#[test]
fn an_availability_is_reached_for_the_least_money() {
    let site = two_needs();
    let reached =
        |flag, figure: &str| site.json(&["spares", flag, figure])["budget"]["after"].take();
    let after = reached("--availability", "50%");
    assert!(after["availability"].as_f64() >= Some(0.5));
    let less = after["spent"].as_f64().unwrap() - 1.0;
    assert!(reached("--budget", &less.to_string())["availability"].as_f64() < Some(0.5));
}

#[test]
fn next_years_budget_by_hand() {
    // Each comes off after 10, 50, 110, 150, 210, 250, 310 and 350 days.
    let site = site_with(
        "component,ata,lead_days,unit_cost,repair_days\npump,29,30,900,20\nvalve,36,30,100,",
        &[
            "component,on_hand\npump,1\nvalve,1",
            "currency,rate\nEUR,1\nUSD,0.5",
            "component,serial,sent_on,returned_on,cost,currency\npump,Y,2026-01-01,2026-01-21,200,USD\npump,Z,2026-02-01,2026-02-21,300,EUR",
        ],
    );
    let budget = site.json(&["budget"]);
    let [pumps, valves] = ["29", "36"].map(|it| &budget["chapters"][it]);
    assert_near(&pumps["repairs"], 8.0 * 200.0, 1e-3);
    // Eight repairs of 100 or 300 have a standard deviation of 283.
    assert!(
        (1100.0..1220.0).contains(&pumps["low"].as_f64().unwrap())
            && (2040.0..2150.0).contains(&pumps["high"].as_f64().unwrap()),
        "{pumps}"
    );
    // Orders on days 20, 110, 200 and 290 last to day 410, by when nine have come off.
    assert_near(&valves["purchases"], 8.0 * 100.0, 1e-3);
    let months = budget["months"].as_object().unwrap().values();
    assert_near(
        &budget["total"]["mean"],
        months.map(|it| it["mean"].as_f64().unwrap()).sum(),
        1e-9,
    );
    let (_server, client) = site.visit_as("viewer");
    site.finish_jobs();
    client
        .page("/purchases/budget?chapter=36")
        .says(&["Expect to spend 800 EUR"]);
    let exported = client.get("/purchases/budget?chapter=36&format=csv").body;
    assert!(
        exported.lines().skip(1).all(|it| it.starts_with("36,")) && exported.lines().count() > 12
    );
}

#[test]
fn surplus_is_what_two_years_or_the_repair_loop_do_not_need() {
    let site = site_with(
        "component,lead_days,unit_cost,repair_days\npump,30,900,20\nvalve,30,100,\nlamp,30,5,",
        &["component,on_hand\npump,4\nvalve,20\nlamp,16"],
    );
    let surplus = site.json(&["surplus"])["surplus"].take();
    let lines = surplus
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["component"], it["quantity"], it["value"]]));
    assert_eq!(
        json!(Vec::from_iter(lines)),
        json!([["pump", 3, 2700.0], ["valve", 4, 400.0]])
    );
    assert_eq!(stock(&site, "pump")["need"]["needed"], 1);
}

#[test]
fn a_what_if_says_so_on_the_page_and_in_each_row_of_its_export() {
    let site = two_needs();
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    for path in [
        "/purchases?more_flying=20",
        "/purchases?more_flying=20&budget=200&table=basket",
        "/components/1/spares?more_flying=20",
    ] {
        let page = client.page(path);
        assert!(
            page.texts("p.notice")
                .concat()
                .contains("what-if, and nothing is saved: 20% more flying")
        );
        page.omits(&["Order everything on this list", "Mark as ordered"]);
        let exported = client.get(&format!("{path}&format=csv")).body;
        assert!(
            exported.lines().count() > 1
                && exported
                    .lines()
                    .skip(1)
                    .all(|it| it.ends_with(",20% more flying")),
            "{exported}"
        );
    }
}
