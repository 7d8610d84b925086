use super::{send, site_with, valves};

#[test]
fn a_missing_rate_is_shown_and_is_never_taken_for_one() {
    let site = site_with(&[
        "component,currency\nvalve,USD",
        "component,unit_cost,currency\npump,5,EUR",
        "component,on_hand\nvalve,0",
        "currency,rate\nEUR,1",
    ]);
    site.import(&["Currency,Rate\nUSD,\nGBP,2"])
        .refused(&["line 2: rate: is required"]);
    let spares = site.json(&["spares", "--budget", "1000"]);
    assert_eq!(
        (&spares["currency"], &spares["missing_rates"][0]),
        (&"EUR".into(), &"USD".into())
    );
    assert!(valves(&site)["purchase_cost"].is_null());
    assert_eq!(spares["budget"]["unpriced"][0], "valve");

    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    for path in ["/", "/purchases", "/currencies"] {
        client
            .page(path)
            .says(&["There is no exchange rate for USD"]);
    }
    for (rate, date) in [("0.8", "2026-12-01"), ("0.5", "2027-06-01")] {
        client.follow(&send(
            &client,
            "/currencies",
            "rate",
            &[("currency", "usd"), ("rate", rate), ("date", date)],
        ));
    }
    let valves = valves(&site);
    assert_eq!(
        (
            &valves["stock"]["purchase"]["quantity"],
            &valves["purchase_cost"]
        ),
        (&3.into(), &240.0.into())
    );
    client
        .page("/purchases")
        .says(&["for 240 EUR", "1 USD is taken as 0.8 EUR"])
        .omits(&["no exchange rate"]);
}
