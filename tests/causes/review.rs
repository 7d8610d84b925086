//! The review queue and the proposals, with no JavaScript.

use std::collections::BTreeSet;

use super::{category_id, log, log_of};
use crate::support::{Client, Page, Server, Site};

const REVIEW: &str = "/causes/review";

/// The queue stays as one sorting left it.
fn queue_of<'a>(rows: impl IntoIterator<Item = (&'a str, &'a str)>) -> (Site, Server, Client) {
    let site = Site::with(&[&log(rows
        .into_iter()
        .map(|(component, cause)| (component, cause, "")))]);
    site.ok(&["refit"]);
    site.add_user("planner");
    let server = site.serve_with(&["--no-worker"]);
    let client = server.sign_in("planner");
    (site, server, client)
}

fn texts(page: &Page) -> Vec<String> {
    page.texts(".doubt strong")
}

/// The field of the row whose first text is this.
fn field(site: &Site, prefix: &str, cause: &str) -> String {
    site.value(&format!(
        "select '{prefix}_' || min(id) from removals where cause = '{cause}'"
    ))
}

fn categorised(site: &Site) -> Vec<String> {
    let sql = "select cause || ': ' || name from removals r join categories c on c.id = category_id order by cause collate \"C\"";
    site.sql(sql).unwrap()
}

#[test]
fn it_pages_through_every_text_and_a_save_comes_back_to_its_page() {
    let letter = |at: usize| char::from(b'b' + (at % 20) as u8);
    let causes = Vec::from_iter((0..230).map(|at| format!("q{}{}x", letter(at), letter(at / 20))));
    let (site, _server, client) = queue_of(causes.iter().map(|it| ("widget", it.as_str())));
    let (mut page, mut seen) = (client.page(REVIEW), Vec::new());
    page.says(&["230 to review", "1 to 50 of 230"]);
    loop {
        seen.extend(texts(&page));
        let Some(next) = page.attributes("a[rel=next]", "href").pop() else {
            break;
        };
        page = client.page(&next);
    }
    assert_eq!((seen.len(), BTreeSet::from_iter(&seen).len()), (230, 230));
    assert_eq!(texts(&client.page("/causes/review?page=99")), texts(&page));

    let (name, category) = (
        page.attribute(".doubt select", "name"),
        category_id(&site, "Wear"),
    );
    let choice = [(name.as_str(), category.as_str())];
    let refused = client.submit(REVIEW, &page, "#review", &[("category", "1")]);
    refused.says(&["201 to 230 of 230", "tick the rows"]);
    client
        .follow(&client.submit(REVIEW, &page, "#review", &choice))
        .says(&["201 to 229 of 229"]);
}

#[test]
fn like_texts_share_a_row_that_comes_first_and_one_choice_settles_those_that_were_shown() {
    let (site, _server, client) = queue_of([
        ("main tire", "moth"),
        ("main tire", "#1 LH zebra stripes"),
        ("nose tire", "Stripes zebra. R/R"),
        ("main tire", "zebra stripe"),
        ("radio", "zebra stripes"),
        ("main tire", "no zebra stripes"),
    ]);
    let page = client.page(REVIEW);
    page.says(&[
        "6 to review",
        "1 to 4 of 4",
        "3 removals",
        "Also written “zebra stripe”",
        "This row includes other component types",
    ]);
    let order = [
        "“#1 LH zebra stripes”",
        "“no zebra stripes”",
        "“moth”",
        "“zebra stripes”",
    ];
    assert_eq!(texts(&page), order);
    let groups =
        |row: usize| page.attributes(&format!(".doubt:nth-child({row}) optgroup"), "label");
    assert_eq!(groups(1)[..2], ["Tires", "General"]);
    assert_eq!(groups(4)[..2], ["Communications", "General"]);

    site.import(&[&log_of(2, [("main tire", "ZEBRA STRIPES RH", "")])])
        .succeeded();
    site.ok(&["refit"]);
    let (name, category) = (
        field(&site, "removal", "#1 LH zebra stripes"),
        category_id(&site, "Cut"),
    );
    let choice = [(name.as_str(), category.as_str())];
    client
        .follow(&client.submit(REVIEW, &page, "#review", &choice))
        .says(&["4 to review"]);
    assert_eq!(
        categorised(&site),
        [
            "#1 LH zebra stripes: Cut",
            "Stripes zebra. R/R: Cut",
            "zebra stripe: Cut"
        ]
    );
    client.page("/audit").says(&["Categorised 3 removals"]);
}

#[test]
fn ticked_rows_take_one_category_and_suggestions_are_accepted_together() {
    let causes = [
        "moth",
        "newt",
        "toad",
        "bent and corroded",
        "dirty and noisy",
        "loose and burnt",
    ];
    let (site, _server, client) = queue_of(causes.map(|it| ("widget", it)));
    let send =
        |typed: &[(&str, &str)]| client.submit(REVIEW, &client.page(REVIEW), "#review", typed);
    let [moth, newt, bent] = ["moth", "newt", causes[3]].map(|it| field(&site, "tick", it));
    let [wear, stuck] = ["Wear", "Stuck"].map(|it| category_id(&site, it));

    let refused = send(&[(&moth, "yes")]);
    assert_eq!((refused.status, categorised(&site).len()), (422, 0));
    refused.says(&["choose a category for the ticked rows"]);
    assert!(
        refused
            .fields("#review")
            .contains(&(moth.clone(), "yes".into()))
    );
    assert_eq!(send(&[(&moth, "yes"), ("category", "999999")]).status, 409);

    let own = field(&site, "removal", "newt");
    client.follow(&send(&[
        (&moth, "yes"),
        (&newt, "yes"),
        (&own, &stuck),
        ("category", &wear),
    ]));
    assert_eq!(categorised(&site), ["moth: Wear", "newt: Stuck"]);
    client
        .follow(&send(&[(&bent, "yes"), ("action", "accept")]))
        .says(&["3 to review"]);
    let left = client.follow(&send(&[("action", "accept")]));
    assert_eq!(texts(&left), ["“toad”"]);
    let as_suggested = "select count(*) from removals r join suggestions s on (removal_id, s.category_id) = (id, r.category_id)";
    assert_eq!(site.value(as_suggested), "3");
}

const RIPPLES: [&str; 4] = [
    "sidewall ripple",
    "ripple on inboard sidewall",
    "large sidewall ripple",
    "ripple in sidewall",
];

fn answer(client: &Client, typed: &[(&str, &str)]) -> Page {
    let page = client.page(REVIEW);
    client.submit(
        &page.attribute("form.row", "action"),
        &page,
        "form.row",
        typed,
    )
}

#[test]
fn a_dismissed_proposal_stays_dismissed_as_its_texts_change_and_can_be_brought_back() {
    let (site, _server, client) = queue_of(RIPPLES.map(|it| ("tire", it)));
    let stale = client.page(REVIEW);
    client.follow(&answer(&client, &[("action", "dismiss")]));
    let accepted = client.submit(
        &stale.attribute("form.row", "action"),
        &stale,
        "form.row",
        &[],
    );
    assert_eq!(accepted.status, 409);

    site.import(&[&log_of(
        2,
        [("tire", "ripple all over the sidewall", ""); 9],
    )])
    .succeeded();
    site.ok(&["refit"]);
    client
        .page(REVIEW)
        .says(&["Dismissed proposals (1)", "13 removals in Tires"])
        .omits(&["Proposed new"]);

    client.follow(&answer(&client, &[("action", "bring back")]));
    site.ok(&["refit"]);
    client
        .page(REVIEW)
        .says(&["Proposed new categories", "“sidewall ripple”"])
        .omits(&["Dismissed"]);
    client.page("/audit").says(&[
        "Dismissed the proposed category",
        "Brought back the proposed category",
    ]);
}

#[test]
fn a_proposal_is_merged_into_a_category_which_then_knows_its_words() {
    let (site, _server, client) = queue_of(RIPPLES.map(|it| ("tire", it)));
    assert_eq!(answer(&client, &[("action", "merge")]).status, 422);
    answer(&client, &[("name", "side cut")]).says(&["Nothing was saved", "Name:"]);
    let heir = category_id(&site, "Side cut");
    client
        .follow(&answer(
            &client,
            &[("action", "merge"), ("category", &heir)],
        ))
        .says(&["0 to review"]);
    assert_eq!(
        BTreeSet::from_iter(categorised(&site)),
        RIPPLES.map(|it| format!("{it}: Side cut")).into()
    );
    let term = site.value(&format!(
        "select terms[cardinality(terms)] from categories where id = {heir}"
    ));
    assert!(
        term.contains("ripple") && term.contains("sidewall"),
        "{term}"
    );
    client
        .page("/audit")
        .says(&["into Side cut, with 4 removals"]);
}
