use crate::support::Site;

#[test]
fn every_page_of_the_demo_opens_and_says_that_it_is_simulated() {
    let site = Site::new();
    let (_server, client) = site.visit_demo();
    let mut pages = 0;
    client.crawl(&["/", "/log?aircraft=SIM-801"], |path, page| {
        assert!(
            page.texts(".demo")[0].starts_with("Simulated data."),
            "{path}"
        );
        assert!(!page.body.contains("NaN"), "{path}");
        pages += 1;
    });
    assert!(pages > 40);

    let today = client.page("/");
    let stops = today
        .texts("#tour b")
        .into_iter()
        .zip(today.attributes("#tour a", "href"));
    let story = [
        ("A slow vendor", "Vendor B is slow"),
        ("A part about to run out", "Buy "),
        ("A brake wearing fast", "Wears fast"),
        ("A limit coming", "HP turbine disk HD0002"),
    ];
    assert_eq!(stops.len(), story.len());
    for ((title, path), (expected, evidence)) in stops.zip(story) {
        assert_eq!(title, expected);
        client.page(&path).says(&[evidence]);
    }
    client.page("/").says(&[
        "2 past a hard limit",
        "1 with a limit that cannot be checked",
        "Overdue by",
    ]);
    client
        .page("/shortages")
        .says(&["The chance that an aircraft is grounded"]);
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
    tab("fuel", "/limits/what-if?limit=3000").says(&["more than the longest life on record"]);
    tab("slide", "/spares").says(&["leaves out 1 spare on the shelf"]);
    client
        .page("/schedule/due")
        .says(&["expiry date: 24 days left"]);
    client
        .page("/repairs")
        .says(&[
            "Vendor B is slow",
            "from Vendor C are removed early",
            "Waiting to be sent: 1 ",
            "days late",
        ])
        .omits(&["Vendor A is"]);
    tab("bleed", "/spares").says(&["older standard", "By station"]);
    tab("Q400+tire", "/ledger").says(&["In transit to ISLAND"]);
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
        "the average error in the removal date was",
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
        .says(&["No problem of this kind was found"]);
    let aircraft = client
        .page("/aircraft?q=SIM-423")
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
