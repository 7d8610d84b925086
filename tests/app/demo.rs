use std::collections::BTreeSet;

use crate::support::Site;

#[test]
fn every_page_of_the_demo_opens_and_says_that_it_is_simulated() {
    let site = Site::new();
    let mut server = site.serve_with(&["--demo"]);
    let link = server.printed_link().replace(&server.url, "");
    let mut client = server.stranger();
    client.keep_session(&client.get(&link));

    // Follows one link of each shape, where a shape ignores ids and the values in a query.
    let shape = |path: &str| {
        let (path, query) = path.split_once('?').unwrap_or((path, ""));
        let names: Vec<_> = query
            .split('&')
            .filter_map(|pair| pair.split('=').next())
            .collect();
        let is_component = path.starts_with("/components/") && query.is_empty();
        let path = if is_component {
            path.to_owned()
        } else {
            path.replace(char::is_numeric, "")
        };
        format!(
            "{path} {}",
            names.iter().take(3).copied().collect::<String>()
        )
    };
    let (mut waiting, mut seen) = (
        vec!["/".to_owned(), "/log?aircraft=SIM-801".into()],
        BTreeSet::new(),
    );
    while let Some(path) = waiting.pop() {
        let page = client.page(&path);
        if !page.header("content-type").starts_with("text/html") {
            continue;
        }
        assert!(
            page.texts(".demo")[0].starts_with("Simulated data."),
            "{path}"
        );
        assert!(!page.body.contains("NaN"), "{path}");
        let links = page.attributes("a[href^='/']", "href").into_iter();
        let links = links.map(|link| link.split('#').next().unwrap().to_owned());
        waiting.extend(links.filter(|link| seen.insert(shape(link))));
    }
    assert!(seen.len() > 40, "{seen:?}");

    client.page("/").says(&[
        "2 past a hard limit",
        "1 with a limit that cannot be checked",
        "Overdue by",
        "The chance that an aircraft is grounded",
    ]);
    let tab = |name: &str, tab: &str| {
        let component = client
            .page(&format!("/components?q={name}"))
            .attribute("tbody a", "href");
        client.page(&format!("{component}{tab}"))
    };
    tab("hub", "/limits").says(&[
        "1 unit past a limit",
        "6 years since overhaul",
        "8,000 h since overhaul, for part PH-60",
    ]);
    tab("fuel", "/spares").says(&["A limit has changed in the last year"]);
    tab("fuel", "/limits/what-if?limit=3000").says(&["beyond the oldest life on record"]);
    tab("slide", "/spares").says(&["leaves out 1 spare on the shelf"]);
    client
        .page("/schedule/due")
        .says(&["expiry date: 24 days left"]);
    client
        .page("/repairs")
        .says(&[
            "Vendor B is slow",
            "from Vendor C come off early",
            "Waiting to be sent: 1 ",
            "days late",
        ])
        .omits(&["Vendor A is"]);
    tab("bleed", "/spares").says(&["older standard", "By station"]);
    tab("Dash-8+tire", "/ledger").says(&["In transit to ISLAND"]);
    client.page("/stations").says(&["from NORTH"]);
    client
        .page("/orders/one?number=PO-1")
        .says(&["Late", "2 still to come"]);
    client
        .page("/loans")
        .says(&["Lent to Operator A", "Core owed to Supplier B"]);
    client
        .page("/purchases")
        .says(&["1 USD is taken as 0.92 EUR"]);
    client.page("/wear").says(&[
        "Wearing unusually fast",
        "with wear readings the day of removal was missed",
    ]);
    client
        .page("/schedule/due?days=90")
        .says(&["HP turbine disk HD0002"]);
    client
        .follow(&client.get("/search?q=EN0003"))
        .says(&["Parts inside", "HS0003", "HD0008"])
        .omits(&["HD0003"]);
    let doubts = client
        .page("/quality?kind=flights")
        .texts("td[data-label=Aircraft]");
    assert_eq!(doubts, ["SIM-802"; 2]);
    client
        .page("/quality?kind=disorder")
        .says(&["None was found"]);
    let aircraft = client
        .page("/aircraft?q=SIM-133")
        .attribute("tbody a", "href");
    client
        .page(&format!("{aircraft}/readings"))
        .says(&["Meter changed"]);
    let published = client
        .page("/components?q=published")
        .attribute("tbody a", "href");
    client
        .page(&published)
        .says(&["Real lives, not simulated, from Qattan", "Wears out"]);
    assert_eq!(
        site.ok(&["export", "aircraft"]).lines().count(),
        1,
        "the real records are untouched"
    );
}
