//! Today, a component's page and an aircraft's page, on the simulated regional airline.

use crate::support::{Client, Site};

#[test]
fn the_regional_airline_reads_as_a_planner_needs() {
    let site = Site::on("2026-12-23");
    site.import_regional();
    site.ok(&["refit"]);
    site.add_user("planner");
    site.add_user("viewer");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    today_says_what_to_buy_chase_and_take_off(&site, &client);
    a_component_gives_four_answers_and_names_no_model(&client);
    only_parts_that_wear_have_forecast_dates(&site, &client);
    an_aircraft_shows_its_gear_in_place(&client, &server.sign_in("viewer"));
}

fn today_says_what_to_buy_chase_and_take_off(site: &Site, client: &Client) {
    let today = client.page("/");
    let steps = |list: &str| today.texts(&format!("#{list} li .badge"));
    for (list, verb) in [("buy", "Buy "), ("chase", "Chase ")] {
        assert!(!steps(list).is_empty() && steps(list).iter().all(|it| it.starts_with(verb)));
    }
    assert!(!steps("due").is_empty());
    // Its batteries were often kept on past the limit, which puts their advice in doubt.
    for path in ["/", "/schedule/due", "/purchases"] {
        client
            .page(path)
            .says(&["Check whether the limit should count from installation"]);
    }
    let late = site.json(&["repairs"])["late"].as_array().unwrap().len();
    today.says(&["11 at Vendor B", &format!("{late} late from repair")]);
}

fn a_component_gives_four_answers_and_names_no_model(client: &Client) {
    let path = client
        .get("/search?q=Q400+main+wheel")
        .header("location")
        .to_owned();
    let page = client.page(&path);
    assert_eq!(
        page.texts(".answers-grid h2"),
        [
            "How long it lasts",
            "Why it comes off",
            "How many you will need",
            "What to do"
        ]
    );
    assert_eq!(page.texts("#life .lead"), ["Wears out."]);
    assert_eq!(page.texts("#causes dt")[0], "Worn out");
    assert!(page.texts("#method:not([open])")[0].contains("Weibull"));
    assert!(page.texts("#terms dt").contains(&"Weibull".into()));
    assert_eq!(
        client
            .page(&format!("{path}?fit=1"))
            .texts("#method[open]")
            .len(),
        1
    );

    for path in [
        &path,
        &format!("{path}/spares"),
        "/",
        "/shortages",
        "/purchases",
        "/spares",
    ] {
        let page = client.page(path);
        let folded = page.texts("main details.how");
        let shown = folded
            .iter()
            .fold(page.texts("main").concat(), |text, it| text.replace(it, ""));
        for model in ["Weibull", "lognormal", "network", "Poisson"] {
            assert!(!shown.contains(model), "{model} on {path}");
        }
    }
}

/// The main wheels were simulated with a β of 4.5. The display units show no wear.
fn only_parts_that_wear_have_forecast_dates(site: &Site, client: &Client) {
    let cells = |name: &str, column: &str| {
        let id = site.value(&format!("select id from components where name = '{name}'"));
        let page = client.page(&format!("/schedule?component={id}"));
        page.texts(&format!("td[data-label='{column}']"))
    };
    let all = |name, column, is_so: fn(&str) -> bool| {
        let cells = cells(name, column);
        assert!(
            !cells.is_empty() && cells.iter().all(|it| is_so(it)),
            "{name}: {cells:?}"
        );
    };
    all("Display unit", "Due", |it| it.starts_with("No due date"));
    all("Display unit", "Life used", str::is_empty);
    all("Display unit", "Chance in 30 days", |it| it.ends_with('%'));
    all("Q400 main wheel", "Due", |it| it.contains(" 202"));
    all("Q400 main wheel", "Life used", |it| {
        it == "Past usual life" || it.trim_end_matches('%').parse::<u32>().unwrap() <= 100
    });
    // None has failed, so only its limit dates it.
    all("HP turbine disk", "Due", |it| it.ends_with("hard limit"));

    let schedule = site.json(&["schedule"]);
    for unit in schedule["units"].as_array().unwrap() {
        match unit["component"].as_str().unwrap() {
            "Display unit" => assert!(unit["at_random"] == true && unit["due_on"].is_string()),
            "Q400 main wheel" => assert_eq!(unit["at_random"], false),
            _ => {}
        }
    }
    let listed = client
        .page("/schedule/due?days=365")
        .texts(".due-list td:first-child > a");
    assert!(listed.contains(&"Q400 main wheel".into()) && !listed.contains(&"Display unit".into()));
}

fn an_aircraft_shows_its_gear_in_place(planner: &Client, viewer: &Client) {
    let path = planner
        .get("/search?q=ZZ-QAA")
        .header("location")
        .to_owned();
    let page = planner.page(&path);
    page.says(&["These units must come off now: Main battery 2. Overdue by 32 days."]);
    let on = |side: &str| page.texts(&format!(".leg.{side} .wheel strong")).join(", ");
    assert_eq!(on("nose"), "Q400 nose wheel 1, Q400 nose wheel 2");
    assert_eq!(
        on("left"),
        "Q400 main wheel 1, Q400 main wheel 2, Q400 brake 1, Q400 brake 2"
    );
    assert_eq!(
        on("right"),
        "Q400 main wheel 3, Q400 main wheel 4, Q400 brake 3, Q400 brake 4"
    );
    let left = page.texts(".leg.right .wheel > span");
    assert!(
        left[0].ends_with(" h left") && left[3].ends_with("mm left"),
        "{left:?}"
    );

    let form = planner.page(&page.attributes(".leg.right .wheel", "href")[3]);
    let chosen = form.texts(".layout:has([checked]) summary, .spot:has([checked]) strong");
    assert_eq!(chosen, ["Q400 brake", "4"]);
    assert!(
        viewer
            .page(&path)
            .attribute(".wheel", "href")
            .starts_with("/removals?")
    );
}
