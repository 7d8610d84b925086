use crate::support::{PASSWORD, Site};

#[test]
fn each_role_lands_where_it_works_unless_it_asked_for_a_page() {
    let site = Site::new();
    let homes = [
        ("viewer", "/"),
        ("mechanic", "/log"),
        ("planner", "/"),
        ("engineer", "/reliability/changes"),
        ("admin", "/"),
    ];
    homes.iter().for_each(|it| site.add_user(it.0));
    let server = site.serve_with(&["--no-worker"]);
    for (role, home) in homes {
        let lands = |path| {
            let answer = server
                .stranger()
                .post(path, &[("name", role), ("password", PASSWORD)]);
            answer.header("location").to_owned()
        };
        assert_eq!(lands("/sign-in"), home);
        assert_eq!(lands("/sign-in?next=/"), home);
        assert_eq!(lands("/sign-in?next=/causes"), "/causes");
        let page = server.sign_in(role).page(home);
        assert_eq!(page.attribute(".brand", "href"), home);
        assert_eq!(
            page.texts(".jobs > li > a"),
            [
                "Today",
                "Log",
                "Fleet",
                "Stock",
                "Plan",
                "Reliability",
                "Settings"
            ]
        );
    }
    let engineer = server.sign_in("engineer");
    assert_eq!(
        ["/import", "/accounts"].map(|it| engineer.get(it).status),
        [200, 403]
    );
    let page = engineer.page("/schedule/packages");
    assert_eq!(page.texts(".jobs [aria-current]"), ["Work packages"]);
    assert_eq!(page.texts(".jobs > .current > a"), ["Plan"]);
    assert!(!page.body.to_lowercase().contains("station"));
}

#[test]
fn search_reaches_paperwork_pages_and_the_manual() {
    let site = Site::on("2026-12-24");
    site.import(&[
        "aircraft,component,date\nN1,Fuel pump,2026-01-05",
        "station,main\nHUB,yes\nFARO,no",
        "component,serial,order,vendor,sent_on\nFuel pump,S1,ro-77,Northern Aero,2026-10-01",
        "component,movement,quantity,reference\nFuel pump,order,2,PO-100%",
        "component,month,owner\nFuel pump,2026-01,Stores",
    ])
    .succeeded();
    site.add_user("viewer");
    let (server, admin) = site.visit_as("admin");
    for (typed, path) in [
        ("RO-77", "/repairs/1"),
        ("100%25", "/orders/one?number=PO-100%25"),
        ("northern", "/repairs/vendors?vendor=Northern+Aero"),
        ("faro", "/stations?station=FARO"),
        ("forecast+acc", "/backtest"),
        ("fuel+pump", "/components/1"),
        ("accounts", "/accounts"),
    ] {
        assert_eq!(
            admin.get(&format!("/search?q={typed}")).header("location"),
            path
        );
    }
    let found = |client: &crate::support::Client, typed: &str| {
        client
            .page(&format!("/search?list=1&q={typed}"))
            .attributes("tbody a", "href")
    };
    for (typed, path) in [
        ("backtest", "/backtest"),
        ("mtbur", "/manual/glossary#mtbur"),
        ("no+signal", "/manual/guide-mechanic#work-with-no-signal"),
        ("fuel+pump", "/reliability/investigations/1"),
    ] {
        assert!(found(&admin, typed).contains(&path.into()), "{typed}");
    }
    assert!(!found(&server.sign_in("viewer"), "accounts").contains(&"/accounts".into()));
}
