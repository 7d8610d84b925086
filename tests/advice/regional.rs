//! The simulated regional airline, as its planner would read it.

use crate::support::Site;

#[test]
fn the_first_screen_has_ten_actions_and_buys_two_disks_and_no_engine() {
    let site = Site::on("2026-12-23");
    site.import_regional();
    let spares = site.json(&["spares", "--budget", "500000"]);
    let components = spares["components"].as_object().unwrap();
    let disks = &components["HP turbine disk"];
    assert_eq!(
        [
            &disks["removals"]["high"],
            &disks["stock"]["purchase"]["quantity"]
        ],
        [2, 2]
    );
    assert!(components["Q400 engine"]["stock"]["purchase"].is_null());
    let purchases: f64 = components
        .values()
        .filter_map(|it| it["purchase_cost"].as_f64())
        .sum();
    assert!(purchases < 2e6, "{purchases}");
    // What is left buys only the two cheapest types, and the basket has all of them that may be needed.
    let left = 500_000.0 - spares["budget"]["after"]["spent"].as_f64().unwrap();
    let third_lowest_price = 3864.0;
    assert!((0.0..third_lowest_price).contains(&left), "{left}");
    for name in ["Landing light", "ELT battery"] {
        let chances = components[name]["stock"]["chances_of_need"].as_array();
        assert_eq!(
            spares["budget"]["buy"][name],
            chances.unwrap().len(),
            "{name}"
        );
    }
    for (name, it) in components {
        let ([needed, on_hand, coming, no_cover, short], stock) =
            (super::sum(&it["stock"]), &it["stock"]);
        let found = stock["need"]["uncounted"].as_i64().unwrap();
        assert_eq!(
            (needed - on_hand - found - coming + no_cover).max(0),
            short,
            "{name}"
        );
        assert_eq!(
            stock["purchase"]["quantity"].as_i64().unwrap_or(0),
            short,
            "{name}"
        );
    }

    site.ok(&["refit"]);
    let (_server, client) = site.visit_as("planner");
    let board = client.page("/shortages");
    let first = board.texts("main > .rows .shortage p:first-child");
    assert!(
        first.len() == 10
            && first[0].contains("Q400 engine")
            && first[0].contains("Count the stock again"),
        "{first:?}"
    );
    assert!(board.texts(".badge.bad").len() <= 2);
}
