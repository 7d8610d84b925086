use std::collections::BTreeSet;

use onwing::models::causes::{Categoriser, Category, REVIEW_THRESHOLD, Source, shipped_taxonomy};
use proptest::prelude::*;

use super::{best, shipped};

/// Asserts that each text gets its category, surely enough to need no review.
#[track_caller]
fn assert_sorted(group: &str, cases: &[(&str, &str)]) {
    let categoriser = shipped(&[]);
    let wrong: Vec<_> = cases
        .iter()
        .map(|&(text, expected)| (text, expected, best(&categoriser, group, text)))
        .filter(|(_, expected, found)| {
            !found.as_ref().is_some_and(|found| {
                found.category == *expected
                    && found.confidence >= REVIEW_THRESHOLD
                    && found.source == Source::Terms
            })
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn assert_unsorted(texts: &[&str]) {
    let categoriser = shipped(&[]);
    for text in texts {
        assert_eq!(categoriser.suggest(text, |_| true), [], "{text}");
    }
}

#[test]
fn shipped_names_are_unique_and_each_finds_its_own_category() {
    let mut names = BTreeSet::new();
    for group in shipped_taxonomy() {
        let cases: Vec<_> = group
            .categories
            .iter()
            .map(|category| (category.name.as_str(), category.name.as_str()))
            .collect();
        assert_sorted(&group.name, &cases);
        for category in &group.categories {
            assert!(names.insert(category.name.to_lowercase()), "{category:?}");
        }
    }
}

#[test]
fn shorthand_is_understood() {
    assert_sorted(
        "Tires",
        &[
            ("R/R #2 MLG TYRE WTL", "Worn out"),
            ("lo press", "Low pressure"),
        ],
    );
    assert_sorted("Brakes", &[("BRK WTL, R&R", "Brake worn")]);
    assert_sorted(
        "Turbines",
        &[
            ("FOD", "Foreign object damage"),
            ("hi TIT on climb", "Performance"),
        ],
    );
    assert_sorted(
        "General",
        &[
            ("VHF 1 INOP", "Inoperative"),
            ("radio u/s", "Inoperative"),
            ("bench test NFF", "No fault found"),
            ("C/B popped twice", "Electrical fault"),
        ],
    );
}

#[test]
fn misspellings_and_inflections_are_understood() {
    assert_sorted(
        "Tires",
        &[
            ("tire wron", "Worn out"),
            ("low presure", "Low pressure"),
            ("cords are showing", "Cord shown"),
            ("flat-spotted on landing", "Flat spot"),
        ],
    );
    assert_sorted(
        "General",
        &[
            ("corosion on flange", "Corroded"),
            ("housing craked", "Cracked or broken"),
            ("leakage at the seal", "Fluid leak"),
            ("intermitant", "Intermittent"),
        ],
    );
}

#[test]
fn real_words_are_not_taken_for_misspellings() {
    assert_unsorted(&[
        "leading edge",
        "engine cranked",
        "seat track",
        "bonding lead",
        "front overhead panel",
        "outer shell of the sill",
        "several parts near the spark plug",
        "water separator access",
        "does not leak",
        "not leaking",
    ]);
}

#[test]
fn the_most_specific_term_wins() {
    assert_sorted(
        "Tires",
        &[
            ("cut", "Cut"),
            ("deep cut", "Deep cut"),
            ("cut is 0.5 in deep", "Deep cut"),
            ("cut in side wall", "Side cut"),
            ("leaking", "Leaking"),
            ("tire has a bad leak", "Leaking badly"),
            ("tire worn to cord", "Cord shown"),
            ("sheared tie bolt", "Tie bolt sheared"),
        ],
    );
    assert_sorted("General", &[("pump INOP, shaft seized", "Stuck")]);
}

#[test]
fn a_denied_finding_is_no_finding() {
    assert_unsorted(&[
        "no leak found",
        "no sign of hydraulic fluid leak",
        "no cracks, corrosion or leaks",
        "no deep cuts",
        "not worn",
        "leak not found",
        "leaks: none",
        "inspected for cracks, none found",
        "leak check good",
    ]);
}

#[test]
fn a_denial_reaches_no_further_than_its_finding() {
    assert_sorted(
        "Tires",
        &[
            ("no leak tire worn", "Worn out"),
            ("no cuts but flat spot", "Flat spot"),
            ("No. 2 tire worn", "Worn out"),
            ("NO 3 WORN", "Worn out"),
            ("not grounded: flat spot", "Flat spot"),
        ],
    );
}

#[test]
fn a_denied_function_is_a_fault() {
    assert_sorted(
        "General",
        &[
            ("no power", "Inoperative"),
            ("starter: no rotation", "Inoperative"),
            ("doesn't work", "Inoperative"),
            ("valve fails to open", "Stuck"),
            ("could not duplicate", "No fault found"),
        ],
    );
    assert_unsorted(&["power and rotation normal"]);
}

#[test]
fn a_message_or_a_refusal_gives_way_to_a_finding() {
    assert_sorted(
        "General",
        &[
            ("caution light on", "Fault message"),
            ("amber LT ON in climb", "Fault message"),
            ("warning message, wire chafed", "Electrical fault"),
            ("light on the wing INOP", "Inoperative"),
            ("won't frobnicate", "Inoperative"),
            ("will not close", "Stuck"),
            ("pump not pumping", "Inoperative"),
            ("OVHT", "Overheated"),
            ("unable to duplicate", "No fault found"),
        ],
    );
}

#[test]
fn two_findings_are_doubtful() {
    let found = shipped(&[]).suggest("bent and corroded", |_| true);
    assert_eq!(found.len(), 2);
    assert!(found[0].confidence < REVIEW_THRESHOLD);
}

#[test]
fn any_list_of_terms_will_do() {
    let categories = [
        Category::new("Iced", ["rime", "", "?"]),
        Category::new("Insects", ["wasp nest"]),
    ];
    let categoriser = Categoriser::new(&categories, &[]);
    let text = "nest of wasps in the probe";
    assert_eq!(categoriser.suggest(text, |_| true)[0].category, "Insects");
    assert_eq!(categoriser.suggest(text, |name| name == "Iced"), []);
    assert_eq!(categoriser.suggest("", |_| true), []);
}

#[test]
fn any_text_gives_ordered_chances() {
    let categoriser = shipped(&[]);
    proptest!(|(text in "(\\PC{0,4}|no |leak |cut|worn |[,./&0-9 ]){0,30}")| {
        let found = categoriser.suggest(&text, |_| true);
        prop_assert!(found.is_sorted_by(|a, b| a.confidence >= b.confidence));
        prop_assert!(found.iter().map(|each| each.confidence).sum::<f64>() <= 1.0);
    });
}

#[test]
fn every_published_tire_cause_has_its_category() {
    let table = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/data/published/b737-tire-causes.csv"
    );
    let categoriser = shipped(&[]);
    for row in csv::Reader::from_path(table).unwrap().records() {
        let cause = &row.unwrap()[1];
        let found = best(&categoriser, "Tires", cause).unwrap();
        assert!(found.category.eq_ignore_ascii_case(cause), "{cause}");
    }
}
