//! Every page under axe-core in both themes, and at the widths of a phone and of 200% zoom.

use std::collections::BTreeMap;

use serde_json::json;

use super::chromium::Phone;
use super::sign_in;
use crate::support::{Client, Site, install_peers};

const SERIOUS: &str = "return axe.run(OPTIONS).then(({ violations }) => violations
    .filter(it => ['serious', 'critical'].includes(it.impact))
    .map(it => `${it.id} at ${it.nodes[0].html.slice(0, 150)}`))";
/// Text that its box cuts off, with no way to scroll to it.
const CLIPPED: &str = "const hides = it => getComputedStyle(it).overflowX === 'hidden' && it.scrollWidth > it.clientWidth + 1;
    const cut = [...document.querySelectorAll('main :not(.unseen, svg, svg *, input, select)')].filter(hides);
    return [...cut, ...[document.documentElement].filter(it => it.scrollWidth > WIDTH)].map(it => it.cloneNode().outerHTML)";
/// These answer with no page, or with one that needs a secret or another server.
const NOT_REACHED: [&str; 14] = [
    "/healthz",
    "/readyz",
    "/metrics",
    "/static/{file}",
    "/worker.js",
    "/log/offline",
    "/causes/suggest",
    "/calendar/{secret}",
    "/welcome/{secret}",
    "/sign-in/sso",
    "/sign-in/sso/callback",
    "/export",
    "/import/template",
    "/manual/images/{file}",
];

fn faults(browser: &Phone, paths: impl IntoIterator<Item = String>) -> Vec<String> {
    install_peers();
    let axe = std::fs::read_to_string("target/peers/node_modules/axe-core/axe.min.js").unwrap();
    let mut faults = Vec::new();
    for path in paths {
        browser.open(&path);
        browser.run("document.querySelectorAll('details').forEach(it => { it.open = true })");
        browser.run(&axe);
        // Only the contrast depends on the theme.
        for (theme, width, options) in [
            ("light", 1280, "{ resultTypes: ['violations'] }"),
            (
                "dark",
                640,
                "{ resultTypes: ['violations'], runOnly: ['color-contrast', 'link-in-text-block'] }",
            ),
            (
                "light",
                360,
                "{ resultTypes: ['violations'], runOnly: ['scrollable-region-focusable'] }",
            ),
        ] {
            let screen =
                json!({ "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false });
            browser.devtools("Emulation.setDeviceMetricsOverride", screen);
            let features = json!([{ "name": "prefers-color-scheme", "value": theme }]);
            browser.devtools(
                "Emulation.setEmulatedMedia",
                json!({ "features": features }),
            );
            for script in [
                SERIOUS.replace("OPTIONS", options),
                CLIPPED.replace("WIDTH", &width.to_string()),
            ] {
                let found = browser.run(&script);
                let found = found.as_array().unwrap().iter();
                faults.extend(found.map(|it| format!("{path}, {theme}, {width} px: {it}")));
            }
        }
    }
    faults
}

fn page_routes() -> Vec<&'static str> {
    let routes = onwing::route_list().into_iter();
    let pages = routes.filter(|(method, path)| method == "GET" && !path.starts_with("/api/"));
    pages
        .map(|it| it.1)
        .filter(|it| !NOT_REACHED.contains(it))
        .collect()
}

/// The first address of each route that links lead to.
fn one_of_each(client: &Client, start: &[&str]) -> BTreeMap<&'static str, String> {
    let (routes, mut found) = (page_routes(), BTreeMap::new());
    client.crawl(start, |url, _| {
        let path = url.split('?').next().unwrap();
        let fits = |route: &&&str| {
            route.split('/').count() == path.split('/').count()
                && route
                    .split('/')
                    .zip(path.split('/'))
                    .all(|(a, b)| a == b || a.starts_with('{'))
        };
        let exact = routes.iter().find(|it| **it == path);
        if let Some(route) = exact.or(routes.iter().find(fits)) {
            found.entry(*route).or_insert(url.to_owned());
        }
    });
    found
}

#[test]
fn no_page_of_the_demo_has_a_serious_fault_or_is_clipped() {
    let site = Site::new();
    let (server, client) = site.visit_demo();
    let mut pages = one_of_each(
        &client,
        &[
            "/log?aircraft=SIM-801",
            "/walk-round?aircraft=SIM-701",
            "/search?q=brake",
            "/sign-in",
            "/forgot",
            "/feeds",
            "/wear/unit?aircraft=1&component=2&position=1",
            "/",
        ],
    );
    pages.insert("/manual/{page}", "/manual/guide-planner".into());
    let unseen = Vec::from_iter(
        page_routes()
            .into_iter()
            .filter(|it| !pages.contains_key(it)),
    );
    assert_eq!(unseen, [""; 0]);

    let browser = Phone::new(&server.url, &site.folder.path().join("browser"));
    let link = site.ok(&["user", "link", "demo", "--demo"]);
    browser.open(
        link[link.find("/welcome/").unwrap()..]
            .split_whitespace()
            .next()
            .unwrap(),
    );
    browser.sees("What to look at in this demo");
    assert_eq!(faults(&browser, pages.into_values()), [""; 0]);
}

#[test]
fn nor_has_a_page_of_an_empty_database() {
    let site = Site::new();
    let (server, client) = site.visit_as("admin");
    let browser = Phone::new(&server.url, &site.folder.path().join("browser"));
    assert_eq!(faults(&browser, ["/sign-in".into()]), [""; 0]);
    sign_in(&browser, "admin");
    browser.sees("Get your first forecast");
    let mut pages = Vec::from_iter(page_routes().into_iter().map(String::from));
    pages.retain(|it| !it.contains('{') && client.get(it).status == 200);
    assert!(pages.len() > 40);
    pages.push("/no-such-page".into());
    assert_eq!(faults(&browser, pages), [""; 0]);

    // The checks find what they are meant to.
    browser.run("document.querySelector('main').innerHTML = '<input><pre>' + 'x'.repeat(400);
        Object.assign(document.querySelector('pre').style, { whiteSpace: 'pre', overflow: 'hidden' })");
    assert_eq!(
        browser.run(&SERIOUS.replace("OPTIONS", "{}")),
        json!(["label at <input>"])
    );
    assert_eq!(
        browser
            .run(&CLIPPED.replace("WIDTH", "360"))
            .as_array()
            .unwrap()
            .len(),
        1
    );
}
