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

    client
        .page("/")
        .says(&["1 past a hard limit", "Overdue by", "At risk from"]);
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
