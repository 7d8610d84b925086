//! Causes, from the typed sentence to the reports.

use crate::support::{Run, Site, days_ago, onwing};

const TIRE_CAUSES: &str = "data/published/b737-tire-causes.csv";

/// A tire log with each cause, category and age in days as often as its count says.
fn log(rows: &[(&str, &str, i64, usize)]) -> String {
    let row = |&(cause, category, age, count): &(&str, &str, i64, usize)| {
        format!("N1,tire,{},{cause},{category}\n", days_ago(age)).repeat(count)
    };
    format!(
        "aircraft,component,date,cause,category\n{}",
        String::from_iter(rows.iter().map(row))
    )
}

#[test]
fn typing_gets_a_suggestion_from_the_terms_on_day_one() {
    let site = Site::with(&["component\nmain tire\nradio"]);
    let (_server, client) = site.visit_as("mechanic");
    let best = |component: &str, text: &str| {
        let query =
            serde_urlencoded::to_string([("component", component), ("text", text)]).unwrap();
        client.page(&format!("/causes/suggest?{query}")).json()[0]["category"].clone()
    };
    assert_eq!(best("main tire", "WTL, R/R"), "Worn out");
    assert_eq!(
        best("main tire", "low presure, no leak found"),
        "Low pressure"
    );
    assert_eq!(best("radio", "INOP"), "Inoperative");
    assert!(
        best("radio", "no leak found")
            .as_str()
            .is_none_or(|category| !category.to_lowercase().contains("leak"))
    );
}

#[test]
fn the_job_learns_from_people_only_and_never_overrides_them() {
    let site = Site::with(&[&log(&[
        ("worn out", "Deep cut", 9, 1),
        ("flat spot", "", 8, 30),
        ("code zebra", "", 7, 1),
    ])]);
    let (_server, client) = site.visit_as("mechanic");
    site.finish_jobs();
    assert_eq!(site.value("select examples from categorisers"), "1");
    assert_eq!(
        site.value("select count(*) from removals where category_id is not null"),
        "1"
    );
    client.page("/removals?q=worn").says(&["worn out Deep cut"]);
    client
        .page("/removals?q=flat")
        .says(&["Flat spot (suggested"]);

    let queue = client.page("/causes/review");
    queue.says(&["1 to review", "code zebra"]);
    let category = site.value("select id from categories where name = 'Cord shown'");
    client
        .follow(&client.post(
            "/causes/review",
            &[(&queue.attribute("main select", "name"), &category)],
        ))
        .says(&["0 to review"]);
    site.import(&[&log(&[
        ("code zebra", "Cord shown", 6, 4),
        ("zebra again", "", 5, 1),
    ])])
    .succeeded();
    site.finish_jobs();
    client.page("/removals?q=again").says(&["Cord shown ("]);
    assert_eq!(site.value("select examples from categorisers"), "6");
}

#[test]
fn texts_that_fit_nothing_are_proposed_as_a_category_and_accepted_in_one_step() {
    let texts = [
        "sidewall ripple",
        "ripple on inboard sidewall",
        "large sidewall ripple found",
        "ripple in sidewall",
    ];
    let site = Site::with(&[&log(&texts.map(|text| (text, "", 9, 2)))]);
    let (_server, client) = site.visit_as("planner");
    site.finish_jobs();
    let review = client.page("/causes/review");
    review.says(&["8 removals in Tires", "ripple"]);
    let action = review.attribute("form.row", "action");
    client
        .follow(&client.submit(&action, &review, "form.row", &[("name", "Ripple")]))
        .says(&["0 to review"]);
    client.page("/causes").says(&["Ripple 8 100.0%"]);
}

#[test]
fn an_edited_term_takes_effect_and_a_category_can_be_merged_away() {
    let site = Site::with(&[&log(&[("chunking", "", 9, 1), ("x", "Side cut", 8, 1)])]);
    let (_server, client) = site.visit_as("planner");
    client.follow(&client.post(
        "/causes/categories/new",
        &[
            ("group", "Tires"),
            ("category", "Tread loss"),
            ("terms", "chunking, thrown tread"),
        ],
    ));
    site.finish_jobs();
    client
        .page("/removals?q=chunking")
        .says(&["Tread loss (suggested"]);
    let id = |name: &str| site.value(&format!("select id from categories where name = '{name}'"));
    client.follow(&client.post(
        &format!("/causes/categories/{}", id("Side cut")),
        &[("action", "delete"), ("heir", &id("Cut"))],
    ));
    client.page("/removals?q=x").says(&["x Cut"]);
}

#[test]
fn a_rising_cause_is_flagged_and_a_steady_one_is_not() {
    let site = Site::with(&[&log(&[
        ("", "Worn out", 200, 60),
        ("", "Deep cut", 200, 2),
        ("", "Worn out", 3, 15),
        ("", "Deep cut", 3, 12),
    ])]);
    let (_server, client) = site.visit_as("viewer");
    let flags = client.page("/causes").texts("main .notice.warn");
    assert!(
        flags.len() == 1 && flags[0].starts_with("Deep cut is rising: 12 of 27"),
        "{flags:?}"
    );
}

#[test]
fn the_table_by_aircraft_gives_the_tires_papers_counts() {
    let published = std::fs::read_to_string(TIRE_CAUSES).unwrap();
    let removals = published.lines().skip(1).map(|line| {
        let (pair, count) = line.rsplit_once(',').unwrap();
        format!("{pair},tire,{}\n", days_ago(5)).repeat(count.parse().unwrap())
    });
    let site = Site::with(&[&format!(
        "aircraft,category,component,date\n{}",
        String::from_iter(removals)
    )]);
    let (_server, client) = site.visit_as("viewer");
    client.page("/causes").says(&[
        "Worn out 435 86.8% 83 86.5% 78",
        "Cord shown 41 8.2%",
        "Flat spot 9",
        "All causes 501 96 92 98 106 109",
    ]);

    let printed = Run::of(&mut onwing(&["causes", "table", TIRE_CAUSES]), "").succeeded();
    assert!(
        printed.contains("435 (86.8%)") && printed.contains("501 (100.0%)"),
        "{printed}"
    );
}

#[test]
fn the_command_suggests_for_each_row_in_order() {
    let site = Site::new();
    let taught = site.file(
        "taught.csv",
        format!(
            "text,category\n{}",
            "smell of smoke,ODOUR\nlens split,CRACKED\n".repeat(5)
        ),
    );
    let texts = site.file(
        "texts.csv",
        "text,category\nthe lens has\u{1a} split,\n,x\nsmoke smell in galley,",
    );
    let suggested = site.json(&["causes", "suggest", &texts, "--learn-from", &taught]);
    let categories = suggested["suggestions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["category"].as_str());
    assert_eq!(
        Vec::from_iter(categories),
        [Some("CRACKED"), None, Some("ODOUR")]
    );
}
